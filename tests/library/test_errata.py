import json
import keyword
import re
from fractions import Fraction
from itertools import product
from pathlib import Path

import oracle
import pytest

import symjunction
from symjunction.api.errata import slips
from symjunction.claims.claim import compile_claim
from symjunction.claims.library import Library, paper_claims
from symjunction.cli.errata import NOTE, PREFACE, markdown
from symjunction.search.find import breaks, satisfies

PAGE = (Path(__file__).parents[2] / "docs" / "errata.md").read_text(encoding="utf-8")
COUNTEREXAMPLE = re.compile(r"^refuted +(\S+) \((\d+)×(\d+).*\n((?: {12}.*\n)+)", re.MULTILINE)
HELPERS = re.compile(r"^where .*\n(?: {10}.*\n)*", re.MULTILINE)

OWN = """
[[claim]]
id = "mine/bound-as-printed"
source = "Page <b>1</b> | [bold]x"
show = "{printed}"
expect = "refuted"
erratum.kind = "substance"
erratum.printed = "``` θ < 1"
erratum.fix = "Allow *equality*.\\u001b[2J"
erratum.corrections = ["mine/bound"]

[[claim]]
id = "mine/bound"
show = "{corrected}"
"""


@pytest.fixture(scope="module")
def report():
    return symjunction.errata()


@pytest.fixture
def own(tmp_path):
    def write(printed="d[1] < C[1]", corrected="d[1] <= C[1]"):
        path = tmp_path / "mine.toml"
        path.write_text(OWN.format(printed=printed, corrected=corrected), encoding="utf-8")
        return path

    return write


def junction(result):
    """The counterexample as the oracle takes it."""
    data = result.counterexample
    d, s, C = ([Fraction(x) for x in data[key]] for key in ("d", "s", "C"))
    return d, s, C, [[Fraction(x) for x in row] for row in data["xi"]]


@pytest.mark.slow
def test_each_erratum_is_refuted_and_each_correction_proved(report):
    assert [entry.id for entry in report.entries] == [claim.id for claim in paper_claims() if claim.erratum]
    for entry in report.entries:
        # No reason: it is false, not merely undefined, and no smaller size is left open.
        assert (entry.verdict, entry.reason) == ("refuted", ""), entry
        assert [report[name].verdict for name in entry.corrections] == ["proved"] * len(entry.corrections)
    assert report.exit_code == 0 and bool(report)


def test_the_page_is_current(report):
    """The solver may pick other counterexamples, so those on the page are checked on their own, below."""

    def outline(page):
        return HELPERS.sub("", COUNTEREXAMPLE.sub(r"\1 at \2×\3\n", page)).strip()

    hint = "run: symjunction errata --format markdown > docs/errata.md"
    assert outline(PAGE) == outline(markdown(report, PREFACE)), hint


def run_of_links(text):
    first, _, last = text.partition("–")
    return range(int(first), int(last or first) + 1)


def table_point(lines):
    header, *rows = lines
    point = {}
    for row in rows:
        if re.match(r" *link  ", row):  # a wide table comes in parts
            header = row
        if not re.match(r" *\d", row):
            continue
        cells = {cell.start(): cell.group() for cell in re.finditer(r"\S+", row)}
        for title in re.finditer(r"(\w+)(?:\[·,([\d–]+)\])?", header):
            if title[1] != "link" and title.start() in cells:
                places = product(*map(run_of_links, filter(None, (row.split()[0], title[2]))))
                point |= {(title[1], place): Fraction(cells[title.start()]) for place in places}
    for row in (row for row in rows if re.match(r" *\w+ = ", row)):
        point |= {(name, ()): Fraction(value) for name, value in re.findall(r"(\w+) = ([-\d/]+)", row)}
    return point


