"""Junction files: TOML, JSON or a table of counts. Decimals stay text, to be read exactly."""

import json
import os
import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from symjunction.riemann.reading.junction_keys import IGNORED_KEYS
from symjunction.riemann.reading.numbers import MAX_SOLVED_LINKS, MAX_TURNS
from symjunction.riemann.reading.sheet import SEPARATORS, Sheet, sheets_of_text
from symjunction.riemann.reading.workbook import sheets_of_workbook
from symjunction.support.errors import InputError, naming
from symjunction.support.files import read_text

MAX_BYTES = 20_000_000
_WORKBOOKS = (".xlsx", ".xlsm")
_OTHER_WORKBOOKS = (".xls", ".ods", ".numbers")
_TOML_TURNS = re.compile(r"""(xi|turns)["']?[ \t]*=[ \t]*\[""")
_TOML_KEY = r"""^[ \t]*["']?([\w.-]+)["']?[ \t]*="""
_TOML_TEXT = r'''"""(?s:.*?)"""|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*'|#.*'''
_MAX_COMMAS = MAX_TURNS + 2 * MAX_SOLVED_LINKS


def read_document(path: str | os.PathLike[str]) -> dict[str, Any] | list[Sheet]:
    """The keys of a junction file, or the sheets of a table."""
    ending = Path(path).suffix.lower()
    if ending in _WORKBOOKS:
        with naming(path):
            return sheets_of_workbook(Path(path), MAX_BYTES)
    if ending in _OTHER_WORKBOOKS:
        raise InputError(f"{path}: this kind of workbook cannot be read; save the sheet as CSV or .xlsx")
    text = read_text(path, MAX_BYTES, fallback="cp1252")
    with naming(path):
        if text.lstrip().startswith("{") or ending == ".json":
            return _parsed(_json, text, "JSON")
        return list(sheets_of_text(text)) if _is_table(text, ending) else _parsed(_toml, text, "TOML")


def _is_table(text: str, ending: str) -> bool:
    if ending == ".toml" or _TOML_TURNS.search(text):
        return False
    if ending in (".csv", ".tsv"):
        return True
    assigns = re.search(_TOML_KEY, text.removeprefix("sep="), re.MULTILINE)
    return not assigns and any(separator in text for separator in SEPARATORS)


def _parsed(parse: Callable[[str], Any], text: str, format: str) -> dict[str, Any]:
    try:
        document = parse(text)
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        cause = "nested too deeply" if isinstance(error, RecursionError) else str(error).partition("; use")[0]
        raise InputError(f"not valid {format}: {cause}") from None
    if not isinstance(document, dict):
        raise InputError("a junction is one object, with keys such as C, d, s and xi")
    return document


def _toml(text: str) -> Any:
    if text.count(",") > _MAX_COMMAS:
        _refuse_long_lists(text)
    return tomllib.loads(text, parse_float=lambda x: x.replace("_", ""))


def _refuse_long_lists(text: str) -> None:
    """The parser takes a minute over millions of entries, so count commas outside strings and comments."""
    bare = re.sub(_TOML_TEXT, "", re.sub(_TOML_KEY, r"\1=", text, flags=re.MULTILINE))
    top_level = re.split(
        r"^[ \t]*\[+[ \t]*(?!counterexample\])[A-Za-z]", bare, maxsplit=1, flags=re.MULTILINE
    )[0]
    _, *parts = re.split(_TOML_KEY, top_level, flags=re.MULTILINE)
    for key, value in zip(parts[::2], parts[1::2], strict=True):
        if key.partition(".")[0] not in (*IGNORED_KEYS, "results") and value.count(",") > _MAX_COMMAS:
            raise InputError(
                f"{key} has about {value.count(','):,} entries; "
                f"the limit is {MAX_SOLVED_LINKS:,} links on each side, and {MAX_TURNS:,} turns"
            )


def _json(text: str) -> Any:
    return json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_object)


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    data: dict[str, Any] = {}
    for key, value in pairs:
        if key in data:
            raise ValueError(f"the key {key!r} appears twice")
        data[key] = value
    return data
