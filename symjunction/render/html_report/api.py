"""Writing the report. Its libraries are optional, so they load only here, and late."""

import os
import shlex
from collections.abc import Mapping, Sequence
from importlib.util import find_spec

from symjunction.claims.claim import Claim
from symjunction.support.errors import InputError
from symjunction.support.files import require_writable, write_atomically
from symjunction.support.results import Result

File = str | os.PathLike[str]


def prepare(path: File) -> None:
    """Refuse at once what would fail after the long work."""
    require_writable(path, ".html", ".htm")
    if not all(map(find_spec, ("jinja2", "latex2mathml", "pygraphviz"))):
        raise InputError('a report needs more libraries; in the checkout, run: pip install ".[report]"')


def command(targets: Sequence[File], flags: Mapping[str, object], path: File) -> str:
    """The command line that would make this report again."""
    words = ["symjunction", "verify", *(os.fspath(target) for target in targets)]
    for flag, value in flags.items():
        if value:
            words += [flag] if value is True else [flag, str(value)]
    return shlex.join([*words, "--report", os.path.basename(path)])


def write(path: File, asked: Mapping[Claim, Result], decided: Mapping[Claim, Result], command: str) -> None:
    """Write the report on the claims asked for. `decided` has the lemmas too."""
    from symjunction.render.html_report.page import Entry, page

    ids = {claim.id for claim in asked}
    lemmas = [Entry(claim, result) for claim, result in decided.items() if claim.id not in ids]
    text = page([Entry(*pair) for pair in asked.items()], lemmas, command)
    write_atomically(path, text.encode(errors="replace"))
