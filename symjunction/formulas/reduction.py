"""What a term comes to in one regime. Sample points suggest what a min or max picks; the kernel proves it."""

import random
from collections.abc import Collection
from functools import cache, cached_property
from itertools import islice

from symjunction.algebra.choices import has_choice
from symjunction.algebra.positivity import always_defined
from symjunction.algebra.simplify import EXTREMA
from symjunction.formulas.cases import around, shared_level
from symjunction.formulas.pieces import Piece, floats, is_piecewise
from symjunction.formulas.proving import decide_goal, samples
from symjunction.formulas.verdict import RegimeCase
from symjunction.models.domain import Domain, parameters_in
from symjunction.tactics.extrema import Clearing, Tactic
from symjunction.terms.core import Term, eq, implies, rebuild
from symjunction.terms.evaluate import Point

_POINTS = 32
_SECONDS = 2.0  # for one proof; without it the min or max stays, which is no less right


class Reducer:
    def __init__(self, case: RegimeCase) -> None:
        self.domain, self.case = case.domain, case
        self.level = shared_level(case.fluxes)
        self.fluxes = dict(zip(case.fluxes, case.values, strict=True))
        self._picked = cache(self._pick)

    def __call__(self, term: Term, whole: Collection[Term] = ()) -> Term:
        """An equal term, wherever the regime's condition holds. The `whole` terms are not opened."""

        @cache
        def visit(part: Term) -> Term:
            if part in self.fluxes or not is_piecewise(part):
                return self.fluxes.get(part, part)
            if part not in whole:
                part = rebuild(part, tuple(map(visit, part.args)))
                # Over a choice that stays open, a proof is slow, and rarely there.
                if any(map(has_choice, part.args)):
                    return part
            if part.op in (*EXTREMA, "ite") and (picked := self._picked(part)):
                return visit(picked)
            return part

        return visit(term)

    @cached_property
    def tactics(self) -> tuple[Tactic, ...]:
        """For a claim over the regime's values, which are made from its level."""
        if not self.level:
            return (Clearing(),)
        there = Piece(floats(self.level).at(self.case.witness))(self.level)
        return (Clearing(), *around(self.level, there))

    def _pick(self, term: Term) -> Term | None:
        """The part of a min, max or choice that it is equal to throughout the regime, if there is one."""
        if not (always_defined(term) and set(parameters_in(term)) <= set(self.domain.parameters)):
            return None
        values = list(map(floats(term).at, self._points))
        pieces = {Piece(at)(term) for at in values}
        inner = term.args[1:] if term.op == "ite" else term.args
        always = [x for x in inner if all(abs(at(x) - at(term)) < 1e-9 for at in values)]
        for guess in dict.fromkeys((*(pieces if len(pieces) == 1 else ()), *always)):
            tactics = (*around(term, guess), *self.tactics)
            if decide_goal(self.domain, implies(self.case.found, eq(term, guess)), _SECONDS, tactics).proved:
                return guess
        return None

    @cached_property
    def _points(self) -> list[Point]:
        """Points of the regime, each part of the way from the one before to a random junction."""
        rng, condition = random.Random(0), floats(self.case.found)
        points: list[Point] = [{name: float(x) for name, x in self.case.witness.items()}]
        for target in _targets(self.domain):
            for step in range(8):
                share = rng.uniform(0.5, 1) / 2**step
                moved = {name: x + (target[name] - x) * share for name, x in points[-1].items()}
                if condition.at(moved)(self.case.found):
                    points.append(moved)
                    break
        return points[::-1]


@cache
def _targets(domain: Domain) -> list[Point]:
    return [{name: float(x) for name, x in point.items()} for point in islice(samples(domain), _POINTS)]


_REDUCERS: dict[tuple[Domain, Term], Reducer] = {}


def reducer(case: RegimeCase) -> Reducer:
    """One for each regime, so that a worker proves what many claims share only once."""
    return _REDUCERS.setdefault((case.domain, case.found), Reducer(case))
