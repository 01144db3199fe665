"""Tracing a model: choosing how to explore its paths, and checking them against the function."""

import logging
import time
from collections import defaultdict
from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import islice

from symjunction.decide.methods import SMALL
from symjunction.models.domain import Domain, samples
from symjunction.models.float_check import confirm
from symjunction.models.model import Impure, Model, Untraceable
from symjunction.support.budget import share
from symjunction.symexec.paths.carried_state import States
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


def trace(model: Model, domain: Domain, deadline: float, few: int = FEW_PATHS, strict: bool = True) -> Trace:
    """Trace the model by the deadline, a `time.monotonic()`. With more than `few` paths, merge them.

    Unless it is `strict`, a trace may be partly unchecked on floats. Such a trace serves only to refute.
    """
    explorer = _Explorer(model, domain, deadline, few)
    results = explorer.results()
    arms, merged, surveyed = explorer.arms.unsampled(), explorer.merged, explorer.surveyed
    log.debug("%s: %d paths (by regions: %s, merged: %s)", model.name, len(results), surveyed, merged)
    for _ in explorer.states.later():
        if _behaviour(explorer.results()) != _behaviour(results):
            raise Impure(explorer.states.cause.doubt)
    traced = Trace(domain, tuple(_compared(model, result) for result in results), merged, surveyed)
    unchecked = check_paths(model, traced, arms, deadline)
    if unchecked and strict:
        raise Untraceable(unchecked)
    return replace(traced, unchecked=unchecked)


def _behaviour(results: list[PathResult]) -> set[Hashable]:
    return {(x.conditions, x.flows and x.flows.map(meaning), x.failure) for x in results}


class _Explorer:
    """Lists a model's paths in the cheapest way that suits it."""

    def __init__(self, model: Model, domain: Domain, deadline: float, few: int) -> None:
        self.model, self.domain, self.deadline, self.few = model, domain, deadline, few
        self.states = States(model)
        self.surveyed = self.merged = False

    def results(self) -> list[PathResult]:
        domain, few = self.domain, self.few
        small = domain.m * domain.n <= SMALL
        # The samples tell cheaply where there are too many paths. Half of `few` among them is a sure sign.
        sampled = len(self._explore(SampleOracle(domain, samples(domain), self.deadline), few))
        if small and sampled <= few * 5 // 6 and (results := self._by_regions()):
            self.surveyed = True
            return results
        if sampled <= few // 2:
            most = few * _MORE_IF_SMALL if small else few
            results = self._explore(KernelOracle(domain, samples(domain), self.deadline), most)
            if len(results) <= most:
                return results
        self.merged = True
        return self._merging()

    def _explore(self, oracle: Oracle, most: int, merging: bool = False) -> list[PathResult]:
        """The paths that the oracle allows, or one more than `most` of them."""
        executor = Executor(self.model, oracle, merging, self.states)
        self.arms = executor.arms
        return list(islice(executor.results(), most + 1))

    def _by_regions(self) -> list[PathResult] | None:
        """The paths that regions allow. None if the model rounds, or has too many paths for the time."""
        deadline, most = share(self.deadline, _REGIONS_PART), self.few * _MORE_BY_REGIONS
        try:
            results = self._explore(RegionOracle(self.domain, samples(self.domain), deadline), most)
        except Unsupported:
            return None
        except Untraceable:
            if time.monotonic() > deadline:
                return None
            raise
        return results if len(results) <= most else None

    def _merging(self) -> list[PathResult]:
        """One path for each result."""
        oracle = KernelOracle(self.domain, samples(self.domain, _SAMPLES_WHEN_MERGING), self.deadline)
        results = self._explore(oracle, MAX_ENDINGS, merging=True)
        if len(results) > MAX_ENDINGS:
            raise Untraceable(f"it has more than the bound of {MAX_ENDINGS:,} paths")
        return [
            x for x in _joined(results) if x.witnesses or not oracle.rules_out(x.conditions[0], x.failure)
        ]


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
    conditions, flows, failure, witnesses, place = ending
    for evaluate, inputs in witnesses.items():
        confirm(model, inputs, flows and flows.map(evaluate), failure)
    return Path(conditions, flows, failure, next(iter(witnesses.values()), None), place)
