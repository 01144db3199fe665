"""The printed cases are read back by Python itself, so these tests share no evaluator with the package."""

import json
import re
from fractions import Fraction

import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st


def value(text, d, s, C, xi):
    m = len(d)
    names = {"d": dict(enumerate(d, 1)), "s": dict(enumerate(s, m + 1)), "C": dict(enumerate(C, 1))}
    names["xi"] = {(a, b): x for a, row in enumerate(xi, 1) for b, x in enumerate(row, m + 1)}
    return eval(re.sub(r"(?<![\[,\d])\d+", r"F(\g<0>)", text), {"F": Fraction, **names})


def exact(witness):
    d, s, C = ([Fraction(x) for x in witness[key]] for key in ("d", "s", "C"))
    return d, s, C, [[Fraction(x) for x in row] for row in witness["xi"]]


def check_point(cases, junction):
    (case,) = [case for case in cases if value(case["condition"], *junction)]
    fluxes = oracle.flux(*junction)
    assert [value(f, *junction) for f in case["f"]] == fluxes
    return case, fluxes


SIZES = [(2, 1), (2, 2), (3, 3)]


@pytest.mark.slow
@pytest.mark.parametrize(("m", "n"), SIZES)
def test_every_case_is_listed_and_reached(derived, m, n):
    cases = derived(m, n, cases=True).to_json()["cases"]
    assert len({case["name"] for case in cases}) == len(cases) == 1 + n * (2**m - 1)
    for case in cases:
        assert check_point(cases, exact(case["witness"]))[0] is case
        assert not re.search("min|max| if ", " ".join([case["condition"], *case["f"]]))
    # One inequality for each link and each other exit; in free flow, one for each exit.
    assert [case["condition"].count(" and ") + 1 for case in cases] == [n] + [m + n - 1] * (len(cases) - 1)


@pytest.mark.slow
@pytest.mark.parametrize(("m", "n"), SIZES)
@settings(max_examples=60)
@given(data=st.data())
def test_each_point_is_in_one_case_whose_name_is_true(derived, m, n, data):
    d, s, _, _ = junction = data.draw(oracle.junctions(m, n))
    case, fluxes = check_point(derived(m, n, cases=True).to_json()["cases"], junction)
    queued, _, full = ([int(x) for x in re.findall(r"\d+", part)] for part in case["name"].partition(";"))
    assert queued == [a + 1 for a in range(m) if fluxes[a] < d[a]]
    assert all(fluxes[b - 1] == s[b - m - 1] for b in full)


def test_names(derived):
    assert [case.name for case in derived(2, 1, cases=True).cases] == [
        "no link queues",
        "link 1 queues; exit 3 is full",
        "link 2 queues; exit 3 is full",
        "links 1 and 2 queue; exit 3 is full",
    ]


@pytest.mark.slow
def test_an_assumption_drops_cases_and_inequalities(cli):
    done = cli("formula", "-m", 2, "-n", 1, "--cases", "--set", "C=1", "--assume", "d[1] >= d[2]", "--json")
    assert done.returncode == 0
    assert [(case["condition"], case["f"][0]) for case in json.loads(done.stdout)["cases"]] == [
        ("d[1] + d[2] <= s[3]", "d[1]"),
        ("d[1] + d[2] > s[3] and 2*d[2] <= s[3]", "s[3] - d[2]"),
        ("2*d[2] > s[3]", "s[3]/2"),
    ]


@pytest.mark.slow
def test_settings_complete_a_row_and_can_tie_exits(derived):
    result = derived(2, 2, cases=True, set=("C=1, xi[1,3]=0.5", "xi[2,3]=xi[1,3]", "s[4]=s[3]"))
    assert [case.name for case in result.cases][1:] == [
        f"{queues}; exits 3 and 4 are full"
        for queues in ("link 1 queues", "link 2 queues", "links 1 and 2 queue")
    ]
    cases, half = result.to_json()["cases"], Fraction(1, 2)
    grid = [Fraction(i, 4) for i in range(5)]
    for d1, d2, s in ((x, y, z) for x in grid for y in grid for z in grid):
        check_point(cases, ([d1, d2], [s, s], [1] * 4, [[half, half]] * 2))
