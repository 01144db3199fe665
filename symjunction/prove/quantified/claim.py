"""A claim with an `exists` or an optimum, while it is being decided."""

from functools import partial

from symjunction.decide import schedules
from symjunction.decide.questions import Decision
from symjunction.language.flows import Flows
from symjunction.language.skolemize import RIVAL, given_values
from symjunction.language.surface_terms import free_symbols, has, written_name
from symjunction.prove.growing import grown
from symjunction.prove.open_claim import OpenClaim
from symjunction.prove.quantified.candidates import obvious
from symjunction.prove.quantified.cegis import QUICK_SEARCH, ExistsForallSolver, QuantifierEvaluator
from symjunction.prove.sizes import FEW
from symjunction.prove.task import Task
from symjunction.prove.verdict import Witness, impossibility, witness_at
from symjunction.render.counterexamples.points import Chosen, counterexample, example
from symjunction.search import large
from symjunction.search.large import Size
from symjunction.support.budget import share
from symjunction.support.results import Result
from symjunction.terms.core import Symbol, subterms
from symjunction.terms.evaluate import Evaluator, Point
from symjunction.terms.expand import MAX_EXPANDED_LINKS
from symjunction.terms.statement import Statement

_SEARCH_FIRST = schedules.search_first(schedules.CLAIM)


class QuantifiedClaim(OpenClaim):
    """What is proved of it is only sufficient, so a point refutes it only by deciding each `exists` there."""

    rounds = 2

    def __init__(self, task: Task, deadline: float) -> None:
        super().__init__(task, deadline)
        compiled = self.compiled
        self._claim, self._vacuity = (
            ExistsForallSolver(
                x, compiled.eliminate, compiled.given_ways, partial(obvious, compiled), self.candidates
            )
            for x in (compiled.original, impossibility(compiled))
        )

    @property
    def stuck(self) -> bool:
        return self._claim.stuck

    @property
    def doubtful(self) -> bool:
        claim = self.task.claim
        return not (claim.using or claim.rivals) or claim.expect != "proved"

    def to_prove(self, vacuity: bool = False) -> Statement:
        return (self._vacuity if vacuity else self._claim).sufficient()

    def expanded(self, size: Size, deadline: float, vacuity: bool = False) -> Decision:
        if vacuity:
            return self._vacuity.settle(size, schedules.CLAIM, deadline, simplify=False)
        return self._claim.settle(size, _SEARCH_FIRST, share(deadline, 0.8), self.task.options.seed)

    def evaluator(self, size: Size, point: Point, deadline: float) -> QuantifierEvaluator:
        return QuantifierEvaluator(*size, self._claim.completed(point, size), deadline)

    def quick_counterexample(self, size: Size, deadline: float) -> Point | None:
        """On the way, this chooses the witnesses and rivals for a proof."""
        return self._claim.settle(size, QUICK_SEARCH, deadline).point

    def simplest(self, size: Size, point: Point, deadline: float) -> Point:
        return point  # the solver has shrunk it

    def _explained(self, evaluate: Evaluator) -> Result:
        assert isinstance(evaluate, QuantifierEvaluator)
        return counterexample(
            self.compiled, evaluate, self.deadline, _better_flows(evaluate, self.compiled.flows)
        )

    @property
    def _most_for_an_example(self) -> int:
        return MAX_EXPANDED_LINKS if self.compiled.original.conclusion.op == "exists" else FEW

    def witness(self, size: Size, deadline: float, thorough: bool) -> Witness | None:
        large_first = max(size) > self._most_for_an_example and not thorough
        if large_first and (witness := self._large_witness(size, share(deadline, 0.7))):
            return witness
        if max(size) > MAX_EXPANDED_LINKS:
            return None
        schedule = _SEARCH_FIRST if thorough else QUICK_SEARCH
        point = self._vacuity.settle(size, schedule, share(deadline, 0.6), simplify=False).point
        return None if point is None else witness_at(self.compiled, self.evaluator(size, point, deadline))

    def _large_witness(self, size: Size, deadline: float) -> Witness | None:
        statement = impossibility(self.compiled)
        if not has(statement.premise(), "exists"):
            return super().witness(size, deadline, thorough=False)
        if max(size) > large.MAX_POINT_LINKS:
            return None
        empty = large.empty_road(free_symbols(self.compiled.original.formula()), *size)
        if witness := witness_at(self.compiled, self.evaluator(size, empty, share(deadline, 0.3))):
            return witness

        def search(small: Size, until: float) -> Point | None:
            return self._vacuity.settle(small, QUICK_SEARCH, until).point

        point, _ = grown(self, statement, search, size, deadline)
        return None if point is None else witness_at(self.compiled, self.evaluator(size, point, deadline))

    def with_example(self, result: Result, witness: Witness, deadline: float) -> Result:
        conclusion = self.compiled.original.conclusion
        wanted = {x.value for x in subterms(conclusion) if x.op == "exists" and not x.value.rival_of}
        if not wanted or witness.point is None or max(witness.size) > self._most_for_an_example:
            return result
        evaluate = self.evaluator(witness.size, witness.point, deadline)
        if not evaluate.surely(self.compiled.original.premise()) or not evaluate.surely(conclusion):
            return result
        chosen: dict[Symbol, Point] = {}
        for node, values in evaluate.found.items():
            if node.value in wanted and values:
                chosen = dict.fromkeys(node.value.symbols, values) | chosen
        return example(result, self.compiled, evaluate, chosen) if chosen else result


def _better_flows(evaluate: QuantifierEvaluator, flows: Flows) -> Chosen:
    """A rival that was found to beat some flows, under a name of its own."""
    for node, values in evaluate.found.items():
        # The model's own flows are beaten only where the counterexample has no use for them.
        own = all(x.op == "symbol" and x.value in flows.by_symbol for x in given_values(node).values())
        if node.value.rival_of and values and not own:
            names = {
                x.name: RIVAL if written_name(x) == "f" else f"{RIVAL}_{written_name(x)}"
                for x in node.value.symbols
            }
            renamed = {(names[name], place): value for (name, place), value in values.items()}
            return {x._replace(name=names[x.name]): renamed for x in node.value.symbols}
    return {}
