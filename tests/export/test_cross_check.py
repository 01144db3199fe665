import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import symjunction
from symjunction.claims.claim import Claim
from symjunction.export import cross_check
from symjunction.prove.task import Options, Task
from symjunction.prove.worker import decide_task
from symjunction.support.results import DISAGREEMENT


@pytest.mark.parametrize(
    ("script", "words"),
    [("(set-logic QF_LRA)(declare-const x Real)(assert (> x 0.0))", DISAGREEMENT), ("(nonsense", "failed")],
)
def test_a_proof_that_cvc5_does_not_confirm_is_never_proved(monkeypatch, script, words):
    task = Task(Claim("mine", "f[1] <= d[1]"), Options(1, 1, timeout=300, cross_check=True))
    assert decide_task(task).result.verdict == "proved"
    monkeypatch.setattr(cross_check, "standalone", lambda _: script)
    result = decide_task(task).result
    assert result.verdict == "unknown"
    assert words in result.reason


# False only from four links on, so the junctions that are evaluated never break the claim itself.
WITH_THE_BUG = """
import json, time
from symjunction.claims.claim import Claim, compile_claim
from symjunction.export.cross_check import ask_cvc5, objection, scripts_of
from symjunction.kernel.theorem import prove
from symjunction.tactics.strategy import Strategy

claim = Claim("trap", "implies(all(d[a] * d[1] >= 4 for a in A), m < 4 or d[1] >= 4)")
deadline = time.monotonic() + 300
theorem = prove(compile_claim(claim).statement, (None, None), (), Strategy(deadline))
print(json.dumps([ask_cvc5(scripts_of(theorem)[-1][1], 300), objection(theorem, deadline)[0]]))
"""


def test_evaluation_catches_a_normal_form_that_drops_one_of_two_equal_factors(tmp_path):
    shutil.copytree(Path(symjunction.__file__).parent, tmp_path / "symjunction")
    file = tmp_path / "symjunction/kernel/normal.py"
    right = "kept[atom] = kept.get(atom, 0) + power"
    assert file.read_text("utf-8").count(right) == 1
    wrong = "kept[atom] = power"
    file.write_text(file.read_text("utf-8").replace(right, wrong), "utf-8")
    done = subprocess.run([sys.executable, "-c", WITH_THE_BUG], cwd=tmp_path, capture_output=True, check=True)
    second_solver, reason = json.loads(done.stdout)
    assert second_solver == "unsat"
    assert f"{DISAGREEMENT}: by exact evaluation, an added fact is false" in reason
