from collections.abc import Sequence
from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from symjunction.cli import options
from symjunction.cli.output import by_statement, print_json, say, tell
from symjunction.cli.progress import progress
from symjunction.support.errors import InputError
from symjunction.support.results import Report, verdict_words

if TYPE_CHECKING:
    from symjunction.render.statements.listing import Listed


class Format(StrEnum):
    text = "text"
    latex = "latex"
    tex = "tex"
    toml = "toml"


def show(
    targets: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="[ID|NAME|FILE]...", help="Ids, groups, defined names such as theta, or claim files."
        ),
    ] = None,
    style: Annotated[
        Format,
        typer.Option("--format", metavar="text|latex|toml", help="How to print statements and proofs."),
    ] = Format.text,
    proof: Annotated[
        bool, typer.Option("--proof", help="Print a numbered proof, checked line by line.")
    ] = False,
    json: options.Json = False,
) -> None:
    """List the claims. With an id, print its statement and what it rests on. With a name, define it."""
    if style is Format.toml and not proof:
        raise InputError("--format toml prints the steps of a proof as a claim file: add --proof")
    if proof and not targets:
        raise InputError("name the claims whose proofs you want, as in: symjunction show thm-3.8 --proof")
    if not (targets or json) and style is Format.text:
        _contents()
        return
    from symjunction.render.statements import listing, typeset

    names, claims = listing.look_up(targets or ())
    if proof:
        from symjunction.api.show import with_proofs

        with progress("Proving") as update:
            claims = with_proofs(targets or (), claims, update)
    if json:
        explained = {"names": [name.to_json() for name in names]} if names else {}
        print_json({"claims": [claim.to_json() for claim in claims]} | explained)
    elif proof:
        _print_proofs(claims, style)
    else:
        pages = listing.pages([*names, *claims])
        say("\n\n".join(map(typeset.as_text if style is Format.text else typeset.as_latex, pages)))
    if proof:
        raise typer.Exit(Report(tuple(x.result for x in claims if x.result is not None)).exit_code)


def _print_proofs(claims: Sequence["Listed"], style: Format) -> None:
    from symjunction.render.arguments.argument import in_one_file, in_sequence

    proved = [x for x in claims if x.proof]
    for result in (x.result for x in claims if x.result is not None and not x.proof):
        tell(f"{result.id} has no proof: it is {verdict_words(result)}")
    arguments = in_sequence(x.proof for x in proved if x.proof)
    if style is Format.toml:
        print(in_one_file(arguments), end="")
    elif style is Format.text:
        say("\n\n".join(x.headed(y) for x, y in zip(proved, arguments, strict=True)))
    else:
        print("\n\n".join(x.headed_latex(y) for x, y in zip(proved, arguments, strict=True)))


def _contents() -> None:
    from symjunction.claims.library import library_claims

    for heading, rows in by_statement(library_claims()):
        say(heading)
        for part, claim in rows:
            say("  ", part, "  ", claim.title)
        say()
