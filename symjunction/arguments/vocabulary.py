"""The names that an argument may use, each with the term that it stands for, and finding them in terms."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from symjunction.arguments.sides import settled
from symjunction.claims.claim import Claim, Compiled
from symjunction.language.compiler import Compiler
from symjunction.language.denotations import Links, Real, Value
from symjunction.language.scope import Definition, Meaning, kinds_of
from symjunction.language.surface_terms import has, itself, moved, symbols_in, variable
from symjunction.language.syntax import parse
from symjunction.support.errors import InputError
from symjunction.terms.binding import bound, instantiate, rewrite
from symjunction.terms.core import (
    FALSE,
    SIDES,
    TRUE,
    ZERO,
    M,
    N,
    Symbol,
    Term,
    and_,
    make,
    not_,
    num,
    rebuild,
    subterms,
)
from symjunction.terms.statement import Size, conjuncts, defined

Junction = Mapping[Symbol, Term]  # other values for some symbols, as `at` gives them
Values = dict[Term, Term]  # of a pattern's holes

_ALWAYS = ("delta", "load")  # these shorten an argument even if the claim does not speak of them
_COMPARISONS = ("le", "lt", "eq")


class Name(NamedTuple):
    """A symbol or a definition, at the claim's own junction or at another."""

    name: str
    kinds: tuple[str, ...]
    brackets: str
    holes: tuple[Term, ...]  # its parameters, then the links that the junction depends on
    pattern: Term
    junction: Junction
    is_elsewhere: bool  # whether it is another definition at another junction, as θ⁰ is


@cache
def tidy(term: Term) -> Term:
    """The term without the parts that are there only to be evaluated, and with no set left in a test."""

    def change(part: Term) -> Term:
        op, args = part.op, part.args
        if op == "member" and args[1].op == "set":
            return instantiate(args[1].args[0], args[:1])
        if op == "link":
            return args[0]
        if op == "ite" and args[1] is args[2]:
            return args[1]
        if op in ("eq", "le") and args[0] is args[1]:
            return TRUE
        if op == "all" and (args[0] is FALSE or args[1] is TRUE):
            return TRUE
        decisive = {"mul": ZERO, "or": TRUE, "and": FALSE}.get(op)
        return decisive if decisive and decisive in args else part

    return rewrite(term, change)


@cache
def _taken_as_defined(term: Term) -> Term:
    """A witness or a rival comes after the condition for it to have a value, which a reader is spared."""
    for count in reversed(range(1, len(term.args) * (term.op == "and"))):
        if set(conjuncts(defined(rest := and_(*term.args[count:])))).issuperset(term.args[:count]):
            return _taken_as_defined(rest)
    return rebuild(term, tuple(map(_taken_as_defined, term.args)))


def replaced(term: Term, old: Term, new: Term) -> Term:
    return filled(term, {old: new})


def filled(term: Term, values: Mapping[Term, Term]) -> Term:
    return rewrite(term, lambda part: values.get(part, part))


