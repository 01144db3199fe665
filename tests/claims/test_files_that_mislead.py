"""Claim files in which sizes, a model's `assume`, a branch not taken or `solves` are easy to misread."""

import json
from pathlib import Path

import pytest

from symjunction import verify

FILES = Path(__file__).parent / "files"

EXPECTED = {
    "small/no-waste": ("refuted", ["m == 1 and n in {1, 2}"]),
    "small/plain": ("refuted", ["n in {1, 2}"]),
    "small/not-two": ("proved", ["n not in {2}"]),
    "metered/never-closed": ("refuted", ["all(0 <= p[a] <= 1 for a in A)"]),
    "metered/can-close": ("proved", ["all(0 <= p[a] <= 1 for a in A)"]),
    "both/never-queues": ("refuted", []),
    "even/same-level": ("proved", ["exists(t, all(d[a] == t * C[a] for a in A))"]),
    "floor/moves": ("proved", ["r > 0", "all(s[b] >= r for b in B)"]),
    "merge/no-waste": ("proved", ["n == 1"]),
    "light/exists": ("proved", ["all(pi[b] >= 0 for b in B)"]),
    "light/leaks": ("proved", ["all(pi[b] >= 0 for b in B)"]),
    "share/exists": ("refuted", ["n == 1"]),
    "reserve/exists": ("refuted", []),
    "reserve2/exists": ("refuted", []),
    "reserve2/leaves-a-tenth": ("proved", []),
    "pull/jin-solves-it": ("refuted", ["n == 1"]),
    "pull/same-flows": ("refuted", ["n == 1"]),
}


@pytest.fixture(scope="module")
def report():
    return verify(*sorted(FILES.glob("*.toml")), timeout=200, jobs=1)


@pytest.mark.slow
@pytest.mark.parametrize("name", EXPECTED)
def test_the_verdict_and_what_it_assumes(report, name):
    result = report[name]
    assert (result.verdict, list(result.assumes)) == EXPECTED[name]
    assert result.second_reading.startswith("confirms")
    if result.m is None:  # a verdict at one size leaves out the conditions on it
        assert all(condition in " ".join(str(result).split()) for condition in result.assumes)


@pytest.mark.slow
def test_the_counterexamples(report):
    assert [(report[x].m, report[x].n) for x in ("small/no-waste", "small/plain")] == [(1, 2), (1, 2)]
    assert list(report["metered/never-closed"].counterexample["p"]) == ["0"]


@pytest.mark.slow
def test_the_command_prints_what_is_assumed(cli, tmp_path):
    (tmp_path / "mine.toml").write_text(
        '[models.merge]\nassume = ["n == 1"]\nlet."f[a]" = "jin.f[a]"\n'
        '[[claim]]\nid = "c"\nassume = ["d[1] > 0"]\nshow = "solves(merge, jin.f)"'
    )
    arguments = ("verify", "mine.toml", "-m", 1, "-n", 1, "--jobs", 1)
    printed = cli(*arguments).stdout
    assert "where n == 1" in printed and "assuming d[1] > 0" in printed
    assert json.loads(cli(*arguments, "--json").stdout)["results"][0]["assumes"] == ["n == 1", "d[1] > 0"]
