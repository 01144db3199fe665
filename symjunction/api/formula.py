"""Closed forms and cases, from Python."""

from collections.abc import Mapping, Sequence
from typing import Any

from symjunction.claims.settings import requests
from symjunction.formulas.derivation import Wanted, derive
from symjunction.formulas.optima import OPTIMA, optimum_source
from symjunction.formulas.regimes import MAX_SIDE, require_few_cases, time_limit, workers_for
from symjunction.formulas.result import Formula
from symjunction.formulas.sources import ModelSpec, source_of
from symjunction.models.domain import Domain
from symjunction.models.restriction import declared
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
    global_flux: bool = False,
    free_turns: bool = False,
    vars: str | Sequence[str] = (),
    timeout: float = 600,
    progress: Progress | None = None,
    verbose: bool = False,
) -> Formula:
    """The closed forms at m×n, and with `cases` the regimes, each proved equal to the definition.

    `set` fixes parameters, as in {"C": 1, "xi[1,3]": "1/3"}, and `assume` takes claim text. Bad input raises
    InputError. If a proof is not found within `timeout` seconds, a RuntimeError says which.

    With `global_flux` the model is a local rule, and the formula is the flux of its Riemann problem. The
    result then has `results`, and a formula only if one is proved. `free_turns` gives the interior states
    turning proportions of their own, and `vars` names keyword parameters of the rule to keep as symbols.
    """
    whole = whole_domain(m, n, global_flux, free_turns, _listed(vars))
    asked = requests(_listed(set), _listed(assume))
    return checked_formula(Wanted(model, whole, asked, cases, timeout, progress, lambda _: None), global_flux)


def whole_domain(m: int, n: int, global_flux: bool, free_turns: bool, variables: Sequence[str]) -> Domain:
    for name, size in (("m", m), ("n", n)):
        if isinstance(size, bool) or not isinstance(size, int) or not 1 <= size <= MAX_SIDE:
            raise InputError(f"{name} must be a whole number from 1 to the limit of {MAX_SIDE}, not {size!r}")
    if (free_turns or variables) and not global_flux:
        raise InputError(
            f"{'free turns' if free_turns else 'vars'} are for the global flux: ask for that too"
        )
    return Domain(m, n, positive_turns=True, variables=declared(variables), free_turns=free_turns)


def checked_formula(wanted: Wanted, global_flux: bool) -> Formula:
    checked_timeout(wanted.timeout)
    if wanted.cases:
        require_few_cases(wanted.whole.m, wanted.whole.n)
    if global_flux:
        from symjunction.global_flux.api import global_formula

        return global_formula(wanted)
    with workers_for(wanted.timeout) as workers, time_limit(wanted.timeout) as deadline:
        find = optimum_source if wanted.model in OPTIMA else source_of
        source = find(wanted.model, wanted.whole.m, wanted.whole.n, wanted.timeout)
        return Formula(derive(workers, deadline, source, wanted))


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, str) else dict(given) if isinstance(given, Mapping) else list(given)
