"""Inputs at which rounding makes the function itself break a requirement. A search, which proves nothing."""

import random
import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from itertools import islice, takewhile
from typing import Any

from symjunction.audits.job import ROUNDING, Job
from symjunction.audits.replay import Replay, Run, call
from symjunction.audits.requirements import faults
from symjunction.models.domain import Domain
from symjunction.models.input_text import to_json
from symjunction.models.model import Flows, Inputs, Model, ModelFailed, Outlasted, WrongShape
from symjunction.search.points import Profile, numbers
from symjunction.symexec.paths.path import Path, Trace
from symjunction.terms.core import Term, subterms
from symjunction.terms.evaluate import Evaluator, Undefined

Hazards = dict[str, dict[str, Any]]  # one for a requirement, as JSON

_OF_ONE_CALL = ("defined", "nonnegative", "demand", "supply", "fifo", "no-holding", "conservation")
_POINTS, _MOST_EXAMINED = 120, 6
# A zero turn, or a round one, leaves little to round.
_DECIMALS = Profile(
    numbers("0.3 0.7 0.9 1.1 1.3 1.9 2.3"), numbers("7 11 13 17 23 31 43"), 0.15, steps=(100,)
)
_SCALES = numbers("0.1 0.3 0.7 1.1 1700.3")


def float_hazards(job: Job, model: Model, trace: Trace, domain: Domain, deadline: float) -> Hazards:
    """Where the function on floats departs from its trace, the requirements that it then breaks."""
    found: Hazards = {}
    if model.is_built_in or not job.conservation:  # run on Fractions, or asked another question
        return found
    points = takewhile(lambda _: time.monotonic() < deadline, _points(trace, domain))
    departing = (x for x in islice(points, _POINTS) if _departs(model, *x))
    for inputs, _ in islice(departing, _MOST_EXAMINED):
        replay = Replay([model], domain, inputs, max(job.tolerance, ROUNDING), floats=True)
        shown = to_json(inputs) | {"call": call(Run(model, inputs, ""))}
        try:
            for name in (x for x in _OF_ONE_CALL if x not in found):
                for fault in faults(name, domain, totals=trace.has_totals):
                    if name not in found and (seen := replay.observed(fault)):
                        miss = f", missed by {float(seen.miss):.3g}" if seen.miss else ""
                        found[name] = shown | {"reason": f"{fault.words or seen.runs[0].result}{miss}"}
        except (Outlasted, WrongShape) as error:  # each hang costs the whole bound, so look no further
            return {"defined": shown | {"reason": str(error)}} | found
    return found


def _departs(model: Model, inputs: Inputs, exact: Flows) -> bool:
    try:
        plain = model.unchanged(inputs, float)
    except (ModelFailed, WrongShape):
        return True
    allowed = ROUNDING * max(inputs.C)
    return any(abs(x - y) > allowed for x, y in zip(plain.f, exact.f, strict=True))


def _points(trace: Trace, domain: Domain) -> Iterator[tuple[Inputs, Flows]]:
    """Valid inputs that floats cannot hold, most on the boundary of a path, each with its exact flows."""
    rng = random.Random(0)
    witnesses = [path.witness for path in trace.paths if path.witness]
    for turn in range(_POINTS):
        start = domain.values(domain.sample(rng, _DECIMALS))
        if witnesses and turn % 6 == 5:  # these are full of ties, which scaling keeps
            coarse, scale = rng.choice(witnesses), rng.choice(_SCALES)
            start = coarse.map(scale.__mul__)._replace(xi=coarse.xi, extra=coarse.extra)
        if not (found := _traced_at(trace, domain, start)):
            continue
        path, flows = found
        yield start, flows
        with suppress(Undefined):
            moved = _on_a_boundary(start, flows, path, trace.domain, rng)
            if moved != start and (found := _traced_at(trace, domain, moved)):
                yield moved, found[1]


def _traced_at(trace: Trace, domain: Domain, inputs: Inputs) -> tuple[Path, Flows] | None:
    """The path and its flows, if the inputs are valid and the model returns there."""
    narrowed = domain.fixed or domain.assumed or domain.bounded
    if not all(0 <= x <= C for x, C in zip(inputs.limits, inputs.C, strict=True)):
        return None
    if narrowed and not domain.contains(inputs):
        return None
    value = _evaluator(trace.domain, inputs)
    with suppress(Undefined):
        for path in trace.paths:
            if path.flows and all(map(value, path.conditions)):
                return path, path.flows.map(value)
    return None


def _evaluator(domain: Domain, inputs: Inputs) -> Evaluator:
    return Evaluator(domain.m, domain.n, domain.point(inputs))


def _on_a_boundary(start: Inputs, flows: Flows, path: Path, domain: Domain, rng: random.Random) -> Inputs:
    """Move one demand or supply to where a comparison on the path is a tie, or else to its link's flux."""
    i = rng.randrange(len(start.limits))

    def at(x: Fraction) -> Inputs:
        return start.with_limits([*start.limits[:i], x, *start.limits[i + 1 :]])

    def gap(sides: Sequence[Term], x: Fraction) -> Fraction:
        left, right = map(_evaluator(domain, at(x)), sides)
        return Fraction(left - right)

    tests = [x.args for x in subterms(*path.conditions) if x.op in ("lt", "le")]
    if tests and rng.random() < 2 / 3:
        sides, x, step = rng.choice(tests), start.limits[i], start.C[i] / 1024
        if slope := (gap(sides, x + step) - gap(sides, x)) / step:  # most are linear in it
            return at(x - gap(sides, x) / slope)
    return at(flows.f[i])
