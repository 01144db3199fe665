"""Setting an argument as text, as LaTeX and as HTML."""

from collections.abc import Callable, Iterator, Sequence
from html import escape as html_escape

from symjunction.render.arguments.plain_math import plain
from symjunction.render.arguments.prose import Line, Link, Math, Prose, Words
from symjunction.render.statements import latex
from symjunction.render.statements.latex_text import escape
from symjunction.support.wrapping import COLUMNS, width, wrapped

_DEEPEST = 6  # blocks that are indented
_GLUE = "␣"  # a space at which a line had better not end
_BREAKS = (r"(?<=;) ", " ", f"{_GLUE}(?=[=<>≤≥≠] )", _GLUE)


def _joined(
    words: Words, text: Callable[[str], str], math: Callable[[Math], str], link: Callable[[str], str]
) -> str:
    return "".join(
        math(x) if isinstance(x, Math) else link(x.id) if isinstance(x, Link) else text(x) for x in words
    )


def as_text(prose: Prose) -> str:
    def said(words: Words) -> str:
        return _joined(words, str, lambda x: plain(x.text, prose.kinds).replace(" ", _GLUE), str)

    lines = []
    for heading, part in prose.sections:
        lines += [heading] if heading else []
        for line in part:
            start = "  " * (min(line.depth, _DEEPEST) + bool(heading)) + f"{line.label} " * bool(line.label)
            lines += wrapped(start, said(line.words), hang=0 if line.label else 2, breaks=_BREAKS)
            if not line.reason:
                continue
            reason = f"[{said(line.reason)}]"
            if width(lines[-1]) + width(reason) + 2 <= COLUMNS:
                lines[-1] += f"  {reason}"
            else:
                lines += wrapped(" " * (len(start) + 2), reason, hang=1, breaks=_BREAKS)
    return "\n".join(x.replace(_GLUE, " ") for x in lines)


def as_latex(prose: Prose) -> str:
    """Paragraphs and a `proof` environment, for a document that loads amsmath, amssymb and amsthm."""

    def math(formula: Math) -> str:
        return " ".join(rf"\({x}\)" for x in latex.lines(formula.text, prose.kinds))

    def said(words: Words) -> str:
        return _joined(words, _spaced, math, lambda x: rf"\texttt{{{escape(x)}}}")

    def paragraphs(part: Sequence[Line]) -> Iterator[str]:
        for line in part:
            label = rf"\makebox[2.6em][l]{{{escape(line.label)}}}" if line.label else ""
            reason = rf" \quad{{\small[{said(line.reason)}]}}" if line.reason else ""
            indent = rf"\raggedright\leftskip={1.2 * min(line.depth, _DEEPEST):g}em\noindent\hangindent=2.6em"
            yield rf"{{{indent}{{}}{label}{said(line.words)}{reason}\par}}"

    lines = []
    for heading, part in prose.sections:
        if part is prose.proof:
            lines += [r"\begin{proof}\leavevmode\par", *paragraphs(part), r"\end{proof}"]
        else:
            lines += [rf"\par\smallskip\noindent\textit{{{heading}}}\par"] * bool(heading) + [
                *paragraphs(part)
            ]
    return "\n".join(lines)


def _spaced(words: str) -> str:
    return " ".join(map(escape, words.split(" ")))


def _for_mathjax(formula: str) -> str:
    return rf"\({html_escape(formula)}\)"


def _code(name: str) -> str:
    return f"<code>{html_escape(name)}</code>"


def as_html(
    prose: Prose, math: Callable[[str], str] = _for_mathjax, link: Callable[[str], str] = _code
) -> str:
    """`math` sets LaTeX, and `link` the id of a lemma. By default it is for a notebook."""

    def text(words: str) -> str:
        # The class keeps MathJax from typesetting a dollar sign in a user's title.
        is_plain = "$" not in words and "\\" not in words
        return (
            html_escape(words)
            if is_plain
            else f'<span class="tex2jax_ignore mathjax_ignore">{html_escape(words)}</span>'
        )

    def said(words: Words) -> str:
        return _joined(words, text, lambda x: math(latex.formula(x.text, prose.kinds)), link)

    lines = []
    for heading, part in prose.sections:
        lines += [f"<p><i>{heading}</i></p>"] * bool(heading)
        for line in part:
            style = f"margin:.2em 0 .2em {2 + 1.2 * min(line.depth, _DEEPEST):g}em;text-indent:-2em"
            reason = f' <small style="opacity:.7">[{said(line.reason)}]</small>' if line.reason else ""
            lines.append(f'<p style="{style}"><b>{line.label}</b> {said(line.words)}{reason}</p>')
    return "\n".join(lines)
