"""What a formula is derived from: the paper's definitions, or a node model."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from symjunction.claims.claim import paper_term
from symjunction.models.domain import Domain
from symjunction.models.satisfiability import NotProved
from symjunction.terms.core import Symbol, Term, subterms

ModelSpec = str | Callable[..., Any]

TURN_FLOW = "flow"  # the name of the flow from a to b, where the fluxes do not say it
_FLUX_ROOM, _EFFECTIVE_ROOM = 26, 16


class Quantity(NamedTuple):
    name: Term
    definition: Term
    room: int = 0  # how long it may be when written out in full, before it uses earlier names
    wanted: bool = True  # otherwise it is shown only if another uses it


class Remarks(NamedTuple):
    """What the reader of a formula has to know besides its equations."""

    note: str = ""  # plain ASCII words, safe in any comment
    unique: bool = True  # otherwise the model allows other flows too
    own_turns: bool = False  # whether code returns turn flows, which need not follow from out-fluxes and ξ
    is_global: bool = False  # whether it is the flux of the model's Riemann problem


class FluxSource(NamedTuple):
    domain: Domain  # the standing hypotheses alone
    quantities: tuple[Quantity, ...]
    model: str = ""  # empty for the paper's definitions
    failures: tuple[tuple[Term, str], ...] = ()  # where the model might raise an exception, and which
    remarks: Remarks = Remarks()

    @property
    def fluxes(self) -> tuple[Term, ...]:
        """The definitions of the m + n fluxes, in link order."""
        return tuple(x.definition for x in self.quantities if x.name.value.name == "f")


def name_of(stem: str, *links: int) -> Term:
    return Symbol(stem, ("A",) * len(links))(*links)


def as_fluxes(definitions: Iterable[Term], m: int) -> tuple[Quantity, ...]:
    return tuple(Quantity(name_of("f", i), x, _FLUX_ROOM * (i <= m)) for i, x in enumerate(definitions, 1))


def source_of(model: ModelSpec, m: int, n: int, seconds: float) -> FluxSource:
    # With positive turns, the built-in model jin is the paper's flux.
    return paper_source(m, n) if model == "jin" else traced_source(model, m, n, seconds)


def traced_source(spec: ModelSpec, m: int, n: int, seconds: float) -> FluxSource:
    """The model's code runs in a process of its own, where it may hang."""
    from symjunction.models.loading import name_of as model_name
    from symjunction.models.model import Untraceable
    from symjunction.symexec.flux import checked_flux

    try:
        flux = checked_flux(spec, m, n, True, seconds)
    except Untraceable as cause:
        raise NotProved(f"{model_name(spec)} cannot be traced: {cause}") from None
    if any(part.op == "floor" for part in subterms(*flux.f, *(where for where, _ in flux.failures))):
        raise NotProved(f"{flux.name} rounds an input, which a formula cannot express")
    whole = Domain(m, n, positive_turns=True, priorities=flux.takes_priorities)
    return FluxSource(whole, as_fluxes(flux.f, m), flux.name, flux.failures)


def paper_source(m: int, n: int) -> FluxSource:
    domain = Domain(m, n, positive_turns=True)
    A, B = domain.A, domain.B

    def quantity(stem: str, *links: int, room: int = 0, wanted: bool = True) -> Quantity:
        text = stem + "".join(f"[{link}]" for link in links)
        return Quantity(name_of(stem, *links), domain.restrict(paper_term(text)), room, wanted)

    return FluxSource(
        domain,
        (
            *(quantity("Gamma", b, wanted=False) for b in B if m > 1 and n > 1),
            quantity("Theta"),
            quantity("theta"),
            *(quantity("f", a, room=_FLUX_ROOM) for a in A),
            *(quantity("f", b) for b in B),
            *(quantity("s_plus", a, room=_EFFECTIVE_ROOM) for a in A),
            *(quantity("Theta_without", b, wanted=False) for b in B if m > 1 and n > 2),
            *(quantity("d_minus", b, room=_EFFECTIVE_ROOM if m > 1 else 3 * n) for b in B),
        ),
    )
