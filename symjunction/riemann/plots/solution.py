"""The pictures of a Riemann solution, by name. This needs matplotlib: import it late."""

from matplotlib.figure import Figure

from symjunction.riemann.godunov import Simulation
from symjunction.riemann.plots.levels import demand_levels, gamma_pattern
from symjunction.riemann.plots.waves import profiles, waves
from symjunction.riemann.solution import SolutionValues
from symjunction.support.errors import InputError, did_you_mean

FIGURES = ("waves", "profiles", "gamma", "levels")
MAX_DRAWN_LINKS = 12


def check_figure(name: str) -> None:
    if name not in FIGURES:
        raise InputError(
            f"no figure is called {name!r}: give {', '.join(FIGURES)}{did_you_mean(name, FIGURES)}"
        )


def draw(solution: SolutionValues, name: str, run: Simulation | None = None) -> Figure:
    check_figure(name)
    m, n = solution.problem.m, solution.problem.n
    if {"gamma": n, "levels": 0}.get(name, max(m, n)) > MAX_DRAWN_LINKS:
        raise InputError(
            f"the figure {name} shows at most {MAX_DRAWN_LINKS} links a side, not {m}×{n}; try levels"
        )
    if name == "gamma":
        return gamma_pattern(solution.problem)
    if not solution.is_riemann_solution and not (name == "profiles" and run):
        raise InputError(f"there is no figure {name}: no Riemann solution was found under {solution.model}")
    if name == "levels":
        return demand_levels(solution)
    return waves(solution) if name == "waves" else profiles(solution, run)
