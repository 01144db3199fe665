"""How far a command has got, on stderr: a bar on a terminal, otherwise a line every few seconds."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from symjunction.support.logs import is_verbose

_QUIET_SECONDS = 5
_CELLS = 24


class _LastLine:
    """The terminal's last line, which is written over."""

    text = ""

    def write(self, text: str) -> None:
        text = text[: shutil.get_terminal_size().columns - 1]
        if text != self.text:
            print(f"\r{' ' * len(self.text)}\r{text}", end="", file=sys.stderr, flush=True)
            self.text = text


_BAR = _LastLine()


@contextmanager
def above_the_bar() -> Iterator[None]:
    """What is printed meanwhile gets lines of its own."""
    text = _BAR.text
    _BAR.write("")
    yield
    if sys.stdout.isatty():  # through a pipe, the lines may reach the terminal only later
        _BAR.write(text)


@contextmanager
def progress(label: str) -> Iterator[Callable[[int, int], None]]:
    """Show progress meanwhile. It yields the function of (done, total) to report it with."""
    last = time.monotonic()

    def line(done: int, total: int) -> None:
        nonlocal last
        if time.monotonic() - last > _QUIET_SECONDS:
            last = time.monotonic()
            print(f"{label}: {done} of {total}", file=sys.stderr)

    def bar(done: int, total: int) -> None:
        full = _CELLS * done // max(total, 1)
        _BAR.write(f"{label} {'█' * full:░<{_CELLS}} {done}/{total}")

    if not sys.stderr.isatty() or is_verbose():
        yield line
        return
    _BAR.write(label)
    try:
        yield bar
    finally:
        _BAR.write("")
