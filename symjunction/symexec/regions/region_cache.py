"""The regions of a domain, kept for as long as the process lives. The first split is by the zero turns."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import lru_cache
from itertools import product

from symjunction.decide import schedules
from symjunction.decide.questions import UNDECIDED, Decision, NoRegionLeft, Question, decide
from symjunction.kernel.normal import normal
from symjunction.kernel.polynomials import TooLarge
from symjunction.models.domain import Domain, parameters_in, replacing, samples
from symjunction.models.satisfiability import sought
from symjunction.search.points import slot
from symjunction.symexec.regions.signs import SignSolver, Unsupported
from symjunction.symexec.regions.splitting import Region, Splitter, few
from symjunction.terms.core import FALSE, ONE, TRUE, ZERO, Term, add, and_, eq, lt, not_, subterms
from symjunction.terms.evaluate import Evaluator, Point, Undefined

_MOST_WITHOUT_A_POINT = 20


class RegionCache:
    def __init__(self, domain: Domain) -> None:
        self.domain = domain
        self._meeting: dict[tuple[Term, ...], list[Region]] = {(): list(_patterns(domain))}

    def meeting(self, conditions: tuple[Term, ...], deadline: float) -> list[Region]:
        """Regions that hold every valid input that meets the conditions. Raises Unsupported."""
        if conditions not in self._meeting:
            before, splitter = self.meeting(conditions[:-1], deadline), Splitter(deadline)
            try:
                parts = (x for each in before for x in splitter.where(each, conditions[-1]))
                self._meeting[conditions] = few(parts)
            except (TooLarge, RecursionError):
                raise Unsupported from None
        return self._meeting[conditions]

    def points(self, conditions: tuple[Term, ...], deadline: float) -> Iterator[Point]:
        """Known inputs that meet the conditions."""
        for region in self.meeting(conditions, deadline):
            if point := self._point_in(region, and_(*conditions)):
                yield point

    def decide(self, question: Question, deadline: float) -> Decision:
        """A method for `check_sat`: proved if no region is left where the formula may hold."""
        formula = sought(question)
        assert question.statement.hypotheses == self.domain.hypotheses
        with suppress(Unsupported, TooLarge, RecursionError):
            splitter, left = Splitter(deadline), []
            for region in (x for each in self._meeting[()] for x in splitter.where(each, formula)):
                if point := self._point_in(region, formula):
                    return Decision(point=point)
                left.append(region)
                if len(left) > _MOST_WITHOUT_A_POINT:
                    return UNDECIDED
            return self._with_more_effort(left, formula, deadline)
        return UNDECIDED

    def _with_more_effort(self, regions: Sequence[Region], formula: Term, deadline: float) -> Decision:
        for region in regions:
            decision = decide(schedules.HARD_SIGNS, deadline, region.solver.question(region.facts))
            if not decision.proved:
                return Decision(point=self._confirmed(region, decision.point, formula))
        statement = self.domain.statement(not_(formula))
        return Decision(regions=(NoRegionLeft(statement, (self.domain.m, self.domain.n)),))

    def _point_in(self, region: Region, formula: Term) -> Point | None:
        return self._confirmed(region, next(iter(region.solver.points(region.facts)), None), formula)

    def _confirmed(self, region: Region, found: Point | None, formula: Term) -> Point | None:
        """The point with a value for every symbol, if the evaluator finds it valid and the formula true."""
        if found is None or not all(isinstance(x, int | Fraction) for x in found.values()):
            return None
        m, n = self.domain.m, self.domain.n
        point = {slot(x): Fraction(1) for x in parameters_in(formula)} | dict(self.domain.completed(found))
        with suppress(Undefined):
            for symbol, value in region.solved:
                point[slot(symbol)] = Evaluator(m, n, point)(value)
            if self.domain.holds(formula, completed := self.domain.completed(point)):
                return completed
        return None


@lru_cache(maxsize=4)
def region_cache(domain: Domain) -> RegionCache:
    return RegionCache(domain)


def _patterns(domain: Domain) -> Iterator[Region]:
    """One region for each choice of the turns that are zero. In each, a row's last turn is what is left."""
    m, n, rows = domain.m, domain.n, domain.inputs.xi
    turns = list(dict.fromkeys(x for row in rows for x in row if x.op == "symbol"))
    points = [Evaluator(m, n, domain.point(x)) for x in samples(domain)]
    known: dict[tuple[Term, ...], SignSolver] = {}
    for pattern in product(*((lt(ZERO, x), eq(x, ZERO)) for x in turns)):
        solved = {x: ZERO for x, test in zip(turns, pattern, strict=True) if test.op == "eq"}
        if any(x.value.positive for x in solved):
            continue
        for row in rows:
            *others, last = sorted(map(replacing(solved), row), key=lambda x: x.op == "symbol")
            if last.op == "symbol" and last not in subterms(*others):
                put = replacing({last: ONE - add(*others)})
                solved = {x: put(solved.get(x, x)) for x in (*solved, last)}
        facts = {x: normal(x) for x in map(replacing(solved), (*pattern, *domain.hypotheses))}
        if FALSE not in facts.values():
            hypotheses = tuple(x for x, meaning in facts.items() if meaning is not TRUE)
            solver = known.setdefault(hypotheses, SignSolver(hypotheses, m, n))
            solver.add_points(x.point for x in points if all(map(x, pattern)))
            yield Region(solver, {}, {}, tuple(solved.items()))
