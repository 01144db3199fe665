"""Obligations: goals on their way to z3. A tactic chooses which rules to apply, and can do nothing else."""

from collections.abc import Callable, Iterable, KeysView, Mapping
from functools import cache
from types import MappingProxyType
from typing import Any, NamedTuple

import z3

from symjunction.kernel.assignment import Assignment, Declarations
from symjunction.kernel.normal import normal
from symjunction.kernel.rules import RULES, require
from symjunction.kernel.smtlib import Script, rounds
from symjunction.terms.core import TRUE, Term


class Goal(NamedTuple):
    """Normal formulas that cannot all hold, given the lemmas."""

    name: str
    facts: tuple[Term, ...]
    lemmas: tuple[tuple[str, Term], ...]  # to cite at will; one with no name is a hypothesis
    sizes: Term  # what is known of m and n


class Leaf(NamedTuple):
    """What a tactic did to a goal, and how z3 was set up.

    A step is a rule's name with its arguments, or "cite" with a lemma's place, counted from the end.
    """

    steps: tuple[tuple[str, tuple[Any, ...]], ...]
    seed: int
    nonlinear: bool
    lean: bool

    @property
    def cited(self) -> list[int]:
        return [arguments[0] for rule, arguments in self.steps if rule == "cite"]

    def renumbered(self, places: Mapping[int, int]) -> "Leaf":
        steps = (("cite", (places[x[1][0]],)) if x[0] == "cite" else x for x in self.steps)
        return self._replace(steps=tuple(steps))


@cache
def _fact(rule: Callable[..., Term], *arguments: Any) -> Term:
    require(rule in RULES)
    return normal(rule(*arguments))


class Obligation:
    """One attempt at a goal. It is closed once z3 finds its facts contradictory.

    A tactic can apply rules, cite the goal's lemmas, ask z3 and read the outcome. All else is private.
    """

    __slots__ = (
        "_answer",
        "_declarations",
        "_facts",
        "_goal",
        "_script",
        "_sent",
        "_setup",
        "_solver",
        "_steps",
    )
    _solver: Any

    def __init__(
        self,
        goal: Goal,
        seed: int,
        nonlinear: bool = False,
        isolated: bool = False,
        lean: bool = False,
        beside: "Obligation | None" = None,
    ) -> None:
        """`nonlinear` keeps products real. Unless `isolated`, z3's choices depend on what it solved before.

        Isolation takes longer than a small proof. `beside` shares that of an earlier obligation.
        `lean` has z3 skip preparation that many small linear questions do not repay.
        """
        self._goal, self._script = goal, Script(nonlinear)
        self._facts: dict[Term, None] = {}
        self._steps: list[tuple[str, tuple[Any, ...]]] = []
        self._setup = (seed, nonlinear, lean)
        self._declarations = Declarations()
        self._answer, self._sent = z3.unknown, 0
        context = beside._solver.ctx if beside else None  # noqa: SLF001
        if isolated and not beside:
            context = z3.Context()
        self._solver = z3.Tactic("qfnra-nlsat", context).solver() if nonlinear else z3.SimpleSolver(context)
        # z3's older simplex is two to three times faster on these small, case-heavy problems.
        settings: dict[str, Any] = {"seed": seed} if nonlinear else {"random_seed": seed, "arith.solver": 2}
        if lean and not nonlinear:
            settings |= {"relevancy": 0, "propagate_values": False}
            if not any(map(rounds, (*goal.facts, *(fact for _, fact in goal.lemmas)))):
                settings["smt.logic"] = "QF_LRA"  # z3 then sets up no other theory
        self._solver.set(**settings)
        for fact in (*goal.facts, goal.sizes):
            self._assume(fact)

    def _assume(self, fact: Term) -> Term:
        require(not fact.loose)
        if fact in self._facts:
            return TRUE
        self._facts[fact] = None
        self._script.add(fact)
        return fact

    def apply(self, rule: Callable[..., Term], *arguments: Any) -> Term:
        """Add a rule's fact, and return it in normal form: TRUE if it is nothing new."""
        fact = self._assume(_fact(rule, *arguments))
        if fact is not TRUE:
            self._steps.append((rule.__name__, arguments))
        return fact

    def cite(self, index: int) -> Term:
        lemmas = self._goal.lemmas
        self._steps.append(("cite", (range(-len(lemmas), 0)[index],)))
        return self._assume(lemmas[index][1])

    def close(self, seconds: float, effort: int = 0) -> bool:
        """Ask z3, for at most so long and, unless `effort` is 0, at most so many of its own steps."""
        self._solver.from_string("\n".join(self._script.lines[self._sent :]))
        self._sent = len(self._script.lines)
        self._solver.set(timeout=int(min(max(seconds, 0.001), 1e6) * 1000), rlimit=effort)
        self._answer = self._solver.check()
        return self.closed

    # What a tactic may read

    @property
    def goal(self) -> Goal:
        return self._goal

    @property
    def facts(self) -> KeysView[Term]:
        return self._facts.keys()

    @property
    def leaf(self) -> Leaf:
        return Leaf(tuple(self._steps), *self._setup)

    @property
    def constants(self) -> Mapping[Term, str]:
        """The solver's name for each atom and product."""
        return MappingProxyType(self._script.constants)

    @property
    def nonlinear(self) -> bool:
        return self._script.nonlinear

    @property
    def smtlib(self) -> tuple[str, ...]:
        return (f"(set-logic {self._script.logic})", *self._script.lines)

    @property
    def closed(self) -> bool:
        return bool(self._answer == z3.unsat)

    @property
    def satisfied(self) -> bool:
        return bool(self._answer == z3.sat)

    def values(self) -> Assignment:
        return Assignment(self._solver.model(), self._declarations)

    def conflict(self, names: Iterable[str]) -> list[str]:
        """Some of these Boolean constants that cannot all hold, if z3 finds any. It closes nothing."""
        if self._solver.check(*(z3.Bool(name, self._solver.ctx) for name in names)) != z3.unsat:
            return []
        return sorted(literal.decl().name() for literal in self._solver.unsat_core())
