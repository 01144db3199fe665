"""The solution of a Riemann problem, as typed and immutable values."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, Literal

from symjunction.models.model import Model
from symjunction.riemann.diagrams import State, Wave
from symjunction.riemann.godunov import Simulation, simulate
from symjunction.riemann.levels import Level
from symjunction.riemann.problem import Numbers, Problem, Table
from symjunction.terms.numbers import spelt

Regime = Literal["SUC", "C", "SOC"]


@dataclass(frozen=True)
class Link:
    link: int  # numbered as in the paper
    regime: Regime  # of the stationary state: under-critical, critical, over-critical
    stationary: State
    interior: State  # one that is valid
    interior_may_differ: bool | None  # None if no such state was found, and none is ruled out
    wave: Wave | None  # None without densities
    name: str | None = None

    def with_densities(self, problem: Problem) -> "Link":
        """The link with the densities of its states, and its wave."""
        diagram, initial = problem.diagrams[self.link - 1], problem.k[self.link - 1]
        stationary, interior = (diagram.state_of(x.d, x.s) for x in (self.stationary, self.interior))
        assert stationary.k is not None
        ends = (initial, stationary.k) if self.link <= problem.m else (stationary.k, initial)
        return replace(self, stationary=stationary, interior=interior, wave=diagram.wave(*ends))


@dataclass(frozen=True, repr=False)
class SolutionValues:
    """What the solver finds. Lists are 0-based, and links are named by the paper's numbers.

    `theta` and the effective values are the paper's, so they are None where a model's fluxes differ from it.
    """

    file: str
    model: str
    # If it is not one, `f` is only the model's flux at the initial data, and `links` is empty.
    is_riemann_solution: bool
    f: Numbers
    local_flux: Numbers  # the model at the initial data: `f`, if the model is invariant
    turn_flows: Table
    theta: Fraction | None
    effective_supply: tuple[Level, ...] | None
    effective_demand: Numbers | None
    full_exits: tuple[int, ...]
    held_back: tuple[int, ...]  # links that queue though no exit that they use is full
    links: tuple[Link, ...]
    notes: tuple[str, ...]
    problem: Problem
    _node_model: Model = field(compare=False)
    unique: bool | None = None  # whether the model allows no other flux here; None for a user's function
    f_range: Table | None = None  # if it does allow others: each link's least and greatest flux
    approaches: tuple[str, ...] | None = None  # the names of the upstream links, if they have any
    exits: tuple[str, ...] | None = None

    def godunov(self, cells: int = 100) -> Simulation:
        """A cell transmission run in floats on the same junction, with so many cells on each link."""
        return simulate(self.problem, self._node_model, [link.wave for link in self.links], cells)

    def to_json(self) -> dict[str, Any]:
        shown = {key: value for key, value in vars(self).items() if key not in ("problem", "_node_model")}
        shown |= {"label": self.problem.label, "counts": self.problem.counts}
        return {"m": self.problem.m, "n": self.problem.n} | {key: _plain(x) for key, x in shown.items()}


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_plain, value))
    if isinstance(value, Link | State | Wave):
        return {key: _plain(part) for key, part in vars(value).items()}
    return value if isinstance(value, str | int | None) else spelt(value)
