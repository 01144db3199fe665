"""What the heading of a row or a column says that it holds."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from symjunction.riemann.reading.sheet import HOURLY

Role = Literal["capacity", "supply", "priority", "total", "note", "count", "time", "key", "other", "name"]

FROM = r"(from|origins?|approach(es)?|entry|entries|upstream|o)"
TO = r"(to|destinations?|dest|exits?|downstream|d)"

_SIDE = r"((approach|app|entry|exit|link|upstream|downstream|row|col|column|grand|available|receiving) )*"
_VOLUME = r"(volumes?|vol|counts?|flows?|traffic|vehicles|veh|demand)"
_TOTAL = r"((sub ?)?total[se]?|tot|sum|all|overall|σ|∑|summe|gesamt|totaal)"
_OF_TOTAL = (
    rf"({_VOLUME}|{FROM}|{TO}|in|out|(in|out)(flow|bound)|entering|exiting|leaving|arrivals|departures|"
    r"int|intersection|junction|hour|hourly|of|all|movements|directions|arms|legs)"
)
_ROLES: dict[Role, str] = {
    "capacity": "cap|capacity|capacities",
    "supply": "supply|supplies",
    "priority": "priority|priorities",
    "total": rf"({_OF_TOTAL} )*{_TOTAL}( {_OF_TOTAL})*",
    "note": "notes?|comments?|remarks?",
    "count": rf"((hourly|turning|\d+ ?min\w*|traffic) )?{_VOLUME}|{HOURLY}",
    "time": r"((start|end) )?(time|interval|period|hour)( (start|begin|end)\w*| period)?|"
    r"start|end|date ?time|timestamp",
    "key": r"date|day|scenario|year|int ?id|id|"
    r"(int|intersection|junction|site|node|location)( (id|name|no))?",
    "other": r"(.* )?(lanes|phf|peds?|pedestrians?|bikes?|bicycles?|hvs?|hgvs?|trucks|heavy|"
    r"speed|length|width|share|percent|average|mean|v c|sat\w* ?flow|green time)( .*)?|.*%.*",
}
_PATTERNS = {role: re.compile(f"{_SIDE}({words})( ({HOURLY}))?") for role, words in _ROLES.items()}

# An approach is named for where its traffic heads. Coming from the south, it is northbound.
_BOUNDS = {
    bound: re.compile(rf"\b({heads[0]} ?b|{heads} ?bound|from (the )?{arm}|{arm} (leg|arm|approach))\b")
    for bound, heads, arm in (
        ("NB", "north", "south"),
        ("SB", "south", "north"),
        ("EB", "east", "west"),
        ("WB", "west", "east"),
    )
}
_MOVES = {
    move: re.compile(f"({words})( ?turns?)?( {_VOLUME})?( ({HOURLY}))?")
    for move, words in {
        "L": "l|lt|left",
        "T": "t|th|thr|thru|through|straight|ahead|straight (on|ahead)",
        "R": "r|rt|right",
        "U": "u|ut",
    }.items()
}


class Heading(NamedTuple):
    """`role` is "name" for words with no set meaning, and "count" if a movement is named."""

    role: Role
    bound: str = ""  # NB, SB, EB or WB
    move: str = ""  # L, T, R or U


def words_of(text: str) -> str:
    """The text in lower case, without punctuation or what it has in brackets."""
    bare = re.sub(r"\([^()]*\)|\[[^][]*\]", " ", text[:400].lower())
    return " ".join(re.sub(r"[^\w%∑]|_", " ", bare).split())


@lru_cache(maxsize=4096)
def role_of(text: str) -> Role:
    words = words_of(text)
    return next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(words)), "name")


@lru_cache(maxsize=4096)
def heading_of(text: str) -> Heading:
    """The approach and movement in a heading such as NBL, Northbound left or Main St (NB)."""
    words = words_of(re.sub(r"[()]", " ", text) if re.search(r"(?i)\([nsew](b|\w+bound)\)", text) else text)
    words = re.sub(r"\b([nsew]b)(?=[a-z]{1,2}\d?\b|left|thr|right)", r"\1 ", words)
    bounds = [(bound, found) for bound, pattern in _BOUNDS.items() if (found := pattern.search(words))]
    bound = ""
    if len(bounds) == 1:
        bound, found = bounds[0]
        words = words[found.end() :].strip() or words[: found.start()].strip()
    move = next((move for move, pattern in _MOVES.items() if pattern.fullmatch(words)), "")
    return Heading("count" if move else role_of(words), bound, move)
