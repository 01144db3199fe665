"""The state of a running model, as a value: equal snapshots mean equal objects, shared in the same way."""

import dis
import sys
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import cache, partial
from operator import attrgetter
from types import BuiltinFunctionType, CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any

from symjunction.instrument.hooks import Hooks
from symjunction.instrument.kept import Memo
from symjunction.instrument.numbers import TracedNumber
from symjunction.instrument.reachable_code import held_by
from symjunction.kernel.normal import normal
from symjunction.terms.core import Term
from symjunction.terms.statement import defined

MAX_OBJECTS = 5_000

_PLAIN = frozenset({int, bool, str, bytes, type(None), range, type(Ellipsis)})
_IMMUTABLE_TYPE = 1 << 8  # the flag of a class that is written in C
_FIELDS = attrgetter(*TracedNumber.__slots__)
_OURS = __name__.partition(".")[0]


class Unreadable(Exception):
    """Some of the state cannot be seen, as inside a generator."""


class Opaque:
    """An object that a snapshot knows by its key alone."""

    key: Any


class _Same:
    """Equal only for the very same object, which it keeps alive."""

    def __init__(self, value: object) -> None:
        self.value = value

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.value is self.value

    def __hash__(self) -> int:
        return id(self.value)


@cache
def meaning(term: Term) -> tuple[Term, Term]:
    """The same for terms that have the same values, and have them at the same inputs."""
    return normal(term), normal(defined(term))


@cache
def _names(code: CodeType) -> tuple[str, ...]:
    inner = (name for x in code.co_consts if isinstance(x, CodeType) for name in _names(x))
    return tuple(dict.fromkeys((*code.co_names, *inner)))


@cache
def _imports(code: CodeType) -> bool:
    inner = (x for x in code.co_consts if isinstance(x, CodeType))
    return any(x.opname == "IMPORT_NAME" for x in dis.get_instructions(code)) or any(map(_imports, inner))


@cache
def _is_foreign(module_name: str) -> bool:
    """Whether a module is Python's, NumPy's or ours: not a place where a model keeps its state."""
    package = module_name.partition(".")[0]
    return package in (_OURS, "numpy") or (package in sys.stdlib_module_names and package != "__main__")


