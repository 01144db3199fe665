"""A point of its own for each traced path, at which the function on floats must bear the path out."""

import math
import random
import time
from collections.abc import Callable, Iterator
from fractions import Fraction

from symjunction.decide import schedules
from symjunction.decide.methods import along_paths, nonlinear, search
from symjunction.decide.questions import UNDECIDED, Attempt, Decision
from symjunction.models.domain import Domain, entries
from symjunction.models.float_check import on_a_grid, unfaithful
from symjunction.models.model import Inputs, Model, Untraceable
from symjunction.models.satisfiability import check_sat
from symjunction.support.budget import share
from symjunction.symexec.paths.path import Path, Trace
from symjunction.symexec.regions.region_cache import region_cache
from symjunction.terms.evaluate import Evaluator, Undefined

# A path that no sample takes is mostly just thin, and otherwise impossible in a way that pruning missed.
_VISITING = (
    *schedules.ONE_PATH,
    Attempt("quick search", search(thorough=False), 0.3),
    Attempt("refinement", along_paths(effort=1), 0.2),
    Attempt("wider refinement", along_paths(effort=4), 0.3),
    Attempt("thorough search", search(thorough=True), 0.6),
    Attempt("real products", nonlinear),
)
_SECONDS_EACH, _SECONDS_WHEN_MERGED = 5.0, 10.0
_LONGEST_SCALE = 2**20


def check_paths(model: Model, trace: Trace, deadline: float) -> int:
    """Raise Untraceable where a path and the function differ. Return how many paths found no point."""
    if model.is_built_in:  # it uses nothing but arithmetic, which the samples have tested
        return 0
    deadline = share(deadline, 0.5)
    if trace.merged:
        deadline = min(deadline, time.monotonic() + _SECONDS_WHEN_MERGED)
    unvisited = 0
    for path in sorted(trace.paths, key=lambda path: path.witness is not None):
        start = path.witness
        if start is None:
            decision = _visit(path, trace, deadline)
            if decision.point and all(isinstance(x, int | Fraction) for x in decision.point.values()):
                start = trace.domain.values(decision.point)
            unvisited += start is None and not decision.proved
        if start is not None and (path.witness is None or time.monotonic() < deadline):
            _check(model, path, trace.domain, start)
    return unvisited


def _visit(path: Path, trace: Trace, deadline: float) -> Decision:
    domain = trace.domain
    if time.monotonic() > deadline:
        return UNDECIDED
    if trace.surveyed and (point := next(region_cache(domain).points(path.conditions, deadline), None)):
        return Decision(point=point)
    return check_sat(domain, path.condition, _VISITING, min(deadline, time.monotonic() + _SECONDS_EACH))


def _check(model: Model, path: Path, domain: Domain, start: Inputs) -> None:
    condition = path.condition

    def evaluator(inputs: Inputs) -> Evaluator:
        return Evaluator(domain.m, domain.n, domain.point(inputs))

    def is_on_path(inputs: Inputs) -> bool:
        try:
            return bool(evaluator(inputs)(condition)) and domain.contains(inputs)
        except Undefined:
            return False

    exact = _held_by_floats(start, is_on_path)
    for inputs in (exact, _telling(exact, domain, is_on_path)):
        if words := unfaithful(model, inputs, path.flows and path.flows.map(evaluator(inputs))):
            raise Untraceable(f"symbolic numbers cause {path.failure}" if path.failure else words)


def _held_by_floats(start: Inputs, is_on_path: Callable[[Inputs], bool]) -> Inputs:
    """A point on the path that floats hold exactly, so that its ties survive, or else the start."""
    if all(x.denominator.bit_count() == 1 for x in entries(start)):
        return start
    return next(filter(is_on_path, _float_points(start)), start)


def _float_points(start: Inputs) -> Iterator[Inputs]:
    # Most models are the same at every scale, and scaling keeps each tie.
    scale = math.lcm(*(x.denominator for x in (*start.limits, *start.C, *(start.p or ()))))
    scaled = start.map(lambda x: x * scale)._replace(xi=start.xi, extra=start.extra)
    for point in (scaled, start) if scale <= _LONGEST_SCALE else (start,):
        for steps in (2**4, 2**10, 2**20, 2**45):
            rounded = point.map(lambda x, steps=steps: Fraction(round(x * steps), steps))  # type: ignore[misc]
            yield rounded._replace(xi=[on_a_grid(row, steps) for row in point.xi])
        yield point


def _telling(start: Inputs, domain: Domain, is_on_path: Callable[[Inputs], bool]) -> Inputs:
    """The point with as few zeros and ties as the path allows. At those, different formulas agree."""
    rng, numbers = random.Random(0), entries(start)
    links = domain.m + domain.n
    free = [i for i, x in enumerate(entries(domain.inputs)[: 2 * links]) if x.op == "symbol"]
    # Each capacity, demand and supply, and if it cannot move alone, then with the others that equal it.
    for i in reversed(free):
        if i >= links and numbers.count(numbers[i]) == 1:
            continue
        step = numbers[links + i % links] * Fraction(rng.randrange(1, 64, 2), 256)
        alike = [j for j in free if j <= i and numbers[j] == numbers[i]]
        moves = ((group, change) for group in ([i], alike) for change in (step, -step, step / 64))
        for group, change in moves:
            moved = [x + change if j in group else x for j, x in enumerate(numbers)]
            if min(moved[j] for j in group) > 0 and is_on_path(domain.filled(moved)):
                numbers = moved
                break
    return domain.filled(numbers)
