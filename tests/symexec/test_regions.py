"""Regions against exact evaluation, and audits of loops with guard constants."""

import random
import time
from contextlib import suppress
from fractions import Fraction as F

import pytest

from symjunction import audit
from symjunction.algebra import fractions
from symjunction.audits.trace_stage import narrowed
from symjunction.claims.settings import requests
from symjunction.decide.questions import Attempt
from symjunction.models.domain import Domain, entries, samples
from symjunction.models.satisfiability import check_sat
from symjunction.support.workers import Workers
from symjunction.symexec.regions.region_cache import RegionCache
from symjunction.symexec.regions.signs import Unsupported
from symjunction.symexec.regions.splitting import name
from symjunction.terms.core import ONE, ZERO, and_, eq, floor, ite, le, lt, max_, min_, not_, num, or_
from symjunction.terms.evaluate import Evaluator, Undefined

DOMAIN = Domain(2, 2, priorities=True)
d, s, C, xi, p, _ = DOMAIN.inputs
EPS = 1e-10


def by_regions(cache, formula, deadline):
    return check_sat(cache.domain, formula, [Attempt("regions", cache.decide)], deadline)


def soon():
    return time.monotonic() + 60


def number(rng, leaves, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice(leaves)
    x, y = (number(rng, leaves, depth - 1) for _ in range(2))
    forms = [x + y, x - y, x * y, x / y, min_(x, y), max_(x, y), ite(formula(rng, leaves, 0), x, y)]
    return rng.choice([*forms, (x - y) / x * x + y, min_(x, min_(y, rng.choice(leaves)))])


def formula(rng, leaves, depth):
    if depth == 0:
        return rng.choice([le, lt, eq])(*rng.sample(leaves, 2))
    x, y = (rng.choice([le, lt, eq])(number(rng, leaves, 2), number(rng, leaves, 1)) for _ in range(2))
    z = formula(rng, leaves, depth - 1)
    return rng.choice(
        [and_(x, y, z), or_(and_(z, x), and_(z, not_(x), y)), and_(not_(or_(x, y)), z), not_(x)]
    )


def holds_at(region, evaluate):
    def sign(x):
        value = evaluate(fractions.written(x))
        return (value > 0) - (value < 0)

    solved = all(evaluate(x) == evaluate(y) for x, y in region.solved)
    return solved and all(sign(x) in allowed for x, allowed in region.facts.items())


def check_random_formula(seed):
    """Its regions hold every sample at which it is true, and none at which it is false."""
    rng = random.Random(seed)
    domain = Domain(*rng.choice([(2, 2), (1, 3), (2, 1)]), rng.random() < 0.3, bounded=rng.random() < 0.3)
    leaves = [*rng.sample(entries(domain.inputs), 4), ZERO, ONE, num(F(1, 2))]
    claim, cache, seen = formula(rng, leaves, 2), RegionCache(domain), False
    with suppress(Unsupported):
        regions = cache.meeting((claim,), soon())
        for inputs in samples(domain, 200)[::2]:
            evaluate = Evaluator(domain.m, domain.n, domain.point(inputs))
            with suppress(Undefined):
                truth = evaluate(claim)
                inside = (x for x in regions if all(map(evaluate, x.solver.hypotheses)))
                assert truth == any(holds_at(x, evaluate) for x in inside), seed
                seen |= truth
    decision = by_regions(cache, claim, soon())
    assert not (decision.proved and seen), seed
    if decision.refuted:
        assert Evaluator(domain.m, domain.n, decision.point)(claim)
        assert domain.contains(domain.values(decision.point))
    return decision


@pytest.mark.slow
def test_random_formulas_are_true_in_their_regions_and_nowhere_else():
    decisions = [check_random_formula(seed) for seed in range(30)]
    assert sum(x.proved for x in decisions) >= 5 and sum(x.refuted for x in decisions) >= 5


def test_a_step_that_fills_a_demand_cancels():
    left, weight, share = (fractions.ratio(x) for x in (d[0], p[0], xi[0][0]))
    rate = fractions.total(fractions.product(weight, share), fractions.ratio(p[1]))
    so_far = fractions.quotient(fractions.ratio(s[0]), rate)
    step = fractions.quotient(fractions.difference(left, so_far), rate)
    assert fractions.total(so_far, fractions.product(step, rate)) == left


def test_a_weight_is_never_moved_to_zero_or_below():
    assert by_regions(RegionCache(DOMAIN), lt(p[0] * d[0] + p[1] * s[0], ZERO), soon()).proved


def test_a_name_stands_for_its_number():
    named = eq(name("flow"), min_(d[0], s[0]))
    assert by_regions(RegionCache(DOMAIN), and_(named, lt(C[0], name("flow"))), soon()).proved
    assert by_regions(RegionCache(DOMAIN), and_(named, lt(name("flow"), d[0])), soon()).refuted


def test_what_regions_cannot_decide_is_left_open():
    assert by_regions(RegionCache(DOMAIN), lt(d[0], floor(d[0])), soon()).undecided
    assert not by_regions(RegionCache(Domain(1, 1)), eq(d[0] * d[0], num(2)), soon()).proved


def test_zero_turns_that_the_assumptions_rule_out_take_no_branch():
    domain = narrowed(DOMAIN, requests([], ["xi[1,3] * C[1] > d[1] + s[3]"]), soon())
    cache = RegionCache(domain)
    assert not cache.meeting((eq(xi[0][0], ZERO), lt(d[1], s[1])), soon())
    assert (
        by_regions(cache, eq(xi[0][0], ZERO), soon()).proved
        and by_regions(cache, eq(xi[0][1], ZERO), soon()).refuted
    )


def filling(d, s, C, xi, p, guard=EPS):
    f, room = [0.0] * len(d), list(s)
    for _ in range(len(d) + 1):
        stuck = [any(x > 0 and r <= guard for x, r in zip(row, room, strict=True)) for row in xi]
        moving = [a for a in range(len(d)) if not stuck[a] and d[a] - f[a] > guard]
        if not moving:
            break
        loads = [sum(p[a] * xi[a][b] for a in moving) for b in range(len(s))]
        steps = [r / x for r, x in zip(room, loads, strict=True) if x > 0]
        step = min(steps + [(d[a] - f[a]) / p[a] for a in moving])
        f = [x + step * p[a] if a in moving else x for a, x in enumerate(f)]
        room = [r - step * x for r, x in zip(room, loads, strict=True)]
    return f


def coarse(d, s, C, xi, p):
    return filling(d, s, C, xi, p, guard=2e-8)  # twice the tolerance at the least capacity


@pytest.mark.slow
def test_a_loop_with_guard_constants_is_decided_with_zero_turns():
    skip = "invariance, symmetry, nonnegative, fifo, demand, supply"
    with Workers(1) as workers:

        def holding(model, **options):
            return audit(model, skip=skip, executor=workers, **options)["no-holding"]

        assert holding(filling, tolerance=1e-6).verdict == "proved"
        assert holding(filling, m=1).verdict == "refuted"
        assert holding(coarse, m=1, tolerance=1e-6).verdict == "refuted"
