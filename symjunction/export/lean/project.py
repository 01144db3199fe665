"""Writing a run's claims and proofs as a Lake project. It needs no Lean, and checks nothing."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from symjunction.claims.claim import Claim, compile_claim
from symjunction.export.lean.exported import Example, Exported, proof_name, quoted
from symjunction.export.lean.literal import deep_recursion
from symjunction.export.lean.statements.claims import example_of, theorem_of
from symjunction.export.lean.statements.text import Glossary
from symjunction.support.errors import InputError
from symjunction.support.files import write_atomically
from symjunction.support.results import Result

Folder = str | os.PathLike[str]

_PRELUDE = Path(__file__).parent / "prelude"
_TOOLCHAIN = "leanprover/lean4:v4.33.0\n"
_LAKEFILE = """# Written by symjunction
name = "symjunction"
defaultTargets = ["Symjunction"]

[[lean_lib]]
name = "Symjunction"
moreLeanArgs = ["--memory=3000", "--threads=1"]
leanOptions = { autoImplicit = false, maxRecDepth = 10000, maxHeartbeats = 0, linter.unusedVariables = false }
"""
_FILE_SIZE = 2_000_000  # characters
_READ = ("Certificate", "Statements", "Examples")  # by every file of proofs
_EXAMPLES = {
    "witness": "The hypotheses can hold",
    "false": "A counterexample",
    "undefined": "A junction at which the claim has no value",
}


def prepare(folder: Folder) -> None:
    """Make the folder, unless that would overwrite a project of someone else's."""
    lakefile = Path(folder, "lakefile.toml")
    try:
        ours = lakefile.is_file() and lakefile.read_bytes().startswith(_LAKEFILE.encode().splitlines()[0])
        names = ("lakefile.toml", "lakefile.lean", "lean-toolchain", "Symjunction.lean", "Symjunction")
        if not ours and (found := next((x for x in names if Path(folder, x).exists()), None)):
            raise InputError(
                f"{folder}: it has a {found} that symjunction did not write; name another folder"
            )
        Path(folder).mkdir(parents=True, exist_ok=True)
        write_atomically(lakefile, _LAKEFILE)
        Path(folder, "Symjunction", "Proofs").mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}") from None


def write(
    folder: Folder, asked: Sequence[tuple[Claim, Result, Exported | None]], others: Mapping[str, Exported]
) -> list[Result]:
    """The results, each with its theorem's name or the reason for having none. `others` has the lemmas."""
    project = _Project(others)
    with deep_recursion():
        results = [project.add(*entry) for entry in asked]
    files = project.files()
    for old in Path(folder, "Symjunction", "Proofs").glob("*.lean"):
        if f"Symjunction/Proofs/{old.name}" not in files:
            old.unlink()
    for name, text in files.items():
        write_atomically(Path(folder, name), text)
    return results


def _comment(*texts: str) -> str:
    """A user's words, in which nothing can open or close a comment."""
    text = " ".join(": ".join(filter(None, texts)).split())
    printable = "".join(x for x in text if x.isprintable())
    return f"/-- {re.sub(r'(?<=/)(?=-)|(?<=-)(?=/)', ' ', printable)} -/\n" if printable else ""


def _imports(*modules: str) -> str:
    return "".join(f"import Symjunction.{name}\n" for name in modules)


def _for_readers(imported: Sequence[str], about: str, blocks: Sequence[str]) -> str:
    return "\n\n".join((f"{_imports(*imported)}/-! {about} -/\nnamespace Symjunction", *blocks)) + "\n"


class _Certificates:
    """The files of proofs. Lean takes a second to start, and too much memory for one very large file."""

    def __init__(self) -> None:
        self._texts: list[str] = []
        self._imported: list[set[int]] = []

    def add(self, label: str, text: str, after: Iterable[int] = ()) -> int:
        """The number of the file that the certificate goes in, which will import those that it needs."""
        if not self._texts or len(self._texts[-1]) + len(text) > _FILE_SIZE:
            self._texts.append("")
            self._imported.append(set())
        self._texts[-1] += f"\n-- {label}\n{text}"
        self._imported[-1].update(number for number in after if number < len(self._texts))
        return len(self._texts)

    def modules(self) -> dict[str, str]:
        return {
            f"Proofs.Part{number}": _imports(*_READ, *(f"Proofs.Part{x}" for x in sorted(imported))) + text
            for number, (text, imported) in enumerate(zip(self._texts, self._imported, strict=True), 1)
        }


