"""Worker processes that a time limit or Ctrl-C really stops.

z3's own limits are cooperative, and a user's model may loop for ever, so each task runs in a process
that can be killed. Workers start afresh, which needs no `if __name__` guard in the caller's script.
"""

import contextlib
import faulthandler
import gc
import os
import pickle
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from importlib import import_module
from queue import SimpleQueue
from typing import Any, BinaryIO, TypeVar

from symjunction.support.errors import InputError
from symjunction.support.logs import is_verbose, logged

T = TypeVar("T")

MAX_JOBS = 256
_ORPHANED = 5.0  # seconds past its time limit at which a worker ends itself
_START = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(sys.argv[1])"
# Each z3 context takes 17 MB, which glibc would hand back to the system and then ask for again.
_KEEP_MEMORY = {"MALLOC_MMAP_THRESHOLD_": str(32 << 20), "MALLOC_TRIM_THRESHOLD_": str(128 << 20)}
_EARLY: "list[subprocess.Popen[bytes]]" = []  # started, and not yet taken by any Workers


class WorkerLost(Exception):
    """A task ran out of time, or its process died. The message says which."""


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _started(module: str = "") -> subprocess.Popen[bytes]:
    command = [sys.executable, "-c", _START, module, *sys.path]
    # Its own session, or on Windows its own group, keeps Ctrl-C from the worker: z3 would swallow it.
    group = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    return subprocess.Popen(
        command,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
        creationflags=group,
        env=_KEEP_MEMORY | os.environ,
    )


def start_early(module: str, count: int) -> None:
    """Have the first workers run a module's `prepare` now, while this process is still importing."""
    _EARLY.extend(_started(module) for _ in range(min(count, core_count()) - len(_EARLY)))


def stop_unused() -> None:
    """End what `start_early` left over: a later call may need another folder or search path."""
    while _EARLY:
        with contextlib.suppress(OSError), _EARLY.pop() as process:
            process.kill()


class Workers(Executor):
    """An executor whose tasks each get `timeout` seconds. Leaving its `with` block kills what still runs."""

    def __init__(self, jobs: int | None = None, timeout: float | None = None) -> None:
        if jobs is not None and not 1 <= jobs <= MAX_JOBS:
            raise InputError(f"jobs must be between 1 and {MAX_JOBS}, not {jobs}")
        self._threads = ThreadPoolExecutor(jobs or core_count())
        self._timeout = timeout
        self._own = threading.local()
        self._processes: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()
        self._stopped = False

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        return self._threads.submit(self._run, (fn, args, kwargs, is_verbose(), self._timeout))

    def _process(self) -> subprocess.Popen[bytes]:
        process: subprocess.Popen[bytes] | None = getattr(self._own, "process", None)
        if process is None or process.poll() is not None:
            with self._lock:
                if self._stopped:
                    raise WorkerLost("the run was stopped")
                process = _EARLY.pop() if _EARLY else _started()
                self._own.process = process
                self._processes.append(process)
        return process

    def _run(self, task: tuple[Any, ...]) -> Any:
        message, process, late = pickle.dumps(task), self._process(), threading.Event()
        assert process.stdin and process.stdout

        def stop() -> None:
            late.set()
            process.kill()

        timer = threading.Timer(self._timeout or threading.TIMEOUT_MAX, stop)
        timer.start()
        try:
            pickle.dump(message, process.stdin)
            process.stdin.flush()
            failed, value = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            process.kill()
            code = process.wait()
            cause = (
                "the time limit was reached" if late.is_set() else f"the worker process died (code {code})"
            )
            raise WorkerLost(cause) from None
        finally:
            timer.cancel()
            timer.join()
            if late.is_set():
                process.wait()
        if failed:
            raise value
        return value

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        if wait and not cancel_futures:
            self._threads.shutdown()
        with self._lock:
            self._stopped = True
        self._threads.shutdown(wait=False, cancel_futures=True)
        for process in self._processes:
            process.kill()
        self._threads.shutdown()
        for process in self._processes:
            with contextlib.suppress(OSError), process:
                pass

    def __exit__(self, *exception: object) -> None:
        self.shutdown(cancel_futures=True)


def serve(module: str) -> None:
    """A worker's life: run each task that arrives, and send back its value or its exception."""
    tasks, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    # What a task reads or prints must not touch the two pipes.
    nowhere = os.open(os.devnull, os.O_RDWR)
    os.dup2(nowhere, 0)
    os.dup2(2, 1)
    sys.setrecursionlimit(20_000)
    sys.set_int_max_str_digits(0)  # exact numbers can be long
    gc.set_threshold(1_000_000, 100, 100)  # terms live for ever, so collecting often only costs time
    messages: SimpleQueue[bytes] = SimpleQueue()
    threading.Thread(target=_listen, args=(tasks, messages), daemon=True).start()
    if module:
        import_module(module).prepare()
    while True:
        fn, args, kwargs, verbose, timeout = pickle.loads(messages.get())
        if timeout:  # if the parent is gone, and a solver keeps other threads from running, only this ends it
            faulthandler.dump_traceback_later(timeout + _ORPHANED, exit=True, file=nowhere)
        try:
            with logged(verbose):
                reply = pickle.dumps((False, fn(*args, **kwargs)))
        except Exception as error:
            if verbose:  # a traceback does not survive pickling
                error.add_note(f"In the worker: {traceback.format_exc()}")
            reply = pickle.dumps((True, error))
        faulthandler.cancel_dump_traceback_later()
        replies.write(reply)
        replies.flush()
        # What a task leaves is nearly all terms, so the collector need not look at it.
        gc.freeze()


def _listen(tasks: BinaryIO, messages: SimpleQueue[bytes]) -> None:
    """Pass on each task, still pickled. The pipe closes however the parent ends, and that ends the worker."""
    try:
        while True:
            messages.put(pickle.load(tasks))
    finally:
        os._exit(1)
