"""The executor runs a model on symbolic numbers, once for each way through it that its oracle allows.

The ways form a graph. A run repeats the answers that lead to a node, and takes new branches until the
model returns, or is about to branch again past a join point. There it joins any other run that has
come to the same state. Without merging there is only the first node, and each run is a whole path.
"""

import heapq
import time
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, count
from typing import Any, NamedTuple

from symjunction.instrument import real_arithmetic
from symjunction.instrument.context import CannotMerge, Endless, Interruption, NotAFunction
from symjunction.instrument.hooks import Hooks
from symjunction.instrument.numbers import Parts, by_cases, is_bool, number, parts
from symjunction.instrument.source_locations import here
from symjunction.kernel.normal import normal
from symjunction.kernel.polynomials import TooLarge
from symjunction.models.model import Flows, Impure, Model, ModelFailed, Untraceable, WrongShape
from symjunction.symexec.paths.arms import Arms, position
from symjunction.symexec.paths.carried_state import States
from symjunction.symexec.paths.merging import JoinPoints, Place, State
from symjunction.symexec.paths.oracles import Branch, Oracle, Witnesses
from symjunction.symexec.paths.path import Conditions
from symjunction.symexec.paths.path_samples import point_on
from symjunction.terms.core import TRUE, Term, and_, eq, not_, or_, truth
from symjunction.terms.evaluate import Undefined

_LEAST_BOUND, _BOUND_PER_TURN = 100, 20  # on the comparisons of symbolic numbers on one path
OUT_OF_TIME = "the time limit was reached while tracing"
_ERRATIC = "it does not do the same thing twice on the same input"
_DEPTH_TO_SPARE = 8
_MANY_ROUNDS = 50
_UNCHECKED_FORKS = 16  # when merging, a run takes this many without asking whether they are possible

Answer = tuple[Term, bool | None]  # None where a guarded question could go either way


class PathResult(NamedTuple):
    conditions: Conditions
    flows: Flows | None
    failure: str
    witnesses: Witnesses
    place: str  # of the last branch


@dataclass(eq=False)
class _Node:
    """A state of the model. The answers are those of one run that came to it."""

    state: State | None
    answers: list[Answer]
    branches: int
    ways: list[Term]  # the condition of each run that came to it
    settled: dict[Term, bool]  # on all of them
    witnesses: Witnesses = field(default_factory=dict)

    def absorb(self, other: "_Node") -> None:
        self.ways += other.ways
        self.settled = {key: x for key, x in self.settled.items() if other.settled.get(key) is x}
        self.witnesses = self.witnesses | other.witnesses


def either(ways: list[Term]) -> Term:
    """The disjunction, with the conditions that start every way taken out in front."""
    groups: dict[Term, list[Term]] = {}
    for way in ways:
        first, *rest = way.args if way.op == "and" else (way,)
        groups.setdefault(first, []).append(and_(*rest))
    parts = [and_(x, either(rests) if len(rests) > 1 else rests[0]) for x, rests in groups.items()]
    return TRUE if TRUE in parts or any(not_(x) in parts for x in parts) else or_(*parts)


