"""The long run of random models: `random_models.py [COUNT [FIRST_SEED]]`. It prints each wrong trace."""

import runpy
import sys
import time
from collections import Counter
from pathlib import Path

GENERATOR = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "helpers" / "random_models.py"))


def main(count=2000, first=0):
    outcomes = Counter()
    for seed in range(first, first + count):
        outcome = GENERATOR["compare"](seed)
        if outcome not in GENERATOR["HARMLESS"]:
            print(outcome, flush=True)
            outcome = "wrong"
        outcomes[outcome] += 1
    counts = ", ".join(f"{outcomes[name]} {name}" for name in (*GENERATOR["HARMLESS"], "wrong"))
    print(f"{count} models: {counts}, in {time.process_time():.0f} CPU-seconds")
    return int(outcomes["wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
