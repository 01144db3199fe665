"""The one door to a proved formula. Whatever finds a form or a case is not trusted: each is checked here."""

from collections.abc import Sequence
from typing import NamedTuple

from symjunction.decide.questions import Decision
from symjunction.formulas.equations import Equation, needed, with_shared_parts
from symjunction.formulas.names import Pattern, pattern
from symjunction.formulas.sources import FluxSource, Remarks
from symjunction.kernel.normal import normal
from symjunction.kernel.theorem import Theorem
from symjunction.models.domain import Domain, replaced
from symjunction.models.satisfiability import require_excluded, require_grounds
from symjunction.terms.core import TRUE, Term, and_, eq, iff, implies, not_, or_
from symjunction.terms.evaluate import Point


class RegimeCase(NamedTuple):
    """One regime: where the condition holds, the fluxes have these values."""

    domain: Domain
    fluxes: tuple[Term, ...]  # their definitions
    condition: Term
    values: tuple[Term, ...]
    witness: Point
    found: Term  # an equivalent condition over the definition's own subterms, which suits the prover

    @property
    def pattern(self) -> Pattern:
        return pattern(self.domain, self.values)

    @property
    def claims(self) -> tuple[Term, Term]:
        """What has to be proved of it."""
        return iff(self.found, self.condition), implies(self.condition, equal(self.fluxes, self.values))


class Partition(NamedTuple):
    """Regimes, each of them proved, and the theorem that every point is in exactly one."""

    cases: tuple[RegimeCase, ...]
    theorem: Theorem


class Derivation(NamedTuple):
    """A formula that is proved. Only `proved_formula` makes one that has equations."""

    model: str  # empty for the paper's
    domain: Domain
    assumptions: tuple[Term, ...]  # beyond the standing hypotheses
    equations: tuple[Equation, ...]
    cases: tuple[RegimeCase, ...]
    remarks: Remarks
    verdict: str


def equal(first: Sequence[Term], second: Sequence[Term]) -> Term:
    return and_(*(eq(x, y) for x, y in zip(first, second, strict=True)))


def apart(conditions: Sequence[Term]) -> Term:
    """No condition holds together with an earlier one."""
    return and_(*(implies(x, not_(or_(*conditions[:index]))) for index, x in enumerate(conditions)))


def exactly_one(conditions: Sequence[Term]) -> Term:
    return and_(or_(*conditions), apart(conditions))


def proved_partition(
    domain: Domain, cases: Sequence[tuple[RegimeCase, Sequence[Theorem]]], whole: Theorem
) -> Partition:
    """Each case comes with theorems for its claims."""
    require_theorem(domain, exactly_one([case.condition for case, _ in cases]), whole)
    for case, theorems in cases:
        require_grounds(case.domain == domain and case.fluxes == cases[0][0].fluxes)
        require_grounds(domain.holds(case.condition, case.witness))
        for claim, theorem in zip(case.claims, theorems, strict=True):
            require_theorem(domain, claim, theorem)
    return Partition(tuple(sorted((case for case, _ in cases), key=lambda case: case.pattern)), whole)


def proved_formula(
    source: FluxSource,
    domain: Domain,
    witness: Point,
    avoided: Sequence[Decision],
    forms: Sequence[tuple[Term, Theorem]],
    partition: Partition | None,
) -> Derivation:
    """It takes a decision for each of the source's failures, and a closed form for each of its quantities."""
    require_grounds(domain.holds(TRUE, witness))
    for (condition, _), decision in zip(source.failures, avoided, strict=True):
        require_excluded(domain, domain.restrict(condition), decision)
    meanings: dict[Term, Term] = {}
    equations = []
    for quantity, (form, theorem) in zip(source.quantities, forms, strict=True):
        definition = domain.restrict(quantity.definition)
        require_theorem(domain, eq(replaced(form, meanings), definition), theorem)
        meanings[quantity.name] = definition
        equations.append(Equation(quantity.name, form))
    cases = partition.cases if partition else ()
    require_grounds(
        all(x.domain == domain and x.fluxes == tuple(map(domain.restrict, source.fluxes)) for x in cases)
    )
    equations = needed(equations, *(x.name for x in source.quantities if x.wanted))
    if source.model:
        equations = with_shared_parts(equations)
    shown = _assumptions(source, domain)
    return Derivation(source.model, domain, shown, tuple(equations), cases, source.remarks, "proved")


def _assumptions(source: FluxSource, domain: Domain) -> tuple[Term, ...]:
    """What the user asked for, with the paper's quantities by name."""
    names = {x.definition: x.name for x in source.quantities if x.wanted and not source.model}
    given = dict.fromkeys(map(source.domain.restrict, domain.given))
    return tuple(replaced(x, names) for x in given if normal(x) is not TRUE)


def require_theorem(domain: Domain, claim: Term, theorem: Theorem) -> None:
    """Check that the theorem makes the claim defined and true on the whole domain."""
    require_grounds(theorem.statement == domain.statement(claim) and theorem.size == (domain.m, domain.n))
    require_grounds(not (theorem.hypotheses or theorem.partial))
