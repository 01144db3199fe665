import pytest

from symjunction import InputError
from symjunction.claims.settings import requests
from symjunction.formulas.derivation import _prepare
from symjunction.formulas.plots.plane import plane_of
from symjunction.formulas.sources import paper_source
from symjunction.support.figures import check_plot_file
from symjunction.terms.text import to_text

pytest.importorskip("matplotlib")


@pytest.mark.slow
def test_each_label_of_the_merge_diagram_lies_in_its_region(derived, tmp_path):
    figure = derived(2, 1, cases=True, set=("C=2,1,2", "s=4/3")).plot(tmp_path / "merge.png")
    (chart,) = figure.axes
    assert (chart.get_xlabel(), chart.get_xlim(), chart.get_ylim()) == ("$d_{1}$", (0, 2), (0, 1))
    regions = {}
    for label in chart.texts:
        d1, d2 = label.get_position()
        regions[label.get_text()[:3]] = (d1 > max(4 / 3 - d2, 8 / 9), d2 > max(4 / 3 - d1, 4 / 9))
    assert regions == {"(1)": (False, False), "(2)": (True, False), "(3)": (False, True), "(4)": (True, True)}
    assert (tmp_path / "merge.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_a_turning_proportion_can_be_an_axis(cli, tmp_path):
    settings = ("--set", "C=1800, s=600,900", "--axes", "xi[1,3],d[1]")
    done = cli("formula", "-m", 1, "-n", 2, *settings, "--plot", "diverge.pdf")
    assert done.returncode == 0
    assert "3. link 1 queues; exit 3 is full" in done.stdout
    assert (tmp_path / "diverge.pdf").read_bytes().startswith(b"%PDF")


def plane(settings, axes=()):
    return plane_of(_prepare(paper_source(2, 1), requests(settings, ()))[0], axes)


def test_the_axes_default_to_the_parameters_not_set():
    found = plane(["C[1]=C[2]=3", "d[2]=1"])
    assert (list(map(to_text, found.axes)), found.ends) == (["d[1]", "s[3]"], (3, 6))


@pytest.mark.parametrize(
    ("settings", "axes", "message"),
    [
        (["C=1"], (), r"not set are: d\[1\], d\[2\], s\[3\]"),
        (["C=1"], "d[1],d[2]", r"set too: s\[3\]"),
        (["C=1", "s=1"], "d[1],s[3]", r"s\[3\] is fixed"),
        (["C=1", "s=1"], "d[1],d[1]", "two different axes"),
    ],
)
def test_bad_planes(settings, axes, message):
    with pytest.raises(InputError, match=message):
        plane(settings, axes)


@pytest.mark.parametrize(("name", "message"), [("plot.txt", "must end in"), ("no/plot.png", "folder")])
def test_bad_files(tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        check_plot_file(tmp_path / name)
