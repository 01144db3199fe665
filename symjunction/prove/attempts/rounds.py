"""The attempts at a proof for every size, in rounds. Each round may do twice the work of the last.

The order is fixed and each attempt is limited by the facts that it adds, so the clock matters only to an
attempt that takes most of the time. More time never loses a proof.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path

from symjunction.claims.claim import Claim, Compiled, compile_claim
from symjunction.claims.guidance import hints
from symjunction.claims.tables import proofs_folder
from symjunction.decide.questions import Attempt, Decision, Question, by_tactic, decide
from symjunction.kernel.obligation import Lemma, Proof
from symjunction.prove.attempts.equations import lemma_with_equations_used, with_equations_used
from symjunction.prove.attempts.lemmas import exact_instances, instances, likely_instances
from symjunction.prove.attempts.premise_selection import by_relevance
from symjunction.prove.sizes import sides_to_prove, stated_sizes
from symjunction.prove.task import Task
from symjunction.tactics.guided.search import ModelGuidedSearch
from symjunction.tactics.strategy import Strategy
from symjunction.terms.core import TRUE
from symjunction.terms.expand import expand
from symjunction.terms.statement import Statement

BASIC = "any-junction"  # the group that says what θ is, so that its definition can stay closed
_CLASSIC = "water-level"  # the group that the fixed plans are tuned to
_WORK = 1000  # facts, for an attempt of the first round
_PART = 0.6  # of the time that is left, so that no attempt keeps the others from their turn
_CLOSEST = 3  # lemmas in one attempt

Lemmas = Callable[[], Sequence[Lemma]]  # they are instantiated only if their attempt is reached


def _names(compiled: Compiled) -> set[str]:
    return {model.name for model in compiled.models}


class Prover:
    """Proofs of one statement from a task's lemmas, and from `steps`: statements that are proved already."""

    def __init__(self, task: Task, statement: Statement, steps: Sequence[Statement] = ()) -> None:
        self.task, self.compiled = task, compile_claim(task.claim)
        self.question = Question(statement, *sides_to_prove(self.compiled, statement), seed=task.options.seed)
        self._steps = [Lemma("", step, {}) for step in steps]
        self._at_hand = [lemma for lemma in task.lemmas if lemma.id not in task.claim.lemmas]

    def round(self, number: int, deadline: float) -> Proof | None:
        return self._first_proof(list(self._attempts(number)), deadline)

    def quickly(self, deadline: float, work: int = _WORK) -> Proof | None:
        """The attempt that most often succeeds, alone."""
        attempt = self._guided("guided search", self._usual, work)
        return self._first_proof([attempt], deadline)

    def at_once(self, deadline: float) -> Proof | None:
        return self._first_proof([self._easy()], deadline)

    def briefly(self, deadline: float) -> Proof | None:
        plans = self._planned("fixed plans, briefly", lambda: self._named, _WORK, thorough=False)
        return self._first_proof([plans], deadline) or self.quickly(deadline, _WORK // 5)

    def _first_proof(self, attempts: Sequence[Attempt], deadline: float) -> Proof | None:
        return next(iter(decide(attempts, deadline, self.question).proofs), None)

    def _attempts(self, number: int) -> Iterator[Attempt]:
        work, claim = _WORK << number, self.task.claim
        # Where the lemmas are named the fixed plans are the quicker, and only they read hints.
        plans_first = bool(claim.hints or claim.using or not self._at_hand)
        plans = self._planned("fixed plans", lambda: self._named, 4 * work if plans_first else work)
        if not plans_first and not number:  # plain algebra, for one, needs no more
            yield self._easy()
        guided = self._guided("guided search", self._usual, work, number)
        yield from (plans, guided) if plans_first else (guided,)
        yield self._guided("guided search, subsets opened", self._usual, work // 2, number, True)
        if self._at_hand:
            yield self._guided("guided search, closest lemmas", lambda: self._closest(0), work, number + 1)
            if not plans_first:
                yield plans
        if self._at_hand and number:
            yield self._planned("fixed plans, water-level lemmas", lambda: self._classic, work, True, True)
            yield self._guided("guided search, further lemmas", lambda: self._closest(number), work, number)

    def _easy(self) -> Attempt:
        return self._planned("fixed plans, briefly", lambda: self._named, _WORK // 4, thorough=False)

    # Lemmas

    def _library_group(self, group: str) -> list[Claim]:
        """A user may have a group of the same name."""
        members = [lemma for lemma in self._at_hand if lemma.group == group]
        return [lemma for lemma in members if Path(lemma.file).is_relative_to(proofs_folder())]

    @cached_property
    def _named(self) -> list[Lemma]:
        return instances(self.compiled, self.task.claim.using, self.task.lemmas)

    @cached_property
    def _basic(self) -> list[Lemma]:
        basic = self._library_group(BASIC)
        return [x for lemma in basic for x in exact_instances(self.compiled, self.question.statement, lemma)]

    def _usual(self) -> list[Lemma]:
        return [*self._named, *self._basic]

    @cached_property
    def _classic(self) -> list[Lemma]:
        names = [lemma.id for lemma in self._library_group(_CLASSIC)]
        return [*self._named, *instances(self.compiled, names, self._at_hand)]

    @cached_property
    def _ranked(self) -> list[Claim]:
        basic = self._library_group(BASIC)
        others = [lemma for lemma in self._at_hand if lemma not in basic]
        return by_relevance(self.compiled, others)

    def closest_lemmas(self, count: int) -> list[Claim]:
        """The most relevant lemmas that are stated wherever the claim is."""
        sizes = stated_sizes(self.compiled, 3)
        found: list[Claim] = []
        for lemma in self._ranked:
            if len(found) == count:
                break
            compiled = compile_claim(lemma)
            stated = compiled.sizes is TRUE or all(compiled.stated_for(*size) for size in sizes)
            if stated and compiled.citable and _names(compiled) <= _names(self.compiled):
                found.append(lemma)
        return found

    def _closest(self, batch: int) -> list[Lemma]:
        chosen = self.closest_lemmas(_CLOSEST * (batch + 1))[_CLOSEST * batch :]
        likely = [
            x for lemma in chosen for x in likely_instances(self.compiled, self.question.statement, lemma)
        ]
        return [*self._usual(), *likely]

    # Methods

    def _guided(self, name: str, lemmas: Lemmas, work: int, turn: int = 0, opened: bool = False) -> Attempt:
        tactic = by_tactic(
            lambda question, until: ModelGuidedSearch(
                until, work, (question.seed + turn) % 2**32, opened, turn % 3 == 2
            )
        )

        def method(question: Question, deadline: float) -> Decision:
            statement, equations = with_equations_used(question.statement, question.n)
            cited = [lemma_with_equations_used(x, equations) for x in (*self._steps, *lemmas())]
            return tactic(question._replace(statement=statement, lemmas=cited), deadline)

        return Attempt(name, method, _PART)

    def _planned(
        self, name: str, lemmas: Lemmas, work: int, thorough: bool = True, prune: bool = False
    ) -> Attempt:
        """With `prune`, the proof is tried again without each lemma that the claim does not name."""

        def strategy(question: Question, until: float) -> Strategy:
            expanded = tuple((side, expand(x, question.m, question.n)) for side, x in hints(self.compiled))
            return Strategy(until, thorough, question.seed, expanded, work=work)

        def method(question: Question, deadline: float) -> Decision:
            cited = [*self._steps, *lemmas()]
            best = by_tactic(strategy)(question._replace(lemmas=cited), deadline)
            unnamed = {x.name: None for x in cited if x.name not in ("", *self.task.claim.lemmas)}
            for unused in unnamed if prune and best.proved else ():
                fewer = [x for x in cited if x.name != unused]
                trial = by_tactic(strategy)(question._replace(lemmas=fewer), deadline)
                if trial.proved:
                    best, cited = trial, fewer
            return best

        return Attempt(name, method, _PART)
