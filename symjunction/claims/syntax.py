"""Claim text into a Python syntax tree, with the limits on it and errors that point at a column."""

import ast
import re
import warnings
from dataclasses import dataclass
from fractions import Fraction

from symjunction.errors import InputError

MAX_LENGTH = 20_000
MAX_NESTING = 100
MAX_EXPONENT = 8
MAX_DIGITS = 100

# What people paste from papers.
_SPELLINGS = {
    "θ": "theta", "Θ": "Theta", "δ": "delta", "σ": "sigma", "π": "pi", "γ": "gamma", "Γ": "Gamma", "ξ": "xi",
    "≤": "<=", "⩽": "<=", "≥": ">=", "⩾": ">=", "≠": "!=", "−": "-", "–": "-", "·": "*", "⋅": "*", "×": "*",
    "^": "**", "²": "**2", "³": "**3", "½": "(1/2)", "∈": " in ", "∉": " not in ", "∪": "|", "∩": "&",
    "∖": "-", "⊆": "<=", "∧": " and ", "∨": " or ", "¬": " not ",
}  # fmt: skip
_HINTS = (
    (r"=>|->|[⇒→⟹]", "write implies(p, q)"),
    (r"[⇔↔⟺]", "write iff(p, q)"),
    (r"=(?<![<>!=]=)(?!=)", "write == to say that two things are equal"),
    (r"&&|\|\|", "write 'and' or 'or'"),
    (r"[∀∃]", "write all(... for a in A) or any(... for a in A)"),
    (r"[∑Σ]", "write sum(... for a in A)"),
    (r"[₀-₉]", "write a link in brackets, as in d[1]"),
    (r"[\\$]", "LaTeX is not understood; write theta, xi[a,b], <= and so on"),
    (r"(?<![\w.])\d+(?![eE][-+]?\d)(?=[A-Za-z(])", "write * for a product"),
)


@dataclass(frozen=True)
class Source:
    """Parsed text. `plain` is what was parsed, in ASCII; `origins` maps it back to what was typed."""

    typed: str
    plain: str
    origins: tuple[int, ...]
    tree: ast.expr

    def error(self, node: ast.expr | ast.keyword | ast.arg, message: str) -> InputError:
        return _pointing(self.typed, self.origins[node.col_offset], message)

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
    first = max(0, column - 60)
    shown = "".join(char if char.isprintable() else " " for char in line[first : first + 100])
    return InputError(f"{place}column {column + 1}: {message}\n  {shown}\n  {' ' * (column - first)}^")


def parse(typed: str) -> Source:
    if len(typed) > MAX_LENGTH:
        raise _pointing(typed, MAX_LENGTH, f"the text is longer than the limit of {MAX_LENGTH:,} characters")
    start = len(typed) - len(typed.lstrip())
    pieces = [" " if char.isspace() else _SPELLINGS.get(char, char) for char in typed[start:]]
    spelt = "".join(pieces)
    plain = spelt.lstrip()
    origins = (*(start + index for index, piece in enumerate(pieces) for _ in piece), len(typed))
    origins = origins[len(spelt) - len(plain) :]
    try:
        return Source(typed, plain, origins, _tree(plain))
    except SyntaxError as error:
        position = min(max((error.offset or len(plain) + 1) - 1, 0), len(plain))
        raise _pointing(typed, origins[position], error.msg) from None


def _problem(position: int, message: str) -> SyntaxError:
    return SyntaxError(message, (None, 1, position + 1, None))


def _tree(plain: str) -> ast.expr:
    if not plain:
        raise _problem(0, "there is nothing here; write a statement such as theta <= 1")
    if long := re.search(rf"\d{{{MAX_DIGITS + 1}}}", plain):
        raise _problem(long.start(), f"a number may have at most {MAX_DIGITS} digits")
    too_deep = f"nested deeper than the limit of {MAX_NESTING} levels"
    try:
        if strange := re.search(r"[^ -~]|#", plain):
            raise _problem(strange.start(), f"{strange.group()!r} is not part of the claim language")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(plain, mode="eval").body
    except (RecursionError, MemoryError):
        raise _problem(0, too_deep) from None
    except SyntaxError as error:
        if "too many nested" in error.msg:
            raise _problem((error.offset or 1) - 1, too_deep) from None
        raise _with_hint(plain, error) from None
    pending: list[tuple[ast.AST, int]] = [(tree, 1)]
    while pending:
        node, depth = pending.pop()
        if depth > MAX_NESTING and isinstance(node, ast.expr):
            raise _problem(node.col_offset, too_deep)
        pending.extend((child, depth + 1) for child in ast.iter_child_nodes(node))
    return tree


def _with_hint(plain: str, error: SyntaxError) -> SyntaxError:
    # The = of at(..., d=d0) is no slip.
    masked = re.sub(r"(,\s*\w+\s*)=", r"\1 ", plain) if "at(" in plain else plain
    for pattern, hint in _HINTS:
        if found := re.search(pattern, masked):
            return _problem(found.start(), f"{found.group()!r} is not understood here; {hint}")
    return error
