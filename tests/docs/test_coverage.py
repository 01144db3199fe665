import re
from pathlib import Path

from symjunction.claims.library import Library, paper_claims

PAGE = (Path(__file__).parents[2] / "docs" / "coverage.md").read_text(encoding="utf-8")


def named():
    return set(re.findall(r"`([a-z][a-z\d.-]*(?:/[a-z\d-]+)?)`", PAGE)) - {"a", "verify"}


def test_every_id_on_the_page_exists():
    library = Library()
    assert all(library.select(name) for name in named())


def test_every_claim_about_the_paper_is_on_the_page():
    names = named()
    assert [c.id for c in paper_claims() if not {c.id, c.group} & names and c.source != "Auxiliary"] == []


def test_all_fifteen_numbered_statements_have_a_row():
    rows = re.findall(r"^\| (Lemma|Corollary|Theorem) (\d\.\d) \| `([a-z]+)-\2` \|$", PAGE, re.MULTILINE)
    assert [number for _, number, _ in rows] == [
        f"{s}.{k}" for s, count in ((3, 9), (4, 6)) for k in range(1, count + 1)
    ]


def test_every_claim_has_a_source_and_a_title():
    assert [c.id for c in paper_claims() if not (c.source and c.title)] == []


def test_errata_are_named_so_and_have_true_corrections():
    claims = Library().claims
    for claim in claims.values():
        assert claim.id.endswith("-as-printed") == bool(claim.erratum), claim.id
        for name in claim.erratum.corrections if claim.erratum else ():
            assert claims[name].expect == "proved"


def position(claim):
    """The number of the statement that a claim is part of, or that its proof leads to."""
    found = re.fullmatch(r"(?:lemma|cor|thm|proof)-(\d)\.(\d)", claim.group)
    return (int(found[1]), int(found[2])) if found else None


def test_no_step_of_a_proof_rests_on_its_own_result_or_a_later_one():
    library = Library()
    steps = [claim for claim in paper_claims() if claim.group.startswith("proof-")]
    assert len(steps) > 20
    for step in steps:
        results = [x for x in library.with_lemmas([step]) if position(x) and x.group != step.group]
        assert [x.id for x in results if position(x) >= position(step)] == [], step.id


def test_equation_numbers_are_the_preprints():
    lettered = {2: "ab", 6: "ab", 9: "abcef", 10: "ab", 14: "abc", 15: "abc", 21: "abcde", 25: "ab"}
    numbers = {f"{k}{letter}" for k in range(1, 26) for letter in ("", *lettered.get(k, ""))}
    assert {number for claim in paper_claims() for number in claim.equations} <= numbers
    claims = Library().claims
    assert (claims["thm-3.8/minmax"].equations, claims["thm-4.3/interior"].equations) == (("18",), ("23",))
