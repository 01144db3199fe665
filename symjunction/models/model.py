"""A node model, and calling it on concrete numbers."""

import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from symjunction.instrument import compiled, real_arithmetic
from symjunction.instrument.bounding import bounded
from symjunction.instrument.context import Endless, Interruption
from symjunction.instrument.hooks import Hooks
from symjunction.instrument.kept import with_stand_ins
from symjunction.instrument.memory import Memory
from symjunction.instrument.numbers import TracedNumber, number, parts, rational
from symjunction.instrument.source_locations import describe_error
from symjunction.models import builtin
from symjunction.support.errors import InputError

Row = Sequence[Any]
Keywords = tuple[tuple[str, Any], ...]  # each name with a number, a list or a table

# Failures that the type of the numbers is not to blame for.
_GENUINE = (ArithmeticError, LookupError, ValueError, AssertionError, SystemExit, type(None))


class Inputs(NamedTuple):
    """A model's arguments, as 0-based lists of numbers or of terms."""

    d: Row
    s: Row
    C: Row
    xi: Sequence[Row]
    p: Row | None = None
    extra: Keywords = ()

    @property
    def limits(self) -> tuple[Any, ...]:
        """The demands and supplies, in link order."""
        return (*self.d, *self.s)

    def with_limits(self, limits: Row) -> "Inputs":
        return self._replace(d=list(limits[: len(self.d)]), s=list(limits[len(self.d) :]))

    def rows(self) -> tuple[Row, ...]:
        return (self.d, self.s, self.C, self.p or (), *self.xi, *(_leaves(x) for _, x in self.extra))

    def map(self, change: Callable[[Any], Any]) -> "Inputs":
        d, s, C, p, *xi = ([*map(change, row)] for row in (self.d, self.s, self.C, self.p or (), *self.xi))
        return Inputs(d, s, C, xi, p or None, tuple((name, _mapped(change, x)) for name, x in self.extra))


def _leaves(value: Any) -> list[Any]:
    return [leaf for item in value for leaf in _leaves(item)] if isinstance(value, list | tuple) else [value]


def _mapped(change: Callable[[Any], Any], value: Any) -> Any:
    return [_mapped(change, item) for item in value] if isinstance(value, list | tuple) else change(value)


class Flows(NamedTuple):
    """What a model returns, as numbers or as terms."""

    out: tuple[Any, ...]  # the m out-fluxes
    turns: tuple[tuple[Any, ...], ...]  # m×n
    received: tuple[Any, ...] = ()  # the n in-fluxes of a model that returns link totals, and no turn flows

    @classmethod
    def fifo(cls, out: Row, xi: Sequence[Row]) -> "Flows":
        return cls(tuple(out), tuple(tuple(f * x for x in row) for f, row in zip(out, xi, strict=True)))

    @classmethod
    def of_totals(cls, out: Row, into: Row, xi: Sequence[Row]) -> "Flows":
        """The totals tell the turn flows only if there is one upstream link. Otherwise FIFO is assumed."""
        turns = (tuple(into),) if len(out) == 1 else cls.fifo(out, xi).turns
        return cls(tuple(out), turns, tuple(into))

    @property
    def into(self) -> tuple[Any, ...]:
        """The n in-fluxes."""
        return self.received or tuple(map(_total, zip(*self.turns, strict=True)))

    @property
    def f(self) -> tuple[Any, ...]:
        """The m + n fluxes in link order."""
        return self.out + self.into

    def map(self, change: Callable[[Any], Any]) -> "Flows":
        out, received, *turns = (tuple(map(change, row)) for row in (self.out, self.received, *self.turns))
        return Flows(out, tuple(turns), received)


def _total(values: Row) -> Any:
    return sum(values[1:], values[0])


class ModelFailed(Exception):
    """The model raised an exception, or returned a flow that is not finite. The message says where."""


class Outlasted(ModelFailed):
    """A loop outlasted its bound, which says nothing about whether it would have ended."""


