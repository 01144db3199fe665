"""Obligations and proofs. A tactic chooses which rules to apply, and can do nothing else."""

from collections.abc import Callable, Iterable, KeysView, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from types import MappingProxyType
from typing import Any, NamedTuple

import z3

from symjunction.kernel.assignment import Assignment, Declarations
from symjunction.kernel.normal import normal
from symjunction.kernel.rules import RULES, require
from symjunction.kernel.smtlib import Script, rounds
from symjunction.terms.binding import abstract, binder, substitute
from symjunction.terms.core import FALSE, ONE, TRUE, M, N, Symbol, Term, and_, eq, le, not_, num
from symjunction.terms.expand import expand
from symjunction.terms.statement import Statement, defined


class Lemma(NamedTuple):
    """Another statement, with values for some of its symbols."""

    name: str
    statement: Statement
    values: Mapping[Symbol, Term]
    over: tuple[Any, ...] | None = None  # a placeholder in the values, the side that it runs over, and so on

    def formula(self) -> Term:
        fact, over = substitute(self.statement.formula(), self.values), self.over or ()
        for placeholder, side in zip(over[::2], over[1::2], strict=True):
            fact = binder("all", side, abstract(fact, placeholder, side))
        return fact


class Goal(NamedTuple):
    """Normal formulas that cannot all hold, given the lemmas."""

    name: str
    facts: tuple[Term, ...]
    lemmas: tuple[tuple[str, Term], ...]  # to cite at will; one with no name is a hypothesis
    sizes: Term  # what is known of m and n


@cache
def _fact(rule: Callable[..., Term], *arguments: Any) -> Term:
    require(rule in RULES)
    return normal(rule(*arguments))


class Obligation:
    """One attempt at a goal. It is closed once z3 finds its facts contradictory.

    A tactic can apply rules, cite the goal's lemmas, ask z3 and read the outcome. All else is private.
    """

    __slots__ = ("_answer", "_declarations", "_facts", "_goal", "_lemmas", "_script", "_sent", "_solver")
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
        self._lemmas: dict[str, None] = {}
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
        return self._assume(_fact(rule, *arguments))

    def cite(self, index: int) -> Term:
        name, fact = self._goal.lemmas[index]
        self._lemmas[name] = None
        return self._assume(fact)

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
    def lemmas(self) -> KeysView[str]:
        return self._lemmas.keys()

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


Tactic = Callable[[Goal], Obligation | None]


@dataclass(frozen=True)
class Proof:
    """The statement is defined and true at the size given, provided that the lemmas named are."""

    statement: Statement
    m: int | None
    n: int | None
    obligations: tuple[Obligation, ...]

    @property
    def lemmas(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(name for each in self.obligations for name in each.lemmas if name))


def prove(
    statement: Statement,
    m: int | None,
    n: int | None,
    lemmas: Sequence[Lemma],
    tactic: Tactic,
    known_defined: bool = False,
) -> Proof | None:
    """Try for a proof with m upstream and n downstream links; None stands for every number.

    With `known_defined`, the proof is only that the statement is true wherever it is defined.
    """

    def prepared(term: Term) -> Term:
        return normal(expand(term, m, n))

    cited = tuple((x.name, prepared(x.formula())) for x in lemmas)
    sizes = normal(and_(*(le(ONE, size) if k is None else eq(size, num(k)) for size, k in ((M, m), (N, n)))))
    # Each hypothesis must be defined where the earlier ones hold, and the conclusion where all do.
    goals, premises = [], statement.premises()
    for count, term in enumerate((*premises, statement.conclusion)):
        if not known_defined and (undefined := prepared(not_(defined(term)))) is not FALSE:
            earlier = ("", prepared(and_(*premises[:count])))
            goals.append(Goal("defined", (undefined,), (earlier, *cited), sizes))
    goals.append(
        Goal("true", (prepared(and_(*premises)), prepared(not_(statement.conclusion))), cited, sizes)
    )
    obligations = []
    for goal in goals:
        obligation = tactic(goal)
        if type(obligation) is not Obligation or obligation.goal is not goal or not obligation.closed:
            return None
        obligations.append(obligation)
    return Proof(statement, m, n, tuple(obligations))
