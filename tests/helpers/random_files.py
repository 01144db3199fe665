"""Random claim files with nested models, `assume`, `sizes`, `solves`, `exists` and `at`.

Each is decided as by `verify`, and the reference interpreter judges the verdict. The simplest option of each
choice comes first, which is where Hypothesis shrinks to.
"""

import json
import math
import random
import tempfile
import time
import traceback
from collections import Counter
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

from deciding import decided
from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

from symjunction.claims.files import read_claims
from symjunction.prove.second_reading import reading_of
from symjunction.reference.points import RandomPoint
from symjunction.reference.reading import BROKEN, Finding
from symjunction.support.errors import InputError
from symjunction.support.results import Cause

SIZES = [(1, 1), (2, 1), (1, 2), (2, 2)]
CONDITIONS = ["n == 1", "n in {1, 2}", "m <= 2", "n not in {2}", "m + n in {2, 3}", "m == 1 or n == 1"]
RELATIONS = ["<=", "==", ">=", "<", ">", "!="]
FITS = "all(f[b] <= s[b] for b in B)"
UNCONGESTED = "all(pi[b] >= 0 for b in B)"


class ClaimFile(NamedTuple):
    text: str
    size: tuple
    unique: bool  # whether each model has at most one solution at a junction

    def __repr__(self):
        return f"at size {self.size}:\n{self.text}"


