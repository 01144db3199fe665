"""The Riemann problem of Section 3.1, with a rule as the local flux.

By the paper's corollary on stationary and interior states, fluxes solve it when the rule gives them
at some interior demands and supplies, no flux passes the initial demand or supply, and wherever one
falls short of it, the interior demand or supply is the capacity.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, NamedTuple

from symjunction.algebra.flow_shapes import times
from symjunction.kernel.normal import normal
from symjunction.models.domain import Domain, replacing
from symjunction.models.model import Flows, Inputs
from symjunction.search.points import slot
from symjunction.support.errors import InputError
from symjunction.symexec.paths.path import Path
from symjunction.terms.core import ONE, ZERO, Symbol, Term, add, and_, eq, ite, le, lt, num, or_
from symjunction.terms.evaluate import Evaluator, Point

Rule = Callable[[Inputs], Sequence[Path]]  # every valid input is on exactly one of the paths


def states(inputs: Inputs) -> tuple[Term, ...]:
    """What may differ next to the junction: the demands, the supplies and the turning proportions."""
    return (*inputs.limits, *(x for row in inputs.xi for x in row))


def corners(inputs: Inputs) -> Iterator[Inputs]:
    """Each demand and supply either as it is or at capacity: all that a stationary state can show."""
    for limits in dict.fromkeys(product(*zip(inputs.limits, inputs.C, strict=True))):
        yield inputs.with_limits(limits)


def stationary(inputs: Inputs, flows: Flows) -> Inputs:
    """The stationary states that go with the flows."""
    links = zip(flows.f, inputs.limits, inputs.C, strict=True)
    return inputs.with_limits([ite(lt(f, initial), C, initial) for f, initial, C in links])


def turns_note(domain: Domain) -> str:
    if domain.free_turns:
        return "The interior turning proportions are free, and the flows keep the initial ones."
    return "The turning proportions are held fixed: those of the interior states are the initial ones."


class Measure(NamedTuple):
    """A link's flux, or the flow from one link to another. Links count from 1."""

    links: tuple[int, ...]

    def of(self, flows: Flows) -> Any:
        first, last = self.links[0] - 1, self.links[-1] - 1
        return flows.f[first] if first == last else flows.turns[first][last - len(flows.out)]


@dataclass(frozen=True)
class Problem:
    """The problem at the inputs, which are the domain's own terms or one junction's numbers.

    If the domain has free turns, the interior turning proportions are unknowns too, while the flows keep the
    initial ones.
    """

    domain: Domain
    inputs: Inputs
    rule: Rule
    rounding: Term = ZERO  # by so much a flux may miss, if the rule is run on floats

    def unknown_interior(self, index: int = 0) -> Inputs:
        """Interior states as new symbols. No variable of the user's has a space in its name."""
        A, B = self.domain.A, self.domain.B
        d, s = Symbol(f"interior d {index}", ("A",)), Symbol(f"interior s {index}", ("B",))
        interior = self.inputs._replace(d=[d(a) for a in A], s=[s(b) for b in B])
        if not self.domain.free_turns or len(B) == 1:
            return interior
        xi = Symbol(f"interior xi {index}", ("A", "B"))
        return interior._replace(xi=[[xi(a, b) for b in B] for a in A])

    def unknowns(self, interior: Inputs) -> list[Term]:
        return [
            x for x, initial in zip(states(interior), states(self.inputs), strict=True) if x is not initial
        ]

    def valid(self, interior: Inputs) -> Term:
        """That the rule may be called at these states."""
        facts = [*(le(ZERO, x) for x in interior.limits), *map(le, interior.limits, interior.C)]
        if self.domain.free_turns:
            facts += [le(ZERO, x) for row in interior.xi for x in row]
            facts += [eq(add(*row), ONE) for row in interior.xi]
        return and_(*facts)

    def feasible(self, interior: Inputs, flows: Flows) -> Term:
        """That the initial states allow these interior states and flows together."""
        facts = []
        for f, initial, state, C in zip(
            flows.f, self.inputs.limits, interior.limits, interior.C, strict=True
        ):
            facts += [
                le(-self.rounding, f),
                le(f, initial + self.rounding),
                or_(eq(state, C), self._same(f, initial)),
            ]
        if self.domain.free_turns:
            if flows.received and min(self.domain.m, self.domain.n) > 1:
                raise InputError("free turns need the turn flows: return those in place of link totals")
            for f, row, shares in zip(flows.out, flows.turns, self.inputs.xi, strict=True):
                facts += [self._same(x, f * share) for x, share in zip(row, shares, strict=True)]
        return and_(*facts)

    def _same(self, x: Term, y: Term) -> Term:
        return eq(x, y) if self.rounding is ZERO else and_(le(x, y + self.rounding), le(y, x + self.rounding))

    def solutions(self, interior: Inputs) -> list[tuple[Term, Flows]]:
        """For each path of the rule: that these states solve the problem on it, and the flows."""
        return [
            (and_(self.valid(interior), path.condition, self.feasible(interior, path.flows)), path.flows)
            for path in self.rule(interior)
            if path.flows
        ]

    def solved(self, interior: Inputs) -> Term:
        return or_(*(condition for condition, _ in self.solutions(interior)))

    def at(self, junction: Point, term: Term) -> Term:
        """The term with the numbers of one junction for the parameters."""
        return replacing({x: num(junction[slot(x)]) for x in self.domain.parameters})(term)

    def junction(self, point: Point) -> Point:
        """The point without any interior states."""
        return {slot(x): point[slot(x)] for x in self.domain.parameters}

    def evaluator(self, point: Point) -> Evaluator:
        return Evaluator(self.domain.m, self.domain.n, point)

    def flows_at(self, numbers: Inputs) -> Flows | None:
        """What the rule gives at these numbers, if it gives anything."""
        value = self.evaluator({})
        flows = next(path.flows for path in self.rule(numbers.map(num)) if value(path.condition))
        return flows and flows.map(value)

    def fluxes_at(self, numbers: Inputs) -> list[Any] | None:
        flows = self.flows_at(numbers)
        return list(flows.f) if flows else None

    @cached_property
    def measures(self) -> list[Measure]:
        """The m + n fluxes, and then the turn flows if those say more."""
        A, B = self.domain.A, self.domain.B
        determined = self.keeps_proportions or 1 in (len(A), len(B))
        turns = [] if determined else [Measure((a, b)) for a in A for b in B]
        return [*(Measure((link,)) for link in (*A, *B)), *turns]

    @cached_property
    def keeps_proportions(self) -> bool:
        """Whether, by their form alone, every solution's turn flows follow from its out-fluxes."""
        return self.domain.free_turns or all(
            is_fifo(flows, self.inputs.xi) for _, flows in self.solutions(self.unknown_interior())
        )


def is_fifo(flows: Flows, xi: Sequence[Sequence[Term]]) -> bool:
    """Whether the turn flows keep to the proportions, by their form alone."""
    rows = [*zip(flows.out, flows.turns, xi, strict=True)]
    if flows.received:
        rows.append((ONE, flows.received, Flows(flows.out, flows.turns).into))
    return all(
        normal(x - times(f, y)) is ZERO for f, row, shares in rows for x, y in zip(row, shares, strict=True)
    )
