"""A claim while it is being decided: what is known of it, and the basic questions that stages ask."""

from dataclasses import replace
from functools import cached_property
from typing import Any

from symjunction.claims.claim import compile_claim
from symjunction.decide import schedules
from symjunction.decide.questions import Decision, Question, decide
from symjunction.prove.attempts.assumed_levels import ASSUMED_LEVELS
from symjunction.prove.attempts.opaque_theta import with_levels
from symjunction.prove.attempts.rounds import Prover
from symjunction.prove.attempts.subgoals import Subgoals
from symjunction.prove.sizes import describe, fixed_sides, stated_sizes
from symjunction.prove.task import Task
from symjunction.prove.verdict import Candidates, Outcome, Witness, impossibility
from symjunction.prove.witnesses import find_witness
from symjunction.render.counterexamples.points import counterexample
from symjunction.search import find
from symjunction.search.large import Size
from symjunction.search.shrink import shrink
from symjunction.support.budget import share
from symjunction.support.results import Result
from symjunction.terms.evaluate import Evaluator, Point
from symjunction.terms.expand import MAX_EXPANDED_LINKS
from symjunction.terms.statement import Statement

_SHRINK_SECONDS = 10


class OpenClaim:
    """A claim with no `exists` and no optimum. `QuantifiedClaim` does the same for the others."""

    rounds = 8  # of attempts at a proof for every size

    def __init__(self, task: Task, deadline: float) -> None:
        self.task, self.deadline, self.compiled = task, deadline, compile_claim(task.claim)
        m, n = task.options.size if task.options.m else fixed_sides(self.compiled)
        self.size = (m, n) if m and n else None  # the one that is asked for, or the only one that is stated
        self.false_at: Size | None = None  # a smaller size with a counterexample
        self.by_size: dict[Size, str] = {}  # verdicts at small sizes, on the way to one for every size
        self.candidates: dict[Statement, Candidates] = {}  # what made each statement of one with `exists`
        self.subgoals = Subgoals(task)
        self._provers: dict[Statement, Prover] = {}

    @cached_property
    def small_sizes(self) -> list[Size]:
        sizes = stated_sizes(self.compiled, self.task.options.up_to)
        return sizes or stated_sizes(self.compiled, MAX_EXPANDED_LINKS)[:1]

    @property
    def doubtful(self) -> bool:
        """Whether it may well be false."""
        return self.task.unguided or self.task.claim.expect == "refuted"

    @property
    def stuck(self) -> bool:
        """Whether it is known that no proof for every size will be found."""
        return False

    def result(self, size: Size | None, **fields: Any) -> Result:
        m, n = size or (None, None)
        sizes = f"{m}×{n}" if size else describe(self.compiled)
        return replace(Result(self.task.claim.id, "unknown", m=m, n=n, sizes=sizes), **fields)

    def to_prove(self, vacuity: bool = False) -> Statement:
        """What a proof for every size has to show: the claim, or that its hypotheses cannot hold."""
        return impossibility(self.compiled) if vacuity else self.compiled.statement

    @property
    def prover(self) -> Prover:
        statement = self.to_prove()
        if statement not in self._provers:
            self._provers[statement] = Prover(self.task, statement)
        return self._provers[statement]

    def expanded(self, size: Size, deadline: float, vacuity: bool = False) -> Decision:
        """Decide the claim, or that its hypotheses cannot hold, with every binder written out."""
        schedule: schedules.Schedule = schedules.CLAIM
        if not vacuity:
            if self.size is None or self.doubtful:
                schedule = schedules.search_first(schedule)
            schedule = (ASSUMED_LEVELS, *with_levels(schedule, self.compiled, *size))
        return decide(
            schedule, deadline, Question(self.to_prove(vacuity), *size, seed=self.task.options.seed)
        )

    def evaluator(self, size: Size, point: Point, deadline: float) -> Evaluator:
        return Evaluator(*size, point)

    def quick_counterexample(self, size: Size, deadline: float) -> Point | None:
        return find.counterexample(self.compiled.statement, *size, deadline, thorough=False)

    def simplest(self, size: Size, point: Point, deadline: float) -> Point:
        """A counterexample that is small enough for a person to check."""
        until = share(deadline, 0.5, _SHRINK_SECONDS)
        return shrink(self.compiled.statement, *size, point, until, convincing=True)

    def refuted(self, size: Size, point: Point) -> Outcome | None:
        """The verdict at a point, if exact evaluation confirms that it breaks the claim."""
        evaluate = self.evaluator(size, point, self.deadline + 1)
        return (
            Outcome(self._explained(evaluate), point=point)
            if evaluate.breaks(self.compiled.original.formula())
            else None
        )

    def _explained(self, evaluate: Evaluator) -> Result:
        return counterexample(self.compiled, evaluate, self.deadline)

    def witness(self, size: Size, deadline: float, thorough: bool) -> Witness | None:
        return find_witness(self.compiled, *size, deadline, thorough)

    def with_example(self, result: Result, witness: Witness, deadline: float) -> Result:
        """The result, with the values that the conclusion's `exists` take at the witness, if it has any."""
        return result
