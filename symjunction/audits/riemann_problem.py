"""The Riemann problem of Section 3.1, with a model as the local flux.

By the paper's corollary on stationary and interior states, fluxes solve it when the model gives them
at some interior demands and supplies, no flux passes the initial demand or supply, and wherever one
falls short of it, the interior demand or supply is the capacity.
"""

from collections.abc import Iterator
from itertools import product

from symjunction.audits.violations import Cases, Subject, cases, ever, fails
from symjunction.models.domain import Domain
from symjunction.models.model import Flows, Inputs
from symjunction.terms.core import ZERO, Symbol, Term, and_, eq, implies, ite, le, lt, not_, or_


def unknown_interiors(domain: Domain, count: int) -> tuple[Inputs, ...]:
    return tuple(
        domain.inputs._replace(
            d=[Symbol(f"interior d {index}", ("A",))(a) for a in domain.A],
            s=[Symbol(f"interior s {index}", ("B",))(b) for b in domain.B],
        )
        for index in range(count)
    )


def corners(inputs: Inputs) -> Iterator[Inputs]:
    """Each demand and supply either as it is or at capacity: all that a stationary state can show."""
    for limits in dict.fromkeys(product(*zip(inputs.limits, inputs.C, strict=True))):
        yield inputs.with_limits(limits)


def feasible(subject: Subject, interior: Inputs, flows: Flows) -> Term:
    """Whether the initial states allow these interior states and fluxes together."""
    inputs, facts = subject.inputs, []
    for f, initial, state, C in zip(flows.f, inputs.limits, interior.limits, inputs.C, strict=True):
        facts += [
            le(ZERO, state),
            le(state, C),
            not_(subject.exceeds(ZERO, f)),
            not_(subject.exceeds(f, initial)),
        ]
        facts.append(implies(subject.exceeds(initial, f), eq(state, C)))
    return and_(*facts)


def solutions(subject: Subject, interior: Inputs) -> Cases:
    """The cases in which these interior states solve the Riemann problem."""
    return [
        (and_(c, feasible(subject, interior, flows)), flows) for c, flows in cases(subject.model(interior))
    ]


def solved(subject: Subject, interior: Inputs) -> Term:
    return or_(*(condition for condition, _ in solutions(subject, interior)))


def two_solutions(subject: Subject) -> Term:
    first, second = (solutions(subject, interior) for interior in subject.interiors)
    return subject.disagree(first, second, turns=False)


def other_solution(subject: Subject) -> Term:
    found, other = solutions(subject, subject.interiors[0]), subject.other(subject.inputs)
    unanswered = and_(fails(other), solved(subject, subject.interiors[0]))
    return or_(subject.disagree(found, cases(other), turns=False), unanswered)


def stationary(inputs: Inputs, flows: Flows) -> Inputs:
    """The stationary states that go with the flows."""
    links = zip(flows.f, inputs.limits, inputs.C, strict=True)
    return inputs.with_limits([ite(lt(f, initial), C, initial) for f, initial, C in links])


def is_stationary_solution(subject: Subject, corner: Inputs) -> Term:
    """Whether the corner solves the problem, and is the stationary state of its own flows."""
    return ever(
        solutions(subject, corner),
        lambda flows: and_(*map(eq, corner.limits, stationary(subject.inputs, flows).limits)),
    )
