"""`--cases`: deciding claims at a size as usual, and then in each regime of the initial junction."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import Executor, Future
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

from symjunction.api.cases.one_case import Row, decide_row
from symjunction.api.cases.verdict import by_rows
from symjunction.api.reporting import reported
from symjunction.claims.claim import Claim, scope_of
from symjunction.claims.library import Library
from symjunction.definitions import POSITIVE_TURNS
from symjunction.formulas.regime_conditions import union_text
from symjunction.formulas.regimes import JOBS, regimes, require_few_cases, time_limit, workers_for
from symjunction.formulas.sources import source_of
from symjunction.formulas.verdict import Partition, RegimeCase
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
from symjunction.terms.text import to_text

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
    results, outcomes = run(library, claims, options, jobs, progress)
    with workers_for(options.timeout, jobs or JOBS) as workers:
        splitter = _Splitter(workers, jobs or JOBS, options.m, options.n, options)
        for index, claim in enumerate(claims):
            if results[index].verdict != "skipped":
                whole = next(x for x in outcomes if x.result is results[index])
                results[index] = splitter.with_rows(claim, whole)
            if on_result:
                on_result(claim, results[index])
            if progress:
                progress(index + 1, len(claims))
    return results, outcomes


class _Splitter:
    """Finds each model's regimes once. A model that has none is split by the paper's."""

    def __init__(self, workers: Executor, jobs: int, m: int, n: int, options: Options) -> None:
        self.workers, self.jobs, self.m, self.n, self.options = workers, jobs, m, n, options
        self._regimes = cache(self._find)

    def with_rows(self, claim: Claim, whole: Outcome) -> Result:
        partition, note = self._of_model(claim)
        if not partition:
            return whole.result.noting(note)
        if hidden := _hidden(claim, partition.cases[0].domain):
            return whole.result.noting(
                f"no cases are listed: their conditions need {hidden}, which the claim gives another meaning"
            )
        result, options, cases = whole.result, self.options, partition.cases
        seconds, whole = options.timeout / math.ceil(len(cases) / self.jobs), whole._replace(scripts=())
        futures = [self.workers.submit(decide_row, claim, whole, case, seconds) for case in cases]
        decided = [_outcome(future, claim) for future in futures]
        if result.verdict == "unknown" and not (options.cross_check or options.keep_scripts):
            result = _from_rows(claim, result, partition, [x.outcome for x in decided])
        rows = tuple(map(partial(_row, claim), cases, decided))
        holds_if = _holds_if(claim, rows)
        if len(holds_if) > _LONG and not (claim.model or claim.zero_turns):
            holds_if = self._shorter(claim, cases, rows) or holds_if
        return replace(result, cases=rows, holds_if=holds_if if len(holds_if) <= MAX_LENGTH else "").noting(
            note
        )

    def _of_model(self, claim: Claim) -> tuple[Partition | None, str]:
        """The regimes, and anything that a reader has to know of them."""
        own = next((x for x in claim.models if x.name == claim.model), None)
        if claim.model in ("", JIN) and not own:
            return self._regimes(JIN)
        found, _ = self._regimes(own or claim.model)
        if found:
            return found, ""
        found, note = self._regimes(JIN)
        return found, note or f"the cases are those of Jin's flux, as none were found for {claim.model}"

    def _find(self, model: ModelText | str) -> tuple[Partition | None, str]:
        try:
            with time_limit(self.options.timeout) as deadline:
                return regimes(self.workers, deadline, *self._fluxes(model)), ""
        except (NotProved, InputError) as cause:
            return None, f"no cases are listed: {cause}"

    def _fluxes(self, model: ModelText | str) -> tuple[Domain, tuple[Term, ...]]:
        if isinstance(model, str):
            source = source_of(model, self.m, self.n, self.options.timeout)
            return source.domain, source.fluxes
        fluxes = [flux for side in model.traced or () for flux in side]
        if not fluxes or any(has(flux, "floor") for flux in fluxes):
            raise NotProved("it has no formula")
        domain = Domain(self.m, self.n, positive_turns=True, priorities=bool(model.vars))
        return domain, tuple(map(domain.restrict, fluxes))

    def _shorter(self, claim: Claim, cases: Sequence[RegimeCase], rows: Sequence[CaseRow]) -> str:
        """`holds_if` in the paper's own terms, if the claim is proved with that text, as a user pastes it."""
        verdicts = list(zip(cases, (row.verdict for row in rows), strict=True))
        good = [case for case, verdict in verdicts if verdict == "proved"]
        text = union_text(good, [case for case, verdict in verdicts if verdict in ("refuted", "unknown")])
        pasted = replace(claim, assume=(*claim.assume, text), using=(), hints=(), expect="proved")
        briefly = Options(self.m, self.n, direct=True, timeout=self.options.timeout * _SHORTENING_PART)
        with suppress(WorkerLost, InputError):  # the claim may have other meanings for those names
            if self.workers.submit(decide_task, Task(pasted, briefly)).result().result.verdict == "proved":
                return text
        return ""


def _hidden(claim: Claim, domain: Domain) -> str:
    """A parameter whose name stands for something else in the claim's text, if there is one."""
    names = scope_of(claim).names
    for symbol in domain.families:
        meanings = [(x.name, x.sides) for x in names.get(symbol.name, ()) if isinstance(x, Symbol)]
        if (symbol.name, symbol.sides) not in meanings:
            return symbol.name
    return ""


def _outcome(future: Future[Row], claim: Claim) -> Row:
    try:
        return future.result()
    except FAILURES as cause:
        return Row(Outcome(Result(claim.id, "unknown", reason=why(cause))))


def _row(claim: Claim, case: RegimeCase, row: Row) -> CaseRow:
    result, condition = reported(claim, row.outcome.result), to_text(case.condition)
    condition = f"{POSITIVE_TURNS} and {condition}" if claim.zero_turns else condition
    reason = "the hypotheses cannot hold in this case" if result.verdict == "vacuous" else result.reason
    return CaseRow(str(case.pattern), condition, result.verdict, *row.text, reason, result.counterexample)


def _from_rows(claim: Claim, result: Result, partition: Partition, rows: Sequence[Outcome]) -> Result:
    for row in (x.result for x in rows if x.result.verdict == "refuted"):
        return replace(row, source=result.source, title=result.title, expected=result.expected)
    return by_rows(claim, result, partition, rows)


def _holds_if(claim: Claim, rows: Sequence[CaseRow]) -> str:
    """A hypothesis under which the claim is proved: its good cases, or none of the others."""
    good = [row.condition for row in rows if row.verdict == "proved"]
    bad = [row.condition for row in rows if row.verdict in ("refuted", "unknown")]
    if claim.possible or not good or not bad:
        return ""
    return _any_of(good) if claim.zero_turns else min(_any_of(good), f"not ({_any_of(bad)})", key=len)


def _any_of(conditions: list[str]) -> str:
    return conditions[0] if len(conditions) == 1 else " or ".join(f"({x})" for x in conditions)
