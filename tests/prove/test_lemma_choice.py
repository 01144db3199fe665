"""Which lemmas a claim gets, at which values, and what is said when they are not enough."""

import re
import time
import tomllib
from pathlib import Path

import pytest
from deciding import granting_lemmas

from symjunction import verify
from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.library import Library
from symjunction.language.syntax import parse
from symjunction.prove.attempts.advice import advice, open_goal
from symjunction.prove.attempts.cut_candidates import cuts_for, parts_of
from symjunction.prove.attempts.lemmas import likely_instances
from symjunction.prove.attempts.rounds import Prover
from symjunction.prove.attempts.subgoals import Subgoals
from symjunction.prove.available_lemmas import available_lemmas
from symjunction.prove.task import Options, Task
from symjunction.prove.worker import decide_task
from symjunction.support.results import thaw

LIBRARY = Library()


def task_for(claim, *earlier, timeout=600):
    library = Library([*earlier, claim]) if earlier else LIBRARY
    return Task(claim, Options(timeout=timeout), available_lemmas(library, claim))


def proved(claim, *earlier):
    return granting_lemmas(task_for(claim, *earlier))


@pytest.mark.slow
def test_the_theory_is_proved_and_is_no_part_of_the_paper():
    groups = {claim.group for claim in LIBRARY.shipped if Path(claim.file).parent.name == "theory"}
    assert groups == {"any-junction", "any-load", "any-flows", "moving"}
    assert {result.verdict for result in verify(*sorted(groups), jobs=1, timeout=600)} == {"proved"}


def test_only_the_lemmas_that_a_proof_needs_are_listed():
    assert proved(Claim("c", "all(f[a] <= d[a] for a in A)")).using == ()
    assert proved(Claim("c", "all(f[b] <= s[b] for b in B)")).using == ("any-junction/level",)


def test_a_claim_gets_only_earlier_claims_and_never_one_that_rests_on_it():
    first = Claim("mine/first", "theta >= 0", using=("mine/third",))
    second, third = Claim("mine/second", "theta <= 1"), Claim("mine/third", "theta <= 2")
    library = Library([first, second, third, Claim("mine/false", "theta < 0", expect="refuted")])

    def mine(claim):
        return {x.id for x in available_lemmas(library, claim) if x.group == "mine"}

    assert (mine(third), mine(first), mine(second)) == (set(), {"mine/third"}, {"mine/first", "mine/third"})


def test_a_claim_whose_witness_was_searched_for_is_never_cited():
    true = Claim("any-junction/mine", "theta <= 1 and exists(t, t >= theta)")
    plain = Claim("water-level/mine", "d[1] >= 0")
    false = Claim("c", "implies(m >= 5, theta <= 1/2)")
    prover = Prover(task_for(false, true, plain), compile_claim(false).statement)
    assert prover.quickly(time.monotonic() + 600, work=100) is None
    assert true not in prover.closest_lemmas(20)
    assert likely_instances(compile_claim(false), compile_claim(false).statement, true) == []


def test_a_lemma_is_found_by_the_notions_that_it_shares():
    claim = Claim("c", "at(Theta, d=e) >= Theta", vars=("e[a]",), assume=("all(e[a] <= d[a] for a in A)",))
    closest = Prover(task_for(claim), compile_claim(claim).statement).closest_lemmas(3)
    assert "moving/exit-level" in [lemma.id for lemma in closest]


DAGANZO = "f[1] == min(d[1], min(s[b] / xi[1,b] for b in B))"


@pytest.mark.parametrize(
    ("claim", "sizes"),
    [
        (Claim("c", DAGANZO, assume=("m == 1",)), "every size with m == 1"),
        (Claim("c", f"implies(m == 1, {DAGANZO})"), "every size"),
    ],
)
def test_an_assumption_or_a_guard_fixes_a_side(claim, sizes):
    result = proved(claim)
    assert (result.verdict, result.sizes) == ("proved", sizes)


def test_an_assumed_size_excuses_no_hypothesis_that_is_undefined_at_other_sizes():
    claim = Claim("c", "d[1] >= 0", assume=("1 / (2 - m) > 0", "m == 1"))
    result = decide_task(task_for(claim)).result
    assert (result.verdict, result.m) == ("refuted", 2)


@pytest.mark.parametrize(
    ("text", "parts"),
    [
        ("0 <= x < y", ["0 <= x", "x < y"]),
        ("all(x == y for a in A)", ["all(x <= y for a in A)", "all(x >= y for a in A)"]),
        ("iff(p, q and r)", ["implies(p, q)", "implies(p, r)", "implies(q and r, p)"]),
        ("abs(x - y) <= z", ["x - y <= z", "-(x - y) <= z"]),
        ("any(p and q for a in A)", ["any(p and q for a in A)"]),
    ],
)
def test_a_claim_is_split_into_parts(text, parts):
    assert list(parts_of(parse(text))) == parts


def test_sums_and_junctions_suggest_smaller_statements():
    text = "sum(f[a] for a in A) <= at(sum(f[a] for a in A), s=s2)"
    cuts = cuts_for(Claim("c", text), parse(text))
    assert {"all(f[a] <= at(f[a], s=s2) for a in A)", "at(theta, s=s2) >= theta"} <= set(cuts)


def test_an_unknown_names_the_part_that_is_stuck_and_gives_a_line_to_paste():
    # The second part holds up to four links, and no further.
    steps = Subgoals(task_for(Claim("c", "n >= 1 and m <= 4")))
    assert steps.prove(time.monotonic() + 600) is None
    lines = advice(steps, [LIBRARY.claims["water-level/range"]], rounds=1)
    assert lines[:2] == ("proved: n >= 1", "stuck on: m <= 4")
    assert any(line.startswith("close lemma: water-level/range") for line in lines)
    assert tomllib.loads(lines[-1]) == {"show": "m <= 4"}
    assert thaw(open_goal(steps)) == {"proved": ["n >= 1"], "goal": {"id": "c.open", "show": "m <= 4"}}


@pytest.mark.slow
def test_an_unknown_says_that_time_ran_out():
    claim = Claim("c", "sum(f[a] for a in A) <= 4 * max(C[a] for a in A)")
    result = decide_task(task_for(claim, timeout=2)).result
    assert result.verdict == "unknown"
    assert "before the time limit" in result.reason


@pytest.mark.slow
def test_the_guide_s_example_is_proved(tmp_path):
    page = (Path(__file__).parents[2] / "docs" / "proving.md").read_text("utf-8")
    (tmp_path / "mine.toml").write_text("\n".join(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)), "utf-8")
    assert {result.verdict for result in verify(tmp_path / "mine.toml", jobs=1, timeout=120)} == {"proved"}
