import json
import shutil
import subprocess
import sys

import pytest
import z3

import symjunction
from symjunction.support.wrapping import fitted


@pytest.fixture
def claims(tmp_path):
    def write(**tables):
        lines = [
            line
            for name, table in tables.items()
            for line in ("[[claim]]", *(f"{k} = {json.dumps(v)}" for k, v in {"id": name, **table}.items()))
        ]
        (tmp_path / "mine.toml").write_text("\n".join(lines))
        return tmp_path / "mine.toml"

    return write


TRUE, FALSE = {"show": "all(f[a] <= d[a] for a in A)"}, {"show": "all(f[a] == d[a] for a in A)"}
VACUOUS = {"show": "theta == 2", "assume": ["d[1] > C[1]"]}


@pytest.mark.slow
@pytest.mark.parametrize("size", [(), ("-m", 2, "-n", 2)])
@pytest.mark.parametrize(
    ("table", "verdict", "code"),
    [
        (TRUE, "proved", 0),
        (FALSE, "refuted", 1),
        (FALSE | {"expect": "refuted"}, "refuted", 0),
        (TRUE | {"expect": "refuted", "sizes": "m == 2 and n == 2"}, "proved", 1),
        (VACUOUS, "vacuous", 3),
    ],
)
def test_verdicts_and_exit_codes(cli, claims, size, table, verdict, code):
    done = cli("verify", claims(mine=table), *size, "--json")
    (result,) = json.loads(done.stdout)["results"]
    assert (result["verdict"], done.returncode) == (verdict, code)
    assert {"id", "source", "verdict", "expected", "m", "n", "method", "seconds"} <= set(result)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("sizes", "start"),
    [
        ({}, "every size"),
        ({"sizes": "n == 1"}, "every stated size"),
        ({"sizes": "m == n == 1"}, "every stated size"),
    ],
)
def test_the_last_line_claims_no_more_sizes_than_are_proved(cli, claims, sizes, start):
    done = cli("verify", claims(mine={"show": "d[1] >= 0"} | sizes), "--jobs", 1)
    assert done.stdout.splitlines()[-1].startswith(f"For {start}: 1 proved")


def test_a_time_is_not_broken_over_lines():
    for length in range(60, 85):
        assert fitted(f"{'x' * length}, in 12.5 s").endswith(" in 12.5 s")


@pytest.mark.slow
def test_sizes(claims):
    file = claims(
        merge={"show": "xi[1, m + 1] == 1", "sizes": "n == 1"},
        one={"show": "f[1] == min(d[1], s[2])", "sizes": "m == n == 1"},
        small={"show": "theta <= 1", "assume": ["m <= 2"]},
    )
    every = symjunction.verify(file)
    assert [(x.verdict, x.m, x.sizes) for x in every][:2] == [
        ("proved", None, "every size with n == 1"),
        ("proved", 1, "1×1 only"),
    ]
    for size in (3, 4, 50):
        assert [x.verdict for x in symjunction.verify(file, m=size, n=2)] == ["skipped", "skipped", "vacuous"]


@pytest.mark.slow
@pytest.mark.parametrize("size", [5, 50])
def test_hypotheses_need_a_witness_at_the_size_asked_for(size):
    for assume in ("all(a == 1 for a in A)", "all(xi[a,b] >= 1/3 for a in A for b in B)"):
        assert symjunction.check("d[1] >= 0", assume, m=size, n=size, timeout=20).verdict != "proved"


@pytest.mark.slow
def test_nothing_undefined_is_skipped():
    assert not symjunction.check("k >= 0", ["1 / k > 0", "k > 0"], vars="k", m=1, n=1)
    assert not symjunction.check("all(up[a + 1] for a in A)", let={"up[a]": "a in A"})


@pytest.mark.slow
def test_true_at_small_sizes_is_not_proved_for_every_size(claims):
    (result,) = symjunction.verify(claims(mine={"show": "m <= 4", "using": ["load/negative"]}), timeout=20)
    assert result.verdict == "unknown"
    assert "proved at 1×1" in result.reason
    assert "3×3" in result.reason
    with pytest.raises(TypeError):
        bool(result)


@pytest.mark.slow
def test_a_claim_that_rests_on_an_unproved_lemma_is_not_proved(claims):
    file = claims(
        lemma=FALSE,
        false={"show": "all(f[a] >= d[a] for a in A)", "using": ["lemma"]},
        true=TRUE | {"using": ["lemma"]},
        above={"show": "f[1] <= d[1]", "using": ["true"]},
    )
    report = symjunction.verify(file, timeout=20)
    assert [x.verdict for x in report] == ["refuted", "refuted", "unknown", "unknown"]
    assert report["true"].reason == "it rests on lemma, which is refuted"
    assert not report


def test_a_claim_of_one_size_uses_its_lemmas_and_does_without_a_false_one(claims):
    one_size = {"sizes": "m == 2 and n == 1", "show": "f[3] <= s[3]"}
    file = claims(
        lemma=FALSE,
        cited=one_size | {"using": ["water-level/feasible"]},
        misled=one_size | {"using": ["lemma"]},
        false=one_size | FALSE | {"using": ["lemma"]},
    )
    report = symjunction.verify(file, timeout=20)
    assert [x.verdict for x in report] == ["refuted", "proved", "proved", "refuted"]
    assert (report["cited"].using, report["cited"].m, report["cited"].n) == (("water-level/feasible",), 2, 1)
    assert report["misled"].using == ()


