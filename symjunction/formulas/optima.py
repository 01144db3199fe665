"""Closed forms of the models that are defined by an optimum. Each is taken from a theorem of the library."""

from typing import NamedTuple

from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.library import library_claims
from symjunction.formulas.closed import Quantity
from symjunction.formulas.remarks import Remarks
from symjunction.formulas.sources import FluxSource, name_of
from symjunction.language.compiler import Compiler
from symjunction.language.syntax import parse
from symjunction.models.domain import Domain
from symjunction.support.errors import InputError
from symjunction.terms.core import Term

OPTIMA = ("coclite", "holden-risebro")
MAX_PRICED_LINKS = 3  # the price is a max and a min over the subsets of a side

_FLUX_ROOM = 26
_NOT_UNIQUE = (
    "The out-fluxes are not unique: every split of the in-flux within the demands is optimal. "
    "This split is in proportion to capacity."
)
_NO_TURNS = "The model takes no account of xi. Its entropy is the sum of u(2 - u) at u = f/C."


class Theorem(NamedTuple):
    """A claim that its own `formula[i]` is the model's flux, or is one of the model's optima."""

    id: str
    remarks: Remarks


def theorem_for(model: str, m: int, n: int) -> Theorem:
    if m > 1 and n > 1:
        raise InputError(
            f"{model} has a formula for merges (n = 1) and diverges (m = 1), not at {m}×{n}; "
            f"`solve --model {model}` gives its flows at any one junction"
        )
    if model == "coclite":
        if m == 1:
            return Theorem("coclite/diverge-formula", Remarks())
        return Theorem("coclite/merge-formula", Remarks(_NOT_UNIQUE, unique=False))
    if max(m, n) > MAX_PRICED_LINKS:
        raise InputError(
            f"the limit for a formula of {model} is {MAX_PRICED_LINKS} links on a side; "
            f"`show {model}/closed-form` states it for every size"
        )
    part = {(2, 1): "merge", (1, 2): "diverge"}.get((m, n), "closed-form")
    return Theorem(f"{model}/{part}", Remarks(_NO_TURNS, own_turns=n > 1))


def optimum_source(theorem: Theorem, m: int, n: int) -> FluxSource:
    """It is the model's only once the theorem is proved."""
    claim = next(claim for claim in library_claims() if claim.id == theorem.id)
    domain = Domain(m, n, positive_turns=True)
    fluxes = tuple(
        Quantity(name_of("f", i), domain.restrict(_flux(claim, i)), _FLUX_ROOM * (i <= m))
        for i in range(1, m + n + 1)
    )
    return FluxSource(domain, fluxes, claim.model, remarks=theorem.remarks)


def _flux(claim: Claim, link: int) -> Term:
    source = parse(f"formula[{link}]")
    return Compiler(source, compile_claim(claim).scope).real(source.tree).term
