"""The paper's two explanatory figures, for any junction."""

import math
from fractions import Fraction
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from symjunction.riemann.exact import decimal
from symjunction.riemann.levels import Levels
from symjunction.riemann.problem import Names, Problem
from symjunction.riemann.solution import SolutionValues
from symjunction.support.figures import new_figure
from symjunction.support.wrapping import clipped

_HIGHEST = 2  # γ has no upper bound, and matters only below 1
_FAR = Fraction(10**6)


def gamma_pattern(problem: Problem) -> Figure:
    """Draw Corollary 3.7: at an overloaded exit, γ(l) rises until it meets the falling demand levels."""
    levels = Levels(problem)
    figure, axes = _by_level(levels, problem.names, "The average demand level of the first $l$ links")
    places = range(1, problem.m + 1)
    sorted_levels = [float(levels.delta[a]) for a in levels.order]
    axes.plot(
        places, sorted_levels, "s--", color="black", fillstyle="none", label=r"$\delta$ of the $l$th link"
    )
    for b in range(problem.n):
        gammas = [math.nan if x is None else float(max(-_FAR, min(x, _FAR))) for x in levels.gammas(b)]
        link = problem.m + b + 1
        label = rf"$\gamma_{{{link}}}(l)$ {_name(problem.names, link)}".rstrip()
        axes.plot(places, gammas, "o-", markersize=4, label=label)
    axes.axhline(float(levels.theta), color="grey", label=rf"$\theta$ = {decimal(levels.theta, 4)}", zorder=0)
    bottom, top = axes.get_ylim()
    axes.set_ylim(max(bottom, -0.5), min(top, _HIGHEST))
    figure.legend(loc="outside right center", frameon=False)
    return figure


def demand_levels(solution: SolutionValues) -> Figure:
    """Draw Lemma 4.1: the links above θ queue, and those below it are served in full."""
    problem, links = solution.problem, solution.links
    levels = Levels(problem)
    figure, axes = _by_level(levels, problem.names, "Demand levels")
    places = range(1, problem.m + 1)
    series: list[tuple[str, Any, dict[str, Any]]] = [
        (r"initial $\delta$", problem.d, {"marker": "o", "markersize": 5, "color": "black"}),
        (r"stationary $\delta^*$", [x.stationary.d for x in links], {"marker": "s", "markersize": 11}),
        (r"interior $\delta^0$", [x.interior.d for x in links], {"marker": "x", "markersize": 9}),
        (r"flux $\tilde\delta$", solution.f, {"marker": "D", "markersize": 11}),
    ]
    for label, flows, style in series:
        values = [float(flows[a] / problem.C[a]) for a in levels.order]
        fill = "full" if flows is problem.d else "none"
        axes.plot(places, values, linestyle="", fillstyle=fill, label=label, **style)
    free = {
        place: float(levels.delta[a])
        for place, a in enumerate(levels.order, 1)
        if links[a].interior_may_differ and links[a].interior == links[a].stationary
    }
    if free:
        axes.vlines(list(free), list(free.values()), 1, "C1", "dotted", label=r"$\delta^0$ may differ")
    if solution.theta is not None:
        label = rf"$\theta$ = {decimal(solution.theta, 4)}"
        axes.axhline(float(solution.theta), color="grey", label=label, zorder=0)
    axes.set_ylim(-0.05, 1.05)
    figure.legend(loc="outside right center", frameon=False, labelspacing=1)
    return figure


def _name(names: Names, link: int) -> str:
    """A link's name, escaped: matplotlib reads what stands between dollar signs as mathematics."""
    return clipped(names.shown(link), 24).replace("\\", "\N{SET MINUS}").replace("$", r"\$")


def _by_level(levels: Levels, names: Names, title: str) -> tuple[Figure, Axes]:
    """Axes with the upstream links along the bottom, from the highest demand level down."""
    figure = new_figure(7.5, 4.2)
    axes, count = figure.subplots(), len(levels.order)
    ticks = range(1, count + 1, math.ceil(count / 20))
    links = [levels.order[place - 1] + 1 for place in ticks]
    slant: dict[str, Any] = {"rotation": 30, "ha": "right"} if names.approaches else {}
    axes.set_xticks(ticks, [_name(names, link) or str(link) for link in links], **slant)
    axes.set(title=title, xlabel="upstream link, by falling demand level", ylabel="share of capacity")
    axes.set_xlim(0.5, count + 0.5)
    return figure, axes