class Writer:
    """Writes one file. `links` lists the names that are bound, such as "a" and "b"."""

    def __init__(self, choose):
        self.choose, self.unique = choose, True
        self.models = {"jin": [], "tampere": [], "priority": ["p[a]"]}  # with their parameters
        self.tables = {}
        self.variables, self.lets, self.flux, self.in_model = [], [], False, True

    def pick(self, *options):
        option = options[self.choose(len(options))]
        return option() if callable(option) else option

    def sometimes(self, one_in):
        return self.choose(one_in) == one_in - 1

    def link(self, side, links):
        bound = [x for x in links if (x == "b") == (side == "B")]
        return self.pick(*bound * 3, "1", "m") if side == "A" else self.pick(*bound * 3, "m + 1")

    def model(self):
        own = list(self.tables)
        return self.pick(*own[::-1] * 4, "jin", "tampere", "priority")

    def changes(self, model, links, depth):
        """Keywords for `at` or `solves`. A model has to give a value to each parameter that it lacks."""
        found = {}
        for head in self.models[model]:
            if (self.in_model and head not in self.variables) or self.sometimes(3):
                found[head[0]] = (
                    self.pick("C", "delta") if "[" in head else self.pick("1/2", "0", "d[1]", "1 / d[1]")
                )
        if self.sometimes(4):
            found |= self.pick(
                {"s": "lambda b: s[b] / 2"},
                {"s": "lambda b: s[b] - 1/4"},
                {"d": "C"},
                {"s": "C"},
                lambda: {"d": f"lambda l: {self.number([*links, 'l'], depth - 1)}"},
            )
        return "".join(f", {name}={value}" for name, value in found.items())

    def flow(self, links, depth):
        model, link = self.model(), self.link(self.pick("A", "A", "B"), links)
        changes = self.changes(model, links, depth)
        return f"at({model}.f[{link}]{changes})" if changes else f"{model}.f[{link}]"

    def number(self, links, depth):
        a, b = self.link("A", links), self.link("B", links)
        if depth <= 0 or not self.sometimes(3):
            own = [x.replace("[a]", f"[{a}]") for x in (*self.variables, *self.lets)]
            own += [f"f[{a}]", f"f[{a}]", f"f[{b}]"] * self.flux
            flows = [lambda: self.flow(links, depth)] * 3 * (depth >= 0)
            return self.pick("0", f"d[{a}]", f"d[{a}]", f"s[{b}]", f"C[{a}]", "1/2", *own, *flows)

        def x(*more):
            return self.number([*links, *more], depth - 1)

        return self.pick(
            lambda: f"min({x()}, {x()})",
            lambda: f"({x()} {self.pick(*'+-*/')} {x()})",
            lambda: f"({x()} if {self.statement(links, 0)} else {x()})",
            lambda: f"{self.pick('sum', 'max')}({x('l')} for l in A{self.filter([*links, 'l'])})",
            lambda: f"at({x()}, {self.pick('d=C', 's=lambda b: 0', 's=C')})",
        )

    def filter(self, links):
        return f" if {self.statement(links, 0)}" if self.sometimes(4) else ""

    def solves(self, links):
        model = self.model()
        flows = self.pick("", ", jin.f", ", jin.f", ", d", ", lambda a: 0", *[", f"] * self.flux)
        return f"solves({model}{flows}{self.changes(model, links, 0)})"

    def exists(self, links, depth):
        outer = self.variables
        head = self.pick("t", "y[a]", "s", *outer)
        self.variables = [*outer, *[head] * 3 * (head != "s")]
        body = self.statement(links, depth - 1)
        self.variables = outer
        return f"exists({head}, {body})"

    def statement(self, links, depth):
        def comparison():
            return f"{self.number(links, depth)} {self.pick(*RELATIONS)} {self.number(links, depth)}"

        def p(*more):
            return self.statement([*links, *more], depth - 1)

        plain = [comparison] * 5 + [UNCONGESTED, lambda: self.pick(*CONDITIONS, "n <= m")]
        if depth <= 0:
            return self.pick(*plain)
        return self.pick(
            *plain[2:],
            lambda: self.solves(links),
            lambda: self.solves(links),
            lambda: f"implies({p()}, {p()})",
            lambda: f"({p()} {self.pick('or', 'and')} {p()})",
            lambda: self.pick(lambda: f"(not {p()})", lambda: f"iff({p()}, {p()})"),
            lambda: f"({p()} if {p()} else {p()})",
            lambda: f"{self.pick('all', 'any')}({p('a')} for a in A{self.filter([*links, 'a'])})",
            lambda: f"at({p()}, {self.pick('d=C', 's=lambda b: s[b] - 1/4')})",
            lambda: self.exists(links, depth),
        )

    def assumption(self):
        own = [
            f"{x} > 0" if x == "r" else f"all({self.pick('0 <', '0 <=')} {x} <= 1 for a in A)"
            for x in self.variables
        ]
        level = "exists(t, all(d[a] == t * C[a] for a in A))"
        return self.pick(*own * 3, "d[1] > 0", "n == 1", level, lambda: self.statement([], 0))

    def definition(self):
        def formula():
            return self.number(["a"], 1)

        def guard():
            return self.pick(UNCONGESTED, UNCONGESTED, lambda: self.statement([], 0))

        def loose(table):
            self.unique = False
            return {"such_that": ["all(0 <= f[a] <= d[a] for a in A)", FITS], **table}

        def restricted():
            self.unique &= (model := self.model()) == "jin"
            return {"such_that": [f"solves({model}, f{self.changes(model, [], 0)})"]}

        return self.pick(
            lambda: {'let."f[a]"': formula()},
            lambda: {'let."f[a]"': self.flow(["a"], 0)},
            lambda: {'let."f[a]"': f"{self.flow(['a'], 0)} if {guard()} else {formula()}"},
            lambda: {'let."f[a]"': f"{self.flow(['a'], 0)} if {guard()} else jin.f[a]"},
            {"such_that": ["all(f[a] == d[a] for a in A)", FITS]},
            lambda: {'let."f[a]"': f"min(d[a], {formula()} / {self.pick('2', 'd[1]')})"},
            {"such_that": ["all(f[a] == d[a] for a in A)", FITS]},
            lambda: {"such_that": [f"all(f[a] == {formula()} for a in A)", *self.pick([], [FITS])]},
            lambda: {'let."f[a]"': formula(), 'let."f[b]"': self.number(["b"], 0)},
            lambda: {
                "unknowns": ["f[b]"],
                'let."f[a]"': "f[m + 1] / m",
                "such_that": [f"all(f[b] == {self.pick('jin.f[b]', self.number(['b'], 0))} for b in B)"],
            },
            restricted,
            lambda: loose(self.pick({}, {}, {"maximise": "f[1]"})),
        )

    def model_table(self):
        self.variables = self.pick([], [], ["r"], ["p[a]"])
        table = {"vars": self.variables}
        if self.sometimes(6):
            table["sizes"] = self.pick(*CONDITIONS)
        if self.sometimes(2 if self.variables else 5):
            table["assume"] = [self.assumption()]
        return table | self.definition()

    def claim_table(self):
        self.in_model, table = False, {"id": "c"}
        self.variables = table["vars"] = self.pick([], [], ["r"], ["p[a]"])
        if self.sometimes(2):
            table["model"] = self.model()
            self.variables = [*self.variables, *self.models[table["model"]]]
        self.flux = True
        if self.sometimes(12):
            table["zero_turns"] = True
        if self.sometimes(6):
            table['let."g[a]"'] = self.number(["a"], 1)
            self.lets = ["g[a]"] * 3
        if self.sometimes(6):
            table["sizes"] = self.pick(*CONDITIONS)
        if self.sometimes(4):
            table["assume"] = [self.pick(self.assumption, lambda: self.statement([], 1))]
        show = self.pick(
            lambda: self.statement([], 1), lambda: self.statement([], 2), self.bait, lambda: self.solves([])
        )
        return table | {"show": show}

    def bait(self):
        """A claim that is true only if something is taken for granted, as naming a model might wrongly do."""
        positive = [f"{x.replace('[a]', '[1]')} > 0" for x in self.variables]
        granted = self.pick(UNCONGESTED, UNCONGESTED, *positive * 3, "d[1] > 0", "n == 1", "s[m + 1] >= 1/4")
        flow = self.flow([], 0)
        return self.pick(
            f"{flow} == {flow} and {granted}",
            f"(0 * {flow} + 1 if {granted} else 0) == 1",
            f"({flow} < -9 or {granted})",
            f"{flow} == d[1]",
        )

    def file(self):
        for name in ["one", "two", "three"][: self.pick(1, 2, 2, 3)]:
            self.tables[name] = self.model_table()
            self.models[name] = self.tables[name]["vars"]
        tables = {f"[models.{name}]": table for name, table in self.tables.items()}
        lines = []
        for heading, table in (tables | {"[[claim]]": self.claim_table()}).items():
            lines += [heading, *(f"{key} = {json.dumps(value)}" for key, value in table.items() if value)]
        size = self.pick(*SIZES[:1] * 8, *SIZES[1:3] * 5, SIZES[3], (None, None))
        return ClaimFile("\n".join(lines), size, self.unique)


