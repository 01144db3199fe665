"""A Godunov (cell transmission) run in floats. It uses the exact solution only to measure its error."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

from symjunction.models.builtin import coclite
from symjunction.models.model import Inputs, Model, ModelFailed
from symjunction.riemann.diagrams import Diagram, Wave
from symjunction.riemann.problem import Problem
from symjunction.support.errors import InputError

MAX_WORK = 20_000_000  # cell updates, with a turn of the junction counted as 20
_COURANT = 0.8


@dataclass(frozen=True)
class Simulation:
    """The state at t = 1, one entry a link. Cells run with the traffic; the junction is at x = 0."""

    cells: int
    f: tuple[float, ...]  # in the last step
    next_to_junction: tuple[float, ...]  # the density in that cell, which tends to an interior state
    error: tuple[float, ...] | None  # the mean of |k − exact k| over the cells, if the solution is known
    x: tuple[tuple[float, ...], ...]
    k: tuple[tuple[float, ...], ...]

    def to_json(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if key not in ("x", "k")}


class _Road:
    def __init__(self, diagram: Diagram, initial: float, cells: int, upstream: bool) -> None:
        parameters: Any = map(float, astuple(diagram))
        self.diagram: Any = type(diagram)(*parameters)
        self.initial, self.upstream, self.k = initial, upstream, [initial] * cells
        # With one step for each cell, no wave reaches the far end.
        self.dx = self.diagram.fastest_wave / _COURANT / cells
        self.x = tuple((i + 0.5 - cells * upstream) * self.dx for i in range(cells))

    @property
    def next_to_junction(self) -> float:
        return self.k[-1 if self.upstream else 0]

    def bound(self) -> float:
        """The demand or supply that the junction sees."""
        state = self.diagram.state_at(self.next_to_junction)
        return max(0.0, float(state.d if self.upstream else state.s))

    def advance(self, junction_flux: float, dt: float) -> None:
        flow, critical, capacity = self.diagram.flow, self.diagram.critical_density, self.diagram.capacity
        cells = [self.initial, *self.k] if self.upstream else [*self.k, self.initial]
        between = [
            min(flow(left) if left < critical else capacity, flow(right) if right > critical else capacity)
            for left, right in pairwise(cells)
        ]
        fluxes = [*between, junction_flux] if self.upstream else [junction_flux, *between]
        ratio = dt / self.dx
        self.k = [k + ratio * (into - out) for k, (into, out) in zip(self.k, pairwise(fluxes), strict=True)]

    def error(self, wave: Wave) -> float:
        return sum(abs(k - wave.density(x, 1)) for x, k in zip(self.x, self.k, strict=True)) / len(self.k)


def simulate(problem: Problem, model: Model, waves: Sequence[Wave | None], cells: int) -> Simulation:
    m, n = problem.m, problem.n
    if not problem.diagrams:
        raise InputError("a Godunov run needs the densities k and a diagram, in place of C, d and s")
    if not isinstance(cells, int) or cells < 1:
        raise InputError(f"a Godunov run needs a positive whole number of cells, not {cells!r}")
    if cells * (cells * (m + n) + 20 * m * n) > MAX_WORK:
        raise InputError(f"a Godunov run with {cells:,} cells is past the limit at {m}×{n}; use fewer cells")
    roads = [_Road(diagram, float(problem.k[i]), cells, i < m) for i, diagram in enumerate(problem.diagrams)]
    number = Fraction if model.function is coclite else float  # rounding would break its ties at random
    for _ in range(cells):
        bounds = [road.bound() for road in roads]
        try:
            flows = model.unchanged(Inputs(bounds[:m], bounds[m:], problem.C, problem.xi, problem.p), number)
        except ModelFailed as failure:
            raise InputError(f"{model.name} fails in the Godunov run: {failure}") from None
        f = tuple(map(float, flows.f))
        for road, flux in zip(roads, f, strict=True):
            road.advance(flux, 1 / cells)
    return Simulation(
        cells=cells,
        f=f,
        next_to_junction=tuple(road.next_to_junction for road in roads),
        error=tuple(road.error(wave) for road, wave in zip(roads, waves, strict=False) if wave) or None,
        x=tuple(road.x for road in roads),
        k=tuple(tuple(road.k) for road in roads),
    )
