"""Finding the regimes of any piecewise terms by following every branch that is possible.

It is slow and may cut one formula's region into several, so it serves where the walk does not.
"""

from collections.abc import Iterator

from symjunction.algebra.simplify import COMPARISONS, tidy
from symjunction.formulas.pieces import Regime, is_piecewise
from symjunction.formulas.proving import check_condition
from symjunction.formulas.region_search import MAX_CASES
from symjunction.models.domain import Domain, replaced
from symjunction.support.errors import InputError
from symjunction.terms.core import FALSE, TRUE, Term, and_, le, lt, not_


def branches(
    domain: Domain, terms: tuple[Term, ...], seconds: float, path: tuple[Term, ...] = ()
) -> list[Regime]:
    first = next(filter(is_piecewise, terms), None)
    if first is None:
        return [Regime(path, terms)]
    choice, found = _first_choice(first), []
    for comparisons, outcome in _outcomes(choice):
        if not check_condition(domain, and_(*path, *comparisons), seconds).proved:
            chosen = tuple(replaced(term, {choice: outcome}) for term in terms)
            found += branches(domain, chosen, seconds, (*path, *comparisons))
    if len(found) > MAX_CASES:
        raise InputError(f"there are more than the limit of {MAX_CASES} cases")
    one_formula = len({tuple(tidy(value, domain.rows) for value in x.values) for x in found}) == 1
    return [Regime(path, found[0].values)] if one_formula else found


def _first_choice(term: Term) -> Term:
    """The min, max or comparison that evaluation comes to first."""
    inner = next(filter(is_piecewise, term.args), None)
    return _first_choice(inner) if inner else term


def _outcomes(choice: Term) -> Iterator[tuple[tuple[Term, ...], Term]]:
    if choice.op in COMPARISONS:
        yield from (((choice,), TRUE), ((not_(choice),), FALSE))
        return
    for index, winner in enumerate(choice.args):
        pairs = [(winner, x) if choice.op == "min" else (x, winner) for x in choice.args]
        yield (*(lt(*pair) for pair in pairs[:index]), *(le(*pair) for pair in pairs[index + 1 :])), winner
