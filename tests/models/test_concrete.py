"""The built-in models against published figures and the oracle, and loading models of one's own."""

from fractions import Fraction as F

import oracle
import pytest
from hypothesis import given

from symjunction.models.loading import load
from symjunction.support.errors import InputError

HALF = F(1, 2)


def test_the_four_by_four_example_of_tampere_et_al():
    turns = [[0, 50, 150, 300], [100, 0, 300, 1600], [100, 100, 0, 600], [100, 800, 800, 0]]
    d, s = [sum(row) for row in turns], [1000, 2000, 1000, 2000]
    xi = [[F(x, sum(row)) for x in row] for row in turns]
    queued = F(289000, 211)
    assert load("tampere").flows(d, s, s + s, xi).out == (500, queued, 800, queued)
    assert load("jin").flows(d, s, s + s, xi).out == (500, queued, queued / 2, queued)


@pytest.mark.parametrize(
    ("d", "s", "xi", "p", "f"),
    [
        # BeATS, GeneralNodeModelTest and NodeSymmetricTest
        ([1000, 1000], [600, 600], [[F(9, 10), F(1, 10)], [0, 1]], [2, 1], (F(2000, 3), F(1600, 3))),
        ([HALF, F(6, 5)], [F(3, 2)], [[1], [1]], [1, 2], (HALF, 1)),
        ([1], [HALF, 0], [[1, 0]], [1], (HALF,)),
        # Flötteröd and Rohde's Table 2, as in UNsim's tests
        (
            [600, 100, 600],
            [2880, 400, 2880],
            [[HALF, HALF, 0], [0, 1, 0], [0, HALF, HALF]],
            [1, F(1, 10), 10],
            (F(500, 3), F(50, 3), 600),
        ),
    ],
)
def test_published_priority_cases(d, s, xi, p, f):
    assert load("priority").flows(d, s, [3000] * (len(d) + len(s)), xi, p).out == f


@given(oracle.junctions())
def test_jin_and_tampere_give_the_papers_flux_with_positive_turns(junction):
    assert list(load("jin").flows(*junction).f) == oracle.flux(*junction)
    assert list(load("tampere").flows(*junction).f) == oracle.flux(*junction)


@given(oracle.junctions())
def test_jin_zhang_is_the_formula_of_section_5_2(junction):
    d, s, _, xi = junction
    wanted = [sum(x * row[b] for x, row in zip(d, xi, strict=True)) for b in range(len(s))]
    expected = [x and min(x, *(x / total * room for total, room in zip(wanted, s, strict=True))) for x in d]
    assert list(load("jin-zhang").flows(*junction).out) == expected


SHARE = 0.9


def test_floats_are_decimals_and_integer_quotients_are_exact():
    def flux(d, s, C, xi):
        return [d[0] * (1 - SHARE), 1 / 3 * d[1], sum([0.1, 0.2])]

    assert load(flux).flows([1, 1, 1], [1], [1] * 4, [[1]] * 3).out == (F(1, 10), F(1, 3), F(3, 10))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_may_import_its_neighbours_and_use_any_unicode_encoding(tmp_path, encoding, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path / "elsewhere")  # so that sys.path is restored
    (tmp_path / "third_of.py").write_text("def third(x):\n    return 1 / 3 * x\n")
    source = (
        "from third_of import third\r\ndef flux(d, s, C, xi, tol=0):\r\n    return (third(d[0]),)  # θ\r\n"
    )
    (tmp_path / "m.py").write_bytes(source.encode(encoding))
    assert load(f"{tmp_path}/m.py:flux").flows([1], [1], [1, 1], [[1]]).out == (F(1, 3),)


def test_two_versions_of_a_simulator_each_get_their_own_helper(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    for version in "1", "2":
        (tmp_path / version).mkdir()
        (tmp_path / version / "rule.py").write_text(f"FLOW = {version}")
        (tmp_path / version / "m.py").write_text("import rule\ndef flux(d, s, C, xi): return [rule.FLOW]")
    models = [load(f"{tmp_path / version}/m.py:flux") for version in ("1", "2")]
    assert [model.flows([1], [1], [1, 1], [[1]]).out for model in models] == [(1,), (2,)]


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("def flow(d, s, C, xi): ...", "no function called 'flux'"),
        ("flux = 3", "no function called 'flux'"),
        ("def flux(d, s): ...", r"must take \(d, s, C, xi\).*takes \(d, s\)"),
        ("\nimport no_such_module", "ModuleNotFoundError.*line 2 of m.py"),
        ("def flux(:", "line 1 of m.py"),
        ("raise SystemExit(0)", "cannot be imported: SystemExit"),
        ("def flux(d, s, C, xi): return C + s", "list of 1 out-fluxes.*returned a list of 3"),
        ("def flux(d, s, C, xi): pass", "returned None"),
        ("def flux(d, s, C, xi): return ['1']", "a str in place of a flow"),
        ("def flux(d, s, C, xi, p): return d", "needs the priorities p"),
    ],
)
def test_bad_models_name_their_cause(tmp_path, source, message):
    (tmp_path / "m.py").write_text(source)
    with pytest.raises(InputError, match=message):
        load(f"{tmp_path}/m.py:flux").flows([1], [1], [1, 1], [[1]])


@pytest.mark.parametrize(
    ("name", "message"),
    [("tamper", "did you mean 'tampere'"), ("m.py", "m.py:flux"), ("absent.py:flux", "no such file")],
)
def test_bad_names(name, message):
    with pytest.raises(InputError, match=message):
        load(name)
