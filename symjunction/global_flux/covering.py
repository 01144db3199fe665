"""Lemmas for the proof that regimes cover the domain, where z3 cannot take all their borders at once.

Borders that meet in a corner rule out some combination of their sides. With a lemma for each corner of two
or three borders, the rest is logic.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import combinations
from operator import and_ as both

from symjunction.algebra.simplify import COMPARISONS
from symjunction.global_flux.lattice import bits
from symjunction.global_flux.proofs import BRIEF, Prover, Regime
from symjunction.kernel.normal import normal
from symjunction.kernel.theorem import Theorem
from symjunction.terms.core import ZERO, Term, and_, eq, implies, le, lt, not_, subterms
from symjunction.terms.evaluate import Evaluator


def corner_lemmas(
    prover: Prover, regimes: Sequence[Regime], points: Sequence[Evaluator]
) -> Iterator[Theorem]:
    """Sample points suggest which sides never meet, and the kernel proves it or adds a point."""
    parts = subterms(*(regime.condition for regime in regimes))
    gaps = (x.args[1] - x.args[0] for x in parts if x.op in COMPARISONS)
    sides = {normal(lt(ZERO, x)): x for gap in gaps for x in (gap, -gap)}.values()
    positive = {x: bits(value(x) > 0 for value in points) for x in sides}
    count, apart = len(points), set[frozenset[Term]]()
    for corner in (*combinations(sides, 2), *combinations(sides, 3)):
        if reduce(both, map(positive.__getitem__, corner)):
            continue
        if not apart.isdisjoint(map(frozenset, combinations(corner, 2))):
            continue
        decision = prover.holds(not_(and_(*(lt(ZERO, x) for x in corner))), schedule=BRIEF, total=True)
        if decision.point is not None:
            value = prover.problem.evaluator(decision.point)
            positive = {x: seen | (value(x) > 0) << count for x, seen in positive.items()}
            count += 1
        elif decision.proved:
            apart.add(frozenset(corner))
            # Mostly the closed sides meet only on the corner itself, which is the stronger lemma.
            tie = implies(and_(*(le(ZERO, x) for x in corner)), and_(*(eq(x, ZERO) for x in corner)))
            yield from prover.holds(tie, schedule=BRIEF, total=True).theorems or decision.theorems
