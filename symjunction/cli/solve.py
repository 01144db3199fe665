import sys
from contextlib import redirect_stdout
from typing import Annotated, Any

import typer

from symjunction.cli import options
from symjunction.cli.output import print_json, say, tell
from symjunction.support.errors import InputError, naming
from symjunction.support.figures import check_plot_file


def solve(
    files: Annotated[
        list[str],
        typer.Argument(
            metavar="FILE...", help="Tables of turning counts (CSV), or junction files (TOML, JSON)."
        ),
    ],
    model: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="jin, jin-zhang, tampere, priority, coclite, holden-risebro, or file.py:function.",
        ),
    ] = "jin",
    godunov: Annotated[
        int | None, typer.Option(metavar="CELLS", help="Also run a cell transmission model, as a check.")
    ] = None,
    plot: Annotated[str | None, typer.Option(metavar="FILE", help="Draw into a .pdf, .png or .svg.")] = None,
    figure: Annotated[
        str | None,
        typer.Option(
            metavar="NAME", help="What --plot draws: waves (the default), profiles, gamma or levels."
        ),
    ] = None,
    json: options.Json = False,
) -> None:
    """Solve the Riemann problem exactly at concrete junctions."""
    from symjunction.models.loading import load
    from symjunction.riemann.api import solve_with
    from symjunction.riemann.report import as_text

    _check_plot(files, plot, figure)
    # What a user's model prints is no result.
    with redirect_stdout(sys.stderr):
        node_model = load(model)
    results: list[dict[str, Any]] = [{"file": file} for file in files]
    gap = ""
    for file, result in zip(files, results, strict=True):
        solution = run = None
        try:
            with redirect_stdout(sys.stderr):
                solution = solve_with(file, node_model, {})
                with naming(file):
                    run = None if godunov is None else solution.godunov(godunov)
                    if plot is not None:
                        solution.plot(plot, figure=figure or "waves", godunov=run)
        except InputError as error:
            result["error"] = str(error)
            tell(f"error: {error}")
        if solution and json:
            result |= solution.to_json() | ({"godunov": run.to_json()} if run else {})
        elif solution:
            say(gap + as_text(solution, run))
            gap = "\n"
    if json:
        print_json({"results": results})
    raise typer.Exit(2 if any("error" in result for result in results) else 0)


def _check_plot(files: list[str], plot: str | None, figure: str | None) -> None:
    if plot is None:
        if figure is not None:
            raise InputError("--figure chooses what --plot draws, so give --plot FILE too")
        return
    if len(files) > 1:
        raise InputError(f"--plot draws one junction, but {len(files)} files are given")
    check_plot_file(plot)
    from symjunction.riemann.plots.solution import check_figure

    check_figure(figure or "waves")
