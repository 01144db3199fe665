"""Running tasks in parallel, where each result may call for more of them."""

import math
import time
from collections import OrderedDict
from collections.abc import Callable, Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, wait
from contextlib import closing
from typing import Any, Generic, TypeVar

from symjunction.support.budget import OutOfBudget

K = TypeVar("K")
T = TypeVar("T")

Progress = Callable[[int, int], None]  # it takes the number of things done, and the total

_TICK = 0.5  # seconds between reports of progress


class Runner(Generic[K]):
    """A queue of tasks, each under a key, in front of an executor.

    Only `width` tasks are handed over at a time, so that a later one can still go first, or be dropped.
    """

    def __init__(self, executor: Executor, width: float = math.inf, deadline: float = math.inf) -> None:
        self.executor, self.width, self.deadline = executor, width, deadline
        self._queue: OrderedDict[K, Callable[[], Any]] = OrderedDict()
        self._running: dict[Future[Any], K] = {}

    def add(self, key: K, task: Callable[[], Any], first: bool = False) -> None:
        self._queue[key] = task
        self._queue.move_to_end(key, last=not first)

    def drop(self, key: K) -> bool:
        """Forget a task unless it has been handed over, and say whether it was still waiting."""
        return self._queue.pop(key, None) is not None

    def abandon(self, unwanted: Callable[[K], bool]) -> None:
        """Forget these tasks, even those that have been handed over."""
        for key in [key for key in self._queue if unwanted(key)]:
            del self._queue[key]
        for future in [future for future, key in self._running.items() if unwanted(key)]:
            del self._running[future]
            future.cancel()

    def finished(
        self, tick: Callable[[], None] = lambda: None
    ) -> Generator[tuple[K, Future[Any]], None, None]:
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
                    if future in self._running:
                        yield self._running.pop(future), future
                tick()
        finally:
            self.abandon(lambda _: True)


def in_order(
    executor: Executor, tasks: Sequence[Callable[[], T]], deadline: float, progress: Progress | None = None
) -> list[T]:
    """The tasks' values. The first exception cancels the rest."""
    runner, values = Runner[int](executor, deadline=deadline), {}
    for index, task in enumerate(tasks):
        runner.add(index, task)
    with closing(runner.finished()) as finished:
        for index, future in finished:
            values[index] = future.result()
            if progress:
                progress(len(values), len(tasks))
    return [values[index] for index in range(len(tasks))]


def awaited(future: Future[T], deadline: float) -> T:
    """The future's value. Raises OutOfBudget at the deadline."""
    if not wait([future], max(deadline - time.monotonic(), 0)).done:
        raise OutOfBudget
    return future.result()


class InProcess(Executor):
    """Runs each task at once. It is for a worker, which its own time limit will stop."""

    def submit(self, fn: Callable[..., T], /, *args: Any, **kwargs: Any) -> Future[T]:
        future = Future[T]()
        try:
            future.set_result(fn(*args, **kwargs))
        except Exception as error:
            future.set_exception(error)
        return future
