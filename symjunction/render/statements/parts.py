"""All that a reader needs to know what a claim says: the definitions and standing hypotheses under it."""

import ast
from collections import deque
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from symjunction import definitions
from symjunction.claims.claim import Claim, scope_of
from symjunction.claims.model_tables import library_models
from symjunction.language.models import JIN, ModelText, spelling
from symjunction.language.scope import (
    PAPER_SYMBOLS,
    RESERVED,
    Definition,
    Meaning,
    Model,
    Scope,
    Unknown,
    application,
)
from symjunction.render.statements.latex import Kinds, kinds_among, parsed
from symjunction.support.errors import InputError
from symjunction.terms.core import Symbol

Definitions = tuple[tuple[str, str], ...]  # each a head and a body


class Parts(NamedTuple):
    variables: tuple[str, ...]
    let: Definitions  # its own, each before its users
    vocabulary: Definitions  # the built-in ones, in the order in which a reader meets them
    models: tuple[ModelText, ...]  # those that it speaks of, directly or through another
    standing: tuple[str, ...]  # the standing hypotheses on the parameters that it depends on

    @property
    def kinds(self) -> Kinds:
        return kinds_among((*self.let, *self.vocabulary, *(x for model in self.models for x in model.let)))


def tidy(text: str) -> str:
    return " ".join(text.split())


def name_of(head: str) -> str:
    return application(parsed(head).tree)[0]


def parts(claim: Claim, *texts: str) -> Parts:
    """What the claim's statement needs; or what the texts need, if they are read as the claim is."""
    scope = scope_of(claim)
    reader = _Reader(claim, scope, texts or (*claim.assume, claim.possible or claim.show))
    models = tuple(filter(None, map(reader.text_of, reader.models)))
    in_models = {definition for model in models for definition in model.let}
    own, vocabulary = set(), []
    for meaning, owner in reader.met.items():
        if isinstance(meaning, Definition):
            written = meaning.head, meaning.body.typed
            if not owner and meaning not in scope.inherited and written in claim.let:
                own.add(written)
            elif written not in in_models:
                is_foreign = owner and meaning not in scope.names.get(meaning.name, ())
                vocabulary.append(
                    (f"{owner}.{meaning.head}" if is_foreign else meaning.head, tidy(written[1]))
                )
    symbols = [x for x in reader.met if isinstance(x, Symbol)]
    declared = {x.name.rstrip("'") for x in symbols if x not in PAPER_SYMBOLS}
    return Parts(
        variables=tuple(x for x in claim.vars if name_of(x) in declared),
        let=tuple((head, tidy(body)) for head, body in claim.let if (head, body) in own),
        vocabulary=tuple(dict.fromkeys(vocabulary)),
        models=models,
        standing=_standing({x.name for x in symbols if x in PAPER_SYMBOLS}, claim.zero_turns),
    )


class _Reader:
    """Finds the meanings and models under some texts, the nearest first. Each is read in its own scope."""

    def __init__(self, claim: Claim, scope: Scope, texts: Iterable[str]) -> None:
        self.claim, self.scope = claim, scope
        self.met: dict[Meaning, str] = {}  # each with the other model that it was reached through, if any
        self.models: dict[Model, None] = {}
        self._pending = deque((name, scope, "") for text in texts for name in _free_names(text))
        own = scope.models.get(claim.model) if claim.model and scope.models else None
        while self._pending:
            name, inner, owner = self._pending.popleft()
            self._read(name, inner, owner)
            if own and not owner and inner.names.get(name, ()) == own.names.get(name):
                self._add_model(own)

    def text_of(self, model: Model) -> ModelText | None:
        """The model as written; None for the paper's flux with positive turns, which is vocabulary."""
        for text in self.claim.models:
            if self.scope.models and text.name == model.name and self.scope.models.get(text.name) is model:
                return text
        return library_models().get(model.name) if model.unknowns or model.name != JIN else None

    def _read(self, name: str, scope: Scope, owner: str) -> None:
        prefix, _, member = name.rpartition(".")
        meanings = scope.names.get(name, ())
        if prefix and scope.models:
            with suppress(InputError):  # `solves` may be a stored file's own name
                model = scope.models.get(prefix)
                self._add_model(model)
                meanings, owner = model.names.get(member, ()), prefix
        for meaning in (x for x in meanings if x not in self.met):
            self.met[meaning] = owner
            if isinstance(meaning, Definition):
                self._follow(meaning.body.typed, meaning.scope, owner, meaning.parameters)
            elif isinstance(meaning, Unknown):
                self._add_model(meaning.model)

    def _follow(self, text: str, scope: Scope, owner: str, bound: tuple[str, ...] = ()) -> None:
        self._pending += ((name, scope, owner) for name in _free_names(text) if name not in bound)

    def _add_model(self, model: Model) -> None:
        if model in self.models or not (text := self.text_of(model)):
            return
        self.models[model] = None
        is_own = spelling(model.name) == spelling(self.claim.model or JIN)
        owner = "" if is_own else spelling(model.name)
        for condition in (*model.standing, *model.conditions):
            self._follow(condition.body.typed, condition.scope, owner)
        if objective := text.maximise or text.minimise:
            self._follow(objective, model.conditions[0].scope, owner)
        inside = self.scope.with_names(model.names)
        self._pending += ((name_of(head), inside, owner) for head, _ in text.let)


def _standing(parameters: set[str], zero_turns: bool) -> tuple[str, ...]:
    """A hypothesis on a parameter that the claim never meets can always be met, and so changes nothing."""
    turns = definitions.ZERO_TURNS if zero_turns else definitions.POSITIVE_TURNS
    hypotheses = (definitions.POSITIVE_CAPACITIES, turns, *definitions.STANDING_HYPOTHESES)
    subject = {text: next(x for x in _free_names(text) if x not in RESERVED) for text in hypotheses}
    met = parameters.union(*(_free_names(text) for text in hypotheses if subject[text] in parameters))
    return tuple(text for text in hypotheses if subject[text] in met)


@lru_cache(maxsize=4096)
def _free_names(text: str) -> tuple[str, ...]:
    """The names that the text does not bind, in reading order."""
    return tuple(dict.fromkeys(x.id for x in sorted(_free(parsed(text).tree), key=lambda x: x.col_offset)))


def _free(*nodes: ast.AST) -> list[ast.Name]:
    found: list[ast.Name] = []
    for node in nodes:
        match node:
            case ast.Name():
                found.append(node)
            case ast.Attribute(ast.Name(model), member):
                found.append(ast.copy_location(ast.Name(f"{model}.{member}"), node))
            case ast.Call(ast.Name("solves") as solves, [solved, *values], keywords):
                flux = ast.Name(f"{spelling(ast.unparse(solved).replace(' ', ''))}.f")
                found += [solves, ast.copy_location(flux, node), *_free(solved, *values, *keywords)]
            case ast.Lambda(arguments, body):
                found += [x for x in _free(body) if x.id not in [y.arg for y in arguments.args]]
            case ast.GeneratorExp(body, clauses) | ast.ListComp(body, clauses) | ast.SetComp(body, clauses):
                names = _free(body)
                for clause in reversed(clauses):
                    bound = [x.id for x in _free(clause.target)]
                    names = [x for x in names + _free(*clause.ifs) if x.id not in bound] + _free(clause.iter)
                found += names
            case _:
                found += _free(*ast.iter_child_nodes(node))
    return found
