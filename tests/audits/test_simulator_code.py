"""What an audit says of simulators' habits: residues in floats, loops that hang, and link totals."""

import math
import random
from fractions import Fraction as F

import pytest

from symjunction import InputError, audit, formula, solve
from symjunction.audits.requirements import REQUIREMENTS
from symjunction.models.loading import load
from symjunction.models.model import Inputs
from symjunction.support.workers import Workers
from symjunction.symexec.cycles import repeating_loop

slow = pytest.mark.slow


@pytest.fixture(scope="module")
def run():
    with Workers(1) as workers:
        yield lambda *models, **options: audit(*models, executor=workers, **options)


def having(report, verdict):
    return {result.id for result in report if result.verdict == verdict}


def in_rounds(d, s, C, xi):
    left, room, f = list(d), s[0], [0.0] * len(d)
    for _ in d:
        if active := [a for a in range(len(d)) if left[a] > 0]:
            step = min(room / sum(C[a] for a in active), *(left[a] / C[a] for a in active))
            for a in active:
                f[a] += step * C[a]
                left[a] -= step * C[a]
                room -= step * C[a]
    return f


def until_full(d, s, C, xi):
    f, room = [0.0] * len(d), min(s[0], sum(d))
    active = [a for a in range(len(d)) if d[a] > 0]
    while room > 0:
        rate = room / sum(C[a] for a in active)
        served = [a for a in active if d[a] <= rate * C[a]]
        if not served:
            return [rate * C[a] if a in active else f[a] for a in range(len(d))]
        for a in served:
            f[a] = d[a]
            room -= d[a]
            active.remove(a)
    return f


def falls_through(d, s, C, xi):
    if d[0] <= s[0]:
        return [d[0]]
    if d[0] - (d[0] - s[0]) == s[0] or d[0] < 0.9 * C[0]:
        return [s[0]]
    return None


def best_that_fits(d, s, C, xi):
    turns = list(zip(xi[0], s, strict=True))
    tried = [d[0], *(room / x for x, room in turns if x > 0)]
    return [max([0, *(q for q in tried if q <= d[0] and all(x * q <= room for x, room in turns))])]


def median_merge(d, s, C, xi):
    return [min(d[a], max(s[0] - d[1 - a], s[0] * C[a] / (C[0] + C[1]))) for a in (0, 1)]


def hazards(report):
    return {x["id"]: x["float_hazards"] for x in report.to_json()["results"] if "float_hazards" in x}


@slow
def test_a_residue_that_loses_flow_is_shown_beside_the_proofs(run):
    report = run(in_rounds, m=2, n=1)
    assert having(report, "proved") == set(REQUIREMENTS) and report.exit_code == 0
    (hazard,) = hazards(report)["no-holding"]
    due = min(sum(map(F, hazard["d"])), F(hazard["s"][0]))
    assert sum(eval(hazard["call"])) < due - 1e-6
    assert hazard["call"] in report["no-holding"].explanation


@slow
def test_a_residue_that_divides_by_zero_is_shown_beside_the_proofs(run):
    report = run(until_full, m=2, n=1)
    assert having(report, "proved") == set(REQUIREMENTS)
    with pytest.raises(ZeroDivisionError):
        eval(report["defined"].float_hazards[0]["call"])


@slow
def test_a_residue_that_returns_nothing_is_a_hazard_and_not_bad_input(run):
    assert eval(hazards(run(falls_through, m=1, n=1))["defined"][0]["call"]) is None


@slow
def test_a_turn_that_rounds_past_its_supply_is_shown(run):
    (hazard,) = hazards(run(best_that_fits, m=1, n=2))["no-holding"]
    assert eval(hazard["call"])[0] < F(hazard["d"][0]) and min(map(F, hazard["s"])) > 0


@slow
def test_harmless_rounding_is_not_reported(run):
    assert hazards(run(median_merge, m=2, n=1)) == {}


def keeps_idle_links(d, s, C, xi):
    f, room, waiting = [0.0] * len(d), s[0], list(range(len(d)))
    while waiting:
        rate = room / sum(C[a] for a in waiting)
        served = [a for a in waiting if d[a] <= rate * C[a]]
        if not served:
            return [rate * C[a] if a in waiting else f[a] for a in range(len(d))]
        for a in (a for a in served if d[a] > 0):
            f[a] = d[a]
            room -= d[a]
            waiting.remove(a)
    return f


def rarely_swings(d, s, C, xi):
    side = 0
    while d[0] == 1234.5:
        side = 1 - side
    return [min(d[0], s[0])]


def counts_far(d, s, C, xi):
    rounds = 0
    while d[0] == 0 and rounds < 10**7:
        rounds += 1
    return [min(d[0], s[0])]


