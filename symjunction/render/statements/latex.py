"""Claim text as LaTeX mathematics, in plain amsmath. With no \\left or \\right, a line may end anywhere."""

import ast
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from symjunction.language.scope import application
from symjunction.language.syntax import Parsed, parse
from symjunction.support.line_breaks import LATEX_ROOM, broken, latex_width, mark, unmarked
from symjunction.terms.latex_names import latex_name, word

_RELATIONS: dict[type, str] = {
    ast.Lt: "<", ast.LtE: r"\le", ast.Gt: ">", ast.GtE: r"\ge", ast.Eq: "=", ast.NotEq: r"\ne",
    ast.In: r"\in", ast.NotIn: r"\notin",
}  # fmt: skip
_SET_RELATIONS = _RELATIONS | {
    ast.Lt: r"\subsetneq", ast.LtE: r"\subseteq", ast.Gt: r"\supsetneq", ast.GtE: r"\supseteq",
}  # fmt: skip
_QUANTIFIERS = {"all": r"\forall", "any": r"\exists", "unique": r"\exists!"}

# How tightly each form binds. A part that binds less tightly than its place asks gets brackets. A sum or an
# extremum over links is _OPEN: it takes in any factor on its right.
_QUANTIFIED, _IMPLIES, _OR, _AND, _RELATION, _SUM, _OPEN, _PRODUCT, _ATOM = range(9)

_SIZED = re.compile(r"\\[bB]ig([lr])")
_QUAD = 10  # points
_DEEPEST_INDENT = 4

parsed = lru_cache(maxsize=4096)(parse)  # claims share most of their definitions


class Kinds(NamedTuple):
    """The names that stand for sets, and for statements. Their form does not tell, and their signs differ."""

    sets: frozenset[str] = frozenset("AB")
    statements: frozenset[str] = frozenset(("implies", "iff", "exists", "solves", *_QUANTIFIERS))
    defined: frozenset[str] = frozenset()  # a stored file may have its own `exists` or `solves`


_BUILT_IN = Kinds()


def formula(text: str, kinds: Kinds = _BUILT_IN, head: str = "") -> str:
    """The text as one piece of mathematics. With a `head`, it is the definition of that."""
    rows = list(map(_stretchy, lines(text, kinds, head)))
    return rows[0] if len(rows) == 1 else r"\begin{array}{l} " + r" \\ ".join(rows) + r" \end{array}"


def lines(text: str, kinds: Kinds = _BUILT_IN, head: str = "") -> list[str]:
    """The text as lines of mathematics that fit a page. With a `head`, it is the definition of that."""
    source = parsed(text)
    writer, start = _Writer(source, kinds.sets, kinds.defined), ""
    if head:
        writer = writer.with_sets(_set_parameters(head))
        sign = r"\;:\Longleftrightarrow\;" if is_statement(source.tree, kinds.statements) else ":="
        start = f"{formula(head)} {sign} "
    arrow = head and application(source.tree)[0] in ("implies", "iff")
    marked = start + writer.write(source.tree, _OR if arrow else _QUANTIFIED)
    rows = broken(marked, LATEX_ROOM, latex_width, _QUAD)
    return [r"\quad " * min(level, _DEEPEST_INDENT) + row.strip() for level, row in rows]


def _stretchy(line: str) -> str:
    """The line with brackets that stretch: converters to MathML read these best, but they must pair up."""
    depth = lowest = 0
    for side in _SIZED.findall(line):
        depth += 1 if side == "l" else -1
        lowest = min(lowest, depth)
    fitted = _SIZED.sub(lambda found: r"\left" if found[1] == "l" else r"\right", line)
    return r"\left. " * -lowest + fitted + r" \right." * (depth - lowest)


