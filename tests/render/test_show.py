"""`show`: a claim comes with all that it needs, and its LaTeX is mathematics."""

import json
import shutil
import subprocess

import pytest

from symjunction import InputError, show
from symjunction.claims.library import library_claims
from symjunction.definitions import DEFINITIONS
from symjunction.language.scope import paper_scope
from symjunction.render.statements import latex
from symjunction.render.statements.glossary import GLOSSARY
from symjunction.render.statements.latex_text import escape
from symjunction.render.statements.page import claim_page


def claim_file(tmp_path, text):
    path = tmp_path / "mine.toml"
    path.write_text(text, encoding="utf-8")
    return path


@pytest.mark.slow
def test_a_name_is_explained_down_to_the_parameters(cli):
    (solution,) = show("solution")
    assert solution.means == (("solution", "feasible and entropy"),)
    assert {"feasible", "f0[i]", "f[a]", "f[b]", "gamma(b, S)"} <= dict(solution.where).keys()
    assert "pi[b]" not in dict(solution.where)
    assert show("θ") == show("theta") and show("f[a]") == show("f")
    assert json.loads(cli("show", "solution", "--json").stdout)["names"][0]["name"] == "solution"
    with pytest.raises(InputError, match="did you mean 'solution'"):
        show("soluton")


def test_every_built_in_name_has_words():
    assert set(paper_scope().names) <= set(GLOSSARY)


@pytest.mark.slow
def test_a_word_that_is_a_group_too_still_gives_its_claims(cli):
    assert all(claim.id.startswith("load/") for claim in show("load"))
    assert "means   load(b, t) =" in cli("show", "load").stdout


def test_a_claim_has_the_definitions_and_hypotheses_that_it_needs_and_no_others(tmp_path):
    text = """
        vars = ["t", "unused"]
        let = {"level[a]" = "delta[a] * t", spare = "theta"}
        [[claim]]
        id = "mine/x"
        show = "all(level[q] >= 0 for q in A)"
    """
    (claim,) = show(claim_file(tmp_path, text))
    assert (claim.vars, claim.let) == (("t",), (("level[a]", "delta[a] * t"),))
    assert claim.where == (("delta[a]", DEFINITIONS["delta[a]"]),)
    assert claim.given == ("all(C[i] > 0 for i in A | B)", "all(0 <= d[a] <= C[a] for a in A)")


def test_a_users_name_hides_the_librarys(tmp_path):
    path = claim_file(tmp_path, 'let.theta = "2"\n[[claim]]\nid = "mine/x"\nshow = "theta > 1"')
    name, claim = show(path, "theta")
    assert name.means == claim.let == (("theta", "2"),)
    assert claim.where == claim.given == ()


def test_a_claim_about_a_model_comes_with_its_definition_and_its_domain():
    (claim,) = show("tampere/fair")
    assert {"tampere", "priority", "admissible"} == claim.to_json()["models"].keys()
    assert "all(xi[a,b] >= 0 for a in A for b in B)" in claim.given
    assert "f[a]" not in dict(claim.where)
    assert all(text in str(claim) for text in ("solves(priority, f, p=C)", "bottleneck(a, b) ="))


@pytest.mark.slow
def test_a_model_is_explained_before_its_claims(cli):
    first = cli("show", "coclite").stdout.partition("\n\n")[0]
    assert "most    sum(f[a] for a in A)" in first and "Piccoli" in first


def test_what_is_possible_is_stated_as_such():
    for claim in (x for x in library_claims() if x.possible and x.group == "lemma-4.2"):
        text = str(show(claim.id)[0])
        assert f"possible {claim.possible}" in text and "expect" not in text


def test_equation_numbers_are_given():
    claim = next(x for x in library_claims() if x.equations)
    (listed,) = show(claim.id)
    assert all(f"({claim.equations[0]})" in text for text in (str(listed), listed.latex))


def test_a_false_claim_is_not_headed_as_its_source():
    for claim in show("lemma-4.2", "cor-4.5"):
        assert (rf"\textbf{{{claim.source}" in claim.latex) == (claim.expected == "proved")
        assert "expected to be refuted" not in claim.latex
        assert all(name in claim.latex for name in (claim.id, *claim.using))


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("theta * C[a]", r"\theta \, C_{a}"),
        ("2 * 3", r"2 \cdot 3"),
        ("x - (y - z)", "x - (y - z)"),
        ("x * (y + z)", r"x \cdot (y + z)"),
        ("(-x)**2", "{(-x)}^{2}"),
        ("d_star[a]**2", "{(d^{*}_{a})}^{2}"),
        ("1e-9", r"1 \cdot 10^{-9}"),
        ("s2[b] + a2 + d_a", r"s^{(2)}_{b} + a_{2} + d^{\mathrm{a}}"),
        ("sum(d[a] for a in A) * t", r"\Bigl( \sum_{a \in A} d_{a} \Bigr) \, t"),
        ("min(d[a] for a in A) + t", r"\Bigl( \min_{a \in A} d_{a} \Bigr) + t"),
        ("sum(d[a] + t for a in A)", r"\sum_{a \in A} (d_{a} + t)"),
        ("any(S < A - {1} for S in subsets(A))", r"S \subsetneq A \setminus \{1\}"),
        ("x if p else y", r"\begin{cases} x & \text{if } p \\ y & \text{otherwise} \end{cases}"),
        ("at(theta, s=lambda b: C[b])", r"\theta[s_{b} := C_{b}]"),
        ("exists(t, y[a], t > y[1])", r"\exists\, t, y_{a} \colon\; t > y_{1}"),
        ("solves(priority, y, p=C)", r"y \text{ solves } \mathrm{priority}[p := C]"),
        ("jin_zhang.f[a]", r"\mathrm{jin\text{-}zhang}{.}f_{a}"),
        ("Theta_without[b] + t1 + xi[a,b]", r"\Theta_{-b} + t_{1} + \xi_{a\to b}"),
        ("not (p or q)", r"\text{not } (p \;\text{ or }\; q)"),
    ],
)
def test_the_mathematics_keeps_the_meaning(text, written):
    assert latex.lines(text)[0].endswith(written)


@pytest.mark.slow
def test_the_parts_convert_to_mathml():
    converter = pytest.importorskip("latex2mathml.converter")
    pieces = set()
    for claim in library_claims()[::4]:
        page = claim_page(claim)
        rows = [*page.rows, *(row for model in page.models for row in model.rows)]
        pieces.update(latex.formula(row.text, page.kinds, row.head) for row in rows)
    for piece in pieces:
        assert "\\" not in converter.convert(piece), piece  # an unknown command is passed through


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_letters_stay_letters_and_any_title_compiles(tmp_path):
    assert escape("Tampère, Flo\u0308tteröd, Łukasz") == "Tampère, Flötteröd, Łukasz"
    assert escape("λ₇ 交") == r"$\lambda$${}_{7}$ {[}U+4EA4]"
    title = escape(" ".join(map(chr, [*range(32, 0x500), *range(0x1E00, 0x2300)])))
    head = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{head}\n{title}\n\\end{{document}}", encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "all.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
