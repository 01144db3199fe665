"""A tactic for traced paths: ask the solver, and add the facts about products that its answer breaks.

A trace has many paths, and most of its products matter on few of them. So each round looks only at
the comparisons that the solver's answer relies on. Like any tactic it can only apply the kernel's rules.
"""

import time
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.obligation import Goal, Obligation
from symjunction.kernel.polynomials import UNIT, by_key, invertible, merged, monomial, powers
from symjunction.tactics.relevancy import Relevancy
from symjunction.tactics.term_queries import (
    alone,
    bare,
    denominator,
    part_of,
    sign,
    weight_of,
)
from symjunction.terms.core import TRUE, Term, add

Multiples = dict[Term, dict[Term, Term]]


@dataclass(frozen=True)
class Refine:
    deadline: float
    effort: int  # more tries more products

    def __call__(self, goal: Goal) -> Obligation:
        obligation = Obligation(goal, seed=0, lean=True)
        Refinement(obligation).run(self.deadline, self.effort)
        return obligation


def _is_share(atom: Term) -> bool:
    """A symbol of two links, such as a turning proportion, acts as a weight even if it may be zero."""
    return atom.op == "symbol" and len(atom.args) == 2


@cache
def _core(mono: Term) -> Term:
    """The monomial without its weights: capacities, priorities and turning proportions."""
    return part_of(mono, lambda atom: not (invertible(atom) or _is_share(atom)))


@cache
def _cofactor(mono: Term, factor: Term) -> Term | None:
    rest = merged(mono, factor, -1)
    return rest if rest is not UNIT and min(rest.value) > 0 else None


@cache
def _peeled(mono: Term) -> tuple[Term, Term] | None:
    """An outermost factor and the rest: a turning proportion first, then what is positive, then any."""
    turn = next((atom for atom, power in powers(mono).items() if _is_share(atom) and power > 0), None)
    factor = alone(turn) if turn else weight_of(mono)
    if factor is UNIT and mono is not UNIT:
        factor = monomial({mono.args[0]: 1})
    return None if factor is mono else (factor, merged(mono, factor, -1))


@cache
def _running_totals(p: Term) -> list[tuple[Term, ...]]:
    """The x, y, ... of each part w·x + w·y + ... A model that raises flows in steps compares such sums."""
    groups = defaultdict(list)
    for mono, coefficient in polynomial(p).items():
        for weight in dict.fromkeys((merged(mono, _core(mono), -1), part_of(mono, _is_share))):
            if weight is not UNIT:
                groups[weight, coefficient].append(merged(mono, weight, -1))
    return [by_key(group) for group in groups.values() if len(group) > 1]


def _is_bound(p: Term) -> bool:
    """Whether it compares plain symbols, as d ≤ C does. Its multiples are few, and often needed."""
    return all(mono.value == (1,) and mono.args[0].op == "symbol" for mono in polynomial(p))


def _shared_weights(multiples: Multiples, monos: Iterable[Term]) -> list[Term]:
    rows = [multiples.get(x, {}) for x in monos]
    return [weight for weight in min(rows, key=len) if all(weight in row for row in rows)]


