"""Sizes, a model's `assume`, flows in a branch not taken, and `solves`, as docs/meaning.md has them."""

import random

import oracle
import pytest
from deciding import decided

from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.files import read_claims
from symjunction.prove.second_reading import reading_of
from symjunction.reference.points import RandomPoint
from symjunction.support.errors import InputError

MODELS = """
[models.metered]
vars = ["p[a]"]
assume = ["all(0 <= p[a] <= 1 for a in A)"]
let."f[a]" = "p[a] * tampere.f[a]"

[models.metered_too]
vars = ["p[a]"]
let."f[a]" = "p[a] * at(priority.f[a], p=C)"

[models.passed_on]
vars = ["p[a]"]
let."f[a]" = "priority.f[a]"

[models.free]
such_that = ["all(f[a] == d[a] for a in A)", "all(f[b] <= s[b] for b in B)"]

[models.both]
let."f[a]" = "free.f[a] if all(pi[b] >= 0 for b in B) else jin.f[a]"

[models.never]
such_that = ["f[1] < f[1]"]

[models.inverse]
such_that = ["all(f[a] == 1 / d[a] for a in A)"]

[models.even]
assume = ["exists(t, all(d[a] == t * C[a] for a in A))"]
let."f[a]" = "jin.f[a]"

[models.floor]
vars = ["r"]
assume = ["r > 0", "all(s[b] >= r for b in B)"]
let."f[a]" = "jin.f[a]"

[models.merge]
assume = ["n == 1"]
let."f[a]" = "jin.f[a]"

[models.light]
assume = ["all(pi[b] >= 0 for b in B)"]
such_that = ["solves(free, f)"]

[models.share]
sizes = "n == 1"
let."f[a]" = "min(d[a], s[m + 1] * d[a] / sum(d[l] for l in A))"

[models.reserve]
such_that = ["all(f[a] == at(tampere.f[a], s=lambda b: s[b] - 1/10) for a in A)"]

[models.reserve2]
let."f[a]" = "at(tampere.f[a], s=lambda b: s[b] - 1/10)"

[models.half]
let."f[a]" = "admissible.f[a] / 2"

[models.pull]
sizes = "n == 1"
unknowns = ["f[b]"]
let."f[a]" = "f[m + 1] / m"
such_that = ["f[m + 1] == min(s[m + 1], sum(d[a] for a in A))"]

[models.wide]
vars = ["p[i]"]
assume = ["all(p[i] > 1 for i in A | B)"]
let."f[a]" = "p[a]"

[models.leaky]
let."f[a]" = "jin.f[a]"
let."f[b]" = "0"

[[claim]]
id = "x"
show = "True"
"""


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "models.toml"
    path.write_text(MODELS)
    return read_claims(path)[0].models


@pytest.mark.slow
@pytest.mark.parametrize(
    ("show", "sizes", "verdict"),
    [
        ("f[1] == min(d[1], sum(s[b] for b in B))", "m == 1 and n in {1, 2}", "refuted"),
        ("n <= m", "n in {1, 2}", "refuted"),
        ("n != 2", "n not in {2}", "proved"),
        ("m > 1", "m + n in {2, 5}", "refuted"),
        ("implies(n in {1, 2}, n <= m)", "", "refuted"),
        ("m == 2 or n == 2", "2 in {m, n}", "proved"),
    ],
)
def test_a_size_in_a_set_is_a_number(show, sizes, verdict):
    assert decided(show, sizes=sizes).verdict == verdict


def test_sizes_are_not_taken_for_links():
    with pytest.raises(InputError, match="list sizes in one set"):
        compile_claim(Claim("c", "True", sizes="n in {1, 2} | {3}"))


@pytest.mark.parametrize(
    ("model", "show", "size", "verdict"),
    [
        ("metered", "implies(tampere.f[1] > 0, f[1] > 0)", (1, 1), "refuted"),
        ("metered_too", "p[1] > 0", (1, 1), "refuted"),
        ("passed_on", "p[1] > 0", (1, 1), "proved"),
        ("even", "all(f[a] / C[a] == f[1] / C[1] for a in A)", (2, 1), "proved"),
        ("floor", "implies(d[1] > 0, f[1] > 0)", (1, 1), "proved"),
        ("both", "all(f[a] == d[a] for a in A)", (2, 1), "refuted"),
        ("both", "f[1] == jin.f[1]", (2, 1), "proved"),
        ("", "implies(d[1] > s[2] or free.f[1] > 0, d[1] <= s[2])", (1, 1), "refuted"),
        ("", "sum(free.f[a] for a in A if d[a] <= s[2]) == d[1]", (1, 1), "refuted"),
        ("", "any(free.f[a] >= 0 and d[a] <= s[2] for a in A)", (1, 1), "refuted"),
        ("", "implies(d[1] > 0, inverse.f[1] > 0)", (1, 1), "proved"),
        ("", "never.f[1] < 0 or d[1] >= 0", (1, 1), "vacuous"),
        ("", "d[1] >= 0 or never.f[1] < 0", (1, 1), "vacuous"),
        ("", "inverse.f[1] - never.f[1] < 0", (1, 1), "refuted"),
        ("", "solves(share)", (1, 1), "refuted"),
        ("", "implies(d[1] > 0, solves(share, jin.f))", (1, 1), "proved"),
        ("", "solves(wide, p=lambda i: 1 / d[1])", (1, 1), "refuted"),
        ("", "1 / (1 if d[1] <= s[2] else 0) + free.f[1] > 0", (1, 1), "proved"),
        ("", "at(solves(wide), p=lambda i: 1 / d[1])", (1, 1), "refuted"),
        ("", "at(solves(wide), p=lambda i: 1 / d[1]) or d[1] == 0", (1, 1), "proved"),
        ("", "solves(reserve)", (1, 1), "refuted"),
        ("", "solves(reserve2)", (1, 1), "refuted"),
        ("", "implies(s[2] >= 1/10, solves(reserve2))", (1, 1), "proved"),
        ("reserve2", "all(0 <= f[b] <= s[b] - 1/10 for b in B)", (1, 1), "proved"),
        ("", "solves(half, lambda a: 0)", (1, 1), "proved"),
        ("", "solves(pull, jin.f)", (2, 1), "refuted"),
        ("", "solves(pull, jin.f)", (1, 1), "proved"),
        ("", "solves(pull, lambda b: jin.f[b])", (2, 1), "proved"),
        ("", "solves(leaky, jin.f)", (1, 1), "refuted"),
    ],
)
def test_verdicts(models, model, show, size, verdict):
    assert decided(show, size, model=model, models=models).verdict == verdict


