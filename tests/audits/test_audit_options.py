"""Tolerances, domains and counterexamples. The models are small, and all run on one worker."""

import time
from fractions import Fraction as F
from itertools import permutations, product

import pytest

from symjunction import InputError, audit
from symjunction.audits import symmetry
from symjunction.audits.requirements import REQUIREMENTS
from symjunction.claims.settings import requests
from symjunction.global_flux.problem import Problem
from symjunction.models.domain import Domain
from symjunction.models.restriction import declared
from symjunction.support.workers import Workers
from symjunction.symexec.narrowing import narrowed
from symjunction.symexec.regions.splitting import name as named


@pytest.fixture(scope="module")
def run():
    with Workers(1) as workers:

        def audited(model, only=REQUIREMENTS, **options):
            skip = [] if options.get("riemann") else [name for name in REQUIREMENTS if name not in only]
            return audit(model, executor=workers, timeout=180, **{"skip": skip} | options)

        yield audited


def refuted(report):
    assert {result.verdict for result in report} <= {"proved", "refuted", "skipped"}
    return [result.id for result in report if result.verdict == "refuted"]


def guarded(d, s, C, xi):
    return [min([d[0]] + [r / (x + 1e-12) for r, x in zip(s, xi[0], strict=True) if x > 0])]


def capped(d, s, C, xi):
    return [min([d[0], 1e10] + [r / x for r, x in zip(s, xi[0], strict=True) if x > 0])]


def blocked(d, s, C, xi):
    return [min([d[0]] + [r / (x + 1e-12) for r, x in zip(s, xi[0], strict=True)])]


def signal(d, s, C, xi, green=(0.45, 0.45)):
    want = [min(d[a], green[a] * C[a]) for a in (0, 1)]
    return [min(want[a], max(s[0] - want[1 - a], s[0] * C[a] / (C[0] + C[1]))) for a in (0, 1)]


@pytest.mark.slow
@pytest.mark.parametrize("model", [guarded, capped])
def test_a_guard_constant_is_forgiven_by_the_flag_that_is_named(run, model):
    result = run(model, ["no-holding"], m=1)["no-holding"]
    assert result.verdict == "refuted" and "--tolerance 1e-6" in result.explanation[-1]
    report = run(model, m=1, tolerance=1e-6)
    assert report and "1e-06 times the largest capacity" in report[0].domain


@pytest.mark.parametrize("tolerance", [0, 1e-6])
def test_a_plain_violation_is_preferred_and_measured(run, tolerance):
    result = run(blocked, ["no-holding"], m=1, tolerance=tolerance)["no-holding"]
    found = result.counterexample
    assert found["runs"][0]["f"][0] == "0" and found["miss"] == found["d"][0] != "0"
    assert "tolerance" not in " ".join(result.explanation)


def test_a_plain_violation_that_no_sample_shows_is_preferred_too(run):
    def flux(d, s, C, xi):
        return [d[0] + (C[0] / 4 if 123 * d[0] == s[0] > 0 else 1e-12)]

    assert run(flux, ["demand"], m=1, n=1)["demand"].counterexample["miss"] != "1/1000000000000"


@pytest.mark.parametrize(("tolerance", "verdict"), [(0.001, "proved"), (0.00099, "refuted")])
def test_the_tolerance_is_a_share_of_the_largest_capacity(run, tolerance, verdict):
    report = run(lambda d, s, C, xi: [d[0] + C[1] / 1000], ["demand"], m=1, n=1, tolerance=tolerance)
    assert report["demand"].verdict == verdict


def test_a_requirement_can_be_skipped(run):
    report = run(signal, n=1, skip="no-holding")
    assert report.exit_code == 0 and report["no-holding"].verdict == "skipped"


def test_a_variable_is_ranged_over_and_renumbered_with_its_links(run):
    options = {"n": 1, "vars": "green[a]"}
    report = run(signal, ["nonnegative", "symmetry"], **options)
    assert refuted(report) == ["nonnegative"] and "green=[" in report["nonnegative"].calls[0]
    assert min(map(F, report["nonnegative"].counterexample["variables"]["green"])) < 0
    assert run(signal, ["nonnegative", "no-holding"], assume="all(green[a] >= 1 for a in A)", **options)


