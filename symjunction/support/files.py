"""Reading files as people save them, and writing them without ever leaving half of one."""

import codecs
import os
import secrets
from pathlib import Path

from symjunction.support.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_text(path: str | os.PathLike[str], max_bytes: int, fallback: str | None = None) -> str:
    """The file's text with plain newlines, whichever Unicode encoding it was saved in.

    `fallback` is the code page to try on a file that shows no sign of Unicode.
    """
    try:
        with open(path, "rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(data) > max_bytes:
        raise InputError(f"{path}: larger than the limit of {max_bytes:,} bytes")
    try:
        text = _decoded(data, fallback)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}: line {line} is not Unicode text; save the file as UTF-8") from None
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decoded(data: bytes, fallback: str | None) -> str:
    encoding = _encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        # Damaged UTF-8 is no code page: read as one, its letters would turn into others.
        if fallback is None or encoding != "utf-8-sig" or not data.decode(errors="ignore").isascii():
            raise
        return data.decode(fallback)


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Our formats start with an ASCII character, so a zero byte there is UTF-16 without its mark.
    if b"\0" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    target = Path(os.path.realpath(path))
    scratch = target.parent / f".symjunction-{secrets.token_hex(6)}.tmp"
    try:
        if target.exists() and not target.is_file():
            raise InputError(f"{path}: cannot be written: it is not a regular file")
        try:
            scratch.write_bytes(content.encode() if isinstance(content, str) else content)
            os.replace(scratch, target)
        finally:
            scratch.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def require_writable(path: str | os.PathLike[str], *endings: str) -> None:
    """Refuse a file that cannot be written or has none of the endings, before long work would be lost."""
    if endings and not os.fspath(path).lower().endswith(endings):
        *others, last = endings
        listed = f"{', '.join(others)} or {last}" if others else last
        raise InputError(f"{path}: the file's name must end in {listed}")
    if os.path.isdir(path):
        raise InputError(f"{path}: cannot be written: it is a folder")
    if not Path(path).parent.is_dir():
        raise InputError(f"{path}: cannot be written: its folder does not exist")
