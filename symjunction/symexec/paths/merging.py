"""The hooks that join points call. They tell the state of a run, so that equal states can be merged."""

import inspect
from collections.abc import Callable, Hashable
from types import FrameType
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from symjunction.symexec.paths.snapshot import Opaque, Snapshot, Unreadable

Clock = tuple[int, ...]  # orders states roughly as runs come to them. No proof depends on it
Place = tuple[int, tuple[str, ...]]  # a statement's number and live variables, which tell most apart


class State(NamedTuple):
    key: Hashable  # runs with equal keys go on alike
    clock: Clock
    meetings: int  # how many the run has passed
    calls: frozenset[int]  # those that have not returned, by their turn


class _Moment(Opaque):
    """Equal for runs that had taken the same branches: what they then put on Python's stack is equal."""

    def __init__(self, key: Hashable) -> None:
        self.key = key


class _Call:
    """One call of a function. Its callers can only see it change the objects that it could reach."""

    def __init__(self) -> None:
        self.rounds: dict[int, int] = {}  # of each loop
        self.start: Hashable = None
        self.clock: Clock = ()
        self.reachable: list[Any] | None = None


def _model_frame() -> FrameType:
    """The frame that called the hook."""
    frame = inspect.currentframe()
    assert frame and frame.f_back and frame.f_back.f_back
    return frame.f_back.f_back


class JoinPoints:
    """Follows one run through its join points. The run first repeats the way to the state `resumed`."""

    def __init__(
        self,
        resumed: State | None,
        history: Callable[[], Hashable],  # the branches taken so far, or None if states are not wanted
        wanted: Callable[[Place], bool],
        arrive: Callable[[State], None],
    ) -> None:
        self._history, self._wanted, self._arrive = history, wanted, arrive
        self._resumed, self.meetings, self._entered = resumed, 0, 0
        self.place: Place | None = None  # of the last join point
        self._calls: WeakValueDictionary[int, _Call] = WeakValueDictionary()
        self._last: tuple[Clock, dict[int, int], int, tuple[int, ...]] = ((), {}, 0, ())

    @property
    def repeating(self) -> bool:
        return self._resumed is not None and self.meetings < self._resumed.meetings

    iterate = staticmethod(iter)

    def moment(self) -> _Moment:
        return _Moment(self._history())

    def enter(self) -> _Call:
        call = _Call()
        self._entered += 1
        returns_early = self._resumed and self.repeating and self._entered not in self._resumed.calls
        if not returns_early and (history := self._history()) is not None:
            frame, snapshot = _model_frame(), Snapshot()
            try:
                snapshot.add_globals(frame.f_code, frame.f_globals)
                snapshot.add_all(frame.f_locals.values())
            except (Unreadable, RecursionError):
                return call
            call.start, call.clock = (self._entered, history), self._clock()
            call.reachable, self._calls[self._entered] = snapshot.objects, call
        return call

    def meet(self, call: _Call, number: int, loops: tuple[int, ...], live: tuple[str, ...]) -> None:
        self.meetings += 1
        if call.reachable is None:
            return
        call.rounds[number] = 0
        if loops and number == loops[-1] + 1:
            call.rounds[loops[-1]] += 1
        self._last, self.place = (call.clock, call.rounds, number, loops), (number, live)
        if self._wanted(self.place):
            frame, snapshot = _model_frame(), Snapshot()
            variables = frame.f_locals
            names = tuple(name for name in (*live, *frame.f_code.co_freevars) if name in variables)
            try:
                snapshot.add_all(call.reachable)
                snapshot.add_globals(frame.f_code, frame.f_globals)
                snapshot.add_all(variables[name] for name in names)
            except (Unreadable, RecursionError):
                return
            key = (call.start, number, names, tuple(snapshot.parts))
            self._arrive(State(key, self._clock(), self.meetings, frozenset(self._calls)))

    def _clock(self) -> Clock:
        start, rounds, number, loops = self._last
        return (*start, *(x for loop in loops for x in (loop, rounds[loop])), number)
