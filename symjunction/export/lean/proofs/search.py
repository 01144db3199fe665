"""A search for contradictions among clauses and linear bounds, which keeps its reasons.

z3 has shown that there is one, but does not say how in terms that Lean could check without searching.
A literal is a number, and its negation is the opposite number.
"""

import heapq
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from symjunction.export.lean.proofs.simplex import Bound, Simplex
from symjunction.support.budget import Budget

_DECAY = 1.05


@dataclass(eq=False)
class Nogood:
    """Literals that cannot all hold."""

    literals: tuple[int, ...]
    multiples: Mapping[Bound, int] = field(default_factory=dict)  # if it is arithmetic
    # If it is learned: from its literals follow these, each by a nogood, and then the last nogood holds.
    steps: list[tuple[int, "Nogood"]] = field(default_factory=list)
    last: "Nogood | None" = None


Event = Nogood | tuple[int, Nogood]  # a nogood is learned, or a literal is found to hold for good


class Search:
    def __init__(self, count: int, bounds: Mapping[int, Bound], simplex: Simplex, budget: Budget) -> None:
        self.events: list[Event] = []
        self._bounds, self._simplex, self._budget = bounds, simplex, budget
        self._level: dict[int, int] = {}  # of each literal that holds
        self._reason: dict[int, Nogood] = {}
        self._trail: list[int] = []
        self._marks: list[
            tuple[int, int]
        ] = []  # at each decision: the trail's length, and the simplex's mark
        self._propagated = self._bounded = 0
        self._watching: dict[int, list[tuple[list[int], Nogood]]] = {x: [] for x in range(-count, count + 1)}
        self._activity, self._bump = [0.0] * (count + 1), 1.0
        self._queue = [(0.0, x) for x in range(1, count + 1)]
        self._phase: dict[int, int] = {}

    def refute(self, nogoods: Iterable[Nogood]) -> Nogood | None:
        """A nogood whose literals all hold for good, by `events`. None if there is a solution."""
        for nogood in nogoods:
            literals = list(dict.fromkeys(nogood.literals))
            if len(literals) > 1:
                self._watch(literals, nogood)
            elif literals[0] in self._level:
                return nogood
            elif -literals[0] not in self._level:
                self._hold(-literals[0], nogood)
        while True:
            if conflict := self._propagate() or self._arithmetic():
                self._budget.spend(0)
                self._back_to(max((self._level[x] for x in conflict.literals), default=0))
                if not self._marks:
                    return conflict
                self._learn(conflict)
            elif not self._decide():
                return None

    def _watch(self, literals: list[int], nogood: Nogood) -> None:
        for literal in literals[:2]:
            self._watching[literal].append((literals, nogood))

    def _hold(self, literal: int, reason: Nogood | None) -> None:
        self._level[literal] = len(self._marks)
        self._trail.append(literal)
        if reason:
            self._reason[literal] = reason
            if not self._marks:
                self.events.append((literal, reason))

    def _propagate(self) -> Nogood | None:
        holds, watching = self._level, self._watching
        while self._propagated < len(self._trail):
            literal = self._trail[self._propagated]
            self._propagated += 1
            waiting, watching[literal] = watching[literal], []
            for place, entry in enumerate(waiting):
                literals, nogood = entry
                if literals[0] == literal:
                    literals[0], literals[1] = literals[1], literal
                if -literals[0] in holds:
                    watching[literal].append(entry)
                elif free := next((i for i in range(2, len(literals)) if literals[i] not in holds), 0):
                    literals[1], literals[free] = literals[free], literal
                    watching[literals[1]].append(entry)
                elif literals[0] in holds:
                    watching[literal] += waiting[place:]
                    return nogood
                else:
                    watching[literal].append(entry)
                    self._hold(-literals[0], nogood)
        return None

    def _arithmetic(self) -> Nogood | None:
        multiples = None
        while self._bounded < len(self._trail) and not multiples:
            if bound := self._bounds.get(self._trail[self._bounded]):
                multiples = self._simplex.add(bound)
            self._bounded += 1
        multiples = multiples or self._simplex.conflict()
        return Nogood(tuple(x.literal for x in multiples if x.literal), multiples) if multiples else None

    def _decide(self) -> bool:
        while self._queue:
            _, x = heapq.heappop(self._queue)
            if x not in self._level and -x not in self._level:
                literal = self._phase.get(x, -x)
                if x in self._bounds:  # the side that costs the simplex nothing
                    literal = x if self._simplex.allows(self._bounds[x]) else -x
                self._marks.append((len(self._trail), self._simplex.mark()))
                self._hold(literal, None)
                return True
        return False

    def _back_to(self, level: int) -> None:
        if level < len(self._marks):
            length, mark = self._marks[level]
            for literal in self._trail[length:]:
                del self._level[literal]
                self._phase[abs(literal)] = literal
                heapq.heappush(self._queue, (-self._activity[abs(literal)], abs(literal)))
            del self._trail[length:], self._marks[level:]
            self._propagated = self._bounded = length
            self._simplex.back_to(mark)

    def _learn(self, conflict: Nogood) -> None:
        """Trace the conflict back to one literal of this level, and go back to where that is ruled out."""
        level, steps = len(self._marks), []
        here: set[int] = set()
        earlier: dict[int, None] = {}

        def blame(literals: Iterable[int]) -> None:
            for x in literals:
                if self._level[x] == level:
                    here.add(x)
                elif self._level[x]:
                    earlier[x] = None
                self._activity[abs(x)] += self._bump

        blame(conflict.literals)
        for literal in (x for x in reversed(self._trail) if x in here):
            if len(here) == 1:
                break
            here.remove(literal)
            steps.append((literal, self._reason[literal]))
            blame(x for x in self._reason[literal].literals if x != -literal)
        literals = [*here, *sorted(earlier, key=self._level.__getitem__, reverse=True)]
        learned = Nogood(tuple(literals), steps=steps[::-1], last=conflict)
        self.events.append(learned)
        self._bump = min(self._bump * _DECAY, 1e300)
        self._back_to(self._level[literals[1]] if earlier else 0)
        if earlier:
            self._watch(literals, learned)
        self._hold(-literals[0], learned)
