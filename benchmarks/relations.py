"""Random sympy relations, each translated for `check` and compared with `subs` at three tie-heavy points."""

import argparse
import signal
import sys
from collections import Counter
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parent.parent / "tests" / "helpers"))

from random_relations import compare

PATIENCE = 2  # CPU seconds for one relation: sympy's own Piecewise and logic can take minutes


class TooSlow(BaseException):
    pass


def give_up(*_):
    raise TooSlow


def outcome(seed):
    signal.setitimer(signal.ITIMER_VIRTUAL, PATIENCE)
    try:
        return compare(seed)
    except TooSlow:
        return Counter(["given up as too slow"])
    except AssertionError as error:
        print(error, flush=True)
        return Counter(["DISAGREE"])
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", nargs="?", type=int, default=1500)
    signal.signal(signal.SIGVTALRM, give_up)
    for what, count in sum(map(outcome, range(parser.parse_args().count)), Counter()).items():
        print(f"{count:7,} {what}")
