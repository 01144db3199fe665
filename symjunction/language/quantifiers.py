"""`exists`, and `solves`: that some values, or the given ones, meet a condition."""

import ast
from contextlib import suppress
from dataclasses import replace

from symjunction.language import names
from symjunction.language.built_in import per_link, substitution, symbols_named
from symjunction.language.context import Context
from symjunction.language.denotations import Real, Truth
from symjunction.language.scope import (
    PAPER_SYMBOLS,
    RESERVED,
    Definition,
    Model,
    Scope,
    Unknown,
    application,
    kinds_of,
    with_those_used,
)
from symjunction.language.surface_terms import (
    Assignment,
    Choice,
    free_symbols,
    fresh,
    itself,
    moved,
    symbols_in,
    wrapped,
)
from symjunction.language.surface_terms import exists as exists_term
from symjunction.support.errors import InputError
from symjunction.terms.binding import abstract, binder, substitute
from symjunction.terms.core import Symbol, Term, and_, eq, make, subterms

_EXISTS = "write exists(t, y[a], STATEMENT), or with a witness exists(STATEMENT, t=theta)"
_SOLVES = "write solves(MODEL), solves(MODEL, y) or solves(MODEL, f=y, d=...)"


def exists(compiler: Context, node: ast.expr) -> Truth:
    if not isinstance(node, ast.Call) or not node.args or len(node.args) + len(node.keywords) < 2:
        hint = "; over links, write any(... for a in A)" if isinstance(node, ast.Call) else ""
        raise compiler.source.error(node, _EXISTS + hint)
    *heads, statement = node.args
    compiler = replace(compiler, scope=_with_parameters(compiler, statement))
    scope, bound = compiler.scope, {}
    for head in heads:
        name = application(head)[0]
        if not name.isidentifier() or name in bound:
            raise compiler.source.error(head, _EXISTS)
        bound[name] = _symbols(compiler, head, name, compiler.source.text(head))
        if application(head)[1]:
            bound[name] = _on_its_sides(compiler, head, name, bound[name])
    for keyword in node.keywords:
        if keyword.arg and keyword.arg not in bound:
            value = keyword.value
            links = [x.arg for x in value.args.args] if isinstance(value, ast.Lambda) else []
            head_text = f"{keyword.arg}[{','.join(links)}]" if links else keyword.arg
            bound[keyword.arg] = _symbols(compiler, value, keyword.arg, head_text)
    scope = scope.with_names(
        {name: symbols for name, symbols in bound.items() if _is_new(scope, name, symbols)}
    )
    witness = dict(substitution(compiler, node.keywords, scope))
    local = {name: value for name, value in compiler.local.items() if name not in bound}
    inner = replace(compiler, scope=scope, local=local)
    symbols = [symbol for group in bound.values() for symbol in group]
    notes = compiler.notes.fresh()
    body = replace(inner, notes=notes).truth(statement)
    compiler.notes.include(notes)
    _refuse_circular(compiler, node, body, witness)
    parameters = set(symbols_in(body)) - set(PAPER_SYMBOLS)
    models = [model for model in compiler.notes.models if parameters.intersection(model.inputs)]
    # One that only a definition brings in would otherwise be taken for a new variable.
    missed = {x.name for model in models for x in parameters.intersection(model.inputs) if x not in symbols}
    if missed & bound.keys():
        name = min(missed & bound.keys())
        raise compiler.source.error(node, f"{name} is a model's parameter: declare it in vars too")
    hypotheses = dict.fromkeys((*scope.standing, *(x for model in models for x in model.standing)))
    standing = [names.call(inner, hypothesis, ()) for hypothesis in hypotheses]
    assumed = [*(x.term for x in standing if isinstance(x, Truth)), *_assumed_by(list(notes.models))]
    ranges = [x for x in assumed if set(symbols_in(x)) & set(symbols)]
    return Truth(_binding(symbols, and_(*ranges, body), witness))


def _refuse_circular(compiler: Context, node: ast.expr, body: Term, witness: Assignment) -> None:
    """A claim says nothing where its flows do not exist, so they cannot show that they do."""
    solved = {x.value for x in subterms(body) if x.op == "solves"}
    for part in subterms(*witness.values()):
        if part.op == "flow" and part.value.model in solved:
            name = part.value.model.name
            raise compiler.source.error(
                node, f"the flows of {name} cannot be the witness that it has some: that assumes it"
            )


def _assumed_by(named: list[Model]) -> list[Term]:
    """What these models, and those that they use, assume of the junction and of their parameters."""
    inputs = {symbol for model in named for symbol in model.inputs}
    models = with_those_used(named)
    return [x for model in models for x in model.assumptions if inputs.issuperset(free_symbols(x))]


