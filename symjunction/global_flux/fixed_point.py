"""Existence without interior states in closed form, by Brouwer's theorem. The kernel proves its premises.

With u the initial states, take the map w -> w + u - f(w), cut to the range from 0 to C. If f is continuous,
the map has a fixed point. There each link has f = u, or f < u and w = C, or f > u and w = 0. If a state of 0
lets nothing through, the last cannot happen, and so w solves the problem.
"""

from collections.abc import Iterator

from symjunction.algebra.simplify import COMPARISONS
from symjunction.decide.questions import UNDECIDED, Decision
from symjunction.global_flux.proofs import Prover, every
from symjunction.terms.core import FALSE, TRUE, ZERO, Term, add, and_, eq, le, lt, min_, not_, or_, subterms
from symjunction.terms.expand import expand
from symjunction.terms.statement import defined

_CONTINUOUS = {"num", "symbol", "add", "mul", "div", "min", "max"}  # wherever they have a value


def has_fixed_point(prover: Prover) -> Decision:
    """That the fluxes are continuous in the interior states, and go to 0 with them."""
    problem, interior = prover.problem, prover.problem.unknown_interior()
    m, n, valid, paths = problem.domain.m, problem.domain.n, problem.valid(interior), problem.rule(interior)
    returning = [(path.condition, path.flows.f) for path in paths if path.flows]
    if (problem.domain.free_turns and n > 1) or not all(_is_continuous(*f) for _, f in returning):
        return UNDECIDED
    # Any multiple of these will do as a bound. Where one is 0, it pins the flux, even that of 0/0.
    scales = [
        *(min_(d, add(*interior.s)) for d in interior.d),
        *(min_(s, add(*interior.d)) for s in interior.s),
    ]

    def decisions() -> Iterator[Decision]:
        yield from (prover.holds(FALSE, valid, path.condition) for path in paths if not path.flows)
        for condition, fluxes in returning:
            for f, scale in zip(fluxes, scales, strict=True):
                yield prover.holds(and_(le(ZERO, f), le(f, scale * (m + n))), valid, condition)
        # States that converge do so along one path, to a point on that path or another.
        for condition, fluxes in returning:
            border = expand(closure(condition), m, n)
            for there, limits in returning:
                for f, limit, scale in zip(fluxes, limits, scales, strict=True):
                    meets = and_(expand(defined(f), m, n), eq(f, limit))
                    yield prover.holds(meets, valid, there, border, lt(ZERO, scale))

    decision = every(decisions())
    return decision if decision.proved else UNDECIDED


def closure(formula: Term, holds: bool = True) -> Term:
    """What is true at any limit of points at which the formula holds; or at which it fails, if so asked."""
    if formula.op == "not":
        return closure(formula.args[0], not holds)
    if formula.op in ("and", "or"):
        joined = and_ if (formula.op == "and") == holds else or_
        return joined(*(closure(part, holds) for part in formula.args))
    if formula.op not in COMPARISONS or not _is_continuous(*formula.args):
        return TRUE
    x, y = formula.args
    if formula.op == "eq":
        return or_(not_(defined(formula)), formula) if holds else TRUE
    return or_(not_(defined(formula)), le(x, y) if holds else le(y, x))


def _is_continuous(*terms: Term) -> bool:
    return all(part.op in _CONTINUOUS for part in subterms(*terms))
