"""Proving a formula from facts, by propositional logic and linear arithmetic."""

import math
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from functools import partial
from typing import NamedTuple

from symjunction.export.lean.literal import term as build
from symjunction.export.lean.proofs.identities import identity
from symjunction.export.lean.proofs.nodes import Node, NotExported, boolean, natural, rule
from symjunction.export.lean.proofs.resolution import nogood_kind, resolution
from symjunction.export.lean.proofs.search import Nogood, Search
from symjunction.export.lean.proofs.simplex import Bound, Simplex
from symjunction.export.lean.proofs.translation import BUDGET, HEADS, Scope, lean, numeral, positive_numeral
from symjunction.kernel.polynomials import UNIT, Polynomial, monomial
from symjunction.terms.core import ZERO, Term, make, num

# For each connective, the lemmas that are its nogoods: whether it holds, and then which of its arguments do.
_GATES: dict[str, list[tuple[str, bool, tuple[int, ...]]]] = {
    "and": [("and_1", True, (-1,)), ("and_2", True, (-2,)), ("and_3", False, (1, 2))],
    "or": [("or_1", False, (1,)), ("or_2", False, (2,)), ("or_3", True, (-1, -2))],
    "implies": [("implies_1", False, (-1,)), ("implies_2", False, (2,)), ("implies_3", True, (1, -2))],
    "iff": [
        ("iff_1", True, (1, -2)),
        ("iff_2", True, (-1, 2)),
        ("iff_3", False, (1, 2)),
        ("iff_4", False, (-1, -2)),
    ],
}


class Fact(NamedTuple):
    """A formula, and how to prove it if it turns out to be needed."""

    formula: Term
    proof: Callable[[], Node]


class Theory(NamedTuple):
    """What is known beyond logic."""

    # For a formula with no connective: another that is the same, with the proof of that.
    same_as: Callable[[Term, Scope], Fact | None]
    about: Callable[[Term, Scope], Iterable[Fact]]  # a monomial


def deduce(theory: Theory, goal: Term, scope: Scope, facts: Iterable[Fact] = ()) -> Node:
    problem = _Problem(theory, scope)
    denial = problem.rule_out([(goal, True)], None)
    for fact in facts:
        problem.assume(fact)
    return problem.proof(denial)


def terms_of(number: Term) -> Polynomial:
    """A number in normal form, as its polynomial."""
    if number.op == "poly":
        return dict(zip(number.args, number.value, strict=True))
    if number.op == "num":
        return {UNIT: number.value} if number.value else {}
    return {monomial({number: 1}): 1}


