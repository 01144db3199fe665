"""From regimes to cases: specialised, pruned and simplified and proved."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from symjunction.algebra.positivity import always_defined
from symjunction.algebra.simplify import EXTREMA, comparison, order, simplify, size
from symjunction.definitions import DEMAND, SUPPLY
from symjunction.formulas.pieces import Piece, Regime, floats
from symjunction.formulas.proving import check_condition, theorem
from symjunction.formulas.verdict import Partition, RegimeCase, apart, equal, exactly_one, proved_partition
from symjunction.kernel.theorem import Theorem
from symjunction.models.domain import Domain, parameters_in
from symjunction.models.satisfiability import NotProved
from symjunction.tactics.extrema import Clearing, Guess, Pivot, Tactic, leaves
from symjunction.terms.core import Term, and_, iff, implies, not_, or_, subterms
from symjunction.terms.evaluate import Point
from symjunction.terms.text import to_text

_MANY = 16  # values to choose among, past which the cases had better share their facts
_BY_LOGIC = (Tactic(),)


class Draft(NamedTuple):
    """A regime on the domain, with what is proved of it alone."""

    found: Term  # its condition over the definition's own subterms
    case: RegimeCase | None  # None if it is impossible
    lemma: Theorem  # that it is impossible, or else that the terms have its values where `found` holds
    theorems: tuple[Theorem, ...] = ()  # the case's claims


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
    found, tactics, prove = and_(*kept), _tactics(domain, terms, regime), partial(theorem, domain, seconds)
    witness = _witness(domain, found, regime.point, 12, 10**3, 10**13) or _decided(
        domain, found, seconds, tactics
    )
    if witness is None:
        return Draft(found, None, prove("that a case is impossible", not_(found), tactics))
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
            lemmas.append(prove("that an inequality is redundant", implies(others, literal), tactics))
    shown = [comparison(x, domain.rows) if always_defined(x) else x for x in kept]
    reworded = and_(*(iff(x, y) for x, y in zip(kept, shown, strict=True) if x is not y))
    lemmas.append(prove("a case's condition", reworded, (Clearing(),)))
    fluxes, values = (tuple(map(domain.restrict, xs)) for xs in (terms, regime.values))
    simplified = tuple(simplify(x, domain.rows) for x in values)
    case = RegimeCase(domain, fluxes, and_(*shown), simplified, witness, found)
    same_condition, same_values = case.claims
    same = prove("a case's condition", same_condition, _BY_LOGIC, *lemmas)
    simple = prove("a case's fluxes", implies(found, equal(values, simplified)), (Clearing(),))
    right = prove("a case's fluxes", implies(found, equal(fluxes, values)), tactics)
    return Draft(
        found, case, right, (same, prove("a case's fluxes", same_values, _BY_LOGIC, same, simple, right))
    )


def _place(literal: Term) -> tuple[object, ...]:
    """Comparisons of a demand come first, link by link; then those between exits."""
    sides = (literal.args[0] if literal.op == "not" else literal).args
    supplies = [x for x in parameters_in(literal) if x.value == SUPPLY]
    alone = [x for side in sides if not set(supplies) & set(subterms(side)) for x in parameters_in(side)]
    return len(supplies), [order(x) for x in supplies], [order(x) for x in alone if x.value == DEMAND]


def _tactics(domain: Domain, terms: Sequence[Term], regime: Regime | None = None) -> tuple[Tactic, ...]:
    """Where a regime's values are made from its level, that is the pivot."""
    if not (level := shared_level(terms)):
        return ()
    if regime and regime.point:
        there = Piece(floats(level).at(regime.point))(level)
        if there in subterms(*regime.values):
            return around(domain.restrict(level), domain.restrict(there))
    return around(domain.restrict(level))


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


def prove_cover(domain: Domain, terms: Sequence[Term], drafts: Sequence[Draft], seconds: float) -> Theorem:
    cover, impossible = or_(*(x.found for x in drafts if x.case)), (x.lemma for x in drafts if not x.case)
    tactics = _tactics(domain, terms)
    return theorem(domain, seconds, "that the cases cover the domain", cover, tactics, *impossible)


def prove_apart(domain: Domain, terms: Sequence[Term], drafts: Sequence[Draft], seconds: float) -> Theorem:
    disjoint, values = apart([x.found for x in drafts if x.case]), (x.lemma for x in drafts if x.case)
    return theorem(domain, seconds, "that no two cases overlap", disjoint, _tactics(domain, terms), *values)


def partition(
    domain: Domain, drafts: Sequence[Draft], lemmas: Sequence[Theorem], seconds: float
) -> Partition:
    """The lemmas are those two, which speak of the conditions as they were found."""
    cases = [(x.case, x.theorems) for x in drafts if x.case]
    claim, same = exactly_one([case.condition for case, _ in cases]), (theorems[0] for _, theorems in cases)
    whole = theorem(domain, seconds, "that the cases partition the domain", claim, _BY_LOGIC, *lemmas, *same)
    return proved_partition(domain, cases, whole)
