"""A user's ids and names hide the library's, and never change what the library means."""

import pytest

import symjunction
from symjunction.claims.claim import Claim, compile_claim, paper_term
from symjunction.claims.library import HIDDEN, Library, load, proofs_folder
from symjunction.language.scope import paper_scope
from symjunction.support.errors import InputError


def conclusion(show, **keys):
    return compile_claim(Claim("mine", show, **keys)).statement.conclusion


def test_a_copy_of_a_library_file_takes_its_place(tmp_path):
    copy = tmp_path / "copy.toml"
    copy.write_bytes((proofs_folder() / "4.2-solution.toml").read_bytes())
    library, claims = load([copy, "thm-4.3"])
    assert {claim.file for claim in claims} == {str(copy)}
    assert library.claims["thm-4.3/interior"].file == str(copy)


def test_library_claims_keep_citing_the_library():
    library = Library([Claim("load/below", "False", file="mine.toml")])
    assert library.claims["water-level/feasible"].using == (f"load/below{HIDDEN}(t=theta)",)
    assert library.claims[f"load/below{HIDDEN}"].show != "False"
    assert [claim.show for claim in library.select("load/below")] == ["False"]


@pytest.mark.parametrize("name", sorted(paper_scope().names.keys() - {"theta"}))
def test_any_library_name_can_be_reused(name):
    assert conclusion("theta <= 1", vars=(f"{name}[i]",)) is paper_term("theta <= 1")
    assert conclusion(f"theta <= {name}", let=((name, "1"),)) is paper_term("theta <= 1")


def test_a_variable_named_like_a_parameter_is_another_symbol():
    assert conclusion("d[1] == 0", vars=("d[a]",)) is not paper_term("d[1] == 0")


def test_a_name_for_the_other_side_joins_the_librarys():
    joined = conclusion("delta[1] == delta[m + 1]", let=(("delta[b]", "1"),))
    assert joined is paper_term("delta[1] == 1")


def test_half_of_a_hidden_name_is_not_left_behind():
    with pytest.raises(InputError, match="an upstream one is needed"):
        conclusion("all(f[b] >= 0 for b in B)", let=(("f[a]", "d[a]"),))


def test_definitions_named_like_hints_and_rivals_stay_definitions(tmp_path):
    file = tmp_path / "mine.toml"
    file.write_text(
        '[[claim]]\nid = "mine"\nlet.hint_1 = "d[1] / 2"\nlet."rival_1[a]" = "d[a] / 2"\nshow = "d[1] >= 0"'
    )
    assert symjunction.verify(file, jobs=1)["mine"].verdict == "proved"
