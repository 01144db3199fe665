"""Numbers, lists and tables as users write them. Each error names the key and the link."""

import re
from collections.abc import Iterable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

from symjunction.riemann.problem import Numbers, Table
from symjunction.support.errors import InputError, did_you_mean

MAX_SOLVED_LINKS = 1000
MAX_TURNS = 250_000
MAX_CHARACTERS = 200
_FLOAT_ERROR = Fraction(1, 10**12)
_LARGEST = 10**100

_NUMBER = re.compile(r"[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|\d+/\d+)", re.ASCII | re.IGNORECASE)


def number(value: Any, place: str) -> Fraction:
    """A non-negative number. A float stands for the decimal that it prints as: 0.1 is 1/10."""
    try:
        return _number(value)
    except InputError as error:
        raise InputError(f"{place} {error}") from None


def positive(value: Any, place: str) -> Fraction:
    if result := number(value, place):
        return result
    raise InputError(f"{place} is 0, and must be positive")


def is_above(value: Fraction, bound: Fraction) -> bool:
    """Whether it is above by more than floats lose in a sum: 0.1 + 0.2 is not above 0.3."""
    return value > bound * (1 + _FLOAT_ERROR)


def _share(value: Any, place: str) -> Fraction:
    if isinstance(value, str) and value.rstrip().endswith("%"):
        return number(value.rstrip().removesuffix("%"), place) / 100
    return number(value, place)


def _number(value: Any) -> Fraction:
    if isinstance(value, float) and -float(_FLOAT_ERROR) < value < 0:  # as 0.3 - 0.1 - 0.2 is
        return Fraction(0)
    if isinstance(value, list | tuple | Mapping):
        raise InputError("must be one number, not a list or table")
    try:
        text = str(value)
    except ValueError:  # an integer too long to print
        text = "9" * (MAX_CHARACTERS + 1)
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"is longer than the limit of {MAX_CHARACTERS} characters")
    return _parse("null" if value is None else text)


@lru_cache(maxsize=4096)
def _parse(written: str) -> Fraction:
    text = "/".join(part.strip() for part in written.replace("−", "-").split("/"))
    if text.lower().lstrip("+-") in ("nan", "inf", "infinity", "oo"):
        raise InputError(f"is {text}, and must be finite")
    if not _NUMBER.fullmatch(text):
        hint = ". Use a decimal point, and no separators" if "," in text else ""
        raise InputError(f'is {written!r}, which is not a rational number such as 2, 0.25 or "1/3"{hint}')
    out_of_range = InputError(f"is {text}, outside the limits of 1e-100 to 1e100")
    if abs(int(text.lower().partition("e")[2] or 0)) > 2 * MAX_CHARACTERS:
        raise out_of_range
    try:
        value = Fraction(text)
    except ZeroDivisionError:
        raise InputError(f"is {text}, which divides by zero") from None
    top, bottom = value.as_integer_ratio()
    if top < 0:
        raise InputError(f"is {text}, and must not be negative")
    if top > bottom * _LARGEST or 0 < top * _LARGEST < bottom:
        raise out_of_range
    return value


def items(value: Any, place: str, limit: int = MAX_SOLVED_LINKS) -> list[Any]:
    if str(getattr(value, "dtype", "")) == "float32":  # tolist() would add digits
        value = value.astype(str)
    value = value.tolist() if hasattr(value, "tolist") else value
    if not isinstance(value, list | tuple) or not value:
        raise InputError(f"{place} must be a list in square brackets, with one entry for each link")
    if len(value) > limit:
        raise InputError(
            f"{place} has {len(value):,} entries; the limit is {MAX_SOLVED_LINKS:,} links on each side"
        )
    return list(value)


def numbers(values: list[Any], key: str, first_link: int = 1, zero: bool = True) -> Numbers:
    read = number if zero else positive
    return tuple(read(value, f"{key} of link {link}") for link, value in enumerate(values, first_link))


def link_names(values: list[Any], key: str) -> tuple[str, ...]:
    names: list[str] = []
    for value in values:
        if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
            raise InputError(f"{key}: name {len(names) + 1} must be text, and not empty")
        name = " ".join(str(value).split())
        if len(name) > MAX_CHARACTERS:
            raise InputError(f"{key}: name {len(names) + 1} is past the limit of {MAX_CHARACTERS} characters")
        if name in names:
            raise InputError(f"{key}: two are named {name!r}; give each its own name")
        names.append(name)
    return tuple(names)


def table(value: Any, key: str) -> Table:
    """A row for each upstream link, and a column for each downstream link."""
    rows = [items(row, f"{key}: the row of link {a}") for a, row in enumerate(items(value, key), 1)]
    widths = [len(row) for row in rows]
    m, n = len(rows), max(widths, key=widths.count)
    for a, width in enumerate(widths, 1):
        if width != n:
            raise InputError(
                f"{key} is ragged: the row of link {a} has length {width}, "
                f"and that of link {widths.index(n) + 1} has length {n}"
            )
    if m * n > MAX_TURNS:
        raise InputError(f"{key} is {m}×{n}; the limit is {MAX_TURNS:,} turns")
    read = _share if key == "xi" else number
    return tuple(
        tuple(read(x, f"{key} from link {a} to link {b}") for b, x in enumerate(row, m + 1))
        for a, row in enumerate(rows, 1)
    )


def refuse_unknown_keys(data: Mapping[Any, Any], known: Iterable[str], place: str = "") -> None:
    for key in data:
        if key not in known:
            advice = did_you_mean(str(key), known) or f"; the keys are {', '.join(known)}"
            raise InputError(f"{place}unknown key {key!r}{advice}")