@st.composite
def claim_files(draw):
    return Writer(lambda options: draw(st.integers(0, options - 1))).file()


def judged(file, seconds):
    """The verdict on the file's claim, and how it is wrong, if it is."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "random.toml").write_text(file.text)
            (claim,) = read_claims(Path(folder, "random.toml"))
        result = decided(claim, file.size, timeout=seconds)
    except InputError:
        return "refused", None
    return result.verdict, fault(file, claim, result)


def fault(file, claim, result):
    if result.cause is Cause.READINGS_DISAGREE:
        return result.reason
    reading, rng = reading_of(claim), random.Random(0)
    if file.size[0] and reading.stated_for(*file.size) == (result.verdict == "skipped"):
        return f"{result.verdict}, at the wrong sizes"
    if result.verdict == "refuted" and file.unique and (point := counterexample(result)):
        finding = reading.at(result.m, result.n, RandomPoint(result.m, result.n, rng, False, point))
        if finding not in (*BROKEN, Finding.UNDECIDED):
            return f"refuted, but the interpreter finds {finding.name} at {result.counterexample}"
    if result.verdict in ("proved", "vacuous"):
        if unsaid := {x.source for x in reading.assumed} - set(result.assumes):
            return f"{result.verdict}, with no word of {unsaid}"
        reading.steps = 6_000
        for size in [file.size] * 16 if file.size[0] else SIZES * 4:
            point = RandomPoint(*size, rng, claim.zero_turns, {})
            finding = reading.at(*size, point, valid=True)
            if finding in BROKEN or (result.verdict == "vacuous" and reading.has_content(*size, point, True)):
                return f"{result.verdict}, but the interpreter finds {finding.name} at {size}: {point}"
    return None


def counterexample(result):
    """The point as it is printed, or None if it is irrational."""
    data, m, point = result.counterexample, result.m, {}
    for name, values in {**data, **data.get("variables", {})}.items():
        if name == "xi":
            point |= {("xi", (a, b)): x for a, row in enumerate(values, 1) for b, x in enumerate(row, m + 1)}
        elif name == "r":
            point[name, ()] = values
        elif name in ("C", "d", "s", "p"):
            point |= {(name, (i,)): x for i, x in enumerate(values, m + 1 if name == "s" else 1)}
    try:
        return {slot: Fraction(x) for slot, x in point.items()}
    except ValueError:
        return None


def trial(examples, first_seed, seconds=0.5, shrink_seconds=10):
    """The count of each verdict on distinct files, and a report on the simplest file with a fault, or "".

    The first fault ends the count, since the files after it only serve to shrink it.
    """
    verdicts, faults, deadline = Counter(), {}, math.inf

    @seed(first_seed)
    @settings(
        max_examples=examples,
        deadline=None,
        database=None,
        suppress_health_check=list(HealthCheck),
        phases=[Phase.generate, Phase.shrink],
    )
    @given(claim_files())
    def check(file):
        nonlocal deadline
        # Each is judged once: near the time limit, a second run could end otherwise.
        if file not in faults and time.process_time() < deadline:
            verdict, faults[file] = judged(file, seconds)
            if deadline == math.inf:
                verdicts[verdict] += 1
                if faults[file]:
                    deadline = time.process_time() + shrink_seconds
        assert not faults.get(file), faults[file]

    # Making a counterexample simple takes a fifth of the time, and changes no verdict.
    with (
        patch("symjunction.prove.open_claim.shrink", unshrunk),
        patch("symjunction.prove.quantified.cegis.shrink", unshrunk),
    ):
        try:
            check()
        except Exception as error:
            return verdicts, "".join(traceback.format_exception(error, limit=-3))
    return verdicts, ""


def unshrunk(statement, m, n, point, *limits, **options):
    return point