def test_no_link_stands_for_another_in_a_domain_that_tells_them_apart(run):
    def flux(d, s, C, xi):  # symmetric, and wrong only on a link of capacity 7
        return [2 * x if c == 7 else 0 for x, c in zip(d, C, strict=False)]

    for narrowing in ({"set": {"C[1]": 1}}, {"assume": "C[1] < 5"}):
        report = run(flux, ["defined", "symmetry", "demand"], n=1, **narrowing)
        assert refuted(report) == ["demand"] and report["demand"].reason == "f[2] > d[2]"


def test_symmetry_is_judged_between_inputs_of_the_domain(run):
    def first_come(d, s, C, xi):
        return [d[0], *(0 * x for x in d[1:])]

    assert run(first_come, ["symmetry"], n=1, set="C=1,2,3")
    # No swap of neighbours stays in these domains.
    assert "links 1 and 3" in run(first_come, ["symmetry"], m=3, n=1, set="C=1,2,1,4")["symmetry"].reason
    report = run(first_come, ["symmetry"], set="xi[1,3]=0, xi[2,4]=0")
    assert "renumbering links 1, 2, 3, 4 as 2, 1, 4, 3" in report["symmetry"].reason


def test_symmetry_does_not_pass_through_inputs_where_the_model_fails(run):
    def flux(d, s, C, xi):
        return [1 / (1 if d[1] > max(d[0], d[2]) and C[1] == 1234 > C[0] + C[2] else 0), 0, 0]

    assert refuted(run(flux, ["symmetry"], m=3, n=1)) == ["symmetry"]


def test_the_renumberings_chosen_stand_for_all():
    banned = requests([f"xi[{a},{a + 3}]=0" for a in (1, 2, 3)], [])
    domain = narrowed(Domain(3, 3), banned, time.monotonic() + 60)
    chosen = [x.order for x in symmetry.renumberings(domain, chained=True)]
    keeping = [a + tuple(i + 3 for i in a) for a in permutations(range(3))]
    assert len(chosen) == 4 and len(set(chosen) & set(keeping)) == 2
    reached = {tuple(g[x[h[i]]] for i in range(6)) for g, x, h in product(keeping, chosen, keeping)}
    assert len(reached) == 36


def test_invariance_raises_a_demand_past_what_is_assumed_of_it(run):
    assert not run("jin-zhang", ["invariance"], n=1, set={"d": "1/2", "s": "1/2", "C": 1})


def test_a_thin_domain_needs_no_lucky_sample(run):
    report = run("jin", ["supply"], m=1, n=1, assume=["7 * d[1] == 3 * s[2] + 1234", "C[1] > 5000"])
    assert report["supply"].verdict == "proved"


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"set": "xi[1,3]=2"}, "cannot hold"),
        ({"set": "C=0"}, "cannot hold"),
        ({"set": "p=1"}, "p is not one of the parameters"),
        ({"assume": "d[1] / d[2] > 1"}, "can divide by zero"),
        ({"assume": "C[1] > 1e6", "tolerance": 1e-6}, "ranges that go with a tolerance"),
        ({"vars": "green[a]"}, "no parameter 'green'"),
        ({"vars": "d[a]"}, "already given d"),
        ({"skip": "invarience"}, "did you mean 'invariance'"),
        ({"tolerance": -1}, "share of the largest capacity"),
        ({"tolerance": float("nan")}, "share of the largest capacity"),
        ({"tolerance": 0.1, "riemann": True}, "not the Riemann problem"),
        ({"interior": "d0[a] = 1"}, "ask for riemann too"),
        ({"free_turns": True}, "ask for riemann too"),
        ({"interior": "q = 1", "riemann": True}, "give d0"),
        ({"time_limit": 0}, "time limit"),
    ],
)
def test_bad_options(run, options, words):
    with pytest.raises(InputError, match=words):
        run("jin", **options)


def test_the_call_in_a_failed_assertion_can_be_pasted(run):
    run(signal, ["supply"], n=1).assert_proved()
    with pytest.raises(AssertionError, match="no-holding is refuted") as caught:
        run(blocked, ["no-holding"], m=1).assert_proved()
    (call,) = (line for line in str(caught.value).splitlines() if line.strip().startswith("blocked("))
    assert eval(call) == [0]


@pytest.mark.slow
def test_untraceable_code_is_said_once_and_sampled_at_small_turns(run):
    def flux(d, s, C, xi):
        limits = [(r * r) ** 0.5 / x for r, x in zip(s, xi[0], strict=True) if x > 0.02 or C[0] < 500]
        return [min([d[0]] + [x for x in limits if x < 1e9])] if min(xi[0]) else [0]

    report = run(flux, ["supply", "demand", "fifo"], m=1)
    assert str(report).count("cannot be traced") == 1 and report["fifo"].verdict == "unknown"
    found = report["supply"].counterexample
    assert 0 < min(map(F, found["xi"][0])) <= F(1, 50) and F(found["C"][0]) >= 500
    assert max(len(x) for key in "dsC" for x in found[key]) <= 4


