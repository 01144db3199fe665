"""Demands and turning proportions, from counts or from rounded shares. A note tells each change."""

from collections.abc import Iterable
from fractions import Fraction

from symjunction.riemann.exact import brief, decimal
from symjunction.riemann.problem import Names, Numbers, Table
from symjunction.riemann.reading.numbers import is_above
from symjunction.support.errors import InputError

_CLOSE = Fraction(1, 10**6)
_ROUNDING = Fraction(1, 200)  # of one share, given in whole percent
_MOST_ROUNDING = Fraction(1, 20)  # of a row
_WHOLES = (1, 100)


def from_turns(turns: Table, C: Numbers, names: Names) -> tuple[Numbers, Table, list[str]]:
    """Demands, shares and notes. Counts above capacity are arrivals: the demand is then the capacity."""
    n, totals = len(turns[0]), _sums(turns)
    xi = tuple(
        tuple(x / total for x in row) if total else (Fraction(1, n),) * n
        for row, total in zip(turns, totals, strict=True)
    )
    notes = [
        f"The count of {brief(total)} on {names.links([a])} is above its capacity, so it is read as "
        f"arrivals, and the demand is capped at {brief(capacity)}."
        for a, (total, capacity) in enumerate(zip(totals, C, strict=False), 1)
        if is_above(total, capacity)
    ]
    if empty := [a for a, total in enumerate(totals, 1) if not total]:
        notes.append(f"Empty approach, with its turning proportions taken as equal: {names.links(empty)}.")
    return tuple(map(min, totals, C)), xi, notes


def scaled(xi: Table, names: Names) -> tuple[Table, list[str]]:
    """Rows that sum to 1, from rows that sum to 1 or to 100 but for rounding."""
    totals = _sums(xi)
    changed = [a for a, total in enumerate(totals, 1) if total != 1]
    inexact = [a for a in changed if not _is_whole(totals[a - 1], _CLOSE)]
    columns = _sums(zip(*xi, strict=True)) if inexact else []
    transposed = len(xi) > 1 and all(_is_whole(total, _CLOSE) for total in columns)
    for a in inexact:
        total = totals[a - 1]
        if transposed or not _is_whole(total, min(_ROUNDING * sum(map(bool, xi[a - 1])), _MOST_ROUNDING)):
            hint = ""
            if len(xi) > 1 and all(_is_whole(column, 4 * _ROUNDING) for column in columns):
                hint = ". The table looks transposed: its rows must be the upstream links"
            elif not 0 < total <= 2:
                hint = " or 100. For turn demands or an empty approach, give turns in place of d and xi"
            raise InputError(f"xi: the row of {names.links([a])} sums to {decimal(total, 12)}, not 1{hint}")
    rows = (
        row if total == 1 else tuple(x / total for x in row) for row, total in zip(xi, totals, strict=True)
    )
    note = f"Rows of xi, rounded or in percent, were scaled to sum to 1: {names.links(changed)}."
    return tuple(rows), [note] if changed else []


def _sums(rows: Iterable[Numbers]) -> list[Fraction]:
    return [sum(row, Fraction(0)) for row in rows]


def _is_whole(total: Fraction, tolerance: Fraction) -> bool:
    return any(abs(total / whole - 1) <= tolerance for whole in _WHOLES)
