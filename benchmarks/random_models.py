"""The long run of random models: `random_models.py [COUNT [SEED]]`.

It prints each program that is left undecided, and stops at a wrong trace, which it shrinks.
"""

import runpy
import sys
import time
from pathlib import Path

GENERATOR = runpy.run_path(str(Path(__file__).parents[1] / "tests" / "helpers" / "random_models.py"))


def main(count=2000, seed=0):
    outcomes = GENERATOR["run"](count, seed)
    for program, outcome in outcomes.items():
        if outcome != "decided":
            print(f"{program!r}undecided: {outcome}\n")
    decided = list(outcomes.values()).count("decided")
    print(
        f"{len(outcomes)} programs, {decided} decided, none wrong, in {time.process_time():.0f} CPU-seconds"
    )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
