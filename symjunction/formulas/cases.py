"""From regimes to cases: specialised, pruned and simplified, with everything that is to be proved of them."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from symjunction.algebra.positivity import always_defined
from symjunction.algebra.simplify import EXTREMA, comparison, order, simplify, size
from symjunction.definitions import DEMAND, SUPPLY
from symjunction.formulas.pieces import Piece, Regime, floats
from symjunction.formulas.proving import ProofGoal, check_condition
from symjunction.models.domain import Domain, parameters_in
from symjunction.models.satisfiability import NotProved
from symjunction.tactics.extrema import Clearing, Guess, Pivot, Tactic, leaves
from symjunction.terms.core import TRUE, Term, and_, eq, iff, implies, not_, or_, subterms
from symjunction.terms.evaluate import Point
from symjunction.terms.text import to_text

_MANY = 16  # values to choose among, past which the cases had better share their facts


class Draft(NamedTuple):
    """A case, not yet proved. It is impossible if it has no witness."""

    found: Term  # its condition over the definition's own subterms, which suits the prover
    condition: Term
    values: tuple[Term, ...]
    witness: Point | None
    goals: tuple[ProofGoal, ...]
    agreement: Term = TRUE  # that the terms have the regime's values where `found` holds


def shared_level(terms: Sequence[Term]) -> Term | None:
    """The widest min or max that all the terms are made from: θ, for the paper's fluxes."""
    common = set.intersection(*(set(subterms(term)) for term in terms))
    return max(
        (x for x in common if x.op in EXTREMA), key=lambda x: (len(leaves(x)), size(x), x.key), default=None
    )


def around(level: Term | None, guess: Term | None = None) -> tuple[Tactic, ...]:
    """Tactics that compare what the level chooses among with the level, or with a guess at its value."""
    if not level:
        return ()
    values = (level, *leaves(level))
    if not guess:
        return (Pivot(level, values),)
    return ((Guess(level, values, guess),) if len(values) > _MANY else ()) + (Pivot(guess, values),)


def draft(domain: Domain, terms: Sequence[Term], regime: Regime, seconds: float) -> Draft:
    """The regime on the domain. A comparison stays only if there is a point where it alone fails."""
    kept = list(dict.fromkeys(map(domain.restrict, regime.comparisons)))
    found, tactics = and_(*kept), _tactics(domain, terms, regime)
    witness = _witness(domain, found, regime.point, 12, 10**3, 10**13) or _decided(
        domain, found, seconds, tactics
    )
    if witness is None:
        return Draft(found, TRUE, (), None, (ProofGoal("that a case is impossible", not_(found), tactics),))
    # A comparison that may divide by zero relies on those before it, which must then stay where they are.
    guards = max((index for index, x in enumerate(kept) if not always_defined(x)), default=0)
    kept[guards:] = sorted(kept[guards:], key=_place)
    lemmas = []
    beyond = dict(zip(map(domain.restrict, regime.comparisons), regime.beyond, strict=False))
    for literal in sorted(kept[guards:], key=size, reverse=True):
        others = and_(*(x for x in kept if x is not literal))
        alone = and_(others, not_(literal))
        if not (
            _witness(domain, alone, beyond.get(literal), 10**13) or _decided(domain, alone, seconds, tactics)
        ):
            kept.remove(literal)
            lemmas.append(ProofGoal("that an inequality is redundant", implies(others, literal), tactics))
    shown = [comparison(x, domain.rows) if always_defined(x) else x for x in kept]
    lemmas.append(
        ProofGoal(
            "a case's condition",
            and_(*(iff(x, y) for x, y in zip(kept, shown, strict=True) if x is not y)),
            (Clearing(),),
        )
    )
    condition = and_(*shown)
    definitions, values = ([*map(domain.restrict, xs)] for xs in (terms, regime.values))
    simplified = tuple(simplify(x, domain.rows) for x in values)
    same = _by_logic("a case's condition", iff(found, condition), *lemmas)
    simple_values = ProofGoal("a case's fluxes", implies(found, _equal(values, simplified)), (Clearing(),))
    right = ProofGoal("a case's fluxes", implies(found, _equal(definitions, values)), tactics)
    printed = _by_logic(
        "a case's fluxes", implies(condition, _equal(definitions, simplified)), same, simple_values, right
    )
    return Draft(
        found, condition, simplified, witness, (*lemmas, same, simple_values, right, printed), right.claim
    )


def _by_logic(name: str, claim: Term, *lemmas: ProofGoal) -> ProofGoal:
    return ProofGoal(name, claim, (Tactic(),), tuple(x.claim for x in lemmas))


def _place(literal: Term) -> tuple[object, ...]:
    """Comparisons of a demand come first, link by link; then those between exits."""
    sides = (literal.args[0] if literal.op == "not" else literal).args
    supplies = [x for x in parameters_in(literal) if x.value == SUPPLY]
    alone = [x for side in sides if not set(supplies) & set(subterms(side)) for x in parameters_in(side)]
    return len(supplies), [order(x) for x in supplies], [order(x) for x in alone if x.value == DEMAND]


def _equal(first: Sequence[Term], second: Sequence[Term]) -> Term:
    return and_(*(eq(x, y) for x, y in zip(first, second, strict=True)))


def _tactics(domain: Domain, terms: Sequence[Term], regime: Regime) -> tuple[Tactic, ...]:
    """Where the regime's values are made from its level, that is the pivot."""
    level = shared_level(terms)
    if not level:
        return ()
    there = Piece(floats(level).at(regime.point))(level) if regime.point else level
    return around(
        domain.restrict(level),
        domain.restrict(there) if regime.point and there in subterms(*regime.values) else None,
    )


def _witness(domain: Domain, condition: Term, near: Point | None, *denominators: int) -> Point | None:
    """An exact point near the one given that meets the condition, on the coarsest grid that has one."""
    if near is None:
        return None
    grids = (
        {name: Fraction(round(x * steps) or 1, steps) for name, x in near.items()} for steps in denominators
    )
    return next((point for point in map(domain.exact, grids) if domain.holds(condition, point)), None)


def _decided(domain: Domain, condition: Term, seconds: float, tactics: Sequence[Tactic]) -> Point | None:
    decision = check_condition(domain, condition, seconds, *tactics)
    if decision.undecided:
        raise NotProved(f"could not tell whether this is possible: {to_text(condition)[:200]}")
    return decision.point


def partition(domain: Domain, terms: Sequence[Term], drafts: Sequence[Draft]) -> list[ProofGoal]:
    """That the cases cover the domain, and that no two overlap."""
    level = shared_level(terms)
    tactics = around(level and domain.restrict(level))
    cases = [x for x in drafts if x.witness]
    found, shown = [x.found for x in cases], [x.condition for x in cases]
    impossible = tuple(not_(x.found) for x in drafts if not x.witness)
    cover = ProofGoal("that the cases cover the domain", or_(*found), tactics, impossible)
    apart = ProofGoal("that no two cases overlap", _apart(found), tactics, tuple(x.agreement for x in cases))
    lemmas = (cover.claim, apart.claim, *map(iff, found, shown))
    return [
        cover,
        apart,
        ProofGoal(
            "that the cases partition the domain", and_(or_(*shown), _apart(shown)), (Tactic(),), lemmas
        ),
    ]


def _apart(conditions: Sequence[Term]) -> Term:
    """No condition holds together with an earlier one."""
    return and_(*(implies(x, not_(or_(*conditions[:index]))) for index, x in enumerate(conditions)))
