"""Arguments as a user meets them: every step is a claim that `verify` proves, in four renderings."""

import json
import re
import shutil
import subprocess
import tomllib

import pytest

import symjunction

pytestmark = pytest.mark.slow

KEYS = {"id", "show", "title", "vars", "let", "assume", "sizes", "model", "zero_turns", "using"}
MORE_SUPPLY = "all(s[b] <= s2[b] <= C[b] for b in B)"
NO_LESS_FLOW = "all(at(f[a], s=s2) >= f[a] for a in A)"


@pytest.fixture(scope="module")
def monotone():
    return symjunction.check(NO_LESS_FLOW, [MORE_SUPPLY, "theta  > 0"], vars="s2[b]", why=True, jobs=1)


@pytest.fixture(scope="module")
def minmax():
    return symjunction.show("thm-3.8/minmax", proof=True)[0]


def verdicts(tmp_path, toml):
    (tmp_path / "steps.toml").write_text(toml, encoding="utf-8")
    return symjunction.verify(tmp_path / "steps.toml", jobs=1)


def test_the_steps_of_a_conjecture_pass_as_a_file(monotone, tmp_path):
    steps = monotone.to_json()["proof"]
    assert 2 < len(steps) <= 12 and all(step.keys() <= KEYS for step in steps)
    assert (steps[-1]["id"], steps[-1]["show"]) == ("conjecture", NO_LESS_FLOW)
    assert tomllib.loads(monotone.proof.toml)["claim"] == steps
    assert {x.verdict for x in verdicts(tmp_path, monotone.proof.toml)} == {"proved"}


def test_a_set_that_the_proof_thinks_of_is_named_and_passed_on(minmax, tmp_path):
    assert all(step.keys() <= KEYS for step in minmax.to_json()["proof"])
    assert re.search(r"S1 = \{a ∈ A : (Θ < δ\[a\]|δ\[a\] > Θ)\}", str(minmax))
    assert "S1 is not empty" in str(minmax)
    assert {x.verdict for x in verdicts(tmp_path, minmax.proof.toml)} == {"proved"}


def test_a_wrong_line_is_named_with_a_counterexample(tmp_path):
    toml = symjunction.show("thm-3.8/only-if", proof=True)[0].proof.toml
    first = tomllib.loads(toml)["claim"][0]
    report = verdicts(tmp_path, toml.replace(first["show"], "all(delta[a] > Theta for a in A)"))
    assert report[first["id"]].verdict == "refuted" and report[first["id"]].counterexample


def test_each_assumption_is_unused_or_has_its_counterexample(monotone):
    assert monotone.unused == ("theta  > 0",)
    (needed,) = monotone.to_json()["needed"]
    assert needed["assume"] == MORE_SUPPLY
    assert needed["counterexample"]["variables"]["s2"] != needed["counterexample"]["s"]


def test_assumptions_that_replace_each_other_are_not_both_unused():
    result = symjunction.check("d[1] > 0", ["d[1] > 1", "d[1] > 2"], why=True, jobs=1)
    assert result.unused == ("d[1] > 1",)


def test_the_text_is_mathematics_in_80_columns(monotone):
    text = str(monotone.proof)
    assert max(map(len, text.splitlines())) <= 80
    assert "Let a be any approach." in text and "summing over the approaches" in text
    assert not re.search(r"witness|bound|poly|mono|theta|xi\b|==|[@~␣]", text)
    cited = set(re.findall(r"\([A-Z]\d+\)", text))
    assert cited == set(re.findall(r"(?m)^ *(\([A-Z]\d+\)) ", text))


def test_a_proof_at_one_size_is_stated_for_that_size(tmp_path):
    result = symjunction.check("f[1] == min(d[1], s[2])", m=1, n=1, why=True, jobs=1)
    assert result.proof.is_stepwise and result.to_json()["proof"][-1]["sizes"] == "m == 1 and n == 1"
    assert {x.verdict for x in verdicts(tmp_path, result.proof.toml)} == {"proved"}


def test_at_one_size_the_formula_for_theta_stays_closed():
    text = str(symjunction.check("f[1] + f[2] <= s[3]", m=2, n=1, why=True, jobs=1).proof).split("Proof.")[1]
    assert "With one exit" in text and "γ" not in text


def test_the_steps_bring_the_users_own_lemmas_and_models(tmp_path):
    own = """
        model = "half"
        [models.half]
        let."f[a]" = "d[a] / 2"
        [[claim]]
        id = "mine/low"
        show = "all(f[a] <= d[a] for a in A)"
        [[claim]]
        id = "mine/capacity"
        title = '\\input{x} <b> $'
        show = "all(f[a] <= C[a] for a in A)"
        using = ["mine/low"]
    """
    (tmp_path / "own.toml").write_text(own)
    proof = symjunction.verify(tmp_path / "own.toml", why=True, jobs=1)["mine/capacity"].proof
    assert {x.verdict for x in verdicts(tmp_path, proof.toml)} == {"proved"}


