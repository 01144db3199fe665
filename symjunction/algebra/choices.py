"""Mins and maxes as choices between their arguments. This is logic alone, and holds at every point."""

from collections.abc import Iterator
from functools import cache

from symjunction.algebra.simplify import EXTREMA
from symjunction.terms.binding import rewrite
from symjunction.terms.core import FALSE, TRUE, Term, and_, ite, le, lt, not_, or_


def as_choices(term: Term) -> Term:
    """An equal term with `x if ... else y` in place of each min and max."""

    def change(part: Term) -> Term:
        if part.op not in EXTREMA:
            return part
        chosen = part.args[-1]
        for index, x in reversed(list(enumerate(part.args[:-1]))):
            tests = (le(x, y) if part.op == "min" else not_(lt(x, y)) for y in part.args[index + 1 :])
            chosen = ite(and_(*tests), x, chosen)
        return chosen

    return rewrite(term, change)


def first_choice(term: Term) -> Term | None:
    """The first choice that evaluation meets: an `if`, or a nest of mins and maxes, that holds no other."""
    if not has_choice(term):
        return None
    inside = term.args[:1] if term.op == "ite" else _leaves(term) if term.op in EXTREMA else term.args
    return next(filter(None, map(first_choice, inside)), term)


@cache
def has_choice(term: Term) -> bool:
    return term.op in (*EXTREMA, "ite") or any(map(has_choice, term.args))


def outcomes(choice: Term) -> Iterator[tuple[Term, Term]]:
    """Conditions of which exactly one holds, each with the choice's value there. A tie goes to the first."""
    if choice.op == "ite":
        test, then, otherwise = choice.args
        yield from ((test, then), (not_(test), otherwise))
    elif choice.op in EXTREMA:
        yield from _picks(choice)
    else:
        yield from ((choice, TRUE), (not_(choice), FALSE))


def _picks(nest: Term) -> Iterator[tuple[Term, Term]]:
    if nest.op not in EXTREMA:
        yield TRUE, nest
        return
    for index, arg in enumerate(nest.args):
        for condition, leaf in _picks(arg):
            others = [(other, place < index) for place, other in enumerate(nest.args) if place != index]
            yield and_(condition, *(_beats(leaf, other, nest.op, strict) for other, strict in others)), leaf


def _beats(leaf: Term, other: Term, op: str, strict: bool) -> Term:
    """That the leaf is below the other for a min, or above it for a max, without a min or max."""
    if other.op in EXTREMA:
        return (and_ if other.op == op else or_)(*(_beats(leaf, x, op, strict) for x in other.args))
    low, high = (leaf, other) if op == "min" else (other, leaf)
    return lt(low, high) if strict else le(low, high)


def _leaves(nest: Term) -> list[Term]:
    return [leaf for arg in nest.args for leaf in _leaves(arg)] if nest.op in EXTREMA else [nest]
