"""The attempts at a proof for every size, in rounds. Each round may do twice the work of the last.

The order is fixed and each attempt is limited by the facts that it adds, so the clock matters only to an
attempt that takes most of the time. More time never loses a proof.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from pathlib import Path

from symjunction.claims.claim import Claim, Compiled, compile_claim
from symjunction.claims.guidance import hints
from symjunction.claims.tables import proofs_folder
from symjunction.decide.questions import Attempt, Decision, Question, by_tactic, decide
from symjunction.kernel.equations import Equations, rewritten, with_equations_used
from symjunction.kernel.theorem import Lemma, Theorem, by_equations
from symjunction.prove.attempts.lemmas import exact_instances, instances, likely_instances
from symjunction.prove.attempts.matching import generic
from symjunction.prove.attempts.premise_selection import by_relevance
from symjunction.prove.attempts.sizing import generalized, specialized
from symjunction.prove.sizes import FEW, sides_to_prove, stated_sizes
from symjunction.prove.task import Task
from symjunction.tactics.guided.search import ModelGuidedSearch
from symjunction.tactics.strategy import Strategy
from symjunction.terms.core import TRUE
from symjunction.terms.expand import expand
from symjunction.terms.statement import Size, Statement, covers, size_is

BASIC = "any-junction"  # the group that says what θ is, so that its definition can stay closed
_CLASSIC = "water-level"  # the group that the fixed plans are tuned to
_WORK = 1000  # facts, for an attempt of the first round
_PART = 0.6  # of the time that is left, so that no attempt keeps the others from their turn
_CLOSEST = 3  # lemmas in one attempt

Lemmas = Callable[[], Sequence[Lemma]]  # they are instantiated only if their attempt is reached


def _names(compiled: Compiled) -> set[str]:
    return {model.name for model in compiled.models}


class Prover:
    """Proofs of one statement, from a task's lemmas and from `steps` that are proved already."""

    def __init__(
        self, task: Task, statement: Statement, steps: Sequence[Theorem] = (), size: Size = (None, None)
    ) -> None:
        self.task, self.compiled, self.size = task, compile_claim(task.claim), size
        m, n = sides_to_prove(self.compiled, statement)
        self.question = Question(statement, size[0] or m, size[1] or n, seed=task.options.seed)
        self.finished = 0  # rounds that ended before their deadline
        self._begun = 0
        self._steps = [Lemma(step) for step in steps]
        self._available = [lemma for lemma in task.lemmas if lemma.id not in task.claim.lemmas]

    def rounds(self, count: int, deadline: float) -> Theorem | None:
        """Go on with the rounds, until so many have been begun in all."""
        while self._begun < count and time.monotonic() < deadline:
            self._begun += 1
            if theorem := self._first_proof(list(self._attempts(self._begun - 1)), deadline):
                return theorem
            if time.monotonic() < deadline:
                self.finished = self._begun
        return None

    def quickly(self, deadline: float, work: int = _WORK) -> Theorem | None:
        """The attempt that most often succeeds, alone."""
        attempt = self._guided("guided search", self._usual, work)
        return self._first_proof([attempt], deadline)

    def at_once(self, deadline: float) -> Theorem | None:
        return self._first_proof([self._easy()], deadline)

    def briefly(self, deadline: float) -> Theorem | None:
        plans = self._planned("fixed plans, briefly", lambda: self._named, _WORK, thorough=False)
        return self._first_proof([plans], deadline) or self.quickly(deadline, _WORK // 5)

    def _first_proof(self, attempts: Sequence[Attempt], deadline: float) -> Theorem | None:
        theorems = decide(attempts, deadline, self.question).theorems
        return generalized(theorems[0], self.size, deadline + 1) if theorems else None

    def _attempts(self, number: int) -> Iterator[Attempt]:
        work, claim = _WORK << number, self.task.claim
        # Where the lemmas are named the fixed plans are the quicker, and only they read hints.
        plans_first = bool(claim.hints or claim.using or not self._available)
        plans = self._planned("fixed plans", lambda: self._named, 4 * work if plans_first else work)
        if not plans_first and not number:  # plain algebra, for one, needs no more
            yield self._easy()
        guided = self._guided("guided search", self._usual, work, number)
        yield from (plans, guided) if plans_first else (guided,)
        yield self._guided("guided search, subsets opened", self._usual, work // 2, number, True)
        if self._available:
            yield self._guided("guided search, closest lemmas", lambda: self._closest(0), work, number + 1)
            if not plans_first:
                yield plans
        if self._available and number:
            yield self._planned("fixed plans, water-level lemmas", lambda: self._classic, work, True, True)
            yield self._guided("guided search, further lemmas", lambda: self._closest(number), work, number)

    def _easy(self) -> Attempt:
        return self._planned("fixed plans, briefly", lambda: self._named, _WORK // 4, thorough=False)

    # Lemmas

    def _library_group(self, group: str) -> list[Claim]:
        """A user may have a group of the same name."""
        members = [lemma for lemma in self._available if lemma.group == group]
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
        return [*self._named, *instances(self.compiled, names, self._available)]

    @cached_property
    def _ranked(self) -> list[Claim]:
        basic = self._library_group(BASIC)
        others = [lemma for lemma in self._available if lemma not in basic]
        return by_relevance(self.compiled, others)

    def closest_lemmas(self, count: int) -> list[Claim]:
        """The most relevant lemmas that are stated wherever the claim is."""
        sizes = [size for size in stated_sizes(self.compiled, FEW) if covers(self.size, size)]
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
            statement = statement if equations else question.statement
            cited = [_rewritten(x, equations) for x in (*self._steps, *lemmas())]
            decision = tactic(question._replace(statement=statement, lemmas=cited), deadline)
            if not equations:
                return decision
            return Decision(theorems=tuple(by_equations(question.statement, x) for x in decision.theorems))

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


def _rewritten(lemma: Lemma, equations: Equations) -> Lemma:
    """The lemma at the values that the substitutions make of its own."""
    if not equations:
        return lemma
    values = {symbol: generic(symbol) for symbol in lemma.theorem.statement.symbols()} | dict(lemma.values)
    return lemma._replace(values={symbol: rewritten(value, equations) for symbol, value in values.items()})


def proof_at_size(task: Task, statement: Statement, size: tuple[int, int], deadline: float) -> Theorem | None:
    """A proof as for every size, but knowing m and n, and with a side of few links written out."""
    m, n = (count if count <= FEW else None for count in size)
    theorem = Prover(task, statement.assuming(size_is(size)), size=(m, n)).rounds(2, deadline)
    return theorem and specialized(theorem, statement, size, deadline + 1)
