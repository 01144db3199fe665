"""`symjunction formula --global`, against its targets and against plain `formula` for the same rule."""

import json
import sys
from pathlib import Path

from measure import header, row, symjunction

RULES = Path(__file__).parents[1] / "examples" / "local_rules.py"

# The rule, its size, the target in seconds, the built-in model that it must come to, and any flags.
TARGETS = (
    ("proportional_merge", 2, 1, 15, "jin"),
    ("constant_merge", 2, 1, 15, None),
    ("priority_merge", 2, 1, 15, None),
    ("independent_diverge", 1, 2, 15, None),
    ("independent_diverge", 1, 2, 15, "jin", "--free-turns"),
    ("evacuation_diverge", 1, 2, 15, None),
    ("capacity_drop", 1, 1, 15, None),
    ("proportional_merge", 3, 1, 120, "jin"),
    ("proportional_merge", 4, 1, 120, "jin"),
    ("jin-zhang", 2, 2, 120, "jin"),
)


def meets(rule, m, n, target, equals, *flags):
    model = rule if rule == "jin-zhang" else f"{RULES}:{rule}"
    command = ("formula", "--model", model, "-m", m, "-n", n, "--json")
    run, local = symjunction(*command, "--global", *flags), symjunction(*command)
    found = json.loads(run.output)
    verdicts = [result["verdict"] for result in found["results"]]
    decided = "unknown" not in verdicts and ("formulas" in found) == (run.code == 0)
    met = decided and found.get("equals") == equals and run.seconds <= target
    cells = (*verdicts, found.get("equals") or "", run.seconds, run.seconds / local.seconds, target)
    row(" ".join((rule, *flags)), f"{m}×{n}", *cells, "met" if met else "MISSED")
    return met


if __name__ == "__main__":
    header("rule", "size", "exists", "unique", "invariant", "equals", "s", "/ formula", "target, s", "")
    results = [meets(*target) for target in TARGETS]
    sys.exit(not all(results))
