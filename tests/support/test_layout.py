import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len

from symjunction.support.line_breaks import broken, mark, unmarked
from symjunction.support.tables import indented_table, tables
from symjunction.support.wrapping import fitted

WORDS = st.text("ab交", min_size=1, max_size=8)
CELLS = st.lists(WORDS, min_size=1, max_size=6).map(" ".join)
GRIDS = st.integers(2, 7).flatmap(lambda n: st.lists(st.lists(CELLS, min_size=n, max_size=n), min_size=1))


def test_columns_line_up_and_repeat_the_first():
    grid = [["link", "交交", "f"], ["1", "x", "1/2"]]
    assert tables(grid) == [["link  交交  f", "1     x     1/2"]]
    assert tables(grid, 14) == [["link  交交", "1     x"], ["link  f", "1     1/2"]]


@pytest.mark.slow
@given(GRIDS)
def test_a_table_loses_no_word(grid):
    words = {word for row in grid for cell in row for word in cell.split()}
    assert set(indented_table(grid).split()) == words


def test_wide_letters_count_twice():
    lines = fitted(" ".join(["交交交"] * 18)).splitlines()
    assert list(map(cell_len, lines)) == [76, 50]


def test_a_formula_breaks_outside_brackets_first():
    text = f"min(aaa,{mark(0)} bbb){mark(1)} + ccc"
    assert list(broken(text, 15)) == [(0, "min(aaa, bbb)"), (1, " + ccc")]


@given(st.text(f"ab()[]{mark(0)}{mark(1)}"), st.integers(1, 20))
def test_breaking_keeps_the_text(text, room):
    assert "".join(line for _, line in broken(text, room, step=1)) == unmarked(text)
