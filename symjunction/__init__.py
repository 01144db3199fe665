"""Machine-checked traffic junction theory.

Names load on first use, so that importing the package costs neither sympy nor z3.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from symjunction.errors import InputError
    from symjunction.results import Report, Result

_HOMES = {
    "InputError": "errors",
    "Report": "results",
    "Result": "results",
}

__all__ = [
    "InputError",
    "Report",
    "Result",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'symjunction' has no attribute {name!r}")
    return getattr(import_module(f"symjunction.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