@pytest.mark.parametrize(
    "statement",
    [
        "exists(t, 0 <= FLOW)",
        "exists(t, t < t and FLOW > 0)",
        "exists(t, t == t or FLOW > 0)",
        "exists(t, (0 if t == t else FLOW) == 0)",
        "exists(t, sum(FLOW for a in A if t < t) == 0)",
        "exists(t, all(FLOW > 0 for a in A if t < t))",
        "exists(t, exists(u, u < u and t < FLOW))",
        "exists(t, at(t < t and s[2] > 0, s=lambda b: FLOW))",
        "exists(t, t == 0, t=FLOW)",
        "solves(pull, lambda a: FLOW)",
    ],
)
def test_flows_that_are_not_chosen_are_taken_before_the_choice(models, statement):
    def findings(flow, show, *assume):
        """The verdict, and the interpreter's finding where `inverse` has no value, or `free` no flows."""
        claim = Claim("c", show, assume=tuple(x.replace("FLOW", flow) for x in assume), models=models)
        point = oracle.point([int(flow == "free.f[1]")], [0], [1, 1], [[1]])
        finding = reading_of(claim).at(1, 1, RandomPoint(1, 1, random.Random(0), False, point))
        return decided(claim, (1, 1)).verdict, finding.name

    either = f"{statement} or True"
    assert findings("inverse.f[1]", "True", either) == ("refuted", "UNDEFINED")
    assert findings("free.f[1]", "d[1] <= s[2]", either) == ("proved", "OUTSIDE")


@pytest.mark.parametrize(
    "show",
    [
        "exists(t, d[1] == 0 or t == inverse.f[1])",
        "exists(t, at(inverse.f[1], d=lambda a: t) == 1)",
        "exists(t, exists(u, at(inverse.f[1], d=lambda a: t) == u))",
    ],
)
def test_flows_that_are_chosen_or_guarded_need_no_value_elsewhere(models, show):
    point = RandomPoint(1, 1, random.Random(0), False, oracle.point([0], [0], [1, 1], [[1]]))
    assert reading_of(Claim("c", show, models=models)).at(1, 1, point).name == "TRUE"


def test_flows_at_one_junction_for_each_link_may_follow_a_guard():
    show = "0 <= sum(at(tampere.f[a], d=lambda l: d[a]) if pi[2] >= 0 else tampere.f[a] for a in A)"
    assert decided(show, (1, 1)).verdict == "proved"


def test_a_variable_is_a_models_parameter_on_the_side_that_they_share(models):
    assert decided("p[1] > 1", (1, 1), vars=("p[a]",), model="wide", models=models).verdict == "proved"


def test_a_link_that_no_size_has_leaves_a_condition_that_can_be_read():
    assert compile_claim(Claim("c", "len({1 + m}) == 1")).assumes == ("0 <= -1",)


def test_an_assumption_needs_only_the_flows_that_it_evaluates(models):
    assume = ("d[1] > s[2] or free.f[1] >= 0",)
    assert decided("d[1] <= s[2]", (1, 1), assume=assume, models=models).verdict == "refuted"


@pytest.mark.parametrize(
    ("show", "keys", "assumes"),
    [
        ("theta <= 1", {}, []),
        ("d[2] >= 0", {"sizes": "n == 1", "assume": ("d[1]  >  0",)}, ["n == 1", "m >= 2", "d[1] > 0"]),
        ("merge.f[1] >= 0", {}, ["n == 1"]),
        ("solves(light, d)", {}, ["all(pi[b] >= 0 for b in B)"]),
        ("f[1] >= 0", {"model": "floor"}, ["r > 0", "all(s[b] >= r for b in B)"]),
        ("f[1] >= 0", {"model": "metered"}, ["all(0 <= p[a] <= 1 for a in A)"]),
        ("solves(priority, jin.f, p=C) and share.f[1] >= 0", {}, ["n == 1"]),
    ],
)
def test_all_that_is_assumed_is_stated(models, show, keys, assumes):
    assert list(compile_claim(Claim("c", show, models=models, **keys)).assumes) == assumes
