"""Finding a model by its name or its file. A file is run as code."""

import ast
import inspect
import linecache
import os
import sys
from collections.abc import Callable, Sequence
from functools import partial
from types import ModuleType
from typing import Any
from zlib import crc32

from symjunction.instrument.source_locations import describe_error
from symjunction.models.builtin import BUILT_IN
from symjunction.models.model import Model
from symjunction.models.module_isolation import Neighbours
from symjunction.support.errors import InputError, did_you_mean
from symjunction.support.files import read_text

MAX_BYTES = 5_000_000

ModelSpec = str | Callable[..., Any]  # a built-in name, "file.py:function", or the function itself


def name_of(spec: ModelSpec) -> str:
    """The model's name, after every check that runs none of its code."""
    if isinstance(spec, partial):
        return name_of(spec.func)
    if callable(spec):
        return str(getattr(spec, "__name__", type(spec).__name__))
    if not isinstance(spec, str):
        raise InputError(f"a model is a built-in name, 'file.py:function' or a function, not {spec!r}")
    if spec not in BUILT_IN:
        path, _, function = spec.rpartition(":")
        if spec.endswith(".py") or (path and not function):
            raise InputError(_function_wanted(spec.rstrip(":")))
        if not path:
            known = f"give one of {', '.join(BUILT_IN)}, or file.py:function"
            raise InputError(f"no model is called {spec!r}: {known}{did_you_mean(spec, BUILT_IN)}")
        if not os.path.isfile(path):
            raise InputError(f"{path}: no such file")
    return spec


def _function_wanted(path: str) -> str:
    """The message for a file alone. Its functions are listed without running it."""
    if not os.path.isfile(path):
        return f"{path}: no such file; a model in a file is written as {path}:flux"
    source = read_text(path, MAX_BYTES)
    try:
        statements = ast.parse(source).body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        statements = []
    functions = [x for x in statements if isinstance(x, ast.FunctionDef) and not x.name.startswith("_")]
    names = [x.name for x in functions if len(x.args.posonlyargs + x.args.args) >= 4 or x.args.vararg]
    choices = f"; it has {', '.join(names)}" if len(names) > 1 else ""
    return f"{path}: name the function too, as in {path}:{names[0] if names else 'flux'}{choices}"


def load(spec: ModelSpec, name: str | None = None, keywords: Sequence[str] = ()) -> Model:
    """`keywords` are the parameters that each call will give by name."""
    name = name or name_of(spec)
    if callable(spec) or spec in BUILT_IN:
        function = spec if callable(spec) else BUILT_IN[spec]
        return Model(name, function, _takes_priorities(name, function, keywords))
    path, _, attribute = spec.rpartition(":")
    with (neighbours := Neighbours(os.path.dirname(os.path.abspath(path)))):
        function = _from_file(path, attribute)
    return Model(name, function, _takes_priorities(name, function, keywords), neighbours)


def _from_file(path: str, name: str) -> Callable[..., Any]:
    source, location = read_text(path, MAX_BYTES), os.path.abspath(path)
    module = ModuleType(f"_symjunction_model_{crc32(os.fsencode(location))}")
    module.__file__ = location
    sys.modules[module.__name__] = module
    linecache.cache[location] = (len(source), None, source.splitlines(keepends=True), location)
    try:
        exec(compile(source, location, "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        where = os.path.basename(error.filename or path)
        raise InputError(
            f"{path}: cannot be imported: {error.msg} at line {error.lineno} of {where}"
        ) from None
    except (Exception, SystemExit) as error:
        raise InputError(f"{path}: cannot be imported: {describe_error(error)}") from None
    functions = {key: value for key, value in vars(module).items() if callable(value)}
    if name not in functions:
        raise InputError(f"{path} has no function called {name!r}{did_you_mean(name, functions)}")
    return functions[name]  # type: ignore[no-any-return]


def _takes_priorities(name: str, function: Callable[..., Any], keywords: Sequence[str]) -> bool:
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # a compiled function may not say
        return False
    named = dict.fromkeys(keywords)
    for keyword in keywords:
        try:
            signature.bind_partial(*range(4), **{keyword: None})
        except TypeError:
            others = list(signature.parameters)[4:]
            hint = did_you_mean(keyword, others)
            raise InputError(f"{name} has no parameter {keyword!r} after (d, s, C, xi){hint}") from None
    # An optional fifth parameter under another name, such as a tolerance, keeps its default.
    count = 5 if list(signature.parameters)[4:5] == ["p"] and "p" not in named else 4
    for arguments in (count, 5):
        try:
            signature.bind(*range(arguments), **named)
        except TypeError:
            continue
        return arguments == 5
    found = ", ".join(signature.parameters)
    raise InputError(f"{name} must take (d, s, C, xi) or (d, s, C, xi, p), but it takes ({found})")
