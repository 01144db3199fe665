"""The regime diagram: which case holds where, over two parameters."""

import os
from collections.abc import Sequence
from functools import cache, reduce
from typing import TYPE_CHECKING, Any

from symjunction.algebra.simplify import order
from symjunction.formulas.plots.plane import Plane, plane_of
from symjunction.formulas.verdict import Derivation
from symjunction.formulas.writers.latex import to_latex
from symjunction.models.domain import parameters_in, replaced
from symjunction.support.errors import InputError
from symjunction.support.figures import check_plot_file, new_figure, save
from symjunction.support.wrapping import wrapped
from symjunction.terms.core import ZERO, Term, and_, lt
from symjunction.terms.text import to_text

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GRID = 481
_SIDE = 4.2  # inches, about
_FONT = 9
_CAPTION_SYMBOLS = 12  # to a line
_COLOURS = ("#e3eed9", "#cfe2f3", "#fde3c4", "#e9cfdc", "#fbf3c2", "#cdebe4", "#dcd8ee", "#f4cdc6", "#e2e2e2")


def regime_diagram(
    formula: Derivation, axes: str | Sequence[str], file: str | os.PathLike[str] | None
) -> "Figure":
    if file is not None:
        check_plot_file(file)
    if not formula.cases:
        raise InputError("a regime diagram shows the cases: ask for the formula with cases=True")
    plane, figure = plane_of(formula.domain, axes), new_figure(_SIDE + 0.6, _SIDE + 0.7)
    import numpy as np
    from matplotlib.patches import Patch

    chart = figure.add_subplot()
    x, y = np.meshgrid(*(np.linspace(end * 1e-6, end * (1 - 1e-6), _GRID) for end in plane.ends))
    legend, drawn = [], 0
    for number, (case, margin) in enumerate(
        zip(formula.cases, _margins(formula, plane, x, y), strict=True), 1
    ):
        if not (inside := margin >= 0).any():
            continue
        colour, drawn = _COLOURS[drawn % len(_COLOURS)], drawn + 1
        chart.contourf(x, y, margin, [-1e-300, np.inf], colors=[colour])
        if not inside.all():
            chart.contour(x, y, margin, [-1e-300], colors="black", linewidths=0.8, linestyles="solid")
        name = str(case.pattern)
        label, place = _label(inside, f"({number})", name)
        chart.text(x[place], y[place], label, ha="center", va="center", fontsize=_FONT)
        if label == f"({number})":
            legend.append(Patch(facecolor=colour, edgecolor="black", linewidth=0.5, label=f"{label} {name}"))
    if not drawn:
        raise InputError("no case covers an area of this plane: the settings leave a line or a point")
    horizontal, vertical = (f"${to_latex(axis)}$" for axis in plane.axes)
    chart.set(
        xlabel=horizontal, ylabel=vertical, xlim=(0, plane.ends[0]), ylim=(0, plane.ends[1]), box_aspect=1
    )
    caption = _caption(formula)
    chart.set_title(caption, fontsize=_FONT)
    if legend:
        figure.legend(handles=legend, loc="outside lower center", frameon=False, fontsize=_FONT)
    figure.set_figheight(figure.get_figheight() + 0.2 * (len(legend) + caption.count("\n")))
    if file is not None:
        save(figure, file)
    return figure


def _margins(formula: Derivation, plane: Plane, x: Any, y: Any) -> list[Any]:
    """For each case, a function on the grid that is positive inside it, and smooth across each border."""
    import numpy as np

    folds = {"add": np.add, "mul": np.multiply, "div": np.divide}
    folds |= {"min": np.minimum, "and": np.minimum, "max": np.maximum, "or": np.maximum}

    @cache
    def value(term: Term) -> Any:
        parts = [value(arg) for arg in term.args if term.op != "symbol"]
        match term.op:
            case "symbol" if term not in plane.axes:
                raise InputError(f"a diagram needs {to_text(term)} set too")
            case "symbol":
                return x if term is plane.axes[0] else y
            case "num" | "bool":
                return float(term.value) if term.op == "num" else np.inf if term.value else -np.inf
            case "le" | "lt" | "eq":
                gap = parts[1] - parts[0] + 0 * x
                if np.all(np.abs(gap) <= 1e-12 * np.abs(parts[0])):  # a tie all over the plane
                    return -np.inf if term.op == "lt" else np.inf
                return -np.inf if term.op == "eq" else gap / np.nanmedian(np.abs(gap[gap != 0]))
            case "not":
                return -parts[0]
            case "ite":
                return np.where(parts[0] >= 0, *parts[1:])
        return reduce(folds[term.op], parts)

    hypotheses = [replaced(h, plane.rest) for h in formula.domain.hypotheses]
    bounds = [h for h in hypotheses if set(parameters_in(h)) <= set(plane.axes)]
    bounds += [lt(ZERO, share) for share in plane.rest.values()]
    with np.errstate(all="ignore"):
        margins = (value(and_(*bounds, replaced(case.condition, plane.rest))) for case in formula.cases)
        return [np.broadcast_to(np.nan_to_num(x_, nan=-1, posinf=1, neginf=-1), x.shape) for x_ in margins]


def _label(inside: Any, number: str, name: str) -> tuple[str, tuple[int, int]]:
    """The fullest label that fits in the region, and the cell with the most room around it."""
    import numpy as np

    counts = np.pad(inside.cumsum(0).cumsum(1), ((1, 0), (1, 0)))
    cells = _GRID / (_SIDE * 72)  # to a point
    wordings = [name.replace("; ", ";\n"), "\n".join(wrapped("", name, 13, hang=0, breaks=()))]
    for label in (*(f"{number}\n{words}" for words in wordings), number):
        lines = label.split("\n")
        width, height = 0.56 * _FONT * max(map(len, lines)) + 4, 1.2 * _FONT * len(lines) + 4
        for scale in (3, 2, 1.5, 1.2, 1, *((0.7, 0.4, 0.2, 0) if label == number else ())):
            across, up = (max(1, int(side * cells * scale)) for side in (width, height))
            boxes = (
                counts[up:, across:] - counts[:-up, across:] - counts[up:, :-across] + counts[:-up, :-across]
            )
            if len(fits := np.argwhere(boxes == up * across)):
                row, column = fits[np.square(fits - fits.mean(0)).sum(1).argmin()]
                return label, (row + up // 2, column + across // 2)
    raise ValueError("the region is empty")


def _caption(formula: Derivation) -> str:
    """The settings, those with one value together."""
    groups: dict[tuple[str, Term], list[Term]] = {}
    for parameter, value in sorted(formula.domain.fixed, key=lambda pair: order(pair[0])):
        groups.setdefault((parameter.value.name, value), []).append(parameter)
    lines, used = [""], 0
    for (_, value), parameters in groups.items():
        if used and used + len(parameters) >= _CAPTION_SYMBOLS:
            lines, used = [*lines, ""], 0
        lines[-1] += f"${' = '.join(map(to_latex, parameters))} = {_short(value)}$,  "
        used += len(parameters) + 1
    return "\n".join(line.rstrip() for line in lines).rstrip(",")


def _short(value: Term) -> str:
    if value.op != "num":
        return to_latex(value)
    return f"{float(value.value):g}" if 10**4 % value.value.denominator == 0 else str(value.value)
