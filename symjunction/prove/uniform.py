"""A witness for hypotheses at a size too large to evaluate: a junction whose links are all alike."""

from fractions import Fraction
from math import prod

from symjunction.kernel.obligation import prove
from symjunction.search import find
from symjunction.search.shrink import shrink
from symjunction.tactics.strategy import Strategy
from symjunction.terms.binding import substitute
from symjunction.terms.core import FALSE, M, N, eq, num
from symjunction.terms.statement import Statement


def has_uniform_witness(statement: Statement, m: int, n: int, deadline: float) -> bool:
    """Share a 1×1 witness evenly among the links, and have the kernel prove that it still is one."""
    denial = statement._replace(conclusion=FALSE)
    point = find.witness(denial, 1, 1, deadline, thorough=False)
    if point is None:
        return False
    point = shrink(denial, 1, 1, point, deadline)
    values = {}
    for symbol in denial.symbols():
        value = point[symbol.name, tuple(1 if side == "A" else 2 for side in symbol.sides)]
        if not isinstance(value, int | Fraction):
            return False
        # A flow is split among the links of its side; a table such as xi, along its rows.
        values[symbol] = num(Fraction(value, prod(m if side == "A" else n for side in symbol.sides[-1:])))
    holds = Statement((eq(M, num(m)), eq(N, num(n))), substitute(denial.premise(), values))
    return prove(holds, None, None, (), Strategy(deadline)) is not None
