"""The regime around one solution: its interior states in symbols, and conditions under which they work."""

from collections.abc import Iterable, Iterator

from symjunction.algebra.positivity import always_defined
from symjunction.algebra.simplify import comparison, sides, simplify, size
from symjunction.global_flux.elimination import Branch
from symjunction.global_flux.problem import states
from symjunction.global_flux.proofs import BRIEF, Prover, Regime
from symjunction.kernel.normal import polynomial
from symjunction.models.domain import replacing
from symjunction.terms.core import ZERO, Term, and_, eq, ite, le, lt, not_, num, rebuild, subterms
from symjunction.terms.evaluate import Point


def regime_at(prover: Prover, solution: Point) -> Regime | None:
    """A regime that is proved to work, and holds the solution's junction. None if its states need a root."""
    problem, interior = prover.problem, prover.problem.unknown_interior()
    solution, wishes = _plainest(prover, solution)
    value = problem.evaluator(solution)
    condition, flows = next(pair for pair in problem.solutions(interior) if value(pair[0]))
    branch = Branch(value, problem.domain.rows)
    branch.follow(and_(*wishes, condition))
    flows = flows.map(branch.piece)
    unknowns, solved = problem.unknowns(interior), branch.solution(problem.unknowns(interior))
    if not solved.keys().isdisjoint(subterms(*solved.values())):  # the rule rounds them
        return None
    # A state that no equation fixes keeps its share of the capacity.
    scales = dict(zip(interior.limits, interior.C, strict=True))
    loose = {x: scales.get(x, num(1)) for x in unknowns if x not in solved}
    loose = {x: scale * (value(x) / value(scale)) for x, scale in loose.items()}
    put = replacing({x: replacing(loose)(solved.get(x, x)) for x in unknowns})

    def solved_form(term: Term) -> Term:
        return simplify(branch.reduced(put(term)), problem.domain.rows)

    def plainly(test: Term) -> Term:
        """The comparison with no minus sign."""
        if not test.args:
            return test
        gap = polynomial(test.args[0] - test.args[1])
        return comparison(rebuild(test, sides(gap)), problem.domain.rows)

    def signs(gaps: Iterable[Term]) -> list[Term]:
        """The gaps' factors, each turned so as not to be negative at the point."""
        found = dict.fromkeys(x for gap in gaps for x in branch.factors(put(gap)))
        return [x if value(x) >= 0 else -x for x in found]

    if any(value(x) == 0 for x in signs(x for x, wanted in branch.gaps.items() if wanted)) and loose:
        return None
    sizes = (*flows.f, *states(interior))
    bounds = zip((*flows.f, *interior.limits), (*problem.inputs.limits, *interior.C), strict=True)
    bounding = [x for x in signs((*sizes, *(limit - x for x, limit in bounds))) if value(x) > 0]
    borders = signs(branch.gaps)
    exact = [le(ZERO, x) for x in borders] + [lt(ZERO, x) if value(x) else le(x, ZERO) for x in borders]

    def written(term: Term, otherwise: Term = ZERO) -> Term:
        return _guarded(prover, solved_form(term), otherwise)

    states_there = interior.with_limits([*map(written, interior.limits, interior.C)])
    states_there = states_there._replace(
        xi=[[*map(written, *rows)] for rows in zip(interior.xi, problem.inputs.xi, strict=True)]
    )
    regime = Regime(
        tuple(plainly(le(ZERO, x)) for x in bounding),
        states_there,
        tuple(written(x.of(flows)) for x in problem.measures),
    )
    return _narrowed(prover, regime, [*map(plainly, exact)])


def _plainest(prover: Prover, solution: Point) -> tuple[Point, list[Term]]:
    """A solution with as many states as may be at capacity, or else unchanged; and those equations."""
    problem, interior = prover.problem, prover.problem.unknown_interior()
    junction = problem.junction(solution)
    granted: dict[Term, Term] = {}
    for state, wanted in (
        *zip(interior.limits, interior.C, strict=True),
        *zip(states(interior), states(problem.inputs), strict=True),
    ):
        if state in granted or state is wanted:
            continue
        wish = eq(state, wanted)
        if not problem.evaluator(solution)(wish):
            better = prover.unsolved(junction, *granted.values(), wish, schedule=BRIEF).point
            if better is None:
                continue
            solution = better
        granted[state] = wish
    return solution, list(granted.values())


def _guarded(prover: Prover, term: Term, otherwise: Term) -> Term:
    """The term, or another wherever it would divide by zero."""
    divisors = (x.args[1] for x in subterms(term) if x.op == "div" and not always_defined(x))
    tests = (not_(eq(x, ZERO)) for x in divisors)
    return ite(and_(*(x for x in tests if not prover.holds(x, schedule=BRIEF).proved)), term, otherwise)


def _narrowed(prover: Prover, regime: Regime, exact: list[Term]) -> Regime | None:
    """The regime with as few of the exact conditions added as it takes to work.

    Its borders are in it wherever they may be, which leaves no thin gaps between regimes to cover.
    """
    while True:
        regime = regime._replace(conditions=tuple(_independent(prover, regime.conditions)))
        decision = prover.works(regime)
        if decision.proved:
            return regime
        if not exact:
            return None
        added = exact
        if decision.point is not None:
            value = prover.problem.evaluator(decision.point)
            added = [x for x in exact if not value(x)][:1] or exact
        regime = regime._replace(conditions=(*regime.conditions, *added))
        exact = [x for x in exact if x not in added]


def _independent(prover: Prover, conditions: Iterable[Term]) -> Iterator[Term]:
    """The conditions without those that the domain or the others imply."""
    kept = [x for x in dict.fromkeys(conditions) if not prover.holds(x, schedule=BRIEF).proved]
    for condition in sorted(kept, key=size):
        others = [x for x in kept if x is not condition]
        if others and prover.holds(condition, *others, schedule=BRIEF).proved:
            kept = others
    return iter(kept)
