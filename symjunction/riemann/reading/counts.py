"""A table of turning counts, made into a junction's keys. Each error names its cell."""

import re
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Any

from symjunction.riemann.exact import brief
from symjunction.riemann.reading.numbers import MAX_TURNS, is_above
from symjunction.riemann.reading.sheet import Notation, Row, is_blank, readings
from symjunction.support.errors import InputError, did_you_mean

_SIDE = r"((approach|entry|exit|link|upstream|downstream|row|column|grand) )?"
_UNIT = r"\.?:? ?(\(.*\)|\[.*\]|vph|(veh|pcu)[ /]?h(r|our)?)?"
# The headings that name no link.
_ROLES = {
    role: re.compile(f"{_SIDE}({words}){_UNIT}", re.IGNORECASE)
    for role, words in {
        "capacity": "cap|capacity|capacities",
        "supply": "supply|supplies",
        "priority": "priority|priorities",
        "ignored": "totals?|sum|notes?|comments?|remarks?",
    }.items()
}
_LAYOUT = (
    "A table of counts has a header such as 'from,North,South,capacity', a row for each approach, "
    "and a row named capacity for the exits"
)


def read_counts(text: str) -> dict[str, Any]:
    for separator, rows in readings(text):
        if (i := _header_index(rows)) is not None:
            return _Counts(rows[i], rows[i + 1 :], separator).keys()
    raise InputError(f"no header has a column named capacity. {_LAYOUT}")


@lru_cache(maxsize=1024)
def _role(heading: str) -> str:
    words = heading.replace("_", " ")
    return next((role for role, pattern in _ROLES.items() if pattern.fullmatch(words)), "link")


def _capacity_column(row: Row) -> int | None:
    return next((i for i, cell in enumerate(row.cells) if _role(cell) == "capacity"), None)


def _header_index(rows: list[Row]) -> int | None:
    """The row with numbers under the word capacity. Whatever is above it is a title."""
    columns = {i: at for i, row in enumerate(rows) if (at := _capacity_column(row)) is not None}
    inner = [i for i, column in columns.items() if any(rows[i].cells[:column])]
    for i, column in columns.items():
        below = [row.cell(column) for row in rows[i + 1 : i + 4]]
        if _has_number(below) and i + 1 not in inner and sum(map(bool, rows[i].cells)) > 1:
            return i
    return inner[0] if inner else None


def _has_number(cells: list[str]) -> bool:
    return any(re.fullmatch(r"[-+−]?[.,]?\d[\d.,'’ /eE+%-]*", cell) for cell in cells)


