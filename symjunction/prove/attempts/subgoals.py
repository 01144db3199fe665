"""Proving a claim by way of smaller statements, and saying where that gets stuck."""

import logging
import time
from dataclasses import dataclass, field

from symjunction.claims.claim import compile_claim
from symjunction.kernel.theorem import Theorem, assume
from symjunction.language.syntax import Parsed, parse
from symjunction.prove.attempts.cut_candidates import cuts_for, parts_of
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
    """What is known of the statements that a claim suggests, each under the text that it is shown as."""

    task: Task
    proved: dict[str, Theorem] = field(default_factory=dict)
    stuck: list[str] = field(default_factory=list)  # parts of the claim
    missing: str = ""  # a statement that seems true, and from which the first stuck part is proved
    parts: list[str] = field(default_factory=list)
    _goals: dict[str, Statement] = field(default_factory=dict)

    def prove(self, deadline: float) -> Theorem | None:
        show = self.task.claim.show
        self._goals[show] = compile_claim(self.task.claim).statement
        parts = parts_of(parse(show))
        if len(parts) > 1 and all(self._admit(*part) for part in parts.items()):
            for part in parts:
                self._establish(part, deadline)
        else:
            parts = {show: parse(show)}
        self.parts = list(parts)
        self.stuck = [part for part in parts if part not in self.proved]
        while self.stuck and self._by_cuts(self.stuck[0], parts[self.stuck[0]], deadline):
            del self.stuck[0]
        if not self.stuck and show not in self.proved:
            self._establish(show, deadline, *parts)
        return self.proved.get(show)

    def _admit(self, name: str, source: Parsed) -> bool:
        """Make a goal of the source, unless it is no statement or restricts the sizes more than the claim."""
        whole = compile_claim(self.task.claim)
        try:
            compiled = compile_claim(self.task.claim, source)
        except InputError:
            return False
        # The claim's own hypotheses are kept, since a part may name fewer links.
        self._goals.setdefault(name, whole.statement._replace(conclusion=compiled.statement.conclusion))
        return compiled.links.keys() <= whole.links.keys()

    def _seems_true(self, name: str, deadline: float) -> bool:
        sizes = stated_sizes(compile_claim(self.task.claim), 3)[:_TRIAL_SIZES]
        refuted = (find.counterexample(self._goals[name], *size, deadline, False) for size in sizes)
        return all(point is None for point in refuted) and time.monotonic() < deadline

    def _establish(self, name: str, deadline: float, *given: str) -> bool:
        """Prove a goal from some that are proved."""
        log.debug("trying the step %s", name)
        if theorem := Prover(self.task, self._goals[name], [self.proved[x] for x in given]).quickly(deadline):
            self.proved[name] = theorem
        return name in self.proved

    def _would_follow(self, part: str, cut: str, deadline: float) -> bool:
        prover = Prover(self.task, self._goals[part], [assume("", self._goals[cut])])
        return prover.quickly(deadline) is not None

    def _by_cuts(self, part: str, source: Parsed, deadline: float) -> bool:
        known = [x for x in self.parts if x in self.proved]
        if known and self._establish(part, deadline, *known):
            return True
        circular = (self._goals[part], self._goals[self.task.claim.show])
        for cut, tree in cuts_for(self.task.claim, source).items():
            if not self._admit(cut, tree) or self._goals[cut] in circular:
                continue
            if cut not in self.proved and not self._seems_true(cut, deadline):
                continue
            if cut in self.proved or self._establish(cut, deadline):
                if self._establish(part, deadline, cut):
                    self.missing = ""
                    return True
            elif not self.missing and self._would_follow(part, cut, deadline):
                self.missing = cut
        return False
