"""Named values, and naming the parts that terms share."""

from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

from symjunction.algebra.positivity import always_defined
from symjunction.algebra.simplify import size
from symjunction.models.domain import replaced
from symjunction.terms.core import Symbol, Term, subterms

_MIN_SHARED = 5


class Equation(NamedTuple):
    name: Term
    value: Term  # may use the names of earlier equations


def needed(equations: Sequence[Equation], *terms: Term) -> list[Equation]:
    """The equations that the terms use, directly or not."""
    used = set(subterms(*terms))
    for name, value in reversed(equations):
        used.update(subterms(value) if name in used else ())
    return [x for x in equations if x.name in used]


def shared_parts(terms: Sequence[Term], eager: Sequence[Term] = ()) -> tuple[list[Equation], list[Term]]:
    """Names for long numbers that are used repeatedly, and the terms with those names.

    A part that might divide by zero is named only if `eager` terms evaluate it whatever their tests say.
    """
    uses = Counter([*terms, *(arg for part in subterms(*terms) for arg in part.args)])
    reached, stack = set(), list(eager)
    while stack:
        if (part := stack.pop()) not in reached:
            reached.add(part)
            stack += part.args[:1] if part.op in ("ite", "and", "or") else part.args
    numbers = (x for x in uses if x.op in ("add", "mul", "div", "min", "max", "ite") and uses[x] > 1)
    safe = [x for x in numbers if x in reached or always_defined(x)]
    names: dict[Term, Term] = {}
    taken = {x.value.name for x in uses if x.op == "symbol"}  # a claim may have a t1 of its own
    unused = (f"t{k}" for k in count(1) if f"t{k}" not in taken)
    equations = []
    for part in sorted(safe, key=lambda x: x.depth):
        value = replaced(part, names)
        if size(value) >= _MIN_SHARED and size(value) * uses[part] > 2 * _MIN_SHARED:
            names[part] = Symbol(next(unused))()
            equations.append(Equation(names[part], value))
    return equations, [replaced(term, names) for term in terms]


def with_shared_parts(equations: Sequence[Equation]) -> list[Equation]:
    """The equations with their shared parts named too, each before its first use."""
    values = [x.value for x in equations]
    shared, values = shared_parts(values, eager=values)
    named = [Equation(x.name, value) for x, value in zip(equations, values, strict=True)]
    return list(dict.fromkeys(x for equation in named for x in (*needed(shared, equation.value), equation)))
