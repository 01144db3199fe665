"""A confirmed counterexample, made small enough for a person to check."""

import time

from symjunction.claims.claim import Compiled
from symjunction.render.counterexamples.points import counterexample
from symjunction.search.shrink import shrink
from symjunction.support.results import Result
from symjunction.terms.evaluate import Evaluator, Point

_SHRINK_SECONDS = 10


def refutation(compiled: Compiled, m: int, n: int, point: Point, deadline: float) -> Result:
    """The verdict for a point that breaks the claim. It may spend until the deadline simplifying it."""
    now = time.monotonic()
    until = now + min((deadline - now) / 2, _SHRINK_SECONDS)
    point = shrink(compiled.statement, m, n, point, until, convincing=True)
    return counterexample(compiled, Evaluator(m, n, point), deadline)
