"""The reasons of a search, as a proof in propositional logic."""

from collections.abc import Callable, Sequence
from functools import cache, reduce

from symjunction.export.lean.proofs.nodes import PROP, Node, constant, function, having, rule, variable
from symjunction.export.lean.proofs.search import Event, Nogood
from symjunction.export.lean.proofs.translation import HEADS


def nogood_kind(literals: Sequence[Node]) -> Node:
    return reduce(lambda rest, first: HEADS["implies"](first, rest), reversed(literals), constant("False"))


def resolution(
    events: list[Event],
    last: Nogood,
    denial: Nogood,
    meaning: Callable[[int], Node],
    proof: Callable[[Nogood], Node],
) -> Node:
    """A proof of the literal that `denial` rules out.

    It is made for variable propositions and then applied, which keeps large formulas out from under binders.
    """
    atoms: dict[int, Node] = {}
    names: dict[Nogood, Node] = {}

    @cache
    def stated(literal: int) -> Node:
        atom = atoms.setdefault(abs(literal), variable(("atom", len(atoms)), PROP))
        return atom if literal > 0 else HEADS["not"](atom)

    @cache
    def holds(literal: int) -> Node:
        return variable("holds", stated(literal))

    def name(nogood: Nogood) -> Node:
        if nogood not in names:
            names[nogood] = variable(len(names), nogood_kind([stated(x) for x in nogood.literals]))
        return names[nogood]

    needed: set[int] = set()

    def absurd(nogood: Nogood, known: set[int]) -> Node:
        needed.update(x for x in nogood.literals if x not in known)
        return name(nogood)(*map(holds, nogood.literals))

    def implied(literal: int, nogood: Nogood, known: set[int]) -> Node:
        denied = function([holds(-literal)], absurd(nogood, known | {-literal}))
        return denied if literal < 0 else rule("by_contradiction", stated(literal), denied)

    body, values = absurd(last, set()), {}
    for event in reversed(events):
        if not isinstance(event, Nogood):
            if event[0] in needed:
                values[holds(event[0])] = implied(*event, set())
        elif event in names and event.last:
            known = {*event.literals, *(literal for literal, _ in event.steps)}
            steps = {holds(literal): implied(literal, reason, known) for literal, reason in event.steps}
            values[names[event]] = function(
                [*map(holds, event.literals)], having(steps, absurd(event.last, known))
            )
    body = function([name(denial)], having(dict(reversed(values.items())), body))
    body = rule("by_contradiction", stated(denial.literals[0]), body)
    given = [nogood for nogood in names if not nogood.last and nogood is not denial]
    general = function([*atoms.values(), *(names[x] for x in given)], body)
    return general(*map(meaning, atoms), *map(proof, given))
