"""Choosing a statement to prove on the way to a goal, or to split into cases on.

The facts are a core: with the goal denied they clash, and none can be spared. So leaving out each in turn
gives a point, and a statement can stand in only for the facts at whose points it is false.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import combinations, islice
from typing import NamedTuple

from symjunction.arguments.facts import Fact, Reason, Why, effort, facts_of, options, parts
from symjunction.arguments.oracle import Oracle
from symjunction.kernel.normal import normal, polynomial
from symjunction.kernel.polynomials import UNIT, as_term, plus, scaled
from symjunction.terms.core import ZERO, Term, eq, le, lt, not_, or_

_TRIALS = 10  # of the most promising statements, which are then measured
_MOST_COMBINATIONS = 120
_LEAST_GAIN = 0.5

Awkwardness = Callable[[Term], float | None]  # of stating a formula; None if it cannot be stated here


class Cut(NamedTuple):
    formula: Term
    facts: list[Fact]  # those that prove it
    merit: float


def core(oracle: Oracle, fixed: Sequence[Term], facts: Sequence[Fact]) -> list[Fact] | None:
    """The facts that clash with the fixed formulas, earlier ones for choice."""
    first = {fact.formula: fact for fact in reversed(facts)}
    found = oracle.core(fixed, list(dict.fromkeys(fact.formula for fact in facts)))
    return None if found is None else [first[formula] for formula in found]


class Cuts:
    def __init__(
        self, oracle: Oracle, goal: Term, facts: list[Fact], awkwardness: Awkwardness, easy: float
    ) -> None:
        self.oracle, self.goal, self.facts, self.awkwardness, self.easy = (
            oracle,
            goal,
            facts,
            awkwardness,
            easy,
        )
        self.effort = effort(facts)
        self._landmarks = {x for fact in facts for x in fact.landmarks}

    def best(self) -> Cut | None:
        """A consequence of the facts from which the goal is easier."""
        cut = self._best_of(self._written)
        if cut is None or cut.merit < 1:
            other = self._best_of(self._failures(self._combined()))
            cut = max(filter(None, (cut, other)), key=lambda x: x.merit, default=None)
        return cut

    def cases(self, supposed: Sequence[Term]) -> tuple[Term, float] | None:
        """A condition to split on, and the effort of the harder case."""

        def cost(formula: Term, holds: float, fails: float) -> float:
            return holds + fails + max(holds, fails) + 2 * (self.awkwardness(formula) or 0)

        guesses = {
            x: cost(x, effort(false), effort(set(self.facts) - set(false)))
            for x, false in self._written.items()
            if x.op in ("le", "lt", "eq", "all", "member") and self.awkwardness(x) is not None
        }
        found = []
        for formula in sorted(guesses, key=guesses.__getitem__)[:_TRIALS]:
            holds, fails = (
                effort(core(self.oracle, [not_(self.goal), x], self.facts) or ())
                for x in (formula, not_(formula))
            )
            known = [x.formula for x in self.facts]
            is_open = not any(
                x in known or self.oracle.clash([x, *supposed]) for x in (formula, not_(formula))
            )
            if is_open and max(holds, fails) < self.effort:
                found.append((cost(formula, holds, fails), formula, max(holds, fails)))
        return min(found, key=lambda x: x[0])[1:] if found else None

    def _best_of(self, failures: dict[Term, list[Fact]]) -> Cut | None:
        true = self.oracle.true_with([x.formula for x in self.facts], list(failures))
        guesses = {}
        for formula, false in failures.items():
            if false and (formula in true or not true) and formula is not self.goal:
                rest = [fact for fact in self.facts if fact not in false]
                if (merit := self._merit(formula, false, rest)) is not None:
                    guesses[formula] = merit
        best, formulas = None, [x.formula for x in self.facts]
        ranked = sorted(guesses, key=guesses.__getitem__, reverse=True)
        implied = (x for x in ranked if self.oracle.clash([not_(x), *formulas]))
        for formula in islice(implied, _TRIALS):
            if best and best.merit >= guesses[formula]:
                break
            used = core(
                self.oracle, [not_(formula)], sorted(self.facts, key=lambda x: x not in failures[formula])
            )
            if used is None:
                continue
            left = core(self.oracle, [not_(self.goal), formula], sorted(self.facts, key=used.__contains__))
            merit = self._merit(formula, used, left or [])
            if merit is not None and (not best or merit > best.merit):
                best = Cut(formula, used, merit)
        return best

    def _merit(self, formula: Term, used: list[Fact], left: list[Fact]) -> float | None:
        """An easy step that leaves much less to do is best, and next a hard one that a writer would state."""
        before, after = effort(used), effort(left)
        gain = self.effort - after - effort(facts_of(formula, Reason(Why.STEP, None)))
        if len(used) == 1 and used[0].formula is formula:  # it would only be said again
            return None
        if gain < _LEAST_GAIN or before >= self.effort or (awkward := self.awkwardness(formula)) is None:
            return None
        twice = before + after - self.effort
        is_landmark = formula in self._landmarks or formula.op == "all"
        bonus = 2 if is_landmark else -2.5 if before > self.easy else 0
        return min(gain, self.easy - 1) - 0.3 * twice - awkward + bonus

    @cached_property
    def _written(self) -> dict[Term, list[Fact]]:
        formulas = (self.goal, *(x.formula for x in self.facts))
        return self._failures(
            [
                *(x for fact in self.facts for x in fact.landmarks),
                *(x for y in formulas for x in statements_in(y)),
            ]
        )

    def _failures(self, formulas: Sequence[Term]) -> dict[Term, list[Fact]]:
        """For each formula, the facts that it might stand in for."""
        found: dict[Term, list[Fact]] = {x: [] for x in formulas if x.op != "bool"}
        for fact in self.facts if found else ():
            others = [x.formula for x in self.facts if x is not fact]
            true = self.oracle.true_with([not_(self.goal), *others], list(found))
            for formula in found.keys() - true:
                found[formula].append(fact)
        return found

    def _combined(self) -> list[Term]:
        """What comes of eliminating a term between two comparisons: the middle of a chain."""
        compared = [polynomial(x.args[0]) for x in self._written if x.op == "le"]
        found: dict[Term, None] = {}
        for p, q in combinations(compared, 2):
            for shared in (x for x in p if x in q and x is not UNIT):
                rest = plus(scaled(p, q[shared]), scaled(q, -p[shared]))
                if len(rest) <= max(len(p), len(q)) + 1:
                    found[normal(eq(as_term(rest), ZERO))] = None
        shortest = sorted((x.args[0] for x in found if x.op == "eq"), key=lambda x: len(polynomial(x)))
        return [y for x in shortest[:_MOST_COMBINATIONS] for y in _signs(x) if y not in self._written]


def statements_in(formula: Term) -> Iterator[Term]:
    """The statements in a formula, and those that are close to them."""
    inner = not_(formula) if formula.op == "not" else formula
    if inner.op in ("le", "lt", "eq", "signs"):
        yield from (x for number in inner.args if number is not ZERO for x in _signs(number))
    elif inner.op in ("and", "or"):
        ways = options(formula)
        yield formula
        yield from (normal(or_(*(x for x in ways if x is not y))) for y in ways if len(ways) > 2)
        yield from (x for y in (ways if len(ways) > 1 else parts(formula)) for x in statements_in(y))
    else:
        yield from (inner, not_(inner))


def _signs(number: Term) -> Iterator[Term]:
    for relation in (eq, le, lt):
        yield from (normal(relation(number, ZERO)), normal(not_(relation(number, ZERO))))
