"""An argument as words with mathematics in them, which every format then sets in its own way."""

import ast
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from symjunction.language.scope import application
from symjunction.render.statements.latex import Kinds, parsed

_NOUNS = {"A": "approach", "B": "exit", "A | B": "link"}
_QUANTIFIERS = {"all": "every", "any": "some", "unique": "exactly one"}


class Math(NamedTuple):
    text: str  # in the claim language


class Link(NamedTuple):
    """The id of a claim."""

    id: str


Words = tuple[str | Math | Link, ...]


class Line(NamedTuple):
    label: str
    words: Words
    depth: int = 0
    reason: Words = ()
    defines: str = ""  # the head of a definition


class Prose(NamedTuple):
    statement: tuple[Line, ...]
    notation: tuple[Line, ...]
    cited: tuple[Line, ...]  # what each lemma says here
    proof: tuple[Line, ...]
    remarks: tuple[Line, ...]
    kinds: Kinds

    @property
    def sections(self) -> list[tuple[str, tuple[Line, ...]]]:
        headings = ("Claim.", "Notation.", "Known.", "Proof.", "Remarks.")
        return [(heading, part) for heading, part in zip(headings, self[:5], strict=True) if part]


def listed(items: Sequence[Words], last: str = " and ", others: str = ", ") -> Words:
    """As in "x, y and z"."""
    joints = ["", *[others] * (len(items) - 2), last]
    return tuple(word for joint, item in zip(joints, items, strict=False) for word in (joint, *item) if word)


def capitalised(words: Words) -> Words:
    first = words[0]
    return (first[0].upper() + first[1:], *words[1:]) if isinstance(first, str) else words


def sentence(text: str) -> Words:
    """A statement, with its logic in words."""
    return _clause(parsed(text).tree)


def element(name: str, pool: ast.expr) -> Words:
    """As in "approach a"."""
    function, arguments = application(pool)
    if function == "subsets":
        if (side := ast.unparse(arguments[0])) in ("A", "B"):
            return ("non-empty set ", Math(name), " of approaches" if side == "A" else " of exits")
        return ("non-empty ", Math(name), " within ", _math(arguments[0]))
    noun = _NOUNS.get(ast.unparse(pool))
    return (f"{noun} ", Math(name)) if noun else (Math(f"{name} in {ast.unparse(pool)}"),)


def _math(node: ast.expr) -> Math:
    return Math(ast.unparse(node))


def _is_compound(node: ast.expr) -> bool:
    return isinstance(node, ast.BoolOp | ast.IfExp) or application(node)[0] in (
        "implies",
        "iff",
        "exists",
        *_QUANTIFIERS,
    )


def _closed(node: ast.expr) -> Words:
    """A clause that plainly ends where it does."""
    name, arguments = application(node)
    match arguments:
        case [ast.GeneratorExp(body, [clause])] if name in _QUANTIFIERS and not (
            clause.ifs or _is_compound(body)
        ):
            return _clause(node)
    return ("[", *_clause(node), "]") if _is_compound(node) else _clause(node)


def _clause(node: ast.expr) -> Words:
    name, arguments = application(node)
    match node, name, arguments:
        case ast.BoolOp(ast.And(), parts), _, _ if any(map(_is_compound, parts)):
            return listed(
                [_closed(x) if isinstance(x, ast.BoolOp) else _clause(x) for x in parts], "; and ", "; "
            )
        case ast.BoolOp(ast.And(), parts), _, _:
            return listed([_clause(x) for x in parts])
        case ast.BoolOp(_, parts), _, _ if any(map(_is_compound, parts)):
            return ("either ", *listed([_part(x) for x in parts], ", or ", ", or "))
        case ast.BoolOp(_, parts), _, _:
            return listed([_clause(x) for x in parts], " or ", " or ")
        case ast.UnaryOp(ast.Not(), operand), _, _ if _is_compound(operand):
            return ("it is false that ", *_closed(operand))
        case ast.IfExp(test, then, otherwise), _, _:
            return ("if ", *_part(test), " then ", *_closed(then), ", and otherwise ", *_closed(otherwise))
        case _, "implies", [p, q]:
            return ("if ", *_part(p), ", then " if _is_compound(p) else " then ", *_part(q))
        case ast.Call(_, [inner], changes), "at", _ if _is_compound(inner):
            return ("with ", *listed([_change(x) for x in changes]), ": ", *_clause(inner))
        case ast.Call(_, [*heads, inner], witnesses), "exists", _:
            chosen = dict.fromkeys([*map(ast.unparse, heads), *(str(x.arg) for x in witnesses if not heads)])
            namely = (", namely ", *listed([_change(x) for x in witnesses]), ",") if witnesses else ()
            return (
                "for some ",
                *listed([(Math(x),) for x in chosen]),
                *(namely or ","),
                " ",
                *_closed(inner),
            )
        case _, "iff", [p, q]:
            return (*_closed(p), " if and only if ", *_closed(q))
        case _, "all" | "any" | "unique", [ast.GeneratorExp(body, clauses) | ast.ListComp(body, clauses)]:
            ranges = _ranges(clauses, _QUANTIFIERS[name])
            if _is_compound(body) or any(x.ifs for x in clauses):
                return ("for ", *ranges, ", ", *_part(body))
            return (*_clause(body), " for ", *ranges)
    return (_math(node),)


def _change(given: ast.keyword) -> Words:
    name, value = given.arg, given.value
    if isinstance(value, ast.Lambda):
        name, value = f"{name}[{ast.unparse(value.args)}]", value.body
    return (Math(f"{name}"), " := ", _math(value))


def _part(node: ast.expr) -> Words:
    """A clause within another. A plain `and` or `or` needs no brackets."""
    is_flat = isinstance(node, ast.BoolOp) and not any(map(_is_compound, node.values))
    return _clause(node) if is_flat or not isinstance(node, ast.BoolOp) else _closed(node)


def _ranges(clauses: Iterable[ast.comprehension], quantifier: str) -> Words:
    ranges = []
    for clause in clauses:
        tests = listed([_closed(x) if not isinstance(x, ast.BoolOp) else _part(x) for x in clause.ifs])
        name = element(ast.unparse(clause.target), clause.iter)
        ranges.append((f"{quantifier} ", *name, *((" with ", *tests) if tests else ())))
    return listed(ranges)
