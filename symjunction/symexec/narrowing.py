"""The domain on which to trace a model, from the user's settings and assumptions."""

from collections.abc import Sequence

from symjunction.claims.settings import Request
from symjunction.decide.questions import Decision
from symjunction.models.domain import Domain
from symjunction.models.restriction import restricted
from symjunction.models.satisfiability import check_sat
from symjunction.symexec.path_schedule import path_schedule
from symjunction.terms.core import TRUE, Term


def narrowed(domain: Domain, requests: Sequence[Request], deadline: float) -> Domain:
    def check(domain: Domain, formula: Term) -> Decision:
        return check_sat(domain, formula, path_schedule(domain, search_first=formula is TRUE), deadline)

    return restricted(domain, requests, check)
