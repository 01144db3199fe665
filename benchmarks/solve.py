"""How `solve` scales with the size of a junction, and with the number of files."""

import json
import random
import tempfile
from pathlib import Path

from measure import header, row, symjunction


def junction(m, n, key, seed=0):
    """A congested junction, with turning proportions in six decimals or with whole turn demands."""
    rng = random.Random(seed)
    turns = [[rng.randint(1, 50) for _ in range(n)] for _ in range(m)]
    d = [sum(counts) for counts in turns]
    s = [round(sum(column) * rng.uniform(0.6, 0.9)) for column in zip(*turns, strict=True)]
    data = {"C": [x + rng.randint(0, x) for x in d + s], "s": s}
    if key == "turns":
        return data | {"turns": turns}
    shares = [[x * 10**6 // total for x in counts[1:]] for counts, total in zip(turns, d, strict=True)]
    return data | {"d": d, "xi": [[x / 10**6 for x in (10**6 - sum(rest), *rest)] for rest in shares]}


def timed(folder, junctions, *options):
    paths = [Path(folder) / f"{index}.json" for index in range(len(junctions))]
    for path, data in zip(paths, junctions, strict=True):
        path.write_text(json.dumps(data))
    run = symjunction("solve", *paths, *options)
    assert run.code == 0
    return run


def main():
    header("junction", "given by", "options", "seconds", "ratio", "to", "MB of output")
    with tempfile.TemporaryDirectory() as folder:

        def line(name, key, options, junctions, base=None, base_name=""):
            run = timed(folder, junctions, *options.split())
            row(
                name,
                key,
                options,
                run.seconds,
                run.seconds / (base or run.seconds),
                base_name,
                len(run.output) / 1e6,
            )
            return run.seconds

        start = line("2×2", "xi", "--json", [junction(2, 2, "xi")], None, "itself")
        line("500 files of 2×2", "xi", "--json", [junction(2, 2, "xi", i) for i in range(500)], start, "2×2")
        for key in ("xi", "turns"):
            for options in ("--json", ""):
                base = line("100×100", key, options, [junction(100, 100, key)], start, "2×2")
                for m, n in ((316, 316), (1000, 100)):
                    line(f"{m}×{n}", key, options, [junction(m, n, key)], base, "100×100")
        for model in ("jin-zhang", "tampere"):
            line("100×100", "xi", f"--model {model}", [junction(100, 100, "xi")], start, "2×2")


if __name__ == "__main__":
    main()
