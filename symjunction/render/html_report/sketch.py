"""Where the parts of a junction go in its drawing. The page's template draws them."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

MAX_SKETCHED_LINKS = 20  # a side
_ROW = 44  # pixels


class Road(NamedTuple):
    y: float
    label: str
    filled: float  # the demand or supply, as a part of the capacity


class Turn(NamedTuple):
    start: float
    end: float
    share: float
    label: str


class Sketch(NamedTuple):
    height: int
    approaches: list[Road]
    exits: list[Road]
    turns: list[Turn]


def sketch(junction: Mapping[str, Any]) -> Sketch | None:
    """The junction's drawing; None if it is too large to draw, or lacks a part."""
    if not {"C", "d", "s", "xi"} <= set(junction):
        return None
    C, d, s = junction["C"], junction["d"], junction["s"]
    m, rows = len(d), max(len(d), len(s))
    if rows > MAX_SKETCHED_LINKS:
        return None
    approaches, exits = _roads("d", d, C[:m], 1, rows), _roads("s", s, C[m:], m + 1, rows)
    turns = [
        Turn(start.y, end.y, _ratio(share, "1"), share)
        for start, row in zip(approaches, junction["xi"], strict=True)
        for end, share in zip(exits, row, strict=True)
        if share != "0"
    ]
    return Sketch(rows * _ROW, approaches, exits, turns)


def _roads(name: str, values: Sequence[str], capacities: Sequence[str], first: int, rows: int) -> list[Road]:
    top = (rows - len(values)) / 2
    return [
        Road((top + index + 0.7) * _ROW, f"link {first + index}: {name} = {x}, C = {c}", _ratio(x, c))
        for index, (x, c) in enumerate(zip(values, capacities, strict=True))
    ]


def _ratio(part: str, whole: str) -> float:
    try:
        return float(Fraction(part) / Fraction(whole))
    except ValueError:  # an irrational number, which the label gives
        return 0.5
