"""`formula --global`, as a user meets it."""

import ctypes
import json
import math
import random
import shutil
import subprocess
from fractions import Fraction as F

import pytest
from cell_transmission import random_junction

from symjunction import InputError, audit, formula, solve

pytestmark = pytest.mark.slow

WELL_DEFINED = ["proved", "proved", "refuted"]
MODELS = """
[models.shares]
sizes = "m == 2 and n == 1"
vars = ["w[a]"]
assume = ["all(w[a] > 0 for a in A)", "w[1] + w[2] == 1"]
let."f[a]" = "min(d[a], w[a] * s[3])"

[models.careless]
let."f[a]" = "d[a] * min(1, s[m + 1] / sum(d[l] for l in A))"

[models.any]
such_that = ["all(0 <= f[a] <= d[a] for a in A)"]
"""


def verdicts(found):
    return [result.verdict for result in found.results]


def exact(values):
    return [exact(x) if isinstance(x, list | tuple) else F(x) for x in values]


def junctions(m, n, count=60):
    rng = random.Random(0)
    for _ in range(count):
        d, s, C, xi = exact(random_junction(rng, m, n))
        yield d, s, C, [[x / sum(row) for x in row] for row in xi]


def crossing(d, s, C, xi):
    """Each exit shares its supply among its own turns, by fixed halves."""
    return [[min(d[a] * xi[a][b], s[b] / 2) for b in range(len(s))] for a in range(2)]


@pytest.mark.parametrize(
    ("name", "m", "n", "first"),
    [
        (
            "proportional_merge",
            2,
            1,
            lambda d, s, C, xi: min(d[0], max(s[0] - d[1], C[0] * s[0] / sum(C[:2]))),
        ),
        ("constant_merge", 2, 1, lambda d, s, C, xi: min(d[0], C[2] / 4, max(s[0] - d[1], s[0] / 4))),
        (
            "independent_diverge",
            1,
            2,
            lambda d, s, C, xi: min(s[0], xi[0][0] * C[0], max(d[0] - s[1], xi[0][0] * d[0])),
        ),
        (
            "evacuation_diverge",
            1,
            2,
            lambda d, s, C, xi: min(s[0], max(d[0] - s[1], C[1] * d[0] / sum(C[1:]))),
        ),
    ],
)
def test_the_sequels_results(global_flux, as_function, name, m, n, first):
    found = global_flux(name, m, n)
    assert verdicts(found) == WELL_DEFINED and found.exit_code == 0
    flux = as_function(found)
    for junction in junctions(m, n):
        flows = flux(*junction)
        assert (flows[0][0] if n > 1 else flows[0]) == first(*junction)


def test_it_names_a_built_in_model_only_if_it_is_one(global_flux):
    assert global_flux("proportional_merge", 3, 1).equals == "jin"
    assert global_flux("independent_diverge", 1, 2, free_turns=True).equals == "jin"
    assert global_flux("independent_diverge", 1, 2).equals == ""
    found = formula(m=2, n=2, model="jin-zhang", global_flux=True)
    assert verdicts(found) == WELL_DEFINED and found.equals == "jin"


def test_an_invariant_rule_is_its_own_global_flux(global_flux):
    assert verdicts(global_flux("priority_merge", 2, 1)) == ["proved"] * 3


def test_the_interior_states_printed_do_solve_the_problem(global_flux, as_function, rules):
    found = global_flux("proportional_merge", 2, 1)
    flux, regimes = as_function(found), found.to_json()["interior_states"]
    for d, s, C, xi in junctions(2, 1):
        names = {"d": dict(enumerate(d, 1)), "s": {3: s[0]}, "C": dict(enumerate(C, 1))}
        regime = next(x for x in regimes if eval(x["condition"], names))
        d0, s0 = ([eval(text, names) for text in regime[key]] for key in ("d0", "s0"))
        out = rules["proportional_merge"](d0, s0, C, xi)
        assert out == flux(d, s, C, xi)
        for f, initial, state, capacity in zip([*out, sum(out)], d + s, d0 + s0, C, strict=True):
            assert 0 <= state <= capacity and (f == initial or state == capacity)


def test_an_ill_defined_rule_gets_junctions_and_no_formula(cli, spec, rules):
    done = cli("formula", "--global", "--model", spec("capacity_drop"), "-m", 1, "-n", 1, "--json")
    data = json.loads(done.stdout)
    assert done.returncode == 1 and "formulas" not in data
    assert [x["id"] for x in data["results"]] == ["riemann-exists", "riemann-unique", "invariant"]
    none, two, _ = (x["counterexample"] for x in data["results"])
    (d,), (s,), C = (exact(none[key]) for key in ("d", "s", "C"))
    assert d > s and C[0] <= C[1] and C[1] * 4 / 5 < s < C[1]
    flows = [
        rules["capacity_drop"](exact(x["d0"]), exact(x["s0"]), exact(two["C"]), [[1]]) for x in two["runs"]
    ]
    assert flows == [exact(x["f"][:1]) for x in two["runs"]] and flows[0] != flows[1]
    assert solve(two).f


