"""The versions that a verdict depends on."""

import platform
from importlib.metadata import PackageNotFoundError, version


def versions_line() -> str:
    ours, *others = (f"{name} {_version(name)}" for name in ("symjunction", "z3-solver", "sympy"))
    return f"{ours} ({', '.join(others)}, Python {platform.python_version()})"


def _version(package: str) -> str:
    try:
        return version(package)
    except PackageNotFoundError:
        return "(not installed)"
