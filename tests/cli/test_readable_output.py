import inspect
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

import symjunction
from symjunction.claims.library import load
from symjunction.cli.app import COMMANDS, app
from symjunction.render.counterexamples.link_table import readable, table_lines
from symjunction.support.case_table import CaseRow, case_lines
from symjunction.support.wrapping import fitted

FAULTS = Path(__file__).parents[2] / "examples" / "faults.py"


def printed(command):
    return CliRunner().invoke(app, shlex.split(command), prog_name="symjunction").output


def too_wide(text):
    return [line for line in text.splitlines() if len(line) > 80]


@pytest.mark.slow
@given(st.lists(st.tuples(st.text("ab-,=", min_size=1, max_size=30), st.sampled_from([" ", "  ", "\n  "]))))
def test_fitting_changes_only_the_spaces(words):
    text = "".join(word + gap for word, gap in words)
    assert fitted(text).split() == text.split()
    assert not too_wide(fitted(text))
    assert fitted(fitted(text)) == fitted(text)


@pytest.mark.parametrize(
    "command",
    [
        "show",
        "show thm-4.3 solution",
        "show thm-3.8 --format tex",
        "verify two-by-two/both-queued-as-printed --jobs 1",
        "audit no-such-model",
        f"check '{'d[1] >= 0 and ' * 9} nonsense'",
    ],
)
def test_output_fits_80_columns(command):
    text = printed(command)
    assert len(text) > 80
    assert not too_wide(text)


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_and_no_python_types(command):
    text = printed(f"{command} --help")
    assert f"\n  symjunction {command} " in text.partition("Examples:")[2]
    assert not [x for x in ("<str>", "list[", "<int", "<float", "TEXT", "INTEGER", "{", "\\[") if x in text]
    assert not too_wide(text)


def test_a_long_hypothesis_still_pastes():
    hypothesis = " or ".join(["d[1] + d[2] <= s[3]"] * 9)
    lines = list(case_lines([CaseRow("free", "True", "proved")], hypothesis))
    flag, text = shlex.split("\n".join(lines).partition("that is with")[2])
    assert (flag, text.split()) == ("--assume", hypothesis.split())
    assert not too_wide("\n".join(lines))


def test_tables_round_long_numbers_and_split_when_wide():
    numbers = ["1/3", "123456789/987654323", str(10**30), "999999999999/1000000000000"]
    assert list(map(readable, numbers)) == ["1/3", "≈0.125", "1e+30", "≈1"]
    lines = list(table_lines([["link", "1", "2"], *([f"name_{i}", "1/3", ""] for i in range(12))], 1, 1))
    assert [line.split()[0] for line in lines] == ["link", "1", "2"] * 2
    assert " ".join(lines).count("1/3") == 12


def test_hints_and_short_reprs():
    free = symjunction.check("all(q[a] <= d[a] for a in A)", m=1, n=1)
    assert "--assume solution" in free.explanation[-1]
    assert repr(free) == "<all(q[a] <= d[a] for a in A)> <Result conjecture: refuted (1×1)>"
    assert repr(symjunction.Report((free,))) == "<Report: 1 refuted>"
    assert repr(symjunction.show("thm-3.8/minmax")) == "(<Listed thm-3.8/minmax>,)"
    vacuous = symjunction.check("d[1] >= 0", "xi[1,3] == 0", m=1, n=2)
    assert "xi > 0" in vacuous.explanation[-1] and "--zero-turns" in vacuous.explanation[-1]


def test_a_formula_shows_its_domain_and_fits():
    formula = symjunction.formula(m=2, n=1, cases=True, set={"C": 1})
    assert repr(formula) == "<Formula for Jin's flux at 2×1, in 4 cases>"
    assert "at 2×1 wherever C > 0, 0 ≤ d ≤ C" in formula._repr_markdown_()
    assert not too_wide("".join(map(formula.format, ("text", "tex", "python", "c"))))


@pytest.mark.parametrize("place", ["Theorem 4.3", "thm 4.3", "Thm. 4.3"])
def test_a_statement_is_found_by_its_place(place):
    assert set(load(["thm-4.3"])[1]) <= set(load([place])[1])
    assert all("4.3" in claim.source for claim in load([place])[1])


def test_a_file_alone_lists_its_models():
    with pytest.raises(symjunction.InputError, match="it has blocked_exit, overfilled_exit"):
        symjunction.audit(str(FAULTS))


def test_verbose_is_a_keyword(capfd):
    for name in ("verify", "check", "errata", "show", "formula", "audit"):
        assert "verbose" in inspect.signature(getattr(symjunction, name)).parameters
    symjunction.check("f[1] <= d[1]", m=1, n=1, verbose=True)
    assert "proved in" in capfd.readouterr().err


def test_a_pipe_gets_utf_8():
    command = [sys.executable, "-m", "symjunction", "show", "thm-4.3"]
    done = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert "θ" in done.stdout.decode("utf-8")


def on_a_terminal(command):
    """What was sent to a pseudo-terminal, and the lines that it is left showing."""
    reader, terminal = pytest.importorskip("pty").openpty()
    sent = b""
    arguments = [sys.executable, "-m", "symjunction", *command.split()]
    environment = os.environ | {"TERM": "dumb", "PYTHONIOENCODING": "utf-8"}  # so there is no colour
    with subprocess.Popen(arguments, stdout=terminal, stderr=terminal, env=environment):
        os.close(terminal)
        try:
            while chunk := os.read(reader, 4096):
                sent += chunk
        except OSError:  # how Linux says that the other end is closed
            pass
    os.close(reader)
    lines = []
    for line in sent.decode().split("\n"):
        shown = ""
        for part in line.split("\r"):
            shown = part + shown[len(part) :]
        lines.append(shown.rstrip())
    return sent.decode(), lines


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "label", "verdicts"),
    [("audit jin -m 1 -n 1 --jobs 1", "Auditing", 8), ("verify cor-3.2 cor-3.3 --jobs 1", "Deciding", 3)],
)
def test_the_progress_bar_leaves_clean_lines(command, label, verdicts):
    sent, lines = on_a_terminal(command)
    assert label in sent and "█" in sent
    assert not [line for line in lines if label in line or {"█", "░"} & set(line)]
    assert sum(line.lstrip().startswith("proved ") for line in lines) >= verdicts
