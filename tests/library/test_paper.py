"""The whole paper, through the command."""

import json

import pytest

import symjunction

GROUPS = """lemma-3.1 cor-3.2 cor-3.3 cor-3.4 lemma-3.5 lemma-3.6 cor-3.7 thm-3.8 cor-3.9 lemma-4.1 lemma-4.2
    thm-4.3 lemma-4.4 cor-4.5 cor-4.6 linear merge diverge two-by-two simplified stationary"""


def results(done):
    found = json.loads(done.stdout)["results"]
    assert [x["id"] for x in found if x["verdict"] not in (x["expected"], "skipped")] == []
    assert done.returncode == 0
    return found


def proofs(found):
    """The claims that are proved, other than by an example."""
    return [x for x in found if x["verdict"] == "proved" and not x["example"]]


@pytest.mark.slow
def test_the_paper_holds_for_every_size_and_cvc5_agrees(cli):
    found = results(cli("verify", "--cross-check", "--json", "--timeout", 200))
    assert all("confirmed by cvc5" in x["method"] for x in proofs(found))
    assert set(GROUPS.split()) <= {x["id"].partition("/")[0] for x in found if x["verdict"] == "proved"}
    numbered = [
        x for x in found if x["id"].startswith(("lemma-", "cor-", "thm-")) and x["verdict"] == "proved"
    ]
    assert {(x["m"], x["n"], x["sizes"]) for x in numbered} == {(None, None, "every size")}
    by_id = {x["id"]: x for x in found}
    assert (by_id["cor-4.5/regimes-as-printed"]["m"], by_id["cor-4.5/regimes-as-printed"]["n"]) == (1, 1)
    assert all(by_id[lemma]["verdict"] == "proved" for x in found for lemma in x["using"])


@pytest.mark.slow
@pytest.mark.parametrize("size", [(3, 3), (1, 1)])
def test_the_paper_holds_by_expansion(cli, size):
    found = results(cli("verify", "-m", size[0], "-n", size[1], "--direct", "--json", "--timeout", 200))
    assert {(x["m"], x["n"], tuple(x["using"])) for x in found} == {(*size, ())}
    assert all("expansion" in x["method"] for x in proofs(found))


@pytest.mark.slow
def test_a_huge_junction_is_answered_from_the_proof_for_every_size(cli):
    done = cli("verify", "thm-4.3/interior", "-m", 1000, "-n", 1000)
    assert done.returncode == 0
    assert "At 1000×1000: 1 proved (1 from the proof for every size)" in done.stdout


def test_expansion_reaches_eight_links_a_side():
    assert symjunction.verify("cor-3.2", "lemma-3.6/singletons", m=8, n=8, direct=True, timeout=200)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2])
def test_verdicts_do_not_depend_on_the_seed(seed):
    assert symjunction.verify("thm-4.3/interior", seed=seed, timeout=200)


@pytest.mark.slow
def test_a_proof_does_not_depend_on_what_the_worker_proved_before(tmp_path):
    symjunction.verify("cor-3.7/peak", jobs=1, export=tmp_path / "alone", timeout=200)
    symjunction.verify("lemma-3.6", "cor-3.7/peak", jobs=1, export=tmp_path / "after", timeout=200)
    files = list((tmp_path / "alone").glob("*.smt2"))
    assert len(files) > 2
    assert [x.name for x in files if x.read_bytes() != (tmp_path / "after" / x.name).read_bytes()] == []
