"""docs/language.md covers the whole language, and its examples work."""

import re
from dataclasses import fields
from pathlib import Path

from symjunction import verify
from symjunction.claims import model_tables, tables
from symjunction.claims.claim import Claim, Erratum, paper_term
from symjunction.language import context, flows, scope, syntax
from symjunction.terms.expand import MAX_EXPANDED_LINKS

PAGE = (Path(__file__).parents[2] / "docs" / "language.md").read_text("utf-8")


def blocks(language):
    return re.findall(rf"```{language}\n(.*?)```", PAGE, re.DOTALL)


def test_every_name_key_and_spelling_is_there():
    keys = {field.name for field in (*fields(Claim), *fields(Erratum))} - {"file", "within"}
    assert {*scope.paper_scope().names, *scope.BUILT_IN, *keys} <= set(re.findall(r"`(\w+)", PAGE))
    assert set(syntax._SPELLINGS) <= set(PAGE.partition("## Pasted notation")[2])


def test_every_limit_is_there():
    modules = (context, flows, model_tables, scope, syntax, tables)
    limits = {v for module in modules for k, v in vars(module).items() if k[:4] == "MAX_"}
    assert all(f"| {limit:,} |" in PAGE for limit in (*limits, MAX_EXPANDED_LINKS))


def test_the_examples_compile_and_the_file_gets_the_verdicts_it_expects(tmp_path):
    assert all(paper_term(line) for block in blocks("python") for line in block.splitlines())
    (tmp_path / "mine.toml").write_text(blocks("toml")[0], "utf-8")
    assert [x.verdict for x in verify(tmp_path / "mine.toml", m=2, n=1, jobs=1)] == [
        "proved",
        "proved",
        "refuted",
    ]