def test_no_code_is_printed_without_a_proof(cli, spec, global_flux):
    done = cli("formula", "--global", "--model", spec("capacity_drop"), "-m", 1, "-n", 1, "--format", "c")
    assert (done.returncode, done.stdout) == (1, "") and "not well defined" in done.stderr
    with pytest.raises(RuntimeError, match="not well defined"):
        _ = global_flux("capacity_drop", 1, 1).f


def test_uniqueness_is_vacuous_if_nothing_has_a_solution():
    found = formula(m=1, n=1, model=lambda d, s, C, xi: [C[0] + 1], global_flux=True)
    assert verdicts(found) == ["refuted", "vacuous", "refuted"] and found.exit_code == 1


def test_what_cannot_be_traced_is_unknown():

    found = formula(m=1, n=1, model=lambda d, s, C, xi: [min(s[0], math.sin(d[0]))], global_flux=True)
    assert verdicts(found) == ["unknown"] * 3 and found.exit_code == 3
    assert "formulas" not in found.to_json()


def test_a_variable_stays_in_the_answer(global_flux, as_function):
    found = global_flux("constant_merge", 2, 1, vars="alpha", assume="0 <= alpha <= 1", cases=True)
    assert "alpha" in str(found.f[1]) and r"\alpha" in found.format("latex")
    flux = as_function(found)
    for (d, s, C, xi), alpha in zip(junctions(2, 1), [0, F(1, 3), F(4, 5), 1] * 15, strict=True):
        assert flux(d, s, C, xi, alpha=alpha)[0] == min(d[0], alpha * C[2], max(s[0] - d[1], alpha * s[0]))


def test_a_setting_binds_the_initial_states_and_not_the_interior_ones(cli, spec, tmp_path):
    options = ("--set", "C=1", "--set", "s[3]=1/2", "--plot", "regimes.svg", "--json")
    done = cli("formula", "--global", "--model", spec("constant_merge"), "-m", 2, "-n", 1, *options)
    data = json.loads(done.stdout)
    assert done.returncode == 0 and (tmp_path / "regimes.svg").exists() and data["cases"]
    # Link 1 gets up to a quarter of the exit's capacity, which is more than a quarter of its supply.
    assert eval(data["formulas"]["f[1]"], {"d": {1: 1, 2: 0}}) == 1 / 4


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_code_returns_turn_flows_where_the_rule_does(as_function, tmp_path):
    found = formula(m=2, n=1, model=crossing, global_flux=True)
    (tmp_path / "flux.c").write_text(found.format("c"))
    subprocess.run(
        ["cc", "-std=c99", "-Wall", "-Werror", "-shared", "-fPIC", "flux.c", "-o", "flux.so"],
        cwd=tmp_path,
        check=True,
    )
    arrays = [(ctypes.c_double * len(x))(*x) for x in ([1, 0.125], [0.5], [1, 1, 1], [1, 1], [0, 0])]
    ctypes.CDLL(str(tmp_path / "flux.so")).turn_flows(*arrays)
    assert list(arrays[-1]) == [0.375, 0.125]
    assert as_function(found)([1, 0.125], [0.5], [1, 1, 1], [[1], [1]]) == [[0.375], [0.125]]


def test_models_of_a_claim_file(tmp_path, as_function):
    (file := tmp_path / "mine.toml").write_text(MODELS)
    flux = as_function(formula(m=2, n=1, model=f"{file}:shares", global_flux=True))
    assert flux([1, F(1, 8)], [F(1, 2)], [1, 1, 1], [[1], [1]], w=[F(1, 4), F(3, 4)]) == [F(1, 4), F(1, 8)]
    # With no demand it divides by zero, and any interior demand would send something.
    found = formula(m=1, n=1, model=f"{file}:careless", global_flux=True)
    assert found.results["riemann-exists"].counterexample["d"] == ("0",)
    with pytest.raises(InputError, match="by a formula"):
        formula(m=2, n=1, model=f"{file}:any", global_flux=True)
    with pytest.raises(InputError, match="not at 3×1"):
        formula(m=3, n=1, model=f"{file}:shares", global_flux=True)


def test_an_audit_takes_free_turns_and_needs_no_interior_states(spec):
    options = {"m": 1, "n": 2, "riemann": True, "against": "jin", "positive_turns": True, "jobs": 1}
    assert audit(spec("independent_diverge"), free_turns=True, **options)
    fixed = audit(spec("independent_diverge"), **options)
    assert fixed["riemann-exists"] and not fixed["riemann-agrees"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"free_turns": True}, "for the global flux"),
        ({"vars": "alpha"}, "for the global flux"),
        ({"global_flux": True, "vars": "alpha"}, "no parameter 'alpha'"),
        ({"global_flux": True, "model": "mine.toml"}, "name the model too"),
        ({"global_flux": True, "model": lambda d, s, C, xi: [1 / 0]}, "fails at every input"),
    ],
)
def test_bad_input(options, message):
    with pytest.raises(InputError, match=message):
        formula(m=1, n=1, **options)
