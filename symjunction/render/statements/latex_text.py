"""Words as LaTeX that prints them and does not obey them, under pdflatex with no package for fonts."""

import unicodedata

from symjunction.terms.latex_names import GREEK

_SIGNS = {
    "≤": r"\le", "≥": r"\ge", "≠": r"\ne", "×": r"\times", "−": "-", "∈": r"\in", "∉": r"\notin",
    "∅": r"\emptyset", "→": r"\to", "←": r"\leftarrow", "↔": r"\leftrightarrow", "⇒": r"\Rightarrow",
    "⇔": r"\Leftrightarrow", "·": r"\cdot", "′": "{}'", "∞": r"\infty", "≈": r"\approx", "±": r"\pm",
    "⊂": r"\subset", "⊆": r"\subseteq", "∪": r"\cup", "∩": r"\cap", "∖": r"\setminus", "∀": r"\forall",
    "∃": r"\exists", "∑": r"\sum", "∂": r"\partial", "µ": r"\mu", "½": r"\frac{1}{2}", "°": r"{}^\circ",
    "<": "<", ">": ">", "|": "|",
}  # fmt: skip
_ESCAPES = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "[": "{[}",
    "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''", "…": r"\dots{}", "§": r"\S{}",
    "\u0303": r"\llap{$\tilde{\phantom{\theta}}$}",
}  # fmt: skip
_ESCAPES |= {char: f"\\{char}" for char in "&%$#_{}"}
_ACCENTS = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": ".",
    "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0323": "d", "\u0326": "c", "\u0327": "c",
}  # fmt: skip
_NEED_T1 = "ĄąĘęĮįŲųÐðĐđÞþŊŋ«»„"  # LaTeX's default font encoding lacks these
_PLAIN_LETTERS = "ÆæØøßŒœŁłı"


def escape(text: str) -> str:
    """The text on one line, with LaTeX's own signs disarmed. A character that it lacks shows as its code."""
    return "".join(map(_character, unicodedata.normalize("NFC", " ".join(text.split()))))


def _character(char: str) -> str:
    if char in _ESCAPES:
        return _ESCAPES[char]
    if sign := _sign(char):
        return f"${sign}$"
    if " " <= char <= "~" or char in _PLAIN_LETTERS:
        return char
    if char in _NEED_T1:
        return rf"{{\fontencoding{{T1}}\selectfont {char}}}"
    return _accented(char) or f"{{[}}U+{ord(char):04X}]"


def _sign(char: str) -> str | None:
    """The character in mathematics, if it belongs there."""
    if char in GREEK:
        return f"\\{GREEK[char]}"
    position = {"<super>": "^", "<sub>": "_"}.get(unicodedata.decomposition(char).partition(" ")[0])
    plain = unicodedata.normalize("NFKC", char).replace("−", "-")
    if position and plain.isascii():
        return f"{{}}{position}{{{plain}}}"
    return _SIGNS.get(char)


def _accented(char: str) -> str | None:
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if not (marks and letter.isascii() and letter.isalpha() and set(marks) <= set(_ACCENTS)):
        return None
    if char <= "ž":  # up to here, LaTeX reads the letter itself
        return char
    for mark in marks:
        letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
    return letter
