"""`--cases`: deciding claims at a size as usual, and then in each regime of the initial junction."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from functools import cache

from symjunction.api.cases.one_case import Decided, condition_text, decide_row
from symjunction.api.reporting import reported
from symjunction.claims.claim import Claim, scope_of
from symjunction.claims.library import Library
from symjunction.formulas.derivation import Pool
from symjunction.formulas.regime_conditions import union_text
from symjunction.formulas.regimes import RegimeCase, paper_regions, regions, require_few_cases
from symjunction.formulas.sources import source_of
from symjunction.language.models import JIN, ModelText
from symjunction.language.surface_terms import has
from symjunction.language.syntax import MAX_LENGTH
from symjunction.models.domain import Domain
from symjunction.models.satisfiability import NotProved
from symjunction.prove.run import FAILURES, run, why
from symjunction.prove.task import Options, Task
from symjunction.prove.verdict import Outcome
from symjunction.prove.worker import decide_task
from symjunction.support.case_table import CaseRow
from symjunction.support.errors import InputError
from symjunction.support.results import Result
from symjunction.support.runner import Progress
from symjunction.support.workers import WorkerLost
from symjunction.terms.core import Symbol, Term

_LONG = 120  # characters in a condition over the parameters alone
_SHORTENING_PART = 0.1  # of the time limit


def run_by_cases(
    library: Library,
    claims: Sequence[Claim],
    options: Options,
    jobs: int | None,
    progress: Progress | None,
    on_result: Callable[[Claim, Result], None] | None = None,
) -> tuple[list[Result], list[Outcome]]:
    """As `run`, with rows in each result. The regimes, and each claim's rows, get the time limit anew."""
    if not (options.m and options.n):
        raise InputError("cases are listed at one size: give m and n")
    require_few_cases(options.m, options.n)
    results, replies = run(library, claims, options, jobs, progress)
    pool = Pool(options.timeout, jobs=jobs)
    splitter = _Splitter(pool, options.m, options.n)
    with pool.workers:
        for index, claim in enumerate(claims):
            if results[index].verdict != "skipped":
                found, note = splitter.regions_for(claim)
                result = _with_rows(pool, claim, results[index], found, options) if found else results[index]
                results[index] = _noted(result, note)
            if on_result:
                on_result(claim, results[index])
            if progress:
                progress(index + 1, len(claims))
    return results, replies


class _Splitter:
    """Finds each model's regimes once. A model that has none is split by the paper's."""

    def __init__(self, pool: Pool, m: int, n: int) -> None:
        self.pool, self.m, self.n = pool, m, n
        self._regions = cache(self._find)

    def regions_for(self, claim: Claim) -> tuple[list[RegimeCase], str]:
        """The regimes, and anything that a reader has to know of them."""
        found, note = self._of_model(claim)
        if found and (hidden := _hidden(claim, found[0].domain)):
            return (
                [],
                f"no cases are listed: their conditions need {hidden}, which the claim gives another meaning",
            )
        return found, note

    def _of_model(self, claim: Claim) -> tuple[list[RegimeCase], str]:
        own = next((x for x in claim.models if x.name == claim.model), None)
        if claim.model in ("", JIN) and not own:
            return self._regions(JIN)
        found, _ = self._regions(own or claim.model)
        if found:
            return found, ""
        found, note = self._regions(JIN)
        return found, note or f"the cases are those of Jin's flux, as none were found for {claim.model}"

    def _find(self, model: ModelText | str) -> tuple[list[RegimeCase], str]:
        self.pool.restart()
        try:
            if model == JIN:
                return paper_regions(self.pool, self.m, self.n), ""
            return regions(self.pool, *self._fluxes(model)), ""
        except (NotProved, InputError) as cause:
            return [], f"no cases are listed: {cause}"

    def _fluxes(self, model: ModelText | str) -> tuple[Domain, tuple[Term, ...]]:
        if isinstance(model, str):
            source = source_of(model, self.m, self.n, self.pool.timeout)
            return source.domain, source.fluxes
        fluxes = [flux for side in model.traced or () for flux in side]
        if not fluxes or any(has(flux, "floor") for flux in fluxes):
            raise NotProved("it has no formula")
        domain = Domain(self.m, self.n, positive_turns=True, priorities=bool(model.vars))
        return domain, tuple(map(domain.restrict, fluxes))


