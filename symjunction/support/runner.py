"""Running tasks in parallel, where each result may call for more of them."""

import math
import time
from collections import OrderedDict
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from typing import Any, Generic, TypeVar

from symjunction.support.budget import OutOfBudget

K = TypeVar("K")

Progress = Callable[[int, int], None]  # it takes the number of things done, and the total

_TICK = 0.5  # seconds between reports of progress


class Runner(Generic[K]):
    """A queue of tasks, each under a key, in front of an executor.

    Only `width` tasks are handed over at a time, so that a later one can still go first, or be dropped.
    """

    def __init__(self, executor: Executor, width: int, deadline: float = math.inf) -> None:
        self.executor, self.width, self.deadline = executor, width, deadline
        self._queue: OrderedDict[K, Callable[[], Any]] = OrderedDict()
        self._running: dict[Future[Any], K] = {}

    def add(self, key: K, task: Callable[[], Any], first: bool = False) -> None:
        self._queue[key] = task
        self._queue.move_to_end(key, last=not first)

    def drop(self, key: K) -> bool:
        """Forget a task unless it has been handed over, and say whether it was still waiting."""
        return self._queue.pop(key, None) is not None

    def finished(self, tick: Callable[[], None] = lambda: None) -> Iterator[tuple[K, Future[Any]]]:
        """Each task as it ends, those added meanwhile included. Raises OutOfBudget at the deadline."""
        try:
            while self._queue or self._running:
                while self._queue and len(self._running) < self.width:
                    key, task = self._queue.popitem(last=False)
                    self._running[self.executor.submit(task)] = key
                left = self.deadline - time.monotonic()
                done = wait(self._running, max(min(_TICK, left), 0), FIRST_COMPLETED).done
                if not done and left <= 0:
                    raise OutOfBudget
                for future in done:
                    yield self._running.pop(future), future
                tick()
        finally:
            self._queue.clear()
            while self._running:
                self._running.popitem()[0].cancel()
