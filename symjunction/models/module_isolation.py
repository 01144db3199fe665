"""The modules that a model's file imports. Two versions of a simulator each see their own."""

import os
import sys
import threading
from types import ModuleType

from symjunction.instrument.source_locations import is_installed

_ONE_AT_A_TIME = threading.RLock()


class Neighbours:
    """While it is entered, Python imports as it would for a script in the folder."""

    def __init__(self, folder: str) -> None:
        self._path = [folder, *(entry for entry in sys.path if entry != folder)]
        self._modules: dict[str, ModuleType] = {}
        self._folder, self._depth = folder + os.sep, 0
        self._names = {name.removesuffix(".py") for name in os.listdir(folder) if _is_module(folder, name)}

    def __enter__(self) -> None:
        _ONE_AT_A_TIME.acquire()
        self._depth += 1
        if self._depth > 1:
            return
        self._outer_path, sys.path = sys.path, self._path
        self._hidden = {name: sys.modules.pop(name) for name in self._namesakes()}
        sys.modules.update(self._modules)
        self._count = len(sys.modules)

    def __exit__(self, *exception: object) -> None:
        self._depth -= 1
        if not self._depth:
            # Modules are listed in the order of their import.
            new = list(sys.modules)[self._count :] if len(sys.modules) > self._count else ()
            self._modules |= {name: sys.modules[name] for name in new if _is_own(sys.modules[name])}
            for name in self._modules:
                sys.modules.pop(name, None)
            sys.modules.update(self._hidden)
            self._path, sys.path = sys.path, self._outer_path
        _ONE_AT_A_TIME.release()

    def _namesakes(self) -> set[str]:
        """The caller's modules that would be taken for the file's own."""
        others = {
            name
            for name in sys.modules.keys() & self._names
            if _is_own(sys.modules[name]) and not _location(sys.modules[name]).startswith(self._folder)
        } - {"__main__"}
        within = {name for name in sys.modules if name.partition(".")[0] in others} if others else set()
        return within | (sys.modules.keys() & self._modules)


def _is_module(folder: str, name: str) -> bool:
    return name.endswith(".py") or os.path.isfile(os.path.join(folder, name, "__init__.py"))


def _location(module: ModuleType) -> str:
    held = getattr(module, "__dict__", {})
    file, folders = held.get("__file__"), held.get("__path__")
    return file if isinstance(file, str) else next(iter(folders or ()), "")


def _is_own(module: ModuleType) -> bool:
    """A compiled module cannot be loaded twice, so it is shared."""
    location = _location(module)
    return bool(location) and not is_installed(location) and not location.endswith((".so", ".pyd"))
