"""The solution of a Riemann problem, as typed and immutable values."""

import os
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

from symjunction.models.model import Model
from symjunction.riemann.diagrams import State, Wave
from symjunction.riemann.exact import exact
from symjunction.riemann.godunov import Simulation, simulate
from symjunction.riemann.levels import Level
from symjunction.riemann.problem import Numbers, Problem, Table
from symjunction.riemann.report import as_html, as_line, as_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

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


@dataclass(frozen=True, repr=False)
class Solution:
    """Lists are 0-based, and links are named by the paper's numbers.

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

    def plot(
        self,
        file: str | os.PathLike[str] | None = None,
        *,
        figure: str = "waves",
        godunov: Simulation | None = None,
    ) -> "Figure":
        """One of the figures waves, profiles, gamma and levels. Profiles can show a Godunov run too."""
        from symjunction.riemann.plots.solution import draw
        from symjunction.support.figures import save

        picture = draw(self, figure, godunov)
        if file is not None:
            save(picture, file)
        return picture

    def to_json(self) -> dict[str, Any]:
        shown = {key: value for key, value in vars(self).items() if key not in ("problem", "_node_model")}
        return {"m": self.problem.m, "n": self.problem.n} | {key: _plain(x) for key, x in shown.items()}

    def __str__(self) -> str:
        return as_text(self)

    def __repr__(self) -> str:
        return as_line(self)

    def _repr_html_(self) -> str:
        return as_html(self)


def _plain(value: Any) -> Any:
    if isinstance(value, tuple):
        return list(map(_plain, value))
    if isinstance(value, Link | State | Wave):
        return {key: _plain(part) for key, part in vars(value).items()}
    return value if isinstance(value, str | int | None) else exact(value)
