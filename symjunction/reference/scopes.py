"""What each name means: in the paper, in a model, and in a claim. The text is taken to be well formed."""

import ast
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, lru_cache
from itertools import product
from typing import Any, NamedTuple

from symjunction import definitions

Table = Mapping[str, Any]  # a [[claim]] or a [models.NAME], with the keys that it has in a file
Kinds = tuple[str, ...]  # one for each parameter: "A", "B", "set" or "number"

_PASTED = {
    "theta": "θ", "Theta": "Θ", "delta": "δ", "sigma": "σ", "pi": "π", "gamma": "γ", "Gamma": "Γ", "xi": "ξ",
    "alpha": "α", "beta": "β", "<=": "≤⩽≦⊆", ">=": "≥⩾≧⊇", "!=": "≠", "-": "−–∖", "*": "·⋅×∗", "/": "÷∕",
    "**": "^", "**2 ": "²", "**3 ": "³", "(1/2)": "½", " in ": "∈", " not in ": "∉", "|": "∪", "&": "∩",
    "{}": "∅", " and ": "∧", " or ": "∨", " not ": "¬",
}  # fmt: skip
_PLAIN = {ord(sign): plain for plain, signs in _PASTED.items() for sign in signs}
_LINK_PARAMETERS = {"a": "A", "l": "A", "alpha": "A", "b": "B", "beta": "B", "i": "AB"}
_FOLLOWERS = {head: definitions.DEFINITIONS[head] for head in definitions.FOLLOWERS}
_FOLLOWER_NAMES = [head.partition("[")[0] for head in _FOLLOWERS]


@lru_cache(maxsize=4096)
def parse(text: str) -> ast.expr:
    """The syntax tree, with each decimal as a Fraction."""
    text = unicodedata.normalize("NFKC", text.translate(_PLAIN)).translate(_PLAIN)
    text = " ".join(text.split())
    tree = ast.parse(text, mode="eval").body
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, float):
            exact: Any = Fraction(text[node.col_offset : node.end_col_offset].replace("_", ""))
            node.value = exact
    return tree


@lru_cache(maxsize=2**15)
def name_and_arguments(node: ast.AST) -> tuple[str, list[ast.expr]]:
    """Of `x`, `x[...]` or `x(...)`, where x may be `model.x`. Anything else has no name."""
    match node:
        case ast.Name(name):
            return name, []
        case ast.Attribute(ast.Name(model), name):
            return f"{model}.{name}", []
        case ast.Subscript(head, ast.Tuple(arguments)) | ast.Call(head, arguments):
            return name_and_arguments(head)[0], arguments
        case ast.Subscript(head, link):
            return name_and_arguments(head)[0], [link]
    return "", []


def kinds_named(parameters: Iterable[str]) -> list[Kinds]:
    """The kinds that parameters have by their names. One called i gives two ways."""
    stems = (name.rstrip("0123456789") for name in parameters)
    return list(product(*(_LINK_PARAMETERS.get(x, ["set" if x[0].isupper() else "number"]) for x in stems)))


def read_head(head: ast.expr) -> tuple[str, list[str]]:
    """The name and the parameters of `g[a]`."""
    name, parameters = name_and_arguments(head)
    return name, [name_and_arguments(x)[0] for x in parameters]


class Variable(NamedTuple):
    """A parameter, a state or a variable. Those of the same name and links are one."""

    name: str
    kinds: Kinds
    binder: ast.AST | None = None  # the `exists` that brings it in


class Unknown(NamedTuple):
    """What a model's relation determines."""

    name: str
    kinds: Kinds
    model: "Model"


@dataclass(frozen=True, eq=False)
class Text:
    """An expression, with the names that it sees."""

    tree: ast.expr
    scope: "Scope"
    source: str = ""


@dataclass(frozen=True, eq=False)
class Definition:
    parameters: list[str]
    kinds: Kinds
    body: Text


