"""A claim's `using` and `hints`. They guide the search for a proof, and are no part of the statement."""

import ast
from collections.abc import Iterator
from itertools import islice, permutations
from typing import NamedTuple

from symjunction.claims.claim import Compiled
from symjunction.claims.rivals import ranged
from symjunction.language.built_in import substitution, symbols_named
from symjunction.language.denotations import Links
from symjunction.language.flows import Solution
from symjunction.language.scope import Scope, Substitution
from symjunction.language.surface_terms import itself
from symjunction.support.errors import InputError
from symjunction.terms.binding import abstract
from symjunction.terms.core import Symbol, Term

Range = tuple[Term, str]  # a placeholder, and the side that it runs over

_MOST_MATCHINGS = 12


class Use(NamedTuple):
    values: Substitution
    over: Range | None = None


def given_use(user: Compiled, entry: str, lemma: Compiled) -> Use | None:
    """What an entry such as `load/above(t=Gamma[b]) for b in B` says, if it is more than an id."""
    name, bracket, rest = entry.partition("(")
    if not lemma.citable:
        with user.claim.blame("using"):
            raise InputError(
                f"{lemma.claim.id} cannot be cited: a lemma gives the witness of each `exists`, "
                "names its `rivals` if it assumes an optimum, and is not a `possible`"
            )
    if not bracket:
        return None
    with user.claim.blame("using"):
        compiler, call, over = ranged(user.scope, "_" * len(name) + bracket + rest, entry)
        if not isinstance(call, ast.Call) or call.args or not isinstance(call.func, ast.Name):
            raise compiler.source.error(call, "write the lemma's id, then values as in (t=theta, d=d0)")
        return Use(substitution(compiler, call.keywords, _settable(lemma)), over)


def hints(user: Compiled) -> list[tuple[str | None, Term]]:
    """Each hint, after the side that its variable 0 runs over if it has one."""
    found: list[tuple[str | None, Term]] = []
    with user.claim.blame("hints"):
        for text in user.claim.hints:
            compiler, node, over = ranged(user.scope, text, text)
            value = compiler.value(node)
            for term in [part for _, part in value.parts] if isinstance(value, Links) else [value.term]:
                hint = user.promoted(term)
                found.append((over[1], abstract(hint, *over)) if over else (None, hint))
    return found


def _settable(lemma: Compiled) -> Scope:
    """The lemma's names, with the parameters and the unknowns of the models that it names."""
    scope = Scope({})
    for model in reversed(lemma.models):
        scope = scope.with_names(Scope({}).with_symbols(*model.inputs).names | model.names)
    named = {name: found for name, found in lemma.scope.names.items() if symbols_named(lemma.scope, name)}
    return scope.with_names(named)


def completed(user: Compiled, lemma: Compiled, values: Substitution) -> dict[Symbol, Term]:
    """The values in the two statements' own symbols, which may differ in being marked positive."""
    own = {_plain(symbol): symbol for symbol in user.statement.symbols()}
    given = {_plain(symbol): user.promoted(value) for symbol, value in values}
    found = {}
    for symbol in lemma.statement.symbols():
        if _plain(symbol) in given:
            found[symbol] = given[_plain(symbol)]
        elif own.get(_plain(symbol), symbol) != symbol:
            found[symbol] = itself(own[_plain(symbol)])
    return found


def _plain(symbol: Symbol) -> Symbol:
    return symbol._replace(positive=False)


def matchings(user: Compiled, lemma: Compiled) -> list[Use]:
    """Values that make each solution of a model in the lemma one of those in the claim."""
    wanted = [x for x in _outermost(lemma) if not x.indices]
    offered = list(user.flows.solutions.values())
    found = (_matching(wanted, chosen) for chosen in islice(permutations(offered, len(wanted)), 1000))
    return list(islice(dict.fromkeys(x for x in found if x is not None), _MOST_MATCHINGS)) if wanted else []


def _outermost(lemma: Compiled) -> Iterator[Solution]:
    """Its solutions, without those that only come with another, as priority's come with tampere's."""
    solutions = list(lemma.flows.solutions.values())
    inner = {other for x in solutions for other in x.model.notes.models}
    return (x for x in solutions if x.model not in inner)


def _matching(wanted: list[Solution], chosen: tuple[Solution, ...]) -> Use | None:
    values: dict[Symbol, Term] = {}
    indices = {index for solution in chosen for index in solution.indices}
    for pattern, solution in zip(wanted, chosen, strict=True):
        if pattern.values.keys() != solution.values.keys() or len(indices) > 1:
            return None
        for symbol, term in pattern.values.items():
            value = solution.values[symbol]
            is_variable = term.op == "symbol" and term is itself(term.value)
            if is_variable and values.setdefault(term.value, value) is not value:
                return None
    changes = tuple((symbol, value) for symbol, value in values.items() if value is not itself(symbol))
    return Use(changes, next(((index, index.value[1]) for index in indices), None))
