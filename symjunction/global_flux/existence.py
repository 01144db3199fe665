"""Whether every Riemann problem has a solution: solve one that no regime holds yet, until there is none."""

import random
from collections.abc import Iterator
from itertools import chain, islice

from symjunction.global_flux.covering import corner_lemmas
from symjunction.global_flux.findings import Finding, plain_junctions, proved, rounded
from symjunction.global_flux.fixed_point import has_fixed_point
from symjunction.global_flux.proofs import BRIEF, PATIENT, Prover, Regime
from symjunction.global_flux.regimes import regime_at
from symjunction.kernel.theorem import Theorem
from symjunction.models.input_text import describe
from symjunction.terms.core import TRUE
from symjunction.terms.evaluate import Evaluator, Point

MAX_REGIMES = 300
_SAMPLES, _TRIES = 200, 5
_FAILURES = 8  # junctions with no regime, after which no more are tried
_BY_REGIMES = 0.6  # of the time
_SEARCH = PATIENT[:2]


class Survey:
    """The regimes of a problem, and sample junctions, most of them without ties."""

    def __init__(self, prover: Prover) -> None:
        self.prover, self.problem = prover, prover.problem
        self.regimes: list[Regime] = []
        domain, rng = self.problem.domain, random.Random(0)
        drawn = (domain.sample(rng) for _ in range(_TRIES * _SAMPLES))
        inside = (point for point in drawn if domain.holds(TRUE, point))
        self.points = [self.problem.evaluator(point) for point in islice(inside, _SAMPLES)]
        self._lemmas: list[Theorem] = []

    def regime_of(self, value: Evaluator) -> Regime | None:
        return next((regime for regime in self.regimes if value(regime.condition)), None)

    def existence(self) -> Finding:
        """By regimes if that can be done, since they show the interior states."""
        with self.prover.within(_BY_REGIMES):
            found = self._by_regimes()
        if found.verdict != "unknown":
            return found
        return proved(has_fixed_point(self.prover), "the rule is continuous: Brouwer's theorem") or found

    def learn(self, solution: Point | None) -> bool:
        """Add the regime around a solution, and say whether there is a new one."""
        regime = None if solution is None else regime_at(self.prover, solution)
        if regime is None or regime in self.regimes:
            return False
        self.regimes.append(regime)
        return True

    def _by_regimes(self) -> Finding:
        failures = 0
        for junction in self._uncovered():
            decision = self.prover.unsolved(junction, schedule=_SEARCH)
            if decision.proved:
                return self._refutation(junction)
            if self.learn(decision.point):
                continue
            failures += 1
            if failures == _FAILURES or all(junction is not x.point for x in self.points):
                there = describe(self.problem.domain.values(junction))
                return self._unknown(f"found no interior states in closed form at {there}")
        found = proved(
            self.prover.solvable(self.regimes, self._lemmas), f"interior states in {self._count()}"
        )
        return found or self._unknown("could not prove that the regimes found cover every junction")

    def _uncovered(self) -> Iterator[Point]:
        """Junctions that are in no regime so far: first samples, and then the solver's."""
        yield from (value.point for value in self.points if not self.regime_of(value))
        while len(self.regimes) < MAX_REGIMES:
            decision = self.prover.covered(self.regimes, self._lemmas, _SEARCH)
            if decision.undecided:
                self._lemmas = list(corner_lemmas(self.prover, self.regimes, self.points))
                decision = self.prover.covered(self.regimes, self._lemmas)
            if decision.point is None:
                return
            self.points.append(self._without_ties(decision.point))
            yield dict(self.points[-1].point)

    def _without_ties(self, point: Point) -> Evaluator:
        """A junction nearby that is in no regime either. At a tie, only the tie's own regime is found."""
        for steps in (7, 101, 10_007):
            for sample in self.points[:4]:
                near = {x: point[x] + (y - point[x]) / steps for x, y in sample.point.items()}
                value = self.problem.evaluator(near)
                if self.problem.domain.holds(TRUE, near) and not self.regime_of(value):
                    return value
        return self.problem.evaluator(point)

    def _refutation(self, found: Point) -> Finding:
        tries = chain(plain_junctions(self.problem), rounded(self.problem, found))
        plain = (x for x in tries if not self.regime_of(self.problem.evaluator(x)))
        junction = next((x for x in plain if self.prover.unsolved(x, schedule=BRIEF).proved), found)
        return Finding("refuted", "proof at one junction", "no interior states give a solution", junction)

    def _unknown(self, reason: str) -> Finding:
        known = f"; solutions are proved to exist in {self._count()}" if self.regimes else ""
        return Finding("unknown", reason=self.prover.why(reason) + known)

    def _count(self) -> str:
        return "1 regime" if len(self.regimes) == 1 else f"{len(self.regimes)} regimes"
