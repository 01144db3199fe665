"""Deciding whether a formula holds at any valid input: by a proof that it does not, or by a point."""

import time
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import partial

from symjunction.models.domain import Domain
from symjunction.models.refinement import impossible
from symjunction.prover.kernel import prove
from symjunction.prover.polynomials import TooLarge
from symjunction.search import find
from symjunction.search.shrink import shrink
from symjunction.tactics.strategy import Nonlinear, Strategy
from symjunction.terms.core import Term, and_, not_
from symjunction.terms.evaluate import Point
from symjunction.terms.statement import Statement
from symjunction.verdicts.one_size import share

_SHRINKING = 3.0  # seconds


def locate(formula: Term, domain: Domain, deadline: float, search_first: bool = False) -> Point | bool:
    """A rational point where the formula holds; True if the kernel proves there is none; False if neither."""
    # Past 2×2, what the other paths define slows the solver more than starting it afresh does.
    left = _alternatives(formula) if domain.m * domain.n > 4 else [formula]
    steps: list[tuple[float, Callable[[Term, Domain, float], Point | bool]]] = [
        (0.85, partial(_refine, effort=1)),
        (0.2, partial(_search, thorough=False)),
        (0.6, partial(_refine, effort=4)),
        (0.4, partial(_search, thorough=True)),
        (0.3, partial(_prove, strategy=Strategy)),
        (1.0, partial(_prove, strategy=Nonlinear)),
    ]
    for part, step in (steps[1], steps[0], *steps[2:]) if search_first else steps:
        until = share(deadline, part)
        for alternative in list(left):
            found = time.monotonic() < until and step(alternative, domain, until)
            if found is True:
                left.remove(alternative)
            elif found:
                return found
    return not left


def _alternatives(formula: Term) -> list[Term]:
    """Formulas whose disjunction is this one, mostly one for each path or pair of paths."""
    parts = formula.args if formula.op == "and" else (formula,)
    for index, part in enumerate(parts):
        if part.op == "or":
            return [and_(*parts[:index], choice, *parts[index + 1 :]) for choice in part.args]
    return [formula]


def _refine(formula: Term, domain: Domain, deadline: float, effort: int) -> bool:
    return impossible((*domain.hypotheses, formula), deadline, effort)


def _prove(formula: Term, domain: Domain, deadline: float, strategy: type[Strategy]) -> bool:
    with suppress(TooLarge):
        statement = Statement(domain.hypotheses, not_(formula))
        return prove(statement, domain.m, domain.n, (), strategy(deadline)) is not None
    return False


def _search(formula: Term, domain: Domain, deadline: float, thorough: bool) -> Point | bool:
    problem = Statement(domain.hypotheses, not_(formula)), domain.m, domain.n
    point = find.counterexample(*problem, deadline, thorough)
    point = point and shrink(*problem, point, min(deadline, time.monotonic() + _SHRINKING))
    return point if point and all(isinstance(x, int | Fraction) for x in point.values()) else False
