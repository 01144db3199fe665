"""`--model` and `--zero-turns`: claims about a named model, one from a claim file, or a Python function."""

import sys
from collections.abc import Callable, Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

from symjunction.claims import tables
from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.library import Library
from symjunction.claims.model_tables import function_model, is_function, library_models, models_in
from symjunction.definitions import XI, XI_OR_ZERO
from symjunction.language.models import ModelText, spelling
from symjunction.language.surface_terms import itself
from symjunction.prove.sizes import fixed_sides
from symjunction.prove.task import Options
from symjunction.render.counterexamples.points import UNDEFINED_THERE
from symjunction.support.errors import InputError
from symjunction.support.results import Cause, Result
from symjunction.support.wrapping import printable
from symjunction.terms.binding import substitute
from symjunction.terms.core import Term, or_
from symjunction.terms.evaluate import Evaluator, Point, Slot

ModelSpec = str | Callable[..., Any]

_MOST_LINKS = 6  # a side, for tracing a function


class ChosenModel:
    """What a run asks for. Called on a claim that names its `name`, it makes the claim ready to decide."""

    def __init__(
        self, spec: ModelSpec | None, zero_turns: bool, options: Options, no_code: bool = False
    ) -> None:
        self.spec, self.zero_turns, self.options = spec, bool(zero_turns), options
        self.no_code = no_code
        self.name, self._models = _named(spec) if spec is not None else ("", ())
        self._traced: dict[tuple[str, int, int, bool], ModelText] = {}

    def __call__(self, claim: Claim) -> Claim:
        if claim.file:
            self._refuse_clashes(claim)
        added = {model.name for model in self._models}
        models = (*(model for model in claim.models if model.name not in added), *self._models)
        claim = replace(claim, zero_turns=claim.zero_turns or self.zero_turns, models=models)
        return replace(claim, models=tuple(self._ready(claim, model) for model in models))

    def _refuse_clashes(self, claim: Claim) -> None:
        """The models of another file must not change what a name in this one means."""
        for model in (x for x in self._models if x.file):
            known = {spelling(x.name): x for x in (*library_models().values(), *claim.models)}
            if known.get(spelling(model.name), model) != model:
                where = claim.file if known[spelling(model.name)] in claim.models else "the library"
                raise InputError(f"{model.file} and {where} define {model.name!r} differently; rename one")

    def _ready(self, claim: Claim, model: ModelText) -> ModelText:
        if self.no_code or not model.untraced or model.name != claim.model:
            return model
        m, n = self.options.m, self.options.n
        if not (m and n):
            m, n = fixed_sides(compile_claim(replace(claim, show="True", possible="", assume=(), rivals=())))
        if not (m and n) or max(m, n) > _MOST_LINKS:
            raise InputError(
                f"{model.name} is a function, so it needs one size: give m and n, up to {_MOST_LINKS}"
            )
        key = (model.name, m, n, claim.zero_turns)
        if key not in self._traced:
            spec = self.spec if self.spec and model.name == self.name else model.name
            if model.name != self.name:
                _announce(model.name, claim.file)
            self._traced[key] = _traced(model, spec, m, n, claim.zero_turns, self.options.timeout)
        return self._traced[key]


def _announce(function: str, file: str) -> None:
    """Say that a claim file is about to run Python, which its reader did not ask for."""
    start = "\r" if sys.stderr.isatty() else ""  # over any progress bar
    words = f"Running {function} as Python, as {file} asks. --no-code runs none."
    print(start + printable(words), file=sys.stderr, flush=True)


def without_code(library: Library, claims: Iterable[Claim], options: Options) -> dict[Claim, Result]:
    """The result `skipped` for each claim that is about a Python function, or names a lemma that is."""
    skipped = {}
    for claim in claims:
        if needed := [x.model for x in library.with_lemmas([claim]) if _is_about_code(x)]:
            said = (claim.source, claim.title, claim.expect, *options.size)
            reason = f"it needs {needed[0]}, and no code is to be run"
            skipped[claim] = Result(claim.id, "skipped", *said, reason=reason, assumes=())
    return skipped


