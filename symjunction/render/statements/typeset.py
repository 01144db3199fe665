"""Setting pages as text and as LaTeX."""

from collections.abc import Iterable, Iterator

from symjunction.render.statements import latex
from symjunction.render.statements.latex_text import escape
from symjunction.render.statements.page import Block, Note, Page, Row, heading
from symjunction.render.statements.parts import name_of
from symjunction.support.wrapping import fitted, wrapped
from symjunction.terms.latex_names import word

_SHARED = ("where", "given", "note")  # the labels of rows that many claims have in common
_LATEX_LABELS = {
    "sizes": "At sizes", "vars": "For all", "let": "Let", "assume": "Assume", "show": "Then",
    "possible": "Possibly", "means": "Defined by", "where": "where", "given": "Always", "above": "As above",
    "note": "Note", "expect": "Status", "flux": "Flux", "inputs": "Inputs", "with": "with", "find": "Find",
    "so that": "such that", "most": "maximising", "least": "minimising",
}  # fmt: skip


def in_sequence(pages: Iterable[Page]) -> Iterator[Page]:
    """The pages, with each built-in definition and standing hypothesis written out only the first time."""
    meant: dict[str, Row] = {}  # what was last said of each head, or each hypothesis
    noted: set[Note | Block] = set()
    for page in pages:
        old = [x for x in page.rows if x.label in _SHARED and meant.get(x.head or x.text) == x]
        meant |= {x.head or x.text: x for x in page.rows if x.head or x.label in _SHARED}
        names = list(dict.fromkeys(f"`{name_of(x.head)}`" for x in old if x.head))
        names += [f"the model {x.name.replace('`', '')}" for x in page.models if x in noted]
        models = tuple(x for x in page.models if x not in noted)
        if any(x.label == "given" for x in old):
            names.append("the standing hypotheses")
        notes = [Note("above", ", ".join(names))] if names else []
        notes += [x for x in page.notes if x.label not in _SHARED or x not in noted]
        noted.update(page.notes, models)
        rows = tuple(x for x in page.rows if x not in old)
        yield page._replace(rows=rows, notes=tuple(notes), models=models)


def as_text(page: Page) -> str:
    lines = [heading(page.key, page.place, page.title), *_text_rows(page.rows, "")]
    for model in page.models:
        lines += [*_wrapped("model", model.words), *_text_rows(model.rows, " " * 8)]
    lines += [line for label, words in page.notes for line in _wrapped(label, words.replace("`", ""))]
    for index, branch in enumerate(page.tree):
        stem, _, words = branch.partition("─ ")
        first, *rest = wrapped(f"  {'' if index else 'uses':7} {stem}─ ", words)
        bars = " " * 10 + stem.replace("├", "│").replace("└", " ")
        lines += [first, *(bars + line[len(bars) :] for line in rest)]
    return fitted("\n".join(lines))


def _text_rows(rows: Iterable[Row], indent: str) -> Iterator[str]:
    previous = ""
    for label, text, head in rows:
        repeated = label == previous and label in _SHARED
        yield from _wrapped("" if repeated else label, f"{head} = {text}" if head else text, indent)
        previous = label


def _wrapped(label: str, text: str, indent: str = "") -> list[str]:
    return wrapped(f"{indent}  {label:7} ", text)


def as_latex(page: Page) -> str:
    """A paragraph for a document that loads amsmath and amssymb."""
    key = rf"\texttt{{{escape(page.key)}}}"
    start = rf"\textbf{{{escape(page.place)}}} ({key})." if page.place else f"{key}."
    items = _items(page.rows, page.kinds)
    for model in page.models:
        items += [(r"\textbf{Model}", escape(model.words)), *_items(model.rows, page.kinds)]
    items += [(_LATEX_LABELS[label], _sentence(words)) for label, words in page.notes]
    items += [("" if index else "Uses", escape(lemma)) for index, lemma in enumerate(page.cited)]
    lines = [r"\begin{flushleft}", f"{start} {escape(page.title)}"]
    if items:
        lines.append(
            r"\begin{list}{}{\leftmargin=6em \labelwidth=5.5em \labelsep=0.5em \itemsep=2pt \parsep=0pt}"
        )
        lines += [rf"\item[{label}\hfill] {text}" for label, text in items]
        lines.append(r"\end{list}")
    return fitted("\n".join((*lines, r"\end{flushleft}")))


def _items(rows: Iterable[Row], kinds: latex.Kinds) -> list[tuple[str, str]]:
    return [(label, rf"\(\displaystyle {line}\)") for label, line in _mathematics(rows, kinds)]


def _sentence(words: str) -> str:
    pieces = enumerate(words.split("`"))
    return "".join(rf"\({latex.formula(x)}\)" if index % 2 else _spaced(x) for index, x in pieces)


def _spaced(words: str) -> str:
    return " ".join(map(escape, words.split(" ")))


def for_notebook(page: Page) -> str:
    items = list(_mathematics(page.rows, page.kinds))
    for model in page.models:
        items += [("Model", word(model.name)), *_mathematics(model.rows, page.kinds)]
    rows = (rf"\text{{{label}}} & \displaystyle {line}" for label, line in items)
    return r"$\begin{array}{ll}" + r" \\ ".join(rows) + r"\end{array}$"


def labelled(rows: Iterable[Row]) -> Iterator[tuple[str, Row]]:
    """Each row after the words that lead into it, which are said once for several rows."""
    previous = ""
    for row in rows:
        yield "" if row.label == previous else _LATEX_LABELS[row.label], row
        previous = row.label


def _mathematics(rows: Iterable[Row], kinds: latex.Kinds) -> Iterator[tuple[str, str]]:
    for label, row in labelled(rows):
        for index, line in enumerate(latex.lines(row.text, kinds, row.head)):
            yield "" if index else label, line
