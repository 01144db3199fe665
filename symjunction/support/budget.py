"""Limits on time and work. A deadline is a value of `time.monotonic()`."""

import math
import time
from dataclasses import dataclass

from symjunction.support.errors import InputError

MAX_TIMEOUT = 1e6
GRACE = 3.0  # seconds past a time limit, for a worker to start and to report what it established


class OutOfBudget(Exception):
    """The time or the work that was allowed is used up."""


@dataclass
class Budget:
    """What a search may still spend: time until the deadline, and so many more facts."""

    deadline: float
    facts: float = math.inf

    @property
    def seconds(self) -> float:
        return self.deadline - time.monotonic()

    def spend(self, facts: int = 1) -> None:
        self.facts -= facts
        if self.facts < 0 or self.seconds < 0:
            raise OutOfBudget


def checked_timeout(timeout: float) -> float:
    if math.isnan(timeout) or not 0 < timeout <= MAX_TIMEOUT:
        raise InputError(f"the time limit must be above 0 and at most {MAX_TIMEOUT:,.0f} seconds")
    return timeout


def share(deadline: float, part: float, most: float = math.inf) -> float:
    """An earlier deadline, at most so many seconds away, which leaves the rest of the time to later steps."""
    now = time.monotonic()
    return now + min((deadline - now) * part, most)
