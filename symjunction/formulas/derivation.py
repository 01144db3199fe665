"""Deriving and proving a formula in worker processes. Nothing leaves here unless all of it is proved."""

import json
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Future
from functools import partial
from typing import Any, NamedTuple, TypeVar

from symjunction.claims.settings import requests
from symjunction.formulas.cases import Draft, draft, partition
from symjunction.formulas.closed import closed_forms
from symjunction.formulas.equations import Equation, with_shared_parts
from symjunction.formulas.names import pattern
from symjunction.formulas.pieces import Regime
from symjunction.formulas.proving import ProofGoal, check_condition, decide_goal
from symjunction.formulas.region_search import Lost, RegionSearch, branches
from symjunction.formulas.remarks import Remarks
from symjunction.formulas.sources import FluxSource
from symjunction.kernel.normal import normal
from symjunction.models.domain import Domain, replaced
from symjunction.models.restriction import restricted
from symjunction.models.satisfiability import NotProved
from symjunction.search.points import to_json
from symjunction.support.errors import InputError
from symjunction.support.workers import WorkerLost, Workers, core_count
from symjunction.terms.core import TRUE, Term
from symjunction.terms.evaluate import Point

T = TypeVar("T")
Progress = Callable[[int, int], None]

_MAX_JOBS = 4  # each worker repeats the normal forms that the proofs share
_SECONDS = 30.0  # for one obligation
_GRACE = 2.0  # seconds past the time limit, after which a worker is killed


class ProvedCase(NamedTuple):
    condition: Term
    values: tuple[Term, ...]
    witness: Point
    found: Term  # an equivalent condition over the definition's own subterms, which suits the prover


class Derivation(NamedTuple):
    model: str  # empty for the paper's
    domain: Domain
    assumptions: tuple[Term, ...]  # beyond the standing hypotheses
    equations: tuple[Equation, ...]
    cases: tuple[ProvedCase, ...]
    remarks: Remarks


class Pool:
    """Workers with one deadline for all their tasks."""

    def __init__(self, timeout: float, progress: Progress | None = None, jobs: int | None = None) -> None:
        self.jobs = jobs or min(core_count(), _MAX_JOBS)
        self.workers = Workers(self.jobs, timeout + _GRACE)
        self.timeout, self.progress = timeout, progress
        self.restart()

    def restart(self) -> None:
        """Give the tasks from now on the whole time limit."""
        self.deadline = time.monotonic() + self.timeout

    def result(self, future: Future[T]) -> T:
        try:
            return future.result(max(self.deadline - time.monotonic(), 0))
        except TimeoutError:
            raise OutOfTime(
                f"the proof was not finished within the time limit of {self.timeout:g} s"
            ) from None
        except WorkerLost as cause:
            raise NotProved(str(cause)) from None

    def run(self, function: Callable[..., T], *arguments: Any) -> T:
        return self.result(self.workers.submit(function, *arguments))

    def map(self, function: Callable[..., T], tasks: Iterable[tuple[Any, ...]]) -> Iterator[T]:
        futures = [self.workers.submit(function, *arguments) for arguments in tasks]
        try:
            for done, future in enumerate(futures, 1):
                yield self.result(future)
                if self.progress:
                    self.progress(done, len(futures))
        finally:
            for future in futures:
                future.cancel()


class OutOfTime(NotProved):
    pass


def derive(
    pool: Pool,
    source: FluxSource,
    settings: Mapping[str, Any] | Sequence[str],
    assumptions: Sequence[str],
    cases: bool,
    check: Callable[[Domain], object] | None = None,
) -> Derivation:
    domain, witness = pool.run(_prepare, source, settings, assumptions)
    if check:
        check(domain)
    equations = pool.workers.submit(closed_forms, domain, source.quantities, witness, _SECONDS)
    found = enumerate_cases(pool, source.domain, domain, source.fluxes) if cases else []
    names = {x.definition: x.name for x in source.quantities if x.wanted and not source.model}
    given = dict.fromkeys(map(source.domain.restrict, domain.given))
    shown = tuple(replaced(x, names) for x in given if normal(x) is not TRUE)
    closed = with_shared_parts(pool.result(equations)) if source.model else pool.result(equations)
    return Derivation(source.model, domain, shown, tuple(closed), tuple(found), source.remarks)


def _prepare(
    source: FluxSource, settings: Mapping[str, Any] | Sequence[str], assumptions: Sequence[str]
) -> tuple[Domain, Point]:
    check = partial(check_condition, seconds=_SECONDS)
    domain = restricted(source.domain, requests(settings, assumptions), check, traceable=False)
    if (witness := check(domain, TRUE).point) is None:
        raise NotProved("found no point that meets the settings and assumptions")
    for condition, failure in source.failures:
        avoided = check_condition(domain, domain.restrict(condition), _SECONDS)
        if avoided.undecided:
            raise NotProved(f"could not prove that {source.model} avoids {failure}")
        if (point := avoided.point) is not None:
            junction = json.dumps(to_json(domain.families, domain.m, domain.n, point))
            raise InputError(f"{source.model} has no formula, as it fails with {failure} at {junction}")
    return domain, witness


def enumerate_cases(pool: Pool, whole: Domain, domain: Domain, terms: tuple[Term, ...]) -> list[ProvedCase]:
    """The cases of a junction's fluxes on a domain, which may be a part of the whole."""
    return sorted(_cases(pool, whole, domain, terms), key=lambda case: pattern(domain, case.values))


def _cases(pool: Pool, whole: Domain, domain: Domain, terms: tuple[Term, ...]) -> list[ProvedCase]:
    for seed in (0, 1):
        try:
            return _proved(pool, domain, terms, pool.run(_search, whole, terms, seed))
        except OutOfTime:
            raise
        except (Lost, NotProved):
            continue
    narrowed = tuple(map(domain.restrict, terms))
    return _proved(pool, domain, terms, pool.run(branches, domain, narrowed, _SECONDS))


def _search(domain: Domain, terms: tuple[Term, ...], seed: int) -> list[Regime]:
    return RegionSearch(domain, terms, seed).regimes()


def _proved(pool: Pool, domain: Domain, terms: tuple[Term, ...], regimes: list[Regime]) -> list[ProvedCase]:
    seconds = max(_SECONDS, pool.timeout / 4)
    drafts = list(pool.map(_proved_draft, ((domain, terms, x, seconds) for x in regimes)))
    goals = partition(domain, terms, drafts)
    _require_lemmas([*(goal for x in drafts for goal in x.goals), *goals])
    for future in [pool.workers.submit(_discharge, domain, goal, seconds) for goal in goals]:
        pool.result(future)
    return [ProvedCase(x.condition, x.values, x.witness, x.found) for x in drafts if x.witness]


def _proved_draft(domain: Domain, terms: tuple[Term, ...], regime: Regime, seconds: float) -> Draft:
    case = draft(domain, terms, regime, seconds)
    for goal in case.goals:
        _discharge(domain, goal, seconds)
    return case


def _discharge(domain: Domain, goal: ProofGoal, seconds: float) -> None:
    if not decide_goal(domain, goal, seconds).proved:
        raise NotProved(f"could not prove {goal.name}")


def _require_lemmas(goals: Sequence[ProofGoal]) -> None:
    """Every lemma must be the claim of an earlier goal."""
    claims: set[Term] = set()
    for goal in goals:
        if not claims.issuperset(goal.lemmas):
            raise NotProved(f"could not prove {goal.name}: it rests on a lemma that has no proof")
        claims.add(goal.claim)