class _Problem:
    def __init__(self, theory: Theory, scope: Scope) -> None:
        self._theory, self._scope = theory, scope
        self._numbers: dict[Term, int] = {}
        self._pending: list[tuple[Term, bool]] = []
        self._seen: set[tuple[Term, bool]] = set()
        self._nogoods: dict[Nogood, Callable[[], Node] | None] = {}
        self._bounds: dict[int, Bound] = {}
        self._forms: dict[Term, int] = {num(1): 0}
        self._monomials: set[Term] = set()

    def rule_out(
        self, literals: list[tuple[Term, bool]], proof: Callable[[], Node] | None, skip: int = 0
    ) -> Nogood:
        """Add a nogood. It may make each literal false, so all but the first `skip` need a meaning then."""
        numbers = [
            self._numbers.setdefault(term, len(self._numbers) + 1) * (1 if holds else -1)
            for term, holds in literals
        ]
        nogood = Nogood(tuple(numbers))
        self._nogoods[nogood] = proof
        self._pending += [(term, not holds) for term, holds in literals[skip:]]
        return nogood

    def assume(self, fact: Fact) -> None:
        self.rule_out(
            [(fact.formula, False)], lambda: rule("fact", lean(fact.formula, self._scope), fact.proof())
        )

    def _lemma(self, name: str, terms: Iterable[Term], proof: Callable[[], Node] | None = None) -> Node:
        return rule(name, *(lean(x, self._scope) for x in terms), *([proof()] if proof else []))

    def _define(self, term: Term, holds: bool) -> None:
        """Add what follows where the formula has that value."""

        def gate(name: str, terms: Iterable[Term], *others: tuple[Term, bool]) -> None:
            self.rule_out([(term, holds), *others], partial(self._lemma, name, terms), skip=1)

        op, args = term.op, term.args
        if op == "bool":
            if term.value != holds:
                gate("true_1" if term.value else "false_1", ())
        elif op == "not":
            gate("not_1", [args[0] if holds else term], (args[0], holds))
        elif op in _GATES:
            pair: tuple[Term, ...] = args if len(args) == 2 else (args[0], make(op, args[1:]))
            for name, _, places in (x for x in _GATES[op] if x[1] == holds):
                gate(name, pair, *((pair[abs(place) - 1], place > 0) for place in places))
        elif same := self._theory.same_as(term, self._scope):
            proof = partial(self._lemma, "same_1" if holds else "same_2", (term, same.formula), same.proof)
            self.rule_out([(term, holds), (same.formula, not holds)], proof, skip=1)
        elif op in ("le", "lt"):
            self._bound(term)

    def _bound(self, term: Term) -> None:
        literal, strict = self._numbers[term], int(term.op == "lt")
        form = self._forms.setdefault(term.args[0], len(self._forms))
        self._bounds[literal] = Bound(form, -1, strict, literal)
        self._bounds[-literal] = Bound(form, 1, 1 - strict, -literal)
        for mono in terms_of(term.args[0]):
            if mono not in self._monomials:
                self._monomials.add(mono)
                for fact in self._theory.about(mono, self._scope):
                    self.assume(fact)

    def proof(self, denial: Nogood) -> Node:
        while self._pending:
            if (literal := self._pending.pop()) not in self._seen:
                self._seen.add(literal)
                self._define(*literal)
        forms = [terms_of(form) for form in self._forms]
        simplex = Simplex([{x: int(c * _scale(p)) for x, c in p.items()} for p in forms])
        simplex.add(Bound(0, 1, 1, 0))  # the number 1 is an unknown too, and is positive
        search = Search(len(self._numbers), self._bounds, simplex, BUDGET.get())
        last = search.refute(self._nogoods)
        if last is None:
            raise NotExported("the export could not follow a step of the proof")
        formulas = list(self._numbers)

        def justified(nogood: Nogood) -> Node:
            given = self._nogoods.get(nogood)
            return given() if given else _combination(nogood.multiples, formulas, self._scope)

        return resolution(
            search.events, last, denial, lambda x: lean(formulas[x - 1], self._scope), justified
        )


def _scale(p: Polynomial) -> int:
    return math.lcm(*(c.denominator for c in p.values()))


def _combination(multiples: Mapping[Bound, int], formulas: list[Term], scope: Scope) -> Node:
    """The nogood of some bounds: their multiples add up to a false comparison of numbers."""
    total, strict, constant = ZERO, False, Fraction(0)
    steps, literals = [], []
    for bound, multiple in (x for x in multiples.items() if x[0].literal):
        formula, holds = formulas[abs(bound.literal) - 1], bound.literal > 0
        number, p = formula.args[0], terms_of(formula.args[0])
        factor = multiple * _scale(p)
        flags = (boolean(strict), boolean(formula.op == "lt"))
        steps.append((holds, factor, (*flags, lean(total, scope), numeral(factor), lean(number, scope))))
        literals.append(lean(formula, scope) if holds else HEADS["not"](lean(formula, scope)))
        total = build("add", total, build("mul", num(factor), number if holds else build("neg", number)))
        strict, constant = strict or bool(bound.least), constant - bound.sign * factor * p.get(UNIT, 0)
    sign = rule("num_nonneg", natural(int(constant))) if strict else positive_numeral(constant)
    sums_up = identity(total, num(constant), scope)
    proof = rule("end_lt" if strict else "end_le", *sums_up.sides, sums_up.proof, sign)
    for place, (holds, factor, arguments) in reversed(list(enumerate(steps))):
        rest = nogood_kind(literals[place + 1 :])
        proof = rule("step" if holds else "step_not", *arguments, rest, positive_numeral(factor), proof)
    return rule("start", nogood_kind(literals), proof)
