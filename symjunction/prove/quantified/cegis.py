"""Deciding a statement with `exists` at one size, by way of statements without it.

A proof with some witnesses and rivals is a proof. A point that breaks that version may only show that they
were the wrong ones, so it either suggests better ones, or is confirmed on the statement itself. To confirm
it, each `exists` is decided there: by values that are evaluated exactly, or by a kernel proof that there
are none.
"""

import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any

from symjunction.decide import schedules
from symjunction.decide.methods import linearised, nonlinear, search
from symjunction.decide.questions import UNDECIDED, Attempt, Decision, Question, decide
from symjunction.definitions import XI
from symjunction.language.skolemize import Candidate, Elimination, Ways, given_values, tried
from symjunction.language.surface_terms import free_symbols, written_name
from symjunction.prove.quantified.kkt import stationary
from symjunction.prove.quantified.literals import by_link, fillings, literal, numbers_of
from symjunction.prove.quantified.model_projection import projected
from symjunction.prove.verdict import Candidates
from symjunction.search.points import slots
from symjunction.search.shrink import shrink
from symjunction.support.budget import share
from symjunction.terms.binding import instantiate, substitute
from symjunction.terms.core import ONE, SIDES, SUBSETS, N, Term, make, not_, subterms
from symjunction.terms.evaluate import Evaluator, Point, Undefined, Unsettled
from symjunction.terms.expand import MAX_EXPANDED_LINKS
from symjunction.terms.statement import Statement

QUICK_SEARCH = (Attempt("quick search", search(thorough=False)),)
THOROUGH_SEARCH = (Attempt("thorough search", search(thorough=True)),)
# With numbers for the junction few symbols are left, so the complete procedure comes early.
_AT_A_POINT = (
    Attempt("quick search", search(thorough=False), 0.2),
    Attempt("first products", linearised(thorough=False), 0.2),
    Attempt("real products, briefly", nonlinear, 0.3),
    *schedules.CLAIM[-3:],
)
_ROUNDS = 40
_SHRINK_SECONDS = 5

Size = tuple[int, int]


class ExistsForallSolver:
    """One statement, and the witnesses and rivals chosen for it so far."""

    def __init__(
        self,
        original: Statement,
        eliminate: Elimination,
        given: Ways = lambda node: (),
        obvious: Callable[[Term], list[Candidate]] = lambda node: [],
        record: dict[Statement, Candidates] | None = None,
    ) -> None:
        """`record` gets the candidates behind each statement that is made."""
        self._record = {} if record is None else record
        self._candidates: dict[Term, Candidate] = {}  # by the statement that it is a witness
        self.original, self.eliminate, self._given, self._obvious = original, eliminate, given, obvious
        self.stuck = False  # whether some point needs a candidate that does not suit every size
        self._open: list[Term] = []  # each `exists` of the last version that has no witness in the text
        # By `exists`, statements that a candidate is its witness: all that suit any size, those of them
        # that serve at each point met, those chosen, and more that were made for one size.
        self._options: dict[Term, list[Term]] = {}
        self._needs: dict[Term, list[set[Term]]] = defaultdict(list)
        self._chosen: dict[Term, list[Term]] = defaultdict(list)
        self._made: dict[tuple[Term, Size | None], list[Term]] = defaultdict(list)

    def sufficient(self, size: Size | None = None, optimal: bool = False) -> Statement:
        """A statement that implies the original one; with `optimal`, one that is fit only for a search."""
        self._open = []
        optima: dict[Term, int] = {}

        def ways(node: Term) -> list[Term]:
            if size and optimal and node.value.rival_of:
                return [not_(stationary(node, *size, optima.setdefault(node, len(optima))))]
            if given := list(self._given(node)):
                return given
            self._open.append(node)
            return self._chosen[node] + self._made[node, size]

        statement = self.eliminate(self.original, ways)
        used = {node: self._chosen[node] + self._made[node, size] for node in self._open}
        self._record[statement] = {
            node: tuple(map(self._candidates.__getitem__, used[node])) for node in used
        }
        return statement

    def _tried(self, node: Term, candidate: Candidate) -> Term:
        option = tried(node, candidate)
        self._candidates[option] = candidate
        return option

    def settle(
        self, size: Size, schedule: Sequence[Attempt], deadline: float, seed: int = 0, simplify: bool = True
    ) -> Decision:
        """A proof, or a point that is confirmed to break the original statement."""
        quick = schedule is QUICK_SEARCH
        steps = [(schedule, 1.0, False)]
        if any(x.op == "exists" and x.value.rival_of for x in subterms(self.original.formula())):
            steps = [(QUICK_SEARCH, 0.4, True), (schedule, 0.8, False)]
            steps += [] if quick else [(THOROUGH_SEARCH, 1.0, True)]
        for attempts, part, optimal in steps:
            until = share(deadline, part)
            for _ in range(_ROUNDS):
                statement = self.sufficient(size, optimal)
                decision = decide(attempts, until, Question(statement, *size, seed=seed))
                if decision.proved and not optimal:
                    return decision
                if decision.point is None:
                    break
                judge = QuantifierEvaluator(*size, self.completed(decision.point, size), share(deadline, 0.7))
                if self._choose(judge):
                    continue
                if judge.breaks(self.original.formula()):
                    point = self._simplest(statement, judge, deadline) if simplify else judge.point
                    return Decision(point=point)
                if self._take_numbers(judge):
                    continue
                self.stuck |= not optimal
                if quick or not self._make_formulas(judge):
                    break
        return UNDECIDED

    def completed(self, point: Point, size: Size) -> Point:
        """With values for the symbols that only an `exists` mentions."""
        free = free_symbols(self.original.formula())
        return {**{slot: Fraction(1) for x in free for slot in slots(x, *size)}, **point}

    def _simplest(self, statement: Statement, judge: "QuantifierEvaluator", deadline: float) -> Point:
        m, n = judge.m, judge.n
        until = share(deadline, 0.5, _SHRINK_SECONDS)
        own = {slot: judge.point[slot] for symbol in statement.symbols() for slot in slots(symbol, m, n)}
        simpler = {**judge.point, **shrink(statement, m, n, own, until, convincing=True)}
        return (
            simpler
            if QuantifierEvaluator(m, n, simpler, deadline).breaks(self.original.formula())
            else judge.point
        )

    def _choose(self, judge: "QuantifierEvaluator") -> bool:
        """Take candidates that serve at this point as well as at the earlier ones. Say if that is news."""
        news = False
        for node in dict.fromkeys(self._open):
            if node not in self._options:
                self._options[node] = list(dict.fromkeys(self._tried(node, x) for x in self._obvious(node)))
            for fill in fillings(node, judge.m, judge.n):
                if time.monotonic() > judge.deadline:
                    return False
                serving = {x for x in self._options[node] if judge.surely(fill(x))}
                if serving and serving.isdisjoint(self._chosen[node]):
                    self._needs[node].append(serving)
                    news = True
            self._chosen[node] = _cover(self._options[node], self._needs[node])
        return news

    def _witnesses(self, judge: "QuantifierEvaluator") -> Iterator[tuple[Term, Term, Point]]:
        """Each open `exists`, with its instances that the judge found a witness for."""
        for node in dict.fromkeys(self._open):
            for fill in fillings(node, judge.m, judge.n):
                if values := judge.found.get(fill(node)):
                    yield node, fill(node), values

    def _take_numbers(self, judge: "QuantifierEvaluator") -> bool:
        """Where an `exists` depends on nothing else, the numbers that the judge found are a candidate."""
        for node, _, values in self._witnesses(judge):
            numbers = numbers_of(list(node.value.symbols), values, judge.m, judge.n)
            if numbers and not free_symbols(node):
                # Even turns are then even at any size.
                even = {x: ONE / N for x in numbers if written_name(x) == XI.name and numbers[x].op == "num"}
                self._options[node].append(self._tried(node, Candidate(numbers | even)))
        return self._choose(judge)

    def _make_formulas(self, judge: "QuantifierEvaluator") -> bool:
        """Make a candidate for this size from each witness that the judge found. Say if any is new."""
        news = False
        for node, instance, values in self._witnesses(judge):
            made = self._made[node, (judge.m, judge.n)]
            there = Evaluator(judge.m, judge.n, {**judge.point, **values})
            if formulas := projected(instance.args[0], node.value.symbols, there):
                option = self._tried(node, Candidate(by_link(formulas)))
                if option not in made:
                    made.append(option)
                    news = True
        return news


