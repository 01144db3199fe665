"""With a fault put into the compiler, a wrong verdict becomes `unknown`, with exit code 70."""

import ast
import random
from collections import Counter
from itertools import count

import pytest
from deciding import decided
from random_files import trial

from symjunction.claims import claim as claims
from symjunction.claims.claim import Claim
from symjunction.claims.library import library_claims
from symjunction.language import operators
from symjunction.prove.second_reading import reading_of
from symjunction.reference.points import RandomPoint
from symjunction.reference.reading import BROKEN, Finding
from symjunction.support.results import Report
from symjunction.terms.core import le

SERIAL = count()


@pytest.fixture
def miscompiled(monkeypatch):
    """Decide a claim with a compiler that takes > for >=. The paper's definitions have no >."""
    monkeypatch.setitem(operators._ORDER, ast.Gt, lambda x, y: le(y, x))
    yield lambda show, **keys: decided(Claim(f"miscompiled/{next(SERIAL)}", show, **keys))
    claims.compile_claim.cache_clear()


@pytest.mark.parametrize(
    ("show", "keys", "words"),
    [
        ("d[1] > 0", {}, "the claim is false at a point that meets its hypotheses"),
        ("n == 1 or m > 1", {}, "1×2"),
        ("d[1] != 0", {"assume": ("d[1] > 0",)}, "the hypotheses do not hold at the counterexample"),
        ("not d[1] > C[1]", {}, "the claim is true at the counterexample, 1×1 with C[1] = 1"),
        ("d[1] == C[1]", {"assume": ("d[1] > C[1]",)}, "the hypotheses do not hold at the witness"),
        ("False", {"assume": ("not C[1] > d[1]",)}, "the claim is false"),
    ],
)
def test_a_fault_shows_as_a_disagreement(miscompiled, show, keys, words):
    result = miscompiled(show, **keys)
    assert (result.verdict, result.counterexample, Report((result,)).exit_code) == ("unknown", None, 70)
    assert words in result.reason


@pytest.mark.slow
def test_it_says_how_far_it_got():
    assert decided("d[1] >= 0").second_reading == "confirms the witness; agrees at 40 points"
    assert decided(
        "admissible.f[1] == at(admissible.f[1], s=lambda b: min(s[b], C[b]))", (1, 1)
    ).second_reading == ("confirms the counterexample")
    assert decided("d[1] * d[1] != C[1] * C[1] / 2", (1, 1)).second_reading == "confirms the counterexample"


@pytest.mark.slow
def test_no_verdict_on_a_random_file_with_models_is_wrong():
    verdicts, fault = trial(150, 0, seconds=1)
    assert not fault, fault
    assert verdicts["proved"] >= 10 and verdicts["refuted"] >= 10


@pytest.mark.slow
def test_the_library_holds_at_more_points_than_a_run_has_time_for():
    findings, rng = Counter(), random.Random(1)
    for claim in (x for x in library_claims() if x.expect == "proved"):
        reading, compiled = reading_of(claim), claims.compile_claim(claim)
        reading.steps = 5000
        for size in (x for x in [(2, 2), (3, 1), (1, 3), (3, 2)] * 2 if compiled.stated_for(*x)):
            finding = reading.at(*size, RandomPoint(*size, rng, claim.zero_turns, {}), valid=True)
            assert finding not in BROKEN, claim.id
            findings[finding] += 1
    assert findings[Finding.TRUE] >= 1000
