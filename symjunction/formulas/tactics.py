"""Two tactics for the kernel, each far quicker on a formula's obligations than the general search."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from symjunction.formulas.tidy import EXTREMA
from symjunction.prover import rules
from symjunction.prover.kernel import Goal, Obligation
from symjunction.prover.normal import normal, polynomial
from symjunction.prover.polynomials import UNIT, TooLarge, as_term, invertible, merged, monomial, over, powers
from symjunction.tactics.survey import OutOfTime, Survey, bare
from symjunction.terms.core import Term


@dataclass(frozen=True)
class Tactic:
    """Cites the lemmas, adds its facts, and asks the solver once."""

    def add_facts(self, survey: Survey) -> None:
        """None, for a claim that follows from its lemmas by logic alone."""

    def __call__(self, goal: Goal, deadline: float) -> Obligation | None:
        obligation = Obligation(goal, seed=0)
        survey = Survey(obligation, deadline)
        for index in range(len(goal.lemmas)):
            survey.read(obligation.cite(index))
        try:
            self.add_facts(survey)
        except (OutOfTime, TooLarge):
            return None
        return obligation if obligation.close(deadline - time.monotonic()) else None


@cache
def leaves(term: Term) -> tuple[Term, ...]:
    """The values at the bottom of nested mins and maxes."""
    if term.op not in EXTREMA:
        return (term,)
    return tuple(dict.fromkeys(leaf for arg in term.args for leaf in leaves(arg)))


@dataclass(frozen=True)
class Pivot(Tactic):
    """Compares each of some values with one pivot, never with each other, under every weight that it has."""

    pivot: Term
    values: tuple[Term, ...]

    def add_facts(self, survey: Survey) -> None:
        for p in list(survey.compared):
            self._clear_weights(survey, p)
        survey.read_number(self.pivot)
        survey.define_extrema()
        own = {atom for mono in polynomial(self.pivot) for atom in mono.args if not invertible(atom)}
        for q in (atom for atom in own if atom.op == "div"):
            survey.apply(rules.quotient, q, q)
        inner = {atom for value in self.values for mono in polynomial(value) for atom in mono.args}
        self._distribute(survey, inner | own)
        self._replace_values(survey, own)
        weights = list(self._weights(survey, self.pivot))
        for value in self.values:
            monos = polynomial(value)
            if not any(atom.op == "div" for mono in monos for atom in mono.args):
                for weight in weights:
                    if all(merged(weight, mono) in survey.monomials for mono in monos):
                        survey.apply(rules.product, weight, normal(self.pivot - value))

    @staticmethod
    def _clear_weights(survey: Survey, p: Term) -> None:
        """Multiply a comparison by its denominators, where they are weights and not sums of them."""
        terms = polynomial(p)
        quotients = [(x, c) for x, c in terms.items() if any(atom.op == "div" for atom in x.args)]
        below = {atom: -power for mono in terms for atom, power in powers(mono).items() if power < 0}
        if below and not quotients:
            survey.apply(rules.product, monomial(below), p)
        elif below and len(quotients) == 1 and quotients[0][0].value == (1,):
            q = quotients[0][0].args[0]
            if len(polynomial(q.args[1])) == 1:
                survey.apply(rules.quotient, q, normal(q - p / quotients[0][1]))

    def _distribute(self, survey: Survey, known: set[Term]) -> None:
        """Carry weights into the mins and maxes above the pivot."""
        for mono in list(survey.monomials):
            for atom in (x for x in mono.args if x.op in EXTREMA and x not in known and len(mono.args) > 1):
                for arg in atom.args:
                    survey.apply(rules.product, merged(mono, monomial({atom: 1}), -1), normal(atom - arg))

    def _replace_values(self, survey: Survey, own: set[Term]) -> None:
        """Compare each quotient with the pivot, and do so again under each weight that the quotient has."""
        weighted: dict[Term, list[Term]] = {}
        for mono in survey.monomials:
            for atom in (
                x for x in mono.args if x.op not in ("symbol",) and x not in own and len(mono.args) > 1
            ):
                weighted.setdefault(atom, []).append(mono)
        for value in self.values:
            difference = normal(value - self.pivot)
            for mono, coefficient in polynomial(value).items():
                for atom in mono.args:
                    if atom.op == "div" and atom not in own:
                        scale = merged(mono, monomial({atom: 1}), -1)
                        rest = as_term(over(polynomial(difference), scale, coefficient))
                        survey.apply(rules.quotient, atom, normal(atom - rest))
                        survey.apply(rules.product, scale, rest) if scale is not UNIT else None
                    for multiple in weighted.get(atom, ()):
                        survey.apply(rules.product, merged(multiple, mono, -1), difference)

    @staticmethod
    def _weights(survey: Survey, term: Term) -> Iterator[Term]:
        for first in list(polynomial(term))[:1]:
            for mono in survey.monomials:
                weight = merged(mono, bare(first), -1)
                if weight is not UNIT and all(map(invertible, weight.args)):
                    yield weight


@dataclass(frozen=True)
class Clearing(Tactic):
    """Clears the denominators of each comparison, then its positive factors: enough for plain algebra."""

    def add_facts(self, survey: Survey) -> None:
        for p in list(survey.compared):
            while q := next((x for mono in polynomial(p) for x in mono.args if x.op == "div"), None):
                p = self._without(survey, p, q)
            self._cancel(survey, p)

    @staticmethod
    def _without(survey: Survey, p: Term, q: Term) -> Term:
        """The polynomial times the denominator of one of its quotients, with one power less of that."""
        top, bottom = q.args
        unit = monomial({q: 1})
        cofactor = as_term({merged(x, unit, -1): c for x, c in polynomial(p).items() if q in x.args})
        survey.apply(rules.quotient, q, q)
        survey.apply(rules.product, bottom, p)
        survey.apply(rules.product, cofactor, normal(top - bottom * q))
        return normal(bottom * p + cofactor * (top - bottom * q))

    @staticmethod
    def _cancel(survey: Survey, p: Term) -> None:
        each = [powers(mono) for mono in polynomial(p)]
        weights = {x for found in each for x in found if invertible(x)}
        common = monomial({x: min(found.get(x, 0) for found in each) for x in weights})
        if common is not UNIT:
            survey.apply(rules.product, common, as_term(over(polynomial(p), common, 1)))
