"""The arms of the branches that merging hides. Each needs an input of its own, as a path does."""

import inspect
import traceback
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field

from symjunction.instrument.source_locations import here, is_library
from symjunction.symexec.paths.path import Conditions

_OPTIONAL_WAYS = 8


@dataclass
class Arm:
    words: str
    optional: bool  # it picks a value and skips no code, as in `min`, so a proof need not wait for it
    sampled: bool = False
    ways: dict[Conditions, None] = field(default_factory=dict)  # each leads to it


class Arms:
    def __init__(self) -> None:
        self._found: dict[Hashable, Arm] = {}

    def note(
        self, key: Hashable, words: str, optional: bool, way: Callable[[], tuple[Conditions, bool]]
    ) -> None:
        """A run comes to an arm. `way` gives its conditions, and whether a sample meets them."""
        arm = self._found.get(key) or self._found.setdefault(key, Arm(f"{words}{here()}", optional))
        if not arm.sampled and not (optional and len(arm.ways) >= _OPTIONAL_WAYS):
            conditions, arm.sampled = way()
            arm.ways[conditions] = None

    def unsampled(self) -> list[Arm]:
        return [arm for arm in self._found.values() if not arm.sampled]


def position() -> Hashable:
    """Where the model is: the instruction in each of its calls."""
    frames = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
    return tuple((id(x.f_code), x.f_lasti) for x in frames if not is_library(x.f_code.co_filename))
