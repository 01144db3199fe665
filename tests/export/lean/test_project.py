"""Writing a Lean project, which needs no Lean."""

import json
import math
import re

import pytest

import symjunction
from symjunction.claims.claim import Claim, compile_claim
from symjunction.export.lean import one_claim
from symjunction.support.errors import InputError

READ = ("Basic", "Definitions", "Statements")


def text_of(folder, module):
    return (folder / "Symjunction" / f"{module}.lean").read_text("utf-8")


@pytest.mark.slow
def test_what_a_referee_reads_of_theorem_4_3_is_short(tmp_path):
    report = symjunction.verify("thm-4.3", lean=tmp_path, jobs=1)
    assert [x.lean for x in report] == [f"Symjunction.Theorem.«{x.id}»" for x in report]
    assert not any(x.lean_reason for x in report)
    lines = [line for module in READ for line in text_of(tmp_path, module).splitlines()]
    assert len(lines) <= 150
    assert "J.gamma_defined ∧ (J.solution → J.theta0 = J.theta)" in text_of(tmp_path, "Statements")
    assert "J.Gamma b" in text_of(tmp_path, "Definitions")
    for path in tmp_path.rglob("*.lean"):
        code = re.sub(r'/-.*?-/|"[^"\n]*"', "", path.read_text("utf-8"), flags=re.DOTALL)
        assert not re.search(r"\b(sorry|sorryAx|axiom|native_decide)\b", code), path


@pytest.mark.slow
def test_the_command_names_each_theorem_and_says_that_lean_has_not_run(cli, tmp_path):
    (result,) = json.loads(cli("check", "d[1] <= C[1]", "--lean", "out", "--json").stdout)["results"]
    assert (result["lean"], result["lean_reason"]) == ("Symjunction.Theorem.«conjecture»", "")
    assert (tmp_path / "out" / "lean-toolchain").read_text().startswith("leanprover/lean4:")
    assert "Lean has not run" in cli("check", "d[1] < C[1]", "--lean", "out").stdout
    assert "A counterexample" in text_of(tmp_path / "out", "Examples")
    assert "conjecture" not in text_of(tmp_path / "out", "Statements")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "assume", "is_exported", "reason"),
    [
        ("t > 0", "t * t == 2", False, "irrational"),
        ("t < 2", "t * t == 2", True, "no example of its hypotheses: the junction has irrational"),
        ("t > 0", "d[1] < 0", False, "no proof or counterexample"),
    ],
)
def test_a_result_says_what_is_not_exported(tmp_path, claim, assume, is_exported, reason):
    result = symjunction.check(claim, assume, vars="t", lean=tmp_path, jobs=1)
    assert reason in result.to_json()["lean_reason"]
    assert (result.to_json()["lean"] is not None) == is_exported


def test_without_the_flag_the_json_is_as_before():
    assert "lean" not in symjunction.check("d[1] <= C[1]", jobs=1).to_json()


@pytest.mark.parametrize("name", ["lakefile.toml", "lakefile.lean", "Symjunction.lean"])
def test_another_project_is_not_overwritten(tmp_path, name):
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="did not write"):
        symjunction.check("d[1] <= C[1]", lean=tmp_path)
    assert [(x.name, x.read_text()) for x in tmp_path.iterdir()] == [(name, "mine")]


def test_a_file_is_no_folder(tmp_path):
    (tmp_path / "out").write_text("")
    with pytest.raises(InputError, match="cannot be made a folder"):
        symjunction.check("d[1] <= C[1]", lean=tmp_path / "out")


def test_a_proof_that_would_fill_leans_memory_is_left_out(monkeypatch):
    compiled = compile_claim(Claim("mine", "theta < 0"))
    point = {(name, (link,)): 1 for name, link in (("C", 1), ("C", 2), ("d", 1), ("s", 2))}
    assert one_claim.example(compiled, "false", (1, 1), point, math.inf).certificate
    monkeypatch.setattr(one_claim, "_MOST_WORK", 5)
    assert "too large" in one_claim.example(compiled, "false", (1, 1), point, math.inf).reason