class Refinement:
    def __init__(self, obligation: Obligation) -> None:
        self.obligation = obligation
        self.applied: set[tuple[Term, Term]] = set()
        self.seen: set[Term] = set()
        self.follow: dict[Term, list[Term]] = defaultdict(list)  # what matters wherever the key does
        self.depth: dict[Term, int] = {}  # how many widenings are behind a polynomial
        for fact in obligation.goal.facts:
            self._define(fact)

    def run(self, deadline: float, effort: int) -> None:
        while (left := deadline - time.monotonic()) > 0:
            if self.obligation.close(left) or not self.obligation.satisfied:
                return
            answer = Relevancy(self.obligation, self.follow)
            if not (self._repair(answer, True) or self._repair(answer, False) or self._widen(answer, effort)):
                return

    def _define(self, term: Term) -> None:
        """Give each min, max and quotient in a normal term its definition, and each product its sign."""
        if term in self.seen:
            return
        self.seen.add(term)
        if term.op in ("min", "max"):
            self.obligation.apply(rules.extremum, term)
            self.follow[term] += [normal(term - arg) for arg in term.args]
        elif term.op == "floor":
            self.follow[term] += term.args
        elif term.op == "div":
            self.obligation.apply(rules.quotient, term, term)
            self.follow[term] += [normal(term.args[0] - term.args[1] * term), term.args[1]]
        elif term.op == "mono" and bare(term) is not term:
            self._define(bare(term))
        elif term.op == "mono" and (parts := _peeled(term)):
            self._multiply(*parts)
            self.follow[term] += parts
        for part in (*term.args, *self.follow.get(term, ())):
            self._define(part)

    def _multiply(self, weight: Term, p: Term) -> bool:
        if (weight, p) in self.applied:
            return False
        self.applied.add((weight, p))
        self._define(weight)
        return self.obligation.apply(rules.product, weight, p) is not TRUE

    def _multiples(self, answer: Relevancy, weights_only: bool) -> Multiples:
        """For each monomial x in play, the w for which w·x is in play too, and that product."""
        groups = defaultdict(list)
        for mono in answer.monomials:
            groups[_core(mono) if weights_only else UNIT].append(mono)
        return {
            x: {weight: mono for mono in group if (weight := _cofactor(mono, x))}
            for group in groups.values()
            for x in group
        }

    def _repair(self, answer: Relevancy, weights_only: bool) -> bool:
        """Add facts that the answer breaks and that need no new product. Say whether there were any."""
        multiples, value = self._multiples(answer, weights_only), answer.values.number
        families = defaultdict(list)
        for x, row in multiples.items():
            for weight, product in row.items():
                families[weight].append((value(x), value(product), x))
        for parts in dict.fromkeys(parts for p in answer.polynomials for parts in _running_totals(p)):
            for weight in _shared_weights(multiples, parts):
                products = [multiples[x][weight] for x in parts]
                families[weight].append((sum(map(value, parts)), sum(map(value, products)), add(*parts)))
        added = False
        for weight, members in families.items():
            factor = answer.values.sign_by_factors(weight)
            if len(members) < 2 or not factor:
                continue
            members.sort(key=lambda member: member[:2])
            for (u, wu, first), (v, wv, second) in pairwise(members):
                if sign(wu - wv) != factor * sign(u - v):
                    added |= self._multiply(
                        weight, first - second if first.key < second.key else second - first
                    )
        for p in answer.polynomials:
            terms = polynomial(p)
            if sorted(terms.values()) == [-1, 1] or len(terms) < 2:
                continue
            for weight in _shared_weights(multiples, terms):
                total = sum(c * value(multiples[x][weight]) for x, c in terms.items())
                if sign(total) != answer.values.sign_by_factors(weight) * sign(value(p)):
                    added |= self._multiply(weight, p)
        return added

    def _widen(self, answer: Relevancy, effort: int) -> bool:
        """Bring new products into play, the most promising first. Say whether there were any."""
        found = defaultdict(list)
        if effort:
            for cost, weight, p in self._candidates(answer):
                cost += self.depth.get(p, 0)
                if cost <= effort and normal(weight * p) not in self.follow[p]:
                    found[cost].append((weight, p))
        if found:
            for weight, p in found[min(found)]:
                product = normal(weight * p)
                self._multiply(weight, p)
                self._define(product)
                self.follow[p].append(product)
                self.depth.setdefault(product, min(found))
        return bool(found)

    def _candidates(self, answer: Relevancy) -> Iterator[tuple[int, Term, Term]]:
        multiples = self._multiples(answer, False)
        for p in answer.polynomials:
            terms, tight = polynomial(p), answer.values.number(p) == 0
            if len(terms) < 2:
                continue
            if denominator(p) is not UNIT:
                yield 1, denominator(p), p
            for x in terms:
                positive = weight_of(x)
                if len(terms) == 2 and positive is not UNIT:
                    yield 1, merged(UNIT, positive, -1), p
                for atom in x.args:
                    if atom.op == "div":
                        yield 3, atom.args[1], p
            for weight in dict.fromkeys(w for x in terms if x is not UNIT for w in multiples[x]):
                missing = sum(weight not in multiples[x] for x in terms)
                if missing and _is_bound(p) and weight.value == (1,):
                    yield 1, weight, p
                elif missing:
                    yield 1 + (not tight) + (missing > 1) + (_core(weight) is not UNIT), weight, p
