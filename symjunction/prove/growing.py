"""Counterexamples at a large size, grown from those at small ones."""

from collections.abc import Callable

from symjunction.language.surface_terms import free_symbols
from symjunction.prove.open_claim import OpenClaim
from symjunction.prove.sizes import smaller_sizes
from symjunction.search import large
from symjunction.search.large import Size
from symjunction.support.budget import share
from symjunction.terms.evaluate import Point
from symjunction.terms.statement import Statement

Search = Callable[[Size, float], Point | None]  # it stops at the deadline


def grown(
    claim: OpenClaim, statement: Statement, search: Search, size: Size, deadline: float
) -> tuple[Point | None, Size | None]:
    """A point of this size that breaks the statement, and the least size found to have one."""
    symbols, least = free_symbols(statement.formula()), None

    def breaks(m: int, n: int, point: Point) -> bool:
        return claim.evaluator((m, n), point, deadline).breaks(statement.formula())

    for small in smaller_sizes(claim.compiled, *size):
        point = search(small, share(deadline, 0.5))
        if point is None:
            continue
        least = least or small
        if max(size) > large.MAX_POINT_LINKS:
            break
        simplest = claim.simplest(small, point, deadline)
        for start in [simplest] if simplest == point else [simplest, point]:
            if (found := large.grown(symbols, start, small, size, breaks, deadline)) is not None:
                return found, least
        if small != least and not claim.compiled.quantified:  # links of a few kinds are tried next
            break
    return None, least
