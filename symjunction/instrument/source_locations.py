"""Whose code a file holds, and the line of the model that something happened at."""

import inspect
import linecache
import os
import sysconfig
import traceback
from collections.abc import Iterable
from functools import cache
from types import FrameType

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep
_BUILT_IN = tuple(os.path.join(_PACKAGE, "models", name) for name in ("builtin.py", "simplex.py"))
_STANDARD = sysconfig.get_path("stdlib") + os.sep
_INSTALLED = ("site-packages", "dist-packages")
# A simulator may be installed like any other package, so the tools that it is built from are named.
_TOOLS = frozenset({
    "numpy", "scipy", "pandas", "numba", "llvmlite", "sympy", "mpmath", "matplotlib", "networkx",
    "jax", "torch", "IPython", "ipykernel", "pytest", "_pytest", "PIL", "tqdm",
})  # fmt: skip


def _installed_as(filename: str) -> str | None:
    parts = filename.split(os.sep)
    return next((parts[i + 1] for i, part in enumerate(parts[:-1]) if part in _INSTALLED), None)


def is_installed(filename: str) -> bool:
    """Whether the file is Python's, ours, or that of an installed package."""
    return _installed_as(filename) is not None or filename.startswith((_STANDARD, _PACKAGE))


@cache
def is_library(filename: str) -> bool:
    """Whether the file is no part of any model."""
    if filename.startswith(_PACKAGE):
        return filename not in _BUILT_IN
    package = _installed_as(filename)
    return package in _TOOLS if package else filename.startswith((_STANDARD, "<frozen"))


def _place(frames: Iterable[tuple[FrameType, int]]) -> str:
    """The first of these lines that is the model's own, as a clause."""
    for frame, line in frames:
        if not is_library(frame.f_code.co_filename):
            return f" at line {line} of {os.path.basename(frame.f_code.co_filename)}"
    return ""


def here() -> str:
    return _place(traceback.walk_stack(inspect.currentframe()))


def lacks_source() -> bool:
    """Whether the model's code that is running was given to `exec`, or the like."""
    files = (frame.f_code.co_filename for frame, _ in traceback.walk_stack(inspect.currentframe()))
    return not linecache.getlines(next((file for file in files if not is_library(file)), __file__))


def place_of(error: BaseException) -> str:
    return _place(reversed(list(traceback.walk_tb(error.__traceback__))))


def describe_error(error: BaseException) -> str:
    # The text of a ZeroDivisionError depends on the type of the numbers, and adds nothing.
    text = "" if isinstance(error, ZeroDivisionError) else " ".join(str(error)[:200].split())
    text = text.replace("TracedNumber", "float").replace("TracedArray", "numpy.ndarray")
    return f"{type(error).__name__}{f' ({text})' if text else ''}{place_of(error)}"
