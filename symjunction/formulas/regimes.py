"""Finding a junction's regimes and proving them, in worker processes and within a time limit."""

import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager, suppress
from functools import partial

from symjunction.formulas.cases import draft, partition, prove_apart, prove_cover
from symjunction.formulas.pieces import Regime
from symjunction.formulas.proving import SECONDS
from symjunction.formulas.region_search import MAX_CASES, Lost, branches, walk
from symjunction.formulas.sources import paper_source
from symjunction.formulas.verdict import Partition
from symjunction.models.domain import Domain
from symjunction.models.satisfiability import NotProved
from symjunction.support.budget import GRACE, OutOfBudget
from symjunction.support.errors import InputError
from symjunction.support.runner import Progress, awaited, in_order
from symjunction.support.workers import WorkerLost, Workers, core_count
from symjunction.terms.core import Term

MAX_SIDE = 8
JOBS = min(core_count(), 4)  # each worker repeats the normal forms that the proofs share


def workers_for(timeout: float, jobs: int = JOBS) -> Workers:
    return Workers(jobs, timeout + GRACE)


@contextmanager
def time_limit(timeout: float) -> Iterator[float]:
    """Gives the deadline. Running out of time, or losing a worker, then raises NotProved."""
    try:
        yield time.monotonic() + timeout
    except OutOfBudget:
        raise NotProved(f"the proof was not finished within the time limit of {timeout:g} s") from None
    except WorkerLost as cause:
        raise NotProved(str(cause)) from None


def require_few_cases(m: int, n: int) -> None:
    if max(m, n) > MAX_SIDE:
        raise InputError(f"cases are listed up to the limit of {MAX_SIDE} links a side, not at {m}×{n}")
    if (count := 1 + n * (2**m - 1)) > MAX_CASES:
        raise InputError(f"Jin's flux has {count} cases at {m}×{n}, which is past the limit of {MAX_CASES}")


def paper_regimes(workers: Executor, deadline: float, m: int, n: int) -> Partition:
    require_few_cases(m, n)
    source = paper_source(m, n)
    return regimes(workers, deadline, source.domain, source.fluxes)


def regimes(
    workers: Executor,
    deadline: float,
    whole: Domain,
    fluxes: tuple[Term, ...],
    part: Domain | None = None,
    progress: Progress | None = None,
) -> Partition:
    """The regimes of the fluxes on the whole domain, or on a part of it."""
    domain, seconds = part or whole, max(SECONDS, (deadline - time.monotonic()) / 4)

    def proved(found: list[Regime]) -> Partition:
        drafts = in_order(
            workers, [partial(draft, domain, fluxes, x, seconds) for x in found], deadline, progress
        )
        halves = [partial(half, domain, fluxes, drafts, seconds) for half in (prove_cover, prove_apart)]
        lemmas = in_order(workers, halves, deadline)
        return awaited(workers.submit(partition, domain, drafts, lemmas, seconds), deadline)

    for seed in (0, 1):
        with suppress(Lost, NotProved, WorkerLost):
            return proved(awaited(workers.submit(walk, whole, fluxes, seed), deadline))
    narrowed = tuple(map(domain.restrict, fluxes))
    return proved(awaited(workers.submit(branches, domain, narrowed, SECONDS), deadline))
