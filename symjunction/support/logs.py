"""What `-v` prints: each attempt and its time, on stderr, from this process and from its workers."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

_LOG = logging.getLogger("symjunction")


def is_verbose() -> bool:
    return _LOG.isEnabledFor(logging.DEBUG)


@contextmanager
def logged(verbose: bool) -> Iterator[None]:
    if not verbose or _LOG.handlers:
        yield
        return
    handler, level = logging.StreamHandler(), _LOG.level
    handler.setFormatter(logging.Formatter("[%(process)d] %(message)s"))
    _LOG.addHandler(handler)
    _LOG.setLevel(logging.DEBUG)
    try:
        yield
    finally:
        _LOG.removeHandler(handler)
        _LOG.setLevel(level)


def heeds_verbose(function: Callable[P, T]) -> Callable[P, T]:
    """Make the function's keyword `verbose` do what -v does."""

    @wraps(function)
    def run(*args: P.args, **kwargs: P.kwargs) -> T:
        with logged(bool(kwargs.get("verbose"))):
            return function(*args, **kwargs)

    return run