def _cover(options: list[Term], needs: list[set[Term]]) -> list[Term]:
    """Few options that between them meet every need."""
    chosen = []
    while needs:
        chosen.append(max(options, key=lambda option: sum(option in need for need in needs)))
        needs = [need for need in needs if chosen[-1] not in need]
    return chosen


class QuantifierEvaluator(Evaluator):
    """Exact evaluation that can also decide an `exists`."""

    def __init__(self, m: int, n: int, point: Point, deadline: float) -> None:
        super().__init__(m, n, point)
        self.deadline = deadline
        self.found: dict[Term, Point | None] = {}  # by closed `exists`: its witness, if it has one

    def __call__(self, term: Term, variables: tuple[Any, ...] = ()) -> Any:
        if term.op == "holds":
            try:
                return self(term.args[0], variables)
            except Undefined:
                return False
        if term.op != "exists":
            return super().__call__(term, variables)
        node = instantiate(term, tuple(literal(element, self.m) for element in variables))
        if node not in self.found:
            self.found[node] = self._given(node) or self._witness(node)
        return self.found[node] is not None

    def surely(self, term: Term) -> bool:
        with suppress(KeyError):  # a candidate may speak of a symbol that the point lacks
            return super().surely(term)
        return False

    def _given(self, node: Term) -> Point | None:
        """The values of the witness in the text, if it is one."""
        given = given_values(node)
        if node.value.rival_of or given.keys() != set(node.value.symbols):
            return None
        with suppress(Undefined):
            if self(tried(node, Candidate(given))):
                places = [(x, slot) for x in given for slot in slots(x, self.m, self.n)]
                return {slot: self(given[x], slot[1]) for x, slot in places}
        return None

    def _witness(self, node: Term) -> Point | None:
        m, n = self.m, self.n
        for side, size in zip(SIDES, (m, n), strict=True):
            if size > MAX_EXPANDED_LINKS and any(x.value == SUBSETS[side] for x in subterms(node)):
                raise Unsettled
        numbers = numbers_of(free_symbols(make("exists", node.args[:1], node.value)), self.point, m, n)
        if numbers is None:
            raise Unsettled
        none = Statement((), not_(make("holds", (substitute(node.args[0], numbers),))))
        decision = ExistsForallSolver(none, Elimination()).settle(
            (m, n), _AT_A_POINT, share(self.deadline, 0.8)
        )
        if decision.undecided:
            raise Unsettled
        if decision.point is None:
            return None
        point = decision.point
        return {slot: point.get(slot, Fraction(0)) for x in node.value.symbols for slot in slots(x, m, n)}
