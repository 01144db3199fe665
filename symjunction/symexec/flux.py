"""A user's model at one size as terms, traced and checked in a process that a time limit can stop."""

import time
from itertools import chain
from typing import NamedTuple

from symjunction.kernel.normal import normal
from symjunction.kernel.polynomials import TooLarge
from symjunction.models.domain import Domain
from symjunction.models.float_check import unfaithful
from symjunction.models.loading import ModelSpec, name_of
from symjunction.models.model import Flows, Untraceable
from symjunction.models.serialize import PackedModel, received
from symjunction.support.budget import GRACE
from symjunction.support.errors import InputError
from symjunction.support.workers import WorkerLost, Workers
from symjunction.symexec.paths.tracing import Trace, trace
from symjunction.terms.core import Term, add, ite, mul
from symjunction.terms.evaluate import Evaluator, Point

MAX_DEPTH = 250  # only a worker has the stack for more


class Flux(NamedTuple):
    """The terms are right wherever the model returns."""

    source: PackedModel
    domain: Domain
    f: tuple[Term, ...]  # the m + n fluxes in link order
    turns: tuple[tuple[Term, ...], ...]
    failures: tuple[tuple[Term, str], ...]  # where the model might fail, and how
    totals: bool  # whether it returns link totals

    @property
    def name(self) -> str:
        return self.source.name

    @property
    def takes_priorities(self) -> bool:
        return self.domain.priorities

    def difference(self, point: Point, seconds: float = 30) -> str | None:
        """Words for how the function on plain floats departs from the terms at this point, if it does."""
        try:
            with Workers(1, seconds + GRACE) as workers:
                return workers.submit(_difference, self, point).result()
        except WorkerLost as cause:
            return f"running {self.name} on plain floats: {cause}"


def checked_flux(spec: ModelSpec, m: int, n: int, positive_turns: bool, seconds: float) -> Flux:
    """Raises InputError for bad input, and Untraceable with the reason if there are no terms."""
    source = PackedModel.of(spec, name_of(spec))
    try:
        with Workers(1, seconds + GRACE) as workers:
            return workers.submit(traced_flux, source, m, n, positive_turns, seconds).result()
    except WorkerLost as cause:
        raise Untraceable(str(cause)) from None


def traced_flux(source: PackedModel, m: int, n: int, positive_turns: bool, seconds: float) -> Flux:
    """As `checked_flux`, in this process."""
    model = received(source)
    domain = Domain(m, n, positive_turns, model.takes_priorities)
    try:
        traced = trace(model, domain, time.monotonic() + seconds)
    except (RecursionError, MemoryError, TooLarge):
        raise Untraceable("its expressions are too large") from None
    failures = tuple((path.condition, path.failure) for path in traced.paths if not path.flows)
    if not traced.returning:
        raise InputError(f"{model.name} fails at every input: {failures[0][1]}")
    turns = tuple(tuple(_turn(traced, a, b) for b in range(n)) for a in range(m))
    fluxes = _fluxes(traced)
    if max(x.depth for x in chain(fluxes, *turns)) > MAX_DEPTH:
        raise Untraceable(f"its flows nest deeper than the bound of {MAX_DEPTH} operations")
    return Flux(source, domain, fluxes, turns, failures, traced.has_totals)


def _turn(traced: Trace, a: int, b: int) -> Term:
    *others, (_, last) = traced.returning
    flow: Term = last.turns[a][b]
    for condition, flows in reversed(others):
        if flows.turns[a][b] is not flow:
            flow = ite(condition, flows.turns[a][b], flow)
    return flow


def _fluxes(traced: Trace) -> tuple[Term, ...]:
    """Where every turn takes its proportion, the in-fluxes are made of the out-fluxes."""
    fluxes, xi = traced.fluxes(), traced.domain.inputs.xi

    def into(out: tuple[Term, ...]) -> list[Term]:
        return [add(*map(mul, out, column)) for column in zip(*xi, strict=True)]

    out = fluxes[: len(xi)]
    pairs = (pair for _, flows in traced.returning for pair in zip(flows.into, into(flows.out), strict=True))
    return (*out, *into(out)) if all(normal(x) is normal(y) for x, y in pairs) else fluxes


def _difference(flux: Flux, point: Point) -> str | None:
    model, domain = received(flux.source), flux.domain
    inputs = domain.values(point)
    evaluate = Evaluator(domain.m, domain.n, domain.point(inputs))
    if any(evaluate(condition) for condition, _ in flux.failures):
        return unfaithful(model, inputs, None)
    flows = Flows(flux.f[: domain.m], flux.turns, flux.f[domain.m :] if flux.totals else ())
    return unfaithful(model, inputs, flows.map(evaluate))
