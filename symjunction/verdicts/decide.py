"""What a worker does with one task."""

import time
from dataclasses import replace
from typing import NamedTuple

from symjunction.claims.claim import compile_claim
from symjunction.results import Result
from symjunction.verdicts.every_size import decide_every
from symjunction.verdicts.one_size import Outcome, decide_at
from symjunction.verdicts.task import Task


class Reply(NamedTuple):
    result: Result
    scripts: tuple[tuple[str, str], ...] = ()  # each obligation's name and SMT-LIB text


def decide(task: Task) -> Reply:
    """The verdict, provided that the lemmas in its `using` are proved."""
    start, options = time.monotonic(), task.options
    deadline = start + options.timeout
    outcome: Outcome
    if options.m and options.n:
        outcome = decide_at(compile_claim(task.claim), options.m, options.n, deadline, options.seed)
    else:
        outcome = decide_every(task, deadline)
    return Reply(replace(outcome.result, seconds=time.monotonic() - start))
