"""Each property of a Riemann problem as statements, and the kernel's theorems for them.

Regimes and formulas come here as guesses. A wrong one can lose a proof, but not make one.
"""

import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from itertools import combinations_with_replacement
from typing import NamedTuple

from symjunction.decide import schedules
from symjunction.decide.methods import rational_search, real_products, refinement
from symjunction.decide.questions import UNDECIDED, Attempt, Decision, Question, by_tactic, decide
from symjunction.global_flux.problem import Measure, Problem, Rule, states, stationary
from symjunction.kernel.rules import require
from symjunction.kernel.theorem import Lemma, Theorem, by_cases
from symjunction.models.model import Flows, Inputs
from symjunction.models.satisfiability import check_sat
from symjunction.support.budget import share
from symjunction.symexec.path_schedule import path_schedule
from symjunction.tactics.extrema import Tactic
from symjunction.terms.core import FALSE, TRUE, Term, and_, eq, not_, or_, subterms
from symjunction.terms.evaluate import Point
from symjunction.terms.expand import expand
from symjunction.terms.statement import Statement, defined

# One case has a dozen symbols and comparisons of low degree. z3 mostly settles that at once, either way.
BRIEF = (Attempt("real products, briefly", real_products(seconds=0.3)),)
PATIENT = (
    *BRIEF,
    Attempt("quick search", rational_search(thorough=False), 0.02),
    Attempt("real products, briefly", real_products(seconds=1, seed=1)),
    Attempt("refinement", refinement(effort=2), 0.05),
    *(Attempt("real products", real_products(seconds=5, seed=seed), 0.1) for seed in (2, 3, 4)),
)
BY_LOGIC = (Attempt("lemmas alone", by_tactic(lambda _, deadline: partial(Tactic(), deadline=deadline))),)


class Regime(NamedTuple):
    """Where the conditions hold, these interior states solve the problem with these values."""

    conditions: tuple[Term, ...]
    interior: Inputs
    values: tuple[Term, ...]  # of the problem's measures

    @property
    def condition(self) -> Term:
        return and_(*self.conditions)


def every(decisions: Iterable[Decision]) -> Decision:
    """The theorems of all the decisions, or else the point, if any, of the first that has none."""
    theorems: list[Theorem] = []
    for decision in decisions:
        if not decision.theorems or decision.regions:
            return Decision(point=decision.point)
        theorems += decision.theorems
    return Decision(theorems=tuple(theorems))


def _equation(x: Term, value: Term) -> Term:
    """x == value, case by case and with a quotient multiplied out."""
    if value.op == "ite":
        test, then, otherwise = value.args
        return or_(and_(test, _equation(x, then)), and_(not_(test), _equation(x, otherwise)))
    return eq(x * value.args[1], value.args[0]) if value.op == "div" else eq(x, value)