def test_the_counterexamples_on_the_page_are_real():
    found = COUNTEREXAMPLE.findall(PAGE)
    assert len(found) == sum(bool(claim.erratum) for claim in paper_claims())
    for name, m, n, lines in found:
        arguments = compile_claim(Library().claims[name]).statement, int(m), int(n)
        point = table_point(lines.splitlines())
        assert satisfies(*arguments, point) and breaks(*arguments, point), name
        assert all(0 < x < point["C", link] for (key, link), x in point.items() if key in ("d", "s")), name


def test_no_counterexample_has_an_empty_or_saturated_road(report):
    for entry in report.entries:
        d, s, C, _ = junction(entry)
        assert all(0 < flow < capacity for flow, capacity in zip(d + s, C, strict=True)), entry


def test_the_page_defines_every_name_that_it_uses():
    glossary = set(re.findall(r"`(\w+)`", PREFACE))
    language = {*keyword.kwlist, "all", "any", "sum", "min", "max", "abs", "iff", "implies"}
    prose = {"link", "true", "false", "the", "left", "side", "right", "where", "values", "are"}
    entries = re.findall(r"^refuted .*\n((?:(?: |where ).*\n)+)", PAGE, re.MULTILINE)
    assert entries
    for entry in entries:
        heads = re.findall(r"(\S+(?:, \w+)*\)?) :=", entry)
        bound = re.findall(r"for (\w+) in|for ((?:\w+ = [^:,]+(?:, )?)+):", entry)
        own = set(re.findall(r"\w+", " ".join([*heads, *map("".join, bound)])))
        assert set(re.findall(r"[A-Za-z]\w*", entry)) - glossary - language - prose - own == set(), entry


def test_the_claims_named_before_the_errata_exist():
    names = re.findall(r"[a-z][a-z\d.-]+/[a-z-]+", PREFACE + NOTE)
    assert len(names) == 6 and set(names) <= set(Library().claims)


def test_a_slip_made_twice_counts_once(report):
    twice = [[entry.id for entry in slip] for slip in slips(report) if len(slip) > 1]
    assert twice == [["cor-4.6/short-as-printed", "cor-4.6/tie-stationary-as-printed"]]
    assert report.summary().startswith("14 typos and 5 errors of substance,")


def test_the_ten_link_counterexample_fits_the_figure(report):
    d, s, C, xi = junction(report["section-3.3/figure-as-printed"])
    levels = [demand / capacity for demand, capacity in zip(d, C, strict=False)]
    curves = [[oracle.gamma(d, s, C, xi, b, range(k)) for k in range(1, 11)] for b in range(3)]

    def signs(lefts, rights):
        return "".join("<" if x < y else "=" if x == y else ">" for x, y in zip(lefts, rights, strict=False))

    assert levels == sorted(levels, reverse=True)
    assert [signs(curve, curve[1:]) for curve in curves] == ["<<<<<>>>>", "<==>>>>>>", ">>>>>>>>>"]
    assert [signs(curve, levels).count("<") for curve in curves] == [6, 2, 0]
    assert levels[5] > oracle.big_theta(d, s, C, xi) == curves[0][5] >= levels[6]


def test_the_oracle_agrees_that_the_printed_formulas_fail(report):
    d, s, C, xi = junction(report["section-4.2/other-exits-as-printed"])
    assert len(s) == 1 and oracle.big_theta(d, s, C, xi) > 1

    d, s, C, xi = junction(report["linear/level-as-printed"])
    assert oracle.flux(d, s, C, xi)[0] != oracle.theta(d, s, C, xi)

    d, s, C, xi = junction(report["diverge/effective-demand-as-printed"])
    printed = [min(d[0], s[1 - b] / (C[0] * xi[0][1 - b])) * xi[0][b] for b in (0, 1)]
    assert printed != [oracle.effective_demand(d, s, C, xi, b) for b in (0, 1)]

    d, s, C, xi = junction(report["two-by-two/critical-level-as-printed"])
    assert oracle.big_theta(d, s, C, xi) != oracle.big_gamma(d, s, C, xi, 1)

    d, s, C, xi = junction(report["two-by-two/both-queued-as-printed"])
    assert sum(sent < demand for sent, demand in zip(oracle.flux(d, s, C, xi), d, strict=False)) == 1


