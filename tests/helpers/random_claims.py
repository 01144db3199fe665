"""Random claim files, decided by `verify`. Each verdict is compared with Python's reading of the text."""

import json
import random
import re
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path

import oracle
from language import LET, Writer, meaning

import symjunction
from symjunction.claims.claim import Claim, compile_claim
from symjunction.decide.methods import linearised
from symjunction.decide.questions import Question
from symjunction.search.find import breaks
from symjunction.support.results import Cause

SIZES = [(1, 1), (2, 1), (1, 2), (2, 2), (3, 1), (3, 2), (1, 3)]
LEMMAS = ["water-level/feasible", "load/below", "load/above"]
VALUES = ["", "()", "(d=lambda a: d[a] / 2)", "(s=C)", "(d=lambda a: 2 * d[a])", "(s=lambda b: -s[b])"]
GUARDS = {"m >= 2": {"2": "A"}, "m > 2": {"3": "A", "2": "A"}, "n >= 2": {"m + 2": "B"}}


class AnySizeWriter(Writer):
    """It names a link that some sizes lack only under a guard."""

    def __init__(self, rng):
        super().__init__(rng, 1, 1)

    def link(self, side, scope):
        if side == "B":
            return self.pick(*[name for name, kind in scope.items() if kind == "B"] * 4, "m + 1", "m + n")
        return super().link(side, scope)

    def statement(self):
        guard = self.pick(*GUARDS)
        plain, guarded = (self.comparison(scope) for scope in ({}, GUARDS[guard]))
        return self.pick(
            plain,
            plain,
            f"implies({guard}, {guarded})",
            f"({guarded} if {guard} else {plain})",
            f"({guard} and {guarded} or {plain})",
            f"implies({guard}, {guarded}) and {plain}",
            lambda: f"all({self.comparison({'a': 'A', 'b': 'B'})} for a in A for b in B)",
        )

    def comparison(self, scope):
        return self.truth(scope, self.pick(0, 0, 1, 1, 2))


def junction(rng, m, n):
    C = [Fraction(rng.choice([1, 1, 2, 3])) for _ in range(m + n)]
    flows = [capacity * Fraction(rng.randint(0, 4), 4) for capacity in C]
    rows = [[rng.choice([1, 1, 2, 3]) for _ in range(n)] for _ in range(m)]
    return flows[:m], flows[m:], C, [[Fraction(x, sum(row)) for x in row] for row in rows]


def holds(claim, point):
    """None where the claim is undefined."""
    text = claim["show"]
    return meaning(f"implies({claim['assume'][0]}, {text})" if claim["assume"] else text, point)


def random_claim(rng, name, earlier):
    """A claim that holds at a few random junctions, so that it is true or nearly so."""
    writer, tries = AnySizeWriter(rng), rng.choice([1, 4, 8, 8])
    while True:
        claim = {"id": name, "show": writer.statement(), "assume": []}
        if rng.random() < 0.2:
            claim["assume"] = [writer.truth({}, 0)]
        names_a_link_past_its_guard = re.search(r"\[\d ?\+ ?1\]", json.dumps(claim))
        points = (junction(rng, *rng.choice(SIZES[:4])) for _ in range(tries))
        if not names_a_link_past_its_guard and all(holds(claim, point) for point in points):
            break
    if rng.random() < 0.3:
        claim["using"] = [rng.choice([*LEMMAS, *earlier[-3:]]) + rng.choice(VALUES)]
    return claim


def write_file(path, claims):
    lines = ["[let]", *(f"{json.dumps(head)} = {json.dumps(body)}" for head, body in LET.items())]
    for claim in claims:
        lines += ["[[claim]]", *(f"{key} = {json.dumps(value)}" for key, value in claim.items())]
    Path(path).write_text("\n".join(lines))


def fault(claim, result, rng):
    """How the verdict is wrong, if it is."""
    if result.cause is Cause.READINGS_DISAGREE:
        return result.reason
    if result.verdict == "refuted":
        data = result.counterexample
        try:
            d, s, C = ([Fraction(x) for x in data[key]] for key in "dsC")
            xi = [[Fraction(x) for x in row] for row in data["xi"]]
        except ValueError:  # an irrational point, which Fractions cannot hold
            return None
        valid = all(0 <= x <= c and c > 0 for x, c in zip(d + s, C, strict=True))
        if not valid or not all(min(row) > 0 and sum(row) == 1 for row in xi) or holds(claim, (d, s, C, xi)):
            return f"refuted at {data}"
    if result.verdict in ("proved", "vacuous"):
        for size in [(result.m, result.n)] * 8 if result.m and "only" not in result.sizes else SIZES:
            point = junction(rng, *size)
            if result.verdict == "vacuous" and meaning(claim["assume"][0], point):
                return f"vacuous, but its hypothesis holds at {point}"
            if not holds(claim, point):
                return f"{result.verdict} for {result.sizes}, but fails at {point}"
    return None


def trial(folder, seed, count, **options):
    """The count of each verdict, and the wrong ones. One seed in ten is decided for every size."""
    rng, claims = random.Random(seed), []
    for index in range(count):
        claims.append(random_claim(rng, f"random/{index}", [claim["id"] for claim in claims]))
    m, n = rng.choice(SIZES[:4]) if seed % 10 else (None, None)
    write_file(Path(folder, "random.toml"), claims)
    report = symjunction.verify(Path(folder, "random.toml"), m=m, n=n, **options)
    faults = [(claim, fault(claim, result, rng)) for claim, result in zip(claims, report, strict=True)]
    return Counter(result.verdict for result in report), [pair for pair in faults if pair[1]]


def bare_trial(seed, count):
    """Like `trial`, with the compiler, the kernel and the evaluator alone, which is several times quicker."""
    rng, verdicts, faults = random.Random(seed), Counter(), []
    for _ in range(count):
        claim, (m, n) = random_claim(rng, "random", []), rng.choice(SIZES[:4])
        text = Claim("random", claim["show"], assume=tuple(claim["assume"]), let=tuple(LET.items()))
        statement, point = compile_claim(text).statement, junction(rng, m, n)
        broken = breaks(statement, m, n, oracle.point(*point))
        if broken == bool(holds(claim, point)):
            faults.append((claim, f"the evaluator and Python differ at {point}"))
        proved = linearised(thorough=False)(Question(statement, m, n), time.monotonic() + 1).proved
        if proved and (broken or not all(holds(claim, junction(rng, m, n)) for _ in range(8))):
            faults.append((claim, f"proved at {m}×{n}, but it fails there"))
        verdicts["proved" if proved else "refuted" if broken else "unknown"] += 1
    return verdicts, faults
