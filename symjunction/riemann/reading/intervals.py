"""How long each count lasted, from what the table says and from its times of day."""

import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from symjunction.riemann.exact import brief
from symjunction.support.errors import InputError

_DAY = 24 * 60
_LENGTH = re.compile(r"(?<![\d.:])([1-9]\d{0,3})[ -]?min(ute)?s?\b", re.IGNORECASE)
_HOURLY = re.compile(r"\bhourly\b|\bvph\b|veh\w* ?(/|per) ?h", re.IGNORECASE)
_CLOCK = re.compile(r"(?<![\d:.])(\d\d?)[:.h](\d\d)(?::\d\d)?(?![\d.]) ?([ap]m)?", re.IGNORECASE)
_ASK = "Give their length with --set minutes=15, or minutes=60 if they are hourly rates"


def times_of(text: str) -> list[int]:
    """The minutes since midnight of each time in a text such as 0700, 7:15 PM or 07:00-07:15."""
    if re.fullmatch(r"\d{1,4}( ?[-–] ?\d{3,4})?", text):
        text = re.sub(r"\d+", lambda x: f"{int(x[0]) // 100}:{int(x[0]) % 100:02}", text)
    return [
        (int(hour) % 12 + 12 * (half.lower() == "pm") if half else int(hour)) * 60 + int(minute)
        for hour, minute, half in _CLOCK.findall(text)
    ]


def scaling_note(minutes: Fraction) -> str:
    return (
        f"Counts of {brief(minutes)} minutes are multiplied by {brief(60 / minutes)}, to give hourly rates."
    )


def minutes_stated(texts: Iterable[str]) -> set[int]:
    """The lengths that texts such as "15 Minute Counts" give."""
    text = " ".join(texts)
    return {int(found[1]) for found in _LENGTH.finditer(text)} | ({60} if _HOURLY.search(text) else set())


def minutes_counted(titles: Iterable[str], series: list[list[str]]) -> Fraction | None:
    """The length of an interval, or None if there is no sign of one. Each series has one site's times."""
    times = [[found for x in texts if (found := times_of(x))] for texts in series]
    spans = {(x[1] - x[0]) % (_DAY // 2) for one in times for x in one if len(x) == 2} - {0}
    steps = {b - a for one in times for a, b in pairwise(sorted({x[0] for x in one}))}
    lengths = minutes_stated(titles) | spans
    if len(lengths) > 1 or (lengths and steps and min(steps) < min(lengths)):
        seen = " and ".join(map(str, sorted(lengths if len(lengths) > 1 else {*lengths, min(steps)})))
        raise InputError(f"the table points to counts of {seen} minutes. {_ASK}")
    if lengths:
        return Fraction(min(lengths))
    if steps and 60 % min(steps) == 0 and min(steps) > 1:
        return Fraction(min(steps))
    if any(times):
        raise InputError(f"the table does not show how long its counts lasted. {_ASK}")
    return None
