"""Ending a command that fails, with a message and an exit code that is never 1: that one means refuted."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from symjunction.cli.output import tell
from symjunction.support.errors import InputError

BAD_INPUT, INTERNAL_ERROR, INTERRUPTED = 2, 70, 130


@contextmanager
def reported(verbose: bool) -> Iterator[None]:
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except typer.Exit:
        raise
    except InputError as error:
        tell(f"error: {error}")
        raise typer.Exit(BAD_INPUT) from None
    except KeyboardInterrupt:
        raise typer.Exit(INTERRUPTED) from None
    except (Exception, SystemExit) as error:
        if verbose:
            traceback.print_exception(error)
        cause = " ".join(f"{type(error).__name__}: {error}".split())[:200]
        hint = "" if verbose else "; add -v to see the traceback"
        tell(f"internal error: {cause}{hint}")
        raise typer.Exit(INTERNAL_ERROR) from None
