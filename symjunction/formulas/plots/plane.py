"""The two parameters of a regime diagram, and how far each runs."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from symjunction.definitions import C_DOWN, C_UP, DEMAND, SUPPLY, XI
from symjunction.models.domain import Domain, parameters_in
from symjunction.models.restriction import parameters_of
from symjunction.support.errors import InputError
from symjunction.terms.core import ONE, Term, add
from symjunction.terms.text import to_text


class Plane(NamedTuple):
    axes: tuple[Term, ...]
    ends: tuple[float, ...]  # each axis starts at 0
    rest: dict[Term, Term]  # the turning proportions that the axes leave no choice in


def plane_of(domain: Domain, names: str | Sequence[str]) -> Plane:
    """The plane of the parameters named, or of the only two that are free."""
    # An exit's capacity only bounds its supply, so it need not be set.
    free = [x for x in domain.parameters if domain.restrict(x) is x and x.value != C_DOWN]
    names = re.split(r",(?![^[]*\])", names) if isinstance(names, str) else names
    axes = [x for name in names for x in parameters_of(domain).named(name)]
    rows = [[XI(a, b) for b in domain.B] for a in domain.A]
    rest: dict[Term, Term] = {}

    for row in rows:
        if (unset := [x for x in row if x in free and x not in axes]) and (len(unset) == 1 or not axes):
            others = add(*(domain.restrict(x) for x in row if x is not unset[-1]))
            rest |= {} if unset[-1] in parameters_in(others) else {unset[-1]: ONE - others}
    free = [x for x in free if x not in rest]
    if not axes and len(free) != 2:
        found = ", ".join(map(to_text, free)) or "none"
        raise InputError(f"a diagram needs all but two parameters set, and those not set are: {found}")
    axes = axes or free
    if len(set(axes)) != 2 or len(axes) != 2:
        raise InputError("a diagram needs two different axes, as in d[1],d[2]")
    if fixed := [x for x in axes if domain.restrict(x) is not x]:
        raise InputError(f"{to_text(fixed[0])} is fixed by the settings, so it cannot be an axis")
    if unset := [x for x in free if x not in axes]:
        raise InputError(f"a diagram needs the other parameters set too: {', '.join(map(to_text, unset))}")
    return Plane(tuple(axes), tuple(_end(domain, x) for x in axes), rest)


def _end(domain: Domain, axis: Term) -> float:
    """The axis's upper bound, or where it has none, twice the largest flow that is set."""
    if axis.value == XI:
        return 1
    capacity = {DEMAND: C_UP, SUPPLY: C_DOWN}.get(axis.value)
    if capacity and (bound := domain.restrict(capacity(*axis.args))).op == "num":
        return float(bound.value)
    alike = [
        value
        for x, value in domain.fixed
        if x.value != XI and (x.value.name == "p") == (axis.value.name == "p")
    ]
    return 2 * float(max((x.value for x in alike if x.op == "num"), default=0) or 1)
