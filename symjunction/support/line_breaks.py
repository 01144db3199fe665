"""Breaking a formula into lines, at the places that its writer has marked: for text, code and LaTeX."""

import re
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import pairwise

_MARKS = "\ue000-\uf8ff"  # private characters

LATEX_ROOM = 280  # points beside a label or a left-hand side, in 10-point type; a line has 345
_POINTS = (
    (r"\\(begin|end)\{\w+\}|\\,", 0),
    (r"\\;", 3),
    (r"\\Long[a-z]+", 24),
    (r"\\m(in|ax)", 20),
    (r"\\([bB]ig[lr])?\\?[{}]|\\[bB]ig[lr]", 7),
    (r"\\(le|ge|ne|cdot|in|notin|su[bp]set[a-z]+|c[au]p|setminus|sum)\b|[-+<>=]", 13),
    (r"\\xi|\\theta|[,()/]", 5),
    (r"\\[A-Za-z]+|C", 8),
    (r"[A-Za-z0-9]", 5),
)


def mark(rank: int) -> str:
    """A place where a line may end. The lower its rank, the better a place it is."""
    return chr(0xE000 + rank)


def unmarked(text: str) -> str:
    return re.sub(f"[{_MARKS}]", "", text)


def broken(
    text: str, room: float, width: Callable[[str], float] = len, step: float = 0, level: int = 0
) -> Iterator[tuple[int, str]]:
    """Lines that fit, each after its level of indent. A level takes up `step` of the room."""
    left = room - level * step
    if width(unmarked(text)) <= left or not (cuts := _best_places(text)):
        yield level, unmarked(text)
        return
    first, *pieces = (text[start + 1 : end] for start, end in pairwise([-1, *cuts, len(text)]))
    rows = [first]
    for piece in pieces:
        if width(unmarked(rows[-1] + piece)) <= left:
            rows[-1] += piece
        else:
            rows.append(piece)
    for number, row in enumerate(rows):
        yield from broken(row, room, width, step, level + (number > 0))


def _best_places(text: str) -> list[int]:
    """The positions of the best marks among those that are least deep in brackets."""
    depth, places = 0, {}
    for found in re.finditer(f"[][(){{}}{_MARKS}]", text):
        if found[0] in "([{":
            depth += 1
        elif found[0] in ")]}":
            depth -= 1
        else:
            places[found.start()] = depth, found[0]
    best = min(places.values(), default=None)
    return [index for index, place in places.items() if place == best]


@lru_cache(maxsize=4096)  # claims share most of their definitions
def latex_width(text: str) -> int:
    """A generous estimate, in points. Each part is replaced by a dot for each point."""
    text = re.sub(r"\\(?:text|mathrm)\{([^{}]*)\}", lambda x: "." * 5 * len(x[1]), text)
    text = re.sub(r"[_^]\{([^{}]*)\}", _script_dots, text).replace(r"\frac", "@")
    for pattern, points in _POINTS:
        text = re.sub(pattern, "." * points, text)
    while (flat := re.sub(r"@\{([^{}]*)\}\{([^{}]*)\}", _fraction_dots, text)) != text:
        text = flat
    return text.count(".")


def _script_dots(script: re.Match[str]) -> str:
    return "." * (1 + 4 * len(re.sub(r" ?\\[A-Za-z]+ ?", "xx", script[1])))


def _fraction_dots(fraction: re.Match[str]) -> str:
    return "." * (3 + max(part.count(".") for part in fraction.groups()))
