"""The junction and the waves on its links: upstream links on the left, downstream ones on the right."""

from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from matplotlib import cm, colors
from matplotlib.axes import Axes
from matplotlib.colors import Colormap
from matplotlib.figure import Figure
from matplotlib.gridspec import GridSpec

from symjunction.riemann.diagrams import Diagram
from symjunction.riemann.exact import Exact, decimal
from symjunction.riemann.godunov import Simulation
from symjunction.riemann.problem import Names
from symjunction.riemann.report import REGIMES, wave_words
from symjunction.riemann.solution import Link, SolutionValues
from symjunction.support.figures import new_figure
from symjunction.support.wrapping import clipped

COLOURS = {"SUC": "#3b6fc4", "C": "#8a8a8a", "SOC": "#c8402f"}
_ASSUMED = (
    "No densities were given. Drawn with triangular diagrams (speeds 1 and −1/3),\n"
    "starting under-critical upstream and over-critical downstream."
)
_FAN_STRIPS = 40
_LABEL: dict[str, Any] = {"fontsize": 8, "ha": "center", "va": "center", "parse_math": False}
_BOX = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.5}


class _Panel(NamedTuple):
    axes: Axes
    link: Link | None  # None if no Riemann solution was found
    diagram: Diagram
    upstream: bool


def waves(solution: SolutionValues) -> Figure:
    """The junction with its flows and regimes, and beside each link its density in the x–t plane."""
    figure, grid = _layout(solution, (1, 1.5, 1))
    _junction(figure.add_subplot(grid[:, 1]), solution)
    scale = cm.ScalarMappable(colors.Normalize(-1, 1), "coolwarm")
    for panel in _panels(figure, grid, solution):
        _plane(panel, scale.get_cmap())
    bar = figure.colorbar(scale, ax=figure.axes, location="right", fraction=0.02, aspect=30, ticks=(-1, 0, 1))
    bar.set_ticklabels(["empty", "critical", "jam"])
    return figure


def profiles(solution: SolutionValues, run: Simulation | None) -> Figure:
    """Each link's density at t = 1, with a Godunov run's cells if there is one."""
    figure, grid = _layout(solution, (1, 1))
    for i, (axes, link, diagram, upstream) in enumerate(_panels(figure, grid, solution)):
        reach = 1.25 * float(diagram.fastest_wave)
        if run:
            axes.plot(run.x[i], run.k[i], ".", color="C1", markersize=4, label=f"Godunov, {run.cells} cells")
        if link and link.wave:
            xs = [reach * (step / 600 - upstream) for step in range(601)]
            axes.plot(xs, [link.wave.density(x, 1) for x in xs], color="black", linewidth=1, label="exact")
        if link and link.interior != link.stationary:
            axes.plot(0, float(link.interior.k or 0), "ko", fillstyle="none", label="interior state")
        axes.axhline(float(diagram.critical_density), color="grey", linestyle=":", label="critical density")
        jam = float(diagram.jam_density)
        axes.set(xlabel="x at t = 1", ylabel="density", ylim=(-0.04 * jam, 1.04 * jam))
    lines = {str(line.get_label()): line for axes in figure.axes for line in axes.lines}
    figure.legend(lines.values(), lines, loc="outside right upper", fontsize=8, frameon=False)
    return figure


def _layout(solution: SolutionValues, widths: tuple[float, ...]) -> tuple[Figure, GridSpec]:
    problem = solution.problem
    rows = max(problem.m, problem.n)
    figure = new_figure(max(3.6 * sum(widths), 9), 1.2 + 2.1 * rows)
    title = f"{problem.m}×{problem.n} junction, model {solution.model}"
    title += "" if solution.theta is None else f", θ = {_short(solution.theta)}"
    figure.suptitle(title, parse_math=False)
    if not problem.diagrams:
        figure.supxlabel(_ASSUMED, fontsize=8)
    return figure, figure.add_gridspec(2 * rows, len(widths), width_ratios=widths)


def _row(solution: SolutionValues, i: int) -> int:
    """The first of the two grid rows that a link takes. The side with fewer links is centred."""
    m, n = solution.problem.m, solution.problem.n
    return max(m, n) - m + 2 * i if i < m else max(m, n) - n + 2 * (i - m)


def _panels(figure: Figure, grid: GridSpec, solution: SolutionValues) -> Iterator[_Panel]:
    problem = solution.problem.with_diagrams()
    links = [link.with_densities(problem) for link in solution.links]
    for i, diagram in enumerate(problem.diagrams):
        upstream, row, link = i < problem.m, _row(solution, i), links[i] if links else None
        wave = link.wave if link else None
        axes = figure.add_subplot(grid[row : row + 2, 0 if upstream else -1])
        words = "" if not wave else wave_words(wave, _short) if wave.speeds else "no wave"
        axes.set_title(_headed(problem.names, i + 1, words, 40), fontsize=9, parse_math=False)
        axes.tick_params(labelsize=8)
        yield _Panel(axes, link, diagram, upstream)