class _Project:
    def __init__(self, lemmas: Mapping[str, Exported]) -> None:
        self._lemmas, self._glossary, self._certificates = lemmas, Glossary(), _Certificates()
        self._statements: list[str] = []
        self._examples: list[str] = []
        self._theorems: dict[str, str] = {}
        self._places: dict[str, int] = {}  # of each kernel theorem, among the certificates

    def add(self, claim: Claim, result: Result, exported: Exported | None) -> Result:
        if exported is None or result.verdict not in ("proved", "refuted"):
            return replace(result, lean_reason="there is no proof or counterexample of the whole claim")
        name, example = quoted("Theorem", claim.id), exported.example
        if example and example.kind != "witness":
            if example.certificate:
                self._add_example(name, claim, example)
            return replace(result, lean=name if example.certificate else None, lean_reason=example.reason)
        if reason := exported.reason or self._obstacle(exported):
            return replace(result, lean_reason=reason)
        self._certificates.add(claim.id, exported.bridge, [self._proof(claim.id, exported)])
        stated = theorem_of(compile_claim(claim), exported.size)
        text = self._glossary.statement(f"Statement.«{claim.id}»", stated)
        self._statements.append(_comment(claim.source, claim.title) + text)
        self._theorems[name] = f"(K) [OrderedField K] : Statement.«{claim.id}» K := Certified.«{claim.id}» K"
        if example and example.certificate:
            self._add_example(quoted("Witness", claim.id), claim, example)
        elif example:
            reason = f"with no example of its hypotheses: {example.reason}"
        return replace(result, lean=name, lean_reason=reason)

    def _add_example(self, name: str, claim: Claim, example: Example) -> None:
        self._certificates.add(claim.id, example.certificate)
        stated = example_of(compile_claim(claim), example.size, example.kind)
        what = "An example" if claim.possible and example.kind == "false" else _EXAMPLES[example.kind]
        text = self._glossary.statement(f"Example.«{claim.id}»", stated)
        self._examples.append(_comment(what, claim.source, claim.title) + text)
        self._theorems[name] = f": Example.«{claim.id}» Rat := CertifiedExample.«{claim.id}» Rat"

    def _obstacle(self, exported: Exported) -> str:
        """Why a lemma under the proof is not exported, if one is not."""
        pending = list(exported.lemmas)
        for name in pending:
            lemma = self._lemmas[name]
            if not lemma.proof:
                return f"it rests on {name}, and there {lemma.reason}"
            pending += [x for x in lemma.lemmas if x not in pending]
        return ""

    def _proof(self, claim_id: str, exported: Exported) -> int:
        name = proof_name(claim_id, exported.size)
        if name not in self._places:
            cited = [self._proof(x, self._lemmas[x]) for x in exported.lemmas]
            self._places[name] = self._certificates.add(claim_id, exported.proof, cited)
        return self._places[name]

    def files(self) -> dict[str, str]:
        theorems = [
            f"theorem {name.removeprefix('Symjunction.')} {text}" for name, text in self._theorems.items()
        ]
        check = " ".join(("#standard_axioms", *self._theorems))
        definitions = "\n".join(
            ("noncomputable section\nvariable {K : Type} [OrderedField K]\n", *self._glossary.lines)
        )
        proofs = self._certificates.modules()
        modules = {
            **{path.stem: path.read_text(encoding="utf-8") for path in sorted(_PRELUDE.glob("*.lean"))},
            "Definitions": _for_readers(["Basic"], "The definitions that the claims use.", [definitions]),
            "Statements": _for_readers(
                ["Definitions"], "The claims. Each also says that no denominator is zero.", self._statements
            ),
            "Examples": _for_readers(
                ["Definitions"], "Counterexamples, and witnesses that hypotheses can hold.", self._examples
            ),
            **proofs,
        }
        about = "Each statement holds in every ordered field, and each example over the rationals."
        return {
            "lean-toolchain": _TOOLCHAIN,
            **{f"Symjunction/{name.replace('.', '/')}.lean": text for name, text in modules.items()},
            "Symjunction.lean": _for_readers([*_READ, *proofs], about, ["\n".join(theorems), check]),
        }
