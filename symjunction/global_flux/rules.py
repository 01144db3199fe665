"""A local rule as paths over symbols: from Python by tracing, or from a model's formula in a claim file."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from symjunction.claims import tables
from symjunction.claims.claim import paper_term
from symjunction.claims.model_tables import catalogue, library_models, models_in
from symjunction.claims.settings import Request
from symjunction.definitions import PARAMETERS
from symjunction.global_flux.problem import Problem
from symjunction.kernel.normal import normal
from symjunction.language.compiler import Compiler
from symjunction.language.models import ModelText
from symjunction.language.surface_terms import has
from symjunction.language.syntax import parse
from symjunction.models.builtin import BUILT_IN
from symjunction.models.domain import Domain, samples
from symjunction.models.loading import ModelSpec, name_of
from symjunction.models.model import Flows, Model
from symjunction.models.restriction import widened
from symjunction.models.serialize import PackedModel, received
from symjunction.support.errors import InputError
from symjunction.symexec.failures import check_failures, first_return
from symjunction.symexec.narrowing import narrowed
from symjunction.symexec.paths.path import Path, Trace
from symjunction.symexec.paths.tracing import trace
from symjunction.terms.core import FALSE, TRUE, Term, and_, not_
from symjunction.terms.statement import defined


class ClaimModel(NamedTuple):
    name: str
    file: str = ""  # none for a model of the library


class LocalRule(NamedTuple):
    domain: Domain  # of the initial states
    asked: Sequence[Request]  # all that narrows it
    paths: Trace  # for any interior states
    returns_turns: bool
    code: Model | None = None

    @property
    def problem(self) -> Problem:
        return Problem(self.domain, self.domain.inputs, lambda inputs: self.paths.at(inputs).paths)


def rule_source(spec: ModelSpec, keywords: Sequence[str]) -> PackedModel | ClaimModel:
    """What a worker needs to load the rule. None of its code is run here."""
    if isinstance(spec, str):
        file, _, name = spec.rpartition(":")
        if spec.lower().endswith(".toml"):
            raise InputError(f"{spec}: name the model too, as in {spec}:mine")
        if file.lower().endswith(".toml") or (spec in library_models() and spec not in BUILT_IN):
            return ClaimModel(name, file)
    return PackedModel.of(spec, name_of(spec), keywords)


def traced_rule(source: PackedModel, whole: Domain, asked: Sequence[Request], deadline: float) -> LocalRule:
    model = received(source)
    domain = narrowed(replace(whole, priorities=model.takes_priorities), asked, deadline)
    paths = trace(model, widened(domain), deadline)
    check_failures(model, paths, deadline)
    if not paths.returning:
        raise InputError(f"{model.name} fails at every input: {paths.paths[0].failure}")
    example = first_return(model, samples(paths.domain))
    return LocalRule(domain, asked, paths, example is not None and model.returns_turns(example), model)


def written_rule(source: ClaimModel, whole: Domain, asked: Sequence[Request], deadline: float) -> LocalRule:
    """The model's own `vars` are symbols. It has no flows where its `assume` fails or it divides by zero."""
    own: tuple[ModelText, ...] = ()
    if source.file:
        with tables.opened(source.file) as document:
            own = models_in(document, source.file)
    models = catalogue(own, False)
    model, scope = models.get(source.name), models.scope(source.name)
    variables = tuple(x for x in model.inputs if x not in PARAMETERS)
    if unknown := set(whole.keywords) - {x.name for x in variables}:
        raise InputError(f"{source.name} has no {min(unknown)!r} among its vars")
    if model.sizes and whole.restrict(paper_term(model.sizes)) is not TRUE:
        raise InputError(f"{source.name} is defined for {model.sizes}, not at {whole.m}×{whole.n}")

    def compiled(text: str) -> Term:
        parsed = parse(text)
        return Compiler(parsed, scope).real(parsed.tree).term

    fluxes = [compiled(f"f[{link}]") for link in (*whole.A, *whole.B)]
    if any(has(x, "flow", "solves", "exists") for x in fluxes):
        raise InputError(f'a local rule gives its flows by a formula, as let."f[a]"; {source.name} does not')
    asked = [*(Request("", x.text) for x in model.notes.assumed), *asked]
    domain = narrowed(replace(whole, variables=variables), asked, deadline)
    wide = widened(domain)
    conditions = [x.term for x in model.notes.assumed]
    valid = wide.restrict(and_(*map(defined, conditions), *conditions, *map(defined, fluxes)))
    out, into = (tuple(map(wide.restrict, side)) for side in (fluxes[: whole.m], fluxes[whole.m :]))
    flows = Flows.fifo(out, wide.inputs.xi)
    own_turns = any(normal(x) is not normal(y) for x, y in zip(flows.into, into, strict=True))
    if own_turns and whole.m > 1:
        raise InputError(f"{source.name} has in-fluxes of its own, which give no turn flows unless m = 1")
    paths = (Path((valid,), Flows(out, (into,)) if own_turns else flows), Path((not_(valid),), None))
    return LocalRule(
        domain, asked, Trace(wide, tuple(x for x in paths if x.condition is not FALSE)), own_turns
    )
