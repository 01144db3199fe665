from itertools import groupby
from typing import Annotated

import typer
from rich.text import Text

from symjunction.cli.common import (
    Downstream,
    Jobs,
    Json,
    Timeout,
    Upstream,
    print_json,
    progress,
    say,
    verdict_text,
)
from symjunction.results import Report, verdict_words


def verify(
    targets: Annotated[list[str] | None, typer.Argument(metavar="[ID|FILE]...", show_default=False)] = None,
    m: Upstream = None,
    n: Downstream = None,
    direct: Annotated[bool, typer.Option("--direct", help="Decide by expansion at the size alone.")] = False,
    timeout: Timeout = 60,
    jobs: Jobs = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The solver's random seed.")] = 0,
    json: Json = False,
) -> None:
    """Decide the paper's claims, or those in a claim file. No size means every size."""
    from symjunction.verdicts import api

    with progress("Deciding claims") as update:
        report = api.verify(
            *targets or (), m=m, n=n, direct=direct, timeout=timeout, jobs=jobs, seed=seed, progress=update
        )
    if json:
        print_json(report.to_json())
    else:
        _print_table(report)
    raise typer.Exit(report.exit_code)


def _print_table(report: Report) -> None:
    width = max(len(verdict_words(result)) for result in report)
    for group, results in groupby(report, key=lambda result: result.id.partition("/")[0]):
        say(Text(group, "bold"))
        for result in results:
            say(
                "  ",
                verdict_text(result, width),
                "  ",
                result.id.partition("/")[2],
                "  ",
                result.title,
                f"  {result.seconds:.2f}",
            )
            for line in () if result.as_expected else filter(None, (result.reason, *result.explanation)):
                say("      ", line)
    say(report.summary())
