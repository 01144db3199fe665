"""Facts about products and quotients, which the solver sees only as unrelated constants.

A monomial is a weight, made of positive symbols, times a level, made of everything else. Most proofs
need only that multiplying by a weight keeps an order, so those facts come first.
"""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator
from functools import cache
from itertools import pairwise, permutations

from symjunction.kernel import rules
from symjunction.kernel.normal import normal, polynomial, positive
from symjunction.kernel.polynomials import UNIT, as_term, invertible, merged, over, plus
from symjunction.tactics.solver_values import SolverValues
from symjunction.tactics.term_index import CLEARED, DEFINING, NEWEST, STATED, TermIndex
from symjunction.tactics.term_queries import (
    EXTREMA,
    alone,
    atoms_of,
    bare,
    cofactor,
    denominator,
    part_of,
    sign,
    without,
)
from symjunction.terms.core import Term

Families = dict[tuple[Term, Term], list[Term]]  # for a weight and a kind, the monomials that it multiplies


@cache
def _level(mono: Term) -> Term:
    return part_of(mono, lambda atom: not invertible(atom))


def _without_idle(families: Families, known: Container[Term]) -> Families:
    """A ratio that no fact mentions is of use only where it joins two families."""
    while True:
        families = {key: members for key, members in families.items() if len(members) > 1}
        uses = Counter(x for members in families.values() for x in members)
        idle = {x for x, count in uses.items() if count == 1 and x not in known}
        if not idle:
            return families
        families = {key: [x for x in members if x not in idle] for key, members in families.items()}


