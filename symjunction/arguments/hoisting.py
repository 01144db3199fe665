"""Moving a block of steps out of a "let a be any approach" that it has nothing to do with."""

from itertools import pairwise

from symjunction.arguments.facts import Why
from symjunction.arguments.ledger import Kind, Step, Supposition


def hoisted(steps: list[Step]) -> list[Step]:
    for outer, inner in dict.fromkeys(pair for step in steps for pair in pairwise(step.place)):
        members = [x for x in steps if inner in x.place]
        if outer.kind is Kind.ANY and inner.aim is not None and _stand_alone(members, outer):
            start = next(place for place, x in enumerate(steps) if outer in x.place)
            for step in members:
                step.place = tuple(x for x in step.place if x is not outer)
            return hoisted([*steps[:start], *members, *(x for x in steps[start:] if x not in members)])
    return steps


def _stand_alone(members: list[Step], outer: Supposition) -> bool:
    facts = (fact for x in members for fact in (*x.grounds, *(y for z in x.place for y in z.grounds)))
    cited = (x.reason.about for x in facts if x.reason.why is Why.STEP)
    is_needed = outer.last in members or any(outer in x.needs for x in members)
    return not is_needed and all(x in members or outer not in x.place for x in cited)
