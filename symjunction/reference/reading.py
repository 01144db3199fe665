"""What a claim comes to at one point. This is the way in to the interpreter."""

from collections import defaultdict
from collections.abc import Iterator
from enum import Enum, auto
from typing import Any

from symjunction.reference.expressions import NoFlows, Point, Undefined, World
from symjunction.reference.interpreter import Interpreter, Supplied
from symjunction.reference.mentions import Mentions, naming, of_text, size_conditions
from symjunction.reference.scopes import Models, Table, Unknown, standing_hypotheses
from symjunction.reference.search import Undecided

STEPS = 1_000_000  # parts of expressions that are evaluated, unless another limit is given


class Finding(Enum):
    TRUE = auto()
    FALSE = auto()
    UNDEFINED = auto()
    OUTSIDE = auto()  # the point does not meet the hypotheses
    NO_FLOWS = auto()  # it does, but the claim says nothing there
    UNDECIDED = auto()


BROKEN = frozenset([Finding.FALSE, Finding.UNDEFINED])


def value(text: str, m: int, n: int, point: Point) -> Any:
    """A number or a statement in the paper's vocabulary, such as "f[1]". It may raise `Undefined`."""
    interpreter = Interpreter(m, n, defaultdict(int, point), STEPS, {})
    return interpreter.read(Models({}, zero_turns=False).scope({}).read(text), World())


class Reading:
    """A claim, from its table with the file's `vars` and `let` in it. `steps` is the work left."""

    def __init__(self, claim: Table, models: Models, steps: int = STEPS) -> None:
        self.steps = steps
        scope = models.scope(claim)
        own, self._conclusion = list(map(scope.read, claim.get("assume", ()))), scope.read(claim["show"])
        named = Mentions()
        if scope.chosen:
            named.add(naming(scope.chosen))
        for text in (*own, self._conclusion):
            named.add(of_text(text))
        self.sizes = [scope.read(claim["sizes"])] if claim.get("sizes") else []
        self.sizes += size_conditions(named.models)
        self.assumed = [*named.assumed, *own]
        self._standing = standing_hypotheses(models.zero_turns)

    def stated_for(self, m: int, n: int) -> bool:
        try:
            return all(Interpreter(m, n, {}, STEPS, {}).read(text, World()) for text in self.sizes)
        except Undefined:
            return False

    def at(self, m: int, n: int, point: Point, valid: bool = False) -> Finding:
        """With flows that the interpreter finds itself. A `valid` point meets the standing hypotheses."""
        return self._finding(Interpreter(m, n, point, self.steps, {}), valid, hypotheses_only=False)

    def has_content(self, m: int, n: int, point: Point, valid: bool = False) -> bool:
        """Whether the claim is true here, with flows of each model in its conclusion: it is not vacuous."""
        interpreter = Interpreter(m, n, point, self.steps, {})
        holds = self._finding(interpreter, valid, hypotheses_only=False) is Finding.TRUE
        needed = {x.model for x in of_text(self._conclusion).free if isinstance(x, Unknown)}
        return holds and needed <= interpreter.solved and not interpreter.missed_flows

    def with_flows(
        self, m: int, n: int, point: Point, supplied: Supplied, hypotheses_only: bool
    ) -> Iterator[Finding]:
        """The finding for each way to take the supplied flows, wherever they meet their definitions."""
        pending: list[list[int]] = [[]]
        while pending:
            picks = pending.pop()
            interpreter = Interpreter(m, n, point, self.steps, supplied, picks)
            yield self._finding(interpreter, False, hypotheses_only)
            for turn, options in enumerate(interpreter.forks[len(picks) :]):
                pending += ([*picks, *[0] * turn, other] for other in range(1, options))

    def _finding(self, interpreter: Interpreter, valid: bool, hypotheses_only: bool) -> Finding:
        if not self.stated_for(interpreter.m, interpreter.n):
            return Finding.OUTSIDE
        world, no_flows = World(), Finding.OUTSIDE
        try:
            hypotheses = self.assumed if valid else (*self._standing, *self.assumed)
            if not all(interpreter.read(text, world) for text in hypotheses):
                return Finding.OUTSIDE
            no_flows = Finding.NO_FLOWS
            holds = hypotheses_only or interpreter.read(self._conclusion, world, lenient=True)
            return Finding.TRUE if holds else Finding.FALSE
        except NoFlows:
            return no_flows
        except Undefined:
            return Finding.UNDECIDED if interpreter.missed_flows else Finding.UNDEFINED
        except (Undecided, RecursionError):
            return Finding.UNDECIDED
        finally:
            self.steps = interpreter.steps
