"""A question, the ways to attempt it, and the one loop that makes the attempts."""

import logging
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from symjunction.kernel.polynomials import TooLarge
from symjunction.kernel.theorem import Lemma, Tactic, Theorem, prove
from symjunction.support.budget import share
from symjunction.terms.evaluate import Point
from symjunction.terms.statement import Size, Statement

log = logging.getLogger(__name__)


class Question(NamedTuple):
    """Is the statement true at this size? None stands for every number of links."""

    statement: Statement
    m: int | None
    n: int | None
    lemmas: Sequence[Lemma] = ()
    seed: int = 0
    known_defined: bool = False  # whether a partial theorem will do


class NoRegionLeft(NamedTuple):
    """Evidence for a statement from outside the kernel, which only `symexec.regions` makes.

    The inputs were split into regions. A counterexample in each was ruled out by its form, or by the kernel.
    """

    statement: Statement
    size: Size


@dataclass(frozen=True)
class Decision:
    """The grounds for a statement, a point that the exact evaluator confirmed, or neither."""

    theorems: tuple[Theorem, ...] = ()
    point: Point | None = None
    regions: tuple[NoRegionLeft, ...] = ()

    @property
    def proved(self) -> bool:
        return bool(self.theorems or self.regions)

    @property
    def refuted(self) -> bool:
        return self.point is not None

    @property
    def undecided(self) -> bool:
        return not (self.proved or self.refuted)

    def __bool__(self) -> bool:
        raise TypeError("a decision has three outcomes: ask for proved, refuted or undecided")


UNDECIDED = Decision()

Method = Callable[[Question, float], Decision]  # it stops at the deadline


class Attempt(NamedTuple):
    name: str
    method: Method
    part: float = 1.0  # of the time that is left


def by_tactic(tactic: Callable[[Question, float], Tactic]) -> Method:
    """The method that hands a tactic to the kernel."""

    def method(question: Question, deadline: float) -> Decision:
        statement, m, n, lemmas, _, known_defined = question
        try:
            theorem = prove(statement, (m, n), lemmas, tactic(question, deadline), known_defined)
        except TooLarge:
            return UNDECIDED
        return Decision(theorems=(theorem,)) if theorem else UNDECIDED

    return method


def decide(schedule: Sequence[Attempt], deadline: float, *questions: Question) -> Decision:
    """A proof of every question, or a point that breaks one. Each attempt sees all that are still open."""
    theorems: list[Theorem] = []
    regions: list[NoRegionLeft] = []
    for attempt in schedule:
        start, until, still_open = time.monotonic(), share(deadline, attempt.part), []
        for question in questions:
            decision = attempt.method(question, until) if time.monotonic() < until else UNDECIDED
            if decision.refuted:
                log.debug("%s: found a point in %.2f s", attempt.name, time.monotonic() - start)
                return decision
            if decision.undecided:
                still_open.append(question)
            theorems += decision.theorems
            regions += decision.regions
        outcome = "undecided after" if still_open else "proved in"
        log.debug("%s: %s %.2f s", attempt.name, outcome, time.monotonic() - start)
        if not still_open:
            return Decision(theorems=tuple(theorems), regions=tuple(regions))
        questions = tuple(still_open)
    return UNDECIDED
