"""What a text speaks of, whether or not its evaluation gets there. That settles what a claim assumes."""

import ast
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import lru_cache

from symjunction.reference.scopes import (
    JUNCTION,
    Definition,
    Model,
    Names,
    Scope,
    Text,
    Unknown,
    Variable,
    by_name,
    kinds_named,
    name_and_arguments,
    paper,
    read_head,
    standing_hypotheses,
)

Settable = Variable | Unknown


@dataclass
class Mentions:
    free: set[Settable] = field(default_factory=set)  # what its value may depend on
    models: list[Model] = field(default_factory=list)
    assumed: list[Text] = field(default_factory=list)  # lines of the models' `assume`

    def add(self, other: "Mentions", replaced: Collection[Settable] = ()) -> None:
        """A line of `assume` is left out where it speaks of a model's parameter that is replaced."""
        parameters = {x for x in replaced if isinstance(x, Variable) and x not in JUNCTION}
        self.free |= other.free.difference(replaced)
        self.models += [x for x in other.models if x not in self.models]
        kept = (x for x in other.assumed if parameters.isdisjoint(of_text(x).free))
        self.assumed += [x for x in kept if x not in self.assumed]


@lru_cache(maxsize=4096)
def of_text(text: Text, local: frozenset[str] = frozenset()) -> Mentions:
    return of_node(text.tree, text.scope, local)


@lru_cache(maxsize=256)
def of_model(model: Model) -> Mentions:
    """What its definition speaks of, and its own `assume`."""
    found = Mentions()
    for line in model.assume:
        found.add(Mentions(set(), of_text(line).models, [*of_text(line).assumed, line]))
    found.add(of_text(Scope(model.names).read("f")))
    for text in filter(None, (*model.such_that, model.objective)):
        found.add(of_text(text))
    return found


def naming(model: Model) -> Mentions:
    return Mentions(set(), [model], of_model(model).assumed)


@lru_cache(maxsize=4096)
def of_node(node: ast.AST, scope: Scope, local: frozenset[str]) -> Mentions:
    found = Mentions()
    _visit(node, scope, local, found)
    return found


def _visit(node: ast.AST, scope: Scope, local: frozenset[str], found: Mentions) -> None:
    parts: Iterable[ast.AST] = ast.iter_child_nodes(node)
    match node:
        case ast.Name() | ast.Attribute():
            name, parts = name_and_arguments(node)[0], ()
            if name not in local:
                _name(name, scope, found)
        case ast.GeneratorExp() | ast.ListComp() | ast.SetComp():
            for clause in node.generators:
                _visit(clause.iter, scope, local, found)
                local |= {read_head(clause.target)[0]}
                for test in clause.ifs:
                    _visit(test, scope, local, found)
            parts = [node.elt]
        case ast.Lambda(parameters, body):
            local, parts = local | {x.arg for x in parameters.args}, [body]
        case ast.Call(ast.Name("at"), [body], parts):
            found.add(of_node(body, scope, local), changed_by(node, scope, local))
        case ast.Call(ast.Name("exists"), [*_, body], parts) if "exists" not in scope.names:
            inner, chosen = chosen_by(node, scope)
            found.add(
                of_node(body, inner, local.difference(chosen)), [x for xs in chosen.values() for x in xs]
            )
        case ast.Call(ast.Name("solves"), [_, *flows], keywords) if "solves" not in scope.names:
            model, given = given_to(node, scope)
            found.add(Mentions(set(model.inputs), [model], of_model(model).assumed), given)
            parts = [*flows, *keywords]
    for part in parts:
        _visit(part, scope, local, found)


def _name(name: str, scope: Scope, found: Mentions) -> None:
    if "." in name:
        found.add(naming(scope.model(name.partition(".")[0])))
    elif name not in scope.names:
        return  # the language's own
    for meaning in scope.meanings(name):
        if isinstance(meaning, Definition):
            found.add(of_text(meaning.body, frozenset(meaning.parameters)))
        else:
            found.free |= {meaning, *(meaning.model.inputs if isinstance(meaning, Unknown) else ())}


def _settable(names: Names, name: str | None) -> list[Settable]:
    return [x for x in names.get(name or "", ()) if not isinstance(x, Definition)]


def _parameters(models: Iterable[Model]) -> Names:
    return by_name(x for model in models for x in model.inputs)


@lru_cache(maxsize=4096)
def changed_by(call: ast.Call, scope: Scope, local: frozenset[str]) -> dict[Settable, ast.expr]:
    """What an `at` gives a value. A model's parameter needs no name in the scope for that."""
    names = _parameters(of_node(call.args[0], scope, local).models) | scope.names
    return {x: keyword.value for keyword in call.keywords for x in _settable(names, keyword.arg)}


@lru_cache(maxsize=4096)
def given_to(call: ast.Call, scope: Scope) -> tuple[Model, dict[Settable, ast.expr]]:
    """The model of a `solves`, and the inputs and unknowns that are given."""
    model = scope.model(ast.unparse(call.args[0]).replace(" - ", "_"))
    names = _parameters([model]) | model.names
    values = [*(("f", flows) for flows in call.args[1:]), *((x.arg, x.value) for x in call.keywords)]
    return model, {x: value for name, value in values for x in _settable(names, name)}


@lru_cache(maxsize=4096)
def chosen_by(call: ast.Call, scope: Scope) -> tuple[Scope, dict[str, list[Settable]]]:
    """The scope inside an `exists`, and what it chooses: a variable that is there already, or a new one."""
    scope |= _parameters(_written_models(call.args[-1], scope)) | scope.names
    heads = dict(map(read_head, call.args[:-1]))
    declared = set(heads)
    for keyword in call.keywords:
        links = keyword.value.args.args if isinstance(keyword.value, ast.Lambda) else []
        heads.setdefault(keyword.arg or "", [x.arg for x in links])
    chosen = {}
    for name, parameters in heads.items():
        present, ways = _settable(scope.names, name), kinds_named(parameters)
        if parameters:
            fitting = (x for x in present if len(x.kinds) == len(parameters))
            present = [x for x in fitting if x.kinds in ways or name not in declared]
        chosen[name] = present or [Variable(name, kinds, call) for kinds in ways]
        if not present:
            scope |= {name: tuple(chosen[name])}
    return scope, chosen


def _written_models(statement: ast.expr, scope: Scope) -> Iterable[Model]:
    for node in ast.walk(statement):
        match node:
            case ast.Attribute(ast.Name(name)):
                yield scope.model(name)
            case ast.Call(ast.Name("solves")) if "solves" not in scope.names:
                yield given_to(node, scope)[0]


def ranges(chosen: Collection[Settable], statement: Mentions, scope: Scope) -> list[Text]:
    """What the values that an `exists` chooses have to meet: whatever is assumed of them without saying."""
    standing = standing_hypotheses(bool(scope.models and scope.models.zero_turns))
    of_chosen_model = of_model(scope.chosen).assumed if scope.chosen else []
    lines = dict.fromkeys((*standing, *of_chosen_model, *statement.assumed))
    return [line for line in lines if not of_text(line).free.isdisjoint(chosen)]


def size_conditions(models: Iterable[Model]) -> list[Text]:
    """The `sizes` of the models, and of all that they use."""
    models = list(models)
    for model in models:
        models += [x for x in of_model(model).models if x not in models]
    return [paper().read(model.sizes) for model in models if model.sizes]