def _is_about_code(claim: Claim) -> bool:
    return any(model.untraced and model.name == claim.model for model in claim.models)


def _named(spec: ModelSpec) -> tuple[str, tuple[ModelText, ...]]:
    """The model's name, and the definitions that come with it."""
    if isinstance(spec, str):
        path, _, name = spec.rpartition(":")
        if spec.lower().endswith(".toml"):
            raise InputError(f"{spec}: name the model too, as in {spec}:mine")
        if path.lower().endswith(".toml"):
            with tables.opened(path) as document:
                return name, models_in(document, path)
        if not is_function(spec):
            if not spec.strip():
                raise InputError("a model is a name, 'file.py:function' or 'file.toml:name'")
            return spec, ()
    from symjunction.models.loading import name_of

    name = name_of(spec) if isinstance(spec, str) else f"{name_of(spec)}()"
    return name, (function_model(name),)


def _traced(stub: ModelText, spec: ModelSpec, m: int, n: int, zero_turns: bool, seconds: float) -> ModelText:
    from symjunction.symexec.flux import checked_flux
    from symjunction.symexec.paths.tracing import Untraceable

    try:
        flux = checked_flux(spec, m, n, not zero_turns, seconds)
    except Untraceable as cause:
        return replace(stub, untraced=f"{stub.name} cannot be traced: {cause}")

    def in_the_language(term: Term) -> Term:
        return substitute(term, {XI_OR_ZERO: itself(XI)})

    terms = tuple(map(in_the_language, flux.f))
    model = replace(
        stub, sizes=f"m == {m} and n == {n}", untraced="", traced=(terms[:m], terms[m:]), flux=flux
    )
    if not flux.takes_priorities:
        model = replace(model, vars=(), assume=())
    return replace(model, fails=in_the_language(or_(*(condition for condition, _ in flux.failures))))


def checked_on_the_function(claim: Claim, result: Result) -> Result:
    """A verdict about a Python function needs its trace, and a counterexample must hold of the function."""
    model = next((x for x in claim.models if x.name == claim.model), None)
    if model is None or not (model.untraced or model.flux) or result.verdict == "skipped":
        return result
    doubt = model.untraced
    if not doubt and result.counterexample and (point := _junction(result)):
        doubt = model.flux.difference(point)
        evaluate = Evaluator(result.m or 0, result.n or 0, point)
        failure = next((words for condition, words in model.flux.failures if evaluate(condition)), "")
        if result.cause is Cause.UNDEFINED and failure:
            result = replace(result, reason=f"{UNDEFINED_THERE}: {model.name} fails there: {failure}")
        elif result.cause is Cause.UNDEFINED and len(compile_claim(claim).flows.copies) > 1:
            elsewhere = f"or `at` gives {model.name} inputs that are not valid, or at which it fails"
            result = replace(result, reason=f"{result.reason}, {elsewhere}")
    if not doubt:
        return result
    nothing: dict[str, Any] = {"counterexample": None, "example": None, "explanation": (), "using": ()}
    return replace(result, verdict="unknown", method="", reason=doubt, **nothing)


def _junction(result: Result) -> Point | None:
    """The counterexample's parameters, if they are rational."""
    assert result.counterexample and result.m
    data, m = result.counterexample, result.m
    values: dict[Slot, str] = {
        ("xi", (a, b)): x for a, row in enumerate(data["xi"], 1) for b, x in enumerate(row, m + 1)
    }
    for name, first in (("C", 1), ("d", 1), ("s", m + 1), ("p", 1)):
        values |= {(name, (link,)): x for link, x in enumerate(data.get(name, ["1"] * m), first)}
    try:
        return {slot: Fraction(x) for slot, x in values.items()}
    except ValueError:
        return None
