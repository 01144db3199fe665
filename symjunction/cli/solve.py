import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout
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
            metavar="FILE...", help="Tables of turning counts (CSV, XLSX), or junction files (TOML, JSON)."
        ),
    ],
    model: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="jin, jin-zhang, tampere, priority, coclite, holden-risebro, or file.py:function.",
        ),
    ] = "jin",
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME=VALUE", help="What a table lacks: C=1800, s[North]=900, minutes=15."
        ),
    ] = None,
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
    from symjunction.riemann.api import keys_set, read_problems, solved
    from symjunction.riemann.report import as_text

    _check_plot(files, plot, figure)
    # What a user's model prints is no result.
    with redirect_stdout(sys.stderr):
        node_model = load(model)
    keys = keys_set(settings or ())
    results: list[dict[str, Any]] = []
    gap = ""
    for file in files:
        problems = []
        with _reported({"file": file}) as result:
            found = read_problems(file, keys)
            if plot is not None and len(found) > 1:
                raise InputError(f"--plot draws one junction, but {file} holds {len(found)}: add --set row=1")
            problems = found
        if not problems:
            results.append(result)
        for problem in problems:
            solution = run = None
            with _reported({"file": file}) as result, redirect_stdout(sys.stderr):
                solution = solved(problem, node_model, file)
                with naming(file):
                    run = None if godunov is None else solution.godunov(godunov)
                    if plot is not None:
                        solution.plot(plot, figure=figure or "waves", godunov=run)
            results.append(result)
            if solution and json:
                result |= solution.to_json() | ({"godunov": run.to_json()} if run else {})
            elif solution:
                say(gap + as_text(solution, run))
                gap = "\n"
    if json:
        print_json({"results": results})
    raise typer.Exit(2 if any("error" in result for result in results) else 0)


@contextmanager
def _reported(result: dict[str, Any]) -> Iterator[dict[str, Any]]:
    """Put bad input down as the result's error, so that the other junctions are still solved."""
    try:
        yield result
    except InputError as error:
        result["error"] = str(error)
        tell(f"error: {error}")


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
