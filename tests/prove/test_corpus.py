"""The conjectures in tests/conjectures.toml, and some of those in benchmarks/conjectures.toml."""

import re
from fractions import Fraction
from pathlib import Path

import pytest
import sympy
from deciding import granting_lemmas

from symjunction.claims.files import read_claims
from symjunction.claims.library import Library
from symjunction.prove.available_lemmas import available_lemmas
from symjunction.prove.task import Options, Task
from symjunction.prove.worker import decide_task

PATH = Path(__file__).parent.parent / "conjectures.toml"
CLAIMS = read_claims(PATH)
LEAST = {
    name: (int(m), int(n))
    for m, n, name in re.findall(r'# Fails first at (\d)×(\d)\.\n.*\nid = "(.*)"', PATH.read_text("utf-8"))
}
RESEARCH = read_claims(Path(__file__).parents[2] / "benchmarks" / "conjectures.toml")
# One or two that need each method: the benchmark has them all.
SAMPLE = ("assorted/", "any-link-saturated", "Gamma-in", "equal-split", "merge-demand", "swap")
SLOW = ("assorted/move-lanes",)
LIBRARY = Library()


@pytest.mark.slow
@pytest.mark.parametrize("claim", [c for c in CLAIMS if c.expect == "proved"], ids=lambda c: c.id)
def test_a_true_conjecture_is_proved_at_3x3(claim):
    assert decide_task(Task(claim, Options(3, 3, direct=True, timeout=300))).result.verdict == "proved"


@pytest.mark.slow
@pytest.mark.parametrize(
    "claim",
    [c for c in CLAIMS if c.expect == "proved"]
    + [c for c in RESEARCH if any(x in c.id for x in SAMPLE) and c.id not in SLOW],
    ids=lambda c: c.id,
)
def test_a_true_conjecture_is_proved_for_every_size_unaided(claim):
    result = granting_lemmas(Task(claim, Options(timeout=600), available_lemmas(LIBRARY, claim)))
    assert (result.verdict, result.m, result.n) == ("proved", None, None)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["assorted/queue-growth", "assorted/returns-to-supply"])
def test_a_conjecture_about_two_junctions_is_proved_at_3x3_with_no_lemma_for_every_size(name):
    (claim,) = (c for c in RESEARCH if c.id == name)
    task = Task(claim, Options(3, 3, direct=True, timeout=600), available_lemmas(LIBRARY, claim))
    result = decide_task(task).result
    assert (result.verdict, result.using) == ("proved", ())
    assert result.method.startswith("expansion")


@pytest.mark.slow
@pytest.mark.parametrize("claim", [c for c in CLAIMS if c.expect == "refuted"], ids=lambda c: c.id)
def test_a_false_conjecture_gets_a_small_counterexample_of_the_least_size(claim):
    result = decide_task(Task(claim, Options(timeout=300))).result
    assert (result.verdict, (result.m, result.n)) == ("refuted", LEAST[claim.id])
    assert "undecided" not in result.reason
    assert re.search(r" is (false|true|undefined)", "".join(result.explanation))
    junction = result.counterexample
    numbers = [*junction["C"], *junction["d"], *junction["s"], *(x for row in junction["xi"] for x in row)]
    if claim.group == "irrational":
        assert not all(sympy.sympify(x).is_rational for x in numbers)
    elif claim.group not in ("thin", "tiny"):
        # Keeping demands and supplies strictly inside their range takes quarters or fifths.
        assert max(max(Fraction(x).as_integer_ratio()) for x in numbers) <= 5
        assert sum(x != "1" for x in junction["C"]) <= 1
