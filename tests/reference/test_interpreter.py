"""The interpreter agrees with Python's reading of plain text, and with docs/meaning.md on models."""

import ast
import random
from fractions import Fraction

import language
import oracle
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symjunction.claims.model_tables import library_models
from symjunction.language import syntax
from symjunction.reference.points import RandomPoint
from symjunction.reference.reading import Finding, Reading, value
from symjunction.reference.scopes import Models, parse

HALF = Fraction(1, 2)
CONGESTED = ([1, HALF], [1], [1, 1, 1], [[1], [1]])  # d, s, C and xi; the paper's flux is (1/2, 1/2)

FITS = "all(f[b] <= s[b] for b in B)"
MODELS = {
    "free": {"such_that": ["all(f[a] == d[a] for a in A)", FITS]},
    "both": {"let": {"f[a]": "free.f[a] if all(pi[b] >= 0 for b in B) else jin.f[a]"}},
    "floor": {"vars": ["r"], "assume": ["r > 0", "s[m + 1] >= r"], "let": {"f[a]": "r"}},
    "passed_on": {"vars": ["r"], "let": {"f[a]": "floor.f[a]"}},
    "diverge": {"sizes": "m == 1", "let": {"f[a]": "0"}},
    "via": {"let": {"f[a]": "diverge.f[a]"}},
    "broken": {"let": {"f[a]": "1 / (d[1] - 1)"}},
    "pull": {"unknowns": ["f[b]"], "let": {"f[a]": "f[m + 1] / 4"}, "such_that": ["f[m + 1] == 1"]},
    "first": {"such_that": ["solves(admissible, f)"], "minimise": "-f[2] - f[1] / 2"},
}


def reading(show, **keys):
    library = Models({name: vars(x) for name, x in library_models().items()}, False)
    return Reading({"show": show, **keys}, Models(MODELS, False, library))


def point_of(junction, **values):
    given = oracle.point(*junction) | {(name, ()): x for name, x in values.items()}
    return RandomPoint(len(junction[0]), len(junction[1]), random.Random(0), False, given)


@settings(max_examples=200)
@given(oracle.junctions(), st.integers(0, 2**32), st.integers(1, 3))
def test_random_text_means_what_python_makes_of_it(junction, seed, depth):
    m, n = len(junction[0]), len(junction[1])
    text = language.Writer(random.Random(seed), m, n).truth({}, depth)
    assume(len(text) < 400)
    expected = {True: Finding.TRUE, False: Finding.FALSE, None: Finding.UNDEFINED}[
        language.meaning(text, junction)
    ]
    # Python builds a whole set. Here its condition is evaluated only at the links asked about.
    assume(expected is not Finding.UNDEFINED or not any(f"{{{name} for" in text for name in "abx"))
    assert reading(text, let=language.LET).at(m, n, point_of(junction)) is expected, text


@settings(max_examples=25)
@given(oracle.junctions())
def test_the_flux_by_its_formula_and_by_a_search(junction):
    m, n = len(junction[0]), len(junction[1])
    flux = [value(f"f[{i}]", m, n, oracle.point(*junction)) for i in range(1, m + n + 1)]
    assert flux == list(oracle.flux(*junction))
    if m * n <= 4:
        same = "exists(t, all(min(d[a], t * C[a]) == f[a] for a in A))"
        assert reading(same).at(m, n, point_of(junction)) is Finding.TRUE


def test_pasted_signs_are_read_as_the_compiler_reads_them():
    for sign, plain in syntax._SPELLINGS.items():
        text = next(x for x in ("x {} y", "x {}", "{} x", "{}") if is_python(x.format(plain)))
        assert ast.dump(parse(text.format(sign))) == ast.dump(parse(text.format(plain)))


def is_python(text):
    try:
        return bool(parse(text))
    except SyntaxError:
        return False


