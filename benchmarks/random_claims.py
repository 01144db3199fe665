"""The long run of tests/helpers/random_claims.py. Arguments: verify or bare, a count, a first seed."""

import sys
import tempfile
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

from random_claims import bare_trial, trial

BATCH = 200  # claims


def main(kind, claims, first_seed=0):
    verdicts, wrong = Counter(), 0
    # Terms are never freed, so a process serves a few batches only.
    with tempfile.TemporaryDirectory() as folder, ProcessPoolExecutor(1, max_tasks_per_child=10) as pool:
        run = bare_trial if kind == "bare" else partial(trial, folder, timeout=0.5, jobs=1)
        for seed in range(first_seed, first_seed + claims // BATCH):
            counts, faults = pool.submit(run, seed, BATCH).result()
            verdicts, wrong = verdicts + counts, wrong + len(faults)
            for claim, fault in faults:
                print(f"WRONG, seed {seed}: {claim}: {fault}")
            print(f"{verdicts.total()} claims, {wrong} wrong: {dict(verdicts)}", flush=True)
    return 1 if wrong else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], *map(int, sys.argv[2:])))
