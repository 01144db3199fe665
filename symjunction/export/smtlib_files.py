"""Writing a run's obligations to a folder, with an index, so that others can check them."""

import json
import os
from collections import Counter
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from symjunction.support.errors import InputError
from symjunction.support.files import write_atomically
from symjunction.support.results import Result


def prepare(folder: str | os.PathLike[str]) -> None:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from None


Scripts = Sequence[tuple[str, str]]  # each obligation's name and SMT-LIB text


def write(
    folder: str | os.PathLike[str], replies: Sequence[tuple[Result, Scripts]], reported: Sequence[Result]
) -> None:
    """`reported` has each reply's result as the user sees it."""
    claims, taken = [], set()
    for (decided, scripts), result in zip(replies, reported, strict=True):
        # One claim may be here twice: at the size asked for, and for every size as a lemma.
        stem = result.id.replace("/", "--") + (f".{result.m}x{result.n}" if result.m else "")
        while stem.lower() in taken:
            stem += "_"
        taken.add(stem.lower())
        # A `possible` is refuted by a proof, which is worth checking too.
        has_proof = decided.verdict == "proved" and result.verdict != "unknown"
        files = _named(stem, scripts) if has_proof else {}
        for name, text in files.items():
            write_atomically(Path(folder, name), text)
        kept = ("id", "source", "title", "verdict", "expected", "m", "n", "sizes", "using", "counterexample")
        data = result.to_json()
        claims.append({key: data[key] for key in (*kept, "example")} | {"obligations": list(files)})
    index = {"format": 1, "solver": {"name": "z3", "version": version("z3-solver")}, "claims": claims}
    write_atomically(Path(folder, "index.json"), json.dumps(index, indent=2) + "\n")


def _named(stem: str, scripts: Sequence[tuple[str, str]]) -> dict[str, str]:
    """A file for each obligation. Several parts of a claim may each need a proof that they are defined."""
    files, seen = {}, Counter[str]()
    for name, text in scripts:
        seen[name] += 1
        suffix = f"-{seen[name]}" if seen[name] > 1 else ""
        files[f"{stem}.{name}{suffix}.smt2"] = text
    return files
