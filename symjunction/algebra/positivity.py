"""What a term's form shows of its sign under the standing hypotheses, and so of its being defined."""

from functools import cache

from symjunction.algebra.fractions import Ratio, ratio
from symjunction.definitions import DEMAND, SUPPLY
from symjunction.kernel.polynomials import invertible
from symjunction.terms.binding import rewrite
from symjunction.terms.core import FALSE, TRUE, ZERO, Term


@cache
def is_positive(factor: Term) -> bool:
    """Whether the factor's form shows that it is positive under the standing hypotheses."""
    if factor.op == "poly":
        return is_nonnegative(factor) and any(all(map(invertible, mono.args)) for mono in factor.args)
    return invertible(factor)


@cache
def is_nonnegative(factor: Term) -> bool:
    if factor.op == "poly":
        return min(factor.value) > 0 and all(is_nonnegative(x) for mono in factor.args for x in mono.args)
    return invertible(factor) or (factor.op == "symbol" and factor.value in (DEMAND, SUPPLY))


def always_positive(term: Term) -> bool:
    whole = ratio(term)
    return whole.scale > 0 and not signed_factors(whole)


def signed_factors(whole: Ratio) -> dict[Term, int]:
    """The factors that decide the ratio's sign, with their powers."""
    return {factor: power for factor, power in whole.factors.items() if not is_positive(factor)}


@cache
def always_defined(term: Term) -> bool:
    """Whether every denominator in the term is positive by its form."""
    return all(map(always_defined, term.args)) and (term.op != "div" or always_positive(term.args[1]))


def plainly(condition: Term) -> Term:
    """A condition for being defined, without the denominators that are positive by their form."""

    def change(part: Term) -> Term:
        if part.op == "eq" and part.args[1] is ZERO and always_positive(part.args[0]):
            return FALSE
        return TRUE if part.op == "or" and TRUE in part.args else part

    return rewrite(condition, change)
