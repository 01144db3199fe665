"""Numba's functions and containers, through their Python originals."""

from collections.abc import Callable
from functools import partial
from typing import Any

from symjunction.instrument.context import current


class _List(list[Any]):
    @classmethod
    def empty_list(cls, *_: Any, **__: Any) -> "_List":
        return cls()


def is_jitted(function: Any) -> bool:
    return type(function).__module__.startswith("numba.") and hasattr(function, "py_func")


def original(function: Any, callee: Callable[[Any], Any]) -> Any:
    """What to call in place of something of Numba's."""
    if is_jitted(function):
        return _under_numbas_rules(callee(function.py_func), function.targetoptions)
    if type(function).__name__ == "DUFunc":
        return partial(current().numpy.vectorized, function._dispatcher.py_func, None, ())  # noqa: SLF001
    return {
        "List": _List,
        "List.empty_list": _List.empty_list,
        "Dict": dict,
        "Dict.empty": lambda *_, **__: {},
    }.get(getattr(function, "__qualname__", ""), function)


def _under_numbas_rules(function: Callable[..., Any], options: dict[str, Any]) -> Callable[..., Any]:
    def call(*arguments: Any, **named: Any) -> Any:
        context = current()
        before, context.compiled = context.compiled, options.get("error_model") != "numpy"
        try:
            return function(*arguments, **named)
        finally:
            context.compiled = before

    return call


def taking_lists(function: Any, array: Callable[..., Any]) -> Callable[..., Any]:
    """A jitted model cannot take a list of lists, so it is given arrays."""

    def given(value: Any) -> Any:
        return array(value, dtype=float) if isinstance(value, list) else value

    return lambda *rows, **named: function(*map(given, rows), **{k: given(x) for k, x in named.items()})