Meaning = Variable | Unknown | Definition
Names = dict[str, tuple[Meaning, ...]]  # a name has one meaning, or one for each side

JUNCTION = tuple(Variable(x.name, x.sides) for x in definitions.PARAMETERS)
_PAPER_VARIABLES = (*JUNCTION, *(Variable(x.name, x.sides) for x in definitions.STATES))
PAPER_NAMES = frozenset(x.name for x in _PAPER_VARIABLES)


@dataclass(eq=False)
class Model:
    name: str
    inputs: tuple[Variable, ...] = JUNCTION
    unknowns: tuple[Unknown, ...] = ()
    names: Names = field(default_factory=dict)  # what may follow its name and a dot
    formula_sides: tuple[str, ...] = ("A",)  # those on which its own text gives f by a formula
    sizes: str = ""
    assume: tuple[Text, ...] = ()
    such_that: tuple[Text, ...] = ()
    objective: Text | None = None  # to be maximised


def by_name(meanings: Iterable[Variable | Unknown]) -> Names:
    names: Names = {}
    for meaning in dict.fromkeys(meanings):
        names[meaning.name] = (*names.get(meaning.name, ()), meaning)
    return names


@dataclass(frozen=True, eq=False)
class Scope:
    names: Names
    models: "Models | None" = None
    chosen: Model | None = None  # whose flux f is

    def __or__(self, names: Names) -> "Scope":
        return Scope(self.names | names, self.models, self.chosen)

    def read(self, text: str) -> Text:
        return Text(parse(text), self, text)

    def model(self, name: str) -> Model:
        assert self.models
        return self.models[name]

    def meanings(self, name: str) -> tuple[Meaning, ...]:
        if name in self.names:
            return self.names[name]
        model, member = name.split(".")
        return self.model(model).names[member]

    def declaring(self, head: str, outer: "Scope") -> "Scope":
        """With a variable. One that hides a variable of the paper's has a prime after its name."""
        name, parameters = read_head(parse(head))
        kept = self._kept(name, kinds_named(parameters), outer)
        prime = "'" * any(x.name == name and x not in kept for x in _PAPER_VARIABLES)
        return self | {name: (*kept, *(Variable(name + prime, x) for x in kinds_named(parameters)))}

    def defining(self, head: str, body: str, outer: "Scope") -> "Scope":
        name, parameters = read_head(parse(head))
        new = (Definition(parameters, kinds, self.read(body)) for kinds in kinds_named(parameters))
        return self | {name: (*self._kept(name, kinds_named(parameters), outer), *new)}

    def _kept(self, name: str, new: list[Kinds], outer: "Scope") -> tuple[Meaning, ...]:
        """A new meaning hides the outer ones, unless it only adds the other side."""
        present = self.names.get(name, ())
        if sorted([*(x.kinds for x in present), *new]) == [("A",), ("B",)]:
            return present
        return tuple(x for x in present if x not in outer.names.get(name, ()))


@cache
def paper() -> Scope:
    scope = Scope(by_name(_PAPER_VARIABLES))
    for head, body in definitions.DEFINITIONS.items():
        scope = scope.defining(head, body, Scope({}))
    return scope


@cache
def standing_hypotheses(zero_turns: bool) -> tuple[Text, ...]:
    turns = definitions.ZERO_TURNS if zero_turns else definitions.POSITIVE_TURNS
    return tuple(
        map(paper().read, (definitions.POSITIVE_CAPACITIES, turns, *definitions.STANDING_HYPOTHESES))
    )


