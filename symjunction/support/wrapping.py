"""Text in lines of limited width. Lines break only at spaces, so a word or a number stays whole."""

import re
from collections.abc import Iterator

COLUMNS = 80
LAST_TAB = 44  # a line is continued no further to the right

# Where a line had best end, before any other space will do.
_IN_CLAIMS = (r" (?=(?:and|or|for|if|else) )", r" (?=[<>=!]=? )")
_NOT_IN_A_TIME = r" (?!([\d.]+ )?s$)"  # as in "in 1.5 s", at the end
_IN_PROSE = (r"  +", r"(?<=\),) (?=\S+ = )", _NOT_IN_A_TIME)
IN_MESSAGES = (r"(?<=;) ", r"(?<=:) ")
# A number stays whole and with its sign of equality, and a link with its number.
IN_SENTENCES = (r"(?<![=≈])(?<!\blink)(?<!\(d,)(?<!\d [+-]) (?![=≈] |[+-] \S*sqrt)",)


def width(text: str) -> int:
    """The columns that the text takes on a terminal."""
    if text.isascii():
        return len(text)
    from rich.cells import cell_len  # late, since most workers never need it

    return cell_len(text)


def clipped(text: str, room: int) -> str:
    """The text, cut short with … if it does not fit."""
    if width(text) <= room:
        return text
    text = text[:room]
    while width(text) >= room:
        text = text[:-1]
    return text + "…"


def printable(text: str) -> str:
    """The text without control characters, which a terminal would obey."""
    return "".join(char if char.isprintable() or char == "\n" else repr(char)[1:-1] for char in text)


def wrapped(
    start: str, text: str, columns: int = COLUMNS, hang: int = 4, breaks: tuple[str, ...] = _IN_CLAIMS
) -> list[str]:
    """The text in lines: the first begins with `start`, and the others `hang` further in than it ends."""
    line = start + " ".join(text.split())
    spans = _spans(line, len(start), len(start) + hang, columns, breaks)
    return [" " * indent + line[span] for indent, span in spans]


def fitted(text: str, breaks: tuple[str, ...] = _IN_PROSE) -> str:
    """The text with each long line continued under its last column."""
    return "\n".join(
        " " * indent + line[span] for line in text.split("\n") for indent, span in layout(line, breaks)
    )


def layout(line: str, breaks: tuple[str, ...] = _IN_PROSE) -> list[tuple[int, slice]]:
    """The parts of a line that `fitted` sets below one another, each after its indent."""
    if width(line) <= COLUMNS:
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
        if indent + width(line[last.start : piece.stop]) <= columns:
            spans[-1] = indent, slice(last.start, piece.stop)
        else:
            spans.append((hang, piece))
    return spans


def _pieces(line: str, start: int, stop: int, room: int, breaks: tuple[str, ...]) -> Iterator[slice]:
    if width(line[start:stop]) <= room or not breaks:
        yield slice(start, stop)
        return
    for gap in re.compile(breaks[0]).finditer(line, start, stop):
        yield from _pieces(line, start, gap.start(), room, breaks[1:])
        start = gap.end()
    yield from _pieces(line, start, stop, room, breaks[1:])