@pytest.mark.slow
def test_a_lemma_gives_nothing_outside_its_hypotheses_and_sizes(claims):
    file = claims(
        free=FALSE | {"assume": ["all(pi[b] >= 0 for b in B)"]},
        single={"show": "all(xi[a,b] == 1 for a in A for b in B)", "sizes": "n == 1"},
        scaled={"show": "t * C[1] > 0", "vars": ["t"], "assume": ["t > 0"]},
        first=FALSE | {"using": ["free"]},
        second={"show": "xi[1, m + 1] == 1", "using": ["single"]},
        third={"show": "d[1] * C[1] > 0", "using": ["scaled(t=d[1])"]},
    )
    assert [x.verdict for x in symjunction.verify(file, timeout=8)][3:] == ["refuted"] * 3


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "tables", "message"),
    [
        (["thm-4.4"], None, "did you mean 'thm-4.3'"),
        (["-m", 2], None, "both m and n"),
        (["-m", 0, "-n", 1], None, "from 1 to"),
        (["--direct"], None, "give m and n"),
        (["-m", 11, "-n", 1, "--direct"], None, "limited to 10 links a side"),
        (["--timeout", "nan"], None, "time limit"),
        (["--jobs", 0], None, "jobs must be"),
        (["absent.toml"], None, "absent.toml: cannot be read"),
        ([], {"x": {"show": "thetta <= 1"}}, "mine.toml: claim 'x': show: column 1"),
        ([], {"x": TRUE | {"using": ["y"]}, "y": TRUE | {"using": ["x"]}}, "form a cycle"),
        ([], {"x": TRUE | {"using": ["load/belo"]}}, "did you mean 'load/below'"),
        ([], {"x": TRUE | {"using": ["load/below(z=1)"]}}, "'z' is not a parameter"),
        ([], {"x": TRUE | {"hints": ["d[a] for a in S"]}}, "claim 'x': hints"),
        (["-m", 1, "-n", 1], {"x": {"show": "d[2] >= 0"}}, "2 is not an upstream link"),
        (["--export", "mine.toml"], {"x": TRUE}, "cannot be made a folder"),
    ],
)
def test_bad_input(cli, claims, arguments, tables, message):
    done = cli("verify", *([claims(**tables).name] if tables else []), *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_help_imports_neither_sympy_nor_z3():
    command = [sys.executable, "-X", "importtime", "-m", "symjunction", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"sympy", "z3"}


@pytest.mark.slow
def test_a_users_text_stays_text(cli, claims):
    file = claims(mine=TRUE | {"title": "[red]\x1b[2J \\input{x} 5% <b>"})
    assert "[red]\\x1b[2J" in cli("verify", file).stdout
    assert r"\textbackslash{}input\{x\} 5\%" in cli("show", file, "--format", "latex").stdout
    assert "<b>" not in symjunction.verify(file)._repr_html_()


@pytest.mark.slow
def test_export_is_standalone_and_cvc5_agrees(cli, tmp_path):
    done = cli("verify", "thm-4.3/interior", "lemma-3.5/remove", "--export", "out", "--cross-check")
    assert done.returncode == 0
    assert "confirmed by cvc5" in done.stdout
    index = json.loads((tmp_path / "out/index.json").read_text())
    assert index["solver"]["version"].startswith(z3.get_version_string())
    by_id = {claim["id"]: claim for claim in index["claims"]}
    assert {"load/any-set", *by_id["thm-4.3/interior"]["using"]} <= set(by_id)
    assert len(by_id["lemma-3.5/remove"]["obligations"]) == 2  # that it is defined, and that it is true
    for claim in by_id.values():
        for name in claim["obligations"]:
            solver = z3.Solver()
            solver.add(z3.parse_smt2_file(str(tmp_path / "out" / name)))
            assert solver.check() == z3.unsat


def test_the_index_has_the_verdicts_that_are_reported(claims, tmp_path):
    (tmp_path / "node.py").write_text("def flux(d, s, C, xi):\n    return [d[0] ** 0.5]\n")
    path = claims(
        can={"possible": "d[1] > 0"},
        cannot={"possible": "d[1] < 0"},
        untraced={"show": "d[1] >= 0", "model": "node.py:flux"},
    )
    symjunction.verify(path, m=1, n=1, jobs=1, export=tmp_path / "out")
    index = json.loads((tmp_path / "out/index.json").read_text())["claims"]
    assert [(x["verdict"], x["expected"], bool(x["example"]), bool(x["obligations"])) for x in index] == [
        ("proved", "proved", True, False),
        ("refuted", "proved", False, True),
        ("unknown", "proved", False, False),
    ]


@pytest.mark.slow
def test_show(cli):
    assert "Theorem 4.3  thm-4.3" in cli("show").stdout
    shown = cli("show", "thm-4.3/interior").stdout
    assert "show    theta0 == theta" in shown
    assert "└─ load/any-set" in shown
    (claim,) = json.loads(cli("show", "thm-3.8/minmax", "--json").stdout)["claims"]
    assert r"\Theta = \max_{\emptyset \ne S \subseteq A}" in claim["latex"]


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_statement_compiles_as_latex(cli, tmp_path):
    body = cli("show", "--format", "latex").stdout
    assert "[U+" not in body
    head = r"\documentclass{article}\usepackage{amsmath,amssymb}\begin{document}"
    (tmp_path / "all.tex").write_text(f"{head}\n{body}\\end{{document}}")
    command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", "all.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0
