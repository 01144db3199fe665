from typing import TYPE_CHECKING, Annotated

import typer
from rich.text import Text

from symjunction.cli import options
from symjunction.cli.output import print_json, say, verdict_style, verdict_text
from symjunction.cli.progress import progress
from symjunction.support.tables import tables
from symjunction.support.wrapping import printable

if TYPE_CHECKING:
    from symjunction.audits.report import AuditReport, AuditResult

_MODELS = "A built-in model such as jin or tampere, or file.py:function, which is run as code."
_VERDICT, _ID = 9, 16


def audit(
    models: Annotated[list[str], typer.Argument(metavar="MODEL...", help=_MODELS, show_default=False)],
    m: Annotated[int, options.M] = 2,
    n: Annotated[int, options.N] = 2,
    against: Annotated[
        str | None, typer.Option(metavar="MODEL", help="Ask instead whether the flows equal this model's.")
    ] = None,
    riemann: Annotated[
        bool, typer.Option("--riemann", help="Ask instead whether the Riemann problem has a unique flux.")
    ] = False,
    free_turns: options.FreeTurns = False,
    positive_turns: Annotated[bool, typer.Option("--positive-turns", help="Assume every xi > 0.")] = False,
    tolerance: Annotated[
        float, typer.Option(metavar="X", help="Allow a miss of X times the largest capacity.")
    ] = 0,
    settings: options.Settings = None,
    assume: options.Assume = None,
    var: options.Variables = None,
    skip: Annotated[list[str] | None, typer.Option(metavar="ID", help="Leave a requirement out.")] = None,
    interior: Annotated[
        list[str] | None,
        typer.Option(
            metavar="STATE=EXPR", help="With --riemann, states to try: 'd0[a] = ...', 's0[b] = ...'."
        ),
    ] = None,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="Time limit for each obligation.")] = 120,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Time limit for the whole audit.")
    ] = None,
    jobs: options.Jobs = None,
    json: options.Json = False,
) -> None:
    """Prove or refute the requirements of node models.

    Each verdict is for all real inputs at one size.
    """
    from symjunction.audits import api
    from symjunction.audits.report import footnotes, said_once

    arrived: list[AuditResult] = []
    several = len(set(models)) > 1
    with progress("Auditing") as update:

        def show(result: "AuditResult", total: int) -> None:
            arrived.append(result)
            if not json:
                _print_result(list(said_once(arrived))[-1], several)
            update(len(arrived), total)

        report = api.audit(
            *models,
            m=m,
            n=n,
            against=against,
            riemann=riemann,
            free_turns=free_turns,
            positive_turns=positive_turns,
            tolerance=tolerance,
            set=settings or (),
            assume=assume or (),
            vars=var or (),
            skip=skip or (),
            interior=interior or (),
            timeout=timeout,
            time_limit=time_limit,
            jobs=jobs,
            progress=show,
        )
    if json:
        print_json(report.to_json())
    else:
        if several:
            _print_matrix(report)
        for note in footnotes(report.results):
            say(note)
        say(f"{report[0].sizes}: {report.summary()}")
    raise typer.Exit(report.exit_code)


def _print_result(result: "AuditResult", named: bool) -> None:
    name = f"{result.model}  " if named else ""
    title = "" if named and result.as_expected else result.title
    requirement = Text(f"{result.id}  ".ljust(_ID), "bold")
    say(verdict_text(result, _VERDICT), name, requirement, result.reason or title)
    for line in result.explanation:
        say(" " * (_VERDICT + 2), line)


def _print_matrix(report: "AuditReport") -> None:
    """A column for each model, in as many tables as that takes."""
    models = dict.fromkeys(result.model for result in report.results)
    grid = [[" " * (_ID - 2), *(printable(model).ljust(_VERDICT - 2) for model in models)]]
    for name in dict.fromkeys(result.id for result in report):
        verdicts = {result.model: result.verdict for result in report.results if result.id == name}
        grid.append([name, *(verdicts.get(model, "") for model in models)])
    for heading, *rows in tables(grid):
        body = Text("\n".join(rows))
        for result in report:
            body.highlight_words([result.verdict], verdict_style(result))
        say("\n", Text(heading, "bold"), "\n", body)
