"""Claims about models that are formulas, relations, optima and Python functions."""

import random
import re
from itertools import combinations
from pathlib import Path

import language
import pytest
from deciding import decided, numbers
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from symjunction import check, verify
from symjunction.claims.claim import Claim, compile_claim
from symjunction.claims.files import read_claims
from symjunction.claims.guidance import completed
from symjunction.claims.library import Library, load
from symjunction.kernel import theorem
from symjunction.language.models import ModelText
from symjunction.models import builtin
from symjunction.search.points import slots
from symjunction.support.errors import InputError
from symjunction.terms.evaluate import Evaluator

PAGE = (Path(__file__).parents[2] / "docs" / "model-claims.md").read_text("utf-8")


def mine(**keys):
    return {"model": "mine", "models": (ModelText("mine", **keys),)}


def junction(result):
    return [numbers(result.counterexample[key]) for key in ("d", "s", "C", "xi")]


def flows(result, name="f"):
    return numbers(result.counterexample["derived"][name])[: result.m]


@pytest.mark.slow
def test_the_file_on_the_page_gets_the_verdicts_it_expects(tmp_path):
    (tmp_path / "mine.toml").write_text(re.search(r"```toml\n(.*?)```", PAGE, re.DOTALL)[1], "utf-8")
    claims = read_claims(tmp_path / "mine.toml")
    assert [decided(claim, (2, 1)).verdict for claim in claims] == [claim.expect for claim in claims]


def test_counterexamples_have_the_flows_of_the_built_in_functions():
    result = decided("all(f[a] == tampere.f[a] for a in A)", (2, 2), zero_turns=True)
    assert result.verdict == "refuted" and "zero turns" in result.domain
    assert flows(result) == builtin.jin(*junction(result))
    assert flows(result, "tampere.f") == builtin.tampere(*junction(result))
    result = decided("f[1] * C[2] == f[2] * C[1] or f[3] < s[3]", (2, 1), model="priority")
    assert flows(result) == builtin.priority(*junction(result), numbers(result.counterexample["p"]))


def most_throughput(d, s, C, xi):
    """Over the corners of the feasible polygon of a junction with two approaches."""
    rows = [(1, 0, d[0]), (0, 1, d[1]), (-1, 0, 0), (0, -1, 0), *zip(*xi, s, strict=True)]
    corners = [
        ((c * q - r * b) / (a * q - p * b), (a * r - p * c) / (a * q - p * b))
        for (a, b, c), (p, q, r) in combinations(rows, 2)
        if a * q != p * b
    ]
    return max(x + y for x, y in corners if all(a * x + b * y <= c for a, b, c in rows))


@pytest.mark.parametrize("show", ["f[1] + f[2] <= jin.f[1] + jin.f[2]", "f[1] > 0 or d[1] == 0 or f[2] == 0"])
def test_a_counterexamples_flows_are_optimal(show):
    result = decided(show, (2, 2), model="coclite")
    assert result.verdict == "refuted"
    assert sum(flows(result)) == most_throughput(*junction(result))


def test_flows_that_are_not_optimal_are_shown_with_better_ones():
    result = decided("solves(coclite, jin.f)", (2, 2))
    rival = numbers(result.counterexample["variables"]["rival"])
    assert sum(builtin.jin(*junction(result))) < sum(rival) <= most_throughput(*junction(result))


@pytest.mark.slow
@settings(max_examples=25)
@given(st.integers(0, 2**32))
def test_a_relation_gets_the_verdicts_of_the_formula_that_solves_it(seed):
    """With positive turns the paper's flux is the one solution of tampere's relation."""
    writer = language.Writer(random.Random(seed), 2, 1)
    flow, other = writer.pick("f[1]", "f[2]", "f[3]"), writer.number({}, 1)
    show = f"{writer.truth({}, 0)} or {flow} {writer.pick('<=', '>=', '!=')} {other}"
    assume("at(" not in show)
    let = tuple(language.LET.items())
    assert decided(show, (2, 1), let=let, model="tampere").verdict == decided(show, (2, 1), let=let).verdict


@pytest.mark.slow
def test_a_local_optimum_is_no_counterexample():
    # 0 meets the conditions that steer the search, but the maximum is at the other end.
    convex = mine(such_that=("0 <= f[1] <= C[1]",), maximise="f[1] * f[1]")
    assert decided("f[1] == C[1]", (1, 1), **convex).verdict == "proved"


def test_an_optimum_is_compared_with_the_obvious_rivals():
    result = decided("all(y[a] <= f[a] for a in A)", (1, 2), model="coclite", vars=("y[a]",),
                     assume=("solves(admissible, y)",))  # fmt: skip
    assert result.verdict == "proved"


