from enum import StrEnum
from typing import Annotated

import typer

from symjunction.cli.common import Json, by_statement, print_json, say


class Format(StrEnum):
    text = "text"
    latex = "latex"


def show(
    targets: Annotated[list[str] | None, typer.Argument(metavar="[ID|FILE]...", show_default=False)] = None,
    style: Annotated[Format, typer.Option("--format", help="How to print statements.")] = Format.text,
    json: Json = False,
) -> None:
    """List the claims. With an id, print its statement and the lemmas that its proof uses."""
    from symjunction.claims import listing

    claims = listing.show(*targets or ())
    if json:
        print_json({"claims": [claim.to_json() for claim in claims]})
    elif style is Format.latex or targets:
        say("\n\n".join(claim.latex if style is Format.latex else str(claim) for claim in claims))
    else:
        for heading, rows in by_statement(claims):
            say(heading)
            for part, claim in rows:
                say("  ", part, "  ", claim.title)
            say()
