"""Node models that are defined in the claim language: by a formula, a relation or an optimum."""

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from symjunction import definitions
from symjunction.language.compiler import Compiler
from symjunction.language.denotations import Links
from symjunction.language.scope import (
    PAPER_SYMBOLS,
    Assumption,
    Definition,
    Meaning,
    Model,
    Notes,
    Scope,
    Unknown,
    application,
    kinds_of,
    paper_scope,
)
from symjunction.language.surface_terms import as_symbols, free_symbols, no_value_if, written_name
from symjunction.language.syntax import parse
from symjunction.support.errors import InputError, did_you_mean, naming
from symjunction.terms.core import FALSE, Symbol, Term, and_, eq, subterms

JIN = "jin"
_FUNCTION = "function"
_FOLLOWERS = tuple(head.partition("[")[0] for head in definitions.FOLLOWERS)


@dataclass(frozen=True)
class ModelText:
    """A model as a claim file has it."""

    name: str
    title: str = ""
    source: str = ""
    sizes: str = ""
    vars: tuple[str, ...] = ()
    assume: tuple[str, ...] = ()
    unknowns: tuple[str, ...] = ()
    let: tuple[tuple[str, str], ...] = ()
    such_that: tuple[str, ...] = ()
    maximise: str = ""
    minimise: str = ""
    file: str = field(default="", compare=False)
    # For a Python function, traced at one size: its fluxes on each side, and where it fails.
    traced: tuple[tuple[Term, ...], tuple[Term, ...]] | None = None
    fails: Term = FALSE
    untraced: str = ""  # why it has no trace; nothing is then known of its flows
    flux: Any = field(default=None, compare=False)  # the tracer's own record


def spelling(name: str) -> str:
    """A model's name as claim text has it."""
    return name.replace("-", "_")


class Catalogue:
    """The models of one file, in front of the library's. Each is compiled when it is first named."""

    def __init__(
        self,
        texts: Callable[[], Mapping[str, ModelText]],
        zero_turns: bool,
        library: "Catalogue | None" = None,
    ) -> None:
        self._texts, self.zero_turns, self._library = texts, zero_turns, library
        self._models: dict[str, Model] = {}
        self._scopes: dict[str, Scope] = {}
        self._open: list[str] = []

    @cached_property
    def texts(self) -> dict[str, ModelText]:
        return {spelling(name): text for name, text in self._texts().items()}

    def names(self) -> list[str]:
        own = [text.name for text in self.texts.values()]
        return list(dict.fromkeys((*own, *(self._library.names() if self._library else [JIN]))))

    def get(self, name: str) -> Model:
        key = spelling(name)
        if self._library and key not in self.texts and key in (JIN, *self._library.texts):
            return self._library.get(name)
        if key in self._open:
            raise InputError(f"the definition is circular: {' → '.join((*self._open, key))}")
        if key not in self._models:
            self._open.append(key)
            try:
                self._models[key] = self._compiled(name)
            finally:
                self._open.pop()
        return self._models[key]

    def _compiled(self, name: str) -> Model:
        key, library = spelling(name), self._library or self
        if key == JIN and self is library and not self.zero_turns:
            return Model(JIN, definitions.PARAMETERS, names=paper_scope().names, formula_sides=["A"])
        if key not in self.texts:
            known = sorted(self.names())
            hint = did_you_mean(name, known) or f"; there are {', '.join(known)}"
            raise InputError(f"no model is called {name!r}{hint}")
        base = self._paper() if key == JIN and self is library else self.scope()
        # No two models may share the symbols of their flows.
        hides = self is not library and key in (JIN, _FUNCTION, *library.texts)
        prefix = key if key.isidentifier() else _FUNCTION
        return _Builder(self.texts[key], f"{prefix}'" if hides else prefix).build(base)

    def _paper(self) -> Scope:
        turns = definitions.ZERO_TURNS if self.zero_turns else definitions.POSITIVE_TURNS
        texts = (definitions.POSITIVE_CAPACITIES, turns, *definitions.STANDING_HYPOTHESES)
        standing = tuple(Assumption(text, paper_term(text)) for text in texts)
        return replace(paper_scope(), models=self, standing=standing)

    def scope(self, name: str = "") -> Scope:
        """The names for a claim about this model, or about the paper's."""
        if name not in self._scopes:
            self._scopes[name] = self._scope(name)
        return self._scopes[name]

    def _scope(self, name: str) -> Scope:
        scope = self._paper()
        if self.zero_turns:
            extension = (self._library or self).get(JIN).names
            scope = scope.with_names({x: extension[x] for x in ("theta", "f", *_FOLLOWERS)})
        if name:
            model = self.get(name)
            scope = replace(scope.with_names(model.names), standing=(*scope.standing, *model.notes.assumed))
        return scope.sealed()


def paper_term(text: str) -> Term:
    """A number or statement in the paper's vocabulary, such as "theta" or "f[1] <= d[1]"."""
    source = parse(text)
    value = Compiler(source, paper_scope()).value(source.tree)
    return value.parts[0][1] if isinstance(value, Links) else value.term


def _hypothesis(text: str, scope: Scope) -> Definition:
    return Definition("a standing hypothesis", (), (), parse(text), scope)