class Products:
    def __init__(self, terms: TermIndex, lazy: bool = False) -> None:
        """`lazy` holds most facts back until the solver breaks them. That pays where asking it is cheap."""
        self.terms, self._lazy = terms, lazy
        self._families: list[tuple[Term, list[Term]]] = []  # a weight, and what it multiplies
        self._waiting: dict[tuple[Term, Term], None] = {}

    def _stated(self, origin: int = DEFINING) -> list[Term]:
        return [p for p, found in self.terms.compared.items() if found <= origin]

    def _multiply(self, weight: Term, p: Term) -> bool:
        return self.terms.apply(rules.product, weight, p)

    def _offer(self, weight: Term, p: Term) -> None:
        if not self._lazy:
            self._multiply(weight, p)
        elif not self.terms.has(rules.product, weight, p):
            self._waiting[weight, p] = None

    def first_facts(self) -> None:
        """The facts that nearly every proof needs."""
        self.terms.define_extrema()
        for p in self._stated(STATED):
            self._clear_denominators(p)
            for q in (atom for atom in atoms_of(p) if atom.op == "div"):
                self.terms.apply(rules.quotient, q, q, origin=CLEARED)
        for pivot, leaf in self._pivots():
            self._clear_denominators(normal(pivot - leaf), weights_too=True)
        self._distribute()
        self.connect()

    def connect(self) -> None:
        """Relate the monomials that there are, adding few."""
        self._signs()
        self._multiples()
        self._orders()

    # Quotients

    def _clear_denominators(self, p: Term, weights_too: bool = False) -> None:
        monos = polynomial(p)
        for mono, coefficient in monos.items():
            for q in (atom for atom in mono.args if atom.op == "div"):
                rest = without(mono, q)
                if _level(rest) is UNIT:
                    other = normal(q - as_term(over(monos, rest, coefficient)))
                    self.terms.apply(rules.quotient, q, other, origin=CLEARED)
                else:
                    self.terms.apply(rules.quotient, q, q)
                    self._multiply(q.args[1], p)
                    self._multiply(bare(rest), normal(q.args[0] - q * q.args[1]))
        if weights_too and denominator(p) is not UNIT:
            self._multiply(denominator(p), p)

    def _children(self) -> dict[Term, list[Term]]:
        """The values that each min or max chooses among, as far as the facts name them."""
        children = {atom: list(atom.args) for atom in self.terms.atoms if atom.op in ("min", "max")}
        return children | self.terms.choices

    def _pivots(self, across: bool = False) -> Iterator[tuple[Term, Term]]:
        """Each extremum that the claim speaks of, with the values at the bottom of it.

        Comparing those values with it alone, not with each other or the extrema between, is enough
        to pin it down. With `across`, whatever the claim compares it with is compared with them too.
        """
        children = self._children()
        spoken = {atom: None for p in self._stated(STATED) for atom in atoms_of(p)}
        leaf_values = [arg for args in children.values() for arg in args if arg not in children]
        quotient_parts = [part for q in self.terms.atoms if q.op == "div" for part in q.args]
        spoken |= {atom: None for p in (*leaf_values, *quotient_parts) for atom in atoms_of(p)}

        @cache
        def leaves(term: Term) -> tuple[Term, ...]:
            if term not in children:
                return (term,)
            return tuple(dict.fromkeys(leaf for child in children[term] for leaf in leaves(child)))

        for pivot in [atom for atom in spoken if atom in children]:
            others = [pivot]
            if across:
                for p in self._stated(STATED):
                    if coefficient := polynomial(p).get(alone(pivot)):
                        others.append(normal(pivot - p / as_term({UNIT: coefficient})))
            yield from ((other, leaf) for other in others for leaf in leaves(pivot))

    def _distribute(self) -> None:
        """Carry a factor into a min or max of flows, where that meets a monomial already there."""
        children, known = self._children(), self.terms.monomials
        size = 0
        while size < len(known):
            fresh, size = list(known)[size:], len(known)
            for mono in fresh:
                for atom in (atom for atom in mono.args if atom in children):
                    weight, args = cofactor(mono, alone(atom)), children[atom]
                    if weight is None or all(arg.op in (*EXTREMA, "div") for arg in args):
                        continue
                    if any(all(merged(weight, bare(x)) in known for x in polynomial(arg)) for arg in args):
                        for arg in args:
                            self._multiply(weight, normal(atom - arg))

    # Products

    def _signs(self) -> None:
        first: dict[Term, Term] = {}
        for mono in list(self.terms.monomials):
            level = _level(mono)
            if level is UNIT:
                continue
            base = first.setdefault(level, level if level in self.terms.monomials else mono)
            if base is not mono:
                self._offer(merged(mono, base, -1), base)
            if len(level.args) > 1 or level.value != (1,):
                for atom in level.args:
                    rest = without(mono, atom)
                    self._offer(alone(atom), rest)
                    if self._lazy and not positive(rest):
                        self.terms.read_number(rest, generation=NEWEST)
                    if self._lazy:
                        self.terms.read_number(atom, generation=NEWEST)

    def _by_atom(self) -> dict[Term, list[Term]]:
        index = defaultdict(list)
        for mono in self.terms.monomials:
            for atom in mono.args:
                index[atom].append(mono)
        return index

    @staticmethod
    def _weights(factor: Term, index: dict[Term, list[Term]]) -> Iterator[Term]:
        """What the factor is multiplied by in the monomials that there are."""
        atoms = _level(factor).args or factor.args
        for mono in min((index[atom] for atom in atoms), key=len, default=()):
            if weight := cofactor(mono, factor):
                yield weight

    def _candidates(self, compared: Iterable[Term], missing: int) -> Iterator[tuple[int, Term, Term]]:
        """Multiples of comparisons that bring at most so many new monomials, each with their number."""
        index, known = self._by_atom(), self.terms.monomials
        for p in compared:
            monos = list(dict.fromkeys(map(bare, polynomial(p))))
            anchors = [x for x in monos if x is not UNIT] if len(monos) > 1 else []
            anchors.sort(key=lambda x: min(len(index[atom]) for atom in _level(x).args or x.args))
            for weight in dict.fromkeys(w for x in anchors[: missing + 1] for w in self._weights(x, index)):
                new = sum(merged(weight, x) not in known for x in monos)
                if new <= missing:
                    yield new, weight, p

    def _multiples(self) -> None:
        """Multiply comparisons where that brings no new monomial, or one for a long equation."""
        equated = {fact.args[0] for fact in self.terms.equations if len(polynomial(fact.args[0])) > 2}
        found = [
            *self._candidates(self._stated(), 0),
            *self._candidates(filter(equated.__contains__, self._stated(STATED)), 1),
        ]
        for new, weight, p in found:
            if new:
                self._multiply(weight, p)
            else:
                self._offer(weight, p)

    def _kinds(self) -> dict[Term, list[Term]]:
        """Monomials that the facts compare with each other, directly or not. All ratios are of one kind."""
        kinds: dict[Term, list[Term]] = {}

        def join(monos: Iterable[Term]) -> None:
            joined = [kinds.setdefault(x, [x]) for x in monos if x is not UNIT]
            for kind in joined[1:]:
                target, source = kinds[joined[0][0]], kinds[kind[0]]
                if target is not source:
                    target += source
                    kinds.update(dict.fromkeys(source, target))

        ratios = []
        for p in self._stated():
            monos = polynomial(p)
            if sum(bare(x) is x for x in monos) <= (2 if len(monos) == 2 else 1):
                join(map(bare, monos))
                # d ≤ C makes d/C a ratio, whether or not the facts mention it.
                ratios += [
                    merged(bare(x), y, -1)
                    for x, y in permutations(monos, 2)
                    if y is not UNIT and _level(y) is UNIT
                ]
        join(ratios + [x for x in kinds if min(x.value) < 0 or (x.value == (1,) and x.args[0].op == "div")])
        return kinds

    def _orders(self) -> None:
        """For x and y of one kind, with w·x and w·y both present: they are in the same order."""
        kinds, index = self._kinds(), self._by_atom()
        families: Families = defaultdict(list)
        for x, kind in kinds.items():
            for weight in self._weights(x, index):
                families[weight, kind[0]].append(x)
        known = self.terms.monomials
        self._families = [
            (weight, [*members, UNIT] if weight in known else members)
            for (weight, _), members in _without_idle(families, known).items()
        ]

    def repair(self, values: SolverValues) -> bool:
        """Add the facts that the solver's values break, and say whether there were any."""
        added = False
        for weight, p in list(self._waiting):
            factor = 1 if positive(weight) else sign(values.monomial(weight))
            if factor * sign(values.number(p)) != sign(values.times(weight, p)):
                del self._waiting[weight, p]
                added |= self._multiply(weight, p)
        for weight, members in self._families:
            ranked = sorted(
                (values.monomial(x), values.monomial(merged(weight, x)), x.key, x) for x in members
            )
            factor = sign(values.monomial(weight)) if _level(weight) is not UNIT else 1
            for (x, wx, _, low), (y, wy, _, high) in pairwise(ranked):
                if factor * sign(y - x) != sign(wy - wx):
                    added |= self._multiply(weight, normal(as_term(plus({low: 1}, {high: -1}))))
        return added

    def more_facts(self, budget: int) -> bool:
        """Widen the search by about so many facts, the nearest first. Say whether there were any."""
        before = len(self.terms.obligation.facts)
        for p in self._stated():
            if self.terms.compared[p] == STATED:
                self._clear_denominators(p, weights_too=True)
        for pivot, leaf in self._pivots(across=True):
            self._clear_denominators(normal(pivot - leaf), weights_too=True)
        self.connect()
        if len(self.terms.obligation.facts) > before:
            return True
        for q in [atom for atom in self.terms.atoms if atom.op == "div"]:
            self.terms.apply(rules.quotient, q, q)
        ranked = sorted(
            self._candidates(self._stated(), missing=8), key=lambda c: (c[0], sum(map(abs, c[1].value)))
        )
        for _, weight, p in ranked:
            if len(self.terms.obligation.facts) > before + budget:
                break
            self._multiply(weight, p)
        self.connect()
        return len(self.terms.obligation.facts) > before