def test_the_time_limit_is_for_the_whole_audit():
    models = [lambda d, s, C, xi, wait=wait: time.sleep(wait) for wait in (600, 601, 602)]
    report = audit(*models, m=1, n=1, time_limit=1, jobs=1)
    assert {result.reason for result in report} == {"the time limit for the whole audit was reached"}


@pytest.mark.slow
def test_interior_states_of_the_users_prove_existence(run):
    def half(d, s, C, xi):
        return [min(d[0] * d[0] / C[0] / 4 + d[0] * 3 / 4 if d[0] == C[0] else d[0] / 2, s[0])]

    options = {"m": 1, "n": 1, "riemann": True, "skip": "riemann-unique", "assume": "d[1] < C[1] / 2"}
    assert "regimes" in run(half, **options)["riemann-exists"].method
    states = ["d0[a] = 2 * d[a] if d[a] <= s[2] else C[a]", "s0[b] = C[b] if d[1] < s[b] else s[b]"]
    result = run(half, interior=states, **options)["riemann-exists"]
    assert result.method == "the interior states given" and "held fixed" in result.notes[0]
    result = run(half, interior="d0[a] = d[a]", **options)["riemann-exists"]
    assert result.verdict == "proved" and "are not a solution at" in result.explanation[-1]


@pytest.mark.slow
def test_code_that_meets_a_known_relation_needs_no_pairs_of_paths(run):
    def evenly(d, s, C, xi):
        f, room, waiting = list(d), s[0], list(range(len(d)))
        while light := [a for a in waiting if d[a] * len(waiting) <= room]:
            room -= sum(d[a] for a in light)
            waiting = [a for a in waiting if a not in light]
        for a in waiting:
            f[a] = room / len(waiting)
        return f

    def nearly(d, s, C, xi):  # no sample tells it apart
        f = evenly(d, s, C, xi)
        return [0, *f[1:]] if C[0] == 1234 else f

    junction = {"m": 5, "n": 1, "set": "d[3]=0, d[4]=0, d[5]=0"}
    result = run(evenly, ["symmetry"], **junction)["symmetry"]
    assert result.verdict == "proved" and result.using == ("priority/unique",)
    assert refuted(run(nearly, ["no-holding"], **junction)) == ["no-holding"]


@pytest.mark.slow
def test_a_model_defined_by_an_optimum_is_judged_as_defined(run):
    report = run("holden-risebro", ["fifo", "supply"], m=1)
    assert refuted(report) == ["fifo"] and "meets the definition" in report["supply"].notes[0]


@pytest.mark.slow
def test_a_large_junction_is_judged_by_the_definition_and_says_so(run):
    report = run("tampere", ["defined", "invariance"], m=4, n=4)
    assert report and "as defined" in report["invariance"].method and "up to 3×3" in str(report)


def test_misses_within_the_tolerance_do_not_add_up_unseen(run):
    def uneven(d, s, C, xi):
        return [x + 0.008 * max(C) * (a + 1) for a, x in enumerate(d)]

    assert refuted(run(uneven, ["defined", "symmetry", "demand"], n=1, tolerance=0.01)) == ["demand"]

    def rising(d, s, C, xi):
        return [0.008 * max(C) * a for a in range(3)]

    assert refuted(run(rising, ["defined", "symmetry"], m=3, n=1, tolerance=0.01)) == ["symmetry"]


def test_symmetry_within_the_domain_says_nothing_of_raised_demands(run):
    def lopsided(d, s, C, xi):
        return [0, d[1] if d[1] == C[1] else 0]

    light = "all(d[a] <= C[a]/2 for a in A)"
    assert refuted(run(lopsided, ["defined", "symmetry", "invariance"], n=1, assume=light)) == ["invariance"]


def test_no_variable_can_be_one_of_the_audits_own_symbols():
    domain = Domain(1, 2, free_turns=True)
    interior = Problem(domain, domain.inputs, lambda _: ()).unknown_interior()
    for symbol in (*interior.limits, *interior.xi[0], named("raised")):
        with pytest.raises(InputError):
            declared([symbol.value.name])
