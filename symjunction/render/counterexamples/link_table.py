"""A junction's values as a table that fits the page."""

import re
from decimal import Decimal, Inexact, localcontext
from itertools import groupby

from symjunction.support.tables import tables

Table = list[list[str]]  # by columns, each under its title; the first holds the links

_LISTED = 3  # links a side; up to this, each keeps a row of its own
_ROOM = 66  # columns; `errata` indents a table the furthest
_LONGEST_EXACT = 11  # characters


def readable(value: str, longest: int = _LONGEST_EXACT) -> str:
    """A long fraction as a decimal, marked if that rounds it. Any other text stays as it is."""
    if len(value) <= longest or not re.fullmatch(r"-?\d+(/\d+)?", value):
        return value
    top, _, bottom = value.partition("/")
    with localcontext(prec=6) as context:
        context.clear_flags()
        number = (Decimal(top) / Decimal(bottom or 1)).normalize()
    return f"{'≈' if context.flags[Inexact] else ''}{number:g}"


def table_lines(table: Table, m: int, n: int) -> list[str]:
    """The table as lines, with long numbers rounded and with links that are alike in one row."""
    rows = [list(map(readable, row)) for row in zip(*_shortened(table, m, n), strict=True)]
    return [line for part in tables(rows, _ROOM) for line in part]


def _shortened(table: Table, m: int, n: int) -> Table:
    """The table with runs that are alike joined: one row for links 2–20, one column for xi[·,22–40]."""
    if max(m, n) <= _LISTED:
        return table
    titles, *rows = zip(*table, strict=True)
    joined = [titles]
    for values, run in groupby(rows, key=lambda row: row[1:]):
        joined.append((_span([row[0] for row in run]), *values))
    columns = []
    for (name, cells), run in groupby(zip(*joined, strict=True), key=_without_link):
        links = [column[0].partition(",")[2].rstrip("]") for column in run]
        columns.append([f"{name},{_span(links)}]" if links[0] else name, *cells])
    return columns


def _without_link(column: tuple[str, ...]) -> tuple[str, tuple[str, ...]]:
    return column[0].partition(",")[0], column[1:]


def _span(links: list[str]) -> str:
    return links[0] if len(links) == 1 else f"{links[0]}–{links[-1]}"
