"""What an audit asks of a model, each written once for traced terms and for concrete numbers."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from symjunction.models.algebra import times
from symjunction.models.domain import Domain
from symjunction.models.model import Flows, Inputs
from symjunction.prover.normal import normal
from symjunction.terms.core import ZERO, Symbol, Term, and_, eq, le, lt, not_, or_

TITLES = {
    "defined": "the model returns finite flows for every valid input",
    "nonnegative": "no turn flow is negative",
    "demand": "no link sends more than its demand",
    "supply": "no exit receives more than its supply",
    "fifo": "each turn flow is xi[a,b]·f[a]",
    "no-holding": "a link is held back only by a full exit that it uses",
    "invariance": "raising an unmet demand or an unused supply to capacity changes no flow",
    "symmetry": "renumbering the links only renumbers the flows",
}

Cases = Sequence[tuple[Term, Flows]]  # disjoint conditions, which cover the inputs where a model is defined


class Subject(NamedTuple):
    """Models as functions from inputs to cases. Differences up to the tolerance are put down to rounding."""

    inputs: Inputs
    model: Callable[[Inputs], Cases]
    other: Callable[[Inputs], Cases]
    tolerance: Term = ZERO

    def exceeds(self, x: Term, y: Term) -> Term:
        return lt(y + self.tolerance, x)

    def differs(self, x: Term, y: Term) -> Term:
        return not_(eq(x, y)) if self.tolerance is ZERO else or_(self.exceeds(x, y), self.exceeds(y, x))

    def ever(self, fault: Callable[[Flows], Term]) -> Term:
        return or_(*(and_(condition, fault(flows)) for condition, flows in self.model(self.inputs)))

    def disagree(self, first: Cases, second: Cases) -> Term:
        """Whether the case that holds in each has different turn flows from the other."""
        fifo = self.tolerance is ZERO and all(self._is_fifo(flows) for _, flows in (*first, *second))

        def values(flows: Flows) -> Sequence[Term]:
            return flows.out if fifo else [x for row in flows.turns for x in row]

        def differ(these: Sequence[Term]) -> Term:
            return or_(*(and_(c, or_(*map(self.differs, these, values(flows)))) for c, flows in second))

        if len(first) < 2:
            return or_(*(and_(c, differ(values(flows))) for c, flows in first))
        # Naming the first's flows keeps the formula's size the sum of the two, not their product.
        names = [Symbol(f"flow{index}")() for index in range(len(values(first[0][1])))]
        return and_(or_(*(and_(c, *map(eq, names, values(flows))) for c, flows in first)), differ(names))

    def _is_fifo(self, flows: Flows) -> bool:
        rows = zip(flows.out, flows.turns, self.inputs.xi, strict=True)
        return all(
            normal(x - times(f, y)) is ZERO for f, row, xi in rows for x, y in zip(row, xi, strict=True)
        )


class Fault(NamedTuple):
    """One way to fail a requirement. A function and plain arguments, so that it can go to a worker."""

    words: str
    test: Callable[..., Term]
    links: tuple[int, ...] = ()  # 0-based
    typical: bool = True  # if not, it is a typical one with the links renumbered

    def formula(self, subject: Subject) -> Term:
        return self.test(subject, *self.links)


def faults(requirement: str, domain: Domain) -> Iterator[Fault]:
    m, A, B = domain.m, range(domain.m), range(domain.n)
    turns = [(a, b, f"from {a + 1} to {m + b + 1}") for a in A for b in B]
    match requirement:
        case "nonnegative":
            for a, b, turn in turns:
                yield Fault(f"the flow {turn} is negative", _negative, (a, b), a == b == 0)
        case "demand":
            for a in A:
                yield Fault(f"f[{a + 1}] > d[{a + 1}]", _over_demand, (a,), a == 0)
        case "supply":
            for b in B:
                yield Fault(f"f[{m + b + 1}] > s[{m + b + 1}]", _over_supply, (b,), b == 0)
        case "fifo":
            for a, b, turn in turns:
                words = f"the flow {turn} is not xi[{a + 1},{m + b + 1}]·f[{a + 1}]"
                yield Fault(words, _overtaking, (a, b), a == b == 0)
        case "no-holding":
            for a in A:
                words = f"f[{a + 1}] < d[{a + 1}], yet no exit that link {a + 1} uses has f[b] = s[b]"
                yield Fault(words, _holding, (a,), a == 0)
        case "invariance":
            for i in range(m + domain.n):
                words = f"raising {'d' if i < m else 's'}[{i + 1}] to its capacity changes the flows"
                yield Fault(words, _variant, (i,), i in (0, m))
        case "symmetry":
            # Every renumbering is a sequence of swaps of neighbours.
            for i in (i for i in range(m + domain.n - 1) if i != m - 1):
                yield Fault(f"swapping links {i + 1} and {i + 2} does not just swap their flows", _biased, (i,))
        case "agreement":
            yield Fault("the flows differ", _different)


def _negative(subject: Subject, a: int, b: int) -> Term:
    return subject.ever(lambda flows: subject.exceeds(ZERO, flows.turns[a][b]))


def _over_demand(subject: Subject, a: int) -> Term:
    return subject.ever(lambda flows: subject.exceeds(flows.out[a], subject.inputs.d[a]))


def _over_supply(subject: Subject, b: int) -> Term:
    return subject.ever(lambda flows: subject.exceeds(flows.into[b], subject.inputs.s[b]))


def _overtaking(subject: Subject, a: int, b: int) -> Term:
    share = subject.inputs.xi[a][b]
    return subject.ever(lambda flows: subject.differs(flows.turns[a][b], share * flows.out[a]))


def _holding(subject: Subject, a: int) -> Term:
    d, s, _, xi, _ = subject.inputs

    def fault(flows: Flows) -> Term:
        free = [or_(le(x, ZERO), subject.differs(*pair)) for x, *pair in zip(xi[a], flows.into, s, strict=True)]
        return and_(subject.exceeds(d[a], flows.out[a]), *free)

    return subject.ever(fault)


def _variant(subject: Subject, i: int) -> Term:
    inputs = subject.inputs
    limits, m = [*inputs.d, *inputs.s], len(inputs.d)
    slack = [(and_(c, subject.exceeds(limits[i], flows.f[i])), flows) for c, flows in subject.model(inputs)]
    limits[i] = inputs.C[i]
    return subject.disagree(slack, subject.model(inputs._replace(d=limits[:m], s=limits[m:])))


def _biased(subject: Subject, i: int) -> Term:
    d, s, C, xi, p = subject.inputs
    m = len(d)

    def swap(row: Sequence[Any], first: int = 0) -> tuple[Any, ...]:
        """The row with links i and i + 1 swapped, if it holds them; its first entry is for link `first`."""
        k = i - first
        return (*row[:k], row[k + 1], row[k], *row[k + 2 :]) if 0 <= k < len(row) - 1 else tuple(row)

    def table(rows: Sequence[Sequence[Any]]) -> tuple[Any, ...]:
        return swap([swap(row, m) for row in rows])

    before = subject.model(subject.inputs)
    after = subject.model(Inputs(swap(d), swap(s, m), swap(C), table(xi), p and swap(p)))
    return subject.disagree(before, [(c, Flows(swap(flows.out), table(flows.turns))) for c, flows in after])


def _different(subject: Subject) -> Term:
    return subject.disagree(subject.model(subject.inputs), subject.other(subject.inputs))