class _Builder:
    def __init__(self, text: ModelText, prefix: str) -> None:
        self.text, self.prefix = text, prefix
        self.model = Model(text.name, definitions.PARAMETERS, sizes=text.sizes, notes=Notes(strict=True))

    def _blame(self, key: str) -> AbstractContextManager[None]:
        return naming(f"model {self.text.name!r}: {key}")

    def build(self, base: Scope) -> Model:
        text, model = self.text, self.model
        outside = replace(base.without("f", "f0", "entropy", "solution"), in_model=True)
        scope = self._with_parameters(outside)
        model.standing = tuple(_hypothesis(x, scope) for x in text.assume)
        for line in text.assume:
            term = self._term("assume", line, scope)
            parameters = frozenset(free_symbols(term)).difference(PAPER_SYMBOLS)
            model.notes.assumed[Assumption(line, term, parameters)] = None
        scope = self._with_definitions(self._with_unknowns(scope))
        own = {name: x for name, x in scope.names.items() if x != outside.names.get(name)}
        model.names = own | _followers(base, own)
        for side in "AB":  # so that a mistake in the flux is found whatever a claim says
            self._term("let", f"sum(f[i] for i in {side})", scope, number=True)
        model.conditions = tuple(_hypothesis(x, scope) for x in text.such_that)
        model.relation = and_(*(self._term("such_that", x, scope) for x in text.such_that))
        if text.maximise:
            model.objective = self._term("maximise", text.maximise, scope, number=True)
        elif text.minimise:
            model.objective = -self._term("minimise", text.minimise, scope, number=True)
        if text.traced:
            self._from_trace(base, *text.traced)
        return model

    def _with_parameters(self, scope: Scope) -> Scope:
        with self._blame("vars"):
            for variable in self.text.vars:
                scope = scope.declare(variable)
        own = [x for meanings in scope.names.values() for x in meanings if x not in scope.inherited]
        self.model.inputs += tuple(x for x in own if isinstance(x, Symbol))
        return scope

    def _with_unknowns(self, scope: Scope) -> Scope:
        text, declared = self.text, Scope({})
        with self._blame("unknowns"):
            self.model.formula_sides = _formula_sides(text)
            for head in text.unknowns or (() if "A" in self.model.formula_sides else ("f[a]",)):
                declared = declared.declare(head)
            if not declared.names and (text.such_that or text.maximise or text.minimise):
                raise InputError("f is given by a formula, so there is nothing to solve for")
            if declared.names and not (text.such_that or text.traced or text.untraced):
                raise InputError('say what the flows satisfy in such_that, or give a formula as let."f[a]"')
            if clash := declared.names.keys() & {written_name(x) for x in self.model.inputs}:
                raise InputError(f"{min(clash)!r} is a parameter")
        for name, meanings in declared.names.items():
            unknowns = tuple(
                Unknown(self.model, Symbol(f"{self.prefix}.{name}", kinds_of(x))) for x in meanings
            )
            self.model.unknowns += unknowns
            scope = scope.with_names({name: unknowns})
        return scope

    def _with_definitions(self, scope: Scope) -> Scope:
        """With the lets, and with in-fluxes by the turning proportions unless the model has its own."""

        def completed(scope: Scope) -> Scope:
            if "B" in self.model.formula_sides or [kinds_of(x) for x in scope.names.get("f", ())] != [("A",)]:
                return scope
            turns = paper_scope().with_names({"f": scope.names["f"]})
            return scope.with_names({"f": turns.define("f[b]", definitions.DEFINITIONS["f[b]"]).names["f"]})

        with self._blame("let"):
            scope = completed(scope)
            for head, body in self.text.let:
                scope = completed(scope.define(head, body))
            if sorted(map(kinds_of, scope.names.get("f", ()))) != [("A",), ("B",)]:
                raise InputError("the model must give f[a], as an unknown or by a formula")
        return scope

    def _term(self, key: str, text: str, scope: Scope, number: bool = False) -> Term:
        model = self.model
        with self._blame(key):
            source = parse(text)
            compiler = Compiler(source, scope, model.notes)
            term = compiler.real(source.tree).term if number else compiler.truth(source.tree)
            unknowns = [x.symbol for x in model.unknowns]
            term = as_symbols(term, unknowns)
            if any(part.op == "flow" and part.value.model is model for part in subterms(term)):
                raise InputError("the definition is circular: it speaks of its own flows at another junction")
            for symbol in free_symbols(term):
                if symbol not in (*model.inputs, *unknowns):
                    raise InputError(f"it depends on {symbol.name}, which is not among its vars or unknowns")
        return term

    def _from_trace(self, base: Scope, out: tuple[Term, ...], into: tuple[Term, ...]) -> None:
        """A trace is right only for valid inputs at which the function returns."""
        model = self.model
        up, down = (x.symbol for x in model.unknowns)
        flows = [up(a) for a in range(1, len(out) + 1)] + [down(len(out) + b + 1) for b in range(len(into))]
        model.relation = and_(no_value_if(self.text.fails), *map(eq, flows, (*out, *into)))
        model.valid_inputs = and_(*(x.term for x in (*base.standing, *model.notes.assumed)))


def _formula_sides(text: ModelText) -> list[str]:
    heads = [head for head, _ in text.let if application(parse(head).tree)[0] == "f"]
    return ["".join(kinds_of(x)) for head in heads for x in Scope({}).define(head, "0").names["f"]]


def _followers(base: Scope, own: dict[str, tuple[Meaning, ...]]) -> dict[str, tuple[Meaning, ...]]:
    """The paper's names for the local flux and the Riemann problem, made of this model's f."""
    scope = base.with_names({"f": own["f"]})
    if [kinds_of(x) for x in own.get("theta", ())] == [()]:
        scope = scope.with_names({"theta": own["theta"]})
    scope = scope.without(*_FOLLOWERS)
    for head in definitions.FOLLOWERS:
        scope = scope.define(head, definitions.DEFINITIONS[head])
    return {name: scope.names[name] for name in _FOLLOWERS if name not in own}
