"""From sheets to junctions: find each table's layout, read it, and note what was left out."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from typing import Any

from symjunction.riemann.problem import Problem
from symjunction.riemann.reading.counted import Counted
from symjunction.riemann.reading.intervals import minutes_stated, scaling_note
from symjunction.riemann.reading.junction_keys import read_problem
from symjunction.riemann.reading.matrix import LAYOUT, header_by_capacity, header_by_shape, read_matrix
from symjunction.riemann.reading.movements import header_by_movements, read_movements
from symjunction.riemann.reading.numbers import positive
from symjunction.riemann.reading.sheet import Sheet, quoted
from symjunction.support.errors import InputError, naming

# The surest sign of a table comes first.
_FINDERS = (header_by_movements, header_by_capacity, header_by_shape)


def read_counts(sheets: list[Sheet], settings: Mapping[str, Any]) -> list[Problem]:
    """The junctions in the sheets. `settings` holds what they lack, and may choose one `row`."""
    keys = dict(settings)
    minutes = positive(keys.pop("minutes"), "minutes") if "minutes" in keys else None
    junctions = _tables(sheets, minutes)
    if "row" in keys:
        row = positive(keys.pop("row"), "row")
        if row.denominator > 1 or row > len(junctions):
            raise InputError(f"row must be a whole number from 1 to {len(junctions)}")
        junctions = [junctions[int(row) - 1]]
    return [_problem(junction, keys) for junction in junctions]


def _problem(junction: Counted, settings: Mapping[str, Any]) -> Problem:
    with naming(junction.label):
        keys = junction.keys(settings)
        problem = read_problem(keys)
    counts = tuple(map(tuple, junction.turns)) if keys["turns"] is junction.turns else None
    return replace(
        problem, notes=(*problem.notes, *junction.notes), counts=counts, label=junction.label or None
    )


def _tables(sheets: list[Sheet], minutes: Fraction | None) -> list[Counted]:
    """The junctions in a workbook's sheets, or in the first way to split a text that gives a table."""
    found = [
        (i, sheet, at)
        for i, find in enumerate(_FINDERS)
        for sheet in sheets
        if (at := find(sheet.rows)) is not None
    ]
    if not found:
        raise InputError(f"no table of counts was found. {LAYOUT}")
    # A bare block of numbers is taken for counts only if there is nothing surer.
    tables: dict[str, tuple[int, Sheet, int]] = {}
    for i, sheet, at in found:
        if _FINDERS[i] is not header_by_shape or found[0][0] == i:
            tables.setdefault(sheet.name, (i, sheet, at))
    others = [quoted(x.name) for x in sheets if x.name not in tables and x.rows]
    junctions = []
    for i, sheet, at in sorted(tables.values(), key=lambda x: sheets.index(x[1])):
        title = f"sheet {sheet.name}" if len(tables) > 1 else ""
        with naming(title):
            read = _junctions(sheet, at, _FINDERS[i] is header_by_movements, minutes)
        notes = sheet.notes()
        if others:
            notes.append(f"Left out, as no table of counts was found there: sheet {', '.join(others)}.")
        for junction in read:
            junction.label = ", ".join(filter(None, (title, junction.label)))
            junction.notes += notes
        junctions += read
    return junctions


def _junctions(sheet: Sheet, header: int, by_movement: bool, minutes: Fraction | None) -> list[Counted]:
    if by_movement:
        if junctions := read_movements(sheet, header, minutes):
            return junctions
        raise InputError("the table has no counts")
    junction = read_matrix(sheet, header)
    if minutes:
        junction.turns = [[x * 60 / minutes for x in row] for row in junction.turns]
        sheet.remarks.append(scaling_note(minutes))
    elif stated := minutes_stated(x.text for row in sheet.rows[: header + 1] for x in row) - {60}:
        sheet.remarks.append(
            f"The table speaks of {min(stated)} minutes, but its counts are taken as they stand. "
            f"If the capacities are hourly and the counts are not, use --set minutes={min(stated)}."
        )
    return [junction]