class Snapshot:
    def __init__(self, known: Iterable[Any] = ()) -> None:
        """The objects that are `known` are told apart, and not looked into."""
        self.parts: list[Any] = []
        self.terms: list[Term] = []
        self.objects: list[Any] = []  # those that may change, or be shared
        self._seen = {id(value): -id(value) for value in known}

    def add_globals(self, code: CodeType, space: Mapping[str, Any]) -> None:
        """The global variables that the code names, and the modules that it imports as it runs."""
        if _imports(code):
            names = (x for name in _names(code) for x in (name, f"{space.get('__package__')}.{name}"))
            self.add_all(sys.modules.get(name) for name in names if not _is_foreign(name))
        for name in _names(code):
            if name in space:
                self.parts.append(name)
                self.add(space[name])

    def add_all(self, values: Iterable[Any]) -> None:
        for value in values:
            self.add(value)
        self.parts.append(None)

    def add(self, value: Any) -> None:
        kind = type(value)
        if kind in _PLAIN:
            self.parts += (kind, value)
        elif kind is TracedNumber:  # it never changes, so it is of no account who shares it
            self.parts.append(kind)
            self.add_all(_FIELDS(value))
        elif kind is Term:
            self.terms.append(value)
            self.parts.append(meaning(value))
        elif kind is tuple:
            self.parts.append(kind)
            self.add_all(value)
        elif kind is Fraction:
            self.parts += (kind, value.numerator, value.denominator)
        elif issubclass(kind, float | Fraction):
            self.parts += (kind, repr(value))
        elif issubclass(kind, Opaque):
            self.parts += (Opaque, value.key)
        elif issubclass(kind, Hooks):
            self.parts.append(Hooks)
        elif id(value) in self._seen:
            self.parts += (_Same, self._seen[id(value)])
        else:
            if len(self.objects) == MAX_OBJECTS:
                raise Unreadable
            self._seen[id(value)] = len(self.objects)
            self.objects.append(value)
            self.parts.append(kind)
            self.add_all(self._contents(value, kind))

    def _contents(self, value: Any, kind: type) -> Iterable[Any]:
        if kind in (list, set, frozenset):
            return list(value)
        if kind in (dict, Memo):
            return list(dict.items(value))
        if kind is CellType:
            try:
                return [value.cell_contents]
            except ValueError:  # not yet assigned
                return []
        if kind is FunctionType:
            self.parts.append(value.__code__)
            if _is_foreign(value.__module__ or ""):
                return value.__closure__ or ()
            self.add_globals(value.__code__, value.__globals__)
            return value.__closure__, value.__defaults__, value.__kwdefaults__, vars(value)
        if kind is MethodType:
            return value.__func__, value.__self__
        if kind is BuiltinFunctionType:
            return value.__qualname__, value.__self__
        if kind in (staticmethod, classmethod):
            return [value.__func__]
        if kind is property:
            return value.fget, value.fset
        if kind is partial:
            return value.func, value.args, value.keywords
        if issubclass(kind, type | ModuleType):
            return self._namespace(value)
        if _is_array(kind):
            return self._array(value)
        return self._instance(value, kind)

    def _namespace(self, value: Any) -> Iterable[Any]:
        self.parts.append(_Same(value))
        is_class = isinstance(value, type)
        if _is_foreign(value.__module__ if is_class else value.__name__):
            return ()
        slots = getattr(value, "__slots__", ())
        own = [
            (name, x)
            for name, x in vars(value).items()
            if name not in slots and (isinstance(x, FunctionType) or not name.startswith(("__", "_abc_")))
        ]
        return (*own, value.__bases__) if is_class else own

    def _array(self, array: Any) -> Iterable[Any]:
        """Its entries, and for a view, which entries of which array they are."""
        numpy = sys.modules["numpy"]
        plain, base = numpy.ndarray.view(array, numpy.ndarray), numpy.ndarray.base.__get__(array)
        layout = (plain.shape, plain.strides, plain.dtype.str, plain.flags.writeable)
        if base is None:
            entries = plain.ravel().tolist() if plain.dtype.hasobject else [plain.tobytes()]
        elif isinstance(base, numpy.ndarray):
            start = numpy.ndarray.view(base, numpy.ndarray).ctypes.data
            entries = [base, plain.ctypes.data - start]
        else:
            raise Unreadable
        return (*layout, *entries, *held_by(array).items())

    def _instance(self, value: Any, kind: type) -> Iterable[Any]:
        if all(map(_is_plain_class, kind.__mro__[:-1])):
            return (kind, *held_by(value).items())
        # Iterators, deques and the like show their state only in the recipe for a copy.
        recipes = (name for base in kind.__mro__ if not _is_foreign(base.__module__) for name in vars(base))
        if any(name.startswith(("__reduce", "__getstate", "__getnewargs")) for name in recipes):
            raise Unreadable
        try:
            recipe = value.__reduce_ex__(2)
        except Exception:
            raise Unreadable from None
        if isinstance(recipe, str):
            return [recipe]
        return (*recipe[:3], *(items and list(items) for items in recipe[3:5]))


def _is_plain_class(kind: type) -> bool:
    """Whether it is written in Python, so that its instances hold nothing but attributes."""
    compiled = getattr(sys.modules.get(kind.__module__), "__file__", None) or ""
    return not kind.__flags__ & _IMMUTABLE_TYPE and not compiled.endswith((".so", ".pyd"))


def _is_array(kind: type) -> bool:
    return "numpy" in sys.modules and issubclass(kind, sys.modules["numpy"].ndarray)