class Executor(Hooks):
    """The hooks for tracing: they answer the model's questions about symbolic numbers."""

    merges = True

    def __init__(self, model: Model, oracle: Oracle, merging: bool, states: States) -> None:
        domain = oracle.domain
        super().__init__(domain.n)
        self.model, self.oracle, self.merging = model, oracle, merging
        self.states, self.arms = states, Arms()
        self.inputs, self.deadline = domain.inputs, oracle.deadline
        self.bound = max(_LEAST_BOUND, _BOUND_PER_TURN * domain.m * domain.n)
        self._forking: set[Place] = set()  # the join points that a fork has followed
        self._waiting: dict[Hashable, _Node] = {}
        self._queue: list[tuple[tuple[int, ...], int, _Node]] = []
        self._turns = count()
        self._deepest = 0  # the most branches before a node that a sample comes to

    def results(self) -> Iterator[PathResult]:
        """Explore the paths. Every valid input meets the conditions of exactly one."""
        yield from self._expand(_Node(None, [], 0, [TRUE], {}, self.oracle.samples))
        while self._queue:
            # Earliest first, so that the runs that will join a node have mostly done so.
            *_, node = heapq.heappop(self._queue)
            assert node.state
            del self._waiting[node.state.key]
            yield from self._expand(node)

    def _expand(self, node: _Node) -> Iterator[PathResult]:
        self.node, self.base = node, either(node.ways)
        self.pending: list[Conditions] = [()]
        self._witnesses: dict[Conditions, Witnesses] = {(): node.witnesses}
        if node.witnesses:
            self._deepest = max(self._deepest, node.branches)
        elif node.state and self._is_unreachable(node.state):
            return
        while self.pending:
            if ending := self._follow(self.pending.pop()):
                yield ending

    def _is_unreachable(self, state: State) -> bool:
        if self.node.branches > _DEPTH_TO_SPARE + self._deepest:
            # Perhaps it is in a loop that only a proof can end.
            return self.oracle.impossible((self.base,), 1)
        return self.oracle.rules_out(self.base, state.clock)

    def _follow(self, plan: Conditions) -> PathResult | None:
        """Run the model once, taking the planned branches first. None unless it comes to its end."""
        if time.monotonic() > self.deadline:
            raise Untraceable(OUT_OF_TIME)
        self.joins = JoinPoints(self.node.state, self._history, self._wants_state, self._arrive)
        self.plan, self.stopped, self.branches = plan, False, self.node.branches
        self.answers: list[Answer] = []
        self.taken: Conditions = ()
        self.settled = dict(self.node.settled)
        self.arrival: _Node | None = None
        self.place = ""
        flows, failure = None, ""
        try:
            flows = self.states.call(self, self._run, lambda: [self.base, *self.taken])
        except (ModelFailed, WrongShape) as error:  # on a real path, a concrete run reports the shape
            failure = str(error)
        except Interruption as interruption:
            if self.stopped or self._went_nowhere():
                return None
            cause = (Impure if isinstance(interruption, NotAFunction) else Untraceable)(str(interruption))
            if isinstance(interruption, Endless):
                way, sample = (*self._context(), *self.taken), next(iter(self._on(self.taken).values()), None)
                cause.inputs = sample or point_on(way, self.oracle.domain, self.deadline)
            raise cause from None
        if self.joins.repeating or self.taken[: len(plan)] != plan:
            raise Untraceable(_ERRATIC)
        return PathResult((*self._context(), *self.taken), flows, failure, self._on(self.taken), self.place)

    def _run(self) -> Flows:
        return self.model.hooked(self, self.inputs).map(real_arithmetic.term)

    def _went_nowhere(self) -> bool:
        """Whether the run is proved to be on no input's path, as happens when merging."""
        if not self.merging or self._on(self.taken) or time.monotonic() > self.deadline:
            return False
        return self.oracle.impossible((*self._context(), *self.taken), 1)

    def loop(self) -> bool:
        """Count a round. A loop that goes on and on may be on a path that no input takes."""
        if self.rounds == _MANY_ROUNDS and not self.joins.repeating and self._went_nowhere():
            self._stop()
        if time.monotonic() > self.deadline:
            self.interrupt(OUT_OF_TIME)
        return super().loop()

    def _context(self) -> Conditions:
        return () if self.base is TRUE else (self.base,)

    # Meeting other runs

    def _history(self) -> Hashable:
        return tuple(self.answers) if self.merging and not self.guards else None

    def _wants_state(self, place: Place) -> bool:
        self._note_arm(place, "the statement")
        return bool(self.taken) and place in self._forking and not (self.guards or self.stopped)

    def _arrive(self, state: State) -> None:
        way, witnesses = and_(self.base, *self.taken), self._on(self.taken)
        self.arrival = _Node(state, [*self.answers], self.branches, [way], dict(self.settled), witnesses)

    def _meet_others(self) -> None:
        """Before a fork, end the run at the last join point, if it has passed one since it last forked."""
        if self.joins.place and self.joins.place not in self._forking:
            self._forking.add(self.joins.place)
            if self.taken and len(self.taken) >= len(self.plan):
                self.pending.append(self.taken)  # again, and this time take the state there
                self._stop()
        if self.arrival and len(self.taken) >= len(self.plan):
            self._wait(self.arrival)
            self._stop()

    def _wait(self, node: _Node) -> None:
        assert node.state
        first = self._waiting.setdefault(node.state.key, node)
        if first is node:
            heapq.heappush(self._queue, (node.state.clock, next(self._turns), node))
        else:
            first.absorb(node)

    def _stop(self) -> None:
        self.stopped = True
        self.interrupt("this run is over")

    # Answering the model's questions

    def is_open(self, condition: Term) -> bool:
        if self.joins.repeating:
            return self._repeated(condition)
        key = self._normal(condition)
        return self._noted(condition, key.op != "bool" and key not in self.settled)

    def decide(self, condition: Term) -> bool:
        if self.stopped:
            self._stop()
        if self.joins.repeating:
            return self._repeated(condition)
        return self._noted(condition, self._answer(condition))

    def _repeated(self, condition: Term) -> bool:
        earlier = self.node.answers[len(self.answers) : len(self.answers) + 1]
        if not earlier or earlier[0][0] is not condition:
            self.interrupt(_ERRATIC)
        return self._noted(*earlier[0])

    def _noted(self, condition: Term, answer: bool | None) -> bool:
        self.answers.append((condition, answer))
        if answer is None:
            raise CannotMerge
        return answer

    def _normal(self, condition: Term) -> Term:
        try:
            return normal(condition)
        except (TooLarge, RecursionError):
            self.interrupt("an expression grows too large to trace")

    def _answer(self, condition: Term) -> bool | None:
        key = self._normal(condition)
        if key.op == "bool" or key in self.settled:
            return key is TRUE or self.settled.get(key, False)
        if time.monotonic() > self.deadline:
            self.interrupt(OUT_OF_TIME)
        if self.branches >= self.bound:
            self.interrupt(f"a loop outlasts the bound of {self.bound} comparisons on one path")
        if self.guards and not self.oracle.might_hold((*self.guards, condition)):
            return False  # a guarded division, most likely, and this answer serves every path
        ways = [way for way in (condition, not_(condition)) if self._possible(way)]
        if self.guards:
            return None if len(ways) == 2 else ways == [condition]
        if len(ways) == 2 and self.merging:
            self._meet_others()
        if not ways:
            self._stop()
        way = self._fork(*ways) if len(ways) == 2 else ways[0]
        if len(ways) == 2 and self.merging:
            self._note_arm((position(), way is condition), "an arm of the branch")
        self.branches += 1
        self._settle(normal(way))
        return way is condition

    def _settle(self, fact: Term) -> None:
        self.settled |= {fact: True, not_(fact): False}
        inner = fact.args[0] if fact.op == "not" else fact
        if fact.op == "lt" or (fact.op, inner.op) == ("not", "le"):
            equal = normal(eq(*inner.args))
            self.settled |= {equal: False, not_(equal): True}
        elif fact.op == "and" or (fact.op, inner.op) == ("not", "or"):
            for part in inner.args:
                self._settle(part if fact.op == "and" else not_(part))

    def _fork(self, first: Term, second: Term) -> Term:
        if len(self.taken) >= len(self.plan):
            self.pending.append((*self.taken, second))
        elif self.plan[len(self.taken)] is second:
            first = second
        self.taken += (first,)
        self.arrival = None
        if len(self.taken) >= len(self.plan):
            self.place = here()
        return first

    # Which branches are possible

    def _on(self, conditions: Conditions) -> Witnesses:
        """The samples that come to this node and meet the conditions."""
        if conditions not in self._witnesses:
            before = self._on(conditions[:-1])
            self._witnesses[conditions] = {e: values for e, values in before.items() if e(conditions[-1])}
        return self._witnesses[conditions]

    def _possible(self, condition: Term) -> bool:
        conditions, sampled = (*self.taken, *self.guards, condition), False
        with suppress(Undefined):
            sampled = bool(self._on(conditions))
        known = chain((x for x, true in self.settled.items() if true), map(normal, self.guards))
        joins_soon = self.merging and not self.guards and len(self.taken) < _UNCHECKED_FORKS
        return self.oracle.allows(
            Branch((*self._context(), *conditions), sampled, self.branches, known, joins_soon)
        )

    # Arms that get no path of their own

    def picks(self, count: int, test: Callable[[int], Term | bool]) -> None:
        where = position()
        for index in range(count):
            self._note_arm((where, index), "a value", partial(test, index), optional=True)

    def _note_arm(
        self,
        key: Hashable,
        words: str,
        test: Callable[[], Term | bool] = lambda: True,
        optional: bool = False,
    ) -> None:
        def way() -> tuple[Conditions, bool]:
            own = found if isinstance(found := test(), Term) else truth(found)
            conditions, sampled = (*self.taken, *self.guards, own), False
            with suppress(Undefined):
                sampled = any(all(map(e, conditions[len(self.taken) :])) for e in self._on(self.taken))
            return (*self._context(), *conditions), sampled

        if not (self.joins.repeating or self.model.is_built_in):
            self.arms.note(key, words, optional, way)

    # Conditional expressions

    def choose(self, relation: str, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
        """`then() if left <relation> right else otherwise()`, as one term where both arms are numbers."""
        x, y = parts(left), parts(right)
        test = x and y and real_arithmetic.compare(relation, x.value, y.value)
        if isinstance(test, Term) and self.is_open(test):
            first, second = self._ahead(test, then), self._ahead(not_(test), otherwise)
            if first and second and real_arithmetic.can_merge(first.value, second.value):
                self._note_arm((position(), True), "the first arm of the conditional", lambda: test)
                self._note_arm((position(), False), "the second arm of the conditional", lambda: not_(test))
                types = by_cases([(test, first.types), (not_(test), second.types)])
                return number(real_arithmetic.merged(test, first.value, second.value), types)
        return then() if self.test(relation, left, right) else otherwise()

    def _ahead(self, guard: Term, arm: Callable[[], Any]) -> Parts | None:
        self.guards += (guard,)
        try:
            result = arm()
            return None if is_bool(type(result)) else parts(result)
        except (CannotMerge, Exception):
            return None
        finally:
            self.guards = self.guards[:-1]

    def container(self, value: Any) -> Any:
        """Admit a container that an arm reads. Reading from a defaultdict would change it."""
        plain = type(value) in (list, tuple, dict) or type(value).__name__ in ("ndarray", "TracedArray")
        if self.guards and not plain:
            raise CannotMerge
        return value
