"""Auditing node models, from Python."""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from itertools import chain
from typing import Any

from symjunction.audits.job import SKIPPED, Job
from symjunction.audits.report import AuditReport, AuditResult, result_of
from symjunction.audits.requirements import asked
from symjunction.audits.run import run
from symjunction.claims.settings import requests
from symjunction.models.builtin import BUILT_IN
from symjunction.models.domain import Domain
from symjunction.models.loading import ModelSpec, name_of
from symjunction.models.restriction import declared
from symjunction.models.serialize import PackedModel
from symjunction.support.budget import GRACE, checked_timeout
from symjunction.support.errors import InputError, did_you_mean
from symjunction.support.logs import heeds_verbose
from symjunction.support.workers import Workers

DEFAULT_TIMEOUT = 120.0
MAX_AUDITED_LINKS = 6

Texts = str | Iterable[str]


@heeds_verbose
def audit(
    *models: ModelSpec,
    m: int = 2,
    n: int = 2,
    against: ModelSpec | None = None,
    riemann: bool = False,
    free_turns: bool = False,
    positive_turns: bool = False,
    tolerance: float | Fraction | str = 0,
    set: Mapping[str, Any] | Texts = (),
    assume: Texts = (),
    vars: Texts = (),
    skip: Texts = (),
    interior: Texts = (),
    timeout: float = DEFAULT_TIMEOUT,
    time_limit: float | None = None,
    jobs: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[AuditResult, int], None] | None = None,
    verbose: bool = False,
) -> AuditReport:
    """Prove or refute the eight requirements of each model, for all real inputs at one size.

    A model is a built-in name, "file.py:function" or a function, and is run as code. `against` asks
    instead whether it equals another model, and `riemann` whether it gives the Riemann problem a unique
    flux, perhaps by way of the `interior` states given. With `free_turns` the interior states have turning
    proportions of their own. A requirement may be missed by `tolerance` times
    the largest capacity. `set` and `assume` narrow the inputs, `vars` names keyword parameters of the
    function to range over, and `skip` names requirements to leave out. `timeout` is for each obligation,
    and `time_limit` for them all. `progress` receives each result as it arrives, and their total.
    """
    if not models:
        raise InputError(f"name a model to audit: one of {', '.join(BUILT_IN)}, or file.py:function")
    if not all(isinstance(size, int) and 1 <= size <= MAX_AUDITED_LINKS for size in (m, n)):
        raise InputError(f"an audit takes from 1 to {MAX_AUDITED_LINKS} links a side, not {m!r}×{n!r}")
    if executor is not None and jobs is not None:
        raise InputError("give jobs or an executor, not both")
    timeout = min(checked_timeout(timeout), checked_timeout(timeout if time_limit is None else time_limit))
    deadline = math.inf if time_limit is None else time.monotonic() + time_limit
    allowed, states = _checked_tolerance(tolerance), _several(interior, "interior")
    if riemann and allowed:
        raise InputError(
            "a tolerance is for the eight requirements and for agreement, not the Riemann problem"
        )
    if states and not riemann:
        raise InputError("interior states are for the Riemann problem: ask for riemann too")
    if free_turns and not riemann:
        raise InputError("free turns are for the Riemann problem: ask for riemann too")
    domain = Domain(
        m,
        n,
        positive_turns,
        bounded=bool(allowed),
        variables=declared(_several(vars, "vars")),
        free_turns=free_turns,
    )
    narrowing = requests(
        set if isinstance(set, Mapping) else _several(set, "set"), _several(assume, "assume")
    )
    requirements = asked(against is not None, riemann)
    optional = ["conservation"] if against is None and not riemann else []
    skipped = _skipped(_several(skip, "skip"), requirements + optional)
    wanted = tuple(name for name in requirements if name not in skipped)
    job = Job((), domain, wanted, timeout, allowed, tuple(narrowing), states)
    if optional:
        job = replace(job, conservation="skipped" if "conservation" in skipped else "asked")
    work = [replace(job, sources=sources) for sources in _packed(models, against, domain.keywords)]
    left_out = [result_of(x, name, SKIPPED) for x in work for name in skipped if name in requirements]
    results = {}
    with Workers(jobs, timeout + GRACE) if executor is None else nullcontext(executor) as pool:
        for result in chain(run(work, pool, deadline), left_out):
            results[result.model, result.id] = result
            if progress:
                progress(result, len(work) * len(requirements) + sum(x in optional for _, x in results))
    keys = ((x.sources[0].name, name) for x in work for name in requirements + optional)
    return AuditReport(tuple(results[key] for key in keys if key in results))


def _packed(
    models: Iterable[ModelSpec], against: ModelSpec | None, keywords: tuple[str, ...]
) -> list[tuple[PackedModel, ...]]:
    """Each model under a name of its own, and after it the one to compare it with."""
    sources: dict[str, PackedModel] = {}
    for model in dict.fromkeys(models):
        name = name_of(model)
        name += f" #{len(sources) + 1}" if name in sources else ""
        sources[name] = PackedModel.of(model, name, keywords)
    other = () if against is None else (PackedModel.of(against, name_of(against), keywords),)
    return [(source, *other) for source in sources.values()]


def _several(given: Any, keyword: str) -> tuple[str, ...]:
    texts = tuple(given) if isinstance(given, Iterable) and not isinstance(given, str) else (given,)
    if not all(isinstance(text, str) for text in texts):
        raise InputError(f"{keyword} takes a text, or a list of texts")
    return texts


def _skipped(texts: Iterable[str], requirements: list[str]) -> list[str]:
    names = [name.strip() for text in texts for name in text.split(",")]
    for name in names:
        if name not in requirements:
            known = f"the requirements are {', '.join(requirements)}"
            raise InputError(f"cannot skip {name!r}: {known}{did_you_mean(name, requirements)}")
    return [name for name in requirements if name in names]


def _checked_tolerance(tolerance: Any) -> Fraction:
    """A float is read as the decimal that it prints as."""
    try:
        if 0 <= float(tolerance) < 1:
            return tolerance if isinstance(tolerance, Fraction) else Fraction(repr(float(tolerance)))
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"the tolerance is a share of the largest capacity, from 0 to below 1, not {tolerance!r}"
    )