@pytest.mark.parametrize(
    ("show", "keys", "finding"),
    [
        ("0.1 + 0.2 == 0.3", {}, "TRUE"),
        ("n in {1, 5}", {}, "TRUE"),
        ("3 in {3} | A", {}, "UNDEFINED"),
        ("f[1] == 1/2 and d[1] == 7", {"let": {"d[a]": "7"}}, "TRUE"),
        ("False", {"sizes": "m in {1, 3}"}, "OUTSIDE"),
        ("via.f[1] > 0", {}, "OUTSIDE"),
        ("False and floor.f[1] > 0", {}, "OUTSIDE"),
        ("passed_on.f[1] > 0", {}, "OUTSIDE"),
        ("at(floor.f[1], r=-1) > 0", {}, "FALSE"),
        ("exists(r, floor.f[1] > 1)", {}, "FALSE"),
        ("exists(r, floor.f[1] == 1)", {}, "TRUE"),
        ("exists(d, d[1] > C[1])", {}, "FALSE"),
        ("exists(t, 1 / t == 0)", {}, "FALSE"),
        ("exists(t, not exists(u, 0 < u < t) and t >= 0)", {}, "TRUE"),
        ("exists(t, not exists(u, 0 < u < t) and t > 0)", {}, "FALSE"),
        ("exists(t, t == 2, t=1)", {}, "TRUE"),
        ("free.f[1] < 0", {}, "NO_FLOWS"),
        ("free.f[1] < 0 and d[1] == 0", {}, "FALSE"),
        ("False", {"assume": ["free.f[1] < 0 or True"]}, "OUTSIDE"),
        ("f[1] == d[1]", {"model": "both"}, "FALSE"),
        ("exists(s, free.f[1] == 1)", {}, "FALSE"),
        ("exists(d, free.f[1] == 1)", {}, "TRUE"),
        ("tampere.f[1] == 1/2 and at(priority.f[1], p=lambda a: 4 / a**2) == 4/5", {}, "TRUE"),
        ("first.f[2] == 1/2 == first.f[1]", {}, "TRUE"),
        ("at(f[3], f=d) == 3/2", {"model": "tampere"}, "TRUE"),
        ("at(at(f[1], d=lambda a: d[a]), f=C) == 1", {"model": "tampere"}, "TRUE"),
        ("exists(t, at(admissible.f[1], d=lambda a: 1 if t > 0 else 0) == 1/7)", {}, "TRUE"),
        ("sum(C[i] for i in {1 + 2, 1}) == 2", {}, "TRUE"),
        ("solves(free)", {}, "FALSE"),
        ("solves(both, jin.f)", {}, "TRUE"),
        ("solves(broken)", {}, "FALSE"),
        ("solves(pull, jin.f)", {}, "FALSE"),
        ("solves(pull, lambda b: 1)", {}, "TRUE"),
        ("solves(coclite, jin.f) and not solves(coclite, lambda a: 0)", {}, "TRUE"),
        ("exists(t, t * t == 2)", {}, "UNDECIDED"),
    ],
)
def test_findings(show, keys, finding):
    assert reading(show, **keys).at(2, 1, point_of(CONGESTED, r=0)).name == finding


def test_it_gives_up_on_the_subsets_of_many_links():
    assert (
        reading("theta <= 1").at(30, 1, RandomPoint(30, 1, random.Random(0), False, {})) is Finding.UNDECIDED
    )


def test_it_spends_next_to_nothing_on_subsets_that_it_cannot_finish():
    claim = reading("theta <= 1")
    claim.steps = 100_000
    assert claim.at(10, 10, RandomPoint(10, 10, random.Random(0), False, {}), True) is Finding.UNDECIDED
    assert claim.steps > 99_000


def test_supplied_flows_count_only_if_they_meet_the_definition():
    def findings(*flows):
        supplied = {"admissible": [{("f", (1,)): x, ("f", (2,)): 0} for x in flows]}
        claim = reading("admissible.f[1] <= 1 and admissible.f[1] != 1/7")
        return [x.name for x in claim.with_flows(2, 1, point_of(CONGESTED), supplied, False)]

    assert findings(0, Fraction(1, 7)) == ["TRUE", "FALSE"]
    assert findings(2) == ["TRUE"]
