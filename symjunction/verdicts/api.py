"""Deciding claims, from Python."""

from symjunction.claims.claim import Claim
from symjunction.claims.library import Library, Target, load
from symjunction.results import Report, Result
from symjunction.verdicts.run import Progress, run
from symjunction.verdicts.task import DEFAULT_TIMEOUT, Options


def verify(
    *targets: Target,
    m: int | None = None,
    n: int | None = None,
    direct: bool = False,
    timeout: float = DEFAULT_TIMEOUT,
    jobs: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
) -> Report:
    """Decide claims, named by id, group or file: all of the paper's by default. No size means every size."""
    options = Options(m, n, direct, timeout, seed=seed)
    return run(*load(targets), options, jobs, progress)


def check_claim(claim: Claim, options: Options, jobs: int | None = None) -> Result:
    """Decide one claim that is in no file."""
    return run(Library([claim]), [claim], options, jobs, None)[0]
