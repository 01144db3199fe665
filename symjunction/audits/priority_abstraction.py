"""Models that share each exit's supply by fixed weights, however they compute it.

The library defines those flows by a relation, and proves that it has at most one solution. If every path
of a model meets the relation, it can stand for the model. No requirement then needs a pair of paths:
the flows at other inputs are the expected ones if those meet the relation there.
"""

import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import cache, lru_cache, partial
from typing import NamedTuple

from symjunction.algebra.flow_shapes import times
from symjunction.audits.context import AuditContext, behaviour
from symjunction.audits.violations import Subject, Violation
from symjunction.claims.claim import compile_claim
from symjunction.claims.library import Library
from symjunction.decide import schedules
from symjunction.global_flux.problem import Rule, is_fifo
from symjunction.models.domain import replacing, samples
from symjunction.models.model import Flows, Inputs, Model, ModelFailed
from symjunction.models.satisfiability import check_sat
from symjunction.symexec.paths.tracing import FEW_PATHS, Path, Trace
from symjunction.terms.core import ONE, TRUE, Symbol, Term, and_, not_, num, subterms
from symjunction.terms.expand import expand

THEOREM = "priority/unique"
# Flows can be raised in rounds, each of which stops another link. After m rounds they are a solution.
EXISTENCE = ("priority/filling-start", "priority/filling-step", "priority/filling-end")
WEIGHTS: dict[str, Callable[[Inputs], Sequence[Term] | None]] = {
    "priority": lambda inputs: inputs.p,
    "capacity": lambda inputs: inputs.C[: len(inputs.d)],
    "equal weights": lambda inputs: [ONE] * len(inputs.d),
}

_INPUTS = ("d", "s", "C", "xi", "p")
_SMALL = 4  # turns. Up to here, pairs of paths cost less than the theorem
_SECONDS_FOR_A_PATH = 30.0
_TRIALS = 40


@cache
def _premise(m: int, n: int) -> tuple[Term, list[Term]]:
    """The theorem's hypotheses at this size, and their symbols. It speaks of two flows, each on its own."""
    hypotheses = compile_claim(Library().claims[THEOREM]).statement.hypotheses
    premise = expand(and_(*hypotheses), m, n)
    for part in premise.args:
        flows = {x.value for x in subterms(part) if x.op == "symbol" and x.value.name not in _INPUTS}
        assert len(flows) <= 1 and all(x.sides == ("A",) for x in flows)
    return premise, [x for x in subterms(premise) if x.op == "symbol"]


def relation(weights: str, inputs: Inputs, flows: Flows) -> Term:
    """That the out-fluxes are the fair shares: the theorem's hypotheses, with these for both of its flows."""
    m = len(inputs.d)
    rows = {"d": inputs.d, "s": inputs.limits, "C": inputs.C, "p": WEIGHTS[weights](inputs) or ()}

    def value(symbol: Term) -> Term:
        link, *others = (x.value - 1 for x in symbol.args)
        found: Term = (
            inputs.xi[link][others[0] - m] if others else rows.get(symbol.value.name, flows.out)[link]
        )
        return found

    premise, symbols = _premise(m, len(inputs.s))
    return replacing({x: value(x) for x in symbols})(premise)


def likely_weights(models: Sequence[Model], traces: Sequence[Trace], requirements: Sequence[str]) -> str:
    """Weights that fit all the models at some samples, where a proof of that would be worth having."""
    domain = traces[0].domain
    useful = any(name in ("symmetry", "invariance", "no-holding", "agreement") for name in requirements)
    many = any(x.merged or (len(x.paths) > FEW_PATHS and not x.surveyed) for x in traces)
    if not useful or (domain.m * domain.n <= _SMALL and not many):
        return ""

    def fits(weights: str, model: Model, inputs: Inputs) -> bool:
        with suppress(ModelFailed):
            return relation(weights, inputs.map(num), model.flows(*inputs).map(num)) is TRUE
        return True

    points = samples(domain)[-_TRIALS:]
    given = (name for name, weights in WEIGHTS.items() if weights(domain.inputs))
    return next((name for name in given if all(fits(name, x, point) for x in models for point in points)), "")


class RelationMet(NamedTuple):
    """Evidence that only `met_on` makes: a share of the traced paths is proved to meet the relation."""

    weights: str
    size: tuple[int, int]
    part: int
    parts: int


def met_on(
    traces: Sequence[Trace], weights: str, deadline: float, part: int = 0, parts: int = 1
) -> list[RelationMet]:
    """The evidence, if each path of this part that returns keeps to the turns and meets the relation."""
    domain, paths = traces[0].domain, [path for each in traces for path in each.paths][part::parts]

    def met(path: Path, flows: Flows) -> bool:
        until = min(deadline, time.monotonic() + _SECONDS_FOR_A_PATH)
        unmet = and_(path.condition, not_(relation(weights, domain.inputs, flows)))
        return is_fifo(flows, domain.inputs.xi) and check_sat(domain, unmet, schedules.RELATION, until).proved

    proved = all(met(path, path.flows) for path in paths if path.flows)
    return [RelationMet(weights, (domain.m, domain.n), part, parts)] if proved else []


@lru_cache(maxsize=1)
def related_fault(fault: Violation, context: AuditContext, weights: str) -> Term:
    """That some flows which meet the relation have the fault. Failures are still read from the trace."""
    domain, related = context.domain, partial(relation, weights)
    inputs, out = domain.inputs, tuple(Symbol("fair share", ("A",))(a) for a in domain.A)
    flows = Flows(out, tuple(tuple(times(f, x) for x in row) for f, row in zip(out, inputs.xi, strict=True)))

    def standing_for(traces: Sequence[Trace]) -> Rule:
        def paths(at: Inputs) -> list[Path]:
            assert at == inputs
            failing = [Trace(x.domain, tuple(path for path in x.paths if not path.flows)) for x in traces]
            return [
                Path((related(inputs, flows),), flows),
                *(path for x in failing for path in behaviour(x)(at)),
            ]

        return paths

    first, last = standing_for(context.traces[:1]), standing_for(context.traces[-1:])
    subject = Subject(domain, inputs, first, last, relation=related)
    return fault.formula(subject)