class Models:
    """The library's models, or a file's in front of those."""

    def __init__(
        self, tables: Mapping[str, Table], zero_turns: bool, library: "Models | None" = None
    ) -> None:
        self.zero_turns, self._library = zero_turns, library
        self._tables = {name.replace("-", "_"): table for name, table in tables.items()}
        self._models: dict[str, Model] = {}

    def __getitem__(self, name: str) -> Model:
        if self._library and name not in self._tables:
            return self._library[name]
        if name not in self._models:
            if name != "jin" or self._library:
                self._models[name] = _model(name, self._tables[name], self.outer())
            elif self.zero_turns:
                self._models[name] = _model(name, self._tables[name], Scope(paper().names, self))
            else:
                self._models[name] = Model(name, names=paper().names)
        return self._models[name]

    def outer(self) -> Scope:
        """The paper's names. With zero turns, its flux is the library's model jin."""
        return Scope(paper().names | (self._library or self)["jin"].names, self)

    def scope(self, claim: Table) -> Scope:
        """The names that a claim sees."""
        lets = tuple(dict(claim.get("let", ())).items())
        return _claim_scope(self, claim.get("model", ""), tuple(claim.get("vars", ())), lets)


@lru_cache(maxsize=64)  # the claims of a file often have the same
def _claim_scope(
    models: Models, model: str, heads: tuple[str, ...], lets: tuple[tuple[str, str], ...]
) -> Scope:
    outer = models.outer()
    if model:
        chosen = models[model.replace("-", "_")]
        outer = Scope(outer.names | chosen.names, models, chosen)
    scope = outer
    for head in heads:
        scope = scope.declaring(head, outer)
    for head, body in lets:
        scope = scope.defining(head, body, outer)
    return scope


def _model(name: str, table: Table, base: Scope) -> Model:
    model, lets = Model(name, sizes=table.get("sizes", "")), dict(table.get("let", ()))
    hidden = ("f", "f0", "entropy", "solution")
    scope = outer = Scope({x: meanings for x, meanings in base.names.items() if x not in hidden}, base.models)
    for head in table.get("vars", ()):
        scope = scope.declaring(head, outer)
    declared = (x for meanings in scope.names.values() for x in meanings if isinstance(x, Variable))
    model.inputs += tuple(x for x in declared if x not in _PAPER_VARIABLES)
    model.assume = tuple(map(scope.read, table.get("assume", ())))

    formulas = (parameters for x, parameters in (read_head(parse(head)) for head in lets) if x == "f")
    model.formula_sides = tuple(kinds[0] for parameters in formulas for kinds in kinds_named(parameters))
    heads = table.get("unknowns") or ([] if "A" in model.formula_sides else ["f[a]"])
    for unknown, parameters in (read_head(parse(head)) for head in heads):
        model.unknowns += tuple(Unknown(unknown, kinds, model) for kinds in kinds_named(parameters))
    scope = _with_in_fluxes(model, scope | by_name(model.unknowns))
    for head, body in lets.items():
        scope = _with_in_fluxes(model, scope.defining(head, body, outer))

    own = {x: meanings for x, meanings in scope.names.items() if meanings != outer.names.get(x)}
    model.names = _followers(base, own) | own
    model.such_that = tuple(map(scope.read, table.get("such_that", ())))
    if table.get("maximise") or table.get("minimise"):
        model.objective = scope.read(table.get("maximise") or f"-({table['minimise']})")
    return model


def _with_in_fluxes(model: Model, scope: Scope) -> Scope:
    """Once f[a] is known, f[b] follows by the turning proportions, unless the model has its own."""
    flux = scope.names.get("f", ())
    if "B" in model.formula_sides or [x.kinds for x in flux] != [("A",)]:
        return scope
    turns = (paper() | {"f": flux}).defining("f[b]", definitions.DEFINITIONS["f[b]"], paper())
    return scope | {"f": turns.names["f"]}


def _followers(base: Scope, own: Names) -> Names:
    """The paper's names that are made of f and theta, made of a model's own."""
    scope = base | {"f": own["f"]}
    if [x.kinds for x in own.get("theta", ())] == [()]:
        scope |= {"theta": own["theta"]}
    for head, body in _FOLLOWERS.items():
        scope = scope.defining(head, body, base)
    return {name: scope.names[name] for name in _FOLLOWER_NAMES}
