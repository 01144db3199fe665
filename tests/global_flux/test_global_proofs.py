"""Regimes and formulas are guesses. A wrong one gets no proof."""

import time

import pytest

from symjunction.decide.questions import Decision
from symjunction.global_flux.existence import Survey
from symjunction.global_flux.findings import proved
from symjunction.global_flux.problem import Measure
from symjunction.global_flux.proofs import Prover
from symjunction.global_flux.rules import rule_source, traced_rule
from symjunction.kernel.theorem import assume
from symjunction.models.domain import Domain
from symjunction.terms.core import TRUE, min_
from symjunction.terms.statement import Statement


@pytest.fixture(scope="module")
def survey(spec):
    deadline = time.monotonic() + 300
    rule = traced_rule(rule_source(spec("proportional_merge"), ()), Domain(2, 1, True), (), deadline)
    found = Survey(Prover(rule.problem, deadline))
    assert found.existence().verdict == "proved"
    return found


def test_existence_needs_every_regime(survey):
    for left_out in survey.regimes:
        assert survey.prover.solvable([x for x in survey.regimes if x is not left_out]).refuted


def test_a_regime_works_only_where_it_says_and_with_its_own_states(survey):
    first, second, *_ = survey.regimes
    assert survey.prover.works(first._replace(conditions=())).refuted
    assert survey.prover.works(first._replace(interior=second.interior)).refuted
    assert survey.prover.works(first._replace(values=second.values)).refuted


def test_a_formula_must_be_right_and_have_a_value(survey):
    d, s = survey.problem.inputs[:2]
    total, into = min_(d[0] + d[1], s[0]), Measure((3,))
    assert survey.prover.gives(into, total).proved
    assert survey.prover.gives(Measure((1,)), min_(d[0], s[0])).refuted
    assert not survey.prover.gives(into, total * d[0] / d[0]).proved


def test_only_closed_theorems_prove():
    assert proved(Decision(), "") is None
    assert proved(Decision(theorems=(assume("it", Statement((), TRUE)),)), "") is None
