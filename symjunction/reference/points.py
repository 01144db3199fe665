"""Points to try a claim at. Their numbers are few and simple, so boundaries and ties are common."""

from collections.abc import Mapping
from fractions import Fraction
from random import Random
from typing import Any

Slot = tuple[str, tuple[int, ...]]

_CAPACITIES = (1, 1, 1, 2, 3)
_LEVELS = tuple(Fraction(x, 12) for x in (0, 0, 3, 4, 6, 6, 9, 12, 12, 12))
_WEIGHTS = (1, 1, 1, 2, 3)
_OTHERS = tuple(Fraction(x, 4) for x in (-4, 0, 0, 1, 2, 2, 4, 4, 4, 8))


class RandomPoint(dict[Slot, Any]):
    """A point that draws each missing value when it is first asked for, within the standing hypotheses."""

    def __init__(self, m: int, n: int, rng: Random, zero_turns: bool, given: Mapping[Slot, Any]) -> None:
        super().__init__(given)
        self._upstream, self._downstream = range(1, m + 1), range(m + 1, m + n + 1)
        self._rng, self._weights = rng, (0, 0, *_WEIGHTS) if zero_turns else _WEIGHTS

    def __missing__(self, slot: Slot) -> Any:
        self[slot] = self._draw(*slot)
        return self[slot]

    def _draw(self, name: str, links: tuple[int, ...]) -> Any:
        rng = self._rng
        if name == "C":
            return rng.choice(_CAPACITIES)
        if name == "xi":
            self._draw_turns(links[0])
            return self[name, links]
        if name == "s" and links[0] in self._downstream and rng.random() < 0.25:  # all demand just fits
            wanted = sum(self["d", (a,)] * self["xi", (a, *links)] for a in self._upstream)
            return min(wanted, self["C", links])
        if name in ("d", "s") or (len(links) == 1 and rng.random() < 0.5):
            return self["C", links] * rng.choice(_LEVELS)
        return rng.choice(_OTHERS)

    def _draw_turns(self, a: int) -> None:
        weights = {b: self._rng.choice(self._weights) for b in self._downstream}
        if not any(weights.values()):
            weights[self._rng.choice(self._downstream)] = 1
        total = sum(weights.values())
        self.update({("xi", (a, b)): Fraction(weight, total) for b, weight in weights.items()})

    def __str__(self) -> str:
        named = ((f"{name}{list(links) or ''}", x) for (name, links), x in sorted(self.items()))
        return ", ".join(f"{name} = {x}" for name, x in named if not name.startswith("?"))
