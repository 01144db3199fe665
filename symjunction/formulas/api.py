"""Closed forms and cases, from Python."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from symjunction.formulas.derivation import derive
from symjunction.formulas.optima import OPTIMA, optimum_source
from symjunction.formulas.regimes import MAX_SIDE, require_few_cases, time_limit, workers_for
from symjunction.formulas.result import Formula
from symjunction.formulas.sources import ModelSpec, source_of
from symjunction.models.domain import Domain
from symjunction.support.budget import checked_timeout
from symjunction.support.errors import InputError
from symjunction.support.logs import heeds_verbose
from symjunction.support.runner import Progress


@heeds_verbose
def formula(
    *,
    m: int,
    n: int,
    cases: bool = False,
    model: ModelSpec = "jin",
    set: Mapping[str, Any] | str | Sequence[str] = (),
    assume: str | Sequence[str] = (),
    timeout: float = 600,
    progress: Progress | None = None,
    verbose: bool = False,
) -> Formula:
    """The closed forms at m×n, and with `cases` the regimes, each proved equal to the definition.

    `set` fixes parameters, as in {"C": 1, "xi[1,3]": "1/3"}, and `assume` takes claim text. Bad input raises
    InputError. If a proof is not found within `timeout` seconds, a RuntimeError says which.
    """
    return checked_formula(m, n, cases, model, set, assume, timeout, progress, lambda domain: None)


def checked_formula(
    m: int,
    n: int,
    cases: bool,
    model: ModelSpec,
    settings: Any,
    assumptions: Any,
    timeout: float,
    progress: Progress | None,
    check: Callable[[Domain], object],
) -> Formula:
    """`check` sees the domain before the long work starts, and may refuse it."""
    for name, size in (("m", m), ("n", n)):
        if isinstance(size, bool) or not isinstance(size, int) or not 1 <= size <= MAX_SIDE:
            raise InputError(f"{name} must be a whole number from 1 to the limit of {MAX_SIDE}, not {size!r}")
    if cases:
        require_few_cases(m, n)
    with workers_for(checked_timeout(timeout)) as workers, time_limit(timeout) as deadline:
        source = (
            optimum_source(str(model), m, n, timeout) if model in OPTIMA else source_of(model, m, n, timeout)
        )
        settings, assumptions = _listed(settings), _listed(assumptions)
        return Formula(derive(workers, deadline, source, settings, assumptions, cases, progress, check))


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, str) else dict(given) if isinstance(given, Mapping) else list(given)
