"""A point of its own for each traced path and merged arm, at which the function on floats must agree."""

import math
import random
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction

from symjunction.decide import schedules
from symjunction.decide.methods import along_paths, nonlinear, search
from symjunction.decide.questions import UNDECIDED, Attempt, Decision
from symjunction.models.domain import Domain, entries
from symjunction.models.float_check import confirm, on_a_grid
from symjunction.models.model import Inputs, Model
from symjunction.models.satisfiability import check_sat
from symjunction.support.budget import share
from symjunction.symexec.path_schedule import path_schedule
from symjunction.symexec.paths.arms import Arm
from symjunction.symexec.paths.path import Conditions, Path, Trace
from symjunction.symexec.regions.region_cache import region_cache
from symjunction.symexec.regions.signs import Unsupported
from symjunction.terms.core import Term, and_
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
_SECONDS_EACH, _SECONDS_IF_OPTIONAL = 5.0, 0.5
_LONGEST_SCALE = 2**20


def check_paths(model: Model, trace: Trace, arms: Sequence[Arm], deadline: float) -> str:
    """Raise Untraceable where the trace and the function differ. Return words for what found no point."""
    if model.is_built_in:  # it uses nothing but arithmetic, which the samples have tested
        return ""
    unchecked, deadline = "", share(deadline, 0.7)
    for arm in arms:
        until = min(deadline, time.monotonic() + _SECONDS_IF_OPTIONAL) if arm.optional else deadline
        if not _check_one_of(arm.ways, model, trace, trace.paths, until) and not arm.optional:
            unchecked = unchecked or arm.words
    for path in trace.paths:
        if path.witness:
            _check(model, trace, path.condition, path.witness, [path])
        elif not unchecked and not _check_one_of([path.conditions], model, trace, [path], deadline):
            unchecked = f"the path that last branches{path.place}"
    if not unchecked:
        return ""
    return f"found no input at which to run {unchecked} on floats, nor a proof that there is none"


def _check_one_of(
    ways: Iterable[Conditions], model: Model, trace: Trace, paths: Sequence[Path], deadline: float
) -> bool:
    """Check a point on one of the ways. False if none is found, though there may be one."""
    impossible = True
    for way in ways:
        decision = _visit(way, trace, deadline)
        if start := _inputs(decision, trace.domain):
            _check(model, trace, and_(*way), start, paths)
            return True
        impossible &= decision.proved
    return impossible


def point_on(way: Conditions, domain: Domain, deadline: float) -> Inputs | None:
    return _inputs(_visit(way, Trace(domain, ()), deadline), domain)


def _inputs(decision: Decision, domain: Domain) -> Inputs | None:
    if decision.point is None or not all(isinstance(x, int | Fraction) for x in decision.point.values()):
        return None
    return domain.values(decision.point)


def _visit(way: Conditions, trace: Trace, deadline: float) -> Decision:
    domain = trace.domain
    if time.monotonic() > deadline:
        return UNDECIDED
    with suppress(Unsupported):
        if trace.surveyed and (point := next(region_cache(domain).points(way, deadline), None)):
            return Decision(point=point)
    quick = check_sat(domain, and_(*way), _VISITING, min(deadline, time.monotonic() + _SECONDS_EACH))
    if not quick.undecided:
        return quick
    return check_sat(domain, and_(*way), path_schedule(domain, trace.surveyed), share(deadline, 0.5))


def _check(model: Model, trace: Trace, condition: Term, start: Inputs, paths: Sequence[Path]) -> None:
    """Compare the function with whichever of the paths it takes, at points that meet the condition."""
    domain = trace.domain

    def evaluator(inputs: Inputs) -> Evaluator:
        return Evaluator(domain.m, domain.n, domain.point(inputs))

    def is_on_path(inputs: Inputs) -> bool:
        try:
            return bool(evaluator(inputs)(condition)) and domain.contains(inputs)
        except Undefined:
            return False

    exact = _held_by_floats(start, is_on_path)
    for inputs in (exact, _telling(exact, domain, is_on_path)):
        evaluate = evaluator(inputs)
        path = next((x for x in paths[:-1] if all(map(evaluate, x.conditions))), paths[-1])
        confirm(model, inputs, path.flows and path.flows.map(evaluate), path.failure)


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
