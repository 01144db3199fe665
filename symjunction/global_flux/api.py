"""`formula --global`: derive the flux in a worker, and hand it to the formulas' own simplifier and cases."""

import re
import time
from collections.abc import Iterable, Sequence
from dataclasses import replace

from symjunction.claims.settings import Request
from symjunction.formulas.derivation import Wanted, derive
from symjunction.formulas.regimes import time_limit, workers_for
from symjunction.formulas.sources import TURN_FLOW, FluxSource, Quantity, Remarks, as_fluxes, name_of
from symjunction.formulas.verdict import Derivation
from symjunction.global_flux import derivation
from symjunction.global_flux.built_in import equal_model
from symjunction.global_flux.findings import Finding
from symjunction.global_flux.problem import Measure, Problem, turns_note
from symjunction.global_flux.proofs import Prover
from symjunction.global_flux.result import GlobalFormula
from symjunction.global_flux.rules import ClaimModel, LocalRule, rule_source, traced_rule, written_rule
from symjunction.global_flux.verdicts import TITLES, result_of
from symjunction.models.domain import Domain
from symjunction.models.model import Untraceable
from symjunction.models.satisfiability import NotProved
from symjunction.models.serialize import PackedModel
from symjunction.support.budget import share
from symjunction.support.errors import InputError
from symjunction.support.results import Report, Result
from symjunction.support.runner import awaited
from symjunction.terms.core import Term, mul

_DERIVING = 0.8  # of the time; the rest is for the cases, and for writing the formula out
_COMPARING = 30.0  # seconds, at most, for the built-in models
_TAKEN = re.compile(rf"(f|{TURN_FLOW})(_\d+)*|Fraction")


def global_formula(wanted: Wanted) -> GlobalFormula:
    model, whole, asked, _, timeout, _, _ = wanted
    source, found = rule_source(model, whole.keywords), None
    try:
        with workers_for(timeout) as workers, time_limit(timeout) as deadline:
            deciding = workers.submit(_decided, source, whole, asked, share(deadline, _DERIVING))
            found, flux, asked = awaited(deciding, deadline)
            if flux is None:
                return found
            return replace(found, _derived=derive(workers, deadline, flux, wanted._replace(asked=asked)))
    except NotProved as cause:
        if found:
            return replace(found, unfinished=str(cause))
        unknown = Finding("unknown", reason=str(cause))
        return _without_formula(source.name, whole, (result_of(name, unknown, whole) for name in TITLES))


def _without_formula(name: str, domain: Domain, results: Iterable[Result]) -> GlobalFormula:
    return GlobalFormula(
        Derivation(name, domain, (), (), (), _remarks(domain), "unknown"), Report(tuple(results))
    )


def _decided(
    source: PackedModel | ClaimModel, whole: Domain, asked: Sequence[Request], deadline: float
) -> tuple[GlobalFormula, FluxSource | None, Sequence[Request]]:
    """The verdicts; and if there is a formula, its terms and all that they assume."""
    start = time.monotonic()
    try:
        if isinstance(source, ClaimModel):
            rule = written_rule(source, whole, asked, deadline)
        else:
            rule = traced_rule(source, whole, asked, deadline)
    except Untraceable as cause:
        raise NotProved(f"{source.name} cannot be traced: {cause}") from None
    if taken := [name for name in rule.domain.keywords if _TAKEN.fullmatch(name)]:
        raise InputError(f"var {taken[0]}: a formula needs that name itself")
    problem = rule.problem
    found = derivation.derive(problem, deadline)
    findings = zip(TITLES, (found.exists, found.unique, found.invariant), strict=True)
    words, seconds = "; ".join(map(str, rule.asked)), (time.monotonic() - start) / len(TITLES)
    results = (
        replace(result_of(name, x, whole, rule), domain=words, seconds=seconds) for name, x in findings
    )
    formula = _without_formula(source.name, rule.domain, results)
    if not found.formulas:
        return formula, None, rule.asked
    fluxes = [found.formulas[Measure((link,))] for link in (*whole.A, *whole.B)]
    equals = equal_model(Prover(problem, share(deadline, 1, _COMPARING)), fluxes)
    formula = replace(formula, equals=equals, _regimes=found.regimes)
    return formula, _flux_source(source.name, rule, whole, found.formulas), rule.asked


def _remarks(domain: Domain) -> Remarks:
    return Remarks(turns_note(domain) if domain.n > 1 else "", is_global=True)


def _flux_source(name: str, rule: LocalRule, whole: Domain, formulas: dict[Measure, Term]) -> FluxSource:
    quantities = [*as_fluxes((formulas[Measure((i,))] for i in (*whole.A, *whole.B)), whole.m)]
    remarks = _remarks(whole)._replace(own_turns=rule.returns_turns)
    if rule.returns_turns and whole.m > 1:
        turns = {(a, b): _turn_flow(rule.problem, formulas, a, b) for a in whole.A for b in whole.B}
        quantities += [Quantity(name_of(TURN_FLOW, *links), x) for links, x in turns.items() if x]
        if not all(turns.values()):
            remarks = remarks._replace(note=f"{remarks.note} Not every turn flow has a proved formula.")
    whole = replace(whole, priorities=rule.domain.priorities, variables=rule.domain.variables)
    return FluxSource(whole, tuple(quantities), name, remarks=remarks)


def _turn_flow(problem: Problem, formulas: dict[Measure, Term], a: int, b: int) -> Term | None:
    m, n = problem.domain.m, problem.domain.n
    if problem.keeps_proportions or n == 1:
        return mul(formulas[Measure((a,))], problem.inputs.xi[a - 1][b - m - 1])
    return formulas.get(Measure((a, b)))
