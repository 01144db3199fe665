"""An audit says "proved" only on grounds that fit the very fault, model and size."""

import pytest

from symjunction.audits import verdict
from symjunction.audits.context import AuditContext
from symjunction.audits.job import Finding, Job
from symjunction.audits.priority_abstraction import THEOREM, RelationMet, related_fault
from symjunction.audits.requirements import faults
from symjunction.audits.trace_stage import prepare
from symjunction.decide.questions import UNDECIDED, Decision, NoRegionLeft
from symjunction.kernel.theorem import assume
from symjunction.models.domain import Domain
from symjunction.models.serialize import PackedModel
from symjunction.prove.verdict import Outcome, Proof
from symjunction.support.results import Result
from symjunction.terms.core import not_


@pytest.fixture(scope="module")
def strategy():
    return prepare(Job((PackedModel.of("tampere", "tampere"),), Domain(2, 1), ("demand",), 60))


@pytest.fixture
def context(strategy):
    return AuditContext(strategy.job, strategy.traced)


def against(domain, formula, size=(2, 1)):
    return Decision(regions=(NoRegionLeft(domain.statement(not_(formula)), size),))


def test_the_grounds_must_rule_out_this_fault_on_this_domain(context):
    domain, (first, second) = context.domain, faults("demand", context.domain)
    formula = context.formula(first, context.tolerance)
    assert verdict.on_paths(context, first, against(domain, formula)).verdict == "proved"
    for wrong in (
        UNDECIDED,
        against(domain, context.formula(second, context.tolerance)),
        against(domain, formula, size=(1, 1)),
        against(Domain(2, 1, bounded=True), formula),
        Decision((assume("it", domain.statement(not_(formula)), (2, 1)),)),
    ):
        with pytest.raises(AssertionError, match="no proof"):
            verdict.on_paths(context, first, wrong)


def test_a_relation_stands_for_the_model_only_with_its_theorem_and_every_path(context):
    fault = next(faults("demand", context.domain))
    decision = against(context.domain, related_fault(fault, context, "capacity"))
    premises = [
        Outcome(Result(THEOREM, "proved"), Proof(None, None)),
        *(RelationMet("capacity", (2, 1), part, 2) for part in range(2)),
    ]
    assert verdict.by_relation(context, fault, "capacity", premises, decision).using == (THEOREM,)
    for missing in premises:
        with pytest.raises(AssertionError, match="no proof"):
            verdict.by_relation(context, fault, "capacity", [x for x in premises if x != missing], decision)


def test_one_link_stands_for_all_only_in_a_model_that_is_proved_symmetric(strategy):
    both, one = list(faults("demand", strategy.traced.domain)), [Finding("proved")]
    others = {name: Result(name, "proved") for name in ("defined", "symmetry")}
    assert verdict.of_requirement("demand", both, one, strategy.traced, others).verdict == "proved"
    with pytest.raises(AssertionError, match="no proof"):
        verdict.of_requirement("demand", both, one, strategy.traced, {"defined": others["defined"]})
