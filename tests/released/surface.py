"""What a release shows through its public interface. Run it as a script to record a new release."""

import inspect
import json
import subprocess
import sys
from pathlib import Path

import symjunction

HERE = Path(__file__).parent
ROOT = HERE.parents[1]

COMMANDS = {
    "verify": ["verify", "thm-4.3/interior", "cor-4.5/regimes-as-printed"],
    "verify at a size": ["verify", "cor-3.2", "-m", "2", "-n", "1", "--direct"],
    "show": ["show"],
    "show a claim": ["show", "thm-3.8/minmax"],
    "show a name": ["show", "theta"],
    "check": ["check", "all(f[a] == d[a] for a in A)"],
    "check by cases": ["check", "f[1] == d[1]", "-m", "2", "-n", "1", "--cases"],
    "errata": ["errata"],
    "formula": ["formula", "-m", "2", "-n", "1"],
    "formula by cases": ["formula", "-m", "2", "-n", "1", "--cases"],
    "audit": ["audit", "examples/faults.py:link_order", "-m", "3", "-n", "1"],
    "solve": ["solve", "examples/merge.toml"],
    "solve counts": ["solve", "examples/counts.csv"],
    "solve densities": ["solve", "examples/densities.toml"],
}


def library_verdicts():
    """Each library claim's verdict, with the size that it is for."""
    files = sorted((ROOT / "proofs").rglob("*.toml"))
    return {
        x.id: f"{x.verdict} at {x.m}×{x.n}" if x.m else x.verdict
        for x in symjunction.verify(*files, timeout=200)
    }


def shape(value, path=""):
    """Every place in a JSON value, with the type that is there."""
    if isinstance(value, dict):
        return {place for key, item in value.items() for place in shape(item, f"{path}.{key}")}
    if isinstance(value, list):
        return {f"{path}: list"}.union(*(shape(item, f"{path}[]") for item in value))
    return {f"{path}: {type(value).__name__}"}


def json_shape(name):
    command = [sys.executable, "-m", "symjunction", *COMMANDS[name], "--json"]
    done = subprocess.run(command, capture_output=True, text=True, cwd=ROOT, timeout=300)
    return sorted({f"exit code {done.returncode}", *shape(json.loads(done.stdout))})


def python_names():
    """Each public name with its parameters and their defaults, and for a class its attributes."""
    found = []
    for name in symjunction.__all__:
        value = getattr(symjunction, name)
        if isinstance(value, type):
            found += [f"{name}.{attribute}" for attribute in vars(value) if not attribute.startswith("_")]
        if value is not symjunction.InputError:
            for index, x in enumerate(inspect.signature(value).parameters.values()):
                place = f" at {index}" if x.kind is x.POSITIONAL_OR_KEYWORD else ""
                default = "" if x.default is x.empty else f"={x.default!r}"
                found.append(f"{name}({x.name}{default}){place}")
    return found


if __name__ == "__main__":
    record = {
        "verdicts": library_verdicts(),
        "json": {name: json_shape(name) for name in COMMANDS},
        "python": python_names(),
    }
    (HERE / "surface.json").write_text(json.dumps(record, indent=1, ensure_ascii=False) + "\n", "utf-8")
