"""What tracing gives: a model's paths, each with its conditions and its flows as terms."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from symjunction.models.domain import Domain
from symjunction.models.model import Flows, Inputs
from symjunction.terms.core import Term, and_, ite

Conditions = tuple[Term, ...]


class Path(NamedTuple):
    conditions: Conditions  # each has a value wherever those before it hold
    flows: Flows | None  # None where the model fails
    failure: str = ""
    witness: Inputs | None = None  # a sample that takes the path
    place: str = ""  # of its last branch

    @property
    def condition(self) -> Term:
        return and_(*self.conditions)


@dataclass(frozen=True)
class Trace:
    """Every valid input is on exactly one path. A path may still be one that no input takes."""

    domain: Domain
    paths: tuple[Path, ...]
    merged: bool = False  # whether a path stands for all the ways to the same flows
    surveyed: bool = False  # whether regions told which branches are possible
    unchecked: str = ""  # words for a path or an arm that could not be run on floats. Then nothing is proved

    @property
    def returning(self) -> list[tuple[Term, Flows]]:
        return [(path.condition, path.flows) for path in self.paths if path.flows]

    @property
    def has_totals(self) -> bool:
        return any(path.flows and path.flows.received for path in self.paths)

    def fluxes(self) -> tuple[Term, ...]:
        """The m + n fluxes as piecewise terms, right wherever the model is defined."""
        *others, (_, last) = self.returning
        pieces = last.f
        for condition, flows in reversed(others):
            pieces = tuple(
                x if x is y else ite(condition, x, y) for x, y in zip(flows.f, pieces, strict=True)
            )
        return pieces

    def at(self, inputs: Inputs) -> "Trace":
        """The same paths at other terms. They describe the model only where the domain allows those."""
        moved = self.domain.moving_to(inputs)
        paths = (
            Path(tuple(map(moved, x.conditions)), x.flows and x.flows.map(moved), x.failure)
            for x in self.paths
        )
        return replace(self, paths=tuple(paths))
