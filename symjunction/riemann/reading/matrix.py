"""Counts from each approach to each exit: one side's links are the rows, and the other's the columns."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from symjunction.riemann.exact import brief
from symjunction.riemann.reading.counted import Counted
from symjunction.riemann.reading.headings import FROM, TO, heading_of, role_of, words_of
from symjunction.riemann.reading.numbers import MAX_TURNS, is_above
from symjunction.riemann.reading.sheet import TOTAL, Cell, Row, Sheet, has_number, is_sum, quoted
from symjunction.support.errors import InputError, did_you_mean

LAYOUT = (
    "A table of counts has a header such as 'from,North,South,capacity', a row for each approach, and a row "
    "named capacity for the exits; or it names movements, as in NBL, NBT, NBR"
)
_ROLES = ("link", "capacity", "supply", "priority", "total", "note", "other")


class _Line(NamedTuple):
    """A row or a column. `at` is its place in each line that crosses it."""

    kind: str
    name: str
    at: int
    cells: Sequence[Cell]

    def __str__(self) -> str:
        return f"{self.kind} {quoted(self.name)}" if self.name else f"line {self.cells[0].line}"


_Side = dict[str, list[_Line]]


def header_by_capacity(rows: list[Row]) -> int | None:
    """The row with numbers under the word capacity. Whatever is above it is a title."""
    columns = {i: at for i, row in enumerate(rows) if (at := _capacity_column(row)) is not None}
    inner = [i for i, column in columns.items() if any(cell.text for cell in rows[i][:column])]
    for i, column in columns.items():
        is_title = i + 1 in inner or sum(bool(cell.text) for cell in rows[i]) == 1
        is_data = column == _span(rows[i])[0] and all(
            x.is_numeric or x.is_blank for x in rows[i][column + 1 :]
        )
        if has_number(row[column] for row in rows[i + 1 : i + 4]) and not is_title and not (is_data and i):
            return i
    return inner[0] if inner else None


def header_by_shape(rows: list[Row]) -> int | None:
    """The first row that has numbers under it, and is as wide as the rows that hold them."""
    for i, row in enumerate(rows):
        below, (start, end) = rows[i + 1 : i + 3], _span(row)
        wide = end > 0 and all(_span(x)[1] <= end for x in below)
        if wide and any(has_number(x[max(start, 1) : end + 1]) for x in below):
            # Numbers under a row that is one cell shorter are no header: they have a cell without a heading.
            while i and has_number(rows[i]) and _span(rows[i - 1])[1] >= max(end - 1, 2):
                i -= 1
            return i
    return None


def _span(row: Row) -> tuple[int, int]:
    filled = [cell.column for cell in row if cell.text]
    return filled[0], filled[-1]


def _capacity_column(row: Row) -> int | None:
    return next((cell.column for cell in row if role_of(cell.text) == "capacity"), None)


def read_matrix(sheet: Sheet, header: int) -> Counted:
    return _Matrix(sheet, sheet.rows[header], sheet.rows[header + 1 :]).junction()


class _Matrix:
    def __init__(self, sheet: Sheet, header: Row, body: list[Row]) -> None:
        self.sheet, self.header = sheet, header
        # The names are in the column where a row is called capacity: a sheet may have a margin.
        named = (at for row in body if (at := _capacity_column(row)) is not None)
        self.first = next(named, min((_span(row)[0] for row in body if has_number(row)), default=0))
        headings = [cell for cell in header if cell.text and cell.column != self.first]
        body = self._without_remarks(body, headings)
        self.margin = self._margin(body, headings)
        rows = [
            _Line("row", row[self.first].text, i, [row[x.column] for x in headings])
            for i, row in enumerate(body)
        ]
        columns = [
            _Line("column", x.text, i, [row[x.column] for row in body]) for i, x in enumerate(headings)
        ]
        if len(rows) * len(columns) > 2 * MAX_TURNS:
            raise InputError(f"the table is past the limit of {MAX_TURNS:,} turns")
        self.rows, self.columns = _by_role(rows, columns), _by_role(columns, rows)
        sheet.use([*header, *(row[self.first] for row in body)])
        numeric = [x.at for role in ("link", "capacity", "priority", "supply") for x in self.columns[role]]
        for role in ("link", "capacity", "supply"):
            for row in self.rows[role]:
                self._check_width(body[row.at], role)
                sheet.learn_notation(row.cells[at] for at in numeric)

    def _without_remarks(self, body: list[Row], headings: list[Cell]) -> list[Row]:
        """The rows of the table. Words alone make a remark, unless they stand among the rows of numbers."""
        columns = [x.column for x in headings if role_of(x.text) != "note"]
        last = max((row[0].line for row in body if has_number(row[x] for x in columns)), default=0)
        kept = []
        for row in body:
            name, values = row[self.first].text, [row[x] for x in columns]
            in_figures = has_number(values) or all(x.text[:1].isdigit() for x in values)
            among_them = row[0].line < last and name and any(x.text for x in values)
            in_units = all(role_of(x.text) == "count" for x in values if x.text)
            if all(x.text == y.text for x, y in zip(row, self.header, strict=True)):
                raise InputError(f"line {row[0].line}: the header is given twice; keep one table in a file")
            if name.startswith("#") and not in_figures:
                self.sheet.leave_row(row, "a remark")
            elif in_figures or role_of(name) in ("capacity", "supply") or (among_them and not in_units):
                kept.append(row)
            else:
                self.sheet.leave_row(row, "it holds no counts")
        return kept

    def _margin(self, body: list[Row], headings: list[Cell]) -> set[Cell]:
        """A last column with no heading, if it holds the sum of each row of counts."""
        at = _span(self.header)[1] + 1
        counted = [x.column for x in headings if role_of(x.text) == "name"]
        rows = [row for row in body if role_of(row[self.first].text) in ("name", "total")]
        if at == len(self.header) or not rows or not all(row[at].is_numeric for row in rows):
            return set()
        for row in rows:
            total, *parts = (
                self.sheet.read(row[x], f"line {row[x].line}") or Fraction(0) for x in (at, *counted)
            )
            if not is_sum(total, parts):
                return set()
        self.sheet.leave((row[at] for row in rows), "the last column", TOTAL)
        return {row[at] for row in rows}

    def _check_width(self, row: Row, role: str) -> None:
        stray = [cell for cell in row[self.first + 1 :] if not self.header[cell.column].text]
        stray = [cell for cell in stray if cell not in self.margin]
        if role != "link" and not self.columns["total"]:
            stray = [cell for cell in row if role_of(self.header[cell.column].text) == "capacity"] + stray
        if role == "link" and self.sheet.widths[row[0].line] > self.sheet.widths[self.header[0].line]:
            stray += [x for x in row if x.is_numeric and role_of(self.header[x.column].text) == "note"]
        self.sheet.refuse_stray_cells(row, self.header, stray)

    def junction(self) -> Counted:
        self._set_totals_aside()
        up, down = self.rows, self.columns
        if self._is_transposed():
            up, down = down, up
            self.sheet.remarks.append("As the headings say, the rows are read as the exits.")
        approaches, exits = up["link"], down["link"]
        _check_layout(up, down)
        self._check_movements(approaches, exits)
        turns = [[self._count(a, b) for b in exits] for a in approaches]
        junction = Counted([a.name for a in approaches], [b.name for b in exits], turns, {})
        for key, role, lines, links, start in (
            ("C", "capacity", down, approaches, 0),
            ("C", "capacity", up, exits, len(approaches)),
            ("s", "supply", up, exits, len(approaches)),
            ("p", "priority", down, approaches, 0),
        ):
            for line in lines[role]:
                for i, link in enumerate(links, start):
                    self._take(junction, key, i, line, link)
        return junction

    def _take(self, junction: Counted, key: str, i: int, line: _Line, link: _Line) -> None:
        """Give link i the capacity, supply or priority that it has in this line."""
        value, place = self._number(line, link), _place(line, link)
        if key != "s" and not value:
            hint = did_you_mean(link.name.lower(), ["supply"])
            written = line.cells[link.at].text or "empty"
            fault = f"{place} is {written}: give a positive {role_of(line.name)}{hint}"
            if value == 0 or key == "p" or hint:
                raise InputError(fault)
            junction.gaps[i] = f"{fault}; or, if {link} is no link, delete it"
        elif value is not None:
            capacity = junction.values.get("C", {}).get(i)
            if key == "s" and capacity and is_above(value, capacity):
                raise InputError(f"{place} is {brief(value)}, above the capacity of {brief(capacity)}")
            junction.values.setdefault(key, {})[i] = value

    def _number(self, line: _Line, across: _Line) -> Fraction | None:
        return self.sheet.read(line.cells[across.at], _place(line, across))

    def _count(self, line: _Line, across: _Line) -> Fraction:
        return self._number(line, across) or Fraction(0)

    def _set_totals_aside(self) -> None:
        pairs = ((self.rows, self.columns), (self.columns, self.rows))
        for side, across in pairs:
            self._find_total_by_sums(side, across)
        for side, across in pairs:
            for total in side["total"]:
                for line in across["link"]:
                    parts = [self._count(link, line) for link in side["link"]]
                    self._check_total(total, line, parts, side["capacity"] + side["supply"])
                self.sheet.leave(total.cells, str(total), TOTAL)
            for line in side["note"] + side["other"]:
                self.sheet.leave(line.cells, str(line), "it names no link")
        for row in self.rows["total"]:
            for column in self.columns["total"]:
                parts = [self._count(a, b) for a in self.rows["link"] for b in self.columns["link"]]
                # The corner may add up either margin.
                margins = [self._counts(row, self.columns["link"]), self._counts(column, self.rows["link"])]
                if not any(is_sum(sum(self._counts(row, [column]), Fraction(0)), x) for x in margins):
                    self.sheet.check_total(row.cells[column.at], parts, _place(row, column))

    def _counts(self, line: _Line, across: list[_Line]) -> list[Fraction]:
        """The numbers that the line has where these cross it. Words are passed over."""
        return [self._count(line, x) for x in across if line.cells[x.at].is_numeric]

    def _check_total(self, total: _Line, line: _Line, parts: list[Fraction], others: list[_Line]) -> None:
        """A sum over a whole row or column takes in the capacity too, and still agrees."""
        swept = parts + self._counts(line, [x for x in others if x.at < total.at])
        if not is_sum(sum(self._counts(line, [total]), Fraction(0)), swept):
            self.sheet.check_total(total.cells[line.at], parts, _place(total, line))

    def _find_total_by_sums(self, side: _Side, across: _Side) -> None:
        """A line that is the sum of the others is a total, unless it has a capacity of its own."""
        links = side["link"]
        if len(links) < 3 or side["total"]:
            return
        for line in (links[-1], links[0]):
            others = [x for x in links if x is not line]

            def adds_up(crossing: _Line, line: _Line = line, others: list[_Line] = others) -> bool:
                return is_sum(self._count(line, crossing), [self._count(x, crossing) for x in others])

            if not all(map(adds_up, across["link"])):
                continue
            if sum(any(self._count(x, y) for y in across["link"]) for x in others) < 2:
                continue
            # One sum can be chance.
            sums = sum(bool(self._count(line, x)) for x in across["link"])
            capacity = next(iter(across["capacity"]), None)
            if not line.name or (
                capacity and (not self._number(line, capacity) or (sums > 1 and adds_up(capacity)))
            ):
                side["link"], side["total"] = others, [line]
            elif capacity or sums == 1:
                self.sheet.remarks.append(
                    f"The {line} is the sum of the others, but is read as a link. "
                    "If it is a total, name it Total."
                )
            else:
                raise InputError(
                    f"the {line} is the sum of the others. If it is a total, name it Total; "
                    "if it is a link, give its capacity in the table"
                )
            return

    def _is_transposed(self) -> bool:
        """Whether the headings say that the rows are the exits."""
        corner = words_of(self.header[self.first].text)
        rows, columns = ([words_of(x.name) for x in side["link"]] for side in (self.rows, self.columns))
        if all(x.startswith("to ") for x in rows) and all(x.startswith("from ") for x in columns):
            return True
        # A lone word heads the rows if it is just over their names, as in pandas, or else the columns.
        for row in self.sheet.rows:
            cell, *others = (x for x in row if x.text)
            heads_rows = cell.column <= self.first
            is_heading = not others and heads_rows == (cell.line > self.header[0].line)
            if is_heading and re.fullmatch(f"{FROM}|{TO}", words_of(cell.text)):
                return heads_rows == bool(re.fullmatch(TO, words_of(cell.text)))
        if not re.fullmatch(TO, corner):
            return bool(re.fullmatch(f"{TO} ?{FROM}", corner))
        if self.rows["supply"] or self.columns["priority"]:
            return False
        if self.columns["supply"] or self.rows["priority"]:
            return True
        raise InputError(
            f"line {self.header[0].line}: {corner!r} in the corner could head the rows or the columns. "
            "Write 'from\\to' there if the rows are the approaches, or 'to\\from' if they are the exits"
        )

    def _check_movements(self, approaches: list[_Line], exits: list[_Line]) -> None:
        """Left is another exit for each approach, and which one depends on where the approach heads."""
        for lines, others in ((exits, approaches), (approaches, exits)):
            moves = {heading_of(x.name).move for x in lines}
            if len(others) > 1 and moves >= {"L", "T", "R"}:
                raise InputError(
                    f"Left, Through and Right lead to other exits from each approach, and {others[0]} "
                    "does not say where it heads. Name the approaches NB, SB, EB and WB, "
                    "or 'from south' and so on"
                )
            if len(others) > 1 and "" not in moves:
                self.sheet.remarks.append(f"The {lines[0]} is read as one link, and not as a movement.")


def _by_role(lines: list[_Line], across: list[_Line]) -> _Side:
    capacities = [x.at for x in across if role_of(x.name) == "capacity"]
    side: _Side = {role: [] for role in _ROLES}
    for line in lines:
        role: str = role_of(line.name)
        if role not in ("capacity", "supply", "priority", "total", "note"):
            # A road may be called Three Lanes, but then it has a capacity.
            is_link = role == "name" or has_number(line.cells[at] for at in capacities)
            role = "link" if is_link else "other"
        side[role].append(line)
    return side


def _check_layout(up: _Side, down: _Side) -> None:
    for side, role, each in ((down, "supply", "exit"), (up, "priority", "approach")):
        for line in side[role]:
            kind = "row" if line.kind == "column" else "column"
            raise InputError(
                f"{role} must be a {kind}, with a value for each {each}. "
                "The corner says which side is which: 'from\\to' if the rows are the approaches, "
                "or else 'to\\from'"
            )
    for side, what in ((up, "approach"), (down, "exit")):
        for role in ("capacity", "supply", "priority"):
            if len(side[role]) > 1:
                again = side[role][1].cells[0].line
                raise InputError(f"line {again}: {role} is given twice; keep one table in a file")
        if not side["link"]:
            raise InputError(f"the table has no {what}. {LAYOUT}")
        for link in side["link"]:
            if not link.name:
                raise InputError(f"line {link.cells[0].line}: the {what} has no name")


def _place(line: _Line, across: _Line) -> str:
    row, column = (line, across) if line.kind == "row" else (across, line)
    return f"line {row.cells[column.at].line}, row {row.name}, column {column.name}"
