"""Tables as plain text that fits the page."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from symjunction.support.wrapping import COLUMNS, IN_SENTENCES, width, wrapped

Grid = Sequence[Sequence[str]]  # by rows, the heading first; a cell may hold several lines

_GAP = "  "
_FIRST_CELL, _OTHER_CELL = 30, 46  # columns; in a narrowed table, wider text takes more lines


def tables(grid: Grid, room: int = COLUMNS) -> list[list[str]]:
    """The lines of each table. Columns that do not fit go into a further one, with the first column again."""
    widths = [_widest(*column) for column in zip(*grid, strict=True)]
    parts = [[0]]
    for column in range(1, len(widths)):
        if len(parts[-1]) > 1 and sum(widths[x] + len(_GAP) for x in parts[-1]) + widths[column] > room:
            parts.append([0])
        parts[-1].append(column)
    return [[line for row in grid for line in _lines(row, part, widths)] for part in parts]


def indented_table(grid: Grid) -> str:
    """The table under an indent. One that is too wide gets narrower cells before it is split."""
    room = COLUMNS - len(_GAP)
    parts = tables(grid, room)
    if len(parts) > 1 or _widest(*parts[0]) > room:
        first, *others = zip(*grid, strict=True)
        titles = _narrowed(first, _FIRST_CELL)
        limit = min(room - len(_GAP) - _widest(*titles), _OTHER_CELL)
        parts = tables(list(zip(titles, *(_narrowed(x, limit) for x in others), strict=True)), room)
    return "\n\n".join("\n".join(_GAP + line for line in part) for part in parts)


def _narrowed(column: Sequence[str], limit: int) -> list[str]:
    """The column with its cells within the limit, and its heading no wider than they or its own words."""
    heading, *cells = column
    cells = ["\n".join(wrapped("", cell, limit, len(_GAP), IN_SENTENCES)) for cell in cells]
    return ["\n".join(wrapped("", heading, _widest(*cells, *heading.split()), 0, IN_SENTENCES)), *cells]


def _widest(*cells: str) -> int:
    return max(width(line) for cell in cells for line in cell.split("\n"))


def _lines(row: Sequence[str], columns: list[int], widths: list[int]) -> Iterator[str]:
    for texts in zip_longest(*(row[x].split("\n") for x in columns), fillvalue=""):
        padded = (text + " " * (widths[x] - width(text)) for x, text in zip(columns, texts, strict=True))
        yield _GAP.join(padded).rstrip()