class Prover:
    """Decides properties of one problem by the deadline, and remembers what it has decided."""

    def __init__(self, problem: Problem, deadline: float) -> None:
        self.problem, self.deadline = problem, deadline
        self._size = problem.domain.m, problem.domain.n
        self._decided: dict[tuple[Statement, bool], Decision] = {}

    @contextmanager
    def within(self, part: float) -> Iterator[None]:
        """Spend at most this part of the time that is left."""
        deadline, self.deadline = self.deadline, share(self.deadline, part)
        try:
            yield
        finally:
            self.deadline = deadline

    # Existence

    def solvable(self, regimes: Sequence[Regime], lemmas: Sequence[Theorem] = ()) -> Decision:
        """That every problem has a solution: the regimes cover the domain, and the states of each work."""
        return every([self.covered(regimes, lemmas), *map(self.works, regimes)])

    def covered(
        self,
        regimes: Sequence[Regime],
        lemmas: Sequence[Theorem] = (),
        schedule: schedules.Schedule = PATIENT,
    ) -> Decision:
        claim = or_(*(regime.condition for regime in regimes))
        return self.holds(claim, schedule=(*BY_LOGIC, *schedule), lemmas=lemmas)

    def works(self, regime: Regime) -> Decision:
        """That the regime's interior states have values, and solve the problem with its flows."""
        problem, interior = self.problem, self.problem.unknown_interior()
        named = (regime.condition, self._named(regime.interior))

        def decisions() -> Iterator[Decision]:
            yield self.defined(states(regime.interior), regime.condition)
            yield self.holds(problem.valid(interior), *named)
            for path in problem.rule(interior):
                claim = FALSE
                if path.flows:
                    same = map(eq, (x.of(path.flows) for x in problem.measures), regime.values)
                    claim = and_(problem.feasible(interior, path.flows), *same)
                yield self.holds(claim, *named, problem.valid(interior), path.condition)

        return every(decisions())

    def always_solve(self, given: Inputs) -> Decision:
        """That these states have values, and solve every problem."""
        return every([self.defined(states(given)), self._never(self._miss(given))])

    def stationary_states_solve(self) -> Decision:
        """That the rule's own flows solve every problem, with their stationary states as interior states."""
        inputs = self.problem.inputs
        misses = (
            and_(path.condition, self._miss(stationary(inputs, path.flows)) if path.flows else TRUE)
            for path in self.problem.rule(inputs)
        )
        return self._never(or_(*misses))

    def _miss(self, given: Inputs) -> Term:
        return and_(self._named(given), not_(self.problem.solved(self.problem.unknown_interior())))

    def _named(self, given: Inputs) -> Term:
        """That the unknown states are those given. It assumes nothing: the given ones are free of them."""
        interior = self.problem.unknown_interior()
        unknowns = self.problem.unknowns(interior)
        require(set(subterms(*states(given))).isdisjoint(unknowns))
        pairs = zip(states(interior), states(given), strict=True)
        return and_(*(_equation(x, value) for x, value in pairs if x in unknowns))

    def _never(self, formula: Term) -> Decision:
        """By the audit's schedule, which suits a formula over many paths at once."""
        return check_sat(self.problem.domain, formula, path_schedule(self.problem.domain), self.deadline)

    def unsolved(self, junction: Point, *wishes: Term, schedule: schedules.Schedule = PATIENT) -> Decision:
        """That one junction has no solution that meets the wishes; or else its interior states."""
        solved = and_(self.problem.solved(self.problem.unknown_interior()), *wishes)
        return self._at(junction, solved, schedule)

    def never_solved(self) -> Decision:
        return self.holds(not_(self.problem.solved(self.problem.unknown_interior())))

    # Uniqueness, and formulas

    def unique(self) -> Decision:
        """That any two solutions have the same fluxes."""
        interiors = [self.problem.unknown_interior(index) for index in (0, 1)]
        first, second = map(self.problem.solutions, interiors)
        return every(
            self._by_queues(
                interiors, and_(*map(eq, first[i][1].f, second[j][1].f)), first[i][0], second[j][0]
            )
            for i, j in combinations_with_replacement(range(len(first)), 2)
        )

    def unique_at(self, junction: Point) -> Decision:
        first, second = (self.problem.solutions(self.problem.unknown_interior(index)) for index in (0, 1))
        differ = (and_(p, q, not_(and_(*map(eq, x.f, y.f)))) for p, x in first for q, y in second)
        return self._at(junction, or_(*differ), BRIEF)

    def gives(self, measure: Measure, formula: Term) -> Decision:
        """That the formula has a value everywhere, and that every solution's measure has that value."""
        interior = self.problem.unknown_interior()

        def decisions() -> Iterator[Decision]:
            yield self.defined([formula])
            for condition, flows in self.problem.solutions(interior):
                yield self._by_queues([interior], eq(measure.of(flows), formula), condition)

        return every(decisions())

    def in_proportion(self) -> Decision:
        """That every solution's in-fluxes are its out-fluxes, split by the initial turning proportions."""
        problem = self.problem
        return every(
            self.holds(and_(*map(eq, flows.into, Flows.fifo(flows.out, problem.inputs.xi).into)), condition)
            for condition, flows in problem.solutions(problem.unknown_interior())
        )

    def agrees(self, rule: Rule, fluxes: Sequence[Term]) -> Decision:
        """That the rule, at the initial states, has these m + n fluxes."""
        return every(
            self.holds(claim, path.condition)
            for path in rule(self.problem.inputs)
            for claim in (map(eq, path.flows.f, fluxes) if path.flows else [FALSE])
        )

    def why(self, reason: str) -> str:
        return f"{reason}, within the time limit" if time.monotonic() > self.deadline else reason

    # Statements

    def defined(self, terms: Iterable[Term], condition: Term = TRUE) -> Decision:
        return self.holds(expand(and_(*map(defined, terms)), *self._size), condition)

    def holds(
        self,
        claim: Term,
        *given: Term,
        schedule: schedules.Schedule = PATIENT,
        lemmas: Sequence[Theorem] = (),
        total: bool = False,
    ) -> Decision:
        """Whether the claim holds on the domain. Only a `total` theorem can be a lemma.

        Any other takes it as known that the terms have values. A rule's have, as its trace has branched on
        every divisor that could be zero; a guess's are put to `defined` first.
        """
        statement = Statement((*self.problem.domain.hypotheses, *given), claim)
        return self._decide(statement, schedule, lemmas, total)

    def _at(self, junction: Point, formula: Term, schedule: schedules.Schedule) -> Decision:
        """Whether the formula holds at this junction for no interior states."""
        decision = self._decide(Statement((), not_(self.problem.at(junction, formula))), schedule)
        return decision if decision.point is None else Decision(point={**decision.point, **junction})

    def _by_queues(self, interiors: Sequence[Inputs], claim: Term, *given: Term) -> Decision:
        """Whole if that is quick, and else by which interior states are at capacity."""
        whole = self.holds(claim, *given, schedule=(Attempt("at once", real_products(seconds=0.05)),))
        if not whole.undecided:
            return whole
        tests = [eq(x, C) for interior in interiors for x, C in zip(interior.limits, interior.C, strict=True)]
        return self._by_cases(Statement((*self.problem.domain.hypotheses, *given), claim), tests)

    def _by_cases(self, statement: Statement, tests: Sequence[Term]) -> Decision:
        if not tests:
            return self._decide(statement, PATIENT)
        test, *rest = tests
        both = every(self._by_cases(statement.assuming(case), rest) for case in (test, not_(test)))
        if not both.proved:
            return both
        return Decision(theorems=(by_cases(statement, self._size, test, *both.theorems),))

    def _decide(
        self,
        statement: Statement,
        schedule: schedules.Schedule,
        lemmas: Sequence[Theorem] = (),
        total: bool = False,
    ) -> Decision:
        if (statement, total) in self._decided:
            return self._decided[statement, total]
        if time.monotonic() > self.deadline:
            return UNDECIDED
        question = Question(statement, *self._size, [*map(Lemma, lemmas)], known_defined=not total)
        decision = decide(schedule, self.deadline, question)
        if decision.proved:
            (theorem,) = decision.theorems
            require(theorem.statement == statement and not theorem.hypotheses)
            require(not (total and theorem.partial))
            decision = Decision(theorems=(theorem.without_log(),))
        elif decision.point is not None:
            decision = Decision(point=self.problem.domain.completed(decision.point))
        if not decision.undecided:
            self._decided[statement, total] = decision
        return decision
