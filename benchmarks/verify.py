"""`verify` against plain z3. T is plain z3's time for Theorem 4.3 at 2×1. With --sizes, the reach too."""

import json
import sys
from pathlib import Path

from measure import header, python, row, symjunction


def verify(*arguments):
    run = symjunction("verify", *arguments, "--json")
    verdicts = {x["id"]: x["verdict"] for x in json.loads(run.output)["results"]}
    return run, verdicts


plain = python(Path(__file__).with_name("plain_z3.py"), 2, 1, limit=300)
T = plain.seconds
header("run", "claims", "exit code", "seconds", "share of T", "largest process, MB")
row("plain z3, θ⁰ = θ at 2×1 (T)", 1, plain.output.strip() or "no answer", T, 1.0, round(plain.megabytes))
for arguments in (
    "thm-4.3 -m 3 -n 3 --direct",
    "-m 3 -n 3 --direct",
    "-m 3 -n 3",
    "thm-3.8 thm-4.3 -m 4 -n 4 --direct",
    "",
    "thm-4.3 -m 1000 -n 1000",
    "--cross-check",
):
    run, verdicts = verify(*arguments.split())
    row(
        f"`{f'verify {arguments}'.strip()}`",
        len(verdicts),
        run.code,
        run.seconds,
        run.seconds / T,
        round(run.megabytes),
    )

seeded = [verify("--seed", seed)[1] for seed in range(1, 6)]
print(f"\nThe same verdicts under five seeds: {all(verdicts == seeded[0] for verdicts in seeded)}\n")

if "--sizes" in sys.argv:
    header("claim", "size", "verdict", "seconds", "largest process, MB")
    for claim in ("thm-3.8/minmax", "thm-4.3/interior"):
        for size in range(4, 11):
            run, verdicts = verify(claim, "-m", size, "-n", size, "--direct")
            row(f"`{claim}`", f"{size}×{size}", verdicts[claim], run.seconds, round(run.megabytes))
            if run.code:
                break