def kinds_among(definitions: Sequence[tuple[str, str]]) -> Kinds:
    """Which of the definitions, each a head and a body, are of sets and which of statements."""
    trees = [(application(parsed(head).tree)[0], head, parsed(body).tree) for head, body in definitions]
    defined = frozenset(name for name, _, _ in trees)
    sets, statements = _BUILT_IN.sets, _BUILT_IN.statements - defined
    while True:
        before = Kinds(sets, statements, defined)
        sets |= {name for name, head, body in trees if is_set(body, sets.union(_set_parameters(head)))}
        statements |= {name for name, _, body in trees if is_statement(body, statements)}
        if before == (sets, statements, defined):
            return before


def is_statement(node: ast.expr, statements: frozenset[str]) -> bool:
    name, arguments = application(node)
    match node:
        case ast.BoolOp() | ast.Compare() | ast.UnaryOp(ast.Not()) | ast.Constant(bool()):
            return True
        case ast.IfExp(_, then):
            return is_statement(then, statements)
    return is_statement(arguments[0], statements) if name == "at" and arguments else name in statements


def _set_parameters(head: str) -> list[str]:
    names = [application(parameter)[0] for parameter in application(parsed(head).tree)[1]]
    return [name for name in names if name[:1].isupper()]


def is_set(node: ast.expr, sets: frozenset[str]) -> bool:
    name, arguments = application(node)
    if isinstance(node, ast.BinOp):
        return is_set(node.left, sets) or is_set(node.right, sets)
    if name == "at" and arguments:
        return is_set(arguments[0], sets)
    return isinstance(node, ast.Set | ast.SetComp | ast.Dict) or name in sets


def _last_binder(node: ast.expr) -> str:
    """The sum, min or max over links that the node's last term ends in, if there is one."""
    while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub | ast.Mult):
        node = node.right
    name, arguments = application(node)
    return name if any(isinstance(x, ast.GeneratorExp | ast.ListComp) for x in arguments) else ""


def _bracketed(text: str, left: str = "(", right: str = ")") -> str:
    if re.search(r"\\(frac|sum|m(in|ax)_|begin|Big)", text):
        return rf"\Bigl{left} {text} \Bigr{right}"
    if re.search(r"\(|\\\{", text):
        return rf"\bigl{left} {text} \bigr{right}"
    return f"{left}{text}{right}"


