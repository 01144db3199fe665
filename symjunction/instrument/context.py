"""The call of a model that is under way, as its numbers see it."""

from collections.abc import Callable
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, NoReturn

from symjunction.instrument.source_locations import here, lacks_source
from symjunction.terms.core import Term


class Interruption(BaseException):
    """Ends a call for a reason that is no fault of the model, which cannot catch it."""


class Endless(Interruption):
    """A loop outlasted its bound."""


class NotAFunction(Interruption):
    """The result depends on more than the arguments."""


class CannotMerge(BaseException):
    """An arm of a conditional expression cannot be evaluated ahead of its test."""


class Context:
    """One call of a model. On concrete numbers there is nothing to decide; tracing overrides `decide`."""

    numpy: Any  # the handlers of NumPy's calls, which the hooks load when they are first needed

    def __init__(self, n: int = 0) -> None:
        self.n = n  # the number of exits
        self.guards: tuple[Term, ...] = ()  # the tests of the arms being evaluated ahead
        self.compiled = False  # inside Numba, where even a NumPy number raises ZeroDivisionError
        self.slack: Fraction | None = None  # if set, a comparison this close that rounding could tip ...
        self.behind_caches: dict[tuple[int, ...], Any] = {}  # what each cached function could first read
        self.start_call()

    def start_call(self) -> None:
        self.tied = False  # ... is noted here
        self.rounds = 0  # of all `while` loops together
        self.interruption: Interruption | None = None
        self.crash: Exception | None = None  # the bug of ours behind the interruption, if any
        self.origins: list[tuple[Any, ...]] = []  # each result so far, with its operation and operands
        self.seeded: dict[int, Any] = {}  # the random sources that this call has seeded, by identity
        self.memo_keys: dict[int, Any] = {}  # the key that each table of results has been asked for
        self.counted: set[int] = set()  # the tables that have been counted, listed or asked for a constant
        self.cached: list[tuple[str, Any]] = []  # each cached function's name, with its result as it was

    def decide(self, condition: Term) -> bool:
        """Whether the condition holds on this path. Under a guard it may not fork, only raise CannotMerge."""
        self.interrupt("it keeps a number from an earlier call", "start each call afresh")

    def callee(self, function: Any) -> Any:
        """What to call in place of the function."""
        return function

    def is_open(self, condition: Term) -> bool:
        """Whether the path has yet to settle the condition, as far as is known without a proof."""
        return False

    def picks(self, count: int, test: Callable[[int], Term | bool]) -> None:
        """Take note of a term that picks one of so many values, each where its test holds."""

    def interrupt(
        self, reason: str, remedy: str = "", where: str | None = None, kind: type[Interruption] = Interruption
    ) -> NoReturn:
        if self.guards:
            raise CannotMerge
        if self.interruption is None:
            where = here() if where is None else where
            if remedy and lacks_source():
                remedy = "put the function in a file, where its source can be read"
            self.interruption = kind(f"{reason}{where}{f'; {remedy}' if remedy else ''}")
        raise self.interruption


CURRENT: ContextVar[Context] = ContextVar("the call under way")


def current() -> Context:
    return CURRENT.get(None) or Context()


def refuse(what: str, remedy: str) -> NoReturn:
    current().interrupt(f"{what} cannot be traced", remedy)
