"""The names that claim text may use: symbols, and definitions with their parameters."""

import ast
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cache
from itertools import count, product
from typing import NamedTuple, Protocol

from symjunction import definitions
from symjunction.language.denotations import Value
from symjunction.language.syntax import Parsed, parse
from symjunction.terms.core import TRUE, Symbol, Term

RESERVED = (
    *("A", "B", "m", "n", "all", "any", "unique", "sum", "min", "max", "abs", "len"),
    *("implies", "iff", "subsets", "at"),
)
BUILT_IN = (*RESERVED, "exists", "solves")  # a stored file may use the later ones as names of its own

MAX_NAMES = 1000
PAPER_SYMBOLS = (*definitions.PARAMETERS, *definitions.STATES)

Substitution = tuple[tuple[Symbol, Term], ...]


@dataclass(frozen=True, eq=False)
class Definition:
    name: str
    parameters: tuple[str, ...]
    kinds: tuple[str, ...]  # each "A", "B", "set" or "number"
    body: Parsed
    scope: "Scope"
    head: str = ""  # as it is written
    # Results by arguments and by `Notes.strict`, each with what was noted on the way.
    compiled: dict[tuple[tuple[Value, ...], bool], tuple[Value, "Notes"]] = field(default_factory=dict)

    @property
    def looks_elsewhere(self) -> bool:
        """Whether its own text gives other values to some symbols."""
        return not self.body.names.isdisjoint(("at", "exists", "solves"))


class Unknown(NamedTuple):
    """A value that a model's relation determines, such as its flow f[a]."""

    model: "Model"
    symbol: Symbol

    @property
    def sides(self) -> tuple[str, ...]:
        return self.symbol.sides

    @property
    def name(self) -> str:
        return self.symbol.name.rpartition(".")[2]


Meaning = Symbol | Definition | Unknown


class Assumption(NamedTuple):
    """A standing hypothesis, or a line of a model's `assume`."""

    text: str
    term: Term
    parameters: frozenset[Symbol] = frozenset()  # the models' own, of those that it speaks of


@dataclass(eq=False, repr=False)
class Model:
    """What claim text can say of a node model. `models.py` makes these, and fills in the terms."""

    name: str
    inputs: tuple[Symbol, ...]  # the paper's parameters, then its own
    unknowns: tuple[Unknown, ...] = ()
    names: dict[str, tuple[Meaning, ...]] = field(default_factory=dict)  # what may follow `name.`
    standing: tuple[Definition, ...] = ()  # the lines of its own `assume`
    sizes: str = ""
    formula_sides: list[str] = field(default_factory=list)  # those on which its own `let` gives f
    conditions: tuple[Definition, ...] = ()  # the lines of the relation
    relation: Term = TRUE  # of its inputs, and of the symbols of its unknowns
    objective: Term | None = None  # to be maximised
    valid_inputs: Term = TRUE  # elsewhere its flows have no value
    notes: "Notes" = field(default_factory=lambda: Notes())

    def __repr__(self) -> str:
        return self.name


class Models(Protocol):
    def get(self, name: str) -> Model:
        """Raises InputError if there is none."""

    def names(self) -> list[str]: ...


@dataclass
class Notes:
    """What compiling found, besides the term."""

    # Conditions on m and n under which each link named by number exists, with the error if it does not.
    sizes: dict[Term, str] = field(default_factory=dict)
    # With `strict`, such a link has no value where it is missing: these terms then stand for it.
    strict: bool = False
    checks: dict[Term, Term] = field(default_factory=dict)
    substitutions: dict[Substitution, None] = field(default_factory=dict)
    models: dict[Model, None] = field(default_factory=dict)
    assumed: dict[Assumption, None] = field(default_factory=dict)  # by those models
    steps: "count[int]" = field(default_factory=count)

    def fresh(self) -> "Notes":
        return Notes(strict=self.strict, steps=self.steps)

    def include(self, other: "Notes", replaced: Collection[Symbol] = ()) -> None:
        """What a model assumes of a parameter is left out where that is given another value."""
        self.assumed |= {x: None for x in other.assumed if x.parameters.isdisjoint(replaced)}
        self.sizes = other.sizes | self.sizes
        self.checks |= other.checks
        self.substitutions |= other.substitutions
        self.models |= other.models

    def add_model(self, model: Model, replaced: Collection[Symbol] = ()) -> None:
        self.include(Notes(models={model: None}, assumed=model.notes.assumed), replaced)


def kinds_of(meaning: Meaning) -> tuple[str, ...]:
    return meaning.kinds if isinstance(meaning, Definition) else meaning.sides


