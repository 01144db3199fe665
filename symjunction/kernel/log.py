"""A theorem's proof as plain data, and replaying it with no tactic.

Nothing here is trusted: a replay makes each theorem again by the kernel's rules.

rule             premises                 arguments
assume                                    the name
prove            the theorems cited       for each its values and `over`; then a Leaf for each goal
cut              a theorem, its lemmas
by_cases         the two cases            the condition
by_equations     the rewritten theorem
size_as_premise  the theorem at a size
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from symjunction.kernel import theorem as kernel
from symjunction.kernel.obligation import Goal, Leaf, Obligation
from symjunction.kernel.rules import RULES
from symjunction.kernel.theorem import Lemma, Theorem
from symjunction.terms.statement import Size, Statement

_RULES = {rule.__name__: rule for rule in RULES}


class Step(NamedTuple):
    rule: str
    statement: Statement
    size: Size
    partial: bool
    premises: tuple[int, ...]  # the places of earlier steps
    arguments: tuple[Any, ...]


class BadLog(Exception):
    """The kernel refuses a step of the log."""


def derivation(theorem: Theorem) -> list[Theorem]:
    """The theorem and all those under it, each after its premises."""
    found: dict[Theorem, None] = {}

    def visit(theorem: Theorem) -> None:
        if theorem not in found:
            for premise in theorem.premises:
                visit(premise)
            found[theorem] = None

    visit(theorem)
    return list(found)


def log_of(theorem: Theorem) -> list[Step]:
    places = {x: place for place, x in enumerate(derivation(theorem))}
    return [
        Step(x.rule, x.statement, x.size, x.partial, tuple(places[y] for y in x.premises), x.arguments)
        for x in places
    ]


def lemmas_of(premises: Sequence[Theorem], arguments: tuple[Any, ...]) -> list[Lemma]:
    """What a `prove` step cites."""
    return [Lemma(premise, *use) for premise, use in zip(premises, arguments[0], strict=True)]


def reopened(goal: Goal, leaf: Leaf) -> Obligation:
    """The obligation that a leaf records, with all its facts, before z3 is asked."""
    obligation = Obligation(goal, leaf.seed, leaf.nonlinear, lean=leaf.lean)
    for rule, arguments in leaf.steps:
        if rule == "cite":
            obligation.cite(*arguments)
        else:
            obligation.apply(_RULES[rule], *arguments)
    return obligation


def obligations(theorem: Theorem) -> Iterator[tuple[Theorem, Obligation]]:
    """Each question that z3 was asked for a theorem, with the step that it belongs to."""
    for step in (x for x in derivation(theorem) if x.rule == "prove"):
        goals = kernel.goals(
            step.statement, step.size, lemmas_of(step.premises, step.arguments), step.partial
        )
        for goal, leaf in zip(goals, step.arguments[1], strict=True):
            yield step, reopened(goal, leaf)


def has_real_products(theorem: Theorem) -> bool:
    return any(leaf.nonlinear for x in derivation(theorem) if x.rule == "prove" for leaf in x.arguments[1])


def replay(log: Sequence[Step], seconds: float = 60) -> Theorem:
    """The theorem of the last step. z3 has so many seconds for each leaf."""
    made: list[Theorem] = []
    for place, step in enumerate(log):
        try:
            theorem = _replayed(step, [made[index] for index in step.premises], seconds)
        except (TypeError, ValueError, LookupError, StopIteration) as error:
            raise BadLog(f"step {place} is no use of the rule {step.rule!r}") from error
        if theorem is None or (theorem.statement, theorem.size) != (step.statement, step.size):
            raise BadLog(f"step {place} does not follow")
        made.append(theorem)
    if not made:
        raise BadLog("the log is empty")
    return made[-1]


def _replayed(step: Step, premises: list[Theorem], seconds: float) -> Theorem | None:
    match step.rule:
        case "assume":
            return kernel.assume(step.arguments[0], step.statement, step.size)
        case "cut":
            return kernel.cut(*premises)
        case "by_cases":
            return kernel.by_cases(step.statement, step.size, step.arguments[0], *premises)
        case "by_equations":
            return kernel.by_equations(step.statement, *premises)
        case "size_as_premise":
            return kernel.size_as_premise(*premises)
        case "prove":
            leaves = iter(step.arguments[1])

            def as_logged(goal: Goal) -> Obligation | None:
                obligation = reopened(goal, next(leaves))
                return obligation if obligation.close(seconds) else None

            lemmas = lemmas_of(premises, step.arguments)
            return kernel.prove(step.statement, step.size, lemmas, as_logged, step.partial)
    return None
