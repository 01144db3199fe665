"""Proving that a call never returns: in exact arithmetic, a `while` loop comes back to the same state."""

import sys
from contextlib import suppress
from types import FrameType
from typing import Any

from symjunction.instrument.context import Interruption
from symjunction.instrument.hooks import Hooks
from symjunction.instrument.source_locations import here
from symjunction.models.model import Inputs, Model, ModelFailed
from symjunction.symexec.paths.snapshot import Snapshot, Unreadable

_ROUNDS = 1_000


class _Watcher(Hooks):
    """Keeps the states at the head of each loop, for as long as the call stays in that loop."""

    def __init__(self) -> None:
        super().__init__()
        self.place = ""  # of the loop that repeats
        self._states: dict[FrameType, dict[int, set[tuple[Any, ...]]]] = {}  # by the loop's line

    def loop(self) -> bool:
        frame, snapshot = sys._getframe(1), Snapshot()  # noqa: SLF001
        if self.rounds >= _ROUNDS or self.seeded:  # a snapshot does not see into a random source
            self.interrupt("no state repeats")
        with suppress(Unreadable, RecursionError):
            snapshot.add_globals(frame.f_code, frame.f_globals)
            snapshot.add_all(frame.f_locals.items())
            frame.f_trace = self._moved
            seen = self._states.setdefault(frame, {}).setdefault(frame.f_lineno, set())
            if (state := (frame.f_lasti, *snapshot.parts)) in seen and not self.interruption:
                self.place = here()
                self.interrupt("a state repeats")
            seen.add(state)
        return super().loop()

    def _moved(self, frame: FrameType, event: str, _: Any) -> Any:
        """An outer `for`, or the caller of a generator, has state that the frame's variables do not show."""
        loops = self._states.get(frame, {})
        for line in [x for x in loops if event == "return" or frame.f_lineno < x]:
            del loops[line]
        return self._moved


def repeating_loop(model: Model, inputs: Inputs) -> str:
    """The place of a loop that is proved to go round for ever at these inputs, if there is one."""
    watcher, before = _Watcher(), sys.gettrace()
    with suppress(Interruption, ModelFailed), model.remembering(model.hooked_memory()):
        sys.settrace(lambda *_: None)  # a frame's own `f_trace` is called only while there is one
        try:
            model.hooked(watcher, inputs)
        finally:
            sys.settrace(before)
    return watcher.place
