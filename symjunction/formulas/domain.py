"""Where a formula holds: the standing hypotheses, with the user's settings and assumptions.

An equation that gives a parameter's value removes the parameter, here and in every term that is restricted
to the domain. That is the one step of a formula's proof which the kernel does not see.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property

from symjunction.algebra.ratios import Rows, always_defined, always_positive, ratio
from symjunction.algebra.simplify import EXTREMA, order, row_sums, tidy
from symjunction.claims.claim import standing_hypotheses
from symjunction.definitions import PARAMETERS, XI
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import monomial
from symjunction.search.points import slots
from symjunction.support.errors import InputError
from symjunction.terms.binding import rewrite
from symjunction.terms.core import FALSE, TRUE, ZERO, Symbol, Term, and_, eq, lt, subterms
from symjunction.terms.evaluate import Evaluator, Point, Slot
from symjunction.terms.expand import expand
from symjunction.terms.statement import Statement
from symjunction.terms.text import to_text


def replaced(term: Term, values: dict[Term, Term]) -> Term:
    """The term with other terms in place of some symbols."""
    return rewrite(term, lambda part: values.get(part, part)) if values else term


@cache
def _restricted(term: Term, values: tuple[tuple[Term, Term], ...]) -> Term:
    return replaced(term, dict(values))


def parameters_in(*terms: Term) -> list[Term]:
    return sorted((part for part in subterms(*terms) if part.op == "symbol"), key=order)


def slot(parameter: Term) -> Slot:
    return parameter.value.name, tuple(link.value for link in parameter.args)


def conjuncts(term: Term) -> tuple[Term, ...]:
    return term.args if term.op == "and" else () if term is TRUE else (term,)


@dataclass(frozen=True)
class Domain:
    m: int
    n: int
    symbols: tuple[Symbol, ...]
    hypotheses: tuple[Term, ...]  # over the parameters that remain
    values: tuple[tuple[Term, Term], ...] = ()  # each removed parameter, in terms of those that remain
    given: tuple[Term, ...] = ()  # what the user asked for

    @cached_property
    def parameters(self) -> list[Term]:
        return [x(*links) for x in self.symbols for _, links in slots(x, self.m, self.n)]

    @cached_property
    def rows(self) -> Rows:
        """The linear equations among turning proportions."""
        equations = [x for x in self.hypotheses if x.op == "eq" and x.args[0].op == "add"]
        found = row_sums(x for x in equations if all(p.value == XI for p in parameters_in(x)))
        return tuple(x for x in found if x.op == "poly" and all(y.value in ((), (1,)) for y in x.args))

    def restrict(self, term: Term) -> Term:
        return _restricted(expand(term, self.m, self.n), self.values)

    def with_symbols_of(self, *terms: Term) -> "Domain":
        """The same domain, with any other symbols that the terms have, which are free."""
        others = (part.value for part in subterms(*terms) if part.op == "symbol")
        return replace(self, symbols=tuple(dict.fromkeys((*self.symbols, *others))))

    def statement(self, conclusion: Term, *hypotheses: Term) -> Statement:
        return Statement((*self.hypotheses, *hypotheses), conclusion)

    def completed(self, point: Point) -> Point:
        """The point with every parameter, the removed ones included."""
        known = {slot(x): Fraction(1) for x in self.parameters} | dict(point)
        value = Evaluator(self.m, self.n, known)
        return known | {slot(x): value(given) for x, given in self.values}

    def exact(self, near: Point) -> Point:
        """A point near the one given, where the equations among the parameters hold."""
        point = dict(near)
        for row in self.rows:
            shares = {slot(x.args[0]): c for x, c in zip(row.args, row.value, strict=True) if x.args}
            wanted = -sum(c for x, c in zip(row.args, row.value, strict=True) if not x.args)
            total = sum(point[x] * c for x, c in shares.items())
            point |= {x: point[x] * wanted / total for x in shares if wanted * total > 0}
        return self.completed(point)

    def sample(self, rng: random.Random) -> Point:
        """A random point without ties. It may break the user's assumptions."""
        point: dict[Slot, Fraction] = {}
        for x in self.parameters:
            # Wide exits make every case possible.
            wide = self.m if x.value.sides == ("B",) and x.value.positive else 1
            point[slot(x)] = Fraction(rng.randint(300, 1000) * wide, 500)
        point = dict(self.exact(point))
        for name, links in (slot(x) for x in self.parameters if not x.value.positive):
            point[name, links] = point.get(("C", links), 1) * Fraction(rng.randint(1, 996), 997)
        return self.completed(point)

    def assuming(self, condition: Term, label: str) -> "Domain":
        """A smaller domain. The label names the condition in an error."""
        condition = expand(condition, self.m, self.n)
        domain = replace(self, given=(*self.given, *conjuncts(condition)))
        for part in conjuncts(condition):
            domain = replace(domain, hypotheses=(*domain.hypotheses, domain.restrict(part)))._solved()
        if FALSE in domain.hypotheses:
            raise InputError(f"{label} {self._conflict(condition, domain)}")
        return domain

    def _solved(self) -> "Domain":
        """Remove every parameter that an equation gives, and every hypothesis that has become plain."""
        kept = tuple(dict.fromkeys(FALSE if normal(x) is FALSE else x for x in self.hypotheses if _says(x)))
        if FALSE not in kept:
            for equation in kept:
                if solution := _solution(equation):
                    change = dict([solution])
                    values = (*((x, replaced(value, change)) for x, value in self.values), solution)
                    hypotheses = tuple(replaced(x, change) for x in kept)
                    return replace(self, hypotheses=hypotheses, values=values)._solved()
        return replace(self, hypotheses=kept)

    def _conflict(self, condition: Term, failed: "Domain") -> str:
        """Which hypothesis the condition breaks, in words."""
        trial = dict(failed.values)
        for part in conjuncts(condition):
            if part.op == "eq" and part.args[0].op == "symbol":
                trial[part.args[0]] = failed.restrict(part.args[1])
        positive = [lt(ZERO, x) for x in self.parameters if x.value.positive]
        for rule in (*self.given, *positive, *_standing(self.m, self.n)):
            if normal(replaced(rule, trial)) is FALSE:
                others = [f"{to_text(x)} = {to_text(trial[x])}" for x in parameters_in(rule) if x in trial]
                return f"contradicts {to_text(rule)}, as it gives {', '.join(others)}"
        return CANNOT_HOLD


