"""Machine-checked traffic junction theory.

Names load on first use, so that importing the package costs neither sympy nor z3.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from symjunction.api.check import check
    from symjunction.api.errata import errata
    from symjunction.api.formula import formula
    from symjunction.api.junction import Junction
    from symjunction.api.show import show
    from symjunction.api.verify import verify
    from symjunction.audits.api import audit
    from symjunction.riemann.api import solve
    from symjunction.support.errors import InputError
    from symjunction.support.results import Report, Result

_HOMES = {
    "InputError": "support.errors",
    "Junction": "api.junction",
    "Report": "support.results",
    "Result": "support.results",
    "audit": "audits.api",
    "check": "api.check",
    "errata": "api.errata",
    "formula": "api.formula",
    "show": "api.show",
    "solve": "riemann.api",
    "verify": "api.verify",
}

__all__ = [
    "InputError",
    "Junction",
    "Report",
    "Result",
    "audit",
    "check",
    "errata",
    "formula",
    "show",
    "solve",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'symjunction' has no attribute {name!r}")
    return getattr(import_module(f"symjunction.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
