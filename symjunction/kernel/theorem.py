"""Theorems, and the rules that alone can make one.

assume           a statement, as an open hypothesis
prove            a statement whose goals z3 closes, citing other theorems
cut              close open hypotheses with theorems that state them
by_cases         a statement that holds where a condition does, and where it does not
by_equations     a statement that holds once its assumed equations are put in
size_as_premise  a theorem at one size, as one about every size that assumes that size
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from symjunction.kernel.equations import with_equations_used
from symjunction.kernel.normal import normal
from symjunction.kernel.obligation import Goal, Leaf, Obligation
from symjunction.kernel.rules import require
from symjunction.terms.binding import abstract, binder, substitute
from symjunction.terms.core import FALSE, ONE, M, N, Symbol, Term, and_, eq, le, not_, num
from symjunction.terms.expand import expand
from symjunction.terms.statement import Size, Statement, covers, defined, size_is


class Hypothesis(NamedTuple):
    """A statement that is taken for granted until `cut` closes it. The name is only a label."""

    name: str
    statement: Statement
    size: Size


class Theorem:
    """The statement is defined and true at the size, provided that the open hypotheses are.

    A `partial` theorem says only that the statement is true wherever it is defined.
    `rule`, `premises` and `arguments` record how it was made: see `log.py`.
    """

    statement: Statement
    size: Size
    hypotheses: tuple[Hypothesis, ...]
    partial: bool
    rule: str
    premises: tuple["Theorem", ...]
    arguments: tuple[Any, ...]

    def __init__(self) -> None:
        raise TypeError("only the kernel's rules make a theorem")

    def __setattr__(self, name: str, value: object) -> None:
        raise TypeError("a theorem cannot be changed")

    def without_log(self) -> "Theorem":
        """The same theorem with no record of its proof, which is far quicker to send to another process."""
        return _theorem(self.statement, self.size, "", (), (), self.hypotheses, self.partial)


def _theorem(
    statement: Statement,
    size: Size,
    rule: str,
    premises: Sequence[Theorem],
    arguments: tuple[Any, ...] = (),
    hypotheses: Iterable[Hypothesis] | None = None,
    partial: bool = False,
) -> Theorem:
    """Unless told otherwise, it inherits the open hypotheses of its premises."""
    require(all(type(premise) is Theorem for premise in premises))
    if hypotheses is None:
        hypotheses = (x for premise in premises for x in premise.hypotheses)
    theorem = object.__new__(Theorem)
    vars(theorem).update(
        statement=statement,
        size=size,
        hypotheses=tuple(dict.fromkeys(hypotheses)),
        partial=partial or any(premise.partial for premise in premises),
        rule=rule,
        premises=tuple(premises),
        arguments=arguments,
    )
    return theorem


def assume(name: str, statement: Statement, size: Size = (None, None)) -> Theorem:
    return _theorem(statement, size, "assume", (), (name,), [Hypothesis(name, statement, size)])


def cut(theorem: Theorem, *lemmas: Theorem) -> Theorem:
    """The theorem without the open hypotheses that the lemmas state, and with the lemmas' own."""
    still_open: list[Hypothesis] = []
    used: dict[Theorem, None] = {}
    for hypothesis in theorem.hypotheses:
        stating = (x for x in lemmas if x.statement == hypothesis.statement and not x.partial)
        lemma = next((x for x in stating if covers(x.size, hypothesis.size)), None)
        if lemma is None:
            still_open.append(hypothesis)
        else:
            used[lemma] = None
            still_open += lemma.hypotheses
    if not used:
        return theorem
    return _theorem(theorem.statement, theorem.size, "cut", (theorem, *used), (), still_open)


def by_cases(statement: Statement, size: Size, condition: Term, holds: Theorem, fails: Theorem) -> Theorem:
    """Each case assumes the condition, or its negation, first. It may stop short: see `Statement.denial`."""
    for case, supposed in ((holds, condition), (fails, not_(condition))):
        shown = case.statement.denial()
        require(covers(case.size, size) and shown == statement.assuming(supposed).denial()[: len(shown)])
    return _theorem(statement, size, "by_cases", (holds, fails), (condition,))


def by_equations(statement: Statement, rewritten: Theorem) -> Theorem:
    require(with_equations_used(statement, rewritten.size[1])[0] == rewritten.statement)
    return _theorem(statement, rewritten.size, "by_equations", (rewritten,))


def size_as_premise(theorem: Theorem) -> Theorem:
    statement = theorem.statement.assuming(size_is(theorem.size))
    return _theorem(statement, (None, None), "size_as_premise", (theorem,))


class Lemma(NamedTuple):
    """A theorem, with values for some of its symbols."""

    theorem: Theorem
    values: Mapping[Symbol, Term] = MappingProxyType({})
    over: tuple[Any, ...] | None = None  # a placeholder in the values, the side that it runs over, and so on

    @property
    def name(self) -> str:
        """That of an open hypothesis. A theorem that is proved already has none."""
        return str(self.theorem.arguments[0]) if self.theorem.rule == "assume" else ""

    def formula(self) -> Term:
        fact, over = substitute(self.theorem.statement.formula(), self.values), self.over or ()
        for placeholder, side in zip(over[::2], over[1::2], strict=True):
            fact = binder("all", side, abstract(fact, placeholder, side))
        return fact


def goals(statement: Statement, size: Size, lemmas: Sequence[Lemma], partial: bool) -> list[Goal]:
    """What a proof has to close: that each part of the statement is defined, and last that it is true."""

    def prepared(term: Term) -> Term:
        return normal(expand(term, *size))

    cited = tuple((x.name, prepared(x.formula())) for x in lemmas)
    sizes = normal(
        and_(*(le(ONE, x) if k is None else eq(x, num(k)) for x, k in zip((M, N), size, strict=True)))
    )
    # Each hypothesis must be defined where the earlier ones hold, and the conclusion where all do.
    found, premises = [], statement.premises()
    for count, term in enumerate((*premises, statement.conclusion)):
        if not partial and (undefined := prepared(not_(defined(term)))) is not FALSE:
            earlier = ("", prepared(and_(*premises[:count])))
            found.append(Goal("defined", (undefined,), (earlier, *cited), sizes))
    return [
        *found,
        Goal("true", (prepared(and_(*premises)), prepared(not_(statement.conclusion))), cited, sizes),
    ]


Tactic = Callable[[Goal], Obligation | None]


def prove(
    statement: Statement, size: Size, lemmas: Sequence[Lemma], tactic: Tactic, partial: bool = False
) -> Theorem | None:
    """Have a tactic close each goal. The theorem rests on the lemmas that the tactic cited, and no others."""
    for theorem, _, _ in lemmas:
        require(type(theorem) is Theorem and covers(theorem.size, size) and not theorem.partial)
    leaves: list[Leaf] = []
    for goal in goals(statement, size, lemmas, partial):
        obligation = tactic(goal)
        if type(obligation) is not Obligation or obligation.goal is not goal or not obligation.closed:
            return None
        leaves.append(obligation.leaf)
    # A leaf counts a goal's lemmas from the end, since a hypothesis may come before them.
    cited = sorted({place for leaf in leaves for place in leaf.cited if -place <= len(lemmas)})
    places = {old: new for new, old in enumerate(cited, -len(cited))} | {-len(lemmas) - 1: -len(cited) - 1}
    used = [lemmas[place] for place in cited]
    arguments = (tuple((dict(x.values), x.over) for x in used), tuple(x.renumbered(places) for x in leaves))
    return _theorem(statement, size, "prove", [x.theorem for x in used], arguments, partial=partial)
