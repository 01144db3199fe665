"""Feasibility oracles: which branches the executor follows. Keeping a branch is always safe."""

import time
from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable
from contextlib import suppress
from functools import cache, reduce
from operator import and_ as bits_in_common
from typing import NamedTuple

from symjunction.algebra.flow_shapes import is_turn
from symjunction.decide import schedules
from symjunction.decide.questions import Decision
from symjunction.decide.schedules import Schedule
from symjunction.kernel.normal import normal
from symjunction.kernel.polynomials import by_key
from symjunction.models.domain import Domain
from symjunction.models.model import Inputs
from symjunction.models.satisfiability import check_sat
from symjunction.symexec.paths.path import Conditions
from symjunction.symexec.regions.region_cache import region_cache
from symjunction.terms.core import Term, and_
from symjunction.terms.evaluate import Evaluator, Undefined

Witnesses = dict[Evaluator, Inputs]

_CREDIT = 5
_EARNED = 0.05  # by each answer, towards one more failure
_SECONDS_EACH = 5.0
_EFFORT_EVERY = 25  # branches. More effort pays only now and then, on a long path


def impossible(conditions: Conditions, domain: Domain, deadline: float, effort: int) -> bool:
    """Whether the kernel proves that no valid input meets the conditions."""
    return _decided(conditions, domain, deadline, schedules.pruning(effort)).proved


def _decided(conditions: Conditions, domain: Domain, deadline: float, schedule: Schedule) -> Decision:
    return check_sat(domain, and_(*conditions), schedule, min(deadline, time.monotonic() + _SECONDS_EACH))


@cache
def weights_only(term: Term) -> bool:
    """Whether it speaks of nothing but capacities, priorities and turns."""
    return term.value.positive or is_turn(term) if term.op == "symbol" else all(map(weights_only, term.args))


class Branch(NamedTuple):
    """One way that a run could go on."""

    conditions: Conditions  # all that leads there, and last the branch's own
    sampled: bool  # whether a sample takes it
    depth: int  # the number of branches before it
    known: Iterable[Term]  # what the run has settled, in normal form
    joins_soon: bool  # whether one proof at the next join will serve all the runs that come to it


class Oracle(ABC):
    """Tells the executor which branches are possible."""

    def __init__(self, domain: Domain, points: Iterable[Inputs], deadline: float) -> None:
        self.samples: Witnesses = {Evaluator(domain.m, domain.n, domain.point(x)): x for x in points}
        self.domain, self.deadline = domain, deadline

    @abstractmethod
    def allows(self, branch: Branch) -> bool:
        """Whether to follow the branch."""

    def might_hold(self, conditions: Conditions) -> bool:
        """Whether the conditions might hold together, on any path."""
        return True

    def impossible(self, conditions: Conditions, effort: int) -> bool:
        """Whether it is proved that no valid input meets the conditions."""
        return False

    def rules_out(self, condition: Term, kind: Hashable) -> bool:
        """As `impossible`, but a kind of condition whose proofs keep failing is left alone."""
        return False


class SampleOracle(Oracle):
    """Allows only the branches that samples take. That needs no proof, and serves to count paths."""

    def allows(self, branch: Branch) -> bool:
        return branch.sampled


class RegionOracle(Oracle):
    """Allows a branch if some region of the domain takes it. Raises Unsupported if it cannot tell."""

    def allows(self, branch: Branch) -> bool:
        return bool(region_cache(self.domain).meeting(branch.conditions, self.deadline))


class KernelOracle(Oracle):
    """Allows a branch unless the kernel proves it impossible."""

    def __init__(self, domain: Domain, points: Iterable[Inputs], deadline: float) -> None:
        super().__init__(domain, points, deadline)
        self._impossible, self._might_hold = cache(self._prove_impossible), cache(self._try_samples_first)
        self._on_weights: dict[Term, Term] = {}  # the tests of weights alone, by their normal form
        self._found: dict[Conditions, Evaluator] = {}  # the solver's points, by the conditions they meet
        self._patience: float = _CREDIT  # with real products, which on some models only run out of time
        self._meeting = cache(self._samples_meeting)
        self._credit: dict[Hashable, int] = {}

    def allows(self, branch: Branch) -> bool:
        condition = branch.conditions[-1]
        if on_weights := weights_only(condition):
            self._on_weights.setdefault(normal(condition), condition)
        if branch.sampled:
            return True
        effort = 3 if (branch.depth + 1) % _EFFORT_EVERY == 0 else 0
        if on_weights:
            # Which turns are zero is settled by the tests on turns, and that answer serves many paths.
            known = (self._on_weights[x] for x in branch.known if x in self._on_weights)
            if not self._weights_might_meet((*known, condition)):
                return False
            if not effort:
                return True
        return branch.joins_soon or not self.impossible(branch.conditions, effort)

    def might_hold(self, conditions: Conditions) -> bool:
        return self._might_hold(conditions)

    def impossible(self, conditions: Conditions, effort: int) -> bool:
        return self._impossible(conditions, effort)

    def _prove_impossible(self, conditions: Conditions, effort: int) -> bool:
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
        """Whether a point that was found for the start of the path also takes the rest."""
        for length in range(len(conditions), 0, -1):
            if evaluate := self._found.get(conditions[:length]):
                with suppress(Undefined):
                    if all(map(evaluate, conditions[length:])):
                        return True
        return False

    def rules_out(self, condition: Term, kind: Hashable) -> bool:
        # A failed proof costs far more than a good one.
        if self._credit.setdefault(kind, _CREDIT) <= 0:
            return False
        proved = self.impossible((condition,), 0)
        self._credit[kind] += 1 if proved else -1
        return proved

    def _try_samples_first(self, conditions: Conditions) -> bool:
        with suppress(Undefined):  # guards may rely on a path for their values
            if any(all(map(evaluate, conditions)) for evaluate in self.samples):
                return True
        return not self.impossible(conditions, 0)

    def _weights_might_meet(self, tests: Iterable[Term]) -> bool:
        """Whether tests of weights might all hold. They recur, so the samples pick the few that conflict."""
        tests = by_key(set(tests))
        if self._common(tests):
            return True
        few = list(tests)
        for test in tests:
            if not self._common(x for x in few if x is not test):
                few.remove(test)
        return not (self.impossible(tuple(few), 0) or self.impossible(tests, 0))

    def _common(self, tests: Iterable[Term]) -> int:
        return reduce(bits_in_common, map(self._meeting, tests), -1)

    def _samples_meeting(self, test: Term) -> int:
        """The samples that pass the test, as one bit for each."""
        bits = 0
        for index, evaluate in enumerate(self.samples):
            with suppress(Undefined):
                bits |= evaluate(test) << index
        return bits
