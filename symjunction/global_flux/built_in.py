"""Which built-in model, if any, has the same fluxes as a derived formula."""

from collections.abc import Iterator, Sequence

from symjunction.claims.claim import paper_term
from symjunction.decide.questions import Decision
from symjunction.formulas.cases import around, shared_level
from symjunction.formulas.proving import decide_goal
from symjunction.global_flux.findings import plain_junctions, proved
from symjunction.global_flux.proofs import Prover, every
from symjunction.language.models import JIN
from symjunction.models.builtin import BUILT_IN
from symjunction.models.domain import Domain
from symjunction.models.loading import load
from symjunction.models.model import Model, Untraceable
from symjunction.support.budget import Budget
from symjunction.symexec.paths.tracing import trace
from symjunction.tactics.extrema import Spreading, Tactic
from symjunction.terms.core import Term, eq

_JUNCTIONS = 100  # at which a model has to agree before a proof is tried


def equal_model(prover: Prover, fluxes: Sequence[Term]) -> str:
    """The name of the first that is proved equal, or nothing."""
    models = (x for x in map(load, BUILT_IN) if prover.problem.domain.priorities or not x.takes_priorities)
    return next((model.name for model in models if _is_equal(prover, model, fluxes)), "")


def _is_equal(prover: Prover, model: Model, fluxes: Sequence[Term]) -> bool:
    problem, domain = prover.problem, prover.problem.domain
    for junction in plain_junctions(problem)[:_JUNCTIONS]:
        inputs = domain.values(junction)._replace(extra=())
        if model.flows(*inputs).f != tuple(map(problem.evaluator(junction), fluxes)):
            return False
    if model.name == JIN:
        return _is_the_papers(prover, fluxes)
    try:
        paths = trace(model, Domain(domain.m, domain.n, True, domain.priorities), prover.deadline)
    except Untraceable:
        return False
    decision = prover.agrees(lambda inputs: paths.at(inputs._replace(extra=())).paths, fluxes)
    return proved(decision, "path by path") is not None


def _is_the_papers(prover: Prover, fluxes: Sequence[Term]) -> bool:
    """With positive turns jin is the paper's flux, whose definition has far fewer cases than its code."""
    domain = prover.problem.domain

    def decisions() -> Iterator[Decision]:
        yield prover.in_proportion()
        for a in domain.A:
            definition = domain.restrict(paper_term(f"f[{a}]"))
            tactics = (Tactic(), *around(shared_level([definition])), Spreading())
            yield decide_goal(domain, eq(fluxes[a - 1], definition), Budget(prover.deadline).seconds, tactics)

    return proved(every(decisions()), "from the definition") is not None
