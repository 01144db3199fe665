"""Closed forms of the models that are defined by an optimum. Each is taken from a theorem of the library."""

from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.library import Library
from symjunction.formulas.sources import FluxSource, ModelSpec, Remarks, as_fluxes
from symjunction.language.compiler import Compiler
from symjunction.language.syntax import parse
from symjunction.models.domain import Domain
from symjunction.models.satisfiability import NotProved
from symjunction.support.errors import InputError
from symjunction.terms.core import Term

OPTIMA = ("coclite", "holden-risebro")
MAX_PRICED_LINKS = 3  # the price is a max and a min over the subsets of a side

_NOT_UNIQUE = (
    "The out-fluxes are not unique: every split of the in-flux within the demands is optimal. "
    "This split is in proportion to capacity."
)
_NO_TURNS = "The model takes no account of xi. Its entropy is the sum of u(2 - u) at u = f/C."


def _claim_for(model: str, m: int, n: int) -> tuple[str, Remarks]:
    """The id of a claim that its own `formula[i]` is the model's flux, or is one of the model's optima."""
    if m > 1 and n > 1:
        raise InputError(
            f"{model} has a formula for merges (n = 1) and diverges (m = 1), not at {m}×{n}; "
            f"`solve --model {model}` gives its flows at any one junction"
        )
    if model == "coclite":
        if m == 1:
            return "coclite/diverge-formula", Remarks()
        return "coclite/merge-formula", Remarks(_NOT_UNIQUE, unique=False)
    if max(m, n) > MAX_PRICED_LINKS:
        raise InputError(
            f"the limit for a formula of {model} is {MAX_PRICED_LINKS} links on a side; "
            f"`show {model}/closed-form` states it for every size"
        )
    part = {(2, 1): "merge", (1, 2): "diverge"}.get((m, n), "closed-form")
    return f"{model}/{part}", Remarks(_NO_TURNS, own_turns=n > 1)


def optimum_source(model: ModelSpec, m: int, n: int, timeout: float) -> FluxSource:
    """The closed form that a claim gives, once that is proved here and now."""
    from symjunction.prove.run import run
    from symjunction.prove.task import Options

    (name, remarks), library = _claim_for(str(model), m, n), Library()
    claim = library.claims[name]
    (result,), _ = run(library, [claim], Options(timeout=timeout))
    if result.verdict != "proved":
        raise NotProved(f"could not prove {name}: {result.reason}")
    domain = Domain(m, n, positive_turns=True)
    fluxes = (domain.restrict(_flux(claim, link)) for link in (*domain.A, *domain.B))
    return FluxSource(domain, as_fluxes(fluxes, m), claim.model, remarks=remarks)


def _flux(claim: Claim, link: int) -> Term:
    source = parse(f"formula[{link}]")
    return Compiler(source, compile_claim(claim).scope).real(source.tree).term
