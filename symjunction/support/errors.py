"""The one error that bad input raises."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches


class InputError(ValueError):
    """Bad usage or input. The message names the cause; the command line prints it and exits 2."""


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Make each InputError name the place that it comes from, if there is one."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}" if place else str(error)) from None


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A clause naming the nearest known word, or nothing if none is near."""
    names = list(known)
    near = [name for name in names if name.lower() == word.lower()] or get_close_matches(word, names, n=1)
    return f"; did you mean {near[0]!r}?" if near else ""
