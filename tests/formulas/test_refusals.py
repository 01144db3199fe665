"""Bad input is refused, and what is wrong is never proved."""

import json
import time

import pytest

from symjunction import InputError, formula
from symjunction.claims.claim import paper_term
from symjunction.claims.settings import requests
from symjunction.formulas import cases, closed, regimes
from symjunction.formulas.derivation import _prepare
from symjunction.formulas.proving import example
from symjunction.formulas.region_search import walk
from symjunction.formulas.sources import paper_source
from symjunction.formulas.verdict import proved_formula
from symjunction.kernel.theorem import assume
from symjunction.models.satisfiability import NotProved
from symjunction.support.runner import InProcess
from symjunction.terms.core import TRUE, le


@pytest.mark.parametrize(
    ("settings", "assumptions", "message"),
    [
        (["C=0"], [], r"contradicts 0 < C\[1\]"),
        (["xi[1,3]=0"], [], r"contradicts 0 < xi\[1,3\]"),
        (["xi=1/3"], [], r"contradicts xi\[1,3\] \+ xi\[1,4\] == 1"),
        (["d[1]=2", "C=1"], [], r"set C=1 contradicts d\[1\] <= C\[1\]"),
        (["C=1", "C[2]=2"], [], r"contradicts C\[2\] == 1"),
        (["s[1]=1"], [], r"there is no s\[1\] at 2×2"),
        (["theta=1"], [], "not one of the parameters"),
        (["C=1,2"], [], "one value or 4, not 2"),
        (["C=1/0"], [], "divide by zero"),
        (["C>=1"], [], "NAME=VALUE"),
        (["C=__import__('os')"], [], "unknown name"),
        ([], ["d[5] > 0"], "not an upstream link"),
        ([], ["d0[1] > 0"], "not a parameter"),
    ],
)
def test_bad_settings(settings, assumptions, message):
    with pytest.raises(InputError, match=message):
        _prepare(paper_source(2, 2), requests(settings, assumptions))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"m": 9}, "limit of 8"),
        ({"m": 6, "n": 5, "cases": True}, "316 cases"),
        ({"timeout": 0}, "time limit"),
        ({"assume": ["d[1] > s[3]", "f[1] > d[1]"]}, r"assume f\[1\] > d\[1\] cannot hold"),
        ({"assume": "d[1] / d[2] > 1"}, "divide by zero"),
    ],
)
def test_bad_calls(options, message):
    with pytest.raises(InputError, match=message):
        formula(**{"m": 2, "n": 1, **options})


def test_nothing_is_printed_without_a_proof(cli):
    done = cli("formula", "-m", 4, "-n", 4, "--cases", "--timeout", 0.001, "--json")
    assert done.returncode == 3
    assert json.loads(done.stdout).keys() == {"m", "n", "verdict", "reason"}
    assert "time limit" in done.stderr


def regimes_here(source):
    """In this process, where the tests can plant mistakes."""
    return regimes.regimes(InProcess(), time.monotonic() + 60, source.domain, source.fluxes)


def closing_borders(regimes):
    return [x._replace(comparisons=tuple(le(*c.args) for c in x.comparisons)) for x in regimes]


def swapping_fluxes(regimes):
    return [regimes[0]._replace(values=regimes[1].values), *regimes[1:]]


@pytest.mark.parametrize(
    ("mistake", "message"),
    [(lambda regimes: regimes[1:], "cover"), (closing_borders, "overlap"), (swapping_fluxes, "fluxes")],
)
def test_wrong_cases_are_not_proved(monkeypatch, mistake, message):
    source = paper_source(2, 1)
    wrong = mistake(walk(source.domain, source.fluxes, seed=0))
    for finder in ("walk", "branches"):
        monkeypatch.setattr(regimes, finder, lambda *_: wrong)
    with pytest.raises(NotProved, match=message):
        regimes_here(source)


def test_a_wrong_simplifying_is_not_proved(monkeypatch):
    source = paper_source(1, 1)
    monkeypatch.setattr(cases, "simplify", lambda term, rows: term * 2)
    with pytest.raises(NotProved, match="fluxes"):
        regimes_here(source)


def test_a_wrong_simplification_is_not_proved(monkeypatch):
    source = paper_source(2, 1)
    wrong = source.domain.restrict(paper_term("min(d[1], C[1] * s[3] / (C[1] + C[2]))"))
    monkeypatch.setattr(closed._Simplifier, "_forms", lambda *arguments: [wrong])
    with pytest.raises(NotProved, match=r"f\[1\]"):
        closed.closed_forms(source.domain, source.quantities[2:3], example(source.domain, TRUE))


def test_a_formula_takes_only_the_theorems_that_state_it():
    source = paper_source(1, 1)
    domain, witness = source.domain, example(source.domain, TRUE)
    forms = closed.closed_forms(domain, source.quantities, witness)
    assert proved_formula(source, domain, witness, [], forms, None).verdict == "proved"
    (form, theorem), *others = forms
    for wrong in ((form * 2, theorem), (form, assume("it", theorem.statement, theorem.size))):
        with pytest.raises(AssertionError, match="no proof"):
            proved_formula(source, domain, witness, [], [wrong, *others], None)
