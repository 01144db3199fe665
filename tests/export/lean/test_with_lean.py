"""Lean accepts what is exported, agrees with the reference interpreter, and refuses what is false."""

import math
import shutil
import subprocess
from dataclasses import replace
from itertools import product
from random import Random

import pytest

import symjunction
from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.library import paper_claims
from symjunction.export.lean import project
from symjunction.export.lean.exported import Exported
from symjunction.export.lean.one_claim import example
from symjunction.prove.second_reading import reading_of
from symjunction.reference.points import RandomPoint
from symjunction.reference.reading import Finding, value
from symjunction.search.points import slots
from symjunction.support.results import Result

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("lake"), reason="Lean is not installed")]

NUMBERED = [x for x in paper_claims() if x.group.startswith(("lemma-", "cor-", "thm-"))]
# Names and a title that Lean must not take for its own, and each construct of the language.
AWKWARD = """
vars = ["J", "K[a]", "fun[a,b]", "t"]
let."end[a]" = "2 * K[a] - J"
let."theta" = "-J / 3"
let."Queued" = "{a for a in A if f[a] < d[a]}"

[[claim]]
id = "mine/names"
title = "a -/ theorem x : False := sorry /- \\"#"
assume = ["all(K[a] > 0 for a in A)", "J <= 0"]
show = "all(end[a] / K[a] > 0 and theta >= 0 and abs(fun[a,b]) >= -fun[a,b] for a in A for b in B)"

[[claim]]
id = "mine/sets"
show = "Queued <= A and len(Queued) + len(A - Queued) == m and all(a in Queued or f[a] == d[a] for a in A)"

[[claim]]
id = "mine/guarded"
show = "all(f[a] / d[a] <= 1 for a in A if d[a] > 0) and implies(m >= 2, d[2] <= C[2])"

[[claim]]
id = "mine/exists"
show = "exists(u, all(f[a] == min(d[a], u * C[a]) for a in A))"

[[claim]]
id = "mine/supposed"
assume = ["exists(u, 0 < u < t)"]
show = "t > 0"

[[claim]]
id = "mine/equal"
sizes = "m == 2 and n == 2"
assume = ["all(C[i] == 1 for i in A | B)", "all(xi[a,b] == 1/2 for a in A for b in B)"]
show = "f[3] == f[4]"

[[claim]]
id = "mine/alike"
assume = ["all(xi[a,b] == xi[1,b] for a in A for b in B)"]
show = "all(f[b] == xi[1,b] * sum(f[a] for a in A) for b in B)"

[[claim]]
id = "mine/saturated"
assume = ["all(d[a] == C[a] for a in A)"]
show = "all(f[a] == C[a] * min(1, min(s[b] / sum(C[l] * xi[l,b] for l in A) for b in B)) for a in A)"

[[claim]]
id = "mine/undefined"
show = "d[1] / d[1] == 1"
expect = "refuted"
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """One for all the tests, so that the prelude is built once."""
    return tmp_path_factory.mktemp("lean")


def build(folder):
    done = subprocess.run(["lake", "build"], cwd=folder, capture_output=True, encoding="utf-8", timeout=3000)
    return "" if done.returncode == 0 else done.stdout + done.stderr


def assert_checked(report, folder):
    assert [(x.id, x.lean_reason) for x in report if not x.lean] == []
    assert build(folder)[:3000] == ""


def test_the_numbered_statements_and_the_errata(folder):
    errata = [x for x in paper_claims() if x.erratum]
    assert len({x.group for x in NUMBERED}) == 15 and errata
    assert_checked(
        symjunction.verify(*(x.id for x in (*NUMBERED, *errata)), lean=folder, timeout=600), folder
    )


def test_a_users_claims(folder, tmp_path):
    (tmp_path / "mine.toml").write_text(AWKWARD, "utf-8")
    others = (
        "coclite/invariance",
        "coclite/unique",
        "jin/extends",
        "renumbering/column",
        "exit-priority/alike",
        "merge/fair",
        "flows/step",
        "section-2.2/greenshields-flow",
    )
    assert_checked(symjunction.verify(tmp_path / "mine.toml", *others, lean=folder, timeout=600), folder)


def test_a_proof_by_expansion(folder):
    claim = """all(max(sum(d[a] for a in S) for S in subsets(A) if sum(d[a] for a in S) <= d[l]) == d[l]
                   and min(d[a] for a in A if a >= l and d[a] >= d[l]) == d[l] for l in A)"""
    assert_checked([symjunction.check(claim, m=3, n=1, direct=True, lean=folder, timeout=600)], folder)


def at_a_point(claim, size, point):
    """That the claim is false at the one junction that has these values, as an entry for the project."""
    symbols = compile_claim(claim).original.symbols()
    values = {slot: point[slot] for symbol in symbols for slot in slots(symbol, *size)}
    pinned = [f"{name}{list(links) or ''} == {x}" for (name, links), x in values.items()]
    claim = replace(claim, assume=tuple(pinned), sizes="m == {} and n == {}".format(*size))
    exported = Exported(example=example(compile_claim(claim), "false", size, values, math.inf))
    return claim, Result(claim.id, "refuted"), exported


def test_lean_gives_the_values_that_the_interpreter_does(folder):
    rng, entries = Random(0), []
    numbers = "Theta theta theta0 theta_tilde f[m] f[m+n] f0[1] pi[m+1] d_minus[m+1] s_plus[1] sigma[m+n]"
    for size in ((1, 2), (2, 1), (2, 2), (3, 2)):
        point = RandomPoint(*size, rng, False, {})
        for symbol in compile_claim(Claim("", "solution")).original.symbols():
            point.update({slot: point[slot] for slot in slots(symbol, *size)})
        show = " or ".join(f"{text} != {value(text, *size, point)}" for text in numbers.split())
        entries.append(at_a_point(Claim(f"values/{len(entries)}", show), size, point))

    # Hypotheses and conclusions are each taken alone, so that they are false at some points.
    parts = {(text, x.vars, x.let): x for x in NUMBERED if not x.sizes for text in (x.show, *x.assume)}
    findings = []
    for (text, *_), claim in rng.sample(list(parts.items()), 30):
        size = rng.choice(list(product((1, 2), (1, 2))))
        alone = Claim(f"statements/{len(entries)}", text, vars=claim.vars, let=claim.let)
        point = RandomPoint(*size, rng, False, {})
        findings.append(reading_of(alone).at(*size, point))
        if findings[-1] in (Finding.TRUE, Finding.FALSE):
            false = text if findings[-1] is Finding.FALSE else f"not ({text})"
            entries.append(at_a_point(replace(alone, show=false), size, point))
    assert min(findings.count(Finding.TRUE), findings.count(Finding.FALSE)) >= 5
    project.prepare(folder)
    assert_checked(project.write(folder, entries, {}), folder)


@pytest.mark.parametrize(
    ("module", "old", "new", "complaint"),
    [
        ("Symjunction/Statements", "≤ J.d a", "< J.d a", "type mismatch"),
        ("Symjunction/Definitions", ":= min (J.d a)", ":= max (J.d a)", "type mismatch"),
        ("Symjunction", "Certified.«conjecture» K", "sorry", "rests on the axiom sorryAx"),
    ],
)
def test_lean_refuses_a_false_statement_and_a_gap(folder, module, old, new, complaint):
    assert symjunction.check("all(f[a] <= d[a] for a in A)", lean=folder).lean
    path = folder / f"{module}.lean"
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new), "utf-8")
    assert complaint in build(folder)
