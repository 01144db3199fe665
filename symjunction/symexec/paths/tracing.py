"""A model's paths: the conditions of each, and the flows that it returns as terms."""

import logging
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

from symjunction.decide.methods import SMALL
from symjunction.models.domain import Domain, samples
from symjunction.models.float_check import unfaithful
from symjunction.models.model import Flows, Inputs, Model, Untraceable
from symjunction.support.budget import share
from symjunction.symexec.paths.exploring import Explorer, PathResult, Scout, Surveyor, either
from symjunction.symexec.paths.path_samples import check_paths
from symjunction.symexec.paths.pruning import Conditions, impossible
from symjunction.symexec.paths.snapshot import meaning
from symjunction.symexec.regions.signs import Unsupported
from symjunction.terms.core import Term, and_, ite

__all__ = ["Path", "Trace", "Untraceable", "impossible", "trace"]

log = logging.getLogger(__name__)

FEW_PATHS = 120  # a model with more is traced again, with merging
_MORE_IF_SMALL = 5  # single paths are then quick to decide, and merged ones are not
_MORE_IF_SURVEYED, _SURVEYING_PART = 50, 0.7
MAX_ENDINGS = 50_000
_SAMPLES_WHEN_MERGING = 1_500  # they find most paths a point, and test the merging


class Path(NamedTuple):
    conditions: Conditions  # each has a value wherever those before it hold
    flows: Flows | None  # None where the model fails
    failure: str = ""
    witness: Inputs | None = None  # a sample that takes the path

    @property
    def condition(self) -> Term:
        return and_(*self.conditions)


@dataclass(frozen=True)
class Trace:
    """Every valid input is on exactly one path. A path may still be one that no input takes."""

    domain: Domain
    paths: tuple[Path, ...]
    merged: bool = False  # whether a path stands for all the ways to the same flows
    surveyed: bool = False  # whether regions told which branches are possible
    unvisited: int = 0  # paths with no point at which to compare them with the function

    @property
    def returning(self) -> list[tuple[Term, Flows]]:
        return [(path.condition, path.flows) for path in self.paths if path.flows]

    def fluxes(self) -> tuple[Term, ...]:
        """The m + n fluxes as piecewise terms, right wherever the model is defined."""
        *others, (_, last) = self.returning
        pieces = last.f
        for condition, flows in reversed(others):
            pieces = tuple(
                x if x is y else ite(condition, x, y) for x, y in zip(flows.f, pieces, strict=True)
            )
        return pieces

    def at(self, inputs: Inputs) -> "Trace":
        """The same paths at other terms. They describe the model only where the domain allows those."""
        moved = self.domain.moving_to(inputs)
        paths = (
            Path(tuple(map(moved, x.conditions)), x.flows and x.flows.map(moved), x.failure)
            for x in self.paths
        )
        return replace(self, paths=tuple(paths))


def trace(model: Model, domain: Domain, deadline: float, few: int = FEW_PATHS) -> Trace:
    """Trace the model by the deadline, a `time.monotonic()`. With more than `few` paths, merge them."""
    endings = _surveyed_endings(model, domain, share(deadline, _SURVEYING_PART), few)
    surveyed = endings is not None
    if endings is None:
        endings = _few_endings(model, domain, deadline, few)
    merged = endings is None
    if endings is None:
        endings = _merged_endings(model, domain, deadline)
    traced = Trace(domain, tuple(_compared(model, ending) for ending in endings), merged, surveyed)
    return replace(traced, unvisited=check_paths(model, traced, deadline))


def _surveyed_endings(model: Model, domain: Domain, deadline: float, few: int) -> list[PathResult] | None:
    """None if regions do not suit. Where nearly every sample takes a path of its own, they would not."""
    if domain.m * domain.n > SMALL:
        return None
    with suppress(Unsupported):
        return _unmerged(model, domain, deadline, {Scout: few * 5 // 6, Surveyor: few * _MORE_IF_SURVEYED})
    return None


def _few_endings(model: Model, domain: Domain, deadline: float, few: int) -> list[PathResult] | None:
    """None if there are too many. Where the samples alone take half of `few` paths, there surely are."""
    most = few * _MORE_IF_SMALL if domain.m * domain.n <= SMALL else few
    return _unmerged(model, domain, deadline, {Scout: few // 2, Explorer: most})


def _unmerged(
    model: Model, domain: Domain, deadline: float, bounds: dict[type[Explorer], int]
) -> list[PathResult] | None:
    """The last explorer's endings, or None as soon as one of them finds more than its bound."""
    for kind, bound in bounds.items():
        explorer = kind(model, domain, deadline, samples(domain), merging=False)
        endings = list(islice(explorer.endings(), bound + 1))
        if len(endings) > bound:
            return None
    log.debug("%s: %d paths%s", model.name, len(endings), ", by regions" if kind is Surveyor else "")
    return endings


def _merged_endings(model: Model, domain: Domain, deadline: float) -> list[PathResult]:
    explorer = Explorer(model, domain, deadline, samples(domain, _SAMPLES_WHEN_MERGING), merging=True)
    endings = list(islice(explorer.endings(), MAX_ENDINGS + 1))
    if len(endings) > MAX_ENDINGS:
        raise Untraceable(f"it has more than the bound of {MAX_ENDINGS:,} paths")
    kept = [
        x
        for x in _joined(endings)
        if x.witnesses or not explorer.pruning.rules_out(x.conditions[0], x.failure)
    ]
    log.debug("%s: %d merged paths, from %d runs", model.name, len(kept), explorer.runs)
    return kept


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
