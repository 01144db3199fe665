"""The states in which a call may find a model. It is a function of its inputs if it does the same in all.

A number that a call changes or computes is unknown in the next state, and so is a list that keeps growing.
So a work array, a counter or a log leads to few states, and only acting on their old contents is refused.
"""

from collections import deque
from collections.abc import Callable, Hashable, Iterator
from typing import Any

from symjunction.instrument.context import Context
from symjunction.instrument.kept import Memo
from symjunction.instrument.memory import Changes, Memory, Store
from symjunction.instrument.numbers import TracedNumber, is_bool, parts, rational
from symjunction.instrument.outside import hidden_state
from symjunction.instrument.unknowns import Unknown
from symjunction.models.domain import parameters_in
from symjunction.models.model import Flows, Impure, Model, ModelFailed
from symjunction.symexec.paths.snapshot import Snapshot, Unreadable, meaning
from symjunction.terms.core import Term

MAX_STATES = 8


class States:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.first = self.start = model.hooked_memory()
        self.cause = Unknown("state from earlier calls", "")  # the change that led to `start`
        self._keys: dict[int, Any] = {}  # of each table of results, or None for an ordinary dictionary
        self._known: set[Hashable] = set()
        self._waiting: deque[tuple[Memory, Unknown]] = deque()
        self._hidden, self._seeds = hidden_state(self.first), False

    def later(self) -> Iterator[None]:
        """Start from each other state in turn, as the calls come upon them. None may be hidden."""
        while self._waiting:
            self.start, self.cause = self._waiting.popleft()
            yield
        for key, now in hidden_state(self.first).items():
            # A module that is first imported by a call brings a random source that was not there before.
            same = self._hidden[key].contents == now.contents if key in self._hidden else now.is_random
            if not same and not (now.is_random and self._seeds):
                raise Impure(self.first.named(now.name or self.first.name_of(now.value)).reason)

    def call(self, context: Context, run: Callable[[], Flows], asked: Callable[[], list[Term]]) -> Flows:
        """One run from the present start. `asked` gives the conditions that it has branched on."""
        with self.model.remembering(self.start):
            try:
                flows = run()
                if context.memo_keys:
                    self._check_memos(dict(context.memo_keys), flows, run, asked)
            except ModelFailed:
                self._note_state(context)
                raise
            finally:
                self._seeds |= bool(context.seeded)
            self._note_state(context)
            return flows

    def _check_memos(
        self, keys: dict[int, Any], flows: Flows, run: Callable[[], Flows], asked: Callable[[], list[Term]]
    ) -> None:
        """A table of results must be keyed on all that matters, and finding the key must change nothing."""
        stores = [store for store, _ in self.start.saved if id(store.holder) in keys]
        cause = self.start.unknown(stores[0], None)
        stored = self._snapshot([store.read() for store in stores], cause)
        used = set(parameters_in(*asked(), *flows.f, *sum(flows.turns, ()), *stored.terms))
        try:
            repeats = run().map(meaning) == flows.map(meaning)
        except ModelFailed:
            repeats = False
        repeats &= stored.parts == self._snapshot([store.read() for store in stores], cause).parts
        if not repeats or not all(used <= set(self._snapshot([key], cause).terms) for key in keys.values()):
            raise Impure(cause.reason)

    def _note_keys(self, context: Context) -> None:
        """What one path puts in a table of results, another may not count, or ask for by another key."""
        for memo, key in (*context.memo_keys.items(), *((x, None) for x in context.counted)):
            if self._keys.setdefault(memo, key) != key:
                holder = next(x for x in self.start.objects if id(x) == memo)
                raise Impure(self.start.named(self.start.name_of(holder)).reason)

    def _note_state(self, context: Context) -> None:
        self._note_keys(context)
        for store, _ in self.start.saved:
            if type(store.holder) is Memo and any(map(_is_symbolic, store.read())):
                store.write({})
        if not (changes := self.start.changes()):
            return
        store, before, now = changes[0]
        changed = (key for key in (*before, *now) if before.get(key, self) is not now.get(key, self))
        cause = self.start.unknown(store, next(changed, None))
        self._forget(changes)
        state = Memory(self.start.root)
        in_use = {id(store.holder) for store, _ in state.saved}
        contents = [id(store.holder) in in_use and store.read() for store, _ in self.first.saved]
        key = tuple(self._snapshot(contents, cause, settled=True).parts)
        if key not in self._known:
            self._known.add(key)
            self._waiting.append((state, cause))
        if len(self._known) > MAX_STATES:
            raise Impure(cause.doubt)

    def _forget(self, changes: Changes) -> None:
        earlier = {(id(store.holder), key): x for store, before, _ in changes for key, x in before.items()}
        may_be_setting_up = self.start is self.first and len(self._known) < MAX_STATES // 2
        grown = {
            id(store.holder)
            for store, before, now in changes
            if type(store.holder) in (list, deque) and len(now) > len(before) and not may_be_setting_up
        }
        memory = Memory(self.start.root)

        def kept(store: Store, key: Any, value: Any) -> Any:
            old = earlier.get((id(store.holder), key), value)
            flag = store.named and is_bool(type(value))  # it may tell whether something has been set up
            if id(value) in grown or _is_symbolic(value) or (not flag and _is_another_number(old, value)):
                return old if type(old) is Unknown else memory.unknown(store, key)
            return value

        memory.replace(kept)

    def _snapshot(self, values: list[Any], cause: Unknown, settled: bool = False) -> Snapshot:
        """If the values are `settled`, no input may be left in them."""
        snapshot = Snapshot(self.first.objects)
        try:
            snapshot.add_all(values)
        except (Unreadable, RecursionError):
            raise Impure(cause.reason) from None
        if settled and snapshot.terms:
            raise Impure(cause.reason)
        return snapshot


def _is_symbolic(value: Any) -> bool:
    if type(value) is TracedNumber:
        return type(value.value) is Term or len(value.types) > 1
    if issubclass(type(value), tuple):
        return any(map(_is_symbolic, value))
    return type(value).__name__ in ("Term", "OverZero")


def _is_another_number(old: Any, new: Any) -> bool:
    if old is new or not parts(new):
        return False
    return type(old) is Unknown or (parts(old) is not None and rational(old) != rational(new))
