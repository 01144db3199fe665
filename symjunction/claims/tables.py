"""The TOML of a claim file, and its values by type."""

import os
import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from symjunction.support.errors import InputError, did_you_mean
from symjunction.support.files import read_text

MAX_BYTES = 1_000_000

Table = Mapping[str, Any]


def proofs_folder() -> Path:
    package = Path(__file__).parent.parent
    # A wheel carries the folder inside the package; a checkout has it at the top.
    return package / "proofs" if (package / "proofs").is_dir() else package.parent / "proofs"


@contextmanager
def opened(path: str | os.PathLike[str]) -> Iterator[Table]:
    """The file's contents. Errors in using them name the file."""
    content = read_text(path, MAX_BYTES)
    try:
        yield tomllib.loads(content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except ValueError as error:
        raise InputError(f"{path}: not valid TOML: {error}{_hint(content, str(error))}") from None
    except RecursionError:
        raise InputError(f"{path}: not valid TOML: nested too deeply") from None


def _hint(content: str, error: str) -> str:
    """Word processors put in characters that look right and are not."""
    number = re.search(r"at line (\d+)", error)
    line = content.split("\n")[int(number[1]) - 1] if number else ""
    if re.search("[“”‘’„]", line):
        return '; use straight quotes, as in "text"'
    invisible = re.search("[\u00a0\u200b\u202f\ufeff]", line)
    return f"; the line holds the invisible character U+{ord(invisible[0]):04X}" if invisible else ""


def known_keys(table: Table, known: Sequence[str]) -> None:
    for key in table:
        if key not in known:
            hint = did_you_mean(key, known) or f"; the keys here are {', '.join(known)}"
            raise InputError(f"unknown key {key!r}{hint}")


def text(table: Table, key: str) -> str:
    value = table.get(key)
    if not isinstance(value, str):
        raise InputError(f"{key} must be text in quotes" if key in table else f"the key {key!r} is missing")
    return value


def texts(table: Table, key: str) -> tuple[str, ...]:
    value = table.get(key, [])
    values = [value] if isinstance(value, str) else value
    if not isinstance(values, list) or not all(isinstance(item, str) for item in values):
        raise InputError(f"{key} must be a list of texts in quotes")
    return tuple(values)


def switch(table: Table, key: str, default: bool = False) -> bool:
    value = table.get(key, default)
    if not isinstance(value, bool):
        raise InputError(f"{key} must be true or false, with no quotes")
    return value


def definitions(table: Table) -> tuple[tuple[str, str], ...]:
    found = table.get("let", {})
    if not isinstance(found, dict):
        raise InputError('let must be a table, as in let."g[a]" = "2 * d[a]"')
    return tuple((head, text(found, head)) for head in found)
