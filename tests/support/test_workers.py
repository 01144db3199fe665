import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import symjunction
from symjunction.support.workers import WorkerLost, Workers


@pytest.mark.slow
def test_a_task_that_hangs_or_dies_costs_only_itself():
    with Workers(jobs=1, timeout=5) as workers:
        futures = [
            workers.submit(time.sleep, 600),
            workers.submit(os._exit, 7),
            workers.submit(print, "noise"),
        ]
        with pytest.raises(WorkerLost, match="time limit"):
            futures[0].result()
        with pytest.raises(WorkerLost, match="code 7"):
            futures[1].result()
        assert futures[2].result() is None
        with pytest.raises(ZeroDivisionError):
            workers.submit(divmod, 1, 0).result()


def test_a_dead_worker_costs_one_unknown(monkeypatch):
    submit = Workers.submit

    def fatal(workers, job):
        dies = job.args[0].claim.id == "cor-3.3/regimes"
        return submit(workers, os._exit, 9) if dies else submit(workers, job)

    monkeypatch.setattr(Workers, "submit", fatal)
    report = symjunction.verify("cor-3.3", jobs=1)
    assert [result.verdict for result in report] == ["unknown", "proved"]
    assert "died" in report[0].reason


@pytest.mark.slow
def test_the_time_limit_gives_unknown(cli):
    done = cli("verify", "thm-4.3/invariant", "-m", 8, "-n", 8, "--direct", "--timeout", 0.5)
    assert done.returncode == 3
    assert "unknown" in done.stdout


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("pgrep"), reason="needs pgrep and /proc")
def test_ctrl_c_stops_the_workers():
    command = [sys.executable, "-m", "symjunction", "verify", "thm-4.3", "-m", "7", "-n", "7", "--direct"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        children = []
        while not children and process.poll() is None:
            time.sleep(0.5)
            found = subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True, text=True)
            children = found.stdout.split()
        process.send_signal(signal.SIGINT)
        assert process.wait(60) == 130
        assert b"Traceback" not in process.stderr.read()
    assert not any(Path("/proc", child).exists() for child in children)


PARENT = """
from symjunction.support.workers import Workers
Workers(1).submit(exec, "import time; print('busy', flush=True); time.sleep(60)").result()
"""


def test_a_worker_ends_with_its_killed_parent_though_getppid_never_changes(tmp_path):
    (tmp_path / "sitecustomize.py").write_text("import os\nos.getppid = lambda: 4242\n")
    path = os.pathsep.join([str(tmp_path), *sys.path])
    with subprocess.Popen(
        [sys.executable, "-c", PARENT], stderr=subprocess.PIPE, env=os.environ | {"PYTHONPATH": path}
    ) as parent:
        assert parent.stderr.readline().strip() == b"busy"
        parent.kill()
        parent.communicate(timeout=20)  # the worker holds stderr open for as long as it lives


STUCK = """
from symjunction.support.workers import Workers
stuck = "import ctypes, sys; print('busy', file=sys.stderr); ctypes.PyDLL(None).sleep(100)"
Workers(1, 3).submit(exec, stuck).result()
"""


@pytest.mark.slow
@pytest.mark.skipif(os.name != "posix", reason="it calls the C library's sleep")
def test_an_orphan_ends_though_a_solver_keeps_its_other_threads_from_running():
    with subprocess.Popen([sys.executable, "-c", STUCK], stderr=subprocess.PIPE) as parent:
        assert parent.stderr.readline().strip() == b"busy"
        parent.kill()
        assert parent.communicate(timeout=40)[1] == b""


INTERRUPTED_EARLY = """
import sys
from symjunction.cli import main

class Interrupt:
    def find_spec(self, name, *_):
        if name == "typer":
            raise KeyboardInterrupt

sys.meta_path.insert(0, Interrupt())
main()
"""


def test_ctrl_c_while_the_command_line_loads_is_no_traceback():
    done = subprocess.run(
        [sys.executable, "-c", INTERRUPTED_EARLY, "verify"], capture_output=True, timeout=60
    )
    assert (done.returncode, done.stderr) == (130, b"")