def _headed(names: Names, link: int, words: str, room: int) -> str:
    """The words under the link's name, or after its number."""
    if name := names.shown(link):
        return f"{link} {clipped(name, room)}\n{words}".rstrip()
    return f"link {link}: {words}" if words else f"link {link}"


def _short(value: Exact) -> str:
    return decimal(value, 4)


def _plane(panel: _Panel, colours: Colormap) -> None:
    axes, link, diagram, upstream = panel
    assert link and link.wave
    wave = link.wave
    speeds = [float(speed) for speed in wave.speeds]
    reach = 1.5 * max(map(abs, speeds), default=float(diagram.fastest_wave))
    critical, jam = float(diagram.critical_density), float(diagram.jam_density)

    def fill(corners: list[tuple[float, float]], k: float) -> None:
        colour = colours(0.5 + (k - critical) / (critical if k < critical else jam - critical) / 2)
        axes.fill(*zip(*corners, strict=True), color=colour, linewidth=0.3)

    # The solution depends on x/t alone, so it is constant on wedges from the origin.
    far, (first, last) = -reach if upstream else reach, (speeds[0], speeds[-1]) if speeds else (0.0, 0.0)
    initial, stationary = (wave.left, wave.right) if upstream else (wave.right, wave.left)
    outer, inner = (first, last) if upstream else (last, first)
    fill([(0, 0), (far, 0), (far, 1), (outer, 1)], float(initial))
    fill([(0, 0), (inner, 1), (0, 1)], float(stationary))
    step = (last - first) / _FAN_STRIPS
    for x in (first + strip * step for strip in range(_FAN_STRIPS if step else 0)):
        fill([(0, 0), (x, 1), (x + step, 1)], wave.density(x + step / 2, 1))
    for speed in speeds:
        axes.plot((0, speed), (0, 1), "k-" if wave.kind == "shock" else "k--", linewidth=1.2)
    axes.text(0.7 * far, 0.2, f"k = {_short(initial)}", bbox=_BOX, **_LABEL)
    if speeds:
        side = "right" if upstream else "left"
        axes.text(0.02 * far, 0.9, f"k* = {_short(stationary)}", bbox=_BOX, fontsize=8, ha=side, va="center")
    axes.set(xlim=sorted((0, far)), ylim=(0, 1), xlabel="x", ylabel="t", yticks=(0, 1))


def _junction(axes: Axes, solution: SolutionValues) -> None:
    """Each link is an arrow, as wide as its flux and coloured by its regime."""
    problem = solution.problem
    m, widest = problem.m, max(solution.f) or Fraction(1)
    heights = [-_row(solution, i) - 1 for i in range(len(solution.f))]
    axes.set(xlim=(-3, 3), ylim=(-2 * max(m, problem.n), 0))
    axes.set_axis_off()
    for a, row in enumerate(solution.turn_flows):
        for b, flow in enumerate(row, m):
            if flow > 0 or problem.xi[a][b - m]:
                width = 0.3 + 9 * max(0, float(flow / widest))
                axes.plot((-1, 1), (heights[a], heights[b]), color="0.55", alpha=0.5, linewidth=width)
                if m * problem.n <= 16 and min(m, problem.n) > 1:
                    y = 0.83 * heights[a] + 0.17 * heights[b]
                    axes.text(-0.66, y, _short(flow), bbox=_BOX, **_LABEL)
    remarks = dict.fromkeys(solution.full_exits, "full") | dict.fromkeys(solution.held_back, "held back")
    for i, (link, flux, y) in enumerate(zip(solution.links, solution.f, heights, strict=True)):
        start, colour = -3 if i < m else 1, COLOURS[link.regime]
        width = 0.6 + 9 * float(flux / widest)
        axes.plot((start, start + 1.8), (y, y), color=colour, linewidth=width, solid_capstyle="butt")
        axes.plot(start + 1.8, y, ">", color=colour, markersize=6 + 1.2 * width, clip_on=False)
        above = _headed(problem.names, link.link, f"{link.regime} ({REGIMES[link.regime]})", 26)
        bound = f"d = {_short(problem.d[i])}" if i < m else f"s = {_short(problem.s[i - m])}"
        remark = remarks.get(link.link, "")
        for text, offset in (
            (above, 21 if "\n" in above else 16),
            (f"f = {_short(flux)}, {bound}", -16),
            (remark, -27),
        ):
            axes.annotate(text, (start + 0.9, y), (0, offset), textcoords="offset points", **_LABEL)
