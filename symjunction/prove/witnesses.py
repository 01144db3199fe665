"""Looking for a junction at which hypotheses with no `exists` hold, at any size."""

from fractions import Fraction
from functools import partial
from math import prod

from symjunction.claims.claim import Compiled
from symjunction.prove.sizes import FEW, smaller_sizes
from symjunction.prove.verdict import Witness, impossibility, uniform_witness, witness_at
from symjunction.search import find, large
from symjunction.search.shrink import shrink
from symjunction.support.budget import share
from symjunction.tactics.strategy import Strategy
from symjunction.terms.core import Term, num
from symjunction.terms.evaluate import Evaluator, Point
from symjunction.terms.expand import MAX_EXPANDED_LINKS

_FOUND: dict[tuple[Term, int, int], Witness] = {}  # claims often share their hypotheses


def find_witness(compiled: Compiled, m: int, n: int, deadline: float, thorough: bool) -> Witness | None:
    key = (impossibility(compiled).premise(), m, n)
    if key not in _FOUND:
        if max(m, n) > large.MAX_POINT_LINKS:
            witness = None if thorough else _uniform(compiled, m, n, deadline)
        else:
            point = _point(compiled, m, n, deadline, thorough)
            witness = None if point is None else witness_at(compiled, Evaluator(m, n, point))
        if witness is None:
            return None
        _FOUND[key] = witness
    return _FOUND[key]


def _point(compiled: Compiled, m: int, n: int, deadline: float, thorough: bool) -> Point | None:
    """Past a few links, a small witness is grown, or links of a few kinds are tried, before expansion."""
    statement = impossibility(compiled)
    if max(m, n) <= FEW:
        return find.witness(statement, m, n, deadline, thorough)
    point = None if thorough else _grown(compiled, m, n, deadline)
    point = point or large.witness(statement, m, n, share(deadline, 0.6), thorough)
    if point is None and max(m, n) <= MAX_EXPANDED_LINKS and (thorough or not smaller_sizes(compiled, m, n)):
        return find.witness(statement, m, n, deadline, thorough=False)
    return point


def _grown(compiled: Compiled, m: int, n: int, deadline: float) -> Point | None:
    statement = impossibility(compiled)
    for small in (size for size in smaller_sizes(compiled, m, n)[:5] if size != (m, n)):
        if (witness := find_witness(compiled, *small, deadline, thorough=False)) and witness.point:
            satisfies = partial(find.satisfies, statement)
            return large.grown(statement.symbols(), witness.point, small, (m, n), satisfies, deadline)
    return None


def _uniform(compiled: Compiled, m: int, n: int, deadline: float) -> Witness | None:
    """Share a 1×1 witness evenly among the links."""
    statement = impossibility(compiled)
    point = find.witness(statement, 1, 1, deadline, thorough=False)
    if point is None:
        return None
    point = shrink(statement, 1, 1, point, deadline)
    values = {}
    for symbol in statement.symbols():
        value = point[symbol.name, tuple(1 if side == "A" else 2 for side in symbol.sides)]
        if not isinstance(value, int | Fraction):
            return None
        # A flow is split among the links of its side; a table such as xi, along its rows.
        values[symbol] = num(Fraction(value, prod(m if side == "A" else n for side in symbol.sides[-1:])))
    return uniform_witness(compiled, (m, n), values, Strategy(deadline))
