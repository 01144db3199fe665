"""Claim text into a Python syntax tree, with the limits on it and errors that point at a column."""

import ast
import re
import unicodedata
import warnings
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, cached_property, lru_cache

from symjunction.support.errors import InputError

MAX_LENGTH = 20_000
MAX_NESTING = 100
MAX_VARIABLES = 10  # bound one inside another
MAX_EXPONENT = 8
MAX_DIGITS = 100

_TOO_DEEP = f"nested deeper than the limit of {MAX_NESTING} levels"

# What people paste from papers.
_SPELLINGS = {
    "θ": "theta", "Θ": "Theta", "δ": "delta", "σ": "sigma", "π": "pi", "γ": "gamma", "Γ": "Gamma", "ξ": "xi",
    "α": "alpha", "β": "beta", "≤": "<=", "⩽": "<=", "≦": "<=", "≥": ">=", "⩾": ">=", "≧": ">=", "≠": "!=",
    "−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*", "∗": "*", "÷": "/", "∕": "/", "^": "**", "²": "**2 ",
    "³": "**3 ", "½": "(1/2)", "∈": " in ", "∉": " not in ", "∪": "|", "∩": "&", "∖": "-", "⊆": "<=",
    "⊇": ">=", "∅": "{}", "∧": " and ", "∨": " or ", "¬": " not ",
}  # fmt: skip
# These would parse, but not as they were meant.
_MISLEADING = (
    (r"\^\s*[({]?\s*0(?![\d.])|⁰", "the interior state is written theta0, d0[a], s0[b]"),
    (r"[²³]{2}", "write a power as x**2"),
)
_HINTS = (
    (r"<=+>|<->|[⇔↔⟺]", "write iff(p, q)"),
    (r"=+>|->|[⇒→⟹]", "write implies(p, q)"),
    (r"[\\$]", "LaTeX is not understood; write theta, xi[a,b], <= and so on"),
    (r"[∀∃]", "write all(... for a in A), any(... for a in A) or exists(t, ...)"),
    (r"[∑Σ]", "write sum(... for a in A)"),
    (r"[₀-₉ₐ]|(?<=\w)_\{", "write links in brackets, as in d[1] or xi[a,b]"),
    (r"=<", "write <="),
    (r"<>|~=|/=", "write != to say that two things differ"),
    (r"=(?<![<>!=]=)(?!=)|===", "write == to say that two things are equal"),
    (r"&&|\|\|", "write 'and' or 'or'"),
    (r"[⊂⊊]", "write S <= T for a subset, and S < T for a proper one"),
    (r"∞", "there is no infinity; guard the case instead"),
    (r"√", "there are no roots; square both sides"),
    (r"\*+\s*(?=[<>=!\[),]|$)", "the stationary state is written theta_star, d_star[a], s_star[b]"),
    (r"(?:^|(?<=[(<>=,+*/-]))\s*\|", "write abs(x)"),
    (r"!(?!=)", "write 'not'"),
    (r"(?<![\w.])\d+(?![eE][-+]?\d)(?=[A-Za-z(])", "write * for a product"),
)
_GRAMMAR = (
    ast.BoolOp, ast.BinOp, ast.UnaryOp, ast.Compare, ast.IfExp, ast.Call, ast.Subscript, ast.Tuple, ast.Name,
    ast.Constant, ast.Set, ast.Dict, ast.SetComp, ast.ListComp, ast.GeneratorExp, ast.Lambda, ast.Attribute,
)  # fmt: skip
_FOREIGN: dict[type, str] = {
    ast.Tuple: "; join statements with 'and', and write a set as {1, 2}",
    ast.List: "; write a set as {1, 2}",
    ast.GeneratorExp: "; put it inside all(...), any(...), sum(...), min(...) or max(...)",
    ast.Call: "; write * for a product",
    ast.Subscript: "; write two links as in xi[a,b]",
}


@dataclass(frozen=True)
class Parsed:
    """Parsed text. `plain` is what was parsed, in ASCII; `origins` maps it back to what was typed."""

    typed: str
    plain: str
    origins: tuple[int, ...]
    tree: ast.expr

    def error(self, node: ast.expr | ast.keyword | ast.arg, message: str) -> InputError:
        return _pointing(self.typed, self.origins[node.col_offset], message)

    def foreign(self, node: ast.expr) -> InputError:
        inner = getattr(node, "func", None) or getattr(node, "value", None)
        hint = "" if isinstance(inner, ast.Attribute | ast.Lambda) else _FOREIGN.get(type(node), "")
        return self.error(node, f"this is not part of the claim language{hint}")

    def refuse_foreign(self) -> None:
        """Refuse any kind of Python expression that the language has no use for."""
        for node in ast.walk(self.tree):
            odd = isinstance(node, ast.Constant) and not isinstance(node.value, int | float)
            if isinstance(node, ast.Attribute):
                odd = not isinstance(node.value, ast.Name) or node.attr.startswith("_")
            if isinstance(node, ast.expr) and (odd or not isinstance(node, _GRAMMAR)):
                raise self.foreign(node)

    @cached_property
    def names(self) -> frozenset[str]:
        return frozenset(node.id for node in ast.walk(self.tree) if isinstance(node, ast.Name))

    def text(self, node: ast.expr) -> str:
        return self.plain[node.col_offset : node.end_col_offset]

    def number(self, node: ast.Constant) -> Fraction:
        """The literal exactly as written: 0.1 is one tenth."""
        written = self.text(node).replace("_", "")
        digits, _, exponent = written.lower().partition("e")
        if not re.fullmatch(r"[\d.]+", digits):
            raise self.error(node, "write numbers in decimal")
        if len(written) > MAX_DIGITS or abs(int(exponent or 0)) > MAX_DIGITS:
            raise self.error(node, f"a number may have at most {MAX_DIGITS} digits")
        return Fraction(written)


