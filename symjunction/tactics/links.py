"""Links as numbers: they have bounds, they are whole, and equal links have equal values."""

from collections.abc import Collection, Iterable, Iterator
from functools import cache
from itertools import permutations

from symjunction.kernel.normal import normal
from symjunction.kernel.polynomials import is_integer
from symjunction.tactics.solver_values import SolverValues
from symjunction.tactics.term_queries import witnesses_in
from symjunction.terms.binding import rewrite
from symjunction.terms.core import Term


@cache
def renamed(term: Term, x: Term, y: Term) -> Term:
    return normal(rewrite(term, lambda part: y if part is x else part))


def fractional(compared: Iterable[Term], values: SolverValues) -> list[Term]:
    """The whole numbers that the solver takes to be strictly between 0 and 1, or 0 and -1."""
    return [p for p in compared if is_integer(p) and values.number(p) and -1 < values.number(p) < 1]


def equal_pairs(
    links: Iterable[Term], counted: Collection[Term], values: SolverValues
) -> Iterator[tuple[Term, Term]]:
    """Each witness among the links, with the older ones that the solver takes to equal it.

    Only the `counted` witnesses are compared as numbers.
    """
    links = [x for x in links if all(witness in counted for witness in witnesses_in(x))]
    for x, y in permutations(links, 2):
        older = y.op != "witness" or links.index(y) < links.index(x)
        if x.op == "witness" and older and x not in witnesses_in(y) and values.number(x) == values.number(y):
            yield x, y
