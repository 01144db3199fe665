"""Brouwer's theorem gives existence only for a rule that is continuous, and stops at a state of 0."""

import time

import pytest

from symjunction import formula
from symjunction.global_flux.fixed_point import has_fixed_point
from symjunction.global_flux.proofs import Prover
from symjunction.global_flux.rules import rule_source, traced_rule
from symjunction.models.domain import Domain


def applies(function, m=1, n=1, **options):
    deadline = time.monotonic() + 300
    rule = traced_rule(rule_source(function, ()), Domain(m, n, True, **options), (), deadline)
    return has_fixed_point(Prover(rule.problem, deadline)).proved


@pytest.mark.parametrize(
    "rule",
    [
        pytest.param(lambda d, s, C, xi: [d[0] if d[0] <= s[0] else s[0] / 2], id="a jump"),
        pytest.param(
            lambda d, s, C, xi: [d[0] if d[0] < s[0] else s[0] / 2], id="a jump, closed the other way"
        ),
        pytest.param(lambda d, s, C, xi: [0 if d[0] == s[0] else min(d[0], s[0])], id="a hole"),
        pytest.param(lambda d, s, C, xi: [min(d[0], s[0]) if d[0] < C[0] else 0], id="a jump at capacity"),
        pytest.param(
            lambda d, s, C, xi: [min(d[0], s[0]) * abs(d[0] - s[0]) / (d[0] - s[0]) if d[0] > s[0] else 0],
            id="a jump at 0/0",
        ),
        pytest.param(lambda d, s, C, xi: [min(d[0], s[0], C[0] * (4 * d[0] // C[0]) / 4)], id="rounding"),
        pytest.param(lambda d, s, C, xi: [d[0]], id="flow with no supply"),
        pytest.param(lambda d, s, C, xi: [-min(d[0], s[0])], id="negative flow"),
        pytest.param(lambda d, s, C, xi: [d[0] * s[0] / (d[0] + s[0])], id="a failure"),
    ],
)
def test_it_does_not_apply(rule):
    assert not applies(rule)


def test_it_applies_where_a_quotient_is_pinned(rules):
    assert applies(rules["proportional_merge"], 2, 1) and applies(rules["evacuation_diverge"], 1, 2)


def test_free_turns_are_beyond_it(rules):
    assert not applies(rules["evacuation_diverge"], 1, 2, free_turns=True)


@pytest.mark.slow
def test_interior_states_may_need_a_root():
    found = formula(m=1, n=1, model=lambda d, s, C, xi: [min(d[0] * d[0] / C[0], s[0])], global_flux=True)
    assert "Brouwer" in found.results["riemann-exists"].method
    assert found.to_json()["formulas"]["f[1]"] == "min(d[1], s[2])"