def _pointing(text: str, position: int, message: str) -> InputError:
    start = text.rfind("\n", 0, position) + 1
    line, column = text[start:].partition("\n")[0], position - start
    place = f"line {text.count(chr(10), 0, start) + 1}, " if "\n" in text.strip() else ""
    first = max(0, column - 50)
    shown = "".join(char if char.isprintable() else " " for char in line[first : first + 78])
    return InputError(f"{place}column {column + 1}: {message}\n  {shown}\n  {' ' * (column - first)}^")


@lru_cache(maxsize=1024)  # claims repeat their file's definitions, and often their hypotheses
def parse(typed: str) -> Parsed:
    if len(typed) > MAX_LENGTH:
        raise _pointing(typed, MAX_LENGTH, f"the text is longer than the limit of {MAX_LENGTH:,} characters")
    for pattern, hint in _MISLEADING:
        if found := re.search(pattern, typed):
            raise _pointing(typed, found.start(), f"{found.group()!r} is not understood here; {hint}")
    start = len(typed) - len(typed.lstrip())
    pieces = list(map(_spelling, typed[start:]))
    spelt = "".join(pieces)
    plain = spelt.lstrip()
    origins = (*[index for index, piece in enumerate(pieces, start) for _ in piece], len(typed))
    origins = origins[len(spelt) - len(plain) :]
    try:
        return Parsed(typed, plain, origins, _tree(plain))
    except SyntaxError as error:
        position = min(max((error.offset or len(plain) + 1) - 1, 0), len(plain))
        raise _pointing(typed, origins[position], error.msg) from None


@cache
def _spelling(char: str) -> str:
    if unicodedata.category(char) in ("Ll", "Lu"):
        char = unicodedata.normalize("NFKC", char)  # a PDF's italic letters
    return " " if char.isspace() else _SPELLINGS.get(char, char)


def _problem(position: int, message: str) -> SyntaxError:
    return SyntaxError(message, (None, 1, position + 1, None))


def _tree(plain: str) -> ast.expr:
    if not plain:
        raise _problem(0, "there is nothing here; write a statement such as theta <= 1")
    if long := re.search(rf"\d{{{MAX_DIGITS + 1}}}", plain):
        raise _problem(long.start(), f"a number may have at most {MAX_DIGITS} digits")
    try:
        if strange := re.search(r"[^ -~]|#", plain):
            raise _problem(strange.start(), f"{strange.group()!r} is not part of the claim language")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(plain, mode="eval").body
    except (RecursionError, MemoryError):
        raise _problem(0, _TOO_DEEP) from None
    except SyntaxError as error:
        if "too many nested" in error.msg:
            raise _problem((error.offset or 1) - 1, _TOO_DEEP) from None
        raise _with_hint(plain, error) from None
    # An expression that nests in another brings a character of its own.
    if len(plain) > MAX_NESTING or plain.count("for") > MAX_VARIABLES:
        _check_nesting(tree, 1, 0)
    return tree


def _check_nesting(node: ast.AST, depth: int, variables: int) -> None:
    variables += len(getattr(node, "generators", ()))
    if depth > MAX_NESTING and isinstance(node, ast.expr):
        raise _problem(node.col_offset, _TOO_DEEP)
    if variables > MAX_VARIABLES and isinstance(node, ast.expr):
        raise _problem(node.col_offset, f"this is past the limit of {MAX_VARIABLES} nested 'for's")
    if not isinstance(node, (ast.Name, ast.Constant)):
        for child in ast.iter_child_nodes(node):
            _check_nesting(child, depth + 1, variables)


def _with_hint(plain: str, error: SyntaxError) -> SyntaxError:
    # The = of at(..., d=d0) is no slip.
    masked = (
        re.sub(r"(,\s*\w+\s*)=", r"\1 ", plain) if re.search(r"\b(at|exists|solves) ?\(", plain) else plain
    )
    for pattern, hint in _HINTS:
        if found := re.search(pattern, masked):
            return _problem(found.start(), f"{found.group().strip()!r} is not understood here; {hint}")
    if "forgot a comma" in error.msg:
        error.msg = "invalid syntax; is an operator missing, such as * or 'and'?"
    return error
