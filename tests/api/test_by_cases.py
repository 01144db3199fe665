"""`--cases`: each row is checked against the separate oracle, at random junctions with ties."""

import json
import re
from fractions import Fraction
from functools import cache

import oracle
import pytest
from hypothesis import given, settings

from symjunction import InputError, Result, check, formula, verify
from symjunction.api.cases.by_cases import _from_rows
from symjunction.claims.claim import Claim, paper_term
from symjunction.formulas.verdict import Partition
from symjunction.prove.verdict import Outcome, Proof, Witness
from symjunction.terms.core import TRUE
from symjunction.terms.evaluate import Evaluator

SERVED = "f[1] == d[1]"


@cache
def by_cases(text, m, n, *assume, **options):
    return check(text, assume, m=m, n=n, cases=True, jobs=1, **options)


def verdicts(result):
    return [row.verdict for row in result.cases]


def true_at(text, junction):
    return Evaluator(len(junction[0]), len(junction[1]), oracle.point(*junction))(paper_term(text))


@pytest.mark.slow
def test_the_rows_are_the_regimes_of_formula(cli):
    done = cli("check", "theta == d[1] / C[1]", "-m", 1, "-n", 2, "--cases", "--json", "--jobs", 1)
    (result,) = json.loads(done.stdout)["results"]
    regimes = formula(m=1, n=2, cases=True).to_json()["cases"]
    assert [(x["name"], x["condition"]) for x in result["cases"]] == [
        (x["name"], x["condition"]) for x in regimes
    ]
    assert [x["verdict"] for x in result["cases"]] == ["proved", "refuted", "refuted"]
    assert not re.search(r"m(in|ax)\(", json.dumps(result["cases"]))
    assert done.returncode == 1


@pytest.mark.slow
@settings(max_examples=60)
@given(oracle.junctions(2, 2))
def test_each_row_and_the_pasted_condition_agree_with_the_oracle(junction):
    result, served = by_cases(SERVED, 2, 2), oracle.flux(*junction)[0] == junction[0][0]
    (row,) = (row for row in result.cases if true_at(row.condition, junction))
    assert all(true_at(text, junction) for text in row.reduced) == served
    assert true_at(result.holds_if, junction) == (row.verdict == "proved") == served


def test_a_refuted_row_has_a_counterexample_of_its_own():
    for row in (row for row in by_cases(SERVED, 2, 2).cases if row.verdict == "refuted"):
        d, s, C = (list(map(Fraction, row.counterexample[key])) for key in ("d", "s", "C"))
        junction = d, s, C, [list(map(Fraction, shares)) for shares in row.counterexample["xi"]]
        assert true_at(row.condition, junction) and oracle.flux(*junction)[0] != d[0]


def test_the_printed_assumption_can_be_pasted():
    (pasted,) = re.findall(r"--assume '(.*)'", str(by_cases(SERVED, 2, 2)), re.S)
    assert pasted == "d[1] <= s_plus[1]"
    assert check(SERVED, pasted, m=2, n=2, jobs=1).verdict == "proved"


@pytest.mark.slow
def test_a_true_claim_is_vacuous_where_its_hypotheses_cannot_hold():
    result = by_cases("f[1] >= f[2]", 2, 1, "C[1] == C[2]", "d[1] >= d[2]")
    assert verdicts(result) == ["proved", "proved", "vacuous", "proved"]
    assert result.cases[1].reduced == ("s[3] - d[2] >= d[2]",) and not result.holds_if


def test_a_zero_denominator_refutes_a_row():
    result = by_cases("f[1] / d[1] <= 1", 1, 1)
    assert verdicts(result) == ["refuted", "proved"]
    assert "divides by zero" in result.cases[0].reason


def test_a_claim_about_several_junctions_is_split_on_the_initial_one():
    (result,) = verify("thm-4.3/interior", m=1, n=1, cases=True, jobs=1)
    assert verdicts(result) == ["proved", "proved"]
    assert [row.reduced for row in result.cases] == [("theta0 == d[1]/C[1]",), ("theta0 == s[2]/C[1]",)]


def test_a_failed_witness_refutes_no_row():
    result = by_cases("exists(t * t == 1 and f[1] == d[1], t=0)", 1, 1)
    assert verdicts(result)[0] != "refuted" and verdicts(result)[1] != "proved"


@pytest.mark.slow
def test_another_model_has_its_own_regimes_and_zero_turns_are_left_out():
    result = by_cases(SERVED, 2, 1, model="priority", zero_turns=True)
    assert verdicts(result) == ["proved", "refuted", "proved", "refuted"]
    assert result.cases[3].reduced == ("p[1]*s[3]/(p[1] + p[2]) == d[1]",)
    assert all(row.condition.startswith("all(xi[a,b] > 0") for row in result.cases)


def test_a_claim_that_hides_a_parameter_gets_no_rows():
    result = by_cases("f[1] <= s[2]", 1, 1, vars="s[b]")
    assert result.verdict == "refuted" and not result.cases and "another meaning" in result.reason


@pytest.mark.parametrize(
    ("rows", "zero_turns", "verdict"),
    [
        ("proved vacuous", False, "proved"),
        ("proved vacuous", True, "unknown"),
        ("proved unknown", False, "unknown"),
        ("proved", False, "unknown"),
        ("vacuous vacuous", False, "unknown"),
        ("unknown refuted", False, "refuted"),
    ],
)
def test_the_rows_settle_a_claim_only_if_they_cover_it(rows, zero_turns, verdict):
    proofs = {"proved": Proof(None, Witness(TRUE, (1, 1), {})), "vacuous": Proof(None, None)}
    rows = [Outcome(Result("c", x), proofs.get(x)) for x in rows.split()]
    claim, two_regimes = Claim("c", SERVED, zero_turns=zero_turns), Partition((None, None), None)
    assert _from_rows(claim, Result("c", "unknown"), two_regimes, rows).verdict == verdict


@pytest.mark.parametrize(("size", "message"), [({}, "give m and n"), ({"m": 7, "n": 7}, "limit of 256")])
def test_cases_need_a_small_size(size, message):
    with pytest.raises(InputError, match=message):
        check(SERVED, cases=True, **size)
