"""The versions that a verdict depends on."""

import platform
from importlib.metadata import PackageNotFoundError, version


def versions() -> dict[str, str]:
    found = {}
    for name in ("symjunction", "z3-solver", "sympy"):
        try:
            found[name] = version(name)
        except PackageNotFoundError:
            found[name] = "(not installed)"
    return found | {"Python": platform.python_version()}


def versions_line() -> str:
    ours, *others = (f"{name} {number}" for name, number in versions().items())
    return f"{ours} ({', '.join(others)})"
