"""The values of a model's flows at a point, for pieces of claim text that are read on their own."""

from contextlib import suppress
from itertools import product
from typing import Any

from symjunction.claims.claim import Compiled
from symjunction.language.flows import Copy
from symjunction.language.scope import Model
from symjunction.language.surface_terms import Assignment, at_indices, unwrapped, wrapped
from symjunction.search.points import links, slots
from symjunction.support.errors import InputError
from symjunction.terms.core import Term, implies, num
from symjunction.terms.evaluate import Evaluator, Point, Slot, Undefined, Unsettled

Junction = tuple[Model, frozenset[tuple[Slot, Any]]]


class NoFlows(InputError):
    """The point has no flows that meet the definition at a junction, so the claim says nothing of them."""


class WithFlows(Evaluator):
    """An evaluator that finds a model's flows among those that the point has, by the junction's values."""

    def __init__(
        self, m: int, n: int, point: Point, known: dict[Junction, list[Point]] | None = None
    ) -> None:
        super().__init__(m, n, point)
        self.known = {} if known is None else known
        self.solved: set[Copy] = set()  # the others were never reached, so their values mean nothing

    @classmethod
    def of(cls, compiled: Compiled, judge: Evaluator) -> "WithFlows":
        """One at the point of `judge`, an evaluator that can tell whether flows meet their definition."""
        m, n, point = judge.m, judge.n, judge.point
        found = cls(m, n, point)
        for copy in compiled.flows.copies.values():
            if copy.present and not cls._worth_showing(copy, judge):
                names = {symbol.name for symbol in copy.symbols.values()}
                found = cls(m, n, {slot: x for slot, x in found.point.items() if slot[0] not in names})
        for copy in compiled.flows.copies.values():
            for place in product(*(links(index.value[1], m, n) for index in copy.indices)):
                with suppress(Undefined, KeyError, Unsettled):
                    found._add(copy, place, judge)
        return found

    @staticmethod
    def _worth_showing(copy: Copy, judge: Evaluator) -> bool:
        """Whether the flows meet their definition.

        Flows that a counterexample does not need may be no solution. A function that fails has none.
        """
        try:
            return bool(judge(copy.definition))
        except Undefined:
            return bool(copy.model.conditions)
        except (KeyError, Unsettled):
            return False

    def moved_to(self, point: Point) -> "WithFlows":
        """An evaluator at another junction. Only the claim's own keeps the symbols of its flows."""
        return WithFlows(self.m, self.n, {x: y for x, y in point.items() if "." not in x[0]}, self.known)

    def _add(self, copy: Copy, place: tuple[int, ...], judge: Evaluator) -> None:
        inputs = copy.model.inputs
        terms = [at_indices(x, copy.indices, list(map(num, place))) for x in wrapped(inputs, copy.junction)]
        junction = self._values(unwrapped(inputs, terms), ())
        flows = {
            (unknown.name, own): self.point[symbol.name, own + place]
            for unknown, symbol in copy.symbols.items()
            for _, own in slots(unknown, self.m, self.n)
        }
        if copy.present or judge(at_indices(copy.definition, copy.indices, list(map(num, place)))):
            self.solved.add(copy)
            solutions = self.known.setdefault((copy.model, frozenset(junction.items())), [])
            solutions += [] if flows in solutions else [flows]

    def _values(self, values: Assignment, variables: tuple[Any, ...]) -> dict[Slot, Any]:
        found = {}
        for symbol, term in values.items():
            for name, place in slots(symbol, self.m, self.n):
                with suppress(KeyError):  # a parameter that the model never reads
                    found[name, place] = self(term, (*place, *variables))
        return found

    def at_solution(self, solves: Term, variables: tuple[Any, ...] = ()) -> "WithFlows":
        """An evaluator at the junction and the flows that a `solves` gives."""
        symbols = (*solves.value.inputs, *(x.symbol for x in solves.value.unknowns))
        return WithFlows(self.m, self.n, self._values(unwrapped(symbols, solves.args), variables), self.known)

    def __call__(self, term: Term, variables: tuple[Any, ...] = ()) -> Any:
        if term.op == "flow":
            return self._flow(term, variables)
        if term.op == "valued":
            return self.trait(term.args[0], variables) is not None
        if term.op == "solves":
            meets = self.at_solution(term, variables)(term.value.relation)
            if not (meets and term.value.objective):
                return meets
        if term.op in ("solves", "exists"):
            raise InputError("this takes a proof to evaluate")
        try:
            return super().__call__(term, variables)
        except NoFlows:
            if term.op not in ("and", "all"):
                raise
        cases = [(part, variables) for part in term.args]
        if term.op == "all":
            cases = [(implies(*term.args), (x, *variables)) for x in self.elements(term.value)]
        for part, values in cases:
            with suppress(NoFlows):
                if not self(part, values):
                    return False
        return True

    def _flow(self, term: Term, variables: tuple[Any, ...]) -> Any:
        model, symbol = term.value
        count = len(symbol.sides)
        slot = symbol.name, tuple(self(link, variables) for link in term.args[:count])
        if term.args[count:] == wrapped(model.inputs, {}) and slot in self.point:
            return self.point[slot]
        junction = self._values(unwrapped(model.inputs, term.args[count:]), variables)
        solutions = self.known.get((model, frozenset(junction.items())), [])
        if not solutions:
            raise NoFlows
        if len(solutions) > 1:
            raise InputError("the point has several flows for this junction")
        return solutions[0][slot]
