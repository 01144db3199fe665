"""A junction as a table gives it, completed by what the user sets."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from symjunction.riemann.reading.numbers import number
from symjunction.support.errors import InputError


@dataclass
class Counted:
    """`values` holds C, s and p by link, where the table has them. Links count from 0, approaches first."""

    approaches: list[str]
    exits: list[str]
    turns: list[list[Fraction]]
    values: dict[str, dict[int, Fraction]]
    label: str = ""
    notes: list[str] = field(default_factory=list)
    # For each link, the cell in which its capacity is wanted.
    gaps: dict[int, str] = field(default_factory=dict)

    def keys(self, settings: Mapping[str, Any]) -> dict[str, Any]:
        """The junction's keys. One value fills the table's gaps; a list or `C[link]` replaces what it has."""
        m, names = len(self.approaches), self.approaches + self.exits
        sides = {"C": range(len(names)), "s": range(m, len(names)), "p": range(m)}
        keys: dict[str, Any] = {"approaches": self.approaches, "exits": self.exits, "turns": self.turns}
        values = {key: dict(self.values.get(key, {})) for key in sides}
        for name, value in settings.items():
            if found := re.fullmatch(r"([Csp])\[(.*)\]", name):
                link = _link(found[2], names, sides[found[1]], name)
                values[found[1]][link] = number(value, name)
            elif name in sides and (isinstance(value, str) or not hasattr(value, "__len__")):
                if all(link in self.values.get(name, {}) for link in sides[name]):
                    self.notes.append(f"{name}={value} is not used, as the table gives every {name}.")
                values[name] = dict.fromkeys(sides[name], number(value, name)) | values[name]
            else:
                keys[name] = value
        if both := [x for x in settings if x[1:2] == "[" and x[0] in keys]:
            raise InputError(f"{both[0]} cannot be set beside a whole list of {both[0][0]}")
        if "C" not in keys:
            self._require_capacities([link for link in sides["C"] if link not in values["C"]])
        capacities = dict(enumerate(keys["C"])) if "C" in keys else values["C"]
        if values["s"]:
            values["s"] = capacities | values["s"]
        for key, links in sides.items():
            if values[key] and key not in keys:
                keys[key] = [values[key].get(link, "missing") for link in links]
        return keys

    def _require_capacities(self, missing: list[int]) -> None:
        if not missing:
            return
        if missing[0] in self.gaps:
            raise InputError(self.gaps[missing[0]])
        m, names = len(self.approaches), self.approaches + self.exits
        sides = {"approaches": [x for x in missing if x < m], "exits": [x for x in missing if x >= m]}
        lacking = (f"the {side} {', '.join(names[x] for x in xs[:8])}" for side, xs in sides.items() if xs)
        raise InputError(
            f"the table has no capacity for {' or '.join(lacking)}. Give one for all that lack it with "
            f"--set C=1800, or for one link with --set 'C[{names[missing[-1]]}]=1800'"
        )


def _link(written: str, names: list[str], links: range, setting: str) -> int:
    """The link with this name, or else with this number."""
    written = written.strip()
    found = [x for x in links if names[x].lower() == written.lower()]
    found = found or [x for x in links if str(x + 1) == written]
    if len(found) != 1:
        known = ", ".join(f"{x + 1} ({names[x]})" for x in links[:12])
        raise InputError(f"{setting} must name one of the links {known}")
    return found[0]
