"""`exists`, and `solves`: that some values, or the given ones, meet a condition."""

import ast
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from symjunction.language import names
from symjunction.language.built_in import per_link, substitution, symbols_named, with_parameters
from symjunction.language.context import Context
from symjunction.language.denotations import Truth, evaluated
from symjunction.language.flows import choosing_flows
from symjunction.language.scope import (
    PAPER_SYMBOLS,
    RESERVED,
    Model,
    Notes,
    Scope,
    Unknown,
    application,
    kinds_of,
    parameter_kinds,
    with_those_used,
)
from symjunction.language.surface_terms import (
    Assignment,
    Choice,
    as_symbols,
    fresh,
    has,
    itself,
    symbols_in,
    wrapped,
)
from symjunction.language.surface_terms import exists as exists_term
from symjunction.language.syntax import parse
from symjunction.support.errors import InputError
from symjunction.terms.binding import binder, substitute
from symjunction.terms.core import SIDES, ZERO, Symbol, Term, add, and_, eq, make, subterms

_EXISTS = "write exists(t, y[a], STATEMENT), or with a witness exists(STATEMENT, t=theta)"
_SOLVES = "write solves(MODEL), solves(MODEL, y) or solves(MODEL, f=y, d=...)"


def exists(compiler: Context, node: ast.expr) -> Truth:
    if not isinstance(node, ast.Call) or not node.args or len(node.args) + len(node.keywords) < 2:
        hint = "; over links, write any(... for a in A)" if isinstance(node, ast.Call) else ""
        raise compiler.source.error(node, _EXISTS + hint)
    *heads, statement = node.args
    compiler = replace(compiler, scope=with_parameters(compiler.scope, _models_in(compiler, statement)))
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
    scope = scope.with_names({x: new for x, new in bound.items() if set(new) - set(symbols_named(scope, x))})
    witness = dict(substitution(compiler, node.keywords, scope))
    local = {name: value for name, value in compiler.local.items() if name not in bound}
    symbols = [symbol for group in bound.values() for symbol in group]
    notes = compiler.notes.fresh()
    body = replace(compiler, scope=scope, local=local, notes=notes).truth(statement)
    compiler.notes.include(notes, symbols)
    _refuse_circular(compiler, node, body, witness)
    # One that only a definition brings in would otherwise be taken for a new variable.
    parameters = {x for model in notes.models for x in model.inputs if x not in (*PAPER_SYMBOLS, *symbols)}
    if missed := {x.name for x in parameters.intersection(symbols_in(body))} & bound.keys():
        raise compiler.source.error(node, f"{min(missed)} is a model's parameter: declare it in vars too")
    ranges = [x.term for x in (*scope.standing, *notes.assumed) if set(symbols_in(x.term)) & set(symbols)]
    return Truth(_binding(symbols, and_(*ranges, body), witness))


def _refuse_circular(compiler: Context, node: ast.expr, body: Term, witness: Assignment) -> None:
    """A claim says nothing where its flows do not exist, so they cannot show that they do."""
    solved = {x.value for x in subterms(body) if x.op == "solves"}
    solved.update(
        with_those_used(x.value.solving for x in subterms(body) if x.op == "exists" and x.value.solving)
    )
    for part in subterms(*witness.values()):
        if part.op == "flow" and part.value.model in solved:
            name = part.value.model.name
            raise compiler.source.error(
                node, f"the flows of {name} cannot be the witness that it has some: that assumes it"
            )


def _models_in(compiler: Context, statement: ast.expr) -> Iterator[Model]:
    """Those that the text names itself."""
    for node in (x for x in ast.walk(statement) if isinstance(x, ast.expr)):
        name, arguments = application(node)
        if name == "solves" and arguments and name not in compiler.scope.names:
            name = compiler.source.text(arguments[0]).replace(" ", "") + "."
        if "." in name:
            with suppress(InputError):  # compiling the statement will say what is wrong
                yield names.model_named(compiler, node, name.partition(".")[0])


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
    settable = [x for x in keywords if x.arg != "f" or symbols_named(owner, "f")]
    values = dict(substitution(compiler, settable, owner))
    unknowns = [x.symbol for x in model.unknowns]
    if strangers := values.keys() - {*model.inputs, *unknowns}:
        raise compiler.source.error(node, f"{min(strangers).name!r} is not a parameter of {model.name}")
    compiler.notes.add_model(model, values)

    flux = {side: as_symbols(_flux(compiler, model, side), unknowns) for side in SIDES}
    agreement = []
    for given in (x.value for x in keywords if x.arg == "f"):
        for side in _compared_sides(compiler, model, given):
            values[symbol := fresh("f", (side,))] = per_link(compiler, given, (side,))
            agreement.append(binder("all", side, eq(itself(symbol), flux[side])))
    free = {x.symbol: fresh(x.name, x.sides) for x in model.unknowns if x.symbol not in values}
    relation = make("solves", wrapped((*model.inputs, *unknowns), {}), model)
    total = add(*(binder("sum", side, flux[side]) for side in SIDES))
    uses_flows = any(has(x, "flow") for x in (total, model.relation, model.objective or ZERO))
    statement = and_(relation, evaluated(total) if uses_flows else make("valued", (total,)), *agreement)
    statement = substitute(statement, {symbol: itself(own) for symbol, own in free.items()})
    if uses_flows:
        statement = choosing_flows(Choice(tuple(free.values()), solving=model), statement)
    elif free:
        statement = exists_term(Choice(tuple(free.values())), statement, {})
    # The values go in last, since the flows among them are the claim's own and are not chosen.
    return Truth(substitute(statement, values))


def _flux(compiler: Context, model: Model, side: str) -> Term:
    source, notes = parse("f"), Notes(strict=True, steps=compiler.notes.steps)
    inner = replace(compiler, source=source, scope=Scope(model.names), local={}, notes=notes)
    return per_link(inner, source.tree, (side,))


def _compared_sides(compiler: Context, model: Model, given: ast.expr) -> list[str]:
    """The sides on which the model has a formula for f, and the given flows have values."""
    if isinstance(given, ast.Lambda):
        sides = [kind for x in given.args.args for kind in parameter_kinds(x.arg)]
        sides = sides if "B" in sides else ["A"]
    else:
        name = application(given)[0]
        sides = ["".join(kinds_of(x)) for x in names.meanings_of(compiler, given, name)] if name else []
    compared = [side for side in model.formula_sides if side in sides]
    return compared if compared or any(x.name == "f" for x in model.unknowns) else ["A"]


CALLS = {"exists": exists, "solves": solves}
