"""What a model's rewritten code calls. These hooks serve for exact arithmetic on concrete numbers."""

import operator
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, partial
from types import BuiltinFunctionType, CodeType, FunctionType, MethodType
from typing import Any, ClassVar

from symjunction.instrument import blame, compiled, kept, outside, patches, real_arithmetic
from symjunction.instrument.context import CURRENT, CannotMerge, Context, Endless, refuse
from symjunction.instrument.numbers import TracedNumber, is_numpys, parts
from symjunction.instrument.reachable_code import Reach
from symjunction.instrument.rewriting import HOOKS, rewritten
from symjunction.instrument.source_locations import describe_error, here, place_of
from symjunction.instrument.unknowns import Unknown, printed

MAX_ROUNDS = 20_000  # of all `while` loops together, in one call of a model

_ONE_AT_A_TIME = threading.RLock()


class Hooks(Context):
    """For the length of a call, each function of the model has its rewritten code in place of its own.

    That reaches the functions that Python calls unseen, such as `__init__`, a property or a sort key.
    """

    merges: ClassVar[bool] = False  # whether conditional expressions go to a `choose` hook

    def __init__(self, n: int = 0) -> None:
        super().__init__(n)
        self._reach = Reach()
        self._swaps: list[tuple[FunctionType, CodeType, CodeType]] = []
        self._codes: dict[tuple[str, CodeType], CodeType | None] = {}
        self._made: set[int] = set()  # the rewritten codes, which `_codes` keeps alive

    @cached_property
    def numpy(self) -> Any:
        from symjunction.instrument.arrays import calls

        return calls

    @contextmanager
    def running(self, model: Any) -> Iterator[Any]:
        """One call of the function that this gives. An interruption comes out, whatever the model does."""
        with _ONE_AT_A_TIME, warnings.catch_warnings(action="ignore"):
            self.start_call()
            token = CURRENT.set(self)
            for function, _, new in self._swaps:
                function.__code__ = new
            try:
                self._adopt(model)
                yield self._entry(model)
                for name, memory in self.cached:
                    if memory.changes():
                        Unknown(f"a result of the cached `{name}` that it changes", "").refuse()
            finally:
                for function, old, _ in self._swaps:
                    function.__code__ = old
                CURRENT.reset(token)
                if self.interruption:
                    raise self.crash or self.interruption

    def callee(self, function: Any) -> Any:
        """What to call in place of the function."""
        if self.guards and id(function) not in patches.HARMLESS:
            raise CannotMerge
        cls = type(function)
        if cls is FunctionType and id(function.__code__) in self._made:
            return function
        if stand_in := patches.BY_ID.get(id(function)):
            return stand_in
        package = _package_of(function)
        if package in outside.PACKAGES and (stand_in := outside.stand_in_for(function)):
            return stand_in
        if package == "numpy":
            return self.numpy.stand_in_for(function)
        if package == "logging" and getattr(function, "__name__", "") in patches.LOGGING:
            return patches.silent
        if package == "numba":
            return compiled.original(function, self.callee)
        if cls is partial:
            return partial(self.callee(function.func), *function.args, **function.keywords)
        if kept.is_cached(function):  # its cache is no place for our numbers
            return kept.uncached(function, self.callee(function.__wrapped__), self._reach.seen)
        if cls is MethodType and kept.is_cached(function.__func__):
            return partial(self.callee(function.__func__), function.__self__)
        if cls is MethodType:
            self._adopt(function.__func__)
            self._adopt(type(function.__self__))
        elif package != "symjunction" or cls is FunctionType:
            self._adopt(function if cls is FunctionType or issubclass(cls, type) else cls)
        return function

    def _entry(self, function: Any) -> Any:
        if compiled.is_jitted(function):
            return compiled.taking_lists(self.callee(function), self.callee(sys.modules["numpy"].array))
        return self.callee(function)

    def _adopt(self, root: Any) -> None:
        if id(root) in self._reach.seen:
            return
        for found in self._reach(root):
            if type(found) is FunctionType and id(old := found.__code__) not in self._made:
                key = (old.co_filename, old)
                if key not in self._codes:
                    code = rewritten(old, self.merges)
                    self._codes[key] = code and self._bound(code)
                if new := self._codes[key]:
                    self._swaps.append((found, old, new))
                    found.__code__ = new

    def _bound(self, code: CodeType) -> CodeType:
        constants = (
            self._bound(x) if isinstance(x, CodeType) else self if isinstance(x, str) and x == HOOKS else x
            for x in code.co_consts
        )
        code = code.replace(co_consts=tuple(constants))
        self._made.add(id(code))
        return code

    def arithmetic(self, name: str, x: Any, y: Any, in_place: bool = False) -> Any:
        if type(x) is not TracedNumber or type(y) is not TracedNumber:
            if self.guards and not (parts(x) and parts(y)):
                raise CannotMerge  # an operator of the model's own may change something
            if any(is_numpys(type(z)) for z in (x, y)) and not (parts(x) and parts(y)):
                return self.numpy.operate(name, x, y, in_place)
        return patches.arithmetic(name, x, y, in_place)

    def test(self, relation: str, x: Any, y: Any) -> Any:
        """A comparison of which only the truth is used, so that no fork need tell whose bool it is."""
        if type(x) is TracedNumber and (other := parts(y)):
            return real_arithmetic.holds(real_arithmetic.compare(relation, x.value, other.value))
        if type(y) is TracedNumber and (other := parts(x)):
            return real_arithmetic.holds(real_arithmetic.compare(relation, other.value, y.value))
        return getattr(operator, relation)(x, y)

    def identical(self, x: Any, y: Any) -> bool:
        """`x is y`."""
        for value in x, y:
            if type(value) is Unknown:
                value.refuse()
        if x is not y and TracedNumber in (type(x), type(y)) and parts(x) and parts(y):
            refuse("`is` between numbers", "compare their values or their indices")
        return x is y

    printed = staticmethod(printed)

    def updating(self, holder: Any) -> "_Updating":
        return _Updating(holder)

    def loop(self) -> bool:
        self.rounds += 1
        if self.rounds > MAX_ROUNDS and not self.interruption:
            self.interruption = Endless(f"a loop outlasts the bound of {MAX_ROUNDS:,} rounds{here()}")
        if self.interruption:
            raise self.interruption
        return True

    def escaping(self, error: BaseException | None = None) -> None:
        """Let an exception go on only if the model would have met it on floats."""
        error = error or sys.exception()
        if error is None or isinstance(error, GeneratorExit):
            return
        if self.interruption:
            raise self.interruption
        if blame.is_too_large(error):
            self.interrupt("an expression or a recursion grows too large to trace", where=place_of(error))
        if blame.is_the_tracers(error):
            remedy = "write that step with Python's operators or NumPy's functions"
            self.interrupt(f"symbolic numbers cause {describe_error(error)}", remedy, where="")


