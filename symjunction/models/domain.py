"""The valid inputs at one size, as symbols, hypotheses and sample points. Audits and formulas share it.

An equation that gives a parameter's value removes the parameter, here and in every term that is restricted
to the domain. The kernel does not see that step.
"""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import chain, count, islice
from typing import Any

from symjunction.algebra.flow_shapes import is_turn
from symjunction.algebra.fractions import Rows
from symjunction.algebra.simplify import order, row_sums
from symjunction.definitions import C_DOWN, C_UP, DEMAND, SUPPLY, XI, XI_OR_ZERO
from symjunction.kernel.normal import normal
from symjunction.models.model import Inputs
from symjunction.search.points import GENERIC, Profile, flows, numbers, slot, slots, weights
from symjunction.terms.core import (
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Symbol,
    Term,
    add,
    and_,
    eq,
    le,
    num,
    or_,
    rebuild,
    subterms,
)
from symjunction.terms.evaluate import Evaluator, Point, Undefined
from symjunction.terms.expand import expand
from symjunction.terms.statement import Statement

PRIORITY = Symbol("p", ("A",), positive=True)

# The bounds within which a tolerance is judged.
LEAST_WEIGHT, GREATEST_WEIGHT, LEAST_TURN = Fraction(1, 100), Fraction(100_000), Fraction(1, 1000)

COARSE_SAMPLES = 120
# In vehicles an hour, a second or a time step; and with turns of under one in a hundred.
_CAPACITIES = tuple(map(numbers, ("900 1800 1800 3600 5400", "1/4 1/2 3/4 1", "1 2 3", "10 20 50")))
_TURNS = tuple(map(numbers, ("1 2 3", "1 2 5 8", "1 3 30 100", "1 200 400")))
_TRIES = 8  # for each sample wanted, since one may break the user's assumptions


def entries(inputs: Inputs) -> list[Any]:
    return list(chain(*inputs.rows()))


def parameters_in(*terms: Term) -> list[Term]:
    return sorted((part for part in subterms(*terms) if part.op == "symbol"), key=order)


def replacing(values: Mapping[Term, Term]) -> Callable[[Term], Term]:
    """The function that puts other terms in place of some subterms, outermost first."""

    @cache
    def replaced(term: Term) -> Term:
        return values.get(term) or rebuild(term, tuple(map(replaced, term.args)))

    return replaced


def replaced(term: Term, values: Mapping[Term, Term]) -> Term:
    return replacing(values)(term) if values else term