RAISED = "at(f[a], d=lambda l: C[l] if l == a else d[l])"
LOWERED = "at(f[a], d=lambda l: d[l] - d[a])"
OPEN, DIVIDING = "at(f[1], s=C)", "at(f[1], s=lambda b: s[b] * d[1] / d[1])"
GAPPY = mine(such_that=("f[1] == d[1] <= s[2]",))
NONE = mine(such_that=("all(d[a] < f[a] < 0 for a in A)",))
ONLY_ONE_LINK = mine(such_that=("m == 1 and f[1] == 7",))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("show", "size", "keys", "verdict"),
    [
        ("f[1] == 7", (None, None), NONE, "vacuous"),
        (f"all({RAISED} == 7 for a in A if d[a] > 0)", (None, None), NONE, "vacuous"),
        ("solves(mine)", (1, 1), NONE, "refuted"),
        ("d[1] > 0", (1, 1), NONE, "refuted"),
        ("f[1] == 7", (5, 5), ONLY_ONE_LINK, "vacuous"),
        ("f[1] == 7", (500, 5), ONLY_ONE_LINK, "vacuous"),
        ("f[1] >= 0", (1, 1), mine(such_that=("f[1] >= 0",), maximise="f[1]"), "vacuous"),
        ("f[1] >= 0", (1, 1), mine(such_that=("f[1] == 1 / d[1]",)), "refuted"),
        ("at(f[1], s=lambda b: s[b] - 1) >= 0 and s[2] >= 1", (1, 1), {"model": "tampere"}, "refuted"),
        # Only the link with the least demand has flows to speak of, and they still count.
        (f"all({LOWERED} + d[a] >= d[1] for a in A)", (2, 1), {"model": "tampere"}, "refuted"),
        (f"all({RAISED} == f[a] for a in A if f[a] < d[a])", (2, 1), {"model": "tampere"}, "proved"),
        (f"all({RAISED} == f[a] for a in A if f[a] < d[a])", (2, 1), {"model": "jin-zhang"}, "refuted"),
        ("exists(t, exists(u, at(f[1], s=lambda b: t + u) == d[1]))", (1, 1), {"model": "tampere"}, "proved"),
        ("solves(mine) and f[1] <= d[1]", (1, 1), GAPPY, "refuted"),
        ("f[1] <= d[1] and solves(mine, d)", (1, 1), GAPPY, "refuted"),
        ("f[1] <= d[1] and d[1] <= s[2]", (1, 1), GAPPY, "refuted"),
        (f"({OPEN} > 0 and f[1] / d[1] <= 1) or {OPEN} == 0", (1, 1), {"model": "tampere"}, "proved"),
        (f"exists(t, t == 1 and (d[1] == 0 or {DIVIDING} >= 0))", (1, 1), {"model": "tampere"}, "proved"),
        ("exists(p[a], all(priority.f[a] == jin.f[a] for a in A))", (2, 1), {}, "proved"),
        ("exists(p[a], priority.p[1] < 0)", (1, 1), {}, "refuted"),
        ("exists(s2[b], at(f[1], s=s2) > d[1])", (1, 1), {"model": "tampere"}, "refuted"),
    ],
)  # fmt: skip
def test_existence_is_never_assumed(show, size, keys, verdict):
    assert decided(show, size, **keys).verdict == verdict


@pytest.mark.slow
@pytest.mark.parametrize(
    ("show", "verdict"),
    [
        ("solves(best, lambda a: 0)", "refuted"),
        ("best.f[1] == d[1]", "proved"),
        ("flat.f[1] == d[1]", "refuted"),
        ("exists(d[a], low.f[1] > 1)", "refuted"),
        ("exists(t, t > 0) and not solves(second)", "refuted"),
    ],
)
def test_unusual_models(show, verdict):
    served = ("all(0 <= f[a] <= d[a] for a in A)",)
    models = (
        ModelText("half", such_that=("all(f[a] == d[a] / 2 for a in A)",)),
        ModelText("best", sizes="m == n == 1", such_that=served, maximise="at(half.f[1], d=f)"),
        ModelText("flat", such_that=served, maximise="1"),
        ModelText("low", assume=("all(d[a] <= 1 for a in A)",), let=(("f[a]", "d[a]"),)),
        ModelText("second", unknowns=("g[a]",), let=(("f[a]", "g[a]"),), such_that=("g[2] == 1",)),
    )
    assert decided(show, models=models).verdict == verdict


def test_a_verdict_warns_of_sizes_with_no_flows():
    result = decided("f[1] == 7", **ONLY_ONE_LINK)
    assert result.verdict == "proved" and "mine has no flows at some junctions, as at 2×1" in result.reason


def test_a_model_used_by_another_assumes_nothing_of_a_users_variable():
    assert decided("p[1] > 0 and tampere.f[1] >= 0", (1, 1), vars=("p[a]",)).verdict == "refuted"


