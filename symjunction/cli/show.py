from enum import StrEnum
from typing import Annotated

import typer

from symjunction.cli import options
from symjunction.cli.output import by_statement, print_json, say


class Format(StrEnum):
    text = "text"
    latex = "latex"
    tex = "tex"


def show(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[ID|NAME|FILE]...", help="Ids, groups, defined names such as theta, or claim files."
        ),
    ] = None,
    style: Annotated[
        Format, typer.Option("--format", metavar="text|latex", help="How to print statements.")
    ] = Format.text,
    json: options.Json = False,
) -> None:
    """List the claims. With an id, print its statement and what it rests on. With a name, define it."""
    if not (targets or json) and style is Format.text:
        _contents()
        return
    from symjunction.render.statements import listing, typeset

    names, claims = listing.look_up(targets or ())
    if json:
        explained = {"names": [name.to_json() for name in names]} if names else {}
        print_json({"claims": [claim.to_json() for claim in claims]} | explained)
        return
    pages = listing.pages([*names, *claims])
    say("\n\n".join(map(typeset.as_text if style is Format.text else typeset.as_latex, pages)))


def _contents() -> None:
    from symjunction.claims.library import library_claims

    for heading, rows in by_statement(library_claims()):
        say(heading)
        for part, claim in rows:
            say("  ", part, "  ", claim.title)
        say()