@dataclass(frozen=True)
class _Writer:
    source: Parsed
    sets: frozenset[str]
    defined: frozenset[str]
    depth: int = 0

    def with_sets(self, names: Iterable[str]) -> "_Writer":
        return replace(self, sets=self.sets | set(names))

    @property
    def gap(self) -> str:
        """A place where a line may end."""
        return mark(self.depth)

    def write(self, node: ast.expr, place: int = _QUANTIFIED) -> str:
        strength, text = replace(self, depth=self.depth + 1).form(node)
        return text if strength >= place else _bracketed(text)

    def whole(self, node: ast.expr, place: int = _QUANTIFIED) -> str:
        """A part with no place for a line to end, as it has to be inside braces."""
        return unmarked(self.write(node, place))

    def listed(self, nodes: Iterable[ast.expr]) -> str:
        return f", {self.gap}".join(map(self.write, nodes))

    def form(self, node: ast.expr) -> tuple[int, str]:
        match node:
            case ast.Constant(bool(value)):
                return _ATOM, word(str(value).lower())
            case ast.Constant():
                digits, _, exponent = self.source.text(node).replace("_", "").lower().partition("e")
                return (_OPEN, rf"{digits} \cdot 10^{{{int(exponent)}}}") if exponent else (_ATOM, digits)
            case ast.UnaryOp(ast.Not(), operand):
                return _RELATION, rf"\text{{not }} {self.write(operand, _SUM)}"
            case ast.UnaryOp(sign, operand):
                return _SUM, ("-" if isinstance(sign, ast.USub) else "+") + self.write(operand, _OPEN)
            case ast.BoolOp(connective, parts):
                strength, said = (_AND, "and") if isinstance(connective, ast.And) else (_OR, "or")
                joint = rf" {self.gap}\;\text{{ {said} }}\; "
                return strength, joint.join(self.write(part, _RELATION) for part in parts)
            case ast.Compare(first, relations, rest):
                signs = _SET_RELATIONS if is_set(first, self.sets) else _RELATIONS
                steps = zip(relations, rest, strict=True)
                chain = "".join(f" {self.gap}{signs[type(r)]} {self.write(x, _SUM)}" for r, x in steps)
                return _RELATION, self.write(first, _SUM) + chain
            case ast.BinOp():
                return self._binary(node)
            case ast.IfExp():
                return _SUM, r"\begin{cases} " + r" \\ ".join(self._choices(node)) + r" \end{cases}"
            case ast.Tuple(elements):
                return _QUANTIFIED, self.listed(elements)
            case ast.Lambda(arguments, body):
                links = ", ".join(latex_name(x.arg) for x in arguments.args)
                return _QUANTIFIED, rf"{links} \mapsto {self.write(body)}"
            case ast.Call(ast.Name("exists"), [*heads, body], keywords) if "exists" not in self.defined:
                return self._exists(heads, body, keywords)
            case ast.Call(ast.Name("solves"), [model, *flows], keywords) if "solves" not in self.defined:
                return self._solves(model, flows, keywords)
            case ast.Dict():
                return _ATOM, r"\emptyset"
            case ast.Set(elements):
                return _ATOM, rf"\{{{self.listed(elements)}\}}"
            case ast.SetComp(_, [clause]):
                links, *tests = self.conditions([clause])
                condition = r" \text{ and } ".join(tests)
                return _ATOM, _bracketed(f"{links} : {condition}" if tests else links, r"\{", r"\}")
        return self._applied(node)

    def _choices(self, node: ast.expr) -> Iterator[str]:
        while isinstance(node, ast.IfExp):
            yield rf"{self.whole(node.body)} & \text{{if }} {self.whole(node.test)}"
            node = node.orelse
        yield rf"{self.whole(node)} & \text{{otherwise}}"

    def _binary(self, node: ast.BinOp) -> tuple[int, str]:
        left, right = node.left, node.right
        if is_set(node, self.sets) or isinstance(node.op, ast.BitOr | ast.BitAnd):
            sign = {ast.BitOr: r"\cup", ast.BitAnd: r"\cap"}.get(type(node.op), r"\setminus")
            return _SUM, f"{self.write(left, _PRODUCT)} {sign} {self.write(right, _PRODUCT)}"
        match node.op:
            case ast.Div():
                return _PRODUCT, rf"\frac{{{self.whole(left)}}}{{{self.whole(right)}}}"
            case ast.Pow():
                base = self.whole(left, _ATOM)
                if "^" in base and not base.startswith(("(", r"\big", r"\Big")):
                    base = _bracketed(base)
                return _PRODUCT, f"{{{base}}}^{{{self.whole(right)}}}"
            case ast.Mult():
                first, second = self.write(left, _PRODUCT), self.write(right, _OPEN)
                # Side by side, these would be read as one number, one word, or a function and its argument.
                unclear = re.match(r"[\d.(]|\\(frac|mathrm|[bB]igl)", second) or r"\mathrm" in first
                joint = r" \cdot " if unclear else r" \, "
                return (_OPEN if _last_binder(right) else _PRODUCT), first + joint + second
        sign = "+" if isinstance(node.op, ast.Add) else "-"
        # An extremum over links, or a choice, would seem to take in what is added to it.
        takes_in = isinstance(left, ast.IfExp) or _last_binder(left) in ("min", "max")
        first = self.write(left, _PRODUCT if takes_in else _SUM)
        return _SUM, f"{first} {self.gap}{sign} {self.write(right, _OPEN)}"

    def conditions(self, clauses: list[ast.comprehension]) -> list[str]:
        found = []
        for clause in clauses:
            name, arguments = application(clause.iter)
            variable = self.whole(clause.target)
            if name == "subsets":
                found.append(rf"\emptyset \ne {variable} \subseteq {self.whole(arguments[0])}")
            else:
                found.append(rf"{variable} \in {self.whole(clause.iter)}")
            found += [self.write(test, _AND) for test in clause.ifs]
        return found

    def _binder(self, name: str, body: ast.expr, clauses: list[ast.comprehension]) -> tuple[int, str]:
        subsets = [x.target for x in clauses if application(x.iter)[0] == "subsets"]
        inner = self.with_sets(application(x)[0] for x in subsets)
        if name not in _QUANTIFIERS:
            over = unmarked(r",\; ".join(inner.conditions(clauses)))
            return _OPEN, rf"\{name}_{{{over}}} {inner.write(body, _OPEN)}"
        ranges = [inner.conditions([clause]) for clause in clauses]
        over = r",\; ".join(links for links, *_ in ranges)
        if tests := [test for _, *tests in ranges for test in tests]:
            over += r" \text{ with } " + r" \text{ and } ".join(tests)
        return _QUANTIFIED, rf"{_QUANTIFIERS[name]}\, {over} \colon\; {self.gap}{inner.write(body)}"

    def _given(self, keyword: ast.keyword) -> str:
        value, links = keyword.value, []
        if isinstance(value, ast.Lambda):
            links = [latex_name(x.arg) for x in value.args.args]
            value = value.body
        return f"{latex_name(keyword.arg or '', *links)} := {self.write(value)}"

    def _all_given(self, keywords: list[ast.keyword]) -> str:
        return rf",\; {self.gap}".join(map(self._given, keywords))

    def _changed(self, text: str, keywords: list[ast.keyword]) -> str:
        return text + _bracketed(self._all_given(keywords), "[", "]") if keywords else text

    def _exists(self, heads: list[ast.expr], body: ast.expr, keywords: list[ast.keyword]) -> tuple[int, str]:
        named = [application(head)[0] for head in heads]
        chosen = [
            *map(self.whole, heads),
            *(latex_name(x.arg) for x in keywords if x.arg and x.arg not in named),
        ]
        text = rf"\exists\, {', '.join(chosen)} \colon\; {self.gap}{self.write(body)}"
        if keywords:
            text += rf", {self.gap}\;\text{{ namely }}\; {self._all_given(keywords)}"
        return _QUANTIFIED, text

    def _solves(self, model: ast.expr, flows: list[ast.expr], keywords: list[ast.keyword]) -> tuple[int, str]:
        name = self._changed(word(self.source.text(model).replace(" ", "")), keywords)
        if flows:
            return _RELATION, rf"{self.write(flows[0], _ATOM)} \text{{ solves }} {name}"
        return _RELATION, rf"{name} \text{{ has a solution}}"

    def _applied(self, node: ast.expr) -> tuple[int, str]:
        name, arguments = application(node)
        match name, arguments:
            case _, []:
                return _ATOM, latex_name(name)
            case _, [ast.GeneratorExp(body, clauses) | ast.ListComp(body, clauses)]:
                return self._binder(name, body, clauses)
            case "implies" | "iff", [p, q]:
                arrow = r"\Longrightarrow" if name == "implies" else r"\Longleftrightarrow"
                return _IMPLIES, rf"{self.write(p, _OR)} {self.gap}\;{arrow}\; {self.write(q, _OR)}"
            case "min" | "max", _:
                return _ATOM, f"\\{name}" + _bracketed(self.listed(arguments), r"\{", r"\}")
            case "abs" | "len", [x]:
                return _ATOM, rf"\lvert {self.write(x)} \rvert"
            case "at", [x] if isinstance(node, ast.Call):
                return _ATOM, self._changed(self.write(x, _ATOM), node.keywords)
            case _, [b, links] if name.startswith("gamma"):
                return _ATOM, latex_name(name, self.whole(b)) + _bracketed(self.write(links))
        if isinstance(node, ast.Subscript):
            return _ATOM, latex_name(name, *map(self.whole, arguments))
        return _ATOM, latex_name(name) + _bracketed(self.listed(arguments))
