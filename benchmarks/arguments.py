"""How long the arguments for proved claims are, and whether their steps pass `verify` as a file.

python benchmarks/arguments.py [--part K/N] [--keep FOLDER] [ID|FILE]...   (the whole library by default)
"""

import argparse
import re
import statistics
import tempfile
from pathlib import Path

import symjunction
from symjunction.api.reporting import reported
from symjunction.api.why import with_arguments
from symjunction.claims.library import load
from symjunction.prove.run import run
from symjunction.prove.task import Options
from symjunction.render.arguments.argument import in_one_file

LABEL = re.compile(r"\d+|\([A-Z]?[a-z\d]+\)")


def citations(argument):
    """For each step, how many lines, suppositions, assumptions and lemmas its reason names."""
    steps = (line for line in argument.prose.proof if line.label.endswith("."))
    return [sum(isinstance(x, str) and bool(LABEL.fullmatch(x)) for x in line.reason) for line in steps]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("targets", nargs="*")
    parser.add_argument("--part", default="1/1", help="take only every Nth claim, from the Kth on")
    parser.add_argument("--keep", help="a folder for the arguments and their claim file")
    parser.add_argument("--jobs", type=int)
    parser.add_argument("--timeout", type=float, default=60)
    asked = parser.parse_args()
    library, claims = load(asked.targets)
    first, stride = map(int, asked.part.split("/"))
    claims = (claims if asked.targets else list(library.shipped))[first - 1 :: stride]
    claims = [x for x in claims if x.expect == "proved" or (x.possible and not x.as_denial)]
    options = Options(timeout=asked.timeout, keep_logs=True)
    results, outcomes = run(library, claims, options, asked.jobs)
    decided = {claim: reported(claim, result) for claim, result in zip(claims, results, strict=True)}
    argued = with_arguments(library, decided, outcomes, options, asked.jobs)
    arguments = {claim.id: result.proof for claim, result in argued.items() if result.proof}

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(asked.keep or scratch)
        (folder / "arguments.txt").write_text(
            "".join(f"== {x}\n{y}\n" for x, y in arguments.items()), "utf-8"
        )
        (folder / "steps.toml").write_text(in_one_file(arguments.values()), "utf-8")
        report = symjunction.verify(folder / "steps.toml", jobs=asked.jobs, timeout=asked.timeout)
    failed = {result.id for result in report if result.verdict != "proved"}
    lengths = {name: len(x.steps) for name, x in arguments.items() if x.is_stepwise}
    cited = [count for x in arguments.values() for count in citations(x)]
    print(f"{len(claims)} claims, {len(arguments)} proved, {len(lengths)} argued in steps")
    print("in one step:", *(name for name in arguments if name not in lengths))
    print("steps that verify does not prove:", *sorted(failed))
    print(f"steps: median {statistics.median(lengths.values())}, most {max(lengths.values())}")
    print("over 40 steps:", *(name for name, count in lengths.items() if count > 40))
    print(f"{sum(count > 5 for count in cited)} of {len(cited)} steps cite more than five facts")
    print(f"{sum('check by eye' in str(x) for x in arguments.values())} arguments admit a long step")


if __name__ == "__main__":
    main()
