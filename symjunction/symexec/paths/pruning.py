"""Whether conditions might hold. Samples can show that they do, and only the kernel that they cannot."""

import time
from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import cache, reduce
from operator import and_

from symjunction.algebra.flow_shapes import is_turn
from symjunction.decide import schedules
from symjunction.decide.questions import Decision, Question, decide
from symjunction.decide.schedules import Schedule
from symjunction.kernel.polynomials import by_key
from symjunction.models.domain import Domain
from symjunction.models.model import Inputs
from symjunction.terms.core import FALSE, Term
from symjunction.terms.evaluate import Evaluator, Undefined
from symjunction.terms.statement import Statement

Conditions = tuple[Term, ...]
Witnesses = dict[Evaluator, Inputs]

_CREDIT = 5
_EARNED = 0.05  # by each answer, towards one more failure
_SECONDS_EACH = 5.0


def impossible(conditions: Conditions, domain: Domain, deadline: float, effort: int) -> bool:
    """Whether the kernel proves that no valid input meets the conditions."""
    return _decided(conditions, domain, deadline, schedules.pruning(effort)).proved


def _decided(conditions: Conditions, domain: Domain, deadline: float, schedule: Schedule) -> Decision:
    question = Question(Statement((*domain.hypotheses, *conditions), FALSE), domain.m, domain.n)
    return decide(schedule, min(deadline, time.monotonic() + _SECONDS_EACH), question)


@cache
def weights_only(term: Term) -> bool:
    """Whether it speaks of nothing but capacities, priorities and turns."""
    return term.value.positive or is_turn(term) if term.op == "symbol" else all(map(weights_only, term.args))


class Pruning:
    def __init__(self, domain: Domain, points: Iterable[Inputs], deadline: float) -> None:
        self.samples: Witnesses = {Evaluator(domain.m, domain.n, domain.point(x)): x for x in points}
        self.domain, self.deadline = domain, deadline
        self.impossible = cache(self._impossible)
        self._found: dict[Conditions, Evaluator] = {}  # the solver's points, by the conditions they meet
        self._patience: float = _CREDIT  # with real products, which on some models only run out of time
        self.might_hold = cache(self._might_hold)
        self._meeting = cache(self._samples_meeting)
        self._credit: dict[Hashable, int] = {}

    def _impossible(self, conditions: Conditions, effort: int) -> bool:
        if self._met_before(conditions):
            return False
        if self._patience > 0:
            decision = _decided(conditions, self.domain, self.deadline, schedules.ONE_PATH)
            self._patience += -1 if decision.undecided else _EARNED
            if decision.point is not None:
                self._found[conditions] = Evaluator(self.domain.m, self.domain.n, decision.point)
            if not decision.undecided:
                return decision.proved
        return impossible(conditions, self.domain, self.deadline, effort)

    def _met_before(self, conditions: Conditions) -> bool:
        """A point that was found for the start of a path takes one side of each later branch."""
        for length in range(len(conditions), 0, -1):
            if evaluate := self._found.get(conditions[:length]):
                with suppress(Undefined):
                    if all(map(evaluate, conditions[length:])):
                        return True
        return False

    def rules_out(self, condition: Term, kind: Hashable) -> bool:
        """A failed proof costs far more than a good one, so a kind that keeps failing is left alone."""
        if self._credit.setdefault(kind, _CREDIT) <= 0:
            return False
        proved = self.impossible((condition,), 0)
        self._credit[kind] += 1 if proved else -1
        return proved

    def _might_hold(self, conditions: Conditions) -> bool:
        with suppress(Undefined):  # guards may rely on a path for their values
            if any(all(map(evaluate, conditions)) for evaluate in self.samples):
                return True
        return not self.impossible(conditions, 0)

    def weights_might_meet(self, tests: Iterable[Term]) -> bool:
        """For tests of weights, which recur in many combinations. The samples say which few conflict."""
        tests = by_key(set(tests))
        if self._common(tests):
            return True
        few = list(tests)
        for test in tests:
            if not self._common(x for x in few if x is not test):
                few.remove(test)
        return not (self.impossible(tuple(few), 0) or self.impossible(tests, 0))

    def _common(self, tests: Iterable[Term]) -> int:
        return reduce(and_, map(self._meeting, tests), -1)

    def _samples_meeting(self, test: Term) -> int:
        """One bit for each sample."""
        bits = 0
        for index, evaluate in enumerate(self.samples):
            with suppress(Undefined):
                bits |= evaluate(test) << index
        return bits
