from typing import Annotated

import typer

from symjunction.cli import options
from symjunction.cli.output import print_json, tell
from symjunction.cli.progress import progress
from symjunction.support.errors import InputError
from symjunction.support.figures import check_plot_file


def formula(
    m: Annotated[int, options.M],
    n: Annotated[int, options.N],
    cases: Annotated[bool, typer.Option("--cases", help="List the regimes, free of min and max.")] = False,
    model: Annotated[
        str, typer.Option(metavar="NAME", help="A built-in model, or file.py:function.")
    ] = "jin",
    global_flux: Annotated[
        bool, typer.Option("--global", help="Derive the flux of the model's Riemann problem.")
    ] = False,
    free_turns: options.FreeTurns = False,
    var: options.Variables = None,
    settings: options.Settings = None,
    assume: options.Assume = None,
    format: Annotated[str, typer.Option(metavar="text|latex|python|c", help="What to print.")] = "text",
    plot: Annotated[
        str | None, typer.Option(metavar="FILE", help="Draw the regime diagram (.pdf, .png or .svg).")
    ] = None,
    axes: Annotated[
        str | None, typer.Option(metavar="X,Y", help="The diagram's parameters. [default: the two not set]")
    ] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="Time limit for all the proofs.")] = 600,
    json: options.Json = False,
) -> None:
    """Print closed forms of the fluxes.

    They are proved equal to the definition, and come as text, LaTeX, Python or C.
    """
    from symjunction.api.formula import checked_formula, whole_domain
    from symjunction.claims.settings import requests
    from symjunction.formulas.derivation import Wanted
    from symjunction.formulas.plots.plane import plane_of
    from symjunction.formulas.result import writer
    from symjunction.models.domain import Domain
    from symjunction.models.satisfiability import NotProved

    writer(format)
    if plot is not None:
        check_plot_file(plot)
    elif axes:
        raise InputError("--axes chooses the parameters of a diagram: give --plot FILE too")

    def check(domain: Domain) -> object:
        return plot and plane_of(domain, axes or ())

    whole = whole_domain(m, n, global_flux, free_turns, var or ())
    asked = requests(settings or (), assume or ())
    try:
        with progress("Proving cases") as update:
            wanted = Wanted(model, whole, asked, cases or bool(plot), timeout, update, check)
            result = checked_formula(wanted, global_flux)
        output = result.format(format) if result.has_formula or format == "text" else ""
    except NotProved as cause:
        tell(f"unknown: {cause}")
        if json:
            print_json({"m": m, "n": n, "verdict": "unknown", "reason": str(cause)})
        raise typer.Exit(3) from None
    if plot and result.has_formula:
        result.plot(plot, axes or ())
        tell(f"wrote {plot}")
    if json:
        print_json(result.to_json() | ({"output": output} if output and format != "text" else {}))
    else:
        if global_flux and format != "text":
            tell(result.verdicts())
        print(output, end="")
    raise typer.Exit(result.exit_code)