@dataclass(frozen=True)
class Domain:
    m: int
    n: int
    positive_turns: bool = False
    priorities: bool = False
    bounded: bool = False  # whether weights and turns keep to the bounds that go with a tolerance
    variables: tuple[Symbol, ...] = ()  # a model's keyword parameters or a claim's own, once for each side
    fixed: tuple[tuple[Term, Term], ...] = ()  # each symbol that is set, with a term over the free ones
    assumed: tuple[Term, ...] = ()  # over the free symbols
    given: tuple[Term, ...] = ()  # what the user asked for, before any symbol was removed
    examples: tuple[tuple[Fraction, ...], ...] = ()  # the entries of valid inputs, which sampling may miss
    free_turns: bool = False  # whether a Riemann problem's interior states have turns of their own

    @property
    def A(self) -> range:
        return range(1, self.m + 1)

    @property
    def B(self) -> range:
        return range(self.m + 1, self.m + self.n + 1)

    @property
    def keywords(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(x.name for x in self.variables))

    @property
    def _xi(self) -> Symbol:
        return XI if self.positive_turns else XI_OR_ZERO

    @cached_property
    def families(self) -> tuple[Symbol, ...]:
        return (C_UP, C_DOWN, DEMAND, SUPPLY, self._xi, *[PRIORITY] * self.priorities, *self.variables)

    @cached_property
    def parameters(self) -> list[Term]:
        """Every symbol at every link."""
        return [x(*links) for x in self.families for _, links in slots(x, self.m, self.n)]

    @property
    def symbols(self) -> Inputs:
        """The inputs before any is set. With one exit every turning proportion is simply 1."""
        return Inputs(
            [DEMAND(a) for a in self.A],
            [SUPPLY(b) for b in self.B],
            [C_UP(a) for a in self.A] + [C_DOWN(b) for b in self.B],
            [[self._xi(a, b) if self.n > 1 else ONE for b in self.B] for a in self.A],
            [PRIORITY(a) for a in self.A] if self.priorities else None,
            tuple((name, self._variable(name)) for name in self.keywords),
        )

    def _variable(self, name: str) -> Any:
        def table(symbol: Symbol, *links: int) -> Any:
            if len(links) == len(symbol.sides):
                return symbol(*links)
            return [table(symbol, *links, x) for x in (self.A if symbol.sides[len(links)] == "A" else self.B)]

        first, *others = (table(symbol) for symbol in self.variables if symbol.name == name)
        return sum(others, first)

    @cached_property
    def _entries(self) -> list[Term]:
        return entries(self.symbols)

    @property
    def inputs(self) -> Inputs:
        fixed = dict(self.fixed)
        return self.symbols.map(lambda x: fixed.get(x, x))

    @cached_property
    def hypotheses(self) -> tuple[Term, ...]:
        """What holds of valid inputs, beyond the positivity that symbols declare."""
        inputs = self.inputs
        facts = (
            *(le(ZERO, x) for row in (inputs.d, inputs.s, *inputs.xi) for x in row),
            *map(le, inputs.limits, inputs.C),
            *(eq(add(*row), ONE) for row in inputs.xi),
            *(_bounds(inputs) if self.bounded else ()),
            *self.assumed,
        )
        return tuple(dict.fromkeys(FALSE if normal(x) is FALSE else x for x in facts if says_something(x)))

    @cached_property
    def rows(self) -> Rows:
        """The linear equations among turning proportions."""
        equations = [x for x in self.hypotheses if x.op == "eq" and x.args[0].op == "add"]
        found = row_sums(x for x in equations if all(map(is_turn, parameters_in(x))))
        return tuple(x for x in found if x.op == "poly" and all(y.value in ((), (1,)) for y in x.args))

    def restrict(self, term: Term) -> Term:
        """A term of the claim language, written out at this size over the free symbols."""
        return _restriction(self)(expand(term, self.m, self.n))

    def statement(self, conclusion: Term, *hypotheses: Term) -> Statement:
        return Statement((*self.hypotheses, *hypotheses), conclusion)

    def with_symbols_of(self, *terms: Term) -> "Domain":
        """The same domain, with any other symbols that the terms have, which are free."""
        found = dict.fromkeys(part.value for part in subterms(*terms) if part.op == "symbol")
        others = (x for x in found if x not in (*self.families, XI, XI_OR_ZERO))
        return replace(self, variables=(*self.variables, *others))

    def moving_to(self, inputs: Inputs) -> Callable[[Term], Term]:
        """The function that takes a term over the symbols to the same term at other inputs."""
        pairs = zip(self._entries, entries(inputs), strict=True)
        return replacing({x: y for x, y in pairs if x.op == "symbol"})

    def allows(self, inputs: Inputs) -> Term:
        """Whether inputs that are otherwise valid meet the user's settings and assumptions."""
        moved = self.moving_to(inputs)
        equations = (eq(moved(x), moved(y)) for x, y in self.fixed if moved(x) is not moved(y))
        return and_(*equations, *map(moved, self.assumed))

    def holds(self, formula: Term, point: Point) -> bool:
        """Whether a completed point is in the domain and meets the formula, in exact arithmetic."""
        value = Evaluator(self.m, self.n, point)
        with suppress(Undefined):
            return (
                all(point[slot(x)] > 0 for x in self.parameters if x.value.positive)
                and all(value(x) == value(y) for x, y in self.fixed)
                and all(map(value, (*self.hypotheses, *self.given, formula)))
            )
        return False

    def contains(self, values: Inputs) -> bool:
        """Whether the numbers are a valid input."""
        return self.holds(TRUE, {**self._ones, **self.point(values)})

    @cached_property
    def _ones(self) -> Point:
        return dict.fromkeys(map(slot, self.parameters), Fraction(1))

    def completed(self, point: Point) -> Point:
        """The point with every parameter: the removed ones, and 1 for any that nothing depends on."""
        known = {**self._ones, **point}
        value = Evaluator(self.m, self.n, known)
        return known | {slot(x): value(given) for x, given in self.fixed}

    def exact(self, near: Point) -> Point:
        """A point near the one given, where the equations among the parameters hold."""
        point = dict(near)
        for row in self.rows:
            shares = {slot(x.args[0]): c for x, c in zip(row.args, row.value, strict=True) if x.args}
            wanted = -sum(c for x, c in zip(row.args, row.value, strict=True) if not x.args)
            total = sum(point[x] * c for x, c in shares.items())
            point |= {x: point[x] * wanted / total for x in shares if total and wanted * total >= 0}
        return self.completed(point)

    def sample(self, rng: random.Random, profile: Profile = GENERIC) -> Point:
        """A random point that has the values set. It may break the user's assumptions."""
        point = weights(self.families, self.m, self.n, rng, profile)
        if self.fixed:
            point = dict(self.exact(point))
        return self.completed(point | flows(self.families, self.m, self.n, rng, profile, point))

    def point(self, values: Inputs) -> Point:
        pairs = zip(self._entries, entries(values), strict=True)
        return {slot(x): y for x, y in pairs if x.op == "symbol"}

    def values(self, point: Point, terms: Inputs | None = None) -> Inputs:
        """The inputs, or other terms in their shape, at a rational point."""
        return (terms or self.inputs).map(Evaluator(self.m, self.n, {**self._ones, **point})).map(Fraction)

    def filled(self, numbers: Sequence[Fraction]) -> Inputs:
        """The inputs with these entries."""
        given = dict(zip(self._entries, numbers, strict=True))
        return self.symbols.map(lambda x: given[x] if x.op == "symbol" else Fraction(x.value))


