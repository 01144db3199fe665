"""What passes between an audit and its workers."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal, NamedTuple

from symjunction.audits.symmetry import Renumbering
from symjunction.claims.settings import Request
from symjunction.models.domain import Domain
from symjunction.models.serialize import PackedModel
from symjunction.support.results import Verdict

# Misses, as shares of the largest capacity.
PLAIN = Fraction(1, 100)  # from here on, no better counterexample is sought
ROUNDING = Fraction(1, 10**6)  # up to here, a miss is tiny


@dataclass(frozen=True)
class Job:
    sources: tuple[PackedModel, ...]  # the model, then the one to compare it with, if any
    domain: Domain  # before the requests narrow it
    requirements: tuple[str, ...]
    timeout: float
    tolerance: Fraction = Fraction(0)
    requests: tuple[Request, ...] = ()
    interior: tuple[str, ...] = ()  # the user's interior states, as definitions of d0[a] and s0[b]
    conservation: Literal["", "asked", "skipped"] = ""  # it is added if the model returns link totals


class Counterexample(NamedTuple):
    data: dict[str, Any]
    lines: tuple[str, ...]
    severity: Fraction = PLAIN  # its miss, up to PLAIN; 0 outside the bounds that go with a tolerance


class Finding(NamedTuple):
    verdict: Verdict
    method: str = ""
    reason: str = ""
    counterexample: Counterexample | None = None
    lines: tuple[str, ...] = ()  # more to say than the counterexample does
    using: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()  # on the audit as a whole
    title: str = ""  # what was decided, where that is not the requirement as usually worded

    @property
    def severity(self) -> Fraction:
        return self.counterexample.severity if self.counterexample else Fraction(-1)


SKIPPED = Finding("skipped", reason="as asked")


class Traced(NamedTuple):
    domain: Domain
    renumberings: list[Renumbering] | None  # None if there are too many
    alike: bool  # whether, in a symmetric model, one link may stand for all on its side
    traces: bytes | None = None  # pickled here: only workers have the stack for deep terms
    obstacle: str = ""  # why there are none, or why they cover the domain and no more
    caveat: Finding | None = None  # in place of any proof: it is defined nowhere, or unchecked on floats
    notes: tuple[str, ...] = ()
    totals: bool = False  # whether the model returns link totals
    hazards: tuple[tuple[str, dict[str, Any]], ...] = ()  # requirements, each with floats that break it