CANNOT_HOLD = (
    "cannot hold, given any earlier settings and the standing hypotheses "
    "(C > 0, 0 <= d <= C, 0 <= s <= C, xi > 0, each row of xi sums to 1)"
)


def _says(hypothesis: Term) -> bool:
    return normal(hypothesis) is not TRUE or any(x.op == "div" for x in subterms(hypothesis))


def _solution(equation: Term) -> tuple[Term, Term] | None:
    """A parameter and the value that the equation gives it. A weight needs one that is plainly positive."""
    if equation.op != "eq" or not always_defined(equation):
        return None
    difference = equation.args[0] - equation.args[1]
    for x in sorted(parameters_in(equation), key=lambda x: (x is equation.args[0], order(x)), reverse=True):
        if coefficient := polynomial(difference).get(monomial({x: 1})):
            value = tidy(x - difference / coefficient)
            plain = not any(part is x or part.op in (*EXTREMA, "ite") for part in subterms(value))
            allowed = not x.value.positive or always_positive(ratio(value))
            if plain and allowed and normal(eq(x, value)) is normal(equation):
                return x, value
    return None


def _standing(m: int, n: int) -> tuple[Term, ...]:
    return conjuncts(expand(and_(*standing_hypotheses()), m, n))


def whole_domain(m: int, n: int, extra: Sequence[Symbol] = ()) -> Domain:
    return Domain(m, n, (*PARAMETERS, *extra), _standing(m, n))._solved()
