"""Sums over any number of links: a combination of sums has the sign that all its terms have.

The case says which combinations are worth trying: those whose terms have one sign at every link in it.
A combination that fails leaves a link behind, which rules out others.
"""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import as_term, over, plus, powers, times
from symjunction.tactics.guided.arithmetic import Arithmetic
from symjunction.tactics.guided.combinations import Products, combinations_of, is_lone, links_across, sum_in
from symjunction.tactics.guided.implicant import GOAL, Implicant
from symjunction.tactics.term_queries import (
    atoms_of,
    content,
    links_in,
    row_of,
    sign,
    weight_of,
    without,
)
from symjunction.terms.binding import binder, bound, instantiate, shift
from symjunction.terms.core import FALSE, ONE, SIDES, TRUE, ZERO, M, Term, and_, eq, ite, le, not_


class Comparison(NamedTuple):
    """If no term is negative, the total is at least 0, and at least each term. Some links are left out."""

    side: str
    total: Term
    apart: tuple[Term, ...] = ()

    @property
    def summand(self) -> Term:
        return _summand(self.total, self.side)

    @property
    def body(self) -> Term:
        return _without(self.side, self.summand, self.apart)

    @property
    def premise(self) -> Term:
        """That no term is negative, without the weight: so it serves every exit alike."""
        return _nowhere_negative(self.side, _unweighted(self.body)[1])


class Sums:
    """The comparisons made in one attempt."""

    def __init__(self) -> None:
        self._made: dict[Comparison, list[Term]] = {}  # each with the sums that gave rise to it
        self._premises: set[Term] = set()
        self._goal_like: set[Term] = set()  # witnesses for sums that name no other link

    def follow(self, case: Implicant) -> None:
        """Take into the case what has been said of its sums."""
        done: set[object] = set()
        size = -1
        while size < len(done):
            size = len(done)
            for atom in [x for x in case.atoms if x.op == "sum" and x not in done]:
                done.add(atom)
                _commute(case, atom)
            for comparison, sums in self._made.items():
                if all(atom in case.atoms for atom in sums):
                    links = self._links(case, comparison)
                    if (comparison, len(links)) not in done:
                        done.add((comparison, len(links)))
                        self._bound(case, comparison, links)

    def _links(self, case: Implicant, comparison: Comparison) -> list[Term]:
        """The links at whose terms a total is bounded."""
        local, elements = case.memory.local, case.elements[comparison.side]
        if comparison.premise is TRUE:  # this costs no witness, so any link will do that has such a term
            return [x for x in elements if all(y in case.atoms for y in atoms_of(_at(comparison.summand, x)))]
        return [x for x in elements if x not in comparison.apart and (x not in local or x in self._goal_like)]

    def _bound(self, case: Implicant, comparison: Comparison, links: list[Term]) -> None:
        side, body, premise, before = comparison.side, comparison.body, comparison.premise, case.log.added
        for link in links:
            case.log.apply(rules.sum_bounds_term, side, body, link)
        met = and_(*(_conclusion(side, body, link) for link in (None, *links)))
        fresh = case.log.added > before
        if fresh or case.values.holds(met):
            if premise is not TRUE or _is_linked(case, comparison.total):
                case.follow(met, fresh, stated=False)
                for link in (*comparison.apart, *links):
                    case.add_row(_at(comparison.summand, link))
        elif premise is not TRUE and not case.values.holds(premise):
            case.follow(not_(premise))

    def compare(
        self, case: Implicant, arithmetic: Arithmetic, count: int, doubt: int, widely: bool = True
    ) -> None:
        """Make the likeliest new comparisons, with at most so many new premises and so much against them."""
        ranked: list[tuple[tuple[int, ...], Comparison, Products]] = []
        for side in SIDES:
            split, anchored = _split_off(case, side), _anchored(case, side)
            for total, products, directed, eliminated in combinations_of(case, side, widely):
                if directed:
                    if Comparison(side, total) not in self._made:
                        ranked.append(((0, 1), Comparison(side, total), products))
                    continue
                for signed in (total, normal(-total)):
                    if rated := self._rate(case, Comparison(side, signed), split):
                        (against, unlikeness), comparison = rated
                        if comparison.premise is not TRUE and not links_across(total, side) <= anchored:
                            against += 2
                        ranked.append(
                            (
                                (against, min(unlikeness, 3) if eliminated else unlikeness),
                                comparison,
                                products,
                            )
                        )
        ranked.sort(key=lambda entry: entry[0])
        for score, comparison, products in ranked:
            known = comparison.premise in self._premises
            if score[0] <= doubt and (known or count > 0):
                count -= not known and comparison.premise is not TRUE
                for weight, row in products:
                    arithmetic.keep_multiple(weight, row)
                self._add(case, comparison)

    def _rate(
        self, case: Implicant, whole: Comparison, split: dict[Term, set[Term]]
    ) -> tuple[tuple[int, ...], Comparison] | None:
        """How much speaks against a comparison, and the comparison without the links that are special."""
        side, total, _ = whole
        if whole.summand is ZERO or whole.premise is FALSE:
            return None
        if whole.premise is TRUE and whole not in self._made:
            return (0, 0), whole
        plain = _unweighted(whole.summand)[1]
        signs = {link: _sign_at(case, plain, link) for link in case.elements[side]}
        special = {link for atom in atoms_of(total) for link in split.get(atom, ())}
        named = {link for link in signs if signs[link] < 0 and _is_named(case, link)}
        apart = tuple(sorted(special | named, key=lambda link: link.key))
        comparison = whole._replace(apart=apart)
        if comparison in self._made or (whole.premise is TRUE and not special):
            return None
        # A sign that rests on products which the solver has not seen is only a guess.
        sure = {link for link in signs if signs[link] < 0 and _is_known(case, _at(plain, link))} - special
        against = 2 * len(sure - named) + any(signs[link] < 0 for link in signs if link not in special)
        if comparison.premise in self._premises and not case.values.holds(comparison.premise):
            against += 2
        value = sign(case.values.number(total))
        helps = value < 0 or (value == 0 and 1 in signs.values()) or special or not _is_known(case, total)
        if value < 0 and case.rows.get(row_of(polynomial(total)) or total) == GOAL:
            return (0, 0), whole if whole not in self._made else comparison
        return (against + (not helps), _unlikeness(whole.summand)), comparison

    def _add(self, case: Implicant, comparison: Comparison) -> None:
        log, side, body, premise = case.log, comparison.side, comparison.body, comparison.premise
        stated = _nowhere_negative(side, body)
        if stated.op == "all" and premise.op == "all":
            some, (weight, plain) = rules.witness(stated), _unweighted(body)
            log.apply(rules.sum_bounds_term, side, body, some)
            log.apply(rules.instance, stated, some)
            if premise is not stated:
                log.apply(rules.at_witness, stated)
                log.apply(rules.instance, premise, some)
                log.apply(rules.product, _at(weight, some), _at(plain, some))
            case.memory.local.add(rules.witness(premise))
            if not links_across(comparison.total, side):
                self._goal_like.add(rules.witness(premise))
        elif _is_linked(case, comparison.total):
            log.apply(rules.sum_bounds_term, side, body, ONE if side == "A" else normal(M + 1))
        self._made[comparison] = [x for x in atoms_of(comparison.total) if x.op == "sum" and x in case.atoms]
        self._premises.add(premise)
        self._bound(case, comparison, self._links(case, comparison))


