"""Comparing two sums term by term. Where they are equal the kernel does so twice, and a reader once."""

from collections.abc import Iterator, Sequence

from symjunction.arguments.facts import Fact, Reason, Why, facts_of
from symjunction.kernel.normal import normal
from symjunction.terms.binding import binder
from symjunction.terms.core import ZERO, Term, eq, implies, le


def termwise(facts: Sequence[Fact]) -> Iterator[tuple[Term, Term, list[Fact]]]:
    """For each comparison of sums: what may be shown of every term, the strongest first.

    With it come the `all` whose witness stands for any term, and the new facts that draw the conclusion.
    """
    for _, side, body in dict.fromkeys(x.reason for x in facts if x.reason.why is Why.SUMMING):
        if body.op == "all":
            continue
        general, equal = (normal(binder("all", side, relation(ZERO, body))) for relation in (le, eq))
        if general.op != "all":  # its form shows that no term is negative
            continue
        rule = normal(implies(equal, eq(binder("sum", side, body), ZERO)))
        yield equal, general, facts_of(rule, Reason(Why.SUMMING, side, equal))
        yield general, general, []