@slow
@pytest.mark.parametrize(("model", "m", "demand"), [(keeps_idle_links, 2, "0"), (rarely_swings, 1, "2469/2")])
def test_a_loop_that_repeats_its_state_refutes_defined(run, model, m, demand):
    result = run(model, m=m, n=1)["defined"]
    assert result.verdict == "refuted" and "repeats its state" in result.reason
    assert demand in result.counterexample["d"]


@slow
def test_a_loop_that_is_only_long_shows_its_input_and_refutes_nothing(run):
    report = run(counts_far, m=1, n=1)
    assert having(report, "unknown") == set(REQUIREMENTS)
    assert report["defined"].explanation[-1].startswith("counts_far([0.0], ")


def entered_again(d, s, C, xi):
    for _ in [0] * 50:
        while d[0] < 0:
            pass
    return d


def called_again(d, s, C, xi):
    def wait():
        while d[0] < 0:
            pass

    return [wait() or d[0] for _ in range(50)][:1]


def generated(d, s, C, xi):
    def ones():
        while True:
            yield 1

    return [sum(x for x, _ in zip(ones(), range(50), strict=False))]


def drawn(d, s, C, xi):
    random.seed(0)
    while random.random() < 0.99:
        pass
    return d


def consumed(d, s, C, xi):
    rest = iter([1] * 50)
    while next(rest, 0):
        pass
    return d


@pytest.mark.parametrize("model", [entered_again, called_again, generated, drawn, consumed])
def test_state_that_variables_do_not_show_is_no_repeat(model):
    assert repeating_loop(load(model), Inputs([1], [1], [1, 1], [[1]]).map(F)) == ""


def diverge_totals(d, s, C, xi):
    into = [min(d[0] * x, room) for x, room in zip(xi[0], s, strict=True)]
    return [sum(into), *into]


def diverge_outflow(d, s, C, xi):
    return diverge_totals(d, s, C, xi)[:1]


def leaking(d, s, C, xi):
    return [d[0], min(d[0], s[0])]


def leaking_untraced(d, s, C, xi):
    return [math.sqrt(d[0] ** 2), min(d[0], s[0])]


def free_turns(d, s, C, xi):
    return [[min(x * d[a], room / 2) for x, room in zip(xi[a], s, strict=True)] for a in (0, 1)]


def free_totals(d, s, C, xi):
    turns = free_turns(d, s, C, xi)
    return [*map(sum, turns), *map(sum, zip(*turns, strict=True))]


@slow
def test_link_totals_are_audited_with_conservation(run):
    report = run(diverge_totals, m=1, n=2)
    assert having(report, "refuted") == {"fifo", "invariance"}
    assert having(report, "proved") == {*REQUIREMENTS, "conservation"} - {"fifo", "invariance"}
    assert not report[0].notes


@slow
def test_link_totals_have_a_global_flux():
    def totals(d, s, C, xi):
        return [min(d[0], s[0])] * 2

    scope = {}
    exec(formula(m=1, n=1, model=totals, global_flux=True).format("python"), scope)
    assert scope["flux"]([F(1)], [F(1, 2)], [1, 1], [[1]]) == [[F(1, 2)]]


@slow
def test_out_fluxes_alone_are_said_to_be_split(run):
    report = run(diverge_outflow, m=1, n=2)
    assert "conservation" not in {x.id for x in report}
    assert "split by xi" in report["fifo"].notes[0] and "1×2 matrix" in report["fifo"].notes[0]


@slow
def test_a_leak_is_refuted_or_skipped_beside_a_model_without_totals(run):
    report = run(leaking, leaking_untraced, "jin", m=1, n=1)
    assert [x.verdict for x in report if x.id == "conservation"] == ["refuted", "refuted"]
    assert "conservation" in report._repr_html_()
    assert run(leaking, m=1, n=1, skip="conservation")["conservation"].verdict == "skipped"
    assert run(leaking, m=1, n=1, skip=list(REQUIREMENTS))["conservation"].verdict == "refuted"


@slow
def test_turn_flows_that_are_only_assumed_decide_nothing(run):
    report = run(free_totals, skip=["invariance", "no-holding"])
    assert having(report, "refuted") == {"fifo"} and "assumed" in report[0].notes[0]
    assert run(free_totals, against=free_turns)["agreement"].verdict == "proved"
    with pytest.raises(InputError, match="turn flows"):
        run(free_totals, riemann=True, free_turns=True)
    junction = {"C": [1] * 4, "d": [1, 1], "s": [1, "1/4"], "xi": [["1/2", "1/2"]] * 2}
    assert any("assume FIFO" in note for note in solve(junction, model=free_totals).notes)
