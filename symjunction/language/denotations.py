"""What a piece of claim text can denote: a number, a statement, or a set of links."""

from collections.abc import Callable
from typing import NamedTuple

from symjunction.terms.binding import abstract, binder, bound, exists, member, shift, within
from symjunction.terms.core import (
    FALSE,
    TRUE,
    ZERO,
    Term,
    add,
    and_,
    implies,
    ite,
    le,
    make,
    max_,
    min_,
    not_,
    or_,
    subterms,
)
from symjunction.terms.statement import defined


class Real(NamedTuple):
    term: Term
    integer: bool = False  # only integers can be links
    side: str | None = None  # the side that it is known to be a link of


class Truth(NamedTuple):
    term: Term


class Links(NamedTuple):
    """A set of links, as its part on each side where it may have members."""

    parts: tuple[tuple[str, Term], ...]
    check: Term = TRUE  # true, but with no value if the set names a missing link; every use evaluates it

    def holds(self, side: str, link: Term) -> Term:
        """Whether a link of that side is a member."""
        part = dict(self.parts).get(side)
        if part is None:
            return and_(self.check, FALSE)
        return and_(self.check, TRUE if part is whole(side) else member(link, part))

    def contains(self, link: Real) -> Term:
        if link.side:
            return self.holds(link.side, link.term)
        tests = (and_(within(side, link.term), self.holds(side, link.term)) for side in self.sides)
        return and_(self.check, or_(*tests))

    def _predicate(self, side: str) -> Term:
        return Links(tuple((s, shift(part, 1)) for s, part in self.parts)).holds(side, bound(0, side))

    def combined(self, other: "Links", keep: Callable[[Term, Term], Term], sides: list[str]) -> "Links":
        parts = tuple((s, make("set", (keep(self._predicate(s), other._predicate(s)),), s)) for s in sides)
        return Links(parts, and_(self.check, other.check))

    def subset_of(self, other: "Links") -> Term:
        tests = [(side, implies(self._predicate(side), other._predicate(side))) for side in self.sides]
        return and_(self.check, other.check, *(binder("all", side, test) for side, test in tests))

    @property
    def sides(self) -> list[str]:
        return [side for side, _ in self.parts]


Value = Real | Truth | Links


def changed(value: Value, change: Callable[[Term], Term]) -> Value:
    """The value with each of its terms changed."""
    if isinstance(value, Links):
        return Links(tuple((side, change(part)) for side, part in value.parts), change(value.check))
    return value._replace(term=change(value.term))


def evaluated(*links: Term) -> Term:
    """A true statement that has no value unless the links exist."""
    return le(add(*(link * 0 for link in links)), ZERO)


def needing(value: Value, *links: Term) -> Value:
    """The same value, or none if one of the links does not exist."""
    if isinstance(value, Links):
        return value._replace(check=and_(evaluated(*links), value.check))
    if isinstance(value, Truth):
        return Truth(and_(evaluated(*links), value.term))
    return value._replace(term=value.term + add(*(link * 0 for link in links)))


def whole(side: str) -> Term:
    return make("set", (TRUE,), side)


class Share(NamedTuple):
    """Some of a generator's elements: their combined value, and whether there are any."""

    filled: Term
    value: Term


def bind(op: str, variable: Term, domain: str, share: Share) -> Share:
    """The share taken over every value of the variable."""
    where, body = (abstract(term, variable, domain) for term in share)
    filled = TRUE if where is TRUE else exists(domain, where)
    return Share(filled, binder(op, domain, body, where))


def merge(op: str, shares: list[Share]) -> Share:
    """Several shares as one. The value of an empty share is never evaluated."""
    if len(shares) == 1:
        return shares[0]
    filled = TRUE if any(share.filled is TRUE for share in shares) else or_(*(s.filled for s in shares))
    if op == "sum":
        return Share(filled, add(*(total(op, share) for share in shares)))
    if op == "all":
        parts = [total(op, share) for share in shares]
        # `and` stops at the first false part, but a binder evaluates every element.
        risky = [part for part in parts[1:] if defined(part) is not TRUE]
        plain = [ite(part, ZERO, ZERO) for part in risky if not _is_quantified(part)]
        quantified = [or_(part, TRUE) for part in risky if _is_quantified(part)]
        return Share(filled, and_(le(add(*plain), ZERO), *quantified, *parts))
    first = total(op, shares[-1]) if shares else total(op, Share(FALSE, add()))
    for share in reversed(shares[:-1]):
        first = ite(share.filled, share.value, first)
    values = [ite(share.filled, share.value, first) for share in shares] or [first]
    return Share(filled, (min_ if op == "least" else max_)(*values))


def _is_quantified(statement: Term) -> bool:
    """Then it cannot stand inside a number."""
    return any(x.op == "exists" or (x.op == "solves" and x.value.objective) for x in subterms(statement))


def total(op: str, share: Share) -> Term:
    """The value of a whole generator, which for an empty min or max is undefined."""
    if share.value.op == op and share.filled is exists(share.value.value, share.value.args[0]):
        return share.value
    if op == "all":
        return or_(not_(share.filled), share.value)
    return ite(share.filled, share.value, add() if op == "sum" else binder(op, "A", add(), FALSE))
