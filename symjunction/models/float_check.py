"""Checking exact flows against the unchanged function on plain floats."""

import random
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from symjunction.models.model import Flows, Inputs, Model, ModelFailed, Row, Untraceable

ROUNDING = Fraction(1, 10**6)  # of the largest capacity: enough for single precision

_NEIGHBOURS = 6
_GRID = 2**20


def unfaithful(model: Model, inputs: Inputs, flows: Flows | None) -> str | None:
    """Words for how the function on floats departs from these exact flows, or from failing if None.

    Rounding may tip an exact tie, and so change the flows a great deal. That is no departure, provided
    that it does not also happen at most inputs nearby.
    """
    words = _departure(model, inputs, flows)
    if words is None:
        return None
    if _exact(model, inputs) != flows:
        return words
    if model.is_built_in:  # it is run on Fractions
        return None
    if not model.meets_a_tie(inputs, ROUNDING * max(inputs.C)):
        return words
    departures = sum(_departure(model, x, _exact(model, x)) is not None for x in _neighbours(inputs))
    return f"{words}, as rounding decides a comparison" if 2 * departures >= _NEIGHBOURS else None


def confirm(model: Model, inputs: Inputs, flows: Flows | None, failure: str) -> None:
    """Raise Untraceable unless the function on floats bears out these traced flows, or this failure."""
    if words := unfaithful(model, inputs, flows):
        error = Untraceable(f"symbolic numbers cause {failure}: {words}" if failure else words)
        error.inputs = inputs
        raise error


def _exact(model: Model, inputs: Inputs) -> Flows | None:
    try:
        return model.flows(*inputs)
    except ModelFailed:
        return None


def _departure(model: Model, inputs: Inputs, flows: Flows | None) -> str | None:
    try:
        plain = model.unchanged(inputs, float)
    except ModelFailed as failure:
        return flows and _words(inputs, f"fails with {failure}", f"gives f = {_text(flows.f)}")
    if flows is None:
        return _words(inputs, f"gives f = {_text(plain.f)}", "fails")
    for name, these, those in (("f", plain.f, flows.f), ("turn flows", _flat(plain), _flat(flows))):
        allowed = ROUNDING * max(*inputs.C, *map(abs, those))
        if any(abs(x - y) > allowed for x, y in zip(these, those, strict=True)):
            return _words(inputs, f"gives {name} = {_text(these)}", f"gives {_text(those)}")
    return None


def _flat(flows: Flows) -> Row:
    return [x for row in flows.turns for x in row]


def _words(inputs: Inputs, plain: str, traced: str) -> str:
    named = [(name, getattr(inputs, name)) for name in ("C", "d", "s", "xi", "p")]
    where = ", ".join(f"{name} = {_text(x)}" for name, x in (*named, *inputs.extra) if x is not None)
    return f"at {where} the function on plain floats {plain}, but its trace {traced}"


def _text(value: Any) -> str:
    return f"({', '.join(map(_text, value))})" if isinstance(value, list | tuple) else f"{float(value):.10g}"


def _neighbours(inputs: Inputs) -> Iterator[Inputs]:
    """Valid inputs nearby, with the same zeros and no other tie. Floats hold their turns exactly."""
    rng = random.Random(0)

    def moved(row: Row, direction: int) -> list[Fraction]:
        return [x * (1 + direction * Fraction(rng.randrange(1, 2**12), _GRID)) for x in row]

    for _ in range(_NEIGHBOURS):
        yield inputs._replace(
            d=moved(inputs.d, -1),
            s=moved(inputs.s, -1),
            C=moved(inputs.C, 1),
            xi=[on_a_grid(moved(row, -1), _GRID) for row in inputs.xi],
            p=inputs.p and moved(inputs.p, 1),
        )


def on_a_grid(turns: Row, steps: int) -> list[Fraction]:
    """Turning proportions near these that are whole multiples of 1/steps, and add up to 1."""
    row = [Fraction(round(x * steps), steps) for x in turns]
    row[row.index(max(row))] += 1 - sum(row)
    return row
