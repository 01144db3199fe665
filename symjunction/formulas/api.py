"""What is asked of `formula`, and the closed forms and cases of a model's own flux."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from symjunction.claims.settings import Request
from symjunction.formulas.derivation import derive
from symjunction.formulas.optima import OPTIMA, optimum_source
from symjunction.formulas.regimes import time_limit, workers_for
from symjunction.formulas.result import Formula
from symjunction.formulas.sources import ModelSpec, source_of
from symjunction.models.domain import Domain
from symjunction.support.runner import Progress


class Wanted(NamedTuple):
    model: ModelSpec
    whole: Domain  # before it is narrowed as asked
    asked: Sequence[Request]
    cases: bool
    timeout: float
    progress: Progress | None
    check: Callable[[Domain], object]  # it sees the domain before the cases are sought, and may refuse it


def closed_formula(wanted: Wanted) -> Formula:
    model, whole, asked, cases, timeout, progress, check = wanted
    with workers_for(timeout) as workers, time_limit(timeout) as deadline:
        if model in OPTIMA:
            source = optimum_source(str(model), whole.m, whole.n, timeout)
        else:
            source = source_of(model, whole.m, whole.n, timeout)
        return Formula(derive(workers, deadline, source, asked, cases, progress, check))
