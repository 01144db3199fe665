"""Claim text as mathematics in plain characters, with the symbols that LaTeX gives it."""

import ast
import re
from collections.abc import Iterable

from symjunction.language.scope import application
from symjunction.render.statements.latex import Kinds, is_set, parsed
from symjunction.terms.latex_names import GREEK

_LETTERS = {name: letter for letter, name in GREEK.items()}
_MARKS = {"0": "⁰", "_star": "*", "_plus": "⁺", "_minus": "⁻", "_tilde": "\u0303"}
_RELATIONS: dict[type, str] = {
    ast.Lt: "<", ast.LtE: "≤", ast.Gt: ">", ast.GtE: "≥", ast.Eq: "=", ast.NotEq: "≠",
    ast.In: "∈", ast.NotIn: "∉",
}  # fmt: skip
_OF_SETS = {"<": "⊊", "≤": "⊆", ">": "⊋", "≥": "⊇"}
_FOLDS = {"sum": "Σ", "all": "∀", "any": "∃", "unique": "∃!"}

_USUAL = {"A": "al", "B": "b", "subsets(A)": "ST"}  # letters that tell what they range over

# How tightly each binds. A min over links takes in all on its right, and a sum over links one product.
_LOGIC, _RELATION, _EXTREMUM, _SUM, _TERM, _PRODUCT, _ATOM = range(7)
_OPERATORS: dict[type, tuple[str, int]] = {
    ast.Add: (" + ", _SUM), ast.Sub: (" − ", _SUM), ast.BitOr: (" ∪ ", _SUM), ast.BitAnd: (" ∩ ", _SUM),
    ast.Mult: ("·", _PRODUCT), ast.Div: ("/", _PRODUCT),
}  # fmt: skip


def plain_name(name: str) -> str:
    model, dot, name = name.rpartition(".")
    stem, mark = re.findall(r"(?s)^([A-Za-z]*)(.*)", name)[0]
    is_letter = stem in _LETTERS or len(stem) == 1
    return model + dot + (_LETTERS.get(stem, stem) + _MARKS.get(mark, mark) if is_letter else name)


def _is_fold(node: ast.expr) -> bool:
    return any(isinstance(x, ast.GeneratorExp | ast.ListComp) for x in application(node)[1])


def plain(text: str, kinds: Kinds) -> str:
    def write(node: ast.expr, place: int = _LOGIC) -> str:
        strength, text = form(node)
        return text if strength >= place else f"({text})"

    def listed(nodes: Iterable[ast.expr], joint: str = ", ") -> str:
        return joint.join(map(write, nodes))

    def ranges(clauses: list[ast.comprehension]) -> str:
        found = []
        for clause in clauses:
            name, arguments = application(clause.iter)
            variable = write(clause.target)
            found.append(
                f"∅ ≠ {variable} ⊆ {write(arguments[0])}"
                if name == "subsets"
                else f"{variable} ∈ {write(clause.iter)}"
            )
            found += map(write, clause.ifs)
        return ", ".join(found)

    def change(given: ast.keyword) -> str:
        name, value = plain_name(given.arg or ""), given.value
        if isinstance(value, ast.Lambda):
            name, value = f"{name}[{','.join(x.arg for x in value.args.args)}]", value.body
        return f"{name} := {write(value, _RELATION)}"

    def form(node: ast.expr) -> tuple[int, str]:
        match node:
            case ast.Constant():
                return _ATOM, ast.unparse(node)
            case ast.UnaryOp(ast.Not(), operand):
                return _RELATION, f"not {write(operand, _SUM)}"
            case ast.UnaryOp(unary, operand):
                return _SUM, ("−" if isinstance(unary, ast.USub) else "") + write(operand, _PRODUCT)
            case ast.BoolOp(connective, parts):
                return _LOGIC, (" and " if isinstance(connective, ast.And) else " or ").join(
                    write(x, _RELATION) for x in parts
                )
            case ast.Compare(first, relations, rest):
                signs = [_RELATIONS[type(x)] for x in relations]
                signs = [_OF_SETS.get(x, x) for x in signs] if is_set(first, kinds.sets) else signs
                return _RELATION, write(first, _EXTREMUM) + "".join(
                    f" {x} {write(y, _EXTREMUM)}" for x, y in zip(signs, rest, strict=True)
                )
            case ast.BinOp(left, ast.Pow(), right):
                return _PRODUCT, f"{write(left, _ATOM)}^{write(right, _ATOM)}".replace("^2", "²")
            case ast.BinOp(left, operator, right):
                sign, strength = _OPERATORS[type(operator)]
                return strength, write(left, strength) + sign + write(right, strength + 1)
            case ast.IfExp(test, then, otherwise):
                return _LOGIC, f"{write(then, _RELATION)} if {write(test)}, else {write(otherwise)}"
            case ast.Lambda(links, body):
                return _LOGIC, f"{','.join(x.arg for x in links.args)} ↦ {write(body)}"
            case ast.Tuple(elements):
                return _LOGIC, listed(elements)
            case ast.Set(elements) | ast.Dict([], elements):
                return _ATOM, f"{{{listed(elements)}}}"
            case ast.SetComp(_, clauses):
                return _ATOM, "{" + ranges(clauses).replace(", ", " : ", 1) + "}"
        name, arguments = application(node)
        given = list(map(change, getattr(node, "keywords", ())))
        match name, arguments:
            case "all" | "any" | "unique", [ast.GeneratorExp(body, clauses) | ast.ListComp(body, clauses)]:
                return _LOGIC, f"{_FOLDS[name]} {ranges(clauses)}: {write(body)}"
            case _, [ast.GeneratorExp(body, clauses) | ast.ListComp(body, clauses)]:
                letter, pool = write(clauses[0].target), ast.unparse(clauses[0].iter)
                is_usual = (
                    len(clauses) == 1
                    and not clauses[0].ifs
                    and letter.rstrip("0123456789") in set(_USUAL.get(pool, ""))
                )
                over = letter if is_usual else f"{{{ranges(clauses)}}}"
                if name == "sum":
                    return _TERM, f"Σ_{over} {write(body, _TERM)}"
                return _EXTREMUM, f"{name}_{over} {write(body, _EXTREMUM if _is_fold(body) else _TERM)}"
            case "implies" | "iff", [p, q]:
                return (
                    _LOGIC,
                    f"{write(p, _RELATION)} {'⇒' if name == 'implies' else '⇔'} {write(q, _RELATION)}",
                )
            case "solves", [model, *flows]:
                solved = ast.unparse(model).replace(" ", "") + (f" with {', '.join(given)}" if given else "")
                return _RELATION, f"{listed(flows)} solves {solved}" if flows else f"{solved} has a solution"
            case "abs" | "len", [x]:
                return _ATOM, f"|{write(x)}|"
            case "at", [x]:
                return _ATOM, f"({write(x)} with {', '.join(given)})"
            case "Theta_without", [b]:
                return _ATOM, f"Θ[−{write(b)}]"
        if isinstance(node, ast.Subscript):
            return _ATOM, f"{plain_name(name)}[{listed(arguments, ',')}]"
        inside = ", ".join((*map(write, arguments), *given))
        return _ATOM, plain_name(name) + (f"({inside})" if inside else "")

    return write(parsed(text).tree)
