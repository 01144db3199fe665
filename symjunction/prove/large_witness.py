"""Whether a claim's hypotheses can hold at a size that may be too large to expand."""

from functools import partial

from symjunction.claims.claim import Compiled
from symjunction.prove.one_size import has_witness, small_witness
from symjunction.prove.sizes import stated_sizes
from symjunction.prove.uniform import has_uniform_witness
from symjunction.search import find, large
from symjunction.support.budget import share
from symjunction.terms.core import Term
from symjunction.terms.expand import MAX_EXPANDED_LINKS

_FEW = 3  # links a side, in the junctions that large ones are grown from
_WITNESSED: set[tuple[Term, int, int]] = set()  # claims often share their hypotheses


def smaller_sizes(compiled: Compiled, m: int, n: int) -> list[large.Size]:
    """The small sizes that the claim is stated for and that can grow to m×n, fewest links first."""
    sizes = stated_sizes(compiled, _FEW)
    # Where a link named by number rules the small sizes out, it would be another link once they grow.
    if not sizes and not compiled.links:
        sizes = stated_sizes(compiled, _FEW + 2)[:1]
    return [(x, y) for x, y in sizes if x <= m and y <= n]


def has_witness_at(compiled: Compiled, m: int, n: int, deadline: float, thorough: bool) -> bool:
    key = (compiled.statement.premise(), m, n)
    if key not in _WITNESSED and _found(compiled, m, n, deadline, thorough):
        _WITNESSED.add(key)
    return key in _WITNESSED


def _found(compiled: Compiled, m: int, n: int, deadline: float, thorough: bool) -> bool:
    statement = compiled.statement
    if max(m, n) <= _FEW:
        return has_witness(statement, m, n, deadline, thorough)
    if max(m, n) > large.MAX_POINT_LINKS:
        return not thorough and has_uniform_witness(statement, m, n, deadline)
    if thorough:
        return large.witness(statement, m, n, share(deadline, 0.6), thorough) is not None or (
            max(m, n) <= MAX_EXPANDED_LINKS and has_witness(statement, m, n, deadline)
        )
    for small in smaller_sizes(compiled, m, n)[:5]:
        if (point := small_witness(statement, *small, deadline)) is not None:
            satisfies = partial(find.satisfies, statement)
            if large.grown(statement.symbols(), point, small, (m, n), satisfies, deadline) is not None:
                return True
            break
    return large.witness(statement, m, n, deadline, thorough) is not None
