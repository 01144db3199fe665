"""This checkout against an earlier one, in the same run: CPU time, and any verdict that differs.

Usage: against_release.py FOLDER [WORD]...   FOLDER is the other checkout; words choose among the rows.
Each command runs in turn in both, and the quicker of two runs counts.
"""

import json
import os
import resource
import shlex
import subprocess
import sys
from pathlib import Path

from measure import header, row

COMMANDS = """
verify
verify -m 3 -n 3
verify -m 20 -n 20
verify -m 3 -n 3 --direct
verify thm-4.3 -m 1000 -n 1000
verify thm-3.8 thm-4.3 -m 4 -n 4 --direct
verify --cross-check
verify tests/conjectures.toml
verify benchmarks/conjectures.toml
verify benchmarks/conjectures-unseen.toml --timeout 20
check 'all(f[b] <= s[b]/2 for b in B)' -m 10 -n 10
check 'all(f[b] <= s[b] for b in B)' -m 3 -n 3 --cases
formula -m 3 -n 3
formula -m 8 -n 1
formula -m 3 -n 3 --cases
formula -m 4 -n 4 --cases
audit examples/tampere.py:flux -m 2 -n 2
audit examples/tampere.py:flux -m 3 -n 3
audit examples/tampere_numpy.py:flux -m 2 -n 2
audit examples/tampere_numpy.py:flux -m 3 -n 3
audit tampere -m 4 -n 4
solve examples/counts.csv
""".strip().splitlines()


def run(checkout, command):
    """The CPU seconds of the whole process tree, and the verdicts by id."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    done = subprocess.run(
        [sys.executable, "-m", "symjunction", *shlex.split(command), "--json"],
        cwd=checkout,
        env=os.environ | {"PYTHONPATH": str(checkout)},
        capture_output=True,
        text=True,
    )
    seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
    results = json.loads(done.stdout).get("results", [])
    return seconds, {x["id"]: x["verdict"] for x in results if "verdict" in x}


if __name__ == "__main__":
    other, here, words = Path(sys.argv[1]).resolve(), Path(__file__).resolve().parents[1], sys.argv[2:]
    header("command", "there, CPU s", "here, CPU s", "ratio", "verdicts that differ")
    for command in COMMANDS:
        if words and not any(word in command for word in words):
            continue
        runs = [run(checkout, command) for checkout in (other, here) * 2]
        (then, old), (now, new) = (min(runs[first::2], key=lambda x: x[0]) for first in (0, 1))
        changes = [f"{id}: {old[id]} → {new.get(id)}" for id in old if old[id] != new.get(id)]
        row(f"`{command}`", then, now, now / then, "; ".join(changes))
