"""What an audit asks of a model, each written once for traced terms and for concrete numbers."""

from collections.abc import Iterator, Sequence

from symjunction.audits.symmetry import Renumbering
from symjunction.audits.violations import Subject, Violation, cases, ever, fails
from symjunction.models.domain import Domain
from symjunction.models.model import Flows
from symjunction.symexec.regions.splitting import name
from symjunction.terms.core import FALSE, ZERO, Term, add, and_, eq, iff, le, not_, or_

REQUIREMENTS = {
    "defined": "the model returns finite flows for every valid input",
    "nonnegative": "no turn flow is negative",
    "demand": "no link sends more than its demand",
    "supply": "no exit receives more than its supply",
    "fifo": "each turn flow is xi[a,b]·f[a]",
    "no-holding": "a link is held back only by a full exit that it uses",
    "invariance": "raising an unmet demand or spare supply changes no flow",
    "symmetry": "renumbering the links only renumbers the flows",
}
TITLES = REQUIREMENTS | {
    "conservation": "the out-fluxes add up to the in-fluxes",
    "agreement": "the two models give the same turn flows",
    "riemann-exists": "every Riemann problem has a solution",
    "riemann-unique": "all solutions of a Riemann problem have the same fluxes",
    "riemann-agrees": "every solution has the other model's fluxes",
}

# These try the model at other demands and supplies, which the user's domain may not hold.
MOVING = ("invariance", "riemann-exists", "riemann-unique", "riemann-agrees")


def asked(against: bool, riemann: bool) -> list[str]:
    if riemann:
        return ["riemann-exists", "riemann-unique", *(["riemann-agrees"] if against else [])]
    return ["agreement"] if against else list(REQUIREMENTS)


def faults(
    requirement: str, domain: Domain, renumberings: Sequence[Renumbering] = (), totals: bool = False
) -> Iterator[Violation]:
    """The ways to fail the requirement. With `totals`, the model returns link totals."""
    m, A, B = domain.m, range(domain.m), range(domain.n)
    turns = [(a, b, f"from {a + 1} to {m + b + 1}") for a in A for b in B]
    match requirement:
        case "defined":
            yield Violation("", _undefined)  # the failure speaks for itself
        case "nonnegative":
            for a, b, turn in turns:
                yield Violation(f"the flow {turn} is negative", _negative, (a, b), a == b == 0)
            for i in range(m + domain.n) if totals else ():
                yield Violation(f"f[{i + 1}] is negative", _negative_total, (i,), i in (0, m))
        case "conservation":
            yield Violation("the out-fluxes do not add up to the in-fluxes", _leaking)
        case "demand":
            for a in A:
                yield Violation(f"f[{a + 1}] > d[{a + 1}]", _over_demand, (a,), a == 0)
        case "supply":
            for b in B:
                yield Violation(f"f[{m + b + 1}] > s[{m + b + 1}]", _over_supply, (b,), b == 0)
        case "fifo":
            for a, b, turn in turns:
                words = f"the flow {turn} is not xi[{a + 1},{m + b + 1}]·f[{a + 1}]"
                yield Violation(words, _overtaking, (a, b), a == b == 0)
            for b in B if totals else ():
                words = f"f[{m + b + 1}] is not the sum of xi[a,{m + b + 1}]·f[a]"
                yield Violation(words, _diverted, (b,), b == 0)
        case "no-holding":
            for a in A:
                words = f"f[{a + 1}] < d[{a + 1}], yet no exit that link {a + 1} uses has f[b] = s[b]"
                yield Violation(words, _holding, (a,), a == 0)
        case "invariance":
            for i in range(m + domain.n):
                words = f"raising {'d' if i < m else 's'}[{i + 1}] to its capacity changes the flows"
                yield Violation(words, _variant, (i,), i in (0, m))
        case "symmetry":
            for each in renumberings:
                yield Violation(each.fault, _biased, (each,))
        case "agreement":
            yield Violation("the two models differ", _different)
        case "riemann-unique":
            yield Violation(
                "two choices of interior states give different fluxes",
                _two_solutions,
                interiors=2,
            )
        case "riemann-agrees":
            yield Violation("a solution is not the other model's flux", _other_solution, interiors=1)


def _undefined(subject: Subject) -> Term:
    return fails(subject.model(subject.inputs))


def _negative(subject: Subject, a: int, b: int) -> Term:
    return ever(subject.cases(), lambda flows: subject.exceeds(ZERO, flows.turns[a][b]))


def _negative_total(subject: Subject, i: int) -> Term:
    return ever(subject.cases(), lambda flows: subject.exceeds(ZERO, flows.f[i]))


def _leaking(subject: Subject) -> Term:
    return ever(subject.cases(), lambda flows: subject.differs(add(*flows.out), add(*flows.into)))


def _diverted(subject: Subject, b: int) -> Term:
    xi = subject.inputs.xi
    return ever(subject.cases(), lambda x: subject.differs(x.into[b], Flows.fifo(x.out, xi).into[b]))


def _over_demand(subject: Subject, a: int) -> Term:
    return ever(subject.cases(), lambda flows: subject.exceeds(flows.out[a], subject.inputs.d[a]))


def _over_supply(subject: Subject, b: int) -> Term:
    return ever(subject.cases(), lambda flows: subject.exceeds(flows.into[b], subject.inputs.s[b]))


def _overtaking(subject: Subject, a: int, b: int) -> Term:
    share = subject.inputs.xi[a][b]
    return ever(subject.cases(), lambda flows: subject.differs(flows.turns[a][b], share * flows.out[a]))


def _holding(subject: Subject, a: int) -> Term:
    d, s, xi = subject.inputs.d, subject.inputs.s, subject.inputs.xi

    def fault(flows: Flows) -> Term:
        free = [
            or_(le(x, ZERO), subject.differs(*pair)) for x, *pair in zip(xi[a], flows.into, s, strict=True)
        ]
        return and_(subject.exceeds(d[a], flows.out[a]), *free)

    return ever(subject.cases(), fault)


def _variant(subject: Subject, i: int) -> Term:
    inputs = subject.inputs
    limits, m = list(inputs.limits), len(inputs.d)
    slack = [(and_(c, subject.exceeds(limits[i], flows.f[i])), flows) for c, flows in subject.cases()]
    # Under a name of its own a supply stays a flow, where the normal form would take C for a weight.
    limits[i] = name("raised") if i >= m and inputs.C[i].op == "symbol" else inputs.C[i]
    return and_(eq(limits[i], inputs.C[i]), subject.departs(slack, inputs.with_limits(limits)))


def _biased(subject: Subject, renumbering: Renumbering) -> Term:
    inputs = renumbering.of_inputs(subject.inputs)
    if (allowed := subject.domain.allows(inputs)) is FALSE:
        return FALSE
    expected = [(condition, renumbering.of_flows(flows)) for condition, flows in subject.cases()]
    return and_(allowed, subject.departs(expected, inputs))


def _different(subject: Subject) -> Term:
    first, second = subject.model(subject.inputs), subject.other(subject.inputs)
    differ = subject.disagree(cases(first), cases(second), subject.inputs.xi)
    return or_(differ, not_(iff(fails(first), fails(second))))


def _two_solutions(subject: Subject) -> Term:
    first, second = map(subject.problem.solutions, subject.interiors)
    return subject.disagree(first, second, turns=False)


def _other_solution(subject: Subject) -> Term:
    problem, (interior,), other = subject.problem, subject.interiors, subject.other(subject.inputs)
    unanswered = and_(fails(other), problem.solved(interior))
    return or_(subject.disagree(problem.solutions(interior), cases(other), turns=False), unanswered)