@cache
def _restriction(domain: Domain) -> Callable[[Term], Term]:
    """Text may have been read with either kind of xi."""
    turns = {
        xi(a, b): turn
        for xi in (XI, XI_OR_ZERO)
        for a, row in zip(domain.A, domain.inputs.xi, strict=True)
        for b, turn in zip(domain.B, row, strict=True)
    }
    return replacing(turns | dict(domain.fixed))


@cache
def says_something(fact: Term) -> bool:
    """Whether the fact is not plainly true. One that divides says at least that it has a value."""
    return normal(fact) is not TRUE or any(x.op == "div" for x in subterms(fact))


def _bounds(inputs: Inputs) -> list[Term]:
    """The bounds that go with a tolerance. A number that the user has set is exempt."""
    sizes = [x for x in (*inputs.C, *(inputs.p or ())) if x.op == "symbol"]
    turns = [x for row in inputs.xi for x in row if x.op == "symbol"]
    return [
        *(le(num(LEAST_WEIGHT), x) for x in sizes),
        *(le(x, num(GREATEST_WEIGHT)) for x in sizes),
        *(or_(eq(x, ZERO), le(num(LEAST_TURN), x)) for x in turns),
    ]


@cache
def samples(domain: Domain, count: int = COARSE_SAMPLES) -> tuple[Inputs, ...]:
    """Valid inputs: from coarse grids, where ties and zeros are common, then as at real junctions."""
    drawn = islice(_samples(domain), _TRIES * count)
    if domain.fixed or domain.assumed or domain.bounded:
        drawn = filter(domain.contains, drawn)  # type: ignore[assignment]
    found = {tuple(entries(x)): x for x in islice(drawn, count)}
    return (*found.values(), *map(domain.filled, domain.examples))


def _samples(domain: Domain) -> Iterator[Inputs]:
    rng = random.Random(0)
    for index in count():
        if index < COARSE_SAMPLES:
            steps = (2, 4, 8, 16)[index // 30]  # powers of two, which floats hold exactly
            profile = Profile(numbers("1" if steps == 2 else "1 1 2 3"), steps=(steps,))
        else:
            profile = Profile(rng.choice(_CAPACITIES), rng.choice(_TURNS), zeros=0.5, steps=(4, 8, 64, 1024))
        point = domain.sample(rng, profile)
        if domain.variables:
            point = domain.completed({**point, **_variables(domain, rng, profile, point)})
        yield domain.values(point)


def _variables(domain: Domain, rng: random.Random, profile: Profile, point: Point) -> Point:
    """Nothing is known of a variable's range. Most are ratios, and some are flows or negative."""
    scale = rng.choice((1, 1, 1, 1, 2, max(point["C", (i,)] for i in (*domain.A, *domain.B)), -1))
    return {x: scale * y for x, y in flows(domain.variables, domain.m, domain.n, rng, profile, {}).items()}
