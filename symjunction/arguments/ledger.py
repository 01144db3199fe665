"""The steps of an argument so far, what is supposed around them, and what is known there."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from symjunction.arguments.cuts import core
from symjunction.arguments.facts import Fact, Reason, Why, facts_of
from symjunction.arguments.material import Material
from symjunction.arguments.oracle import GaveUp
from symjunction.arguments.phrasebook import Phrasebook
from symjunction.arguments.vocabulary import replaced
from symjunction.terms.core import TRUE, Term, not_, subterms
from symjunction.terms.statement import defined


class Kind(Enum):
    ANY = auto()  # let a be any approach
    CHOSEN = auto()  # let b be an exit such that ...; it lasts as long as what it is in
    SUPPOSED = auto()
    CONTRARY = auto()  # suppose, for a contradiction
    FIRST_CASE = auto()
    OTHER_CASE = auto()


@dataclass(eq=False)
class Supposition:
    kind: Kind
    condition: Term = TRUE  # as it is written
    variable: Term | None = None
    grounds: Sequence[Fact] = ()  # why there is such an element
    aim: Term | None = None  # what the block that it opens is to show
    follows: "Supposition | None" = None  # the first case, if it is the second
    last: "Step | None" = None  # the step that shows it


@dataclass(eq=False)
class Step:
    statement: Term  # as it is written; FALSE for a contradiction
    material: Material
    grounds: list[Fact]
    place: tuple[Supposition, ...]  # those that it is shown under
    needs: tuple[Supposition, ...]  # those that it depends on
    choices: list[Fact] = field(default_factory=list)  # the grounds of choices that it no longer mentions
    by_cases: bool = False
    by_lemma: bool = False  # whether it only draws a conclusion whose premises it cites
    fills: Term | None = None  # the set that it shows not to be empty
    chain: Term | None = None  # comparisons that lead from one side of it to the other


def witnesses(*terms: Term) -> list[Term]:
    return [x for x in subterms(*terms) if x.op == "witness"]


class Ledger:
    _material: Material  # of the theorem that is being told
    _book: Phrasebook

    def __init__(self) -> None:
        self.steps: list[Step] = []
        self._context: list[Supposition] = []
        self._known: list[Fact] = []
        self._fillings: list[Fact] = []  # that sets are not empty
        self._barred: list[Reason] = []  # the lemmas and sums whose premises are being shown

    def _at_hand(self, facts: Iterable[Fact]) -> list[Fact]:
        """The suppositions and steps in force, the latest first, and then the other facts."""
        known = (x for x in reversed(self._known) if x.needs.issubset(self._context))
        return [*known, *(x for x in facts if x.reason.why not in (Why.STEP, Why.CONTEXT))]

    def _usable(self, facts: Sequence[Fact], *barred: Reason) -> list[Fact]:
        """These facts and all the theorem's, but for those whose premises are being shown."""
        every = (x for x in (*facts, *self._material.facts) if x.reason.why not in (Why.STEP, Why.CONTEXT))
        return [x for x in every if x.reason not in (*barred, *self._barred)]

    def _is_known(self, form: Term) -> bool:
        return any(x.formula is form for x in self._at_hand(()))

    def _core(self, form: Term, facts: Iterable[Fact]) -> list[Fact] | None:
        return core(self._material.oracle, [not_(form)], self._at_hand(facts))

    def _required(self, form: Term, facts: Sequence[Fact]) -> list[Fact]:
        if (used := self._core(form, facts)) is None:
            raise GaveUp
        return used

    def _enter(self, supposition: Supposition) -> None:
        self._context.append(supposition)
        form = self._book.prepared(supposition.condition)
        if supposition.variable:
            self._known += self._shown_of_any(supposition, supposition.variable)
        facts = facts_of(form, Reason(Why.CONTEXT, supposition), needs=frozenset([supposition]))
        self._known += _as_shown(facts, supposition.condition)

    def _shown_of_any(self, supposition: Supposition, new: Term) -> Iterator[Fact]:
        """What earlier steps have shown of an arbitrary element holds of this one too."""
        for step in self.steps:
            closed = [x for x in step.needs if x not in self._context]
            old = closed[0].variable if len(closed) == 1 and closed[0].kind is Kind.ANY else None
            if old and old.value.value == new.value.value:
                needs = frozenset((*step.needs, supposition)).difference(closed)
                statement = replaced(step.statement, old, new)
                facts = facts_of(
                    self._book.prepared(statement), Reason(Why.STEP, step), needs=needs, element=new
                )
                yield from _as_shown(facts, statement)

    def _as_facts(self, goal: Term, step: Step) -> list[Fact]:
        needs = frozenset(step.needs).intersection(self._context)
        reason = Reason(Why.STEP, step)
        return _as_shown(facts_of(self._book.prepared(goal), reason, needs=needs), goal) or [
            Fact(TRUE, reason, 0, needs)
        ]

    def _step(self, statement: Term, grounds: list[Fact], by_cases: bool = False) -> Step:
        cited = {x.reason for x in grounds}
        earlier = grounds[0].reason.about if len(cited) == 1 and not grounds[0].element else None
        if isinstance(earlier, Step) and self._book.prepared(earlier.statement) is self._book.prepared(
            statement
        ):
            return earlier
        used = {x for fact in grounds for x in fact.needs}
        mentioned, needs, choices = set(witnesses(statement)), list[Supposition](), list[Fact]()
        if self._book.prepared(defined(statement)) is not TRUE:  # any of these may be what gives it a value
            used |= {x for x in self._context if x.kind is not Kind.ANY}
            choices += [x for x in self._fillings if x.needs.issubset(self._context)]
        for supposition in reversed(self._context):
            if supposition.variable in mentioned or (supposition in used and not supposition.variable):
                needs.insert(0, supposition)
                mentioned.update(witnesses(supposition.condition))
            elif supposition in used:
                choices += supposition.grounds
                used.update(x for fact in supposition.grounds for x in fact.needs)
        # It goes before any block that it does not depend on.
        depth = max((self._context.index(x) + 1 for x in (*used, *needs) if x in self._context), default=0)
        while depth < len(self._context) and self._context[depth].kind is Kind.CHOSEN:
            depth += 1
        step = Step(
            statement, self._material, grounds, tuple(self._context[:depth]), tuple(needs), choices, by_cases
        )
        blocks = {x for block in self._context[depth : depth + 1] for x in (block, block.follows)}
        inside = (place for place, x in enumerate(self.steps) if blocks.intersection(x.place))
        last_cited = max(
            (self.steps.index(x.reason.about) for x in (*grounds, *choices) if x.reason.why is Why.STEP),
            default=-1,
        )
        if (position := next(inside, len(self.steps))) <= last_cited:
            position, step.place = len(self.steps), tuple(self._context)
        self.steps.insert(position, step)
        return step


def _as_shown(facts: list[Fact], statement: Term) -> list[Fact]:
    return [facts[0]._replace(shown=statement)] if len(facts) == 1 else facts
