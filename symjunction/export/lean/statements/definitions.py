"""Finding a claim's definitions again in its compiled term, so that a statement can use their names.

A name is used only where writing it out gives exactly the term, so this cannot change what is said.
"""

import ast
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

from symjunction.export.lean.literal import instantiated, replaced, shifted, substituted, with_args
from symjunction.export.lean.statements.notation import with_notation
from symjunction.language import names
from symjunction.language.compiler import Compiler
from symjunction.language.denotations import Links, Real, Truth, Value
from symjunction.language.scope import Definition, Model, Scope, Substitution, paper_scope
from symjunction.language.surface_terms import as_symbols, has, itself, symbols_in, unwrapped, wrapped
from symjunction.language.syntax import Parsed
from symjunction.support.errors import InputError
from symjunction.terms.binding import bound, rewrite
from symjunction.terms.core import (
    BINDERS,
    SIDES,
    TRUE,
    ZERO,
    M,
    N,
    Symbol,
    Term,
    and_,
    make,
    num,
    or_,
    rebuild,
    subterms,
)
from symjunction.terms.statement import Size

Text = tuple[Parsed, Scope]


@dataclass(frozen=True, repr=False)
class Named:
    """A definition in Lean. A `call` has it as its value, with the symbols that it gives other values.

    The call's arguments are those of the definition, and then those values.
    """

    name: str
    parameters: tuple[tuple[str, str], ...]  # each name and kind
    kind: str  # "number", "statement" or "set"
    body: Term
    symbols: tuple[Symbol, ...]
    pattern: Term = field(compare=False)  # the body as it is compiled
    of_the_paper: bool = False

    def __repr__(self) -> str:
        return self.name

    def __call__(self, *arguments: Term, moved: dict[Symbol, Term] | None = None) -> Term:
        values = {x: moved[x] for x in self.symbols if x in moved} if moved else {}
        return make("call", (*arguments, *wrapped(values, values)), (self, tuple(values)))


def hole(place: int) -> Term:
    """What stands for a parameter in the body of a definition."""
    return make("placeholder", (), place)


def parts_of(call: Term) -> tuple[Named, tuple[Term, ...], dict[Symbol, Term]]:
    named, moved = call.value
    count = len(named.parameters)
    return named, call.args[:count], unwrapped(moved, call.args[count:])


def _written_out(body: Term, call: Term) -> Term:
    _, arguments, moved = parts_of(call)
    # The values may have the parameters of an enclosing definition, which the arguments must not replace.
    apart = {hole(place): make("argument", (), place) for place in range(len(arguments))}
    return replaced(
        substituted(replaced(body, apart), moved), dict(zip(apart.values(), arguments, strict=True))
    )


@cache
def unfolded(term: Term) -> Term:
    """The term with every definition written out, as Lean would."""
    term = with_args(term, unfolded)
    return _written_out(unfolded(term.value[0].body), term) if term.op == "call" else term


@cache
def unmarked(term: Term) -> Term:
    """An equal term, without the marks on what is positive and the parts that only have to be evaluated.

    Lean is told apart what is positive, and what has to have a value.
    """
    args = tuple(map(unmarked, term.args))
    if term.op == "symbol":
        return make("symbol", args, term.value._replace(positive=False))
    if (term.op == "mul" and args[-1] is ZERO) or (term.op == "ite" and args[1] is args[2] is ZERO):
        return ZERO
    if term.op == "all" and args[0] is TRUE and not args[1].loose & 1:
        return shifted(args[1], -1)
    return args[0] if term.op == "link" else rebuild(term, args)


def at_size(term: Term, size: Size) -> Term:
    counts = {x: num(count) for x, count in zip((M, N), size, strict=True) if count}
    return rewrite(term, lambda part: counts.get(part, part)) if counts else term


