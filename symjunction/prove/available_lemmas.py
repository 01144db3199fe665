"""The claims that a proof may rest on. Each comes earlier in one fixed order, so no proof is circular."""

from functools import lru_cache

from symjunction.claims.claim import Claim
from symjunction.claims.library import Library


def available_lemmas(library: Library, claim: Claim) -> tuple[Claim, ...]:
    """Those that the claim names, and for a user's claim every earlier one that is expected to be true."""
    named = [library.claims[name] for name in claim.lemmas]
    if library.ships(claim):
        return tuple(named)
    order = _in_order(library)
    earlier = order[: order.index(claim)] if claim in order else order
    return tuple(dict.fromkeys((*named, *(x for x in earlier if x.expect == "proved"))))


@lru_cache(maxsize=1)
def _in_order(library: Library) -> list[Claim]:
    """The library's claims, then the user's as they are written, each after those that it names."""
    placed = dict.fromkeys(library.shipped)
    for claim in library.claims.values():
        if claim not in placed:
            placed |= dict.fromkeys(library.with_lemmas([claim]))
    return list(placed)