def _hidden(claim: Claim, domain: Domain) -> str:
    """A parameter whose name stands for something else in the claim's text, if there is one."""
    names = scope_of(claim).names
    for symbol in domain.families:
        meanings = [(x.name, x.sides) for x in names.get(symbol.name, ()) if isinstance(x, Symbol)]
        if (symbol.name, symbol.sides) not in meanings:
            return symbol.name
    return ""


def _noted(result: Result, note: str) -> Result:
    return replace(result, reason="; ".join(filter(None, (result.reason, note))))


def _with_rows(pool: Pool, claim: Claim, result: Result, found: list[RegimeCase], options: Options) -> Result:
    seconds = options.timeout / math.ceil(len(found) / pool.jobs)
    futures = [pool.workers.submit(decide_row, claim, result.verdict, x, seconds) for x in found]
    decided = [_outcome(future, claim) for future in futures]
    if result.verdict == "unknown" and not (options.cross_check or options.keep_scripts):
        result = _from_rows(claim, result, [x.result for x in decided])
    rows = tuple(_row(claim, region, x) for region, x in zip(found, decided, strict=True))
    holds_if = _holds_if(claim, rows)
    if len(holds_if) > _LONG and not (claim.model or claim.zero_turns):
        holds_if = _shorter(pool, claim, found, rows, options) or holds_if
    return replace(result, cases=rows, holds_if=holds_if if len(holds_if) <= MAX_LENGTH else "")


def _outcome(future: Future[Decided], claim: Claim) -> Decided:
    try:
        return future.result()
    except FAILURES as cause:
        return Decided(Result(claim.id, "unknown", reason=why(cause)))


def _row(claim: Claim, region: RegimeCase, decided: Decided) -> CaseRow:
    result, condition = reported(claim, decided.result), condition_text(claim, region)
    reason = "the hypotheses cannot hold in this case" if result.verdict == "vacuous" else result.reason
    return CaseRow(region.name, condition, result.verdict, *decided.text, reason, result.counterexample)


def _from_rows(claim: Claim, result: Result, rows: Sequence[Result]) -> Result:
    """The regimes are proved to cover every junction with positive turns, so they may settle the claim."""
    for row in rows:
        if row.verdict == "refuted":
            return replace(row, source=result.source, title=result.title, expected=result.expected)
    if {row.verdict for row in rows} - {"vacuous"} == {"proved"} and not claim.zero_turns:
        return replace(result, verdict="proved", method="by cases", reason="", using=())
    return result


def _holds_if(claim: Claim, rows: Sequence[CaseRow]) -> str:
    """A hypothesis under which the claim is proved: its good cases, or none of the others."""
    good = [row.condition for row in rows if row.verdict == "proved"]
    bad = [row.condition for row in rows if row.verdict in ("refuted", "unknown")]
    if claim.possible or not good or not bad:
        return ""
    return _any_of(good) if claim.zero_turns else min(_any_of(good), f"not ({_any_of(bad)})", key=len)


def _shorter(
    pool: Pool, claim: Claim, found: list[RegimeCase], rows: Sequence[CaseRow], options: Options
) -> str:
    """The same in the paper's own terms, provided that the claim is proved again with it."""
    verdicts = list(zip(found, (row.verdict for row in rows), strict=True))
    good = [region for region, verdict in verdicts if verdict == "proved"]
    text = union_text(good, [region for region, verdict in verdicts if verdict in ("refuted", "unknown")])
    pasted = replace(claim, assume=(*claim.assume, text), using=(), hints=(), expect="proved")
    briefly = Options(options.m, options.n, direct=True, timeout=options.timeout * _SHORTENING_PART)
    with suppress(WorkerLost, InputError):  # the claim may have other meanings for those names
        if pool.workers.submit(decide_task, Task(pasted, briefly)).result().result.verdict == "proved":
            return text
    return ""


def _any_of(conditions: list[str]) -> str:
    return conditions[0] if len(conditions) == 1 else " or ".join(f"({x})" for x in conditions)
