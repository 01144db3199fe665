"""Sending a model to a worker process, which is the only place where an audit runs its code."""

import importlib.util
import io
import linecache
import marshal
import os
import pickle
import sys
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from types import CodeType
from typing import Any, NamedTuple

import cloudpickle

from symjunction.instrument.source_locations import describe_error
from symjunction.models import module_globals
from symjunction.models.loading import ModelSpec, load
from symjunction.models.model import Model
from symjunction.support.errors import InputError


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: Any) -> Any:
        # cloudpickle may drop the file's name, which tracing needs to find the source.
        if isinstance(value, CodeType):
            return marshal.loads, (marshal.dumps(value, 2),)  # this version gives equal bytes for equal code
        return super().reducer_override(value)


def _dumps(value: Any) -> bytes:
    buffer = io.BytesIO()
    _Pickler(buffer).dump(value)
    return buffer.getvalue()


class PackedModel(NamedTuple):
    name: str
    spec: str | bytes  # a name, a file, or a pickled function
    folder: str  # the caller's working directory
    keywords: tuple[str, ...] = ()  # see `load`

    @classmethod
    def of(cls, model: ModelSpec, name: str, keywords: Sequence[str] = ()) -> "PackedModel":
        if isinstance(model, str):
            return cls(name, model, os.getcwd(), tuple(keywords))
        # The source of a notebook's cells exists only in this cache.
        cells = {file: entry for file, entry in linecache.cache.items() if entry[1:2] == (None,)}
        try:
            settings = module_globals.settings(model, _dumps)
            packed = pickle.dumps((module_globals.files(model), _dumps((model, cells, settings))))
        except Exception as error:
            raise InputError(f"{name} cannot be sent to a worker process: {error}") from None
        return cls(name, packed, os.getcwd(), tuple(keywords))


@cache
def received(source: PackedModel) -> Model:
    with suppress(OSError):  # a worker on another machine may not have it
        os.chdir(source.folder)
    if isinstance(source.spec, str):
        return load(source.spec, source.name, source.keywords)
    try:
        modules, packed = pickle.loads(source.spec)
        for name, file in modules.items():
            _import(name, file)
        function, cells, settings = pickle.loads(packed)
        module_globals.apply(settings, _dumps)
    except Exception as error:
        raise InputError(f"{source.name} cannot be loaded in a worker: {describe_error(error)}") from None
    linecache.cache.update(cells)
    return load(function, source.name, source.keywords)


def _import(name: str, file: str) -> None:
    """Load a module from the caller's file, if its name would lead elsewhere or nowhere."""
    try:
        found = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        found = None
    if name in sys.modules or (found and found.origin == file) or not os.path.isfile(file):
        return
    spec = importlib.util.spec_from_file_location(name, file)
    if spec and spec.loader:
        sys.modules[name] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules[name])
