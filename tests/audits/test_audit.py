"""Audits from end to end. benchmarks/audit.py asserts the same results at sizes up to 3×3."""

import json
import os
import sys
import time
from fractions import Fraction as F
from pathlib import Path

import pytest

from symjunction import InputError, audit
from symjunction.audits.requirements import REQUIREMENTS
from symjunction.models.builtin import jin
from symjunction.models.loading import load
from symjunction.support.workers import Workers

EXAMPLES = Path(__file__).parents[2] / "examples"
HALF = F(1, 2)


@pytest.fixture(scope="module")
def run():
    """`audit` on one worker, which keeps its terms from test to test."""
    with Workers(1) as workers:
        yield lambda *models, **options: audit(*models, executor=workers, timeout=180, **options)


def unproved(report):
    return {result.id: result.verdict for result in report if result.verdict != "proved"}


def junction(result):
    data = result.counterexample
    return *([*map(F, data[key])] for key in ("d", "s", "C")), [[*map(F, row)] for row in data["xi"]]


@pytest.mark.slow
@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 2), (1, 3), (2, 1), (3, 1), (2, 2)])
def test_with_positive_turns_jin_meets_every_requirement_and_is_tampere(run, m, n):
    report = run("jin", m=m, n=n, positive_turns=True)
    assert [result.id for result in report] == list(REQUIREMENTS) and report
    assert run("jin", m=m, n=n, against="tampere", positive_turns=True)


@pytest.mark.slow
@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 2), (1, 3), (2, 1), (3, 1), (2, 2)])
def test_tampere_meets_every_requirement_with_zero_turns(run, m, n):
    assert run("tampere", m=m, n=n)


@pytest.mark.slow
def test_with_zero_turns_jin_holds_back_and_is_not_tampere(run):
    report = run("jin")
    assert unproved(report) == {"no-holding": "refuted"}
    d, s, _, xi = inputs = junction(report["no-holding"])
    f = load("jin").flows(*inputs).f
    assert f[0] < d[0] and all(f[2 + b] < s[b] for b in range(2) if xi[0][b])
    inputs = junction(run("jin", against="tampere")["agreement"])
    assert load("jin").flows(*inputs) != load("tampere").flows(*inputs)


@pytest.mark.slow
def test_with_zero_turns_jins_riemann_problem_has_two_solutions(run):
    assert unproved(run("jin", riemann=True)) == {"riemann-unique": "refuted"}
    # d = s = (1, 1/2): either both links flow freely, or link 2's interior demand holds link 1 back.
    C, identity = [F(1)] * 4, [[1, 0], [0, 1]]
    assert jin([1, HALF], [1, HALF], C, identity) == [1, HALF]
    assert jin([1, 1], [1, HALF], C, identity) == [HALF, HALF]


@pytest.mark.slow
@pytest.mark.parametrize("n", [1, 2])
def test_jin_zhang_is_not_invariant_yet_its_global_flux_is_jins(run, n):
    assert unproved(run("jin-zhang", n=n, positive_turns=True)) == {"invariance": "refuted"}
    report = run("jin-zhang", n=n, riemann=True, against="jin", positive_turns=True)
    assert len(report) == 3 and report
    assert "stationary states alone solve nothing" in report["riemann-exists"].explanation[0]


@pytest.mark.slow
def test_a_riemann_problem_may_have_another_flux_or_none(run):
    report = run("priority", n=1, riemann=True, against="jin")
    assert unproved(report) == {"riemann-agrees": "refuted"}
    assert not run(lambda d, s, C, xi: C[:1], m=1, n=1, riemann=True)["riemann-exists"]


@pytest.mark.slow
def test_generated_python_is_jin(run, cli, tmp_path):
    (tmp_path / "generated.py").write_text(
        cli("formula", "-m", 2, "-n", 2, "--format", "python").stdout, "utf-8"
    )
    assert run(f"{tmp_path}/generated.py:flux", against="jin", positive_turns=True)


@pytest.mark.slow
def test_the_published_algorithm_is_the_built_in_model(run):
    assert run(f"{EXAMPLES}/tampere.py:flux", against="tampere")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "requirement", "d", "s", "xi", "got"),
    [
        ("blocked_exit", "supply", [10], [0, 10], [[HALF, HALF]], (10,)),
        ("overfilled_exit", "supply", [1, 10, 10], [9], [[1]] * 3, (1, F(9, 2), F(9, 2))),
        ("link_order", "symmetry", [0, 10, 10], [9], [[1]] * 3, (0, 6, 3)),
        ("unused_turn", "defined", [10], [5, 10], [[HALF, HALF]], (10,)),
    ],
)
def test_each_kind_of_simulator_fault_is_found(run, name, requirement, d, s, xi, got):
    model = f"{EXAMPLES}/faults.py:{name}"
    assert load(model).flows(d, s, [10] * (len(d) + len(s)), xi).out == got
    report = run(model, m=len(d), n=len(s))
    assert report[requirement].verdict == "refuted"
    if name != "overfilled_exit":
        assert list(unproved(report)) == [requirement]
    if requirement == "defined":
        assert report["defined"].reason == "ZeroDivisionError at line 32 of faults.py"


