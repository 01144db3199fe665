"""Closed forms and cases, from Python."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from symjunction.formulas.derivation import Pool, Progress, derive
from symjunction.formulas.optima import OPTIMA, optimum_source, theorem_for
from symjunction.formulas.regimes import MAX_SIDE, require_few_cases
from symjunction.formulas.result import Formula
from symjunction.formulas.sources import FluxSource, ModelSpec, source_of
from symjunction.models.domain import Domain
from symjunction.models.satisfiability import NotProved
from symjunction.support.budget import checked_timeout
from symjunction.support.errors import InputError
from symjunction.support.logs import heeds_verbose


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
    settings: Mapping[str, Any] | str | Sequence[str],
    assumptions: str | Sequence[str],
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
    pool = Pool(checked_timeout(timeout), progress)
    with pool.workers:
        source = _optimum(model, m, n, timeout) if model in OPTIMA else source_of(model, m, n, timeout)
        return Formula(derive(pool, source, _listed(settings), _listed(assumptions), cases, check))


def _optimum(model: ModelSpec, m: int, n: int, timeout: float) -> FluxSource:
    """The closed form that a theorem gives, once that is proved here and now."""
    from symjunction.claims.library import Library
    from symjunction.prove.run import run
    from symjunction.prove.task import Options

    theorem = theorem_for(str(model), m, n)
    library = Library([])
    (result,), _ = run(library, [library.claims[theorem.id]], Options(timeout=timeout), None, None)
    if result.verdict != "proved":
        raise NotProved(f"could not prove {theorem.id}: {result.reason}")
    return optimum_source(theorem, m, n)


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, str) else dict(given) if isinstance(given, Mapping) else list(given)
