"""`check` on each conjecture of tests/conjectures.toml, one whole process apiece.

The baseline is `check False -m 1 -n 1`, which does little but start up.
"""

import statistics
import tomllib
from pathlib import Path

from measure import header, row, symjunction

CORPUS = Path(__file__).parent.parent / "tests" / "conjectures.toml"
PROVED, REFUTED = 0, 1  # exit codes


def check(claim, *options):
    assumed = [part for text in claim.get("assume", []) for part in ("--assume", text)]
    declared = [part for name in claim.get("vars", []) for part in ("--var", name)]
    return symjunction("check", *assumed, *declared, *options, "--", claim["show"])


def main():
    claims = tomllib.loads(CORPUS.read_text("utf-8"))["claim"]
    false = [claim for claim in claims if claim.get("expect") == "refuted"]
    true = [claim for claim in claims if claim not in false]
    baseline = statistics.median(check({"show": "False"}, "-m", 1, "-n", 1).seconds for _ in range(5))
    header("task", "decided", "median, s", "median / baseline", "slowest, s", "slowest", "not decided")
    row("baseline: start up", "", baseline, 1.0, "", "", "")
    for task, some, wanted, options in (
        ("false: refute at the least size, and shrink", false, REFUTED, ()),
        ("true: prove at 3×3", true, PROVED, ("-m", 3, "-n", 3, "--direct")),
        ("true: prove for every size", true, PROVED, ("--up-to", 1)),
    ):
        runs = {claim["id"]: check(claim, *options) for claim in some}
        seconds = {name: run.seconds for name, run in runs.items() if run.code == wanted}
        median, slowest = (
            statistics.median(run.seconds for run in runs.values()),
            max(seconds, key=seconds.get),
        )
        missed = ", ".join(name for name in runs if name not in seconds)
        row(
            task,
            f"{len(seconds)} of {len(runs)}",
            median,
            median / baseline,
            seconds[slowest],
            slowest,
            missed,
        )


if __name__ == "__main__":
    main()
