"""Exit 1 means refuted, and nothing else; and what is decided is never lost."""

import signal
import subprocess
import sys
from functools import partial

import pytest
from typer.testing import CliRunner

from symjunction.api import verify
from symjunction.cli.app import COMMANDS, app

COMMAND = [sys.executable, "-m", "symjunction"]


@pytest.mark.slow
@pytest.mark.parametrize("error", [KeyError("x"), EOFError("a\nb"), OSError("disk"), SystemExit(1)])
def test_an_internal_error_exits_70_with_one_line(monkeypatch, error):
    def broken(*_, **__):
        raise error

    monkeypatch.setattr(verify, "verify", broken)
    done = CliRunner().invoke(app, ["verify"])
    assert done.exit_code == 70
    assert len(done.output.splitlines()) == 1
    assert "add -v" in done.output
    done = CliRunner().invoke(app, ["verify", "-v"])
    assert (done.exit_code, "Traceback" in done.output) == (70, True)


@pytest.mark.parametrize("command", [(), *zip(COMMANDS)])
def test_version(command):
    done = CliRunner().invoke(app, [*command, "--version"])
    assert (done.exit_code, done.output.split()[0]) == (0, "symjunction")


@pytest.mark.slow
@pytest.mark.parametrize(("arguments", "code"), [(["show"], 0), (["check", "theta == 1"], 1), (["-h"], 0)])
def test_a_reader_that_leaves_does_not_change_the_exit_code(arguments, code):
    with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", code)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform == "win32", reason="sends a signal")
def test_a_settled_statement_is_printed_before_the_run_ends():
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job inherits "ignore"
    command = [*COMMAND, "verify", "--jobs", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, preexec_fn=heed) as process:
        assert process.stdout.readline().strip()
        assert "proved" in process.stdout.readline()
        process.send_signal(signal.SIGINT)
        assert "For every" not in process.stdout.read()
        assert process.wait() == 130


def test_each_obligation_gets_a_file_of_its_own(tmp_path):
    (tmp_path / "x.toml").write_text(
        '[[claim]]\nid = "x"\nassume = ["d[1] > 0", "1/d[1] > 1", "s[2] > 0", "1/s[2] > 1"]\n'
        'show = "1/(d[1] + s[2]) > 1/2"'
    )
    assert verify.verify(tmp_path / "x.toml", m=1, n=1, export=tmp_path / "out")
    assert len({file.read_text() for file in (tmp_path / "out").glob("*.smt2")}) == 4
