"""An obligation, with a record of the rules applied to it and a limit on their number."""

from collections.abc import Callable, Collection
from typing import Any

from symjunction.kernel.normal import normal
from symjunction.kernel.obligation import Goal, Obligation
from symjunction.support.budget import Budget
from symjunction.terms.core import TRUE, Term


class ProofLog:
    def __init__(self, goal: Goal, seed: int, budget: Budget) -> None:
        self._seed, self._budget = seed, budget
        self._steps: dict[tuple[Any, ...], Term] = {}
        self.obligation = self._citing(goal, {name for name, _ in goal.lemmas})
        self.added = 0

    def _citing(self, goal: Goal, names: Collection[str]) -> Obligation:
        obligation = Obligation(goal, self._seed, isolated=True)
        for index, (name, _) in enumerate(goal.lemmas):
            if name in names:
                obligation.cite(index)
        return obligation

    def has(self, rule: Callable[..., Term], *arguments: Any) -> bool:
        return (rule, *arguments) in self._steps

    def apply(self, rule: Callable[..., Term], *arguments: Any) -> Term:
        """Apply a rule, unless that has been done, and return its fact in normal form."""
        step = (rule, *arguments)
        if step not in self._steps:
            fact = self.obligation.apply(rule, *arguments)
            self.added += fact is not TRUE
            self._budget.spend(fact is not TRUE)
            self._steps[step] = normal(rule(*arguments)) if fact is TRUE else fact
        return self._steps[step]

    def arguments_of(self, rule: Callable[..., Term]) -> list[tuple[Any, ...]]:
        return [step[1:] for step in self._steps if step[0] is rule]

    def close(self) -> bool:
        self._budget.spend(0)
        return self.obligation.close(self._budget.seconds)

    def with_fewest_lemmas(self) -> Obligation:
        """The closed obligation again, without each lemma that it can do without."""
        best = self.obligation
        kept = dict.fromkeys(name for name, _ in best.goal.lemmas)
        for name in [name for name in reversed(kept) if name]:
            trial = self._citing(best.goal, kept.keys() - {name})
            for rule, *arguments in self._steps:
                trial.apply(rule, *arguments)
            if trial.close(self._budget.seconds):
                best = trial
                del kept[name]
        return best
