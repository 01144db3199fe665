"""Proving a claim by way of smaller statements, and saying where that gets stuck."""

import logging
import time
from dataclasses import dataclass, field, replace

from symjunction.claims.claim import Claim, compile_claim
from symjunction.kernel.theorem import Theorem, assume
from symjunction.prove.attempts.cut_candidates import parts_of, stones_for
from symjunction.prove.attempts.rounds import Prover
from symjunction.prove.sizes import stated_sizes
from symjunction.prove.task import Task
from symjunction.search import find
from symjunction.support.errors import InputError
from symjunction.terms.statement import Statement

log = logging.getLogger(__name__)

_TRIAL_SIZES = 5


@dataclass
class Subgoals:
    """What is known of the statements that a claim suggests. Each has the claim's hypotheses."""

    task: Task
    proved: dict[str, Theorem] = field(default_factory=dict)
    stuck: list[str] = field(default_factory=list)  # parts of the claim
    missing: str = ""  # a statement that seems true, and from which the first stuck part is proved
    parts: list[str] = field(default_factory=list)

    def statement(self, text: str) -> Statement:
        return compile_claim(self._claim(text)).statement

    def _claim(self, text: str) -> Claim:
        return replace(self.task.claim, show=text)

    def _is_statement(self, text: str) -> bool:
        """Whether the text compiles, and restricts the sizes no more than the claim does."""
        try:
            return (
                compile_claim(self._claim(text)).links.keys() <= compile_claim(self.task.claim).links.keys()
            )
        except InputError:
            return False

    def _seems_true(self, text: str, deadline: float) -> bool:
        sizes = stated_sizes(compile_claim(self.task.claim), 3)[:_TRIAL_SIZES]
        refuted = (find.counterexample(self.statement(text), *size, deadline, False) for size in sizes)
        return all(point is None for point in refuted) and time.monotonic() < deadline

    def _goal(self, text: str) -> Statement:
        # The claim's own hypotheses are kept, since a part may name fewer links.
        return compile_claim(self.task.claim).statement._replace(conclusion=self.statement(text).conclusion)

    def _establish(self, text: str, deadline: float, *given: str) -> bool:
        """Prove a statement from some that are proved."""
        log.debug("trying the step %s", text)
        if theorem := Prover(self.task, self._goal(text), [self.proved[x] for x in given]).quickly(deadline):
            self.proved[text] = theorem
        return text in self.proved

    def _would_follow(self, part: str, stone: str, deadline: float) -> bool:
        return (
            Prover(self.task, self._goal(part), [assume("", self._goal(stone))]).quickly(deadline) is not None
        )

    def prove(self, deadline: float) -> Theorem | None:
        show = self.task.claim.show
        parts = parts_of(show)
        self.parts = parts if all(map(self._is_statement, parts)) and len(parts) > 1 else [show]
        if len(self.parts) > 1:
            for part in self.parts:
                self._establish(part, deadline)
        self.stuck = [part for part in self.parts if part not in self.proved]
        while self.stuck and self._by_stones(self.stuck[0], deadline):
            del self.stuck[0]
        if not self.stuck and show not in self.proved:
            self._establish(show, deadline, *self.parts)
        return self.proved.get(show)

    def _by_stones(self, part: str, deadline: float) -> bool:
        known = [x for x in self.parts if x in self.proved]
        if known and self._establish(part, deadline, *known):
            return True
        itself = self.statement(part).conclusion
        for stone in filter(self._is_statement, stones_for(self.task.claim, part)):
            if self.statement(stone).conclusion is itself or stone == self.task.claim.show:
                continue
            if stone not in self.proved and not self._seems_true(stone, deadline):
                continue
            if stone in self.proved or self._establish(stone, deadline):
                if self._establish(part, deadline, stone):
                    self.missing = ""
                    return True
            elif not self.missing and self._would_follow(part, stone, deadline):
                self.missing = stone
        return False
