"""Finding values that make a statement true, by running the interpreter on one guess after another.

A number that depends on a guess carries its formula, and each comparison of such numbers is noted. A run that
fails would fail for all values that compare in the same way, so z3 is asked for some that do not. Once there
are none, no values will do.
"""

import operator
from collections.abc import Callable, Hashable
from fractions import Fraction
from functools import cache
from itertools import count
from typing import Any, NamedTuple

import z3

_ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": lambda x, y: x / (Fraction(y) if isinstance(y, int) else y),
    "least": min,
    "most": max,
}
_ORDER = {"<": operator.lt, "<=": operator.le, "=": operator.eq, ">=": operator.ge, ">": operator.gt}
_EXTREMA = {
    "least": "(let ((u {}) (v {})) (ite (<= u v) u v))",
    "most": "(let ((u {}) (v {})) (ite (<= u v) v u))",
}
_LONGEST_FORMULA = 50_000  # characters
_SOLVER_EFFORT = 200_000  # in z3's own units, which do not depend on the machine
_SOLVER_MILLISECONDS = 2000  # for where it does not count them
_SERIAL = count()


class Undecided(Exception):
    """The interpreter cannot tell, within its limits."""


class Guessed(NamedTuple):
    """A number that depends on the guesses of some searches."""

    value: Any
    formula: str
    searches: frozenset["Search"]


def plain(number: Any) -> Any:
    return number.value if isinstance(number, Guessed) else number


def searches_in(*numbers: Any) -> frozenset["Search"]:
    return frozenset().union(*(x.searches for x in numbers if isinstance(x, Guessed)))


def depending_on(searches: frozenset["Search"], number: Any) -> Any:
    return Guessed(plain(number), _formula(number), searches | searches_in(number)) if searches else number


def innermost(searches: frozenset["Search"]) -> "Search":
    return max(searches, key=lambda search: search.serial)


def calculate(operation: str, x: Any, y: Any) -> Any:
    if not (isinstance(x, Guessed) or isinstance(y, Guessed)):
        return _ARITHMETIC[operation](x, y)
    formula = _EXTREMA.get(operation, f"({operation} {{}} {{}})").format(_formula(x), _formula(y))
    if len(formula) > _LONGEST_FORMULA:
        raise Undecided
    return Guessed(_ARITHMETIC[operation](plain(x), plain(y)), formula, searches_in(x, y))


def compare(relation: str, x: Any, y: Any) -> bool:
    if not (isinstance(x, Guessed) or isinstance(y, Guessed)):
        return bool(_ORDER[relation](x, y))
    holds = bool(_ORDER[relation](plain(x), plain(y)))
    fact = f"({relation} {_formula(x)} {_formula(y)})"
    _note(fact if holds else f"(not {fact})", searches_in(x, y))
    return holds


def _formula(number: Any) -> str:
    if isinstance(number, Guessed):
        return number.formula
    if not isinstance(number, int | Fraction) or max(map(abs, number.as_integer_ratio())) > 10**1000:
        raise Undecided
    size = f"(/ {abs(number.numerator)}.0 {number.denominator}.0)"
    return f"(- {size})" if number < 0 else size


def _note(fact: str, searches: frozenset["Search"]) -> None:
    search = innermost(searches)
    search.path[fact] = None
    search.comparisons += 1
    search.outer |= searches - {search}


class Search:
    def __init__(self, before_asking: Callable[[], None] = lambda: None) -> None:
        self.serial, self._before_asking = next(_SERIAL), before_asking
        self.path: dict[str, None] = {}  # the comparisons of this run
        self.comparisons = 0  # in all runs
        self.outer: frozenset[Search] = frozenset()  # those under way whose guesses this one has met
        self._names: dict[Hashable, str] = {}
        self.guesses: dict[str, Any] = {}

    def guess(self, key: Hashable, first: Any = 0) -> Guessed:
        """The present guess for one number."""
        name = self._names.setdefault(key, f"x{self.serial}_{len(self._names)}")
        return Guessed(self.guesses.setdefault(name, first), name, frozenset([self]))

    def finds(self, run: Callable[[], bool]) -> bool:
        """Whether the run succeeds for some guesses. If so, they are the present ones."""
        failures = []
        while not run():
            failures.append(f"(not {self._path_taken()})")
            self.path = {}
            if not self._guess_again(failures):
                self._tell_outer("(not {})", f"(and true {' '.join(failures)})")
                return False
        self._tell_outer("{}", self._path_taken())
        return True

    def _path_taken(self) -> str:
        return f"(and true {' '.join(self.path)})"

    def _tell_outer(self, sign: str, condition: str) -> None:
        """Note for which guesses of the outer searches this one would end in the same way."""
        if self.outer:
            variables = " ".join(f"({name} Real)" for name in self.guesses)
            _note(sign.format(f"(exists ({variables}) {condition})"), self.outer)

    def _guess_again(self, conditions: list[str]) -> bool:
        if not self.guesses:
            return False
        self._before_asking()
        script = f"(and {' '.join(conditions)})"
        for search in sorted(self.outer, key=lambda x: x.serial):
            fixed = " ".join(f"({name} {_formula(value)})" for name, value in search.guesses.items())
            script = f"(let ({fixed}) {script})"
        declarations = " ".join(f"(declare-const {name} Real)" for name in self.guesses)
        found = _solve(f"{declarations} (assert {script})")
        self.guesses |= found or {}
        return found is not None


@cache
def _context() -> z3.Context:
    return z3.Context()


def _solve(script: str) -> dict[str, Fraction] | None:
    solver = (z3.Solver if "(exists" in script else z3.SimpleSolver)(ctx=_context())
    solver.set(rlimit=_SOLVER_EFFORT, timeout=_SOLVER_MILLISECONDS)
    solver.from_string(script)
    answer = solver.check()
    if answer == z3.unsat:
        return None
    if answer != z3.sat:
        raise Undecided
    model = solver.model()
    values = {x.name(): model[x] for x in model.decls() if x.arity() == 0 and "!" not in x.name()}
    if not all(map(z3.is_rational_value, values.values())):
        raise Undecided
    return {name: value.as_fraction() for name, value in values.items()}