class _Counts:
    def __init__(self, header: Row, rows: list[Row], separator: str) -> None:
        self.header, self.separator = header, separator
        found = ((row.line, _capacity_column(row)) for row in rows)
        # The names are in the column where a row is called capacity: a sheet may have a margin.
        capacity_line, self.first = next(((line, i) for line, i in found if i is not None), (0, 0))
        if not capacity_line:
            raise InputError(f"no row is named capacity. {_LAYOUT}")
        if re.fullmatch(r"to\W*from", header.cell(self.first), re.IGNORECASE):
            raise InputError(f"line {header.line}: the table is transposed. {_LAYOUT}")
        self.columns: dict[str, list[int]] = {role: [] for role in ("link", *_ROLES)}
        for column, heading in enumerate(header.cells):
            if heading and column != self.first:
                self.columns[_role(heading)].append(column)
        self.rows: dict[str, list[Row]] = {role: [] for role in ("link", *_ROLES)}
        for row in rows:
            name, values = row.cell(self.first), row.cells[: self.first] + row.cells[self.first + 1 :]
            may_be_remark = row.line > capacity_line or not name or name.startswith("#")
            if _role(name) != "link" or _has_number(values) or not may_be_remark:
                self.rows[_role(name)].append(row)
        self._check_layout()
        numeric = [*self.columns["link"], *self.columns["capacity"], *self.columns["priority"]]
        used = [*self.rows["link"], *self.rows["capacity"], *self.rows["supply"]]
        for row in used:
            self._check_width(row)
        self.notation = Notation(separator, (x for row in used for x in map(row.cell, numeric)))

    def _check_layout(self) -> None:
        if not self.columns["capacity"]:
            raise InputError(f"no header has a column named capacity. {_LAYOUT}")
        if self.columns["supply"]:
            raise InputError(f"line {self.header.line}: supply must be a row, with a value for each exit")
        if self.rows["priority"]:
            raise InputError("priority must be a column, with a value for each approach")
        for role in ("capacity", "supply", "priority"):
            if len(self.rows[role]) > 1 or len(self.columns[role]) > 1:
                line = self.rows[role][1].line if len(self.rows[role]) > 1 else self.header.line
                raise InputError(f"line {line}: {role} is given twice; keep one table in a file")
        for found, what in ((self.rows["link"], "approach"), (self.columns["link"], "exit")):
            if not found:
                raise InputError(f"the table has no {what}. {_LAYOUT}")
        if len(self.rows["link"]) * len(self.columns["link"]) > MAX_TURNS:
            raise InputError(f"the table is past the limit of {MAX_TURNS:,} turns")

    def _check_width(self, row: Row) -> None:
        """A separator inside a number moves the rest of its row along."""
        if not row.cell(self.first):
            raise InputError(f"line {row.line}: the approach has no name")
        stray = [i for i in range(self.first + 1, len(row.cells)) if not self.header.cell(i)]
        if _role(row.cell(self.first)) != "link":
            stray = [*self.columns["capacity"], *stray]
        elif self.columns["ignored"] and len(row.cells) > len(self.header.cells):
            stray += self.columns["ignored"] if _has_number(row.cells[-2:]) else []
        stray = [i for i in stray if not is_blank(row.cell(i))]
        if not stray:
            return
        message = f"line {row.line} ({row.cell(self.first)}) has a cell too many, {row.cell(stray[0])!r}"
        splits = [
            f"{left},{right} in column {self.header.cell(i)}"
            for i, (left, right) in enumerate(pairwise(row.cells))
            if self.separator == "," and self.header.cell(i) and i > self.first
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}(\.\d+)?", f"{left},{right}")
        ]
        if splits:
            raise InputError(f"{message}. If {' or '.join(splits[:3])} is one number, drop its comma")
        raise InputError(f"{message}. Each cell needs a heading, and no number may hold the separator")

    def _place(self, row: Row, column: int) -> str:
        return f"line {row.line}, row {row.cell(self.first)}, column {self.header.cell(column)}"

    def _number(self, row: Row, column: int, blank: Fraction) -> Fraction:
        cell = row.cell(column)
        return blank if is_blank(cell) else self.notation.read(cell, self._place(row, column))

    def _positive(self, row: Row, column: int, what: str) -> Fraction:
        if value := self._number(row, column, Fraction(0)):
            return value
        name = row.cell(self.first)
        hint = did_you_mean(name.lower(), ["supply"]) if _role(name) == "link" else ""
        raise InputError(f"{self._place(row, column)} is {row.cell(column) or 'empty'}: give {what}{hint}")

    def _supply(self, column: int, capacity: Fraction) -> Fraction:
        if not self.rows["supply"]:
            return capacity
        row = self.rows["supply"][0]
        supply = self._number(row, column, capacity)
        if is_above(supply, capacity):
            raise InputError(
                f"{self._place(row, column)} is {row.cell(column)}, above the capacity of {brief(capacity)}"
            )
        return supply

    def keys(self) -> dict[str, Any]:
        approaches, exits, what = self.rows["link"], self.columns["link"], "a positive capacity"
        turns = [[self._number(row, b, Fraction(0)) for b in exits] for row in approaches]
        upstream = [self._positive(row, self.columns["capacity"][0], what) for row in approaches]
        downstream = [self._positive(self.rows["capacity"][0], b, what) for b in exits]
        keys: dict[str, Any] = {
            "approaches": [row.cell(self.first) for row in approaches],
            "exits": [self.header.cell(b) for b in exits],
            "turns": turns,
            "C": upstream + downstream,
            "s": list(map(self._supply, exits, downstream)),
        }
        for column in self.columns["priority"]:
            keys["p"] = [self._positive(row, column, "a positive priority") for row in approaches]
        return keys