class Vocabulary(NamedTuple):
    definitions: tuple[Named, ...] = ()  # that some texts use, largest first
    movable: frozenset[str] = frozenset()  # the names that they give other values
    moves: tuple[Substitution, ...] = ()  # some of those values

    def written(self, term: Term, size: Size = (None, None)) -> Term:
        """The term with names and notation, and with the numbers of links that are known."""
        return with_notation(at_size(_folded(self, unmarked(term)), size))


def vocabulary(
    texts: Iterable[Text], models: tuple[Model, ...], more: Iterable[Named | None] = ()
) -> Vocabulary:
    pending, movable = list(texts), set()
    reached: dict[Definition, bool] = {}
    for source, scope in pending:
        movable |= {x.arg for x in ast.walk(source.tree) if isinstance(x, ast.keyword) and x.arg}
        for definition, has_two_sides in _definitions_in(source, scope):
            if definition not in reached:
                reached[definition] = has_two_sides
                pending.append((definition.body, definition.scope))
    found = filter(None, (*more, *(_named(x, reached[x], models) for x in reached)))
    return Vocabulary(tuple(sorted(found, key=lambda x: -len(list(subterms(x.pattern))))), frozenset(movable))


def _definitions_in(source: Parsed, scope: Scope) -> Iterator[tuple[Definition, bool]]:
    """Each that the text names, and whether the name has a meaning on both sides."""
    for node in ast.walk(source.tree):
        meanings = scope.names.get(node.id, ()) if isinstance(node, ast.Name) else ()
        if isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name) and scope.models:
            with suppress(InputError):
                meanings = scope.models.get(node.value.id).names.get(node.attr, ())
        yield from ((x, len(meanings) > 1) for x in meanings if isinstance(x, Definition))


def texts_of(model: Model) -> list[Text]:
    return [(x.body, x.scope) for x in (*model.conditions, *model.standing)]


def defining(
    name: str,
    term: Term,
    words: Vocabulary,
    kind: str = "statement",
    parameters: tuple[tuple[str, str], ...] = (),
    of_the_paper: bool = False,
) -> Named | None:
    """A name for the term, unless it is too plain to need one or only the whole claim gives it a meaning."""
    term = unmarked(as_symbols(term, [x.value.symbol for x in subterms(term) if x.op == "flow"]))
    if has(term, "flow", "solves", "exists") or not term.args or term.op == "symbol":
        return None
    return Named(name, parameters, kind, words.written(term), tuple(symbols_in(term)), term, of_the_paper)


@cache
def relation_of(model: Model, models: tuple[Model, ...]) -> Named | None:
    used = (relation_of(x, models) for x in model.notes.models if x is not model)
    name = f"{model.name}_constraints" if model.objective else f"solves_{model.name}"
    return defining(name, model.relation, vocabulary(texts_of(model), models, used))


@cache
def _named(definition: Definition, has_two_sides: bool, models: tuple[Model, ...]) -> Named | None:
    arguments = tuple(_argument(hole(place), kind) for place, kind in enumerate(definition.kinds))
    compiler = Compiler(definition.body, definition.scope, depth=len(arguments))
    try:
        value = names.call(compiler, definition, arguments)
    except InputError:  # as with the meaning for a side that the claim does not use
        return None
    if isinstance(value, Links) and len(value.parts) != 1:
        return None
    term, kind = (value.parts[0][1], "set") if isinstance(value, Links) else (value.term, "number")
    paper = paper_scope().names.get(definition.name, ())
    owner = next((x for x in models if definition in x.names.get(definition.name, ())), None)
    name = f"{owner.name}_{definition.name}" if owner and definition not in paper else definition.name
    if has_two_sides:
        name += "_down" if "B" in definition.kinds else "_up"
    return defining(
        name,
        term,
        vocabulary([(definition.body, definition.scope)], models),
        "statement" if isinstance(value, Truth) else kind,
        parameters=tuple(zip(definition.parameters, definition.kinds, strict=True)),
        of_the_paper=definition in paper,
    )


