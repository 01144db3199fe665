"""Everything in proofs/models, its page, and claims of its kinds in a user's words."""

import re
from fractions import Fraction
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symjunction import InputError, formula, solve, verify

ROOT = Path(__file__).parents[2]
PAGE = (ROOT / "docs" / "library.md").read_text(encoding="utf-8")
FILES = sorted((ROOT / "proofs" / "models").glob("*.toml"))
REWORDED = Path(__file__).with_name("reworded.toml")


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """One run, so that each lemma is proved once."""
    example = tmp_path_factory.mktemp("library") / "example.toml"
    example.write_text(re.search(r"```toml\n(.*?)```", PAGE, re.DOTALL)[1], encoding="utf-8")
    return {result.id: result for result in verify(*FILES, REWORDED, example, timeout=200, jobs=1).results}


@pytest.mark.slow
def test_every_verdict_is_the_expected_one(results):
    assert [x.id for x in results.values() if x.verdict != x.expected] == []
    assert results["reserved/unique"].verdict == "proved"


def test_a_users_wording_is_proved_from_the_theorem(results):
    assert "priority/invariance" in results["user/tampere-invariant-in-demand"].using
    assert "coclite/same-throughput" in results["user/coclite-invariant"].using


def test_the_table_of_models_against_properties_is_current(results):
    heading, _, *rows = (
        re.search(r"^\| property .*?\n\n", PAGE, re.DOTALL | re.MULTILINE)[0].strip().split("\n")
    )
    models, words = re.findall(r"`(.*?)`", heading), {"proved": "yes", "refuted": "no"}
    assert len(models) == 6 and len(rows) == 11
    for row in rows:
        name, *cells = (cell.strip(" `") for cell in row.strip("|").split("|"))
        found = [results.get(f"{model}/{name}") for model in models]
        assert cells == [words[x.verdict] if x is not None else "–" for x in found], name
        for result in (x for x in found if x is not None and x.verdict == "proved"):
            assert result.sizes == "every size" and "zero turns" in result.domain, result.id


def test_every_claim_on_the_page_exists(results):
    named = set(re.findall(r"`([a-z-]+/[a-z\d-]+)`", PAGE)) - {"model/property"}
    assert len(named) > 20 and named <= results.keys()


def test_a_bare_verify_leaves_the_library_out(results):
    from symjunction.claims.library import load

    assert not results.keys() & {claim.id for claim in load([])[1]}


@pytest.fixture(scope="module")
def diverge():
    return formula(m=1, n=2, model="holden-risebro")


@pytest.mark.slow
def test_the_formula_of_a_diverge_gives_the_turn_flows_that_solve_does(diverge):
    module = {}
    exec(diverge.format("python"), module)

    @settings(max_examples=60)
    @given(
        st.lists(st.integers(1, 9), min_size=3, max_size=3),
        st.lists(st.integers(0, 4), min_size=3, max_size=3),
    )
    def agrees(C, quarters):
        C = list(map(Fraction, C))
        d, *s = (capacity * part / 4 for capacity, part in zip(C, quarters, strict=True))
        xi = [[Fraction(1, 2)] * 2]
        expected = solve(C=C, d=[d], s=s, xi=xi, model="holden-risebro").turn_flows
        assert module["flux"]([d], s, C, xi) == list(map(list, expected))

    agrees()


def test_c_code_has_the_turn_flows_where_out_fluxes_do_not_say_enough(diverge):
    assert "void turn_flows(" in diverge.format("c")


@pytest.mark.slow
def test_a_merge_under_coclite_says_in_every_format_that_it_is_one_of_many():
    merge = formula(m=2, n=1, model="coclite")
    assert all("not unique" in merge.format(kind) for kind in ("text", "latex", "python", "c"))
    assert "not unique" in merge._repr_markdown_() and merge.to_json()["unique"] is False


@pytest.mark.parametrize(("model", "m", "n"), [("coclite", 2, 2), ("holden-risebro", 4, 1)])
def test_a_size_with_no_formula_is_refused(model, m, n):
    with pytest.raises(InputError, match=model):
        formula(m=m, n=n, model=model)