def test_a_fault_on_a_thin_set_at_the_last_link_is_found(run):
    def flux(d, s, C, xi):
        return [0, d[1] + 1e-12 if d[1] == 1234.5 and s[0] == d[1] / 7 else 0]

    result = run(flux, n=1)["demand"]
    assert result.reason == "f[2] > d[2]" and result.counterexample["s"] == ("2469/14",)
    assert result.counterexample["runs"][0]["f"][1] == str(F("1234.500000000001"))


def test_a_function_passed_from_python_keeps_exact_constants(run):
    assert run(lambda d, s, C, xi: [min(d[0], 1 / 3 * s[0] * 3)], m=1, n=1, against="jin")


def test_turn_flows_are_judged_as_returned(run):
    report = run(lambda d, s, C, xi: [[min(d[0] * x, room) for x, room in zip(xi[0], s, strict=True)]], m=1)
    assert unproved(report) == {"fifo": "refuted", "invariance": "refuted"}
    report = run(lambda d, s, C, xi: [min(d[0], s[0]) - 1], m=1, n=1)
    assert report["nonnegative"].verdict == "refuted"


@pytest.mark.slow
def test_an_untraceable_model_is_refuted_but_never_proved(run):
    report = run(lambda d, s, C, xi: [(min(x, s[0]) ** 2) ** 0.5 for x in d], n=1)
    assert {result.id for result in report if result.verdict != "unknown"} == {"supply", "no-holding"}
    assert report["supply"].verdict == "refuted"
    assert "cannot be traced" in report["demand"].reason and "test_audit.py" in report["demand"].reason


@pytest.mark.slow
def test_a_failure_that_only_tracing_causes_hides_no_path(run):
    def flux(d, s, C, xi):
        if d[0] == 1234.5:
            return [d[0] + d[0].conjugate()]
        return [min(d[0], s[0])]

    assert run(flux, m=1, n=1)["demand"].verdict != "proved"


def test_models_agree_only_if_they_fail_together(run):
    assert not run(f"{EXAMPLES}/faults.py:unused_turn", against="jin", m=1)


@pytest.mark.slow
def test_a_model_that_hangs_or_exits_costs_only_its_own_verdicts():
    models = (
        lambda d, s, C, xi: time.sleep(600),
        lambda d, s, C, xi: os._exit(1),
        lambda d, s, C, xi: sys.exit(),
    )
    report = audit(*models, "jin", m=1, n=1, timeout=10, jobs=2)
    hangs, dies, exits, sound = ({result.verdict for result in report[i : i + 8]} for i in range(0, 32, 8))
    assert (hangs, dies, exits, sound) == ({"unknown"}, {"unknown"}, {"refuted", "vacuous"}, {"proved"})
    assert "&lt;lambda&gt; #2" in report._repr_html_()


@pytest.mark.slow
def test_obligations_run_on_dask():
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    scheduler = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(protocol="tcp://", scheduler_kwargs=scheduler, **options) as cluster,
        distributed.Client(cluster) as client,
    ):
        report = audit("jin", "jin-zhang", against="tampere", n=1, executor=client.get_executor())
    assert [result.verdict for result in report] == ["proved", "refuted"]


@pytest.mark.parametrize("options", [{"m": 0}, {"n": 7}, {"timeout": -1}, {"jobs": 0}, {"against": "nobody"}])
def test_bad_options(options):
    with pytest.raises(InputError):
        audit("jin", **options)


@pytest.mark.slow
def test_the_command_prints_a_matrix_or_json(cli):
    done = cli("audit", "jin", "jin-zhang", "-n", 1)
    assert done.returncode == 1 and "invariance proved refuted" in " ".join(done.stdout.split())
    done = cli("audit", "jin", "--against", "tampere", "-m", 1, "--json")
    (result,) = json.loads(done.stdout)["results"]
    assert done.returncode == 0
    assert {"id": "agreement", "model": "jin", "verdict": "proved", "m": 1, "n": 2}.items() <= result.items()


@pytest.mark.slow
def test_the_command_refuses_a_wrong_shape_and_keeps_prints_off_stdout(cli, tmp_path):
    (tmp_path / "m.py").write_text("def flux(d, s, C, xi):\n    print('hello')\n    return C + s\n")
    done = cli("audit", "m.py:flux", "--json")
    assert (done.returncode, done.stdout) == (2, "") and "returned a list of 6" in done.stderr