def _with_parameters(compiler: Context, statement: ast.expr) -> Scope:
    """The scope, with the parameters of the models that the statement names."""
    found = Scope({})
    for node in ast.walk(statement):
        name, arguments = application(node) if isinstance(node, ast.expr) else ("", [])
        if name == "solves" and arguments and name not in compiler.scope.names:
            name = compiler.source.text(arguments[0]).replace(" ", "") + "."
        if "." in name and compiler.scope.models:
            with suppress(InputError):  # compiling the statement will say what is wrong
                inputs = compiler.scope.models.get(name.partition(".")[0]).inputs
                found = found.with_names(Scope({}).with_symbols(*inputs).names)
    return compiler.scope.with_names(found.names | compiler.scope.names)


def _is_new(scope: Scope, name: str, symbols: tuple[Symbol, ...]) -> bool:
    return not set(symbols) <= set(symbols_named(scope, name))


def _symbols(compiler: Context, node: ast.expr, name: str, head: str) -> tuple[Symbol, ...]:
    """The symbols that the name already has, if they fit the head, or else new ones."""
    present = tuple(symbols_named(compiler.scope, name))
    if any(isinstance(x, Unknown) for x in compiler.scope.names.get(name, ())):
        raise compiler.source.error(
            node, f"{name} is the model's; write exists(y[a], solves(MODEL, y) and ...)"
        )
    if present and (head == name or len(present[0].sides) == head.count(",") + 1):
        return present
    if name in RESERVED:
        raise compiler.source.error(node, f"{name} cannot be chosen: `exists` is about numbers")
    return _declared(compiler, node, name, head)


def _on_its_sides(
    compiler: Context, head: ast.expr, name: str, symbols: tuple[Symbol, ...]
) -> tuple[Symbol, ...]:
    """C[b] chooses no upstream capacity."""
    new = _declared(compiler, head, name, compiler.source.text(head))
    sides = [x.sides for x in new]
    return tuple(x for x in symbols if x.sides in sides) or new


def _declared(compiler: Context, node: ast.expr, name: str, head: str) -> tuple[Symbol, ...]:
    try:
        declared = symbols_named(Scope({}).declare(head), name)
    except ValueError:
        raise compiler.source.error(
            node, "a variable takes up to two links, as in t, y[a] or w[a,b]"
        ) from None
    return tuple(fresh(name, symbol.sides) for symbol in declared)


def _binding(symbols: list[Symbol], statement: Term, witness: Assignment) -> Term:
    """That some values of the symbols make the statement true."""
    own = {symbol: fresh(symbol.name.partition("~")[0], symbol.sides) for symbol in symbols}
    values = {own[symbol]: value for symbol, value in witness.items() if symbol in own}
    body = substitute(statement, {old: itself(new) for old, new in own.items()})
    return exists_term(Choice(tuple(own.values()), tuple(values)), body, values)


def solves(compiler: Context, node: ast.expr) -> Truth:
    if not isinstance(node, ast.Call) or not 1 <= len(node.args) <= 2:
        raise compiler.source.error(node, _SOLVES)
    model = names.model_named(compiler, node.args[0], compiler.source.text(node.args[0]).replace(" ", ""))
    keywords = [ast.copy_location(ast.keyword("f", value), value) for value in node.args[1:]] + node.keywords
    owner = Scope({}).with_symbols(*model.inputs).with_names(model.names)
    # A flux that is a formula of the unknowns is compared with the given one.
    by_formula = [x for x in keywords if x.arg == "f" and not symbols_named(owner, "f")]
    values = dict(substitution(compiler, [x for x in keywords if x not in by_formula], owner))
    if strangers := values.keys() - {*model.inputs, *(x.symbol for x in model.unknowns)}:
        raise compiler.source.error(node, f"{min(strangers).name!r} is not a parameter of {model.name}")
    free = {x.symbol: fresh(x.name, x.sides) for x in model.unknowns if x.symbol not in values}
    values |= {symbol: itself(own) for symbol, own in free.items()}
    symbols = (*model.inputs, *(x.symbol for x in model.unknowns))
    agreement = [_same_flux(compiler, model, keyword.value, values) for keyword in by_formula]
    statement = and_(make("solves", wrapped(symbols, values), model), *agreement)
    return Truth(exists_term(Choice(tuple(free.values())), statement, {}) if free else statement)


def _same_flux(compiler: Context, model: Model, node: ast.expr, values: Assignment) -> Term:
    """That the model's out-fluxes are the given ones."""
    link = compiler.placeholder()
    (flux,) = (x for x in model.names["f"] if isinstance(x, Definition) and kinds_of(x) == ("A",))
    own = names.call(replace(compiler, depth=compiler.depth + 1), flux, (Real(link, True, "A"),))
    assert isinstance(own, Real)
    return binder(
        "all", "A", eq(per_link(compiler, node, ("A",)), abstract(moved(own.term, values), link, "A"))
    )


CALLS = {"exists": exists, "solves": solves}
