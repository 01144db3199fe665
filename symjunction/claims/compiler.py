"""A syntax tree into terms: the meaning of each construct of the claim language."""

import ast
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from itertools import count, pairwise

from symjunction.claims.scope import (
    BUILT_IN,
    Definition,
    Meaning,
    Scope,
    Substitution,
    application,
    kinds_of,
)
from symjunction.claims.syntax import MAX_DIGITS, MAX_EXPONENT, Source
from symjunction.claims.values import Links, Real, Share, Truth, Value, bind, merge, total, whole
from symjunction.errors import InputError, did_you_mean
from symjunction.terms import core
from symjunction.terms.binding import abstract, bound, bounds, substitute
from symjunction.terms.core import ONE, SUBSETS, TRUE, ZERO, M, N, Symbol, Term, and_, eq, le, lt, not_, or_

MAX_DEPTH = 150  # of a term, with its definitions written out
MAX_STEPS = 50_000

_SIDE_NAMES = {"A": "an upstream", "B": "a downstream"}
_KIND_NAMES = {Real: "a number", Truth: "a statement", Links: "a set"}
_FOLDS = {"all": "all", "any": "all", "sum": "sum", "min": "least", "max": "greatest"}
_ORDER: dict[type, Callable[[Term, Term], Term]] = {
    ast.Lt: lt,
    ast.LtE: le,
    ast.Gt: lambda x, y: lt(y, x),
    ast.GtE: lambda x, y: le(y, x),
    ast.Eq: eq,
    ast.NotEq: lambda x, y: not_(eq(x, y)),
}


@dataclass
class Notes:
    """What compiling found, besides the term."""

    # Conditions on m and n under which each link named by number exists, with the error if it does not.
    sizes: dict[Term, str] = field(default_factory=dict)
    substitutions: dict[Substitution, None] = field(default_factory=dict)
    steps: "count[int]" = field(default_factory=count)


