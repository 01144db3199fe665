"""Counts by approach and movement.

A cell's row and column say between them what it counts. So one reading serves NBL as a column,
NB as a row with Left as a column, the reverse, and a row for each movement.
"""

import re
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import takewhile

from symjunction.riemann.reading.counted import Counted
from symjunction.riemann.reading.headings import Heading, heading_of, role_of, words_of
from symjunction.riemann.reading.intervals import minutes_counted, scaling_note, times_of
from symjunction.riemann.reading.matrix import header_by_capacity
from symjunction.riemann.reading.sheet import TOTAL, Cell, Row, Sheet, has_number, is_sum, quoted
from symjunction.support.errors import InputError

_BOUNDS = {"NB": "North", "SB": "South", "EB": "East", "WB": "West"}
_CLOCKWISE = ("North", "East", "South", "West")
_QUARTER_TURNS = {"T": 0, "R": 1, "U": 2, "L": 3}
_KEYS = {"capacity": "C", "supply": "s", "priority": "p"}
_DIAGONAL = re.compile(r"(ne|nw|se|sw)b? ?[ltru]\d?|(north|south) ?(east|west).*")


def _exit(bound: str, move: str) -> str:
    return _CLOCKWISE[(_CLOCKWISE.index(_BOUNDS[bound]) + _QUARTER_TURNS[move]) % 4]


@dataclass
class _Record:
    """What is given for one intersection in one interval. A movement that does not exist has None."""

    counts: dict[tuple[str, str], Fraction | None] = field(default_factory=dict)
    values: dict[tuple[str, str], Fraction] = field(default_factory=dict)  # by key and approach
    empty: list[str] = field(default_factory=list)


def header_by_movements(rows: list[Row]) -> int | None:
    """The first row of headings which, with the names below it, gives movements of several approaches."""
    if _gives_links(rows):
        return None
    for i, row in enumerate(rows[:100]):
        if has_number(row) or not any(map(has_number, rows[i + 1 : i + 4])):
            continue
        words = list(takewhile(lambda below: not has_number(below), rows[i + 1 : i + 4]))
        if any(_width(x) > _width(row) or sum(bool(heading_of(y.text).move) for y in x) > 1 for x in words):
            continue  # a title: the header is further down
        across = [heading_of(text) for text in _headings(rows, i)]
        down = [heading_of(x.text) for below in rows[i + 1 : i + 17] for x in below if not x.is_numeric]
        bounds, moves = {x.bound for x in across + down if x.bound}, any(x.move for x in across + down)
        if len(bounds) > 1 and moves and any(x.bound or x.role == "count" for x in across):
            return i
    return None


def _width(row: Row) -> int:
    return sum(bool(cell.text) for cell in row)


def _gives_links(rows: list[Row]) -> bool:
    """Whether both sides have capacities. They are then links, unless one is all movements of the other."""
    header = header_by_capacity(rows)
    if header is None:
        return False
    body = [row for row in rows[header + 1 :] if has_number(row)]
    first = next((x.column for row in body for x in row if role_of(x.text) == "capacity"), None)
    if first is None:
        return False
    sides = ([x for x in rows[header] if x.column != first], [row[first] for row in body])
    across, down = (
        [heading_of(x.text) for x in side if x.text and role_of(x.text) == "name"] for side in sides
    )
    return not any(
        len(moves) > 1
        and all(x.move and not x.bound for x in moves)
        and all(x.bound and not x.move for x in bounds)
        for moves, bounds in ((across, down), (down, across))
    )


def _headings(rows: list[Row], i: int) -> list[str]:
    """The headings of row i, joined to those of a row above it that spreads approaches over movements."""
    texts = [cell.text for cell in rows[i]]
    named = [heading_of(text) for text in texts]
    upper = next(
        (x for x in reversed(rows[max(i - 2, 0) : i]) if sum(bool(heading_of(y.text).bound) for y in x) > 1),
        None,
    )
    if upper is None or any(x.bound for x in named) or not any(x.move for x in named):
        return texts
    # A merged cell has its text in its first column. Anywhere else, the groups cannot be told.
    first = next(at for at, x in enumerate(named) if x.move)
    if not any(heading_of(cell.text).bound for cell in upper[: first + 1]):
        raise InputError(f"line {upper[0].line}: put each approach's name above the first of its columns")
    joined, bound = [], ""
    for above, text in zip(upper, texts, strict=True):
        bound = heading_of(above.text).bound if above.text else bound
        joined.append(
            f"{bound} {text}"
            if bound and text and not words_of(text).startswith(("int", "grand"))
            else text or above.text
        )
    return joined


