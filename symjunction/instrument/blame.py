"""Whether an exception is the model's own, or comes of its being given our numbers for floats."""

import os
import traceback
from typing import TypeVar

from symjunction.instrument.source_locations import is_library
from symjunction.instrument.unknowns import UNPRINTED
from symjunction.kernel.polynomials import TooLarge

E = TypeVar("E", bound=BaseException)

_HERE = os.path.dirname(__file__)
_OF_VALUES = (ArithmeticError, LookupError, ValueError, AssertionError, StopIteration)
_SIGNS = ("Traced", "ufunc", "dtype('O')")  # in a message
# What Python says of a float too.
_OF_ANY_NUMBER = ("has no len()", "not iterable", "non-iterable", "not subscriptable", "NoneType")


def genuine(error: E) -> E:
    """Mark an error that real NumPy raised, and would raise on floats."""
    vars(error)["genuine"] = True
    return error


def is_too_large(error: BaseException) -> bool:
    return isinstance(error, RecursionError | MemoryError | TooLarge)


def is_the_tracers(error: BaseException) -> bool:
    """In doubt it is the model's: the run on plain floats then has to bear that out."""
    if not isinstance(error, Exception) or vars(error).get("genuine"):
        return False
    text = str(error)
    if UNPRINTED in text and any(words in text for words in ("could not convert", "invalid literal")):
        return True
    if any(sign in text for sign in _SIGNS):
        return not any(words in text for words in _OF_ANY_NUMBER)
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    file = frame.f_code.co_filename
    return is_library(file) and os.path.dirname(file) != _HERE and not isinstance(error, _OF_VALUES)
