"""Narrowing a formula's domain by `--set` and `--assume`."""

from collections.abc import Iterable
from typing import NamedTuple

from symjunction.claims.settings import UNDEFINED, Parameters, Settings, requests
from symjunction.formulas.domain import Domain
from symjunction.support.errors import InputError
from symjunction.terms.core import FALSE, Term
from symjunction.terms.statement import defined

__all__ = ["UNDEFINED", "Restriction", "named_parameters", "specialised"]


class Restriction(NamedTuple):
    label: str
    meaningful: Term  # that the condition is defined
    before: Domain
    after: Domain


def specialised(
    domain: Domain, settings: Settings, assumptions: Iterable[str]
) -> tuple[Domain, list[Restriction]]:
    """The smaller domain, and the steps to it, which the solver has yet to check."""
    steps = []
    for request in requests(settings, assumptions):
        condition = request.condition(Parameters(domain.m, domain.n, domain.parameters))
        meaningful = domain.restrict(defined(condition))
        if meaningful is FALSE:
            raise InputError(f"{request.label} {UNDEFINED}")
        steps.append(
            Restriction(request.label, meaningful, domain, domain.assuming(condition, request.label))
        )
        domain = steps[-1].after
    return domain, steps


def named_parameters(domain: Domain, name: str) -> list[Term]:
    return Parameters(domain.m, domain.n, domain.parameters).named(name)
