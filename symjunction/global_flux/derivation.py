"""The global flux of a rule: whether it exists, is unique and is the rule itself, and its formula."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from symjunction.algebra.simplify import size
from symjunction.decide.questions import UNDECIDED, Decision
from symjunction.global_flux.existence import Survey
from symjunction.global_flux.findings import Finding, plain_junctions, proved, rounded
from symjunction.global_flux.lattice import lattice_form
from symjunction.global_flux.problem import Measure, Problem
from symjunction.global_flux.proofs import BRIEF, Prover, Regime, every
from symjunction.models.model import Inputs
from symjunction.terms.core import Term, add, ite, mul, num, or_
from symjunction.terms.evaluate import Point

_EXISTENCE, _UNIQUENESS, _FORMULAS = 0.5, 0.9, 0.6  # of the time that is left
_ROUNDS = 40  # of guessing a formula, and learning from where it is wrong
_JUNCTIONS = 60  # that are tried one by one for a counterexample


class GlobalFlux(NamedTuple):
    exists: Finding
    unique: Finding
    invariant: Finding
    regimes: tuple[Regime, ...]
    formulas: dict[Measure, Term]  # each proved; none unless the flux is well defined


def derive(problem: Problem, deadline: float) -> GlobalFlux:
    prover = Prover(problem, deadline)
    survey = Survey(prover)
    with prover.within(_EXISTENCE):
        exists = survey.existence()
    derivation = _Derivation(survey)
    with prover.within(_UNIQUENESS):
        unique = derivation.uniqueness(exists.verdict == "proved")
    invariant = derivation.invariance(exists, unique)
    return GlobalFlux(exists, unique, invariant, tuple(survey.regimes), derivation.formulas)


class _Derivation:
    def __init__(self, survey: Survey) -> None:
        self.survey, self.prover, self.problem = survey, survey.prover, survey.problem
        self.formulas: dict[Measure, Term] = {}
        self.links = [x for x in self.problem.measures if len(x.links) == 1]
        self.plain = plain_junctions(self.problem)

    def uniqueness(self, exists: bool) -> Finding:
        with self.prover.within(_FORMULAS):
            decision = every(map(self._formula, self.links)) if exists else UNDECIDED
        if found := proved(decision, "every solution has the formula's fluxes"):
            # Turn flows may differ between solutions even so. They then have no formula.
            every(self._formula(x) for x in self.problem.measures if x not in self.links)
            return found
        self.formulas.clear()
        if found := self._ambiguous(chain(self.plain[:_JUNCTIONS], self._near(decision.point))):
            return found
        decision = self.prover.unique()
        if decision.point is not None:
            return self._ambiguous(self._near(decision.point)) or self._two_solutions(decision.point)
        if not (found := proved(decision, "any two solutions compared")):
            return Finding(
                "unknown", reason=self.prover.why("found neither a proof nor two solutions that differ")
            )
        if exists or self.survey.regimes or (some := self.prover.never_solved()).refuted:
            return found
        if some.proved:
            return Finding("vacuous", reason="no Riemann problem has a solution")
        return Finding("unknown", reason="no two solutions differ, but none was found")

    def _near(self, point: Point | None) -> Iterator[Point]:
        """The point's junction, after simpler ones close to it."""
        if point is not None:
            yield from rounded(self.problem, self.problem.junction(point))
            yield self.problem.junction(point)

    def _ambiguous(self, junctions: Iterable[Point]) -> Finding | None:
        points = (self.prover.unique_at(junction).point for junction in junctions)
        return next((self._two_solutions(point) for point in points if point is not None), None)

    def _two_solutions(self, point: Point) -> Finding:
        interiors = tuple(self._interior(point, index) for index in (0, 1))
        reason = "two choices of interior states give different fluxes"
        return Finding("refuted", "exact counterexample", reason, self.problem.junction(point), interiors)

    def _interior(self, point: Point, index: int = 0) -> Inputs:
        return self.problem.domain.values(point, self.problem.unknown_interior(index))

    def _formula(self, measure: Measure) -> Decision:
        """Find and prove a formula for the measure; or else find a solution that it does not fit."""
        place, summed = self.problem.measures.index(measure), self._sum_of_turns(measure)
        regimes = self.survey.regimes
        known = ((value, self.survey.regime_of(value)) for value in self.survey.points)
        targets = [(value, regime.values[place]) for value, regime in known if regime]
        limits = self.problem.inputs.limits[place : place + 1]
        for _ in range(_ROUNDS):
            guess = lattice_form((*(regime.values[place] for regime in regimes), *limits), targets)
            if guess is None or (summed and size(guess) > 2 * len(self.links)):
                break
            if not self.prover.defined([guess]).proved:
                break
            decision = self.prover.gives(measure, guess)
            if decision.proved:
                self.formulas[measure] = guess
                return decision
            if decision.point is None:
                break
            value = self.problem.evaluator(self.problem.junction(decision.point))
            flows = self.problem.flows_at(self._interior(decision.point))
            assert flows, "the point is a solution"
            if (regime := self.survey.regime_of(value)) is None:
                self.survey.learn(decision.point)
            elif value(regime.values[place]) != measure.of(flows):
                return decision  # the junction has a second solution
            self.survey.points.append(value)
            targets.append((value, num(measure.of(flows))))
        if summed:
            self.formulas[measure] = summed
            return self.prover.in_proportion()
        if not regimes:
            return UNDECIDED
        guess = _piecewise(regimes, place)
        decision = self.prover.gives(measure, guess)
        if decision.proved:
            self.formulas[measure] = guess
        return decision

    def _sum_of_turns(self, measure: Measure) -> Term | None:
        """An in-flux, from the out-fluxes' formulas, if flows keep to the turning proportions."""
        m, xi = self.problem.domain.m, self.problem.inputs.xi
        if measure.links[0] <= m or not self.problem.keeps_proportions:
            return None
        shares = (row[measure.links[0] - m - 1] for row in xi)
        return add(*map(mul, (self.formulas[x] for x in self.links[:m]), shares))

    def invariance(self, exists: Finding, unique: Finding) -> Finding:
        """A rule is invariant if every problem has a solution, and each has the rule's own fluxes."""
        decision = UNDECIDED
        if self.formulas:
            fluxes = [self.formulas[x] for x in self.links]
            plain = (x for x in self.plain if self._local(x) != [*map(self.problem.evaluator(x), fluxes)])
            suspects = list(islice(plain, _JUNCTIONS))
            if not suspects:
                decision = self.prover.agrees(self.problem.rule, fluxes)
                suspects = list(self._near(decision.point))
            solutions = self._solutions(suspects)
        elif unique.junction:
            solutions = ((unique.junction, interior) for interior in unique.interiors)
        else:
            solutions = self._solutions(self.plain[:_JUNCTIONS])
        for junction, interior in solutions:
            if self._local(junction) != self.problem.fluxes_at(interior):
                reason = "a solution's fluxes are not those that the rule gives"
                return Finding("refuted", "exact counterexample", reason, junction, (interior,))
        if exists.verdict == "refuted":
            return exists._replace(
                reason="there is no global flux here, as no interior states give a solution"
            )
        return proved(decision, "the rule equals the formula") or Finding(
            "unknown",
            reason=self.prover.why("found neither a proof nor a solution that differs from the rule"),
        )

    def _local(self, junction: Point) -> list[Term] | None:
        return self.problem.fluxes_at(self.problem.domain.values(junction))

    def _solutions(self, junctions: Iterable[Point]) -> Iterator[tuple[Point, Inputs]]:
        for junction in junctions:
            if regime := self.survey.regime_of(self.problem.evaluator(junction)):
                yield junction, self.problem.domain.values(junction, regime.interior)
            elif (point := self.prover.unsolved(junction, schedule=BRIEF).point) is not None:
                yield junction, self._interior(point)


def _piecewise(regimes: Sequence[Regime], place: int) -> Term:
    """The value by regimes, for a flux that jumps. The one with the longest condition is left to the end."""
    where: dict[Term, Term] = {}
    for regime in regimes:
        value = regime.values[place]
        where[value] = or_(where[value], regime.condition) if value in where else regime.condition
    *others, formula = sorted(where, key=lambda value: size(where[value]))
    for value in reversed(others):
        formula = ite(where[value], value, formula)
    return formula
