"""Symbols and definitions, applied to their arguments."""

import ast
from collections.abc import Sequence
from dataclasses import replace

from symjunction.language.context import Context
from symjunction.language.denotations import Real, Value, changed, needing
from symjunction.language.numbering import integer, is_fixed, on_side, require_link
from symjunction.language.operators import choose
from symjunction.language.scope import BUILT_IN, Definition, Meaning, Model, Unknown, kinds_of, paper_scope
from symjunction.language.surface_terms import flow
from symjunction.support.errors import InputError, did_you_mean, naming
from symjunction.terms.binding import rewrite
from symjunction.terms.core import SIDES, M, Symbol, Term, le, make, subterms

_HINTS = {
    "a": "bind it, as in all(... for a in A)",
    "b": "bind it, as in all(... for b in B)",
    "S": "bind it, as in all(... for S in subsets(A))",
    "g": "the paper's g is Theta",
    "range": "write A for the upstream links, B for the downstream ones, or {1, 2}",
    "sqrt": "there are no roots; square both sides, or declare a variable r and assume r**2 == x",
    "forall": "write all(... for a in A)",
    "f": "defining a model's flux by itself would be circular; the paper's is jin.f",
    "p": "priorities come with a model, as in --model priority, or as priority.p[a]",
    "inf": "there is no infinity; guard the case instead",
}


def unknown(compiler: Context, name: str) -> str:
    known = compiler.scope.names
    stem = name.rstrip("0123456789").rstrip("_") if name[-1].isdigit() else name.rpartition("_")[0]
    link = name[len(stem) :].lstrip("_")
    if stem in known and len(link) == 1 and kinds_of(known[stem][0]):
        return f"unknown name {name!r}; did you mean {stem}[{link}]?"
    models = compiler.scope.models.names() if compiler.scope.models else []
    if found := [
        x.replace("-", "_") for x in sorted(models) if name in (x.replace("-", "_"), x.split("-")[0])
    ]:
        return f"unknown name {name!r}; a model's flux is written {' or '.join(f'{x}.f[a]' for x in found)}"
    if name in _HINTS:
        return f"unknown name {name!r}; {_HINTS[name]}"
    hint = did_you_mean(name, [*compiler.local, *known, *BUILT_IN, "True", "False"])
    if compiler.scope.in_model:
        return f"unknown name {name!r}; a model sees its own vars and earlier lets, not the file's{hint}"
    return f"unknown name {name!r}{hint or '; a variable of your own has to be declared'}"


def model_named(compiler: Context, node: ast.expr, name: str) -> Model:
    if compiler.scope.models is None:
        raise compiler.source.foreign(node)
    try:
        return compiler.scope.models.get(name)
    except InputError as error:
        raise compiler.source.error(node, str(error)) from None


def meanings_of(compiler: Context, node: ast.expr, name: str) -> tuple[Meaning, ...]:
    owner, dot, member = name.rpartition(".")
    if not dot:
        if name not in compiler.scope.names:
            raise compiler.source.error(node, unknown(compiler, name))
        return compiler.scope.names[name]
    if member.startswith("_") or owner in ("np", "numpy", "math", "sympy", *paper_scope().names):
        raise compiler.source.foreign(node)
    model = model_named(compiler, node, owner)
    if member not in model.names:
        raise compiler.source.error(node, f"{owner} has no {member!r}{did_you_mean(member, model.names)}")
    compiler.notes.add_model(model)
    return model.names[member]


def applied(
    compiler: Context, node: ast.expr, name: str, arguments: Sequence[tuple[ast.expr, Real | None]]
) -> Value:
    """A symbol or a definition, applied. An argument may come with its value."""
    meanings = meanings_of(compiler, node, name)
    kinds = kinds_of(meanings[0])
    if len(arguments) != len(kinds):
        shown = ", ".join({"A": "a", "B": "b", "set": "S", "number": "t"}[kind] for kind in kinds)
        usage = f"{name}[{shown}]" if set(kinds) <= set(SIDES) else f"{name}({shown})"
        raise compiler.source.error(node, f"write {usage}" if kinds else f"{name} takes no arguments")
    values = [given or argument(compiler, x, kind) for (x, given), kind in zip(arguments, kinds, strict=True)]
    return _dispatch(compiler, node, meanings, [x for x, _ in arguments], values)


def argument(compiler: Context, node: ast.expr, kind: str) -> Value:
    if kind == "set":
        links = compiler.links(node)
        if "B" in links.sides:
            raise compiler.source.error(node, "a set of upstream links is needed here")
        return links
    return Real(compiler.real(node).term) if kind == "number" else integer(compiler, node)


def _dispatch(
    compiler: Context,
    node: ast.expr,
    meanings: tuple[Meaning, ...],
    nodes: list[ast.expr],
    values: list[Value],
) -> Value:
    """Choose among the meanings by the links' sides; where a side is not known, by the size."""
    for index, link in enumerate(values if len(meanings) > 1 else []):
        by_side = {s: tuple(x for x in meanings if kinds_of(x)[index] == s) for s in SIDES}
        if not (isinstance(link, Real) and by_side["A"] and by_side["B"]):
            continue
        if link.side:
            return _dispatch(compiler, node, by_side[link.side], nodes, values)
        checks = require_link(compiler, nodes[index], link) if is_fixed(link.term) else []
        options = []
        for side in SIDES:
            placed = [
                *values[:index],
                Real(make("link", (link.term,), side), True, side),
                *values[index + 1 :],
            ]
            options.append(_dispatch(compiler, node, by_side[side], nodes, placed))
        return needing(choose(compiler, node, le(link.term, M), *options), *checks)
    meaning = meanings[0]
    checked = tuple(
        on_side(compiler, x, value, kind) if kind in SIDES and isinstance(value, Real) else value
        for x, value, kind in zip(nodes, values, kinds_of(meaning), strict=True)
    )
    links = [x.term for x in checked if isinstance(x, Real) and x.side]
    if isinstance(meaning, Symbol):
        return Real(meaning(*links))
    if isinstance(meaning, Unknown):
        return Real(flow(meaning, *links))
    # A link that may not exist is still evaluated, even if the body ignores it.
    return needing(call(compiler, meaning, checked), *(link for link in links if link.op == "link"))


def call(compiler: Context, definition: Definition, values: tuple[Value, ...]) -> Value:
    """Arguments keep the values that they have in the call: an `at` in the body does not reach into them."""
    hidden: dict[Term, Term] = {}

    def hide(term: Term) -> Term:
        if all(part.op != "symbol" for part in subterms(term)):
            return term
        hidden[hole := compiler.placeholder(len(hidden))] = term
        return hole

    if definition.looks_elsewhere:
        values = tuple(changed(value, hide) for value in values)
    value = _body(replace(compiler, depth=compiler.depth + len(hidden)), definition, values)
    return (
        changed(value, lambda term: rewrite(term, lambda part: hidden.get(part, part))) if hidden else value
    )


def _body(compiler: Context, definition: Definition, values: tuple[Value, ...]) -> Value:
    key = (values, compiler.notes.strict)
    if key not in definition.compiled:
        notes = compiler.notes.fresh()
        local = dict(zip(definition.parameters, values, strict=True))
        body = replace(compiler, source=definition.body, scope=definition.scope, notes=notes, local=local)
        with naming(f"in the definition of {definition.name}"):
            definition.compiled[key] = body.value(definition.body.tree), notes
    value, notes = definition.compiled[key]
    compiler.notes.include(notes)
    return value
