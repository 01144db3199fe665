"""What the paper says can happen, and what users' files rely on."""

import pytest

import symjunction
from symjunction.claims.library import paper_claims

RELEASED_AS_DENIALS = """section-3.1/interior-states-can-differ proof-3.6/maxima-can-differ
    lemma-4.2/first-type-occurs lemma-4.2/second-type-occurs cor-4.5/interior-occurs cor-4.6/interior-occurs
    section-4.2/min-max-can-differ linear/interior-upstream linear/interior-downstream
    simplified/not-invariant stationary/add-queue"""

CITING = '''
[[claim]]
id = "mine/stationary"
assume = """all(stationary_feasible(i) and q[i] == f[i] for i in A | B)
            and all(d_star[a] == d[a] for a in A) and all(s_star[b] == s[b] for b in B)"""
show = "all(min(d_minus[b], s[b]) == min(d_star[b], s[b]) for b in B)"
using = ["stationary/fluxes"]
'''


def test_only_errata_are_stated_in_order_to_be_refuted():
    assert [c.id for c in paper_claims() if c.expect == "refuted" and not (c.erratum or c.possible)] == []


@pytest.mark.slow
def test_each_has_an_example_and_the_released_ones_keep_their_json():
    report = symjunction.verify(*(claim.id for claim in paper_claims() if claim.possible), jobs=1)
    results = {result["id"]: result for result in report.to_json()["results"]}
    assert all(result["example"] for result in results.values())
    for name in RELEASED_AS_DENIALS.split():
        result = results.pop(name)
        assert (result["verdict"], result["expected"]) == ("refuted", "refuted")
        assert result["counterexample"] == result["example"]
    assert {(result["verdict"], result["expected"]) for result in results.values()} == {("proved", "proved")}


@pytest.mark.slow
def test_a_stationary_junction_can_be_cited_without_interior_states(tmp_path):
    (tmp_path / "mine.toml").write_text(CITING)
    assert symjunction.verify(tmp_path / "mine.toml", jobs=1)["mine/stationary"].verdict == "proved"
