"""Deriving a formula in worker processes: the domain first, then the closed forms alongside the cases."""

import json
from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import NamedTuple

from symjunction.claims.settings import Request
from symjunction.decide.questions import Decision
from symjunction.formulas.closed import closed_forms
from symjunction.formulas.proving import SECONDS, check_condition
from symjunction.formulas.regimes import regimes
from symjunction.formulas.sources import FluxSource, ModelSpec
from symjunction.formulas.verdict import Derivation, proved_formula
from symjunction.models.domain import Domain
from symjunction.models.restriction import restricted
from symjunction.models.satisfiability import NotProved
from symjunction.search.points import to_json
from symjunction.support.errors import InputError
from symjunction.support.runner import Progress, awaited
from symjunction.terms.core import TRUE
from symjunction.terms.evaluate import Point


class Wanted(NamedTuple):
    model: ModelSpec
    whole: Domain  # before it is narrowed as asked
    asked: Sequence[Request]
    cases: bool
    timeout: float
    progress: Progress | None
    check: Callable[[Domain], object]  # it sees the domain before the cases are sought, and may refuse it


def derive(workers: Executor, deadline: float, source: FluxSource, wanted: Wanted) -> Derivation:
    domain, witness, avoided = awaited(workers.submit(_prepare, source, wanted.asked), deadline)
    wanted.check(domain)
    forms = workers.submit(closed_forms, domain, source.quantities, witness)
    partition = None
    if wanted.cases:
        partition = regimes(workers, deadline, source.domain, source.fluxes, domain, wanted.progress)
    return proved_formula(source, domain, witness, avoided, awaited(forms, deadline), partition)


def _prepare(source: FluxSource, asked: Sequence[Request]) -> tuple[Domain, Point, list[Decision]]:
    """The domain, a point of it, and the proofs that the model fails nowhere on it."""
    check = partial(check_condition, seconds=SECONDS)
    domain = restricted(source.domain, asked, check, traceable=False)
    if (witness := check(domain, TRUE).point) is None:
        raise NotProved("found no point that meets the settings and assumptions")
    avoided = []
    for condition, failure in source.failures:
        decision = check(domain, domain.restrict(condition))
        if decision.undecided:
            raise NotProved(f"could not prove that {source.model} avoids {failure}")
        if decision.point is not None:
            junction = json.dumps(to_json(domain.families, domain.m, domain.n, decision.point))
            raise InputError(f"{source.model} has no formula, as it fails with {failure} at {junction}")
        avoided.append(Decision(tuple(x.without_log() for x in decision.theorems)))
    return domain, witness, avoided