def _package_of(function: Any) -> str:
    cls = type(function)
    if cls is BuiltinFunctionType:
        holder = function.__self__
        module = function.__module__ or (holder if type(holder) is type else type(holder)).__module__
    elif cls in (FunctionType, MethodType) or issubclass(cls, type) or cls.__name__.startswith("cython_"):
        module = getattr(function, "__module__", "")
    else:
        module = cls.__module__
    return str(module).partition(".")[0]


class _Updating:
    """Stands for `x` in `x[i] += y` and `x.name += y`, so that the sum is exact even between floats."""

    __slots__ = ("holder",)

    def __init__(self, holder: Any) -> None:
        _HOLDER.__set__(self, holder)

    def __getitem__(self, index: Any) -> "_Old":
        return _Old(_HOLDER.__get__(self)[index])

    def __setitem__(self, index: Any, value: Any) -> None:
        _HOLDER.__get__(self)[index] = value

    def __getattribute__(self, name: str) -> "_Old":
        return _Old(getattr(_HOLDER.__get__(self), name))

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(_HOLDER.__get__(self), name, value)


_HOLDER = vars(_Updating)["holder"]


def _update(name: str) -> Any:
    return lambda self, other: patches.arithmetic(name, self.value, other, True)


class _Old:
    def __init__(self, value: Any) -> None:
        self.value = value

    __iadd__, __isub__, __imul__, __itruediv__ = map(_update, ("add", "sub", "mul", "truediv"))
    __ifloordiv__, __imod__, __ipow__, __imatmul__ = map(_update, ("floordiv", "mod", "pow", "matmul"))
