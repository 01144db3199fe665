"""The sizes that a claim speaks of: by its `sizes`, by the links it names, or by assuming m == 1."""

import re
from functools import cache
from itertools import product

from symjunction.claims.claim import Compiled
from symjunction.claims.restrictions import holds_at
from symjunction.kernel.normal import normal
from symjunction.terms.core import BINDERS, FALSE, TRUE, M, N, Term, and_, implies, not_, subterms
from symjunction.terms.expand import MAX_EXPANDED_LINKS, expand
from symjunction.terms.statement import Statement, conjuncts, defined

FEW = 3  # links a side; past it, a proof for every size is quicker than expansion


def stated_sizes(compiled: Compiled, up_to: int) -> list[tuple[int, int]]:
    """Those up to so many links a side, fewest links first."""
    return list(_sizes_meeting((compiled.sizes, *compiled.links), and_(*_assumed(compiled)), up_to))


def smaller_sizes(compiled: Compiled, m: int, n: int) -> list[tuple[int, int]]:
    """The small sizes that the claim is stated for and that can grow to m×n, fewest links first."""
    sizes = stated_sizes(compiled, FEW)
    # Where a link named by number rules the small sizes out, it would be another link once they grow.
    if not sizes and not compiled.links:
        sizes = stated_sizes(compiled, FEW + 2)[:1]
    return [(x, y) for x, y in sizes if x <= m and y <= n]


@cache
def _sizes_meeting(stated: tuple[Term, ...], assumed: Term, up_to: int) -> tuple[tuple[int, int], ...]:
    sizes = sorted(product(range(1, up_to + 1), range(1, up_to + 1)), key=lambda size: (sum(size), size[1]))
    return tuple(
        size
        for size in sizes
        if all(holds_at(x, *size) for x in stated) and expand(assumed, *size) is not FALSE
    )


def fixed_sides(compiled: Compiled) -> tuple[int | None, int | None]:
    """The m and the n that the claim insists on, where it does and they can be expanded."""
    return _fixed((*conjuncts(compiled.sizes), *_assumed(compiled)))


def sides_to_prove(compiled: Compiled, statement: Statement) -> tuple[int | None, int | None]:
    """The fixed sides, and any that the conclusion fixes by starting as in `implies(m == 1, ...)`."""
    conclusion = statement.conclusion
    guard = not_(conclusion.args[0]) if conclusion.op == "or" else TRUE
    guards = [x for x in _about_sizes((*statement.hypotheses, guard)) if x in conjuncts(guard)]
    return _fixed((*conjuncts(compiled.sizes), *_assumed(compiled), *guards))


def _fixed(conditions: tuple[Term, ...]) -> tuple[int | None, int | None]:
    fixed: dict[Term, int] = {}
    equal = [set(x.args) for x in conditions if x.op == "eq"]
    for pair in equal * 2:  # twice, for m == n == 2
        values = [fixed.get(x, x.value if x.op == "num" else 0) for x in pair]
        for value in (v for v in values if v in range(1, MAX_EXPANDED_LINKS + 1)):
            fixed |= dict.fromkeys(pair & {M, N}, value)
    return fixed.get(M), fixed.get(N)


def _assumed(compiled: Compiled) -> tuple[Term, ...]:
    return _about_sizes(compiled.statement.hypotheses)


@cache
def _about_sizes(conditions: tuple[Term, ...]) -> tuple[Term, ...]:
    """What the conditions after the first say of m and n alone.

    Where such a condition fails a claim holds, provided that those before it have values.
    """
    parts = [part for term in conditions[1:] for part in conjuncts(term)]
    return tuple(
        part
        for index, part in enumerate(parts)
        if part.op != "bool"
        and not any(x.op == "symbol" or x.op in BINDERS for x in subterms(part))
        and normal(implies(conditions[0], and_(*map(defined, parts[: index + 1])))) is TRUE
    )


def describe(compiled: Compiled) -> str:
    """The sizes in words: "every size", "every size with n == 1"."""
    assumed = [
        text for text in compiled.claim.assume if re.fullmatch(r"(?=.*[mn])(\W|\d|\b(m|n|and)\b)+", text)
    ]
    conditions = [*compiled.size_conditions, *(" ".join(text.split()) for text in assumed)]
    return f"every size with {' and '.join(conditions)}" if conditions else "every size"
