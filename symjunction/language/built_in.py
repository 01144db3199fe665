"""The language's own functions, `at` among them."""

import ast
from collections.abc import Iterable
from dataclasses import replace

from symjunction.language import generators, names
from symjunction.language.context import Context
from symjunction.language.denotations import Real, Truth, Value, changed
from symjunction.language.scope import Model, Scope, Substitution, Unknown, application
from symjunction.language.surface_terms import moved
from symjunction.support.errors import did_you_mean
from symjunction.terms.binding import abstract, bound
from symjunction.terms.core import ONE, Symbol, Term, add, iff, implies, make, max_, min_

_USAGE = {
    "min": "min(x, y) or min(... for a in A)",
    "max": "max(x, y) or max(... for a in A)",
    "abs": "abs(x)",
    "len": "len(S)",
    "implies": "implies(p, q)",
    "iff": "iff(p, q)",
    "subsets": "subsets(A) after 'for', as in all(... for S in subsets(A))",
    "at": "at(theta, d=d0, s=s0) or at(f[a], s=lambda b: C[b])",
}


def call(compiler: Context, node: ast.expr, name: str, arguments: list[ast.expr]) -> Value:
    match name, arguments if isinstance(node, ast.Call) else None:
        case _, [ast.GeneratorExp() | ast.ListComp() as generator] if name in generators.FOLDS:
            return generators.fold(compiler, name, generator)
        case "unique", [ast.GeneratorExp() as generator]:
            return generators.unique(compiler, generator)
        case "min" | "max", [_, _, *_]:
            return Real((min_ if name == "min" else max_)(*(compiler.real(x).term for x in arguments)))
        case "abs", [x]:
            term = compiler.real(x).term
            return Real(max_(term, -term))
        case "len", [x]:
            links = compiler.links(x)
            return Real(
                add(*(make("sum", (links.holds(s, bound(0, s)), ONE), s) for s in links.sides or "A"))
            )
        case "implies" | "iff", [p, q]:
            return Truth((implies if name == "implies" else iff)(compiler.truth(p), compiler.truth(q)))
        case "at", [x] if isinstance(node, ast.Call) and node.keywords:
            return _at(compiler, x, node.keywords)
    raise compiler.source.error(node, f"write {_USAGE.get(name, f'{name}(... for a in A)')}")


def _at(compiler: Context, node: ast.expr, keywords: list[ast.keyword]) -> Value:
    notes = compiler.notes.fresh()
    value = replace(compiler, notes=notes).value(node)
    change = values_at(compiler, keywords, notes.models)
    compiler.notes.include(notes, dict(change))
    compiler.notes.substitutions[change] = None
    return changed(value, lambda term: moved(term, dict(change)))


def values_at(compiler: Context, keywords: list[ast.keyword], models: Iterable[Model] = ()) -> Substitution:
    """What an `at` gives."""
    named = (*compiler.notes.models, *models)
    return substitution(compiler, keywords, with_parameters(compiler.scope, named))


def with_parameters(scope: Scope, models: Iterable[Model]) -> Scope:
    """The parameters of a model that has been named need no name of their own to be given a value."""
    parameters = dict.fromkeys(symbol for model in models for symbol in model.inputs)
    return replace(scope, names=Scope({}).with_symbols(*parameters).names | scope.names)


def symbols_named(scope: Scope, name: str) -> list[Symbol]:
    """What the name stands for that can be given a value: parameters, states, variables and unknowns."""
    found = [x.symbol if isinstance(x, Unknown) else x for x in scope.names.get(name, ())]
    return [x for x in found if isinstance(x, Symbol)]


def substitution(compiler: Context, keywords: list[ast.keyword], owner: Scope) -> Substitution:
    """The values given to the owner's symbols: a name such as d0, or `lambda a: ...`."""
    change: dict[Symbol, Term] = {}
    for keyword in keywords:
        name = keyword.arg or "**"
        if not (symbols := symbols_named(owner, name)):
            hint = did_you_mean(name, [known for known in owner.names if symbols_named(owner, known)])
            raise compiler.source.error(keyword, f"{name!r} is not a parameter{hint}")
        for symbol in symbols:
            if symbol in change:
                raise compiler.source.error(keyword, f"{name} is given twice")
            change[symbol] = per_link(compiler, keyword.value, symbol.sides)
    return tuple(change.items())


def per_link(compiler: Context, node: ast.expr, sides: tuple[str, ...]) -> Term:
    """A name or a lambda as a term, in which variable i stands for the i-th link."""
    holes = [Real(compiler.placeholder(index), True, side) for index, side in enumerate(sides)]
    inner = replace(compiler, depth=compiler.depth + len(sides))
    value: Value
    if not sides:
        value = compiler.real(node)
    elif isinstance(node, ast.Name | ast.Attribute) and (name := application(node)[0]) not in (
        "",
        *compiler.local,
    ):
        value = names.applied(inner, node, name, [(node, hole) for hole in holes])
    elif isinstance(node, ast.Lambda) and len(parameters := _parameters(node)) == len(sides):
        value = replace(inner, local=compiler.local | dict(zip(parameters, holes, strict=True))).real(
            node.body
        )
    else:
        example = "lambda a, b: ..." if len(sides) == 2 else "lambda i: ..."
        raise compiler.source.error(node, f"give the name of a value per link, or {example}")
    if not isinstance(value, Real):
        raise compiler.mismatch(node, "a number", value)
    term = value.term
    for hole, side in reversed(list(zip(holes, sides, strict=True))):
        term = abstract(term, hole.term, side)
    return term


def _parameters(node: ast.Lambda) -> list[str]:
    """The names of its parameters, or none unless they are plain and distinct."""
    found = [argument.arg for argument in node.args.args]
    return found if len(set(found)) == len(list(ast.iter_child_nodes(node.args))) else []