def _argument(placeholder: Term, kind: str) -> Value:
    if kind == "set":
        return Links((("A", placeholder),))
    return Real(placeholder, True, kind) if kind in SIDES else Real(placeholder)


@cache
def _folded(words: Vocabulary, term: Term) -> Term:
    if not term.args:
        return term
    for named in words.definitions:
        pattern, count = named.pattern, len(named.pattern.args)
        if pattern.op != term.op:
            continue
        if pattern.op in ("and", "or") and count < len(term.args):  # it may be a run of the arguments
            for start in range(len(term.args) - count + 1):
                if call := _best_call(words, named, make(term.op, term.args[start : start + count])):
                    return _folded(
                        words, make(term.op, (*term.args[:start], call, *term.args[start + count :]))
                    )
        elif call := _best_call(words, named, term):
            return with_args(call, lambda arg: _folded(words, arg))
    return with_args(term, lambda arg: _folded(words, arg))


def _best_call(words: Vocabulary, named: Named, term: Term) -> Term | None:
    """Of the definitions that give the term, if this one does, that which moves the fewest symbols."""
    if not _call(named, term, words):
        return None
    calls = (_call(x, term, words) for x in words.definitions if x.pattern.op == term.op)
    return min(filter(None, calls), key=lambda call: (len(call.value[1]), len(call.args)))


@cache
def _guessed(named: Named, term: Term) -> tuple[list[Term], dict[Symbol, Term]] | None:
    """Arguments and values that might make the definition the term."""
    given: dict[Term, Term] = {}
    values: dict[Symbol, Term] = {}
    seen: set[tuple[Term, Term, int]] = set()

    def compare(pattern: Term, part: Term, depth: int) -> bool:
        if (pattern, part, depth) in seen:
            return True
        seen.add((pattern, part, depth))
        if pattern.op == "placeholder":
            given.setdefault(pattern, instantiated(part, (ZERO,) * depth))
            return True
        if pattern.op == "symbol":
            symbol = pattern.value
            if part.op == "symbol" and part.value.sides == symbol.sides:
                values.setdefault(symbol, itself(part.value))
                return all(compare(x, y, depth) for x, y in zip(pattern.args, part.args, strict=True))
            if all(link.op == "bound" for link in pattern.args):
                places = {link.value[0]: bound(i, link.value[1]) for i, link in enumerate(pattern.args)}
                links = tuple(places.get(index, ZERO) for index in range(depth))
                values.setdefault(symbol, instantiated(shifted(part, len(places), depth), links))
            return True
        if (pattern.op, pattern.value, len(pattern.args)) != (part.op, part.value, len(part.args)):
            return pattern.op in ("and", "or") and pattern is not named.pattern  # equal parts may have merged
        inner = depth + (pattern.op in BINDERS)
        return all(compare(x, y, inner) for x, y in zip(pattern.args, part.args, strict=True))

    if not compare(named.pattern, term, 0) or len(given) < len(named.parameters):
        return None
    return [given[hole(place)] for place in range(len(given))], values


def _call(named: Named, term: Term, words: Vocabulary) -> Term | None:
    if not (guess := _guessed(named, term)):
        return None
    arguments, values = guess
    for move in ((), *words.moves):
        moved = {x: value for x, value in (dict(move) | values).items() if value is not itself(x)}
        call = named(*arguments, moved=moved)
        may_move = all(x.name in words.movable or _is_renamed(x, moved[x]) for x in call.value[1])
        if may_move and rewrite(_written_out(named.pattern, call), _merged) is term:
            return call
    return None


def _merged(term: Term) -> Term:
    """The compiler keeps only one of two equal parts."""
    return {"and": and_, "or": or_}[term.op](*term.args) if term.op in ("and", "or") else term


def _is_renamed(symbol: Symbol, value: Term) -> bool:
    """A model's flows, and what an `exists` chooses, get other symbols with no `at`."""
    return "." in symbol.name or (value.op == "symbol" and "~" in value.value.name)
