"""Claims back into the tables of a claim file."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from symjunction.claims.claim import Claim
from symjunction.claims.library import HIDDEN
from symjunction.claims.model_tables import is_function, library_models

_RANGED = re.compile(r"(?s)(.*\S)\s+for (\w+) in [AB]\s*")
_LAMBDA = re.compile(r"(?s)\s*lambda (\w+)\s*:(.*)")


def as_table(claim: Claim) -> dict[str, Any]:
    """What the claim says and cites. Its hints and rivals become definitions, which are read as such."""
    table = {
        "id": claim.id,
        "title": claim.title,
        "model": claim.model,
        "zero_turns": claim.zero_turns,
        "sizes": claim.sizes,
        "vars": list(claim.vars),
        "let": {head: _one_line(body) for head, body in (*claim.let, *_guides(claim))},
        "assume": list(map(_one_line, claim.assume)),
        "show": _one_line(claim.show),
        "using": [_one_line(entry.replace(HIDDEN, "", 1)) for entry in claim.using],
    }
    return {key: value for key, value in table.items() if value}


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _guides(claim: Claim) -> Iterator[tuple[str, str]]:
    for number, text in enumerate(claim.hints, 1):
        ranged = _RANGED.fullmatch(text)
        yield (f"hint {number}[{ranged[2]}]", ranged[1]) if ranged else (f"hint {number}", text)
    for number, text in enumerate(claim.rivals, 1):
        function = _LAMBDA.fullmatch(text)
        yield (
            (f"rival {number}[{function[1]}]", function[2])
            if function
            else (f"rival {number}[i]", f"{text}[i]")
        )


def as_toml(claims: Sequence[Claim]) -> str:
    """A claim file, with the models that are not the library's."""
    models = {x.name: x for claim in claims for x in claim.models if x != library_models().get(x.name)}
    tables = []
    for name, model in models.items():
        if not is_function(name):
            fields = asdict(model) | {"let": dict(model.let), "name": "", "file": "", "fails": None}
            tables.append(_table(f"[models.{name}]", {key: value for key, value in fields.items() if value}))
    return "\n".join((*tables, *(_table("[[claim]]", as_table(x)) for x in claims)))


def _table(heading: str, table: Mapping[str, Any]) -> str:
    lines = [heading]
    for key, value in table.items():
        if isinstance(value, dict):
            lines += [f"{key}.{_value(head)} = {_value(body)}" for head, body in value.items()]
        else:
            lines.append(f"{key} = {_value(value)}")
    return "\n".join(lines) + "\n"


def _value(value: object) -> str:
    """TOML writes strings, their lists and switches as JSON does, except for one control character."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
