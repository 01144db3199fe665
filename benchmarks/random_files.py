"""The long run of tests/helpers/random_files.py. Arguments: the number of files, and a first seed."""

import gc
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from itertools import count
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

from random_files import trial

BATCH = 500  # files


def batch(seed):
    """The verdicts, the report on a fault if there is one, and the CPU time."""
    gc.set_threshold(1_000_000, 100, 100)  # as in a worker
    start = time.process_time()
    return *trial(BATCH, seed), time.process_time() - start


def main(files, first_seed=0):
    verdicts, seconds, faults = Counter(), 0, 0
    # Terms are never freed, so a process serves a few batches only.
    with ProcessPoolExecutor(1, max_tasks_per_child=4) as pool:
        for seed in count(first_seed):
            counts, fault, took = pool.submit(batch, seed).result()
            if fault:
                print(f"WRONG, seed {seed}: {fault}")
                faults += 1
            verdicts, seconds = verdicts + counts, seconds + took
            print(f"seed {seed}: {verdicts.total()} files in {seconds:.0f} s: {dict(verdicts)}", flush=True)
            if verdicts.total() >= files:
                print(f"faults: {faults}")
                return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
