"""The cells of a table as spreadsheets save it: any separator, and numbers in any locale."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice
from typing import NamedTuple

from symjunction.riemann.reading.numbers import MAX_CHARACTERS, number
from symjunction.support.errors import InputError

SEPARATORS = "\t;,|"
MAX_CELLS = 1_000_000
MAX_ROWS = 5000

_BLANKS = ("", "-", "–", "—", "−")
_AMBIGUOUS = re.compile(r"\+?[1-9]\d{0,2}([.,])\d{3}")
_DECIMAL = re.compile(r"[+-]?\d*([.,])(\d+)(e[+-]?\d+)?", re.IGNORECASE)
_GROUPED = re.compile(r"\+?[1-9]\d{0,2}([ '’.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")


class Row(NamedTuple):
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


def readings(text: str) -> Iterator[tuple[str, list[Row]]]:
    """Each separator that the text may have, and the rows that it gives, without the empty ones."""
    text = text.rstrip(SEPARATORS + " \n\x1a")
    if sum(map(text.count, SEPARATORS + "\n")) > MAX_CELLS:
        raise InputError(f"the table has more than the limit of {MAX_CELLS:,} cells")
    for separator in SEPARATORS:
        if separator in text:
            reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
            try:
                every = (Row(reader.line_num, list(map(_trimmed, cells))) for cells in reader)
                rows = list(islice((row for row in every if any(row.cells)), MAX_ROWS + 1))
            except csv.Error:  # a cell too long to be one
                continue
            if len(rows) > MAX_ROWS:
                raise InputError(f"the table has more than the limit of {MAX_ROWS:,} rows")
            yield separator, rows


def _trimmed(cell: str) -> str:
    return " ".join(cell.replace("\ufeff", "").replace("\u200b", "").split())


def is_blank(cell: str) -> bool:
    return cell in _BLANKS


class Notation:
    """How one table writes numbers. Its other cells can show that the mark in 1,125 is a decimal one."""

    def __init__(self, separator: str, cells: Iterable[str]) -> None:
        # For each mark, the numbers of decimals that follow it where it cannot group thousands.
        self._decimals: dict[str, set[int]] = {".": {1} if separator == "," else set(), ",": set()}
        for cell in cells:
            found = _DECIMAL.fullmatch(cell[:MAX_CHARACTERS])
            if found and not _AMBIGUOUS.fullmatch(cell):
                self._decimals[found[1]].add(len(found[2]))

    def read(self, cell: str, place: str) -> Fraction:
        if len(cell) > MAX_CHARACTERS:
            return number(cell, place)
        if found := _AMBIGUOUS.fullmatch(cell):
            seen = self._decimals[found[1]]
            # A spreadsheet ends a decimal in 0 only if it gives them all one length.
            if not (3 in seen if cell.endswith("0") else seen):
                whole, small = cell.replace(found[1], ""), cell.replace(",", ".").rstrip("0").rstrip(".")
                written = cell + "0" if len(small) == len(cell) else small
                raise InputError(
                    f"{place} is {cell!r}, which could mean {whole} or {small}: write {whole} or {written}"
                )
        elif found := _GROUPED.fullmatch(cell):
            cell = cell.replace(found[1], "")
        return number(cell.replace(",", ".") if _DECIMAL.fullmatch(cell) else cell, place)
