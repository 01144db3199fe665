"""Making and saving figures, without pyplot and its global state."""

import io
import os
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from symjunction.support.errors import InputError
from symjunction.support.files import write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FORMATS = ("pdf", "png", "svg")
_MISSING = 'plots need matplotlib; in the checkout, run: pip install ".[plot]"'


def check_plot_file(path: str | os.PathLike[str]) -> str:
    """The format that the file's ending names. Call it before long work, to refuse at once."""
    ending = Path(path).suffix.lower().removeprefix(".")
    if ending not in FORMATS:
        raise InputError(f"{path}: a plot's file name must end in .pdf, .png or .svg")
    if not Path(path).parent.is_dir():
        raise InputError(f"{path}: cannot be written: its folder does not exist")
    if find_spec("matplotlib") is None:
        raise InputError(_MISSING)
    return ending


def new_figure(width: float, height: float) -> "Figure":
    """An empty figure; its size is in inches."""
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise InputError(_MISSING) from None
    figure = Figure(figsize=(width, height), layout="constrained")
    # Jupyter shows a bare Figure only once pyplot has been loaded.
    vars(figure)["_repr_png_"] = partial(_image, figure, "png", 100)
    return figure


def _image(figure: "Figure", format: str, dpi: int) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=format, dpi=dpi)
    return content.getvalue()


def save(figure: "Figure", path: str | os.PathLike[str]) -> None:
    write_atomically(path, _image(figure, check_plot_file(path), 200))
