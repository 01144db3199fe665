"""The Riemann problem of Section 3.1, with a model as the local flux.

By the paper's corollary on stationary and interior states, fluxes solve it when the model gives them
at some interior demands and supplies, no flux passes the initial demand or supply, and wherever one
falls short of it, the interior demand or supply is the capacity.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import product

from symjunction.models.domain import Domain
from symjunction.models.model import Flows, Inputs
from symjunction.models.subject import Cases, Subject, cases, ever, fails
from symjunction.models.tracing import Path
from symjunction.terms.core import ZERO, Symbol, Term, and_, eq, implies, ite, le, lt, max_, not_, or_

Guess = Callable[[Inputs, Flows], Inputs]  # interior states that might produce the flows


def unknown_interiors(domain: Domain, count: int) -> tuple[Inputs, ...]:
    return tuple(
        domain.inputs._replace(
            d=[Symbol(f"d0_{index}", ("A",))(a) for a in domain.A],
            s=[Symbol(f"s0_{index}", ("B",))(b) for b in domain.B],
        )
        for index in range(count)
    )


def corners(inputs: Inputs) -> Iterator[Inputs]:
    """Each demand and supply either as it is or at capacity: all that a stationary state can show."""
    for limits in dict.fromkeys(product(*zip(inputs.limits, inputs.C, strict=True))):
        yield inputs.with_limits(limits)


def solutions(subject: Subject, interior: Inputs) -> Cases:
    """The cases in which these interior states solve the Riemann problem."""
    inputs = subject.inputs

    def feasible(flows: Flows) -> Iterator[Term]:
        for f, initial, state, C in zip(flows.f, inputs.limits, interior.limits, inputs.C, strict=True):
            within = not_(subject.exceeds(ZERO, f)), not_(subject.exceeds(f, initial))
            yield and_(*within, implies(subject.exceeds(initial, f), eq(state, C)))

    valid = and_(*(le(ZERO, x) for x in interior.limits), *map(le, interior.limits, inputs.C))
    return [(and_(valid, c, *feasible(flows)), flows) for c, flows in cases(subject.model(interior))]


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


def proportional(inputs: Inputs, flows: Flows) -> Inputs:
    """Under a queue, interior demands in proportion to the flows: what sharing by demand needs."""
    links = list(zip(flows.out, inputs.d, inputs.C, strict=False))
    level, queue = max_(*(f / C for f, _, C in links)), or_(*(lt(f, d) for f, d, _ in links))
    scaled = and_(queue, lt(ZERO, level))
    demands = [ite(lt(f, d), C, ite(scaled, d / level, d)) for f, d, C in links]
    return stationary(inputs, flows)._replace(d=demands)


def _equation(x: Term, value: Term) -> Term:
    """x == value, case by case and with a guarded quotient multiplied out."""
    if value.op == "ite":
        test, then, otherwise = value.args
        return or_(and_(test, _equation(x, then)), and_(not_(test), _equation(x, otherwise)))
    return eq(x * value.args[1], value.args[0]) if value.op == "div" else eq(x, value)


def guess_fails(subject: Subject, source: Sequence[Path], guess: Guess) -> Term:
    """Whether the interior states guessed from the source's flows are no solution."""
    interior = subject.interiors[0]

    def chosen(flows: Flows) -> Term:
        return and_(*map(_equation, interior.limits, guess(subject.inputs, flows).limits))

    return or_(fails(source), and_(ever(cases(source), chosen), not_(solved(subject, interior))))


def is_stationary_solution(subject: Subject, corner: Inputs) -> Term:
    """Whether the corner solves the problem, and is the stationary state of its own flows."""
    return ever(
        solutions(subject, corner),
        lambda flows: and_(*map(eq, corner.limits, stationary(subject.inputs, flows).limits)),
    )
