"""Making and saving figures, without pyplot and its global state."""

import io
import os
from functools import partial
from importlib.util import find_spec
from typing import TYPE_CHECKING

from symjunction.support.errors import InputError
from symjunction.support.files import require_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError('plots need matplotlib; in the checkout, run: pip install ".[plot]"')


def check_plot_file(path: str | os.PathLike[str]) -> None:
    """Refuse at once a plot that could not be saved."""
    require_writable(path, ".pdf", ".png", ".svg")
    require_matplotlib()


def new_figure(width: float, height: float) -> "Figure":
    """An empty figure; its size is in inches."""
    require_matplotlib()
    from matplotlib.figure import Figure

    figure = Figure(figsize=(width, height), layout="constrained")
    # Jupyter shows a bare Figure only once pyplot has been loaded.
    vars(figure)["_repr_png_"] = partial(_image, figure, "png", 100)
    return figure


def _image(figure: "Figure", format: str, dpi: int) -> bytes:
    content = io.BytesIO()
    figure.savefig(content, format=format, dpi=dpi)
    return content.getvalue()


def save(figure: "Figure", path: str | os.PathLike[str]) -> None:
    check_plot_file(path)
    write_atomically(path, _image(figure, os.fspath(path).lower().rpartition(".")[2], 200))
