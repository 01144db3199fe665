"""The sheets of an Excel workbook, read by openpyxl."""

import datetime
import io
import warnings
import zipfile
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from symjunction.riemann.reading.sheet import MAX_CELLS, Sheet
from symjunction.support.errors import InputError


def sheets_of_workbook(path: Path, max_bytes: int) -> list[Sheet]:
    if find_spec("openpyxl") is None:
        raise InputError('a workbook needs openpyxl; in the checkout, run: pip install ".[excel]"')
    import openpyxl

    try:
        with zipfile.ZipFile(path) as archive:
            if sum(x.file_size + x.compress_size for x in archive.infolist()) > max_bytes:
                raise InputError(f"unpacked, it is larger than the limit of {max_bytes:,} bytes")
        data = path.read_bytes()
        with warnings.catch_warnings(action="ignore"):  # they are about styles
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=x).worksheets
                for x in (True, False)
            )
            return [Sheet(_lines(x, y), ",", x.title) for x, y in zip(values, formulas, strict=True)]
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from None
    except Exception:  # a damaged file can fail anywhere in the library
        raise InputError(
            "not a workbook that can be read; save it again as .xlsx, with no password"
        ) from None


def _lines(values: Any, formulas: Any) -> Iterator[tuple[int, list[str]]]:
    # Some programs record a wrong size, which would cut the sheet short.
    values.reset_dimensions()
    formulas.reset_dimensions()
    cells = 0
    for line, (row, written) in enumerate(zip(values.rows, formulas.values, strict=True), 1):
        cells += len(row)
        if max(cells, line // 2) > MAX_CELLS:
            raise InputError(f"the table has more than the limit of {MAX_CELLS:,} cells")
        # A formula that was never worked out is no empty cell.
        yield (
            line,
            [
                _text(y if x.value is None and x.data_type == "n" else x.value)
                for x, y in zip(row, written, strict=True)
            ],
        )


def _text(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"  # as many digits as Excel shows
    if isinstance(value, datetime.datetime):
        return f"{value:%Y-%m-%d %H:%M}"
    if isinstance(value, datetime.time):
        return f"{value:%H:%M}"
    return "" if value is None else str(value)
