"""A statement, and what it takes for a term to have a value."""

from functools import cache
from typing import NamedTuple

from symjunction.terms.binding import binder, bound, exists, instantiate, within
from symjunction.terms.core import (
    TRUE,
    ZERO,
    M,
    N,
    Symbol,
    Term,
    and_,
    eq,
    implies,
    lt,
    not_,
    num,
    subterms,
)

Size = tuple[int | None, int | None]  # m and n; None stands for every number of links


def covers(general: Size, special: Size) -> bool:
    return all(x in (None, y) for x, y in zip(general, special, strict=True))


def size_is(size: Size) -> Term:
    return and_(*(eq(x, num(count)) for x, count in zip((M, N), size, strict=True) if count is not None))


def conjuncts(term: Term) -> tuple[Term, ...]:
    return term.args if term.op == "and" else () if term is TRUE else (term,)


class Statement(NamedTuple):
    """For all real values of the symbols, the hypotheses, read in order, imply the conclusion."""

    hypotheses: tuple[Term, ...]
    conclusion: Term

    def symbols(self) -> list[Symbol]:
        return list(
            {symbol: None for term in (*self.hypotheses, self.conclusion) for symbol in _symbols(term)}
        )

    def premises(self) -> tuple[Term, ...]:
        """The hypotheses, after the positivity that the symbols declare."""
        return (*(_positivity(symbol) for symbol in self.symbols() if symbol.positive), *self.hypotheses)

    def premise(self) -> Term:
        return and_(*self.premises())

    def formula(self) -> Term:
        return implies(self.premise(), self.conclusion)

    def assuming(self, condition: Term) -> "Statement":
        return self._replace(hypotheses=(condition, *self.hypotheses))

    def denial(self) -> tuple[Term, ...]:
        """What a counterexample would have to meet, in the order of evaluation.

        The statement says that one of these is false before any is undefined. So it follows from any
        statement whose denial is a first part of its own.
        """
        ways = self.conclusion.args if self.conclusion.op == "or" else (self.conclusion,)
        return conjuncts(and_(*self.hypotheses, *map(not_, ways)))


@cache
def _symbols(term: Term) -> tuple[Symbol, ...]:
    return tuple(dict.fromkeys(part.value for part in subterms(term) if part.op == "symbol"))


@cache
def _positivity(symbol: Symbol) -> Term:
    fact = lt(ZERO, symbol(*(bound(index, side) for index, side in enumerate(symbol.sides))))
    for side in symbol.sides:
        fact = binder("all", side, fact)
    return fact


def _provided(guard: Term, condition: Term) -> Term:
    return TRUE if condition is TRUE else implies(guard, condition)


@cache
def defined(term: Term) -> Term:
    """True where evaluation meets no zero denominator, no empty min or max, and no missing link."""
    op, args = term.op, term.args
    if op in ("and", "or"):
        go_on = args if op == "and" else tuple(map(not_, args))
        parts = [(index, defined(arg)) for index, arg in enumerate(args)]
        return and_(*(implies(and_(*go_on[:index]), part) for index, part in parts if part is not TRUE))
    if op == "ite":
        test, then, otherwise = args
        return and_(defined(test), _provided(test, defined(then)), _provided(not_(test), defined(otherwise)))
    if op == "member":
        link, links = args
        predicate = instantiate(links.args[0], (link,)) if links.op == "set" else TRUE
        return and_(defined(link), defined(predicate))
    if op in ("all", "sum", "least", "greatest"):
        where, body = args
        each = and_(defined(where), _provided(where, defined(body)))
        filled = TRUE if op in ("all", "sum") or where is TRUE else exists(term.value, where)
        return and_(TRUE if each is TRUE else binder("all", term.value, each), filled)
    own = TRUE
    if op == "div":
        own = not_(eq(args[1], ZERO))
    elif op in ("symbol", "link"):
        own = and_(*map(within, term.value.sides if op == "symbol" else (term.value,), args))
    return and_(*map(defined, args), own)