class Untraceable(Exception):
    """The model has no complete trace. The message says why, and where."""

    inputs: Inputs | None = None  # where the function departs from its trace or hangs, if that is why


class Impure(Untraceable):
    """The model keeps state, or reads a clock or a random source."""


class WrongShape(InputError):
    pass


@dataclass(frozen=True)
class Model:
    name: str
    function: Callable[..., Any]
    takes_priorities: bool
    surroundings: AbstractContextManager[Any] = field(default=nullcontext(), repr=False, compare=False)
    _hooks: Hooks = field(default_factory=Hooks, repr=False, compare=False)
    _memories: dict[int, tuple[Memory, Memory]] = field(default_factory=dict, repr=False, compare=False)

    @property
    def is_built_in(self) -> bool:
        return any(self.function is function for function in builtin.BUILT_IN.values())

    def flows(
        self, d: Row, s: Row, C: Row, xi: Sequence[Row], p: Row | None = None, extra: Keywords = ()
    ) -> Flows:
        """The flows as Fractions: exact, unless the model itself rounds or takes only floats."""
        inputs = Inputs(d, s, C, xi, p, extra)
        if self.is_built_in:  # no float in them, so spare the hooks' cost
            return self.unchanged(inputs, Fraction)
        try:
            return self._afresh(inputs).map(Fraction)
        except Endless as error:
            raise Outlasted(str(error)) from error
        except Interruption:
            return self.unchanged(inputs, float)
        except ModelFailed as failure:
            if isinstance(failure.__cause__, _GENUINE):
                raise
            try:
                return self.unchanged(inputs, float)
            except ModelFailed:
                raise failure from failure.__cause__

    def meets_a_tie(self, inputs: Inputs, slack: Fraction) -> bool:
        """Whether the model compares numbers within the slack of each other, which floats would round."""
        self._hooks.slack = slack
        try:
            self._afresh(inputs)
        except (ModelFailed, WrongShape, Interruption):
            pass
        finally:
            self._hooks.slack = None
        return self._hooks.tied

    def _memory(self) -> tuple[Memory, Memory]:
        """The model's state as it was loaded, and with stand-ins. A new module may add to it."""
        with self.surroundings:
            if len(sys.modules) not in self._memories:
                self._memories.clear()
                loaded = Memory(self.function)
                both = loaded, with_stand_ins(loaded)
                self._memories[len(sys.modules)] = both
            return self._memories[len(sys.modules)]

    def hooked_memory(self) -> Memory:
        return self._memory()[1]

    @contextmanager
    def remembering(self, start: Memory | None = None) -> Iterator[None]:
        """For a call from this state, or from the one as loaded. It leaves nothing behind."""
        with self.surroundings:
            loaded, _ = self._memory()
            try:
                if start:
                    start.restore()
                yield
            finally:
                loaded.restore()

    def _afresh(self, inputs: Inputs) -> Flows:
        with self.remembering(self.hooked_memory()):
            return self.hooked(self._hooks, inputs)

    def hooked(self, hooks: Hooks, inputs: Inputs) -> Flows:
        """The flows from the rewritten function. They and the inputs are Fractions or terms."""
        with hooks.running(self.function) as function:
            exact = inputs.map(real_arithmetic.admitted)
            try:
                result = self._call(function, exact.map(number))
            except ModelFailed as failure:
                hooks.escaping(failure.__cause__)
                raise
            return self._read(result, exact.map(number).xi, _traced).map(lambda x: x.value)

    def unchanged(self, inputs: Inputs, kind: Callable[[Any], Any]) -> Flows:
        """The flows from the very function, with no hook, on numbers of the type given."""
        return self._read(self._returned(inputs, kind), inputs.map(Fraction).xi, rational)

    def _returned(self, inputs: Inputs, kind: Callable[[Any], Any]) -> Any:
        if self.is_built_in:
            return self._call(self.function, inputs.map(kind))
        function = self.function
        if compiled.is_jitted(function):
            function = compiled.taking_lists(function, sys.modules["numpy"].array)
        try:
            with self.remembering(), bounded():
                return self._call(function, inputs.map(kind))
        except Interruption as error:
            raise Outlasted(str(error)) from error

    def _call(self, function: Callable[..., Any], inputs: Inputs) -> Any:
        if self.takes_priorities and inputs.p is None:
            raise InputError(f"{self.name} needs the priorities p")
        try:
            return _listed(function(*inputs[: 5 if self.takes_priorities else 4], **dict(inputs.extra)))
        except (Exception, SystemExit) as error:
            raise ModelFailed(describe_error(error)) from error

    def returns_turns(self, inputs: Inputs) -> bool:
        """Whether its result at these inputs gives the turn flows: a matrix, or the totals of a diverge."""
        try:
            result = self._returned(inputs, float)
            return _is_list(result[0]) or len(result) > len(inputs.d) == 1
        except ModelFailed:
            return False

    def shape_note(self, inputs: Inputs) -> str:
        """A warning if the result at these inputs could be meant as (out-fluxes, in-fluxes)."""
        if self.is_built_in or not len(inputs.d) == len(inputs.s) == 2:
            return ""
        try:
            result = self._returned(inputs, float)
        except ModelFailed:
            return ""
        if not (isinstance(result, _Tuple) and all(isinstance(row, list) for row in result)):
            return ""
        return (
            f"{self.name} returns a pair of lists, which is read as the two rows of a 2×2 matrix of turn "
            "flows. If it is (out-fluxes, in-fluxes), join the two in one list"
        )

    def _read(self, result: Any, xi: Sequence[Row], convert: Callable[[Any], Any]) -> Flows:
        """A result as flows. `convert` gives None for anything but a finite number."""
        m, n = len(xi), len(xi[0])

        def wrong(found: str) -> WrongShape:
            wanted = (
                f"a list of {m} out-fluxes, a list of {m + n} link totals or a {m}×{n} matrix of turn flows"
            )
            return WrongShape(f"{self.name} must return {wanted}, but it returned {found}")

        def flow(value: Any) -> Any:
            if (found := convert(value)) is not None:
                return found
            if type(value) is TracedNumber:
                raise ModelFailed("it returns a number that it kept from an earlier call")
            if parts(value):
                raise ModelFailed(f"it returns a flow of {value}")
            raise wrong(f"{_shape(value)} in place of a flow")

        def numbers(row: Any, length: int) -> tuple[Any, ...]:
            if not _is_list(row) or len(row) != length:
                raise wrong(_shape(result))
            return tuple(map(flow, row))

        if _is_list(result) and len(result) == m and _is_list(result[0]):
            turns = tuple(numbers(row, n) for row in result)
            return Flows(tuple(map(_total, turns)), turns)
        if _is_list(result) and len(result) == m + n:
            totals = numbers(result, m + n)
            return Flows.of_totals(totals[:m], totals[m:], xi)
        return Flows.fifo(numbers(result, m), xi)


def _traced(value: Any) -> Any:
    found = parts(value)
    return number(found.value) if found and real_arithmetic.is_finite(found.value) else None


class _Tuple(list[Any]):
    """A list that the model returned as a tuple."""


def _is_list(value: Any) -> bool:
    return type(value) in (list, _Tuple)  # isinstance would ask a traced number for its type


def _listed(value: Any, depth: int = 2) -> Any:
    """Tuples, arrays and generators as lists."""
    if type(value) is TracedNumber:
        return value
    value = value.tolist() if hasattr(value, "tolist") else value
    if depth and issubclass(type(value), Iterable) and not isinstance(value, str | bytes | Mapping | set):
        return (_Tuple if isinstance(value, tuple) else list)(_listed(item, depth - 1) for item in value)
    return value


def _shape(value: Any) -> str:
    if value is None:
        return "None"
    if not _is_list(value):
        return "a number" if hasattr(value, "__float__") else f"a {type(value).__name__}"
    if value and all(map(_is_list, value)):
        return f"rows of length {', '.join(str(len(row)) for row in value[:10])}"
    return f"a list of {len(value)}"
