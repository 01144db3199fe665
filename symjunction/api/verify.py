"""Deciding claims, from Python."""

import os
from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from types import ModuleType

from symjunction.api.chosen_model import ChosenModel, ModelSpec, without_code
from symjunction.api.reporting import reported
from symjunction.claims.claim import Claim
from symjunction.claims.library import Library, Target, load
from symjunction.export import smtlib_files as exporting
from symjunction.prove.run import run
from symjunction.prove.task import DEFAULT_TIMEOUT, Options
from symjunction.prove.verdict import Outcome
from symjunction.render.html_report import api as html_report
from symjunction.support.logs import heeds_verbose
from symjunction.support.results import Report, Result
from symjunction.support.runner import Progress


@heeds_verbose
def verify(
    *targets: Target,
    m: int | None = None,
    n: int | None = None,
    direct: bool = False,
    cases: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    jobs: int | None = None,
    seed: int = 0,
    export: str | os.PathLike[str] | None = None,
    cross_check: bool = False,
    report: str | os.PathLike[str] | None = None,
    model: ModelSpec | None = None,
    zero_turns: bool = False,
    no_code: bool = False,
    why: bool = False,
    lean: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
    on_result: Callable[[Result], None] | None = None,
    verbose: bool = False,
) -> Report:
    """Decide claims, named by id, group or file: all of the paper's by default. No size means every size.

    `export` is a folder for the obligations as SMT-LIB, and `cross_check` has cvc5 decide each again.
    `cases` adds a verdict for each regime. `report` is an HTML file to write.
    `model`, `zero_turns`, `why` and `lean` are as in `check`.
    A Python file that a claim file names is run, after a line on stderr. With `no_code` no function is run,
    and the claims that need one are `skipped`.
    `progress` is called with the number of claims done and the total, and `on_result` with each result
    as soon as it is final.
    """
    options = Options(
        m,
        n,
        direct,
        timeout,
        seed=seed,
        keep_scripts=export is not None,
        cross_check=cross_check,
        keep_logs=why,
        lean=lean is not None,
    )
    chosen = ChosenModel(model, zero_turns, options, no_code)
    library, named = load(targets, chosen.name, chosen)
    if cross_check:
        from symjunction.export.cross_check import require_cvc5

        require_cvc5()
    if export is not None:
        exporting.prepare(export)
    if lean is not None:
        _lean().prepare(lean)
    if report is not None:
        html_report.prepare(report)

    skipped = without_code(library, named, options) if no_code else {}
    claims = [claim for claim in named if claim not in skipped]
    final: dict[Claim, Result] = {}

    def announce(claim: Claim, result: Result) -> None:
        final[claim] = result if claim in skipped else reported(claim, result)
        if on_result:
            on_result(_with_correction(claim, final[claim]))

    for claim, result in skipped.items():
        announce(claim, result)
    _, outcomes = _runner(cases)(library, claims, options, jobs, progress, announce)
    if why:
        final |= _explained(
            library, {claim: final[claim] for claim in claims}, outcomes, options, jobs, progress
        )
    if lean is not None:
        final |= _lean().written(lean, {claim: final[claim] for claim in claims}, outcomes)
    results = [final[claim] for claim in named]
    if export is not None:
        seen = [reported(library.claims[x.result.id], x.result) for x in outcomes]
        exporting.write(export, [(x.result, x.scripts) for x in outcomes], seen)
    if report is not None:
        flags: dict[str, object] = {
            "-m": m,
            "-n": n,
            "--direct": direct,
            "--cases": cases,
            "--cross-check": cross_check,
            "--why": why,
            "--seed": seed,
            "--model": model if isinstance(model, str) else chosen.name,
            "--zero-turns": zero_turns,
            "--no-code": no_code,
        }
        flags["--timeout"] = None if timeout == DEFAULT_TIMEOUT else f"{timeout:g}"
        asked = dict(zip(named, results, strict=True))
        lemmas = {library.claims[x.result.id]: x.result for x in outcomes}
        html_report.write(report, asked, lemmas, html_report.command(targets, flags, report))
    return Report(tuple(map(_with_correction, named, results)))


def _runner(cases: bool) -> Callable[..., tuple[list[Result], list[Outcome]]]:
    if not cases:
        return run
    from symjunction.api.cases.by_cases import run_by_cases  # late, since it loads the formulas

    return run_by_cases


def _lean() -> ModuleType:
    return import_module("symjunction.api.lean")  # late, since few runs ask for it


def _explained(
    library: Library,
    results: dict[Claim, Result],
    outcomes: list[Outcome],
    options: Options,
    jobs: int | None,
    progress: Progress | None = None,
) -> dict[Claim, Result]:
    from symjunction.api.why import with_arguments, with_needs  # late, since few runs ask why

    return with_needs(
        library, with_arguments(library, results, outcomes, options, jobs, progress), options, jobs
    )


def _with_correction(claim: Claim, result: Result) -> Result:
    if not claim.erratum or result.verdict != "refuted":
        return result
    note = f"erratum: false as printed, corrected in {', '.join(claim.erratum.corrections)}"
    return replace(result, reason="; ".join(filter(None, (note, result.reason))))


def check_claim(
    claim: Claim,
    options: Options,
    jobs: int | None = None,
    cases: bool = False,
    why: bool = False,
    lean: str | os.PathLike[str] | None = None,
) -> Result:
    """Decide one claim that is in no file."""
    library, options = Library([claim]), replace(options, keep_logs=why, lean=lean is not None)
    if lean is not None:
        _lean().prepare(lean)
    (result,), outcomes = _runner(cases)(library, [claim], options, jobs, None)
    final = _explained(library, {claim: result}, outcomes, options, jobs) if why else {claim: result}
    return final[claim] if lean is None else _lean().written(lean, final, outcomes)[claim]
