"""Time limits. A deadline is a value of `time.monotonic()`."""

import math
import time

from symjunction.support.errors import InputError

MAX_TIMEOUT = 1e6


def checked_timeout(timeout: float) -> float:
    if math.isnan(timeout) or not 0 < timeout <= MAX_TIMEOUT:
        raise InputError(f"the time limit must be above 0 and at most {MAX_TIMEOUT:,.0f} seconds")
    return timeout


def share(deadline: float, part: float) -> float:
    """An earlier deadline, which leaves the rest of the time to later steps."""
    now = time.monotonic()
    return now + (deadline - now) * part
