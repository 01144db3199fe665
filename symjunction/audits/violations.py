"""The models under audit, seen the same way whether they are traced or run on concrete numbers."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from symjunction.global_flux.problem import Problem, Rule, is_fifo
from symjunction.models.domain import Domain
from symjunction.models.model import Flows, Inputs
from symjunction.symexec.paths.tracing import Path
from symjunction.symexec.regions.splitting import name
from symjunction.terms.core import ZERO, Term, and_, eq, lt, not_, or_

Cases = Sequence[tuple[Term, Flows]]  # disjoint conditions, each with its flows
Table = Sequence[Sequence[Term]]
Relation = Callable[[Inputs, Flows], Term]

_MAX_PAIRS = 200


def cases(paths: Sequence[Path]) -> Cases:
    return [(path.condition, path.flows) for path in paths if path.flows]


def fails(paths: Sequence[Path]) -> Term:
    return or_(*(path.condition for path in paths if not path.flows))


def ever(found: Cases, test: Callable[[Flows], Term]) -> Term:
    return or_(*(and_(condition, test(flows)) for condition, flows in found))


class Subject(NamedTuple):
    domain: Domain
    inputs: Inputs
    model: Rule  # a concrete run is one path with no condition
    other: Rule  # the model to compare with
    interiors: tuple[Inputs, ...] = ()  # the inputs again, with interior states for d and s
    tolerance: Term = ZERO  # a difference up to this is put down to rounding
    relation: Relation | None = None  # proved to hold of the model's flows, and of no others
    gaps: list[Term] | None = None  # if given, it collects each difference that meets the tolerance

    def exceeds(self, x: Term, y: Term) -> Term:
        if self.gaps is not None:
            self.gaps.append(x - y)
        return lt(y + self.tolerance, x)

    def differs(self, x: Term, y: Term) -> Term:
        if self.tolerance is ZERO and self.gaps is None:
            return not_(eq(x, y))
        return or_(self.exceeds(x, y), self.exceeds(y, x))

    @property
    def problem(self) -> Problem:
        """The Riemann problem, with the model as its local flux."""
        return Problem(self.domain, self.inputs, self.model, self.tolerance)

    def cases(self) -> Cases:
        return cases(self.model(self.inputs))

    def departs(self, expected: Cases, inputs: Inputs) -> Term:
        """Whether a case holds, and yet the model gives other flows at these inputs."""
        if relation := self.relation:
            return ever(expected, lambda flows: not_(relation(inputs, flows)))
        return self.disagree(expected, cases(self.model(inputs)), inputs.xi)

    def disagree(self, first: Cases, second: Cases, xi: Table | None = None, turns: bool = True) -> Term:
        """Whether a case of each holds, with different turn flows, or else different fluxes.

        Flows that keep to the turning proportions `xi` are told apart by their out-fluxes, which is quicker.
        """
        fifo = xi is not None and all(is_fifo(flows, xi) for _, flows in (*first, *second))
        turns = turns and not any(flows.received for _, flows in (*first, *second))

        def values(flows: Flows) -> Sequence[Term]:
            return flows.out if fifo else [x for row in flows.turns for x in row] if turns else flows.f

        def differ(these: Sequence[Term], flows: Flows) -> Term:
            return or_(*map(self.differs, these, values(flows)))

        if len(first) * len(second) <= _MAX_PAIRS:
            return or_(*(and_(p, q, differ(values(x), y)) for p, x in first for q, y in second))
        # Naming the first's flows keeps the formula's size the sum of the two, not their product.
        names = [name(f"flow {index}") for index in range(len(values(first[0][1])))]
        named = ever(first, lambda flows: and_(*map(eq, names, values(flows))))
        return and_(named, ever(second, lambda flows: differ(names, flows)))


class Violation(NamedTuple):
    """One way to fail a requirement: a formula that is true at the inputs where it happens."""

    words: str
    test: Callable[..., Term]
    links: tuple[Any, ...] = ()  # where: 0-based links, or a renumbering
    typical: bool = True  # if not, it is a typical fault with the links renumbered
    interiors: int = 0  # how many choices of interior states it speaks of

    def formula(self, subject: Subject) -> Term:
        return self.test(subject, *self.links)
