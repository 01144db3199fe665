"""Audits of public simulators, as in docs/models.md: `simulators.py [WORD]...` runs the rows with any word.

pip install numba pandas matplotlib
pip install --no-deps --ignore-requires-python unsim==0.13.1 dyntapy==0.2.4 \\
    traffic-flow-models==0.1.3
"""

import json
import sys
from pathlib import Path

from measure import header, row, symjunction

ADAPTERS = Path(__file__).parents[1] / "examples" / "simulators"
TOLERANCE, POSITIVE = ["--tolerance", "1e-6"], ["--positive-turns"]

AUDITS = [
    ("UNsim merge", "unsim_node", 2, 1, []),
    ("UNsim three-way merge", "unsim_node", 3, 1, []),
    ("UNsim diverge", "unsim_node", 1, 2, []),
    ("UNsim general node, tolerance", "unsim_node", 2, 2, TOLERANCE),
    ("UNsim general node, exact", "unsim_node", 2, 2, []),
    ("dyntapy, exact", "dyntapy_node", 2, 2, []),
    ("dyntapy, tolerance", "dyntapy_node", 2, 2, TOLERANCE),
    ("dyntapy, positive turns", "dyntapy_node", 2, 2, POSITIVE),
    ("traffic-flow-models on-ramp", "traffic_flow_models_merge", 2, 1, []),
]


def main(words):
    header("model", "size", "proved", "refuted", "unknown", "seconds", "MB")
    for title, adapter, m, n, flags in AUDITS:
        if not words or any(word in title for word in words):
            run = symjunction("audit", f"{ADAPTERS / adapter}.py:flux", "-m", m, "-n", n, *flags, "--json")
            if not run.output:
                row(title, f"{m}×{n}", f"no result (exit {run.code}): is the package installed?")
                continue
            results = json.loads(run.output)["results"]
            proved, refuted, unknown = (
                [x["id"] for x in results if x["verdict"] == verdict]
                for verdict in ("proved", "refuted", "unknown")
            )
            cells = len(proved), ", ".join(refuted), ", ".join(unknown)
            row(title, f"{m}×{n}", *cells, run.seconds, round(run.megabytes))


if __name__ == "__main__":
    main(sys.argv[1:])
