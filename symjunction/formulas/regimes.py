"""The regimes of `formula --cases`, for splitting claims and expressions by."""

from typing import NamedTuple

from symjunction.formulas.derivation import Pool, ProvedCase, enumerate_cases
from symjunction.formulas.names import pattern
from symjunction.formulas.region_search import MAX_CASES
from symjunction.formulas.sources import paper_source
from symjunction.models.domain import Domain
from symjunction.support.errors import InputError
from symjunction.terms.core import Term

MAX_SIDE = 8


class RegimeCase(NamedTuple):
    """One regime, with the domain that it is a part of."""

    domain: Domain
    fluxes: tuple[Term, ...]  # their definitions, which are proved equal to the case's values here
    case: ProvedCase

    @property
    def name(self) -> str:
        return str(pattern(self.domain, self.case.values))


def require_few_cases(m: int, n: int) -> None:
    if max(m, n) > MAX_SIDE:
        raise InputError(f"cases are listed up to the limit of {MAX_SIDE} links a side, not at {m}×{n}")
    if (count := 1 + n * (2**m - 1)) > MAX_CASES:
        raise InputError(f"Jin's flux has {count} cases at {m}×{n}, which is past the limit of {MAX_CASES}")


def regions(pool: Pool, domain: Domain, fluxes: tuple[Term, ...]) -> list[RegimeCase]:
    """They are proved to cover the domain, and not to overlap."""
    return [RegimeCase(domain, fluxes, case) for case in enumerate_cases(pool, domain, domain, fluxes)]


def paper_regions(pool: Pool, m: int, n: int) -> list[RegimeCase]:
    require_few_cases(m, n)
    source = paper_source(m, n)
    return regions(pool, source.domain, source.fluxes)
