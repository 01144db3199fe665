"""Filling in the page. The template escapes everything but the mathematics and the graphs."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from functools import partial
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from symjunction.claims.claim import Claim
from symjunction.claims.library import paper_claims
from symjunction.render.arguments.argument import Argument
from symjunction.render.arguments.typeset import as_html
from symjunction.render.html_report.lemma_graph import anchor, lemma_graph
from symjunction.render.html_report.mathml import mathml
from symjunction.render.html_report.sketch import sketch
from symjunction.render.statements.latex import formula
from symjunction.render.statements.page import claim_page
from symjunction.render.statements.typeset import labelled
from symjunction.support.results import Report, Result, verdict_words
from symjunction.support.versions import versions_line


class Entry(NamedTuple):
    claim: Claim
    result: Result


class Section(NamedTuple):
    group: str
    heading: str
    entries: list[Entry]
    summary: str
    graph: Markup | None


def page(asked: Sequence[Entry], lemmas: Sequence[Entry], command: str) -> str:
    results = {entry.result.id: entry.result for entry in (*lemmas, *asked)}
    users: dict[str, list[str]] = {name: [] for name in results}
    for result in results.values():
        for name in result.using:
            users.setdefault(name, []).append(result.id)
    errata = [claim for claim, result in asked if claim.erratum and result.verdict == "refuted"]
    environment = Environment(
        loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    helpers = (anchor, claim_page, formula, labelled, mathml, sketch, verdict_words)
    environment.filters.update({helper.__name__: helper for helper in helpers})
    environment.filters["argument"] = partial(_argument, results)
    return environment.get_template("page.html").render(
        summary=Report(tuple(entry.result for entry in asked)).summary(),
        surprises=[entry for entry in asked if not entry.result.as_expected],
        errata=_slips(errata),
        of_the_paper=not set(errata).isdisjoint(paper_claims()),
        sections=_sections(asked, results),
        lemma_sections=_sections(lemmas, results),
        results=results,
        users=users,
        command=command,
        versions=versions_line(),
        today=date.today().isoformat(),
    )


def _argument(results: Mapping[str, Result], argument: Argument) -> Markup:
    def link(name: str) -> str:
        code = Markup("<code>{}</code>").format(name)
        return Markup('<a href="#{}">{}</a>').format(anchor(name), code) if name in results else code

    return Markup(as_html(argument.prose, mathml, link))


def _slips(errata: Sequence[Claim]) -> list[list[Claim]]:
    """A slip that one statement makes twice counts once."""
    found: dict[tuple[str, str], list[Claim]] = {}
    for claim in errata:
        assert claim.erratum
        found.setdefault((claim.source or claim.id, claim.erratum.fix), []).append(claim)
    return list(found.values())


def _sections(entries: Sequence[Entry], results: Mapping[str, Result]) -> list[Section]:
    groups: dict[str, list[Entry]] = {}
    for entry in entries:
        groups.setdefault(entry.claim.group, []).append(entry)
    sections = []
    for group, members in groups.items():
        own = Report(tuple(entry.result for entry in members))
        heading = re.split(r" \(|,", members[0].claim.source)[0]
        sections.append(Section(group, heading, members, own.summary(), lemma_graph(own, results)))
    return sections
