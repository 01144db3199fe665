"""A Riemann problem: one junction, with a constant initial state on each link."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from symjunction.riemann.diagrams import Diagram, Triangular
from symjunction.support.errors import InputError
from symjunction.support.wrapping import clipped, printable

MAX_WORD = 56
MAX_DIGITS = 20_000
MAX_DIGITS_IN_TABLE = 500_000_000

Numbers = tuple[Fraction, ...]
Table = tuple[Numbers, ...]


@dataclass(frozen=True)
class Names:
    """What the user calls the links, if anything."""

    m: int = 0
    approaches: tuple[str, ...] | None = None
    exits: tuple[str, ...] | None = None

    def of(self, link: int) -> str | None:
        side, i = (self.approaches, link - 1) if link <= self.m else (self.exits, link - self.m - 1)
        return side[i] if side else None

    def shown(self, link: int) -> str:
        """The name, safe to print, or nothing. A word that would fill a line is cut short."""
        return " ".join(clipped(word, MAX_WORD) for word in printable(self.of(link) or "").split())

    def label(self, link: int) -> str:
        """A link as "2" or "2 (Main Street)". An approach and an exit may share a name."""
        return f"{link} ({name})" if (name := self.shown(link)) else str(link)

    def links(self, links: Sequence[int]) -> str:
        """The links in words: "link 2", "links 1, 3"."""
        return f"link{'' if len(links) == 1 else 's'} {', '.join(map(self.label, links))}"


@dataclass(frozen=True)
class Problem:
    """A junction's data, 0-based. `C`, `k` and `diagrams` hold the m upstream links, then the n others."""

    C: Numbers
    d: Numbers
    s: Numbers
    xi: Table
    p: Numbers | None = None
    k: Numbers = ()
    diagrams: tuple[Diagram, ...] = ()
    notes: tuple[str, ...] = ()  # what was changed or assumed in reading it
    names: Names = Names()
    counts: Table | None = None  # the turn demands, if a table gave them
    label: str | None = None  # which of its table's junctions this is

    @property
    def m(self) -> int:
        return len(self.d)

    @property
    def n(self) -> int:
        return len(self.s)

    @cached_property
    def has_zero_turn(self) -> bool:
        return not all(map(all, self.xi))

    @cached_property
    def denominators(self) -> tuple[list[int], int]:
        """The common denominator of each row of ξ, and one for all of C·ξ, d·ξ and s."""
        limit = min(MAX_DIGITS, MAX_DIGITS_IN_TABLE // (self.m * self.n))

        def common(numbers: set[int]) -> int:
            multiple = 1
            for number in numbers:
                multiple = math.lcm(multiple, number)
                if multiple.bit_length() * math.log10(2) > limit:
                    raise InputError(
                        f"the numbers' common denominator passes the limit of {limit:,} digits "
                        "for a junction of this size; round them to a few decimals"
                    )
            return multiple

        rows = [common({x.denominator for x in row}) for row in self.xi]
        upstream = {row * x[a].denominator for a, row in enumerate(rows) for x in (self.C, self.d)}
        return rows, common(upstream | {s.denominator for s in self.s})

    def with_diagrams(self) -> "Problem":
        """This problem; or, if it has no densities, the simplest roads with the same C, d and s.

        Those are triangular with speeds 1 and −1/3, under-critical upstream and over-critical downstream.
        """
        if self.diagrams:
            return self
        diagrams = tuple(Triangular(Fraction(1), 4 * capacity, Fraction(1, 3)) for capacity in self.C)
        jammed = (4 * capacity - 3 * s for capacity, s in zip(self.C[self.m :], self.s, strict=True))
        return replace(self, k=(*self.d, *jammed), diagrams=diagrams)
