import json
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import symjunction
from symjunction.claims.claim import Claim, compile_claim
from symjunction.export import cross_check
from symjunction.kernel.obligation import prove
from symjunction.support.results import DISAGREEMENT, Result
from symjunction.tactics.strategy import Strategy


@pytest.mark.parametrize(
    ("script", "words"),
    [("(set-logic QF_LRA)(declare-const x Real)(assert (> x 0.0))", DISAGREEMENT), ("(nonsense", "failed")],
)
def test_a_proof_that_cvc5_does_not_confirm_is_never_proved(monkeypatch, script, words):
    deadline = time.monotonic() + 300
    proof = prove(compile_claim(Claim("mine", "f[1] <= d[1]")).statement, 1, 1, (), Strategy(deadline))
    assert cross_check.cross_checked(Result("mine", "proved"), proof, deadline).verdict == "proved"
    monkeypatch.setattr(cross_check, "standalone", lambda _: script)
    result = cross_check.cross_checked(Result("mine", "proved"), proof, deadline)
    assert result.verdict == "unknown"
    assert words in result.reason


# False only from four links on, so the junctions that are evaluated never break the claim itself.
WITH_THE_BUG = """
import json, time
from symjunction.claims.claim import Claim, compile_claim
from symjunction.kernel.obligation import prove
from symjunction.support.results import Result
from symjunction.tactics.strategy import Strategy
from symjunction.export.cross_check import ask_cvc5, cross_checked, standalone

claim = Claim("trap", "implies(all(d[a] * d[1] >= 4 for a in A), m < 4 or d[1] >= 4)")
deadline = time.monotonic() + 300
proof = prove(compile_claim(claim).statement, None, None, (), Strategy(deadline))
result = cross_checked(Result("trap", "proved"), proof, deadline)
print(json.dumps([ask_cvc5(standalone(proof.obligations[-1]), 300), result.verdict, result.reason]))
"""


def test_evaluation_catches_a_normal_form_that_drops_one_of_two_equal_factors(tmp_path):
    shutil.copytree(Path(symjunction.__file__).parent, tmp_path / "symjunction")
    file = tmp_path / "symjunction/kernel/normal.py"
    right = "kept[atom] = kept.get(atom, 0) + power"
    assert file.read_text("utf-8").count(right) == 1
    wrong = "kept[atom] = power"
    file.write_text(file.read_text("utf-8").replace(right, wrong), "utf-8")
    done = subprocess.run([sys.executable, "-c", WITH_THE_BUG], cwd=tmp_path, capture_output=True, check=True)
    second_solver, verdict, reason = json.loads(done.stdout)
    assert (second_solver, verdict) == ("unsat", "unknown")
    assert f"{DISAGREEMENT}: by exact evaluation, an added fact is false" in reason
