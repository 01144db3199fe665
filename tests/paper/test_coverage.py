import re
from pathlib import Path

from symjunction.claims.library import Library, paper_claims

PAGE = (Path(__file__).parents[2] / "docs" / "coverage.md").read_text(encoding="utf-8")


def named():
    return set(re.findall(r"`([a-z][a-z\d.-]*(?:/[a-z\d-]+)?)`", PAGE)) - {"a"}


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