def _is_linked(case: Implicant, total: Term) -> bool:
    """Whether the case does more with the total than compare it with a number."""
    return not is_lone(total) or any(
        stated and not is_lone(row) and atoms_of(total)[0] in atoms_of(row)
        for row, stated in case.rows.items()
    )


def _anchored(case: Implicant, side: str) -> set[Term]:
    """The other side's links whose sums are likely to matter: the claim's own, and those in equations."""
    rows = (row for row in case.equations if any(x.op == "sum" for x in atoms_of(row)))
    named = (link for links in case.elements.values() for link in links if _is_named(case, link))
    local = case.memory.local
    return {*named, *local, *(link for row in rows if not is_lone(row) for link in links_across(row, side))}


def _split_off(case: Implicant, side: str) -> dict[Term, set[Term]]:
    """For each sum, the links whose terms stand beside it in a row."""
    found: dict[Term, set[Term]] = defaultdict(set)
    for row, stated in case.rows.items():
        if stated:
            for atom, link in _beside(row, side):
                if _is_named(case, link):
                    found[atom].add(link)
    return found


@cache
def _beside(row: Term, side: str) -> tuple[tuple[Term, Term], ...]:
    terms = polynomial(row)
    links = {link for its_side, link in links_in(row) if its_side == side}
    return tuple(
        (atom, link)
        for mono in terms
        if (atom := sum_in(mono, side)) and atom.op == "sum"
        for link in links
        if any(x in terms for x in polynomial(_at(_summand(mono, side), link)))
    )


def _is_named(case: Implicant, link: Term) -> bool:
    """Whether the claim itself speaks of the link."""
    return link.op != "witness" or case.memory.generation.get(link) == 0


def _is_known(case: Implicant, p: Term) -> bool:
    return all(map(case.values.knows, polynomial(case.values.resolved(p))))


def _sign_at(case: Implicant, body: Term, link: Term) -> int:
    return sign(sum(c * case.values.number(_at(mono, link)) for mono, c in polynomial(body).items()))


def _commute(case: Implicant, atom: Term) -> None:
    for mono in polynomial(atom.args[1]):
        for inner in (x for x, power in powers(mono).items() if x.op == "sum" and power == 1):
            body = shift(without(mono, inner), 1) * inner.args[1]
            fresh = not case.log.has(rules.sums_commute, atom.value, inner.value, body)
            case.follow(case.log.apply(rules.sums_commute, atom.value, inner.value, body), fresh)


@cache
def _summand(total: Term, side: str) -> Term:
    """The term whose sum over the side is the total."""
    parts = []
    for mono, coefficient in polynomial(total).items():
        atom = sum_in(mono, side)
        assert atom is not None
        body = polynomial(atom.args[1] if atom.op == "sum" else ONE)
        parts.append(times({without(mono, atom): coefficient}, body))
    return as_term(plus(*parts))


@cache
def _unlikeness(summand: Term) -> int:
    """Two terms that differ in one factor are likeliest to be comparable; then one term alone."""
    terms = over(polynomial(summand), content(summand), 1)
    factors = sum(len(mono.args) for mono in terms)
    return 4 if len(terms) == 1 else 2 if factors <= 2 else 2 + factors


@cache
def _unweighted(body: Term) -> tuple[Term, Term]:
    """The positive factor common to a summand's terms, and what it leaves."""
    weight = weight_of(content(body))
    return weight, as_term(over(polynomial(body), weight, 1))


@cache
def _without(side: str, body: Term, links: tuple[Term, ...]) -> Term:
    for link in links:
        body = ite(eq(bound(0, side), link), ZERO, body)
    return normal(body)


@cache
def _nowhere_negative(side: str, body: Term) -> Term:
    return normal(binder("all", side, le(ZERO, body)))


@cache
def _conclusion(side: str, body: Term, link: Term | None) -> Term:
    return normal(le(ZERO if link is None else instantiate(body, (link,)), binder("sum", side, body)))


@cache
def _at(term: Term, link: Term) -> Term:
    return normal(instantiate(term, (link,)))