class Vocabulary:
    """What the claim and its lemmas speak of, directly or through definitions.

    Unless `verbatim`, the conditions for a witness or a rival to have a value are left out.
    """

    def __init__(
        self,
        compiled: Compiled,
        lemmas: Sequence[Claim],
        junctions: Iterable[Junction],
        size: Size,
        verbatim: bool,
    ) -> None:
        self._compiled, self._verbatim = compiled, verbatim
        self._counts = {x: num(count) for x, count in zip((M, N), size, strict=True) if count}
        self._by_head: dict[object, list[Name]] = defaultdict(list)
        self._found: dict[Term, list[tuple[Name, Values]]] = {}
        self._written = _names_in([compiled.claim])
        meanings = list(self._meanings({*self._written, *_names_in(lemmas), *_ALWAYS}))
        seen = set()
        for junction in ({}, *junctions):
            for name, meaning in meanings:
                with suppress(InputError):
                    entry = self._entry(name, meaning, junction)
                    if entry and entry.pattern not in seen:
                        seen.add(entry.pattern)
                        self._by_head[_head(entry.pattern)].append(entry)

    def tidy(self, term: Term) -> Term:
        """The tidy term, with m and n as numbers where the proof knows them."""
        term = _taken_as_defined(term) if self._compiled.quantified and not self._verbatim else term
        term = settled(term, self._compiled)
        return tidy(rewrite(term, lambda x: self._counts.get(x, x)) if self._counts else term)

    def members(self, links: Term) -> list[Term] | None:
        """The links in a set, if the size tells."""
        m, count = self._counts.get(M), self._counts.get(M if links.value == "A" else N)
        if not (m and count):
            return None
        side = [num(place + 1 + m.value * (links.value == "B")) for place in range(count.value)]
        tests = {link: instantiate(links.args[0], (link,)) for link in side}
        return [x for x in side if tests[x] is TRUE] if all(x.op == "bool" for x in tests.values()) else None

    def _meanings(self, mentioned: set[str]) -> Iterator[tuple[str, Meaning]]:
        names = dict(self._compiled.scope.names)
        for model in self._compiled.models:
            names |= {f"{model.name}.{name}": found for name, found in model.names.items()}
            mentioned |= {x for line in (*model.conditions, *model.standing) for x in line.body.names}
        pending = list(mentioned)
        for name in pending:
            bodies = [x.body for x in names.get(name, ()) if isinstance(x, Definition)]
            pending += {x for body in bodies for x in body.names}.difference(pending)
        for name, meanings in names.items():
            for meaning in meanings:
                if name.rpartition(".")[2] in pending or not isinstance(meaning, Definition):
                    yield name, meaning

    def _entry(self, name: str, meaning: Meaning, junction: Junction) -> Name | None:
        kinds = kinds_of(meaning)
        holes = tuple(variable(f"hole {place}", kind) for place, kind in enumerate(kinds))
        local = {f"_{place}": _as_value(x, kinds[place]) for place, x in enumerate(holes)}
        source = parse(f"{name}({', '.join(local)})" if local else name)
        value = Compiler(source, self._compiled.scope, local=local).value(source.tree)
        here = value.parts[0][1] if isinstance(value, Links) else value.term
        if junction and not has(here, "flow", "sum", "least", "greatest", "min", "max", "all"):
            return None  # it is as short written out
        pattern = self.tidy(self._compiled.promoted(moved(here, junction)))
        is_plain = pattern.op in ("num", "bool", "placeholder", "size")
        if is_plain or (pattern.op in _COMPARISONS and name not in self._written):
            return None
        inside = [x for x in subterms(pattern) if x.op == "placeholder"]
        if not set(holes) <= set(inside):
            return None
        relevant = set(symbols_in(here)) if not has(here, "flow") else junction.keys()
        changed = {s: self._compiled.promoted(x) for s, x in junction.items() if s in relevant}
        brackets = "()" if isinstance(meaning, Definition) and "(" in meaning.head else "[]"
        is_elsewhere = bool(junction) or (
            isinstance(meaning, Definition) and meaning.body.typed.startswith("at(")
        )
        every = (*holes, *(x for x in inside if x not in holes))
        return Name(
            name,
            kinds,
            brackets,
            every,
            pattern,
            {s: x for s, x in changed.items() if x is not itself(s)},
            is_elsewhere,
        )

    def names_for(self, term: Term) -> list[tuple[Name, Values]]:
        """Each name that stands for this closed term, with its arguments."""
        if term not in self._found:
            self._found[term] = []
            for name in self._by_head[_head(term)]:
                values: Values = {}
                if _match(name.pattern, term, values):
                    self._found[term].append((name, values))
        return self._found[term]

    def completed(self, part: Term, parts: Sequence[Term]) -> Term:
        """The named `and` that ends in this `or`, if the rest of it is among the other parts already."""
        for name in self._by_head["and"] if part.op == "or" else ():
            values: Values = {}
            if _match(name.pattern.args[-1], part, values):
                whole = filled(name.pattern, values)
                if set(whole.args) <= set(parts):
                    return whole
        return part

    def named_runs(self, conjunction: Term) -> Iterator[tuple[int, int]]:
        """Where neighbouring parts of an `and` together have a name, the longest first."""
        parts = conjunction.args
        for length in sorted({len(x.pattern.args) for x in self._by_head["and"]}, reverse=True):
            for start in range(len(parts) - length + 1):
                if self.names_for(make("and", parts[start : start + length])):
                    yield start, start + length


def _names_in(claims: Sequence[Claim]) -> set[str]:
    texts = (text for x in claims for text in (x.show, *x.assume, *x.using, *x.hints, *x.rivals))
    return {name for text in texts for name in re.findall(r"[^\W\d]\w*", text)} | {
        name for x in claims for text in (x.show, *x.assume) for name in parse(text).names
    }


def _as_value(hole: Term, kind: str) -> Value:
    if kind == "set":
        return Links((("A", hole),))
    return Real(hole, True, kind) if kind in SIDES else Real(hole)


def _head(term: Term) -> object:
    return term.value.name if term.op == "symbol" else term.op


def as_set(test: Term, side: str) -> Term:
    """The set of the links that pass a test of variable 0."""
    if test.op == "member" and test.args[0] is bound(0, side) and not test.args[1].loose:
        return test.args[1]
    return make("set", (test,), side)


def _match(pattern: Term, term: Term, values: Values) -> bool:
    if not has(pattern, "placeholder"):
        return pattern is term
    if pattern.op == "placeholder":
        return not term.loose and values.setdefault(pattern, term) is term
    if pattern.op == "not":
        return (term.op == "not" or pattern.args[0].op == "member") and _match(
            not_(pattern), not_(term), values
        )
    if pattern.op == "member" and pattern.args[0] is bound(0, "A"):
        return _match(pattern.args[1], as_set(term, "A"), values)
    if (pattern.op, pattern.value, len(pattern.args)) != (term.op, term.value, len(term.args)):
        return False
    return all(_match(x, y, values) for x, y in zip(pattern.args, term.args, strict=True))
