import time
from contextlib import closing
from typing import Annotated

import typer

from symjunction.cli import options
from symjunction.cli.output import print_json, say, say_exported, tell
from symjunction.cli.progress import progress
from symjunction.cli.verdict_table import VerdictTable
from symjunction.support.results import Cause, Method, Report
from symjunction.support.workers import core_count, start_early


def verify(
    targets: options.Targets = None,
    m: Annotated[int | None, options.M] = None,
    n: Annotated[int | None, options.N] = None,
    model: options.Model = None,
    zero_turns: options.ZeroTurns = False,
    no_code: Annotated[bool, typer.Option("--no-code", help="Skip the claims that need Python run.")] = False,
    direct: options.Direct = False,
    cases: options.Cases = False,
    why: options.Why = False,
    lean: options.Lean = None,
    timeout: options.Timeout = 60,
    jobs: options.Jobs = None,
    seed: Annotated[int, typer.Option(metavar="N", help="The solver's random seed.")] = 0,
    export: Annotated[
        str | None, typer.Option(metavar="DIR", help="Write the obligations as SMT-LIB.")
    ] = None,
    cross_check: Annotated[bool, typer.Option("--cross-check", help="Have cvc5 decide each again.")] = False,
    report: Annotated[
        str | None, typer.Option(metavar="FILE.html", help="Write a report to send to others.")
    ] = None,
    json: options.Json = False,
) -> None:
    """Decide the paper's claims, or those in a claim file. No size means every size."""
    start_early("symjunction.prove.worker", jobs or core_count())
    from symjunction.api import verify
    from symjunction.claims.library import load

    start, asked = time.monotonic(), f"{m}×{n}" if m else "every size"
    table = VerdictTable([] if json else load(targets or ())[1], asked)
    with closing(table), progress("Deciding claims") as update:

        def advance(done: int, total: int) -> None:
            table.print_settled()
            update(done, total)

        results = verify.verify(
            *targets or (),
            m=m,
            n=n,
            direct=direct,
            cases=cases,
            timeout=timeout,
            jobs=jobs,
            seed=seed,
            model=model,
            zero_turns=zero_turns,
            no_code=no_code,
            why=why,
            lean=lean,
            export=export,
            cross_check=cross_check,
            report=report,
            progress=advance,
            on_result=table.add,
        )
    if json:
        print_json(results.to_json())
    else:
        if why:
            _print_arguments(results)
        seconds = time.monotonic() - start
        took = f"{seconds:.1f}" if seconds < 9.9 else f"{seconds:.0f}"
        say(f"{f'At {asked}' if m else _for_which(results)}: {results.summary()}{_how(results)}, in {took} s")
        if lean is not None:
            say_exported(results, lean)
    for result in (result for result in results if result.cause is Cause.SOLVERS_DISAGREE):
        tell(f"{result.id}: {result.reason}")
    raise typer.Exit(results.exit_code)


def _print_arguments(report: Report) -> None:
    from symjunction.render.arguments.argument import Argument, in_sequence
    from symjunction.render.statements.page import heading

    argued = {heading(x.id, x.source, x.title): x.proof for x in report if isinstance(x.proof, Argument)}
    for title, argument in zip(argued, in_sequence(argued.values()), strict=True):
        say(f"{title}\n{argument}\n")


def _for_which(report: Report) -> str:
    """The sizes of a run that was given none. A claim may be stated for some only."""
    proved = (result for result in report if result.verdict in ("proved", "vacuous") and not result.example)
    return "For every size" if all(x.sizes == "every size" for x in proved) else "For every stated size"


def _how(report: Report) -> str:
    """A note on how the proofs were made and checked, if there is one."""
    proved = [result for result in report if result.verdict == "proved" and not result.example]
    notes = []
    if general := sum(result.way is Method.EVERY_SIZE for result in proved if result.m):
        notes.append(f"{general} from the proof for every size")
    if proved and all(result.cross_checked for result in proved):
        notes.append("each proof confirmed by cvc5")
    return f" ({'; '.join(notes)})" if notes else ""
