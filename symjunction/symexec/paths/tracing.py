"""Tracing a model: choosing how to explore its paths, and checking them against the function."""

import logging
import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from itertools import islice

from symjunction.decide.methods import SMALL
from symjunction.models.domain import Domain, samples
from symjunction.models.float_check import unfaithful
from symjunction.models.model import Model, Untraceable
from symjunction.support.budget import share
from symjunction.symexec.paths.executor import Executor, PathResult, either
from symjunction.symexec.paths.oracles import KernelOracle, Oracle, RegionOracle, SampleOracle, impossible
from symjunction.symexec.paths.path import Path, Trace
from symjunction.symexec.paths.path_samples import check_paths
from symjunction.symexec.paths.snapshot import meaning
from symjunction.symexec.regions.signs import Unsupported
from symjunction.terms.core import and_

__all__ = ["Path", "Trace", "Untraceable", "impossible", "trace"]

log = logging.getLogger(__name__)

FEW_PATHS = 120  # a model with more is traced again, with merging
_MORE_IF_SMALL = 5  # single paths are then quick to decide, and merged ones are not
_MORE_BY_REGIONS, _REGIONS_PART = 50, 0.7
MAX_ENDINGS = 50_000
_SAMPLES_WHEN_MERGING = 1_500  # they find most paths a point, and test the merging


def trace(model: Model, domain: Domain, deadline: float, few: int = FEW_PATHS) -> Trace:
    """Trace the model by the deadline, a `time.monotonic()`. With more than `few` paths, merge them."""
    small, results = domain.m * domain.n <= SMALL, None
    # The samples tell cheaply where there are too many paths. Half of `few` among them is a sure sign.
    sampled = len(_explore(model, SampleOracle(domain, samples(domain), deadline), few))
    if small and sampled <= few * 5 // 6:
        results = _explore_by_regions(model, domain, share(deadline, _REGIONS_PART), few * _MORE_BY_REGIONS)
    surveyed = results is not None
    if results is None and sampled <= few // 2:
        most = few * _MORE_IF_SMALL if small else few
        results = _explore(model, KernelOracle(domain, samples(domain), deadline), most)
        if len(results) > most:
            results = None
    merged = results is None
    if results is None:
        results = _explore_merging(model, domain, deadline)
    log.debug("%s: %d paths (by regions: %s, merged: %s)", model.name, len(results), surveyed, merged)
    traced = Trace(domain, tuple(_compared(model, result) for result in results), merged, surveyed)
    return replace(traced, unvisited=check_paths(model, traced, deadline))


def _explore(model: Model, oracle: Oracle, most: int, merging: bool = False) -> list[PathResult]:
    """The paths that the oracle allows, or one more than `most` of them."""
    return list(islice(Executor(model, oracle, merging).results(), most + 1))


def _explore_by_regions(model: Model, domain: Domain, deadline: float, most: int) -> list[PathResult] | None:
    """The paths that regions allow. None if the model rounds, or has too many paths for the time."""
    try:
        results = _explore(model, RegionOracle(domain, samples(domain), deadline), most)
    except Unsupported:
        return None
    except Untraceable:
        if time.monotonic() > deadline:
            return None
        raise
    return results if len(results) <= most else None


def _explore_merging(model: Model, domain: Domain, deadline: float) -> list[PathResult]:
    """One path for each result."""
    oracle = KernelOracle(domain, samples(domain, _SAMPLES_WHEN_MERGING), deadline)
    results = _explore(model, oracle, MAX_ENDINGS, merging=True)
    if len(results) > MAX_ENDINGS:
        raise Untraceable(f"it has more than the bound of {MAX_ENDINGS:,} paths")
    return [x for x in _joined(results) if x.witnesses or not oracle.rules_out(x.conditions[0], x.failure)]


def _joined(endings: Iterable[PathResult]) -> Iterable[PathResult]:
    """One ending for each result."""
    groups = defaultdict(list)
    for ending in endings:
        groups[ending.flows.map(meaning) if ending.flows else ending.failure].append(ending)
    for group in groups.values():
        condition = either([and_(*ending.conditions) for ending in group])
        witnesses = {key: inputs for ending in group for key, inputs in ending.witnesses.items()}
        yield group[0]._replace(conditions=(condition,), witnesses=witnesses)


def _compared(model: Model, ending: PathResult) -> Path:
    """The path, once the function bears it out at every sample that takes it."""
    conditions, flows, failure, witnesses = ending
    for evaluate, inputs in witnesses.items():
        if words := unfaithful(model, inputs, flows and flows.map(evaluate)):
            raise Untraceable(f"symbolic numbers cause {failure}: {words}" if failure else words)
    return Path(conditions, flows, failure, next(iter(witnesses.values()), None))
