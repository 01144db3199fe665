"""Junction files: TOML or JSON, whatever the name ends in. Decimals stay text, to be read exactly."""

import json
import os
import tomllib
from typing import Any

from symjunction.errors import InputError
from symjunction.files import read_text

MAX_BYTES = 20_000_000


def read_document(path: str | os.PathLike[str]) -> dict[str, Any]:
    text = read_text(path, MAX_BYTES)
    is_json = text.lstrip().startswith("{") or str(path).lower().endswith(".json")
    try:
        document = _json(text) if is_json else tomllib.loads(text, parse_float=lambda x: x.replace("_", ""))
    except (ValueError, RecursionError) as error:
        cause = "nested too deeply" if isinstance(error, RecursionError) else str(error).partition("; use")[0]
        raise InputError(f"{path}: not valid {'JSON' if is_json else 'TOML'}: {cause}") from None
    if not isinstance(document, dict):
        raise InputError(f"{path}: a junction is one object, with keys such as C, d, s and xi")
    return document


def _json(text: str) -> Any:
    return json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise ValueError(f"the key {key!r} appears twice")
        data[key] = value
    return data