@dataclass(frozen=True)
class Compiler:
    source: Source
    scope: Scope
    notes: Notes = field(default_factory=Notes)
    local: dict[str, Value] = field(default_factory=dict)
    depth: int = 0  # variables in use, so that a new placeholder is unlike them all

    def truth(self, node: ast.expr) -> Term:
        value = self.value(node)
        if not isinstance(value, Truth):
            hint = "; compare it with something, as in x >= 0" if isinstance(value, Real) else ""
            raise self._mismatch(node, "a statement", value, hint)
        return value.term

    def real(self, node: ast.expr) -> Real:
        value = self.value(node)
        if not isinstance(value, Real):
            raise self._mismatch(node, "a number", value)
        return value

    def links(self, node: ast.expr, side: str = "A") -> Links:
        value = self.value(node, side)
        if not isinstance(value, Links):
            raise self._mismatch(node, "a set", value)
        return value

    def _mismatch(self, node: ast.expr, wanted: str, value: Value, hint: str = "") -> InputError:
        return self.source.error(
            node, f"{wanted} is needed here, but this is {_KIND_NAMES[type(value)]}{hint}"
        )

    def value(self, node: ast.expr, side: str = "A") -> Value:
        """The node's value. A link given by number in a set is taken to be on `side`."""
        if next(self.notes.steps) > MAX_STEPS:
            raise self.source.error(node, f"written out, this has more than the limit of {MAX_STEPS:,} parts")
        value = self._value(node, side)
        if isinstance(value, Links):
            return value
        if value.term.depth > MAX_DEPTH:
            raise self.source.error(node, f"written out, this nests past the limit of {MAX_DEPTH} levels")
        if value.term.op == "num" and max(map(abs, value.term.value.as_integer_ratio())) > 100**MAX_DIGITS:
            raise self.source.error(node, f"this number is past the limit of {2 * MAX_DIGITS} digits")
        return value

    def _value(self, node: ast.expr, side: str) -> Value:
        match node:
            case ast.Constant(bool(constant)):
                return Truth(core.truth(constant))
            case ast.Constant(int() | float()):
                return _number(core.num(self.source.number(node)), isinstance(node.value, int))
            case ast.UnaryOp(ast.Not(), operand):
                return Truth(not_(self.truth(operand)))
            case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
                x = self.real(operand)
                return _number(-x.term, x.integer) if isinstance(node.op, ast.USub) else x
            case ast.BoolOp(connective, operands):
                return Truth((and_ if isinstance(connective, ast.And) else or_)(*map(self.truth, operands)))
            case ast.BinOp():
                return self._binary(node, side)
            case ast.Compare(first, relations, rest):
                pairs = zip(relations, pairwise([first, *rest]), strict=True)
                return Truth(and_(*(self._compare(relation, x, y) for relation, (x, y) in pairs)))
            case ast.IfExp(test, then, otherwise):
                first_choice = self.value(then)
                second = (
                    self.real(otherwise) if isinstance(first_choice, Real) else Truth(self.truth(otherwise))
                )
                return self._choose(node, self.truth(test), first_choice, second)
            case ast.Set(elements):
                return self._listed(elements, side)
            case ast.SetComp(ast.Name(name), [ast.comprehension(ast.Name(variable)) as clause]) if (
                name == variable
            ):
                return self._comprehension(clause, side)
            case ast.SetComp():
                raise self.source.error(node, "write a set as {a for a in A if ...}")
        name, arguments = application(node)
        if not name:
            raise self.source.error(node, "this is not part of the claim language")
        if isinstance(node, ast.Call) and node.keywords and name != "at":
            raise self.source.error(node.keywords[0], "only at(...) takes name=value; write == to compare")
        if name in self.local or name in ("A", "B", "m", "n"):
            if not isinstance(node, ast.Name):
                raise self.source.error(node, f"{name} takes no arguments; write * for a product")
            return self.local[name] if name in self.local else _CONSTANTS[name]
        if name in BUILT_IN:
            return self._built_in(node, name, arguments)
        return self._named(node, name, [(argument, None) for argument in arguments])

    def _choose(self, node: ast.expr, test: Term, then: Value, otherwise: Value) -> Value:
        if isinstance(then, Real) and isinstance(otherwise, Real):
            return Real(core.ite(test, then.term, otherwise.term))
        if isinstance(then, Truth) and isinstance(otherwise, Truth):
            return Truth(and_(core.implies(test, then.term), or_(test, otherwise.term)))
        raise self.source.error(node, "a choice is between two numbers or two statements")

    def _binary(self, node: ast.BinOp, side: str) -> Value:
        left = self.value(node.left, side)
        if isinstance(left, Links) and isinstance(node.op, ast.Sub | ast.BitOr | ast.BitAnd):
            right = self.links(node.right, (left.sides or [side])[0])
            if isinstance(node.op, ast.BitOr):
                return left.combined(right, or_, sorted({*left.sides, *right.sides}))
            if isinstance(node.op, ast.BitAnd):
                return left.combined(right, and_, [s for s in left.sides if s in right.sides])
            return left.combined(right, lambda p, q: and_(p, not_(q)), left.sides)
        if isinstance(node.op, ast.BitOr | ast.BitAnd):
            raise self.source.error(node, "| and & join sets; for statements write 'or' and 'and'")
        if not isinstance(left, Real):
            raise self._mismatch(node.left, "a number", left)
        x, y = left, self.real(node.right)
        match node.op:
            case ast.Add():
                return _number(x.term + y.term, x.integer and y.integer)
            case ast.Sub():
                return _number(x.term - y.term, x.integer and y.integer)
            case ast.Mult():
                return _number(x.term * y.term, x.integer and y.integer)
            case ast.Div():
                return Real(x.term / y.term)
            case ast.Pow():
                if y.term.op != "num" or not y.integer or abs(y.term.value) > MAX_EXPONENT:
                    raise self.source.error(node.right, f"an exponent is a whole number up to {MAX_EXPONENT}")
                # x**0 still has to evaluate x.
                power = core.mul(*[x.term] * abs(y.term.value)) if y.term.value else x.term * 0 + 1
                return Real(power if y.term.value >= 0 else ONE / power)
        raise self.source.error(node, "this operator is not part of the claim language")

    def _compare(self, relation: ast.cmpop, left: ast.expr, right: ast.expr) -> Term:
        if isinstance(relation, ast.In | ast.NotIn):
            link = self._integer(left)
            inside = self.links(right, link.side or "A").contains(link)
            return inside if isinstance(relation, ast.In) else not_(inside)
        if type(relation) not in _ORDER:
            raise self.source.error(left, "write == or != in place of 'is'")
        x = self.value(left)
        if isinstance(x, Real):
            return _ORDER[type(relation)](x.term, self.real(right).term)
        if isinstance(x, Truth):
            raise self.source.error(left, "statements are not compared; write iff(p, q) or implies(p, q)")
        y = self.links(right, (x.sides or ["A"])[0])
        if isinstance(relation, ast.Gt | ast.GtE):
            x, y = y, x
        within, covers = x.subset_of(y), y.subset_of(x)
        if isinstance(relation, ast.Eq | ast.NotEq):
            return and_(within, covers) if isinstance(relation, ast.Eq) else not_(and_(within, covers))
        return within if isinstance(relation, ast.LtE | ast.GtE) else and_(within, not_(covers))

    def _integer(self, node: ast.expr) -> Real:
        link = self.real(node)
        if not link.integer:
            raise self.source.error(node, "a link is a whole number, such as 1, a, l + 1 or m + 1")
        return link

    def _on_side(self, node: ast.expr, link: Real, side: str) -> Real:
        """The link, which must be on that side."""
        text = self.source.text(node)
        if link.side not in (None, side):
            wrong = f"{text} is {_SIDE_NAMES[link.side or side]} link, but {_SIDE_NAMES[side]} one is needed"
            raise self.source.error(node, wrong)
        if _is_fixed(link.term):
            if link.term not in ((ONE, M) if side == "A" else (M + 1, M + N)):
                self._require(node, bounds(side, link.term), f"{text} is not {_SIDE_NAMES[side]} link")
        elif link.side is None:
            return Real(core.make("link", (link.term,), side), True, side)
        return Real(link.term, True, side)

    def _require(self, node: ast.expr, condition: Term, problem: str) -> None:
        self.notes.sizes.setdefault(condition, str(self.source.error(node, problem)))

    def _listed(self, elements: list[ast.expr], side: str) -> Links:
        placed = []
        for node in elements:
            link = self._integer(node)
            after_m = link.term.op == "add" and link.term.args[0] is M and link.term.args[1].op == "num"
            guess = "B" if after_m and link.term.args[1].value > 0 else side
            placed.append(self._on_side(node, link, link.side or guess))
        tests = {s: [eq(bound(0, s), link.term) for link in placed if link.side == s] for s in core.SIDES}
        return Links(tuple((s, core.make("set", (or_(*tests[s]),), s)) for s in tests if tests[s]))

    def _comprehension(self, clause: ast.comprehension, side: str) -> Links:
        parts = []
        for inner, variable, domain, where in self.ranges(clause, self.links(clause.iter, side)):
            predicate = abstract(and_(where, *map(inner.truth, clause.ifs)), variable, domain)
            parts.append((domain, core.make("set", (predicate,), domain)))
        return Links(tuple(parts))

    def binding(self, name: str, value: Value) -> "Compiler":
        return replace(self, local={**self.local, name: value}, depth=self.depth + 1)

    def ranges(
        self, clause: ast.comprehension, over: Links | None = None
    ) -> list[tuple["Compiler", Term, str, Term]]:
        """For each domain that a `for` runs over: the inner compiler, its variable, the domain, a filter."""
        if not isinstance(clause.target, ast.Name) or clause.is_async:
            raise self.source.error(clause.target, "write one name after each 'for'")
        name, variable = clause.target.id, core.make("placeholder", (), self.depth)
        function, arguments = application(clause.iter)
        if function == "subsets" and len(arguments) == 1 and not getattr(clause.iter, "keywords", None):
            pool = self.links(arguments[0])
            if len(pool.sides) != 1:
                raise self.source.error(clause.iter, "subsets(...) takes links of one side")
            side = pool.sides[0]
            subset = Links(((side, variable),))
            where = TRUE if pool.parts[0][1] is whole(side) else subset.subset_of(pool)
            return [(self.binding(name, subset), variable, SUBSETS[side], where)]
        pool = over or self.links(clause.iter)
        return [
            (self.binding(name, Real(variable, True, side)), variable, side, pool.holds(side, variable))
            for side in pool.sides
        ]

    def _fold(
        self, op: str, clauses: list[ast.comprehension], element: Callable[["Compiler"], Term]
    ) -> Share:
        if not clauses:
            return Share(TRUE, element(self))
        clause = clauses[0]

        def rest(inner: Compiler, where: Term) -> Share:
            share = inner._fold(op, clauses[1:], element)
            tests = and_(where, *map(inner.truth, clause.ifs))
            if op in ("all", "sum"):
                return Share(tests, total(op, share))
            return Share(and_(tests, share.filled), share.value)

        if isinstance(clause.iter, ast.Set) and isinstance(clause.target, ast.Name) and not clause.is_async:
            # Links given by number are written out, so they need not be assigned a side.
            links = dict.fromkeys(map(self._integer, clause.iter.elts))
            if all(link.term.op == "num" for link in links):
                for link in links:
                    self._require_link(clause.iter, link)
                return merge(op, [rest(self.binding(clause.target.id, link), TRUE) for link in links])
        ranges = self.ranges(clause)
        shares = [bind(op, variable, domain, rest(inner, where)) for inner, variable, domain, where in ranges]
        return merge(op, shares)

    def _require_link(self, node: ast.expr, link: Real) -> None:
        if link.term not in (ONE, ONE + 1):
            self._require(node, and_(le(ONE, link.term), le(link.term, M + N)), "there is no such link")

    def _generator(self, name: str, node: ast.GeneratorExp | ast.ListComp) -> Value:
        def element(inner: Compiler) -> Term:
            if name in ("all", "any"):
                return inner.truth(node.elt) if name == "all" else not_(inner.truth(node.elt))
            return inner.real(node.elt).term

        term = total(_FOLDS[name], self._fold(_FOLDS[name], node.generators, element))
        return Truth(not_(term)) if name == "any" else Truth(term) if name == "all" else Real(term)

    def _unique(self, node: ast.GeneratorExp) -> Truth:
        """Some element satisfies the statement, and any two that do are the same."""
        clause = node.generators[0]
        if len(node.generators) > 1 or not isinstance(clause.target, ast.Name):
            raise self.source.error(node, "unique(...) takes one 'for'")
        name = clause.target.id

        def same_as(first: Compiler) -> Term:
            def same(second: Compiler) -> Term:
                x, y = first.local[name], second.local[name]
                if isinstance(x, Links) and isinstance(y, Links):
                    return core.implies(second.truth(node.elt), and_(x.subset_of(y), y.subset_of(x)))
                assert isinstance(x, Real) and isinstance(y, Real)
                return core.implies(second.truth(node.elt), eq(x.term, y.term))

            others = replace(self, depth=first.depth)._fold("all", [clause], same)
            return core.implies(first.truth(node.elt), total("all", others))

        none = total("all", self._fold("all", [clause], lambda inner: not_(inner.truth(node.elt))))
        return Truth(and_(not_(none), total("all", self._fold("all", [clause], same_as))))

    def _built_in(self, node: ast.expr, name: str, arguments: list[ast.expr]) -> Value:
        match name, arguments if isinstance(node, ast.Call) else None:
            case _, [ast.GeneratorExp() | ast.ListComp() as generator] if name in _FOLDS:
                return self._generator(name, generator)
            case "unique", [ast.GeneratorExp() as generator]:
                return self._unique(generator)
            case "min" | "max", [_, _, *_]:
                return Real(
                    (core.min_ if name == "min" else core.max_)(*(self.real(x).term for x in arguments))
                )
            case "abs", [x]:
                term = self.real(x).term
                return Real(core.max_(term, -term))
            case "len", [x]:
                links = self.links(x)
                ones = [core.make("sum", (links.holds(s, bound(0, s)), ONE), s) for s in links.sides]
                return Real(core.add(ZERO, *ones))
            case "implies" | "iff", [p, q]:
                return Truth((core.implies if name == "implies" else core.iff)(self.truth(p), self.truth(q)))
            case "at", [x] if isinstance(node, ast.Call) and node.keywords:
                return self._at(self.value(x), self.substitution(node.keywords, self.scope))
        raise self.source.error(node, f"write {_USAGE.get(name, f'{name}(... for a in A)')}")

    def _at(self, value: Value, change: Substitution) -> Value:
        self.notes.substitutions[change] = None
        if isinstance(value, Links):
            return Links(tuple((side, substitute(part, dict(change))) for side, part in value.parts))
        term = substitute(value.term, dict(change))
        return Real(term) if isinstance(value, Real) else Truth(term)

    def substitution(self, keywords: list[ast.keyword], owner: Scope) -> Substitution:
        """The values given to the owner's symbols: a name such as d0, or `lambda a: ...`."""
        symbols = {name: found for name, found in owner.names.items() if isinstance(found[0], Symbol)}
        change: dict[Symbol, Term] = {}
        for keyword in keywords:
            name = keyword.arg or "**"
            if name not in symbols:
                raise self.source.error(keyword, f"{name!r} is not a parameter{did_you_mean(name, symbols)}")
            for symbol in symbols[name]:
                if symbol in change:
                    raise self.source.error(keyword, f"{name} is given twice")
                if isinstance(symbol, Symbol):
                    change[symbol] = self._function(keyword.value, symbol.sides)
        return tuple(change.items())

    def _function(self, node: ast.expr, sides: tuple[str, ...]) -> Term:
        holes = [Real(core.make("placeholder", (), self.depth + i), True, s) for i, s in enumerate(sides)]
        inner = replace(self, depth=self.depth + len(sides))
        value: Value
        if not sides:
            value = self.real(node)
        elif isinstance(node, ast.Name) and node.id not in self.local:
            value = inner._named(node, node.id, [(node, hole) for hole in holes])
        elif isinstance(node, ast.Lambda) and len(node.args.args) == len(sides) == len(_children(node.args)):
            names = [argument.arg for argument in node.args.args]
            value = replace(inner, local=self.local | dict(zip(names, holes, strict=True))).real(node.body)
        else:
            example = "lambda a, b: ..." if len(sides) == 2 else "lambda i: ..."
            raise self.source.error(node, f"give the name of a value per link, or {example}")
        if not isinstance(value, Real):
            raise self._mismatch(node, "a number", value)
        term = value.term
        for hole, side in reversed(list(zip(holes, sides, strict=True))):
            term = abstract(term, hole.term, side)
        return term

    def _named(self, node: ast.expr, name: str, arguments: list[tuple[ast.expr, Real | None]]) -> Value:
        """A symbol or a definition, applied. An argument may come with its value."""
        if name not in self.scope.names:
            raise self.source.error(node, self._unknown(name))
        meanings = self.scope.names[name]
        kinds = kinds_of(meanings[0])
        if len(arguments) != len(kinds):
            shown = ", ".join({"A": "a", "B": "b", "set": "S", "number": "t"}[kind] for kind in kinds)
            usage = f"{name}[{shown}]" if set(kinds) <= set(core.SIDES) else f"{name}({shown})"
            raise self.source.error(node, f"write {usage if kinds else name}")
        values = [value or self._argument(x, kind) for (x, value), kind in zip(arguments, kinds, strict=True)]
        return self._dispatch(node, meanings, [x for x, _ in arguments], values)

    def _unknown(self, name: str) -> str:
        stem = name.rstrip("0123456789").rstrip("_") if name[-1].isdigit() else name.rpartition("_")[0]
        link = name[len(stem) :].lstrip("_")
        if stem in self.scope.names and len(link) == 1 and kinds_of(self.scope.names[stem][0]):
            return f"unknown name {name!r}; did you mean {stem}[{link}]?"
        if name in ("a", "b", "S"):
            domain = {"a": "A", "b": "B", "S": "subsets(A)"}[name]
            return f"unknown name {name!r}; bind it, as in all(... for {name} in {domain})"
        return f"unknown name {name!r}{did_you_mean(name, [*self.local, *self.scope.names, *BUILT_IN])}"

    def _argument(self, node: ast.expr, kind: str) -> Value:
        if kind == "set":
            links = self.links(node)
            if "B" in links.sides:
                raise self.source.error(node, "a set of upstream links is needed here")
            return links
        return Real(self.real(node).term) if kind == "number" else self._integer(node)

    def _dispatch(
        self, node: ast.expr, meanings: tuple[Meaning, ...], nodes: list[ast.expr], values: list[Value]
    ) -> Value:
        """Choose among the meanings by the links' sides; where a side is not known, by the size."""
        for index, link in enumerate(values):
            by_side = {s: tuple(x for x in meanings if kinds_of(x)[index] == s) for s in core.SIDES}
            if not (isinstance(link, Real) and by_side["A"] and by_side["B"]):
                continue
            if link.side:
                return self._dispatch(node, by_side[link.side], nodes, values)
            if _is_fixed(link.term):
                self._require_link(nodes[index], link)
            options = []
            for side in core.SIDES:
                placed = Real(core.make("link", (link.term,), side), True, side)
                options.append(
                    self._dispatch(
                        node, by_side[side], nodes, [*values[:index], placed, *values[index + 1 :]]
                    )
                )
            return self._choose(node, le(link.term, M), *options)
        meaning = meanings[0]
        checked = tuple(
            self._on_side(x, value, kind) if kind in core.SIDES and isinstance(value, Real) else value
            for x, value, kind in zip(nodes, values, kinds_of(meaning), strict=True)
        )
        if isinstance(meaning, Symbol):
            return Real(meaning(*(link.term for link in checked if isinstance(link, Real))))
        return self._apply(meaning, checked)

    def _apply(self, definition: Definition, values: tuple[Value, ...]) -> Value:
        if values not in definition.compiled:
            notes, local = (
                Notes(steps=self.notes.steps),
                dict(zip(definition.parameters, values, strict=True)),
            )
            body = Compiler(definition.body, definition.scope, notes, local, self.depth)
            try:
                definition.compiled[values] = (
                    body.value(definition.body.tree),
                    notes.sizes,
                    notes.substitutions,
                )
            except InputError as error:
                raise InputError(f"in the definition of {definition.name}: {error}") from None
        value, sizes, substitutions = definition.compiled[values]
        self.notes.sizes = sizes | self.notes.sizes
        self.notes.substitutions.update(substitutions)
        return value


def _number(term: Term, integer: bool) -> Real:
    """A number, with its side if it is a link of that side at every size."""
    side = "A" if term is ONE else "B" if term in (M + 1, M + N) else None
    return Real(term, integer, side if integer else None)


def _is_fixed(link: Term) -> bool:
    """Whether the link depends on the size alone."""
    return all(part.op not in ("placeholder", "link") for part in core.subterms(link))


def _children(node: ast.AST) -> list[ast.AST]:
    return list(ast.iter_child_nodes(node))


_CONSTANTS: dict[str, Value] = {
    "A": Links((("A", whole("A")),)),
    "B": Links((("B", whole("B")),)),
    "m": Real(M, True, "A"),
    "n": Real(N, True),
}
_USAGE = {
    "min": "min(x, y) or min(... for a in A)",
    "max": "max(x, y) or max(... for a in A)",
    "abs": "abs(x)",
    "len": "len(S)",
    "implies": "implies(p, q)",
    "iff": "iff(p, q)",
    "subsets": "subsets(A) after 'in', as in all(... for S in subsets(A))",
    "at": "at(theta, d=d0, s=s0) or at(f[a], s=lambda b: C[b])",
}
