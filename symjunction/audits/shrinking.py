"""Making a counterexample simpler, by trying rounder numbers on the model itself."""

import math
import time
from collections.abc import Callable, Iterator
from fractions import Fraction

from symjunction.audits.replay import ObservedViolation
from symjunction.models.domain import Domain, entries
from symjunction.models.model import Inputs

_ROUND = tuple(map(Fraction, ("0", "1", "1/2", "2", "1/10", "1/4", "3/4", "1/100", "1/1000")))


def shrunk(
    found: ObservedViolation,
    domain: Domain,
    look: Callable[[Inputs], ObservedViolation | None],
    deadline: float,
) -> ObservedViolation:
    """A violation that is as severe, at inputs that no single change makes simpler."""
    while True:
        inputs = found.replay.inputs
        for trial in _trials(inputs, domain):
            if time.monotonic() > deadline:
                return found
            if _length(trial) < _length(inputs) and domain.contains(trial):
                seen = look(trial)
                if seen and seen.severity >= found.severity and not seen.doubt():
                    found = seen
                    break
        else:
            return found


def _length(inputs: Inputs) -> tuple[int, int]:
    """Simpler inputs take fewer characters to write, or else are made of smaller whole numbers."""
    numbers = entries(inputs)
    return sum(len(str(x)) for x in numbers), sum(abs(x.numerator) + x.denominator for x in numbers)


def _rounder(value: Fraction) -> list[Fraction]:
    digits = (Fraction(f"{float(value):.{count}e}") for count in (0, 1, 2)) if abs(value) < 10**300 else ()
    # A guard constant is mostly a power of ten.
    power = [Fraction(10) ** math.ceil(math.log10(value))] if 1e-300 < value < 1e300 else []
    return [*_ROUND, *power, *digits, value.limit_denominator(9)]


def _trials(inputs: Inputs, domain: Domain) -> Iterator[Inputs]:
    limits, C = inputs.limits, inputs.C
    for scale in dict.fromkeys((max(C), min(C))):
        yield inputs.with_limits([x / scale for x in limits])._replace(C=[x / scale for x in C])
    for capacity in dict.fromkeys((Fraction(1), max(C))):
        levels = [x / c * capacity for x, c in zip(limits, C, strict=True)]
        yield inputs.with_limits(levels)._replace(C=[capacity] * len(C))
    for a, row in enumerate(inputs.xi):
        for simpler in _rows(list(row)):
            yield inputs._replace(xi=[*inputs.xi[:a], simpler, *inputs.xi[a + 1 :]])
    numbers = entries(inputs)
    for index, value in enumerate(numbers):
        for other in dict.fromkeys((*_rounder(value), *C)):
            yield domain.filled([*numbers[:index], other, *numbers[index + 1 :]])


def _rows(row: list[Fraction]) -> Iterator[list[Fraction]]:
    """Rows of turns in which one is rounder, and another makes up the difference."""
    yield [Fraction(1, len(row))] * len(row)
    for b, share in enumerate(row):
        for other in _rounder(share):
            for giver in range(len(row)):
                if giver != b:
                    changed = {b: other, giver: row[giver] + share - other}
                    yield [changed.get(index, x) for index, x in enumerate(row)]
