"""Claim files: TOML into claims, with errors that name the file, the claim and the key."""

import os
import re
from dataclasses import replace
from typing import Any

from symjunction.claims import tables
from symjunction.claims.claim import Claim, Erratum, denial
from symjunction.claims.model_tables import function_model, is_function, models_in
from symjunction.language.models import ModelText
from symjunction.support.errors import InputError, naming

FORMAT = 1

_ID = re.compile(r"[A-Za-z0-9][\w.+-]{0,99}(/[\w.+-]{1,100}){0,3}", re.ASCII)
_GUIDE = re.compile(r"(hint|rival) \d+(?:\[(\w+)\])?")  # the space keeps it from being anyone's own name
_TEXTS = ("id", "show", "possible", "source", "title", "sizes", "expect")
_LISTS = ("assume", "vars", "using", "hints", "rivals", "equations")
_OTHERS = ("let", "erratum", "model", "zero_turns", "as_denial")
_SHARED = ("claim", "let", "vars", "format", "model", "zero_turns", "models")


def read_claims(path: str | os.PathLike[str], model: str = "") -> list[Claim]:
    """The file's claims. `model` takes the place of the one named at its top."""
    with tables.opened(path) as document:
        if isinstance(document.get("model"), dict | list):
            raise InputError('define a model under [models.mine], and choose one with model = "mine"')
        tables.known_keys(document, _SHARED)
        if document.get("format", FORMAT) != FORMAT:
            raise InputError(f"this release reads format {FORMAT}, not {document['format']!r}")
        models, found = models_in(document, str(path)), document.get("claim", [])
        if (
            not (found or models)
            or not isinstance(found, list)
            or not all(isinstance(t, dict) for t in found)
        ):
            raise InputError("no claims found; start each with a line [[claim]]")
        claims = [_claim(table, number, document, models, str(path)) for number, table in enumerate(found, 1)]
    return [
        replace(claim, model=model) if model and "model" not in table else _with_function(claim)
        for claim, table in zip(claims, found, strict=True)
    ]


def _with_function(claim: Claim) -> Claim:
    """A Python file that a claim names is found beside the claim's own."""
    if not is_function(claim.model):
        return claim
    name = os.path.join(os.path.dirname(claim.file), claim.model)
    return replace(claim, model=name, models=(*claim.models, function_model(name)))


def _claim(
    table: tables.Table, number: int, shared: tables.Table, models: tuple[ModelText, ...], file: str
) -> Claim:
    with naming(f"claim {table.get('id', number)!r}"):
        tables.known_keys(table, (*_TEXTS, *_LISTS, *_OTHERS))
        required = ("id", "possible" if "possible" in table else "show")
        fields: dict[str, Any] = {
            key: tables.text(table, key) for key in _TEXTS if key in (*table, *required)
        }
        fields |= {key: tables.texts(table, key) for key in _LISTS}
        fields["vars"] = tables.texts(shared, "vars") + fields["vars"]
        if not _ID.fullmatch(fields["id"]):
            raise InputError("an id is group/part, in letters, digits and - _ . +")
        if fields.get("expect", "proved") not in ("proved", "refuted"):
            raise InputError('expect is "proved" or "refuted"')
        if "possible" in table or "as_denial" in table:
            fields |= _possibility(table)
        if chooser := next((x for x in (table, shared) if "model" in x), None):
            fields["model"] = tables.text(chooser, "model")
        definitions = tables.definitions(table)
        fields = _with_guides(fields, definitions)
        return Claim(
            **fields,
            let=tables.definitions(shared) + tuple(x for x in definitions if not _GUIDE.fullmatch(x[0])),
            erratum=_erratum(table) if "erratum" in table else None,
            file=file,
            zero_turns=tables.switch(table, "zero_turns", tables.switch(shared, "zero_turns")),
            models=models,
        )


def _with_guides(fields: dict[str, Any], definitions: tuple[tuple[str, str], ...]) -> dict[str, Any]:
    """The fields, with the hints and rivals that `let` carries under heads such as "rival 1[a]"."""
    hints, rivals = [], []
    for head, body in definitions:
        if guide := _GUIDE.fullmatch(head):
            link = guide[2]
            if guide[1] == "rival":
                rivals.append(f"lambda {link}: {body}" if link else body)
            else:
                hints.append(f"{body} for {link} in {'B' if link.startswith('b') else 'A'}" if link else body)
    return fields | {"hints": (*fields["hints"], *hints), "rivals": (*fields["rivals"], *rivals)}


def _possibility(table: tables.Table) -> dict[str, Any]:
    """An example is a counterexample to the denial."""
    if "possible" not in table:
        raise InputError("as_denial goes with possible")
    if "show" in table or "expect" in table:
        raise InputError("possible takes the place of show and expect")
    show = denial(table["possible"])
    return {"show": show, "expect": "refuted", "as_denial": tables.switch(table, "as_denial")}


def _erratum(claim: tables.Table) -> Erratum:
    table = claim["erratum"]
    if not isinstance(table, dict) or claim.get("expect") != "refuted":
        raise InputError('erratum is a table, on a claim with expect = "refuted"')
    tables.known_keys(table, ("kind", "printed", "fix", "corrections"))
    if table.get("kind") not in ("typo", "substance") or not table.get("corrections"):
        raise InputError('an erratum has kind "typo" or "substance", and the ids of its corrections')
    printed, fix = tables.text(table, "printed"), tables.text(table, "fix")
    return Erratum(table["kind"], printed, fix, tables.texts(table, "corrections"))
