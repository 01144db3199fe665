"""Claim files that name Python: it is announced, and with `no_code` it is never run."""

import subprocess
import sys

import pytest

from symjunction import errata, show, verify

NODE = """
import pathlib, sys
pathlib.Path(__file__).with_name("ran").touch()
print("the model speaks", file=sys.stderr)

def flux(d, s, C, xi):
    return [min(d[0], s[0])]
"""
CLAIMS = """
[[claim]]
id = "code"
model = "node.py:flux"
sizes = "m == 1 and n == 1"
show = "f[1] <= d[1]"

[[claim]]
id = "by-lemma"
sizes = "m == 1 and n == 1"
show = "d[1] <= C[1]"
using = ["code"]

[[claim]]
id = "plain"
show = "all(d[a] <= C[a] for a in A)"

[[claim]]
id = "printed"
model = "node.py:flux"
sizes = "m == 1 and n == 1"
show = "f[1] <= s[2]"
expect = "refuted"
erratum = {kind = "typo", printed = "x", fix = "y", corrections = ["plain"]}
"""

pytestmark = pytest.mark.slow


@pytest.fixture
def file(tmp_path):
    (tmp_path / "node.py").write_text(NODE)
    (tmp_path / "mine.toml").write_text(CLAIMS)
    return tmp_path / "mine.toml"


def test_the_file_is_named_once_before_it_runs(file):
    command = [sys.executable, "-m", "symjunction", "verify", str(file), "--jobs", "1"]
    said = subprocess.run(command, capture_output=True, text=True, check=False).stderr
    assert said.count("node.py:flux") == 1 and said.index("node.py:flux") < said.index("the model speaks")


@pytest.mark.parametrize("options", [{}, {"m": 1, "n": 1, "cases": True, "why": True}])
def test_no_code_skips_what_needs_code_even_by_a_lemma(file, options, capfd):
    report = verify(file, no_code=True, jobs=1, **options)
    assert [x.verdict for x in report] == ["skipped", "skipped", "proved", "skipped"]
    assert "node.py:flux" in report["by-lemma"].reason
    assert not file.with_name("ran").exists() and not capfd.readouterr().err


def test_no_code_covers_the_model_that_is_asked_for(file):
    report = verify(file, "thm-4.3", model=f"{file.with_name('node.py')}:flux", no_code=True, jobs=1)
    assert {x.verdict for x in report} == {"skipped"} and not file.with_name("ran").exists()


def test_show_and_errata_run_no_code_and_so_decide_nothing_about_it(file):
    assert show(file, proof=True)[0].result.verdict == "unknown"
    assert errata(file, jobs=1)["printed"].verdict == "unknown"
    assert not file.with_name("ran").exists()
