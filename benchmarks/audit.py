"""Whole audits against their time targets. It also asserts the verdicts too slow for the tests."""

import json
import tempfile
from pathlib import Path

from measure import header, row, symjunction

EXAMPLES = Path(__file__).parents[1] / "examples"
POSITIVE, RIEMANN = "--positive-turns", "--riemann"


def audit(title, target, size, *arguments, refuted=(), baseline=None):
    run = symjunction("audit", *arguments, "-m", size[0], "-n", size[1], "--json")
    verdicts = {result["id"]: result["verdict"] for result in json.loads(run.output)["results"]}
    assert verdicts == {name: "refuted" if name in refuted else "proved" for name in verdicts}, (
        title,
        verdicts,
    )
    outcome = f"{len(verdicts) - len(refuted)} proved" + "".join(f", {name} refuted" for name in refuted)
    ratio = run.seconds / (baseline or run.seconds)
    row(title, "{}×{}".format(*size), outcome, run.seconds, target or "", ratio, round(run.megabytes))
    return run.seconds


def main(folder):
    header("audit", "size", "verdicts", "seconds", "target", "× baseline", "MB")
    baseline = audit("baseline: jin", None, (1, 1), "jin")

    def case(*arguments, **options):
        audit(*arguments, baseline=baseline, **options)

    case("a 30-line iterative model", 10, (2, 2), f"{EXAMPLES}/tampere.py:flux")
    case("a stepwise model", 10, (2, 2), f"{EXAMPLES}/stepwise.py:flux")
    case(
        "the stepwise model = priority", None, (2, 2), f"{EXAMPLES}/stepwise.py:flux", "--against", "priority"
    )
    case("jin", 60, (3, 3), "jin", refuted=["no-holding"])
    case("jin-zhang", 60, (3, 3), "jin-zhang", refuted=["no-holding", "invariance"])
    case("tampere", 60, (3, 3), "tampere")
    case("priority", 60, (3, 3), "priority")
    for size in (2, 3), (3, 2):
        case("tampere", None, size, "tampere")
    for size in (2, 3), (3, 2), (3, 3):
        case("jin, positive turns", 60 if size == (3, 3) else None, size, "jin", POSITIVE)
        case("jin = tampere, positive turns", None, size, "jin", "--against", "tampere", POSITIVE)
    case("global flux of jin-zhang = jin", None, (2, 2), "jin-zhang", RIEMANN, "--against", "jin", POSITIVE)
    generated = Path(folder) / "generated.py"
    generated.write_text(symjunction("formula", "-m", 3, "-n", 3, "--format", "python").output, "utf-8")
    case("generated Python = jin", None, (3, 3), f"{generated}:flux", "--against", "jin", POSITIVE)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(scratch)
