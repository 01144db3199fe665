from fractions import Fraction
from pathlib import Path

import numpy
import pytest

from symjunction import InputError, solve

EXAMPLE = Path(__file__).parents[2] / "examples" / "counts.csv"
CLEAN = "from,Nord,Süd,capacity\nA,1500.5,499.5,1800\nC,150,0,1200\ncapacity,1800,1200,\nsupply,1500,1200,\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
# A is capped at 1800, and shares Nord's 1500 with the 150 of C.
F = (Fraction(1350 * 4000, 3001), 150, 1500, Fraction(1350 * 999, 3001))


@pytest.fixture
def solved(tmp_path):
    def run(text, encoding="utf-8", name="counts.csv"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return solve(tmp_path / name)

    return run


def each_line(change):
    return "\n".join(map(change, CLEAN.splitlines()))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        EUROPEAN,
        "sep=;\n" + EUROPEAN.replace("1500,5", "1.500,5").replace("1800", "1\xa0800"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n"),
        "Capacity study; Main St, 2024\nDate,2024-05-01\n,,,\n" + CLEAN.replace("\n", "\n\n") + "By us, May",
        CLEAN.replace("capacity", "CAPACITY (veh/h)").replace("supply", " Supply ").replace("from", ""),
        CLEAN.replace(",0,", ",,"),
        CLEAN.replace(",0,", ",–,").replace("1500,1200", "1500,"),
        CLEAN.replace("1500.5", '"1,500.50"').replace("499.5", '"499,5"'),
        CLEAN.replace("\nA", "\n,veh/h,veh/h,veh/h\nA"),
        each_line(lambda line: f",{line},,"),
        each_line(lambda line: "{3},{1},{2},{0}".format(*line.split(","))),
        CLEAN.replace("y\n", "y,Total\n").replace("1800\n", "1800,2000\n") + "Total,1650.5,499.5",
    ],
)
def test_a_table_as_spreadsheets_save_it(solved, text):
    solution = solved(text)
    assert (solution.f, solution.approaches, solution.exits) == (F, ("A", "C"), ("Nord", "Süd"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_any_encoding_and_any_ending(solved, encoding):
    solution = solved(CLEAN.replace(",", "\t"), encoding, "counts.txt")
    assert (solution.f, solution.exits) == (F, ("Nord", "Süd"))


def test_damaged_utf8_is_not_read_as_a_code_page(tmp_path):
    (tmp_path / "counts.csv").write_bytes(CLEAN.encode() + b"\xe9")
    with pytest.raises(InputError, match="line 6 is not Unicode"):
        solve(tmp_path / "counts.csv")


def test_other_cells_settle_a_decimal_mark(solved):
    assert solved(EUROPEAN.replace("C;150", "C;1,125")).f[1] == Fraction(9, 8)


def test_without_a_supply_row_supplies_are_the_capacities(solved):
    assert solved(CLEAN.partition("supply")[0]).problem.s == (1800, 1200)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("C,150,0", 'C,"1,200","0,5"'), "line 3, row C, column Nord is '1,200'.*1200 or 1.2"),
        (CLEAN.replace("y\n", "y,notes\n").replace("C,150,0,1200", "C,1,200,5,1200,"), "a cell too many"),
        (EUROPEAN.replace("C;150", "C;1,200"), "row C, column Nord is '1,200'"),
        (EUROPEAN.replace("C;150", "C;1.234"), "row C, column Nord is '1.234'"),
        (CLEAN.replace("C,150", "C,1,200"), r"line 3 \(C\) has a cell too many.*1,200 in column Nord"),
        (CLEAN.replace("capacity,1800", "capacity,1,800"), "line 4.*1,800 in column Nord"),
        (CLEAN.replace("C,150", "C,n/a"), "row C, column Nord is 'n/a'"),
        (CLEAN.replace("C,150", "C,-150"), "row C, column Nord is -150, and must not be negative"),
        (CLEAN.replace("0,1200\n", "0\n"), "row C, column capacity is empty"),
        (CLEAN.replace("supply", "suply"), "did you mean 'supply'"),
        (CLEAN.replace("supply,1500", "supply,1900"), "row supply, column Nord is 1900, above"),
        (CLEAN.replace("\nC,", "\nA,"), "two are named 'A'"),
        (CLEAN.replace("\nC,", "\n,"), "line 3: the approach has no name"),
        (CLEAN.replace("from", "to\\from"), "supply must be a column"),
        (CLEAN.partition("\ncapacity")[0], "no capacity for the exits Nord, Süd"),
        (each_line(lambda line: line.rpartition(",")[0]), "no capacity for the approaches A, C"),
        (CLEAN + CLEAN, "keep one table"),
        pytest.param("1," * 1_100_000, "limit of 1,000,000 cells", id="long"),
        pytest.param("A,1\n" * 6000, "limit of 5,000 rows", id="tall"),
    ],
)
def test_errors_name_the_cell(solved, text, message):
    with pytest.raises(InputError, match=rf"counts\.csv: .*{message}"):
        solved(text)


def test_counts_above_capacity_are_capped_with_a_note():
    solution = solve(EXAMPLE)
    assert solution.problem.d[0] == 1800 and solution.f[0] == Fraction(4400, 3)
    assert "2000 on link 1 (Northbound)" in solution.notes[0]
    data = solution.to_json()
    assert (data["exits"][0], data["links"][4]["name"], data["f"][0]) == ("North", "North", "4400/3")


def test_arrays_and_data_frames():
    pandas = pytest.importorskip("pandas")
    C = [1800, 1200, 1800, 1200]
    assert solve(C=C, s=[1500, 1200], turns=numpy.array([[1500.5, 499.5], [150, 0]])).f == F
    frame = pandas.DataFrame({"Nord": [1500.5, 150], "Süd": [499.5, None]}, index=["A", "C"])
    solution = solve(C=C, s=pandas.Series({"Süd": 1200, "Nord": 1500}), turns=frame)
    assert (solution.f, solution.approaches, solution.exits) == (F, ("A", "C"), ("Nord", "Süd"))


def test_names_stay_text():
    name = r"$\oops$ <b>[red]" + "\x1b[2J"
    solution = solve(C=[1, 1], turns=[[1]], approaches=[name], exits=[name])
    assert "\x1b" not in str(solution) and "<b>" not in solution._repr_html_()
    assert solution.to_json()["exits"] == [name]
    for figure in ("waves", "gamma"):
        solution.plot(figure=figure).draw_without_rendering()  # as mathematics, the name would raise


@pytest.mark.parametrize("name", ["N", "Avenue of the Long-Winded Names " * 5, "W" * 55, "北" * 25])
@pytest.mark.parametrize("size", [1, 12, 30])
def test_text_fits_80_columns_in_whole_words(name, size):
    names = [f"{name} {i}" for i in range(size)]
    turns = [[7 * a + b + 1 for b in range(size)] for a in range(size)]
    solution = solve(C=[997] * 2 * size, s=["1/7"] * size, turns=turns, approaches=names, exits=names)
    lines = [*str(solution).splitlines(), repr(solution)]
    assert max(len(line) + line.count("北") for line in lines) <= 80
    assert set(name.split()) <= set(str(solution).split())


def test_verbose_logs_the_steps(capsys):
    solve(EXAMPLE, verbose=True)
    assert "read a 4×4 junction" in capsys.readouterr().err
