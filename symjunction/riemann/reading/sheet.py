"""The cells of a table as spreadsheets save it, with an account of those that were read."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from symjunction.riemann.exact import brief
from symjunction.riemann.reading.numbers import MAX_CHARACTERS, number
from symjunction.support.errors import InputError
from symjunction.support.wrapping import clipped, printable

SEPARATORS = "\t;,|"
MAX_CELLS = 1_000_000
MAX_ROWS = 5000
TOTAL = "a total that agrees with its cells"
HOURLY = r"[vp]c?ph|(veh(icle)?s?|pc[ue]s?) ?(/|per )? ?h(r|our)?"

_MOST_NAMED = 12
_BLANKS = ("", "-", "--", "–", "—", "−", "*")
_UNIT = re.compile(rf"(?<=\d) ?({HOURLY})$", re.IGNORECASE)
_NUMERIC = re.compile(r"[-+−]?[.,]?\d[\d.,'’ /eE+%-]*")
_AMBIGUOUS = re.compile(r"\+?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"[+-]?\d*([.,])(\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"\+?[1-9]\d{0,2}([ '’.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")


class Cell(NamedTuple):
    line: int
    column: int
    text: str

    @property
    def is_blank(self) -> bool:
        return self.text in _BLANKS

    @property
    def figure(self) -> str:
        """The text without its unit."""
        return _UNIT.sub("", self.text)

    @property
    def is_numeric(self) -> bool:
        return bool(_NUMERIC.fullmatch(self.figure))


Row = Sequence[Cell]


def quoted(text: str) -> str:
    return f"'{clipped(printable(text), 40)}'"


def has_number(cells: Iterable[Cell]) -> bool:
    return any(cell.is_numeric for cell in cells)


class Sheet:
    """Rows of one length, none empty. A cell with text is used, or else `notes` names it as left out."""

    def __init__(self, lines: Iterable[tuple[int, Sequence[str]]], separator: str, name: str = "") -> None:
        self.separator, self.name = separator, name
        self.widths: dict[int, int] = {}  # of each line as it was written
        self.rows = _rows(lines, self.widths)
        self.remarks: list[str] = []
        self._accounted: set[Cell] = set()
        self._left_out: dict[str, list[str]] = {}
        # For each mark, the numbers of decimals that follow it where it cannot group thousands.
        self._decimals: dict[str, set[int]] = {".": {1} if separator == "," else set(), ",": set()}

    def use(self, cells: Iterable[Cell]) -> None:
        self._accounted.update(cells)

    def leave(self, cells: Iterable[Cell], what: str, why: str) -> None:
        self.use(cells)
        self._left_out.setdefault(why, []).append(what)

    def leave_row(self, row: Row, why: str) -> None:
        if texts := [cell.text for cell in row if not cell.is_blank and cell not in self._accounted]:
            self.leave(row, f"line {row[0].line} ({quoted(', '.join(texts))})", why)

    def notes(self) -> list[str]:
        for row in self.rows:
            self.leave_row(row, "outside the table")
        notes = list(dict.fromkeys(self.remarks))
        for why, parts in self._left_out.items():
            more = f", and {len(parts) - _MOST_NAMED} more" if len(parts) > _MOST_NAMED else ""
            notes.append(f"Left out, as {why}: {', '.join(parts[:_MOST_NAMED])}{more}.")
        return notes

    def learn_notation(self, cells: Iterable[Cell]) -> None:
        """See which marks these cells use for decimals. That can settle what 1,125 means."""
        for cell in cells:
            found = _DECIMAL.fullmatch(cell.figure[:MAX_CHARACTERS])
            if found and not _AMBIGUOUS.fullmatch(cell.figure):
                self._decimals[found[1]].add(len(found[2]))

    def read(self, cell: Cell, place: str) -> Fraction | None:
        """The number in the cell, or None if it is blank."""
        self._accounted.add(cell)
        if cell.is_blank:
            return None
        return number(
            self._plain(cell.figure, place) if len(cell.text) <= MAX_CHARACTERS else cell.text, place
        )

    def _plain(self, text: str, place: str) -> str:
        """The number with a decimal point, and no marks between its thousands."""
        if found := _AMBIGUOUS.fullmatch(text):
            seen = self._decimals[found[1]]
            if found[1] == self.separator and not seen:
                return text.replace(",", "")
            # A spreadsheet ends a decimal in 0 only if it gives them all one length.
            if not (3 in seen if text.endswith("0") else seen):
                whole, small = text.replace(found[1], ""), text.replace(",", ".").rstrip("0").rstrip(".")
                written = text + "0" if len(small) == len(text) else small
                raise InputError(
                    f"{place} is {text!r}, which could mean {whole} or {small}: write {whole} or {written}"
                )
        elif found := _GROUPED.fullmatch(text):
            text = text.replace(found[1], "")
        return text.replace(",", ".") if _DECIMAL.fullmatch(text) else text

    def check_total(self, cell: Cell, parts: Sequence[Fraction], place: str) -> None:
        total = self.read(cell, place) if cell.is_numeric else None
        if total is not None and not is_sum(total, parts):
            raise InputError(
                f"{place} is a total of {cell.text}, but its cells add up to {brief(Fraction(sum(parts)))}. "
                "Correct it or delete it; if it is a road, give it another name"
            )

    def refuse_stray_cells(self, row: Row, header: Row, stray: Iterable[Cell]) -> None:
        """Refuse cells where none belong: a separator inside a number moves the rest of its row along."""
        extra = next((cell for cell in stray if not cell.is_blank), None)
        if extra is None:
            return
        name = next(cell.text for cell in row if cell.text)
        message = f"line {extra.line} ({name}) has a cell too many, {extra.text!r}"
        splits = [
            f"{left.text},{right.text} in column {heading.text}"
            for heading, left, right in zip(header, row, row[1:], strict=False)
            if self.separator == "," and heading.text
            if re.fullmatch(r"[1-9]\d{0,2},\d{3}(\.\d+)?", f"{left.text},{right.text}")
        ]
        if splits:
            raise InputError(f"{message}. If {' or '.join(splits[:3])} is one number, drop its comma")
        raise InputError(f"{message}. Each cell needs a heading, and no number may hold the separator")


def is_sum(total: Fraction, parts: Sequence[Fraction]) -> bool:
    """Whole numbers must add up exactly. Decimals may each be out by their rounding."""
    places = next((k for k in range(9) if all(10**k % x.denominator == 0 for x in parts)), 9)
    slack = Fraction(len(parts), 2 * 10**places) if places else 0
    if places and total.denominator == 1:
        slack += Fraction(1, 2)
    return abs(total - sum(parts)) <= slack


def sheets_of_text(text: str) -> Iterator[Sheet]:
    """The sheet under each separator that the text may have."""
    text = text.rstrip(SEPARATORS + " \n\x1a")
    if sum(map(text.count, SEPARATORS + "\n")) > MAX_CELLS:
        raise InputError(f"the table has more than the limit of {MAX_CELLS:,} cells")
    for separator in SEPARATORS:
        if separator in text:
            try:
                yield Sheet(_lines(text, separator), separator)
            except csv.Error:  # a cell too long to be one
                continue


def _lines(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    line = 1
    for cells in reader:
        for inside in (x.split(separator) for cell in cells if "\n" in cell for x in cell.split("\n")[1:]):
            if len(inside) > 2 and any(_NUMERIC.fullmatch(x.strip()) for x in inside[1:]):
                raise InputError(
                    f'line {line}: a quote (") opens a cell that takes in the next rows; remove it'
                )
        yield line, cells
        line = reader.line_num + 1


def _rows(lines: Iterable[tuple[int, Sequence[str]]], widths: dict[int, int]) -> list[Row]:
    kept: list[tuple[int, list[str]]] = []
    width = 0
    for line, cells in lines:
        texts = list(map(_trimmed, cells))
        while texts and not texts[-1]:
            texts.pop()
        if texts:
            kept.append((line, texts))
            widths[line] = len(cells)
            width = max(width, len(texts))
        if len(kept) > MAX_ROWS:
            raise InputError(f"the table has more than the limit of {MAX_ROWS:,} rows")
        if len(kept) * width > MAX_CELLS:
            raise InputError(f"the table has more than the limit of {MAX_CELLS:,} cells")
    return [[Cell(line, i, x) for i, x in enumerate(row + [""] * (width - len(row)))] for line, row in kept]


def _trimmed(text: str) -> str:
    text = " ".join(text.replace("\ufeff", "").replace("\u200b", "").split())
    # A file writes ="0700" to keep a spreadsheet from dropping the zero.
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text
