"""Deciding many claims in parallel, and withholding a proof until the lemmas under it are proved."""

from collections.abc import Callable, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import replace

from symjunction.claims.claim import Claim, compile_claim, given_values
from symjunction.claims.library import Library, paper_claims
from symjunction.results import Report, Result
from symjunction.verdicts.decide import Reply, decide
from symjunction.verdicts.task import Options, Task
from symjunction.workers import WorkerLost, Workers

Progress = Callable[[int, int], None]

GENERAL_LEMMAS = "water-level"  # the group at hand for a user's claim that names no lemma
GRACE = 2.0  # seconds for a worker to start, and to report what it established in its time


def validate(library: Library, claim: Claim, options: Options) -> None:
    compiled = compile_claim(claim)
    if options.m and options.n:
        compiled.require_links(options.m, options.n)
    for entry in claim.using:
        given_values(compiled, entry, compile_claim(library.claims[entry.partition("(")[0].strip()]))


def run(
    library: Library, claims: Sequence[Claim], options: Options, jobs: int | None, progress: Progress | None
) -> Report:
    shipped = set(paper_claims())
    for claim in claims:
        if claim not in shipped:
            validate(library, claim, options)
    results: dict[str, Result] = {}
    pending: dict[Future[Reply], Claim] = {}
    with Workers(jobs, options.timeout + GRACE) as workers:
        for claim in claims:
            sizes = claim.sizes or claim not in shipped
            if (
                options.m
                and options.n
                and sizes
                and not compile_claim(claim).stated_for(options.m, options.n)
            ):
                results[claim.id] = Result(
                    claim.id, "skipped", m=options.m, n=options.n, reason=f"stated for {claim.sizes}"
                )
            else:
                lemmas = tuple(library.claims[name] for name in claim.lemmas)
                pending[workers.submit(decide, Task(claim, options, lemmas))] = claim
        while pending:
            for future in wait(pending, return_when=FIRST_COMPLETED).done:
                claim = pending.pop(future)
                try:
                    results[claim.id] = future.result().result
                except WorkerLost as cause:
                    results[claim.id] = Result(
                        claim.id, "unknown", m=options.m, n=options.n, reason=str(cause)
                    )
                if progress:
                    progress(len(results), len(claims))
    return Report(
        tuple(replace(results[c.id], source=c.source, title=c.title, expected=c.expect) for c in claims)
    )
