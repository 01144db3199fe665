"""A bound on the lines that a model may run when it is called unchanged, with no hooks in its loops."""

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any

from symjunction.instrument.context import Endless
from symjunction.instrument.source_locations import here, is_library

MAX_LINES = 1_000_000


@contextmanager
def bounded() -> Iterator[None]:
    """Raises Endless past the bound, even if the model catches it. NumPy's warnings are not shown."""
    left = MAX_LINES
    endless: Endless | None = None

    def count(frame: FrameType, event: str, value: Any) -> Any:
        nonlocal left, endless
        left -= 1
        if left < 0:
            endless = Endless(f"a loop outlasts the bound of {MAX_LINES:,} lines{here()}")
            raise endless
        return count

    before = sys.gettrace()
    with warnings.catch_warnings(action="ignore"):
        sys.settrace(lambda frame, event, value: None if is_library(frame.f_code.co_filename) else count)
        try:
            yield
        finally:
            sys.settrace(before)
            if endless:
                raise endless
