"""Plain names for the cases of a junction's fluxes."""

from collections.abc import Sequence
from typing import NamedTuple

from symjunction.algebra.fractions import ratio
from symjunction.definitions import DEMAND, SUPPLY
from symjunction.models.domain import Domain
from symjunction.terms.core import Term


class Pattern(NamedTuple):
    """Patterns sort in the order in which cases are listed."""

    full: tuple[int, ...]  # the exits whose flux is their supply
    queues: int
    queued: tuple[int, ...]  # the upstream links whose flux is not their demand

    def __str__(self) -> str:
        queues = _clause(self.queued, "link {} queues", "links {} queue") or "no link queues"
        return "; ".join(filter(None, (queues, _clause(self.full, "exit {} is full", "exits {} are full"))))


def pattern(domain: Domain, fluxes: Sequence[Term]) -> Pattern:
    def differs(link: int) -> bool:
        limit = domain.restrict((DEMAND if link <= domain.m else SUPPLY)(link))
        return bool(ratio(fluxes[link - 1] - limit, domain.rows).scale)

    queued = tuple(a for a in domain.A if differs(a))
    return Pattern(
        tuple(b for b in range(domain.m + 1, len(fluxes) + 1) if not differs(b)), len(queued), queued
    )


def _clause(links: Sequence[int], one: str, several: str) -> str:
    if len(links) < 2:
        return one.format(*links) if links else ""
    return several.format(f"{', '.join(map(str, links[:-1]))} and {links[-1]}")
