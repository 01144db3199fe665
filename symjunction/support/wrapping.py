"""Text in lines of limited width. Lines break only at spaces, so a word or a number stays whole."""

import re
from collections.abc import Iterator

COLUMNS = 80
LAST_TAB = 44  # a line is continued no further to the right

# Where a line had best end, before any other space will do.
_IN_CLAIMS = (r" (?=(?:and|or|for|if|else) )", r" (?=[<>=!]=? )")
_IN_PROSE = (r"  +", r"(?<=\),) (?=\S+ = )")
IN_MESSAGES = (r"(?<=;) ", r"(?<=:) ")


def wrapped(start: str, text: str, columns: int = COLUMNS) -> list[str]:
    """Claim text. The first line begins with `start`, and the others hang under it."""
    line = start + " ".join(text.split())
    spans = _spans(line, len(start), len(start) + 4, columns, _IN_CLAIMS)
    return [" " * indent + line[span] for indent, span in spans]


def fitted(text: str, breaks: tuple[str, ...] = _IN_PROSE) -> str:
    """The text with each long line continued under its last column."""
    return "\n".join(
        " " * indent + line[span] for line in text.split("\n") for indent, span in layout(line, breaks)
    )


def layout(line: str, breaks: tuple[str, ...] = _IN_PROSE) -> list[tuple[int, slice]]:
    """The parts of a line that `fitted` sets below one another, each after its indent."""
    if len(line) <= COLUMNS:
        return [(0, slice(None))]
    margin = len(line) - len(line.lstrip(" "))
    starts = [gap.end() for gap in re.finditer(r"(?<=\S)  +(?=\S)", line) if gap.end() <= LAST_TAB]
    if starts:
        return _spans(line, starts[-1], starts[-1], COLUMNS, breaks)
    return _spans(line, margin, margin + 2, COLUMNS, breaks)


def _spans(
    line: str, start: int, hang: int, columns: int, breaks: tuple[str, ...]
) -> list[tuple[int, slice]]:
    pieces = _pieces(line, start, len(line.rstrip(" ")), columns - hang, (*breaks, " +"))
    spans = [(0, slice(0, next(pieces).stop))]
    for piece in pieces:
        indent, last = spans[-1]
        if indent + piece.stop - last.start <= columns:
            spans[-1] = indent, slice(last.start, piece.stop)
        else:
            spans.append((hang, piece))
    return spans


def _pieces(line: str, start: int, stop: int, room: int, breaks: tuple[str, ...]) -> Iterator[slice]:
    if stop - start <= room or not breaks:
        yield slice(start, stop)
        return
    for gap in re.compile(breaks[0]).finditer(line, start, stop):
        yield from _pieces(line, start, gap.start(), room, breaks[1:])
        start = gap.end()
    yield from _pieces(line, start, stop, room, breaks[1:])
