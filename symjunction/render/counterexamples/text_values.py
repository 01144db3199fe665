"""The pieces of a claim's text, each with its value at one point."""

import ast
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from symjunction.language import generators, names, operators
from symjunction.language.built_in import values_at
from symjunction.language.compiler import Compiler
from symjunction.language.context import Notes
from symjunction.language.denotations import Links, Real, Value
from symjunction.language.scope import Definition, application, kinds_of
from symjunction.render.counterexamples.flow_values import NoFlows, WithFlows
from symjunction.render.counterexamples.link_table import readable
from symjunction.search.points import slots
from symjunction.terms import numbers
from symjunction.terms.binding import bound
from symjunction.terms.core import SIDES, eq, make, num, or_
from symjunction.terms.evaluate import Undefined

_LONGEST_NUMBER = 40  # characters; two sides that differ little stay exact up to here
_LONGEST = 100  # characters of a piece that are quoted


def spelt(value: Any) -> str:
    """A number, a truth value or a set of links, for a person."""
    if isinstance(value, frozenset):
        return f"{{{', '.join(map(str, sorted(value)))}}}"
    return str(value).lower() if isinstance(value, bool) else numbers.spelt(value)


def approximately(value: Any) -> str:
    if isinstance(value, int | Fraction | frozenset):
        return readable(spelt(value), _LONGEST_NUMBER)
    return f"{value} ≈ {value:.6g}"


@dataclass(frozen=True)
class Reader:
    """Reads one text, with its variables bound to particular links and sets."""

    compiler: Compiler
    evaluate: WithFlows
    bindings: tuple[str, ...] = ()  # each as "a = 1"

    def quote(self, node: ast.expr) -> str:
        text = " ".join(self.compiler.source.text(node).split())
        return text if len(text) <= _LONGEST else f"{text[: _LONGEST - 2]} …"

    def __call__(self, node: ast.expr) -> Any:
        """A number, a truth value or a frozenset of links. It raises Undefined if there is none."""
        return self._concrete(self._fresh.value(node))

    def sides(self, left: ast.expr, right: ast.expr, membership: bool) -> tuple[Any, Any]:
        """The two values that a comparison compares."""
        if membership:
            link = self(left)
            return link, self._concrete(self._fresh.value(right, self._side(link)))
        x, y = operators.operands(self._fresh, left, right)
        return self._concrete(x), self._concrete(y)

    def holds(self, relation: ast.cmpop, left: ast.expr, right: ast.expr) -> bool:
        return bool(self.evaluate(operators.compare(self._fresh, relation, left, right)))

    def finds(self, node: ast.expr, truth: bool) -> bool:
        """Whether the statement has that value. One about flows that the point lacks has neither."""
        try:
            return bool(self(node) == truth)
        except NoFlows:
            return False

    def is_defined(self, node: ast.expr) -> bool:
        try:
            self(node)
        except Undefined:
            return False
        return True

    @property
    def _fresh(self) -> Compiler:
        return replace(self.compiler, notes=Notes(strict=True))

    def _concrete(self, value: Value) -> Any:
        if not isinstance(value, Links):
            return self.evaluate(value.term)
        links = [(side, link) for side in value.sides for link in self.evaluate.elements(side)]
        return frozenset(link for side, link in links if self.evaluate(value.holds(side, num(link))))

    def _side(self, link: int) -> str:
        return "A" if link <= self.evaluate.m else "B"

    def _literal(self, element: int | frozenset[int]) -> Value:
        if isinstance(element, int):
            return Real(num(element), True, self._side(element))
        side = self._side(min(element))
        tests = [eq(bound(0, side), num(link)) for link in sorted(element)]
        return Links(((side, make("set", (or_(*tests),), side)),))

    def each(self, clause: ast.comprehension) -> Iterator["Reader"]:
        """A reader for each element that the `for` runs over, whether or not it passes the `if`."""
        assert isinstance(clause.target, ast.Name)
        elements: Sequence[Any]
        if (ground := generators.subsets_of(self._fresh, clause.iter)) is not None:
            links = sorted(self._concrete(ground))
            elements = self.evaluate.samples(links)
        elif numbered := generators.numbered(self._fresh, clause.iter):
            elements = [link.term.value for link in numbered]
        else:
            elements = sorted(self(clause.iter))
        for element in elements:
            inner = self.compiler.binding(clause.target.id, self._literal(element))
            yield Reader(inner, self.evaluate, (*self.bindings, f"{clause.target.id} = {spelt(element)}"))

    def cases(self, clauses: Sequence[ast.comprehension]) -> Iterator["Reader"]:
        """A reader for each choice of elements that passes every `if`."""
        if not clauses:
            yield self
            return
        for inner in self.each(clauses[0]):
            if all(map(inner, clauses[0].ifs)):
                yield from inner.cases(clauses[1:])

    def moved(self, call: ast.Call) -> "Reader | None":
        """A reader at the other junction that an `at(...)` speaks of, if all of that has a value."""
        m, n, point = self.evaluate.m, self.evaluate.n, dict(self.evaluate.point)
        compiler = self._fresh
        compiler.value(call.args[0])  # which names the models whose parameters may be given
        for symbol, value in values_at(compiler, call.keywords):
            if "." in symbol.name:  # a model's unknown
                return None
            try:
                point |= {slot: self.evaluate(value, slot[1]) for slot in slots(symbol, m, n)}
            except Undefined:
                return None
        changes = (f"{x.arg} = {self.quote(x.value)}" for x in call.keywords)
        return Reader(self.compiler, self.evaluate.moved_to(point), (*self.bindings, *changes))

    def unmet(self, call: ast.Call) -> "tuple[Reader, ast.expr] | None":
        """The first line of a model's definition that the values of a `solves(...)` break."""
        value = self._fresh.value(call)
        if isinstance(value, Links) or value.term.op != "and" or value.term.args[0].op != "solves":
            return None
        relation = value.term.args[0]
        there = self.evaluate.at_solution(relation)
        for line in relation.value.conditions:
            reader = Reader(Compiler(line.body, line.scope), there)
            if not reader(line.body.tree):
                return reader, line.body.tree
        return None

    def unfolded(self, node: ast.expr) -> "tuple[Reader, ast.expr] | None":
        """The body of the definition that the node applies, with a reader for it."""
        name, arguments = application(node)
        if name in self.compiler.local or not (name in self.compiler.scope.names or "." in name):
            return None
        meanings = names.meanings_of(self._fresh, node, name)
        kinds = kinds_of(meanings[0])
        values = [names.argument(self._fresh, x, kind) for x, kind in zip(arguments, kinds, strict=True)]
        given = [self._concrete(value) for value in values]
        sides = tuple(self._side(x) if kind in SIDES else kind for x, kind in zip(given, kinds, strict=True))
        meaning = next((x for x in meanings if kinds_of(x) == sides), None)
        if not isinstance(meaning, Definition) or (meaning.looks_elsewhere and set(kinds) - set(SIDES)):
            return None
        local = {
            parameter: self._literal(x) if kind in SIDES else value
            for parameter, x, kind, value in zip(meaning.parameters, given, kinds, values, strict=True)
        }
        bindings = tuple(f"{p} = {spelt(x)}" for p, x in zip(meaning.parameters, given, strict=True))
        compiler = Compiler(meaning.body, meaning.scope, local=local)
        return Reader(compiler, self.evaluate, bindings), meaning.body.tree
