"""Telling a step that compares two numbers as a chain, as in θ < δ[a] ≤ max δ."""

from collections.abc import Iterator
from contextlib import suppress

from symjunction.arguments.cuts import statements_in
from symjunction.arguments.ledger import Step, witnesses
from symjunction.arguments.wording import Unprintable
from symjunction.terms.core import Term, and_, eq, le, lt, not_

_MOST_LINKS = 4
_RELATIONS = {"eq": eq, "lt": lt, "le": le}


def chain_of(step: Step) -> Term | None:
    """Comparisons that lead from one side of the step to the other. Its facts imply each of them."""
    ends, prepared = _upward(step.statement), step.material.prepared
    if not ends or step.by_cases:
        return None
    links = list(dict.fromkeys(_links(step, ("eq",) if ends.op == "eq" else ("eq", "lt", "le"))))
    paths: list[list[Term]] = [[x] for x in links if prepared(x.args[0]) is prepared(ends.args[0])]
    for path in paths:
        reached = prepared(path[-1].args[1])
        if reached is prepared(ends.args[1]):
            is_enough = ends.op != "lt" or any(x.op == "lt" for x in path)
            if len(path) > 1 and is_enough:
                numbers = [ends.args[0], *(x.args[1] for x in path[:-1]), ends.args[1]]
                return and_(*(_RELATIONS[x.op](*numbers[place : place + 2]) for place, x in enumerate(path)))
        elif len(path) < _MOST_LINKS:
            passed = [prepared(x.args[0]) for x in path]
            onward = (
                x for x in links if prepared(x.args[0]) is reached and prepared(x.args[1]) not in passed
            )
            paths += [[*path, x] for x in onward]
    return None


def _upward(statement: Term) -> Term | None:
    """The statement as x < y, x ≤ y or x = y."""
    if statement.op == "not" and statement.args[0].op in ("le", "lt"):
        x, y = statement.args[0].args
        return lt(y, x) if statement.args[0].op == "le" else le(y, x)
    return statement if statement.op in _RELATIONS else None


def _links(step: Step, relations: tuple[str, ...]) -> Iterator[Term]:
    """For each two numbers that the facts compare, the most that they show of them."""
    material, facts = step.material, [x.formula for x in step.grounds]
    named = {x.variable for x in step.place}
    shown = (x.shown for x in step.grounds if x.shown)
    written = [*filter(None, map(_upward, shown))]
    for form in dict.fromkeys(x for fact in facts for x in statements_in(fact) if x.op == "le"):
        with suppress(Unprintable):
            written.append(material.book.statement(form))
    for x, y in dict.fromkeys(
        z.args for z in written if z.op in _RELATIONS and named.issuperset(witnesses(z))
    ):
        for sides in ((x, y), (y, x)):
            options = (_RELATIONS[relation](*sides) for relation in relations)
            true = (z for z in options if material.oracle.clash([not_(material.prepared(z)), *facts]))
            if (link := next(true, None)) and link.op in _RELATIONS:
                yield eq(*sides) if link.op == "le" and _is_attained(*sides) else link


def _is_attained(low: Term, high: Term) -> bool:
    """Whether low ≤ high makes them equal, as x ≤ min(x, y) does."""
    return (high.op == "min" and low in high.args) or (low.op == "max" and high in low.args)
