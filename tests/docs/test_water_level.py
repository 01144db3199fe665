import re
from pathlib import Path

from symjunction.claims.library import Library

PAGE = (Path(__file__).parents[2] / "docs" / "water-level.md").read_text(encoding="utf-8")
STEPS = re.findall(r"^(\d+)\. (.*\n(?: +\S.*\n)*)", PAGE, re.MULTILINE)


def claims_in(step):
    library = Library()
    return [claim for name in re.findall("`(.+?)`", step) for claim in library.select(name)]


def test_each_step_names_claims_that_hold_for_every_size():
    assert [int(number) for number, _ in STEPS] == list(range(1, 13))
    for number, step in STEPS:
        assert {(claim.expect, claim.sizes) for claim in claims_in(step)} == {("proved", "")}, number


def test_the_steps_reach_both_theorems():
    named = {claim.id for _, step in STEPS for claim in claims_in(step)}
    parts = {claim.id for name in ("thm-3.8", "thm-4.3") for claim in Library().select(name)}
    assert parts - named == {"thm-4.3/swapped"}  # a remark after the theorem