def read_movements(sheet: Sheet, header: int, minutes: Fraction | None) -> list[Counted]:
    return _Movements(sheet, header).junctions(minutes)


class _Movements:
    def __init__(self, sheet: Sheet, header: int) -> None:
        self.sheet, self.header, self.body = sheet, sheet.rows[header], sheet.rows[header + 1 :]
        self.names = _headings(sheet.rows, header)
        self.columns = [heading_of(name) for name in self.names]
        self.titles = [x.text for row in sheet.rows[:header] for x in row]
        self.titles += [
            name for name, x in zip(self.names, self.columns, strict=True) if x.role != "capacity"
        ]
        if self.names != [x.text for x in self.header]:
            sheet.use(x for row in sheet.rows[:header][-2:] for x in row if heading_of(x.text).bound)
        sheet.use(self.header)
        self.counted = [
            at for at, x in enumerate(self.columns) if x.role == "count" or (x.bound and x.role == "name")
        ]
        self.numeric = {at for at in range(len(self.header)) if has_number(row[at] for row in self.body)}
        if not self.counted:
            raise InputError(f"line {self.header[0].line}: no column names a movement or a volume")
        start = self.counted[0]
        self.keys = [at for at, x in enumerate(self.columns) if x.role in ("time", "key") and not x.bound]
        named = [at for at, x in enumerate(self.columns) if x.role == "name" and at not in self.counted]
        self.labels = [at for at in named if at < start or (self.names[at] and at not in self.numeric)]
        self.wide = any(x.bound and x.move for x in self.columns)
        # A table of lanes has rows of many kinds, of which only the volumes are counts.
        self.kinds = [
            at for at in self.labels if self.wide and any(role_of(x[at].text) == "count" for x in self.body)
        ]
        if self.wide and not self.keys:
            self.keys = [at for at in self.labels if any(row[at].text for row in self.body)]
        # The column with the times of day, whatever it is called.
        timed = [at for at in self.keys if any(":" in row[at].text for row in self.body)]
        self.clocks = [at for at in self.keys if self.columns[at].role == "time"] or timed[-1:]
        self.is_timed = any(times_of(row[at].text) for at in self.clocks[:1] for row in self.body)
        self.records: dict[tuple[str, ...], _Record] = {}
        self.common = _Record()
        self.data: list[tuple[Row, Heading, tuple[str, ...]]] = []
        self.left_out: set[int] = set()
        self.unfit = ""  # why a row of capacities could not be used

    def junctions(self, minutes: Fraction | None) -> list[Counted]:
        self.sheet.learn_notation(row[at] for row in self.body for at in self.counted)
        for row in self.body:
            self._read_row(row)
        minutes = minutes or minutes_counted(self.titles, self._series())
        if minutes is None:
            self.sheet.remarks.append(
                "The counts are taken as hourly; if they are not, use --set minutes=15."
            )
        elif minutes != 60:
            self.sheet.remarks.append(scaling_note(minutes))
        used = {_exit(*x) for record in self.records.values() for x, count in record.counts.items() if count}
        return [
            self._junction(key, record, 60 / (minutes or Fraction(60)), used)
            for key, record in self.records.items()
        ]

    def _series(self) -> list[list[str]]:
        series: dict[tuple[str, ...], list[str]] = {}
        for key in self.records:
            parts = dict(zip(self.keys, key, strict=True))
            time = "-".join(parts.pop(at) for at in self.clocks)
            series.setdefault(tuple(parts.values()), []).append(time)
        return list(series.values())

    def _place(self, cell: Cell) -> str:
        return f"line {cell.line}, column {self.names[cell.column]}"

    def _read_row(self, row: Row) -> None:
        """Tell what kind of row this is, and read it as that."""
        cells = [row[at] for at in self.counted]
        again = [heading_of(x.text) for x in cells]
        if all(x.move for x in again) and again != [heading_of(self.header[at].text) for at in self.counted]:
            raise InputError(f"line {row[0].line} is another header; keep one table in a file")
        named = {row[at]: heading_of(row[at].text) for at in sorted({*self.labels, *self.keys})}
        labels = [x for cell, x in named.items() if cell.column in self.labels]
        bound = next((x.bound for x in labels if x.bound), "")
        move = next((x.move for x in labels if x.move), "")
        roles = set() if move else {x.role for x in named.values()}
        time = row[self.clocks[0]].text if self.is_timed else ""
        is_placed = (bound or move or times_of(time)) and not all(x.is_blank for x in cells)
        in_figures = any(x.text[:1].isdigit() or x.is_numeric for x in cells)
        is_other = any(role_of(row[at].text) != "count" for at in self.kinds)
        if not (in_figures or is_placed) or is_other or (roles & {"other", "note"} and not bound):
            self.sheet.leave_row(row, "it holds no counts")
        elif "total" in roles:
            self._read_totals(row, bound)
        elif given := [role for role in _KEYS if role in roles]:
            self._read_values(row, given[0])
        elif time and (not times_of(time) or "peak" in time.lower()):
            self.sheet.leave_row(row, "it is no interval")
        else:
            self.sheet.use(
                cell for cell, x in named.items() if cell.column in self.keys or x != Heading("name")
            )
            self._read_counts(row, Heading("count", bound, move))

    def _read_counts(self, row: Row, own: Heading) -> None:
        stray = (x for x in row[self.counted[0] :] if not self.names[x.column])
        self.sheet.refuse_stray_cells(row, self.header, stray)
        key = tuple(row[at].text for at in self.keys)
        if self.data:
            # What a merged cell spans is written only in its first row.
            _, before, last = self.data[-1]
            key = tuple(x or y for x, y in zip(key, last, strict=True))
            own = own._replace(bound=own.bound or (before.bound if own.move else ""))
        record = self.records.setdefault(key, _Record())
        self.data.append((row, own, key))
        found = {}
        for at in self.counted:
            cell, column = row[at], self.columns[at]
            bound, move = column.bound or own.bound, column.move or own.move
            if bound and move:
                found[bound, move] = self._read_count(cell, bound, move, record)
            elif self.wide and not bound:
                self._leave_column(at, "it names no movement")
            elif not cell.is_blank:
                raise InputError(
                    f"{self._place(cell)}: its row and column must name an approach (NB, SB, EB or WB) "
                    "and one movement (Left, Through, Right or U-turn)"
                )
        for at, column in enumerate(self.columns):
            if at not in (*self.counted, *self.keys, *self.labels) and not row[at].is_blank:
                self._read_beside(row[at], column.bound or own.bound, record, found)

    def _read_count(self, cell: Cell, bound: str, move: str, record: _Record) -> Fraction | None:
        if (bound, move) in record.counts:
            raise InputError(
                f"{self._place(cell)}: {bound}{move} is given twice. Correct its heading, "
                "add the counts up, or tell them apart by a column named time or intersection"
            )
        record.counts[bound, move] = self.sheet.read(cell, self._place(cell))
        if not cell.text and self.wide and cell.column in self.numeric:
            record.empty.append(bound + move)
        return record.counts[bound, move]

    def _count(self, cell: Cell) -> Fraction:
        return self.sheet.read(cell, self._place(cell)) or Fraction(0)

    def _read_beside(
        self, cell: Cell, bound: str, record: _Record, counts: dict[tuple[str, str], Fraction | None]
    ) -> None:
        """A cell that stands beside the counts of its row."""
        role, name = self.columns[cell.column].role, self.names[cell.column]
        if role == "total":
            parts = [x for (of, _), x in counts.items() if x and bound in ("", of)]
            whole = [x for x in counts.values() if x]
            # Under the last approach's name may stand the total of the whole row.
            is_whole = cell.is_numeric and is_sum(
                self.sheet.read(cell, self._place(cell)) or Fraction(0), whole
            )
            self.sheet.check_total(cell, whole if is_whole else parts, self._place(cell))
            self._leave_column(cell.column, TOTAL)
        elif role in ("capacity", "priority") and bound and "exit" not in words_of(name):
            self._take(record, role, bound, cell)
        elif _DIAGONAL.fullmatch(words_of(name)) and self.sheet.read(cell, self._place(cell)):
            raise InputError(
                f"{self._place(cell)}: a diagonal arm needs a table from each approach to each exit"
            )
        elif (
            role == "name" and cell.is_numeric and self.sheet.read(cell, self._place(cell)) and not self.wide
        ):
            raise InputError(
                f"{self._place(cell)} is no movement: name it Left, Through, Right or U-turn, or delete it"
            )
        else:
            self._leave_column(cell.column, "it names no movement")

    def _leave_column(self, at: int, why: str) -> None:
        if at not in self.left_out:
            self.left_out.add(at)
            self.sheet.leave((row[at] for row in self.body), f"column {quoted(self.names[at])}", why)

    def _take(self, record: _Record, role: str, bound: str, cell: Cell) -> None:
        value = self.sheet.read(cell, self._place(cell))
        if value is not None and record.values.setdefault((_KEYS[role], bound), value) != value:
            raise InputError(f"{self._place(cell)}: {bound} already has another {role}")

    def _read_values(self, row: Row, role: str) -> None:
        """A row of capacities fits the columns only if each is a whole approach."""
        if role == "supply" or any(self.columns[at].move for at in self.counted):
            self.sheet.leave_row(row, "its columns are movements, and not links")
            self.unfit = f"line {row[0].line}: the {role} row fits no exit, as its columns are movements"
            return
        self.sheet.use(row[at] for at in self.labels)
        for at in self.counted:
            self._take(self.common, role, self.columns[at].bound, row[at])

    def _read_totals(self, row: Row, bound: str) -> None:
        """A total is of the rows above it: all of them, or the last few, as an hour's is."""
        above = [x for x, own, _ in self.data if bound in ("", own.bound)]
        cells = [row[at] for at in self.counted if row[at].is_numeric]
        totals, sums = list(map(self._count, cells)), [Fraction(0)] * len(cells)
        for earlier in reversed(above):
            sums = [x + self._count(earlier[cell.column]) for x, cell in zip(sums, cells, strict=True)]
            if sums == totals:
                break
        else:
            for cell in cells:
                self.sheet.check_total(cell, [self._count(x[cell.column]) for x in above], self._place(cell))
        self.sheet.leave(row, f"line {row[0].line}", TOTAL)

    def _junction(self, key: tuple[str, ...], record: _Record, factor: Fraction, used: set[str]) -> Counted:
        counts = {
            (bound, _exit(bound, move)): x * factor
            for (bound, move), x in record.counts.items()
            if x is not None
        }
        approaches = [x for x in _BOUNDS if any(bound == x for bound, _ in counts)]
        # Zeros towards an arm that nothing ever enters or leaves by stand for no road.
        arms = used | {_exit(bound, "U") for bound in approaches}
        exits = [x for x in _BOUNDS.values() if x in arms and any(to == x for _, to in counts)]
        turns = [[counts.get((a, b), Fraction(0)) for b in exits] for a in approaches]
        label = ", ".join(
            f"{self.names[at]} {text}".strip() for at, text in zip(self.keys, key, strict=True) if text
        )
        junction = Counted(approaches, exits, turns, {}, label)
        for (name, bound), value in (self.common.values | record.values).items():
            if bound in approaches:
                junction.values.setdefault(name, {})[approaches.index(bound)] = value
        if self.unfit:
            advice = f"The exits are {', '.join(exits)}: give them one with --set C=1800"
            junction.gaps[len(approaches)] = f"{self.unfit}. {advice}"
        if record.empty:
            junction.notes.append(f"Empty here, and read as no traffic: {', '.join(record.empty)}.")
        return junction
