"""Where a model returns, and whether the failures in its trace are its own."""

from collections.abc import Sequence

from symjunction.decide.questions import Decision
from symjunction.models.domain import Domain
from symjunction.models.model import Inputs, Model, ModelFailed, Outlasted, Untraceable
from symjunction.models.satisfiability import check_sat
from symjunction.symexec.path_schedule import path_schedule
from symjunction.symexec.paths.path import Trace
from symjunction.terms.core import or_


def first_return(model: Model, points: Sequence[Inputs]) -> Inputs | None:
    """The first of the points at which the model returns."""
    for inputs in points:
        try:
            model.flows(*inputs)
        except Outlasted:
            break
        except ModelFailed:
            continue
        else:
            return inputs
    return None


def returns_at(model: Model, domain: Domain, decision: Decision) -> bool:
    return decision.point is not None and first_return(model, [domain.values(decision.point)]) is not None


def check_failures(model: Model, traced: Trace, deadline: float) -> None:
    """A failure that only symbolic numbers cause would hide its path from every other requirement."""
    for failure in dict.fromkeys(path.failure for path in traced.paths if path.failure):
        paths = [path for path in traced.paths if path.failure == failure]
        if not failure.startswith(ZeroDivisionError.__name__) and not any(x.witness for x in paths):
            schedule = path_schedule(traced.domain, traced.surveyed, search_first=True)
            decision = check_sat(traced.domain, or_(*(x.condition for x in paths)), schedule, deadline)
            if decision.undecided or returns_at(model, traced.domain, decision):
                raise Untraceable(f"symbolic numbers cause {failure}")
