"""With a fault put into the compiler, a wrong verdict becomes `unknown`, with exit code 70."""

import ast
from itertools import count

import pytest
from deciding import decided
from random_files import trial

from symjunction.claims import claim as claims
from symjunction.claims.claim import Claim
from symjunction.language import operators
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


def test_it_says_how_far_it_got():
    assert decided("d[1] >= 0").second_reading == "confirms the witness; agrees at 40 points"
    assert decided("admissible.f[1] == at(admissible.f[1], s=lambda b: min(s[b], C[b]))").second_reading == (
        "confirms the counterexample"
    )
    assert decided("d[1] * d[1] != C[1] * C[1] / 2").second_reading == "confirms the counterexample"
    assert decided("theta < 1", (30, 1)).second_reading == "cannot decide the counterexample"


@pytest.mark.slow
def test_no_verdict_on_a_random_file_with_models_is_wrong():
    verdicts = trial(150, 0, seconds=1)
    assert verdicts["proved"] >= 10 and verdicts["refuted"] >= 10
