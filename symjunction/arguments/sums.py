"""Two sums that are equal term by term. The kernel compares them twice, and a reader only once."""

from collections.abc import Iterator, Sequence
from itertools import combinations

from symjunction.arguments.facts import Fact, Reason, Why, facts_of
from symjunction.kernel.normal import normal
from symjunction.terms.binding import binder
from symjunction.terms.core import ZERO, Term, eq, implies, le


def termwise(facts: Sequence[Fact]) -> Iterator[tuple[Term, Term, list[Fact]]]:
    """For each comparison of sums: what it needs of every term, and an `all` whose witness can show that.

    Last come the facts that draw the conclusion, where those are new.
    """
    reasons = (x.reason for x in facts if x.reason.why is Why.SUMMING)
    sums = dict.fromkeys((x.about, x.occasion) for x in reasons if x.occasion.op != "all")
    for (side, body), (other_side, other) in combinations(sums, 2):
        if side == other_side and normal(body + other) is ZERO:
            premise = normal(binder("all", side, eq(body, ZERO)))
            rule = normal(implies(premise, eq(binder("sum", side, body), ZERO)))
            yield premise, _no_negative(side, body), facts_of(rule, Reason(Why.SUMMING, side, premise))
    for side, body in sums:
        yield _no_negative(side, body), _no_negative(side, body), []


def _no_negative(side: str, body: Term) -> Term:
    return normal(binder("all", side, le(ZERO, body)))