def max_min(d, s, C, xi):
    return max(min(oracle.gamma(d, s, C, xi, b, S) for b in range(len(s))) for S in oracle.subsets(len(d)))


def test_min_max_and_max_min_differ_in_the_papers_example_and_in_one_found_by_search():
    tenth = Fraction(1, 10)
    example = [5 * tenth] * 2, [7 * tenth] * 2, [1] * 4, [[8 * tenth, 2 * tenth], [2 * tenth, 8 * tenth]]
    assert (oracle.big_theta(*example), max_min(*example)) == (1.5, 0.75)
    stated, searched = symjunction.verify("section-4.2/min-max-example", "section-4.2/min-max-can-differ")
    assert (stated.verdict, searched.verdict, searched.m, searched.n) == ("proved", "refuted", 2, 2)
    assert oracle.big_theta(*junction(searched)) > max_min(*junction(searched))


@pytest.mark.slow
@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 3), (3, 1), (2, 2)])
def test_an_expected_refutation_is_false_at_each_size_it_is_stated_for(m, n):
    names = [claim.id for claim in paper_claims() if claim.expect == "refuted"]
    assert [r.id for r in symjunction.verify(*names, m=m, n=n, direct=True) if not r.as_expected] == []


def test_text_output(cli):
    done = cli("errata", "two-by-two/both-queued-as-printed")
    assert done.returncode == 0
    assert done.stdout.startswith("Section 5.1 (typo)\n  printed   links 1 and 2")
    assert "  fix       Read min for max.\n  proved    two-by-two/both-queued (" in done.stdout
    assert done.stdout.endswith("\n1 typo, each refuted as printed and proved as corrected\n")


@pytest.mark.slow
def test_json_output_and_its_counterexample_goes_into_solve(cli, tmp_path):
    printed, corrected = json.loads(cli("errata", "diverge", "--json").stdout)["results"]
    assert (printed["verdict"], printed["kind"], printed["m"], printed["n"]) == ("refuted", "typo", 1, 2)
    assert printed["corrections"] == [corrected["id"]] and corrected["verdict"] == "proved"
    (tmp_path / "junction.json").write_text(json.dumps(printed["counterexample"]))
    assert cli("solve", "junction.json").returncode == 0


@pytest.mark.slow
def test_a_users_text_stays_text(cli, own):
    done = cli("errata", own(), "--format", "markdown")
    assert done.returncode == 0 and "Wen-Long Jin" not in done.stdout and "\x1b" not in done.stdout
    assert r"| Page \<b\>1\</b\> \| \[bold\]x | error of substance | Allow \*equality\*." in done.stdout
    assert "````text\nprinted   ``` θ < 1\n" in done.stdout
    assert "<b>" not in symjunction.errata(own())._repr_html_()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("change", "complaint"),
    [
        ({"corrected": "d[1] < C[1]"}, "1 error of substance refuted, but mine/bound is refuted"),
        ({"printed": "d[1] <= C[1]"}, "nothing refuted, but mine/bound-as-printed is"),
    ],
)
def test_a_false_correction_or_a_true_erratum_is_reported(cli, own, change, complaint):
    done = cli("errata", own(**change), "--timeout", 30)
    assert done.returncode in (1, 3) and done.stdout.splitlines()[-1].startswith(complaint)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["thm-3.8"], "no claim in thm-3.8 is marked as an erratum"),
        (["two-by-too"], "two-by-two"),
        (["--timeout", "0"], "time limit"),
        (["--format", "pdf"], "markdown"),
    ],
)
def test_bad_input(cli, arguments, message):
    done = cli("errata", *arguments)
    assert (done.returncode, done.stdout) == (2, "") and message in done.stderr
