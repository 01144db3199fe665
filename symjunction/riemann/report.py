"""A solution for a person to read: the same sentences and tables, as text or as HTML."""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from html import escape

from symjunction.riemann.diagrams import Wave
from symjunction.riemann.exact import Exact, brief, decimal, terse
from symjunction.riemann.godunov import Simulation
from symjunction.riemann.problem import Names, Problem, Table
from symjunction.riemann.solution import SolutionValues
from symjunction.support.tables import Grid, indented_table
from symjunction.support.wrapping import COLUMNS, IN_SENTENCES, clipped, printable, width, wrapped

MAX_EXITS_IN_TURN_TABLE = 12
_LONGEST_TURN_NAME = 30
REGIMES = {"SUC": "free", "C": "critical", "SOC": "congested"}

Block = str | Grid


def as_text(solution: SolutionValues, run: Simulation | None = None) -> str:
    blocks = [*_blocks(solution), *(_godunov(run, solution.problem.names) if run else ())]
    return "\n\n".join(_paragraph(x) if isinstance(x, str) else indented_table(x) for x in blocks)


def _paragraph(text: str) -> str:
    return "\n".join(line for x in text.split("\n") for line in wrapped("", x, hang=0, breaks=IN_SENTENCES))


def as_line(solution: SolutionValues) -> str:
    problem = solution.problem
    start = f"<Solution {problem.m}×{problem.n}, model {clipped(solution.model, 24)}: f ="
    fluxes = [terse(flux).replace(" ", "") for flux in solution.f[:COLUMNS]]
    while width(line := f"{start} {', '.join(fluxes)}>") > COLUMNS:
        fluxes[-2:] = ["…"]
    return line


def as_html(solution: SolutionValues) -> str:
    def row(cells: Sequence[str], tag: str) -> str:
        inside = "".join(f'<{tag} style="text-align:left">{escape(x)}</{tag}>' for x in cells)
        return f"<tr>{inside}</tr>"

    parts = (
        "<p>" + escape(block).replace("\n", "<br>") + "</p>"
        if isinstance(block, str)
        else f"<table>{row(block[0], 'th')}{''.join(row(cells, 'td') for cells in block[1:])}</table>"
        for block in _blocks(solution)
    )
    # The class keeps MathJax from typesetting a dollar sign in a file's name.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _blocks(solution: SolutionValues) -> Iterator[Block]:
    problem = solution.problem
    m, n, names = problem.m, problem.n, problem.names
    lines = [(f"{solution.file}: " if solution.file else "") + f"{m}×{n} junction, model {solution.model}"]
    if problem.label:
        lines.append(printable(problem.label))
    if solution.theta is not None:
        lines.append(f"θ = {brief(solution.theta)}".replace("= ≈", "≈"))
    lines.append(f"Full exits: {names.links(solution.full_exits) if solution.full_exits else 'none'}")
    yield "\n".join(lines)
    if problem.counts and n <= MAX_EXITS_IN_TURN_TABLE:
        yield _turn_table(problem, "counts as read", problem.counts)
    yield _side(solution, range(m), "upstream", "demand d", "effective supply")
    yield _side(solution, range(m, m + n), "downstream", "supply s", "effective demand")
    if solution.f_range:
        yield (
            "The flux is not unique. The one above serves the links in their order.\n"
            "Others have the same throughput, within these ranges:"
        )
        spans = enumerate(solution.f_range, 1)
        yield [
            ["link", "least flux", "greatest flux"],
            *([_title(names, i), *map(terse, span)] for i, span in spans),
        ]
    if n > MAX_EXITS_IN_TURN_TABLE:
        yield "The turn flows are too many to show; --json has them."
    else:
        yield _turn_table(problem, "turn flows", solution.turn_flows)
    if problem.diagrams and solution.links:
        yield [["link", "initial density", "stationary density", "wave"]] + [
            [_title(names, link.link), terse(k), terse(link.stationary.k or 0), wave_words(link.wave)]
            for link, k in zip(solution.links, problem.k, strict=True)
            if link.wave
        ]
    yield "\n".join((*_interior(solution), *(f"Note: {note}" for note in solution.notes)))


def _title(names: Names, link: int) -> str:
    return f"{link} {names.shown(link)}".rstrip()


def _turn_table(problem: Problem, title: str, turns: Table) -> Grid:
    m, n, names = problem.m, problem.n, problem.names
    sources = _turn_ends(names, range(1, m + 1))
    rows = ([f"from {a}", *map(terse, row)] for a, row in zip(sources, turns, strict=True))
    return [[title, *(f"to {b}" for b in _turn_ends(names, range(m + 1, m + n + 1)))], *rows]


def _turn_ends(names: Names, links: range) -> list[str]:
    """The names, or the numbers if the names would crowd out the flows."""
    shown = [names.shown(link) for link in links]
    if all(0 < width(name) <= _LONGEST_TURN_NAME for name in shown):
        return shown
    return list(map(str, links))


def _side(solution: SolutionValues, indices: range, side: str, bound: str, effective_name: str) -> Grid:
    problem = solution.problem
    effective = (solution.effective_supply or ()) + (solution.effective_demand or ())
    changed = solution.local_flux != solution.f
    columns: dict[str, Sequence[Fraction | float]] = {
        "capacity C": problem.C,
        bound: problem.d + problem.s,
        "flux f" if solution.is_riemann_solution else "local flux": solution.f,
    }
    columns |= {"local flux": solution.local_flux} if changed else {}
    columns |= {effective_name: effective} if effective else {}
    grid = [[side, *columns]]
    grid += [[_title(problem.names, i + 1), *(terse(x[i]) for x in columns.values())] for i in indices]
    if solution.links:
        grid[0].append("regime")
        for row, i in zip(grid[1:], indices, strict=True):
            regime = solution.links[i].regime
            row.append(f"{regime} ({REGIMES[regime]})")
    return grid


def wave_words(wave: Wave, show: Callable[[Exact], str] = terse) -> str:
    if not wave.speeds:
        return "none"
    first, last = wave.speeds[0], wave.speeds[-1]
    if first != last:
        return f"rarefaction, speeds {show(first)} to {show(last)}"
    return f"{'shock' if wave.kind == 'shock' else 'rarefaction of no width'}, speed {show(first)}"


def _interior(solution: SolutionValues) -> Iterator[str]:
    links, names = solution.links, solution.problem.names
    if links:
        yield "The stationary (d, s) is (f, C) on a free link, and (C, f) on a congested one."
    for link in links:
        if (state := link.interior) != link.stationary:
            density = "" if state.k is None else f", density {brief(state.k)}"
            pair = f"demand {brief(state.d)}, supply {brief(state.s)}"
            yield f"Interior state on {names.links([link.link])}: {pair}{density}."
    if free := [link.link for link in links if link.interior_may_differ and link.interior == link.stationary]:
        yield f"The interior state may differ from the stationary one on {names.links(free)}."
    if links and all(link.interior_may_differ is False for link in links):
        yield "Every interior state is the stationary one."
    elif links and not any(link.interior_may_differ for link in links):
        yield "The stationary states serve as interior states; others are not ruled out."


def _godunov(run: Simulation, names: Names) -> Iterator[Block]:
    yield f"Godunov run, {run.cells} cells a link, at t = 1:"
    errors = map(decimal, run.error) if run.error else ["unknown"] * len(run.f)
    rows = enumerate(zip(map(decimal, run.f), map(decimal, run.next_to_junction), errors, strict=True), 1)
    yield [["link", "flux", "density next to the junction", "mean density error"]] + [
        [_title(names, link), *cells] for link, cells in rows
    ]