def test_a_lemma_for_positive_turns_says_nothing_where_one_is_zero():
    user = compile_claim(Claim("c", "xi[1,2] > 0", zero_turns=True))
    lemma = compile_claim(Claim("lemma", "xi[1,2] > 0"))
    fact = theorem.Lemma(theorem.assume("lemma", lemma.statement), completed(user, lemma, ())).formula()
    point = {slot: 1 for symbol in user.statement.symbols() for slot in slots(symbol, 1, 2)}
    evaluate = Evaluator(1, 2, point | {("xi", (1, 2)): 0})
    assert evaluate(fact) and not evaluate(user.statement.formula())


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('let."f[a]" = "min(d[a], f[a])"', "circular"),
        ('let."f[a]" = "other.f[a]"\n[models.other]\nsuch_that = "solves(mine, f)"', "mine → other → mine"),
        ('such_that = "f[1] == at(f[1], d=C)"', "its own flows at another junction"),
        ('such_that = "f[1]"', "a statement is needed"),
        ('such_that = "f[1] >= 0"\nmaximise = "f[1] > 0"', "maximise: column 1: a number is needed"),
        ('such_that = "f[1] == d0[1]"', "depends on d0"),
        ('such_that = "f[1] == priority.f[1]"', "depends on p"),
        ('title = "empty"', "say what the flows satisfy"),
        ('unknowns = "t"\nsuch_that = "t == 1"', r"must give f\[a\]"),
        ('let."f[a]" = "d[a]"\nsuch_that = "True"', "nothing to solve for"),
        ('such_that = "f[1] == served"', "not the file's"),
        ('relation = "True"', "the keys here are .*such_that"),
        ('suchthat = "True"', "did you mean 'such_that'"),
    ],
)
def test_a_bad_definition_is_refused_even_if_no_claim_uses_it(tmp_path, text, message):
    path = tmp_path / "mine.toml"
    path.write_text(f'[[claim]]\nid = "x"\nshow = "True"\n[models.mine]\n{text}', "utf-8")
    with pytest.raises(InputError, match=message):
        verify(path)


def test_a_flag_restates_the_claims_named_and_leaves_their_lemmas():
    library, (claim,) = load(["water-level/nonnegative"], "tampere")
    assert claim.model == "tampere"
    originals = [Library().claims[name] for name in ("water-level/range", "sums/part")]
    assert [library.claims[name] for name in claim.lemmas] == originals


@pytest.mark.parametrize("name", ["mine", "jin"])
def test_a_model_from_another_file_changes_no_names_meaning(tmp_path, name):
    claims, other = tmp_path / "claims.toml", tmp_path / "other.toml"
    claim = '[[claim]]\nid = "x"\nshow = "mine.f[1] <= d[1]"'
    claims.write_text(f'[models.mine]\nlet."f[a]" = "2 * d[a]"\n{claim}')
    other.write_text(f'[models.{name}]\nlet."f[a]" = "0"')
    with pytest.raises(InputError, match=f"define '{name}' differently"):
        verify(claims, model=f"{other}:{name}")


@pytest.mark.slow
def test_a_python_function_serves_at_one_size():
    def first_served(d, s, C, xi):
        return [min(d[0], s[0]), min(d[1], s[0] - min(d[0], s[0])) * d[1] / d[1]]

    with pytest.raises(InputError, match="give m and n"):
        check("True", model=first_served)
    result = check("f[3] <= s[3]", model=first_served, m=2, n=1, jobs=1)
    assert result.verdict == "refuted" and "ZeroDivisionError" in result.reason
    assert check("f[1] >= jin.f[1]", "d[2] > 0", model=first_served, m=2, n=1, jobs=1).verdict == "proved"


@pytest.mark.slow
def test_a_guard_keeps_a_function_from_failing(tmp_path):
    (tmp_path / "node.py").write_text("def flux(d, s, C, xi):\n    return [d[0] * min(1, s[0] / d[0])]\n")
    (tmp_path / "mine.toml").write_text("""
        model = "node.py:flux"
        claim = [
            {id = "guarded", show = "implies(d[1] > 0, f[1] <= d[1])"},
            {id = "assumed", assume = ["d[1] > 0 and f[1] > 0"], show = "s[2] > 0"},
            {id = "late", show = "f[1] <= d[1] or d[1] == 0"},
            {id = "false", show = "implies(d[1] > 0, f[1] == d[1])"},
            {id = "namesake", show = "f[1] == function.f[1]", assume = ["d[1] > 0"]},
        ]
        models.function.such_that = ["f[1] == 0"]
    """)
    results = verify(tmp_path / "mine.toml", m=1, n=1, jobs=1).results
    assert [x.verdict for x in results] == ["proved", "proved", "refuted", "refuted", "refuted"]