@dataclass(frozen=True, eq=False)
class Scope:
    """A name has one meaning for each side that it is defined on. Extending a scope makes a new one."""

    names: dict[str, tuple[Meaning, ...]]
    inherited: frozenset[Meaning] = frozenset()  # the library's, which a user's name may hide
    models: Models | None = None
    standing: tuple[Assumption, ...] = ()  # what `exists` asks of a parameter that it binds
    in_model: bool = False  # whether the text is a model's definition

    def sealed(self) -> "Scope":
        """This scope as a library for others to extend."""
        return replace(self, inherited=self.inherited.union(*self.names.values()))

    def with_names(self, names: dict[str, tuple[Meaning, ...]]) -> "Scope":
        return replace(self, names=self.names | names)

    def without(self, *names: str) -> "Scope":
        return replace(self, names={name: x for name, x in self.names.items() if name not in names})

    def with_symbols(self, *symbols: Symbol) -> "Scope":
        names = dict(self.names)
        for symbol in symbols:
            names[symbol.name] = (*names.get(symbol.name, ()), symbol)
        return replace(self, names=names)

    def declare(self, text: str) -> "Scope":
        """Add a variable: `t`, `s2[b]` or `w[a,b]`."""
        source = parse(text)
        name, _, options = self._head(source)
        if any(kind not in ("A", "B") for kinds in options for kind in kinds) or len(options[0]) > 2:
            raise source.error(source.tree, "a variable takes up to two links, as in t, s2[b] or w[a,b]")
        kept = self._kept(source, name, options)
        # The library's definitions still speak of a hidden symbol, so the new one has to differ from it.
        # A model's parameter is different: declaring it again only names it.
        hidden = [x for x in self.inherited if isinstance(x, Symbol) and x.name == name and x not in kept]
        named_again = any(x.sides in options and x not in PAPER_SYMBOLS for x in hidden)
        hides = hidden and not named_again
        symbols = tuple(Symbol(f"{name}'" if hides else name, kinds) for kinds in options)
        return replace(self, names={**self.names, name: (*kept, *symbols)})

    def define(self, head: str, body: str) -> "Scope":
        """Add a definition. It sees the earlier names only, so none can be recursive."""
        heading = parse(head)
        name, parameters, options = self._head(heading)
        kept = self._kept(heading, name, options)
        source = parse(body)
        source.refuse_foreign()  # now, since a definition that is never used is never compiled
        meanings = tuple(Definition(name, parameters, kinds, source, self, head) for kinds in options)
        return replace(self, names={**self.names, name: (*kept, *meanings)})

    def _kept(self, source: Parsed, name: str, options: list[tuple[str, ...]]) -> tuple[Meaning, ...]:
        """The name's meanings that stay beside the new ones: those for the other side."""
        present = self.names.get(name, ())
        own = tuple(meaning for meaning in present if meaning not in self.inherited)
        if name in RESERVED or not _fit_together(own, options):
            raise source.error(source.tree, f"the name {name!r} is already in use")
        return present if _fit_together(present, options) else own

    def _head(self, source: Parsed) -> tuple[str, tuple[str, ...], list[tuple[str, ...]]]:
        name, arguments = application(source.tree)
        parameters = tuple(argument.id for argument in arguments if isinstance(argument, ast.Name))
        if (
            not name.isidentifier()
            or len(set(parameters)) != len(arguments)
            or getattr(source.tree, "keywords", None)
        ):
            raise source.error(source.tree, "expected a name, perhaps with parameters, as in t or g[a]")
        if len(self.names) >= MAX_NAMES:
            raise source.error(source.tree, f"this is past the limit of {MAX_NAMES:,} names")
        if len(parameters) > 6:
            raise source.error(source.tree, "a definition may have at most 6 parameters")
        return name, parameters, list(product(*map(parameter_kinds, parameters)))


def with_those_used(named: Iterable[Model]) -> tuple[Model, ...]:
    models = list(named)
    for model in models:
        models += [other for other in model.notes.models if other not in models]
    return tuple(models)


def _fit_together(meanings: tuple[Meaning, ...], options: list[tuple[str, ...]]) -> bool:
    every = [*map(kinds_of, meanings), *options]
    return not meanings or (len(set(every)) == len(every) and set(every) <= {("A",), ("B",)})


def parameter_kinds(parameter: str) -> tuple[str, ...]:
    """A parameter's name tells its kind, as in the paper: a, a2, l, b, i, S."""
    stem = parameter.rstrip("0123456789")
    sides = {"a": ("A",), "alpha": ("A",), "l": ("A",), "b": ("B",), "beta": ("B",), "i": ("A", "B")}
    return sides.get(stem, ("set",) if stem[:1].isupper() else ("number",))


def application(node: ast.expr) -> tuple[str, list[ast.expr]]:
    """The name and arguments of `x`, `x[...]` or `x(...)`, where x may be `model.x`; else no name."""
    match node:
        case ast.Subscript(head, ast.Tuple(arguments)) | ast.Call(head, arguments):
            pass
        case ast.Subscript(head, index):
            arguments = [index]
        case _:
            head, arguments = node, []
    match head:
        case ast.Name(name):
            return name, arguments
        case ast.Attribute(ast.Name(model), name):
            return f"{model}.{name}", arguments
    return "", []


@cache
def paper_scope() -> Scope:
    scope = Scope({}).with_symbols(*PAPER_SYMBOLS)
    for head, body in definitions.DEFINITIONS.items():
        scope = scope.define(head, body)
    return scope.sealed()
