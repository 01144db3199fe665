"""Faults at concrete inputs, judged by running the model itself, and told in a few lines."""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import combinations, islice
from typing import Any, NamedTuple

from symjunction.audits.job import PLAIN, Counterexample
from symjunction.audits.violations import Subject, Violation
from symjunction.global_flux.problem import corners
from symjunction.models.domain import Domain, entries
from symjunction.models.float_check import unfaithful
from symjunction.models.input_text import describe, interior_states, listing, named, strings, text, to_json
from symjunction.models.model import Flows, Inputs, Model, ModelFailed, Outlasted
from symjunction.symexec.paths.tracing import Path
from symjunction.terms.core import TRUE, num

_CORNERS = 64


class Run(NamedTuple):
    model: Model
    inputs: Inputs
    result: Flows | str  # or why there is none


class ObservedViolation(NamedTuple):
    """A fault, seen at one input."""

    replay: "Replay"
    runs: tuple[Run, ...]
    interior: bool  # whether the model was run at interior states
    miss: Fraction | None  # the least tolerance, as a flow, that forgives it; None if none does

    @property
    def severity(self) -> Fraction:
        inputs = self.replay.inputs
        if not replace(self.replay.domain, bounded=True).contains(inputs):
            return Fraction(0)
        return PLAIN if self.miss is None else min(PLAIN, self.miss / max(inputs.C))

    def doubt(self) -> str | None:
        """Words for where the unchanged function, on plain floats, does not do what the exact runs did."""
        for model, inputs, result in () if self.replay.floats else self.runs:
            if words := unfaithful(model, inputs, None if isinstance(result, str) else result):
                return words
        return None

    def counterexample(self) -> Counterexample:
        given, several = self.replay.inputs, any(run.model is not self.runs[0].model for run in self.runs)
        lines, records = [describe(given)], []
        for run in self.runs:
            changes = _changes(given, run.inputs, self.interior and run.model is self.runs[0].model)
            start = f"with {listing(changes)} " if changes else ""
            lines.append(f"{start}{run.model.name if several else 'it'} {_outcome(run)}")
            records.append({"model": run.model.name, **strings(changes), **_record(run), "call": call(run)})
        data = to_json(given) | {"runs": records}
        if self.miss is not None:
            data["miss"] = str(self.miss)
            share = float(self.miss / max(given.C))
            lines.append(f"missed by {text(self.miss, 3)}, or {share:.3g} times the largest capacity")
        return Counterexample(data, tuple(lines), self.severity)


class Replay:
    """The models at one input, in exact arithmetic or on floats. No call of a model is made twice."""

    def __init__(
        self,
        models: Sequence[Model],
        domain: Domain,
        inputs: Inputs,
        tolerance: Fraction,
        floats: bool = False,
    ) -> None:
        self.domain, self.inputs, self.floats = domain, inputs, floats
        self.outlasting: Run | None = None  # the last run that was stopped at its bound
        self._runs: dict[tuple[Any, ...], tuple[Run, Path]] = {}
        self._used: dict[tuple[Any, ...], Run] = {}
        model, other = (partial(self.run, each) for each in (models[0], models[-1]))
        allowance = num(tolerance * max(inputs.C))
        self.subject = Subject(domain, inputs.map(num), model, other, (), allowance)

    def run(self, model: Model, terms: Inputs) -> list[Path]:
        key = (id(model), *entries(terms))
        if key not in self._runs:
            inputs = terms.map(lambda term: Fraction(term.value))
            try:
                flows = model.unchanged(inputs, float) if self.floats else model.flows(*inputs)
            except Outlasted as hang:
                self.outlasting = Run(model, inputs, str(hang))
                raise
            except ModelFailed as failure:
                self._runs[key] = Run(model, inputs, str(failure)), Path((), None, str(failure))
            else:
                self._runs[key] = Run(model, inputs, flows), Path((), flows.map(num))
        self._used[key], path = self._runs[key]
        return [path]

    def observed(
        self, fault: Violation, interiors: Sequence[Inputs] | None = None
    ) -> ObservedViolation | None:
        """The fault, at the interior states given, or else at any that a stationary state can show."""
        if interiors is None:
            solving = self._solving_corners() if fault.interiors else []
            choices = islice(combinations(solving, fault.interiors), _CORNERS)
            return next(filter(None, (self.observed(fault, chosen) for chosen in choices)), None)
        self._used.clear()
        subject = self.subject._replace(interiors=tuple(x.map(num) for x in interiors))
        if fault.formula(subject) is not TRUE:
            return None
        runs = tuple(self._used.values())
        return ObservedViolation(self, runs, bool(interiors), None if interiors else _miss(fault, subject))

    def _solving_corners(self) -> list[Inputs]:
        found = islice(corners(self.inputs), _CORNERS)
        return [corner for corner in found if self.subject.problem.solved(corner.map(num)) is TRUE]


def _miss(fault: Violation, subject: Subject) -> Fraction | None:
    """The fault can only end where the tolerance passes one of the differences that it looks at."""
    measuring = subject._replace(gaps=[])
    fault.formula(measuring)
    for gap in sorted({x.value for x in measuring.gaps or () if x.value > subject.tolerance.value}):
        if fault.formula(subject._replace(tolerance=num(gap))) is not TRUE:
            return Fraction(gap)
    return None


def _changes(given: Inputs, used: Inputs, interior: bool) -> dict[str, Any]:
    if interior:
        return interior_states(given, used)
    before = strings(named(given))
    return {key: value for key, value in named(used).items() if strings(value) != before[key]}


def _record(run: Run) -> dict[str, Any]:
    if isinstance(run.result, str):
        return {"error": run.result}
    turns = {} if run.result.received else {"flows": strings(run.result.turns)}
    return {"f": strings(run.result.f)} | turns


def _outcome(run: Run) -> str:
    if isinstance(run.result, str):
        return f"fails: {run.result}"
    words = f"gives f = {text(run.result.f)}"
    rows = zip(run.result.out, run.result.turns, run.inputs.xi, strict=True)
    if not run.result.received and any(text(row) != text([f * x for x in xi]) for f, row, xi in rows):
        words += f", turn flows {text(run.result.turns)}"
    return words


def call(run: Run) -> str:
    """The run as Python that can be pasted into a test."""

    def code(value: Any) -> str:
        if isinstance(value, list | tuple):
            return f"[{', '.join(map(code, value))}]"
        with_floats = abs(value) < 10**300 and Fraction(repr(float(value))) == value
        return repr(float(value)) if with_floats else f"{value.numerator} / {value.denominator}"

    arguments = [*map(code, run.inputs[: 5 if run.model.takes_priorities else 4])]
    arguments += [f"{name}={code(value)}" for name, value in run.inputs.extra]
    name = run.model.name.rpartition(":")[2].partition(" #")[0].replace("-", "_")
    return f"{name if name.isidentifier() else 'model'}({', '.join(arguments)})"