def test_without_why_and_without_a_proof_there_are_no_new_keys():
    plain = symjunction.check("theta <= 1", jobs=1)
    false = symjunction.check("theta < 1", why=True, jobs=1)
    assert not {"proof", "unused"} & {*plain.to_json(), *false.to_json()}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(monotone, minmax, tmp_path):
    body = f"{monotone.proof.latex}\n\n{minmax.latex}"
    assert body.count(r"\begin{proof}") == 2
    start = r"\documentclass{article}\usepackage{amsmath,amssymb,amsthm}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{start}\n{body}\n\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "all.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
    assert "Overfull" not in (tmp_path / "all.log").read_text(errors="replace")


def test_a_notebook_gets_typeset_mathematics(monotone):
    assert r"\(\theta &gt; 0\)" in monotone._repr_html_()


def test_the_report_links_each_lemma(tmp_path):
    pytest.importorskip("pygraphviz")
    symjunction.verify("thm-3.8/only-if", why=True, report=tmp_path / "r.html", jobs=1)
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    target = re.search(r'\(L1\)</b> <a href="#([^"]+)"><code>thm-3.8/free', page)[1]
    assert f'id="{target}"' in page


def test_the_commands(cli):
    shown = json.loads(cli("show", "thm-3.8/only-if", "--proof", "--json").stdout)["claims"][0]
    assert shown["proof"][-1]["id"] == "thm-3.8/only-if"
    assert "Proof." in cli("check", "theta <= 1", "--why", "--jobs", 1).stdout
    false = cli("show", "cor-4.5/regimes-as-printed", "--proof")
    assert "has no proof" in false.stderr and false.returncode == 0
    for arguments in (["--proof"], ["thm-3.8", "--format", "toml"], ["theta", "--proof"]):
        assert cli("show", *arguments).returncode == 2


def test_a_numbered_link_keeps_its_side():
    result = symjunction.check(
        "f[2] / C[2] <= f[1] / C[1]", ["f[1] < d[1]", "f[2] == d[2]"], why=True, jobs=1
    )
    assert "else" not in str(result.proof) and result.unused == ("f[2] == d[2]",)


def test_sums_are_compared_term_by_term():
    text = str(symjunction.show("section-2.1/conservation", proof=True)[0])
    assert "(Σ_b ξ[a,b])·w[a] = w[a] for every approach a" in text and "contradiction" not in text


@pytest.mark.parametrize("name", ["coclite/invariance", "coclite/several", "thm-4.3/exists"])
def test_steps_about_optima_examples_and_other_junctions_pass(name, tmp_path):
    proof = symjunction.show(name, proof=True)[0].proof
    assert proof.is_stepwise and all(step.keys() <= KEYS for step in proof.to_json())
    assert {x.verdict for x in verdicts(tmp_path, proof.toml)} == {"proved"}


def test_a_claim_with_no_value_is_not_passed_off_as_false():
    false = symjunction.check("1 / x <= 1", ["x >= 1"], vars="x", why=True, jobs=1)
    assert "fails" in str(false.proof) and false.needed[0]["counterexample"]["variables"]["x"] != "0"
    undefined = symjunction.check("x / x == 1", ["x >= 1"], vars="x", why=True, jobs=1)
    assert "has no value" in str(undefined.proof) and "reason" in undefined.needed[0]


def test_links_are_numbered_and_no_step_of_a_closed_block_is_cited():
    argument = symjunction.show("thm-4.3/invariant", proof=True)[0].proof
    assert "links 1 to m" in str(argument) and "(K1)" in str(argument)
    in_view = {}
    for line in argument.prose.proof:
        cited = {x for x in line.reason if isinstance(x, str) and x.isdigit()}
        if not line.label.startswith("(K") and "in either case, " not in line.reason:
            assert cited <= in_view.keys()
        in_view = {label: depth for label, depth in in_view.items() if depth <= line.depth}
        in_view[line.label.rstrip(".")] = line.depth


def test_a_claim_stated_for_one_size_is_argued_from_what_theta_is(tmp_path):
    (tmp_path / "own.toml").write_text(
        '[[claim]]\nid = "mine/merge"\nsizes = "m == 2 and n == 1"\nshow = "0 <= f[1] + f[2] <= s[3]"'
    )
    text = str(symjunction.verify(tmp_path / "own.toml", why=True, jobs=1)["mine/merge"].proof)
    assert "any-junction/level" in text and "γ" not in text.split("Proof.")[1]
