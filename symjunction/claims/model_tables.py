"""The `[models.NAME]` tables of a claim file, and the library's models."""

import re
from functools import cache, lru_cache
from keyword import iskeyword
from typing import Any

from symjunction.claims import tables
from symjunction.language.models import Catalogue, ModelText, spelling
from symjunction.support.errors import InputError, naming

MAX_MODELS = 50

_NAME = re.compile(r"[A-Za-z]\w{0,39}(-[A-Za-z]\w{0,39}){0,4}", re.ASCII)
_TEXTS = ("title", "source", "sizes", "maximise", "minimise")
_LISTS = ("vars", "assume", "unknowns", "such_that")
_SPELLINGS = {"maximize": "maximise", "minimize": "minimise"}


def models_in(document: tables.Table, file: str) -> tuple[ModelText, ...]:
    found = document.get("models", {})
    if not isinstance(found, dict) or not all(isinstance(table, dict) for table in found.values()):
        raise InputError("start each model with a line such as [models.mine]")
    if len(found) > MAX_MODELS:
        raise InputError(f"there are more models than the limit of {MAX_MODELS}")
    if len(set(map(spelling, found))) < len(found):
        raise InputError("two models' names differ only in - and _")
    return tuple(_model(name, table, file) for name, table in found.items())


def _model(name: str, written: tables.Table, file: str) -> ModelText:
    with naming(f"model {name!r}"):
        if not _NAME.fullmatch(name) or any(map(iskeyword, name.split("-"))):
            raise InputError("a model's name is words of letters, digits and _, perhaps joined by -")
        table = {_SPELLINGS.get(key, key): value for key, value in written.items()}
        tables.known_keys(table, (*_TEXTS, *_LISTS, "let"))
        if len(written.keys() & {*_SPELLINGS, *_SPELLINGS.values()}) > 1:
            raise InputError("give one objective, in maximise or in minimise")
        fields: dict[str, Any] = {key: tables.text(table, key) for key in _TEXTS if key in table}
        fields |= {key: tables.texts(table, key) for key in _LISTS}
        return ModelText(name, **fields, let=tables.definitions(table), file=file)


def is_function(name: str) -> bool:
    return ":" in name or name.endswith(".py")


def function_model(name: str) -> ModelText:
    """A Python function, before it is traced. Reading a claim file runs no code."""
    positive, untraced = "all(p[a] > 0 for a in A)", f"{name} has not been traced"
    return ModelText(name, vars=("p[a]",), assume=(positive,), unknowns=("f[i]",), untraced=untraced)


@cache
def library_models() -> dict[str, ModelText]:
    """The models of proofs/models/, by name."""
    found: dict[str, ModelText] = {}
    for path in sorted(tables.proofs_folder().glob("models/*.toml")):
        with tables.opened(path) as document:
            found |= {model.name: model for model in models_in(document, str(path))}
    return found


@lru_cache(maxsize=64)
def catalogue(own: tuple[ModelText, ...], zero_turns: bool) -> Catalogue:
    """The library's models, behind a file's own."""
    if not own:
        return Catalogue(library_models, zero_turns)
    library = catalogue((), zero_turns)
    if all(library_models().get(model.name) == model for model in own):
        return library
    return Catalogue(lambda: {model.name: model for model in own}, zero_turns, library)
