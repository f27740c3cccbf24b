"""A sheet of an Excel workbook, as the text of a table. openpyxl and pandas read them."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

from aspiration.networks.files.listing import UnfitFileError
from aspiration.networks.files.parts import Part

_NEEDS_NO_QUOTES = re.compile(r"[\w.+-]*|[#%]+ .*")  # the second is a comment, as in a text file


def sheet_text(data: bytes, part: Part) -> str | None:
    """The wanted sheet, with a line for each row and tabs between cells. None for other files."""
    is_old = data.startswith(b"\xd0\xcf\x11\xe0")
    if not (is_old or data.startswith(b"PK\x03\x04")):
        return None
    if not is_old and "xl/workbook.xml" not in zipfile.ZipFile(io.BytesIO(data)).namelist():
        raise UnfitFileError(None, "is no Excel workbook of a kind that is read; save it as .xlsx")
    try:
        with warnings.catch_warnings(action="ignore"):  # of styles that openpyxl does not know
            sheets = _xls_sheets(data) if is_old else _xlsx_sheets(data)
            texts = {name: "\n".join(map(_line, rows)) for name, rows in sheets}
    except Exception as error:  # a damaged file makes the libraries raise errors of many kinds
        raise UnfitFileError(None, f"cannot be read as an Excel workbook: {error}") from None
    names = [name for name, text in texts.items() if text.strip()]
    numbers = [str(list(texts).index(name) + 1) for name in names]
    return texts[names[part.pick("filled sheet", names, numbers)]]


def _xlsx_sheets(data: bytes) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    from openpyxl import load_workbook

    results, formulas = (
        load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)
    )
    for sheet in results.worksheets:
        yield sheet.title, _xlsx_rows(sheet, formulas[sheet.title])


def _xlsx_rows(results: Any, formulas: Any) -> Iterator[list[Any]]:
    """A formula that was never computed stands as its text, so that it cannot pass for a blank."""
    for sheet in (results, formulas):
        sheet.reset_dimensions()  # the declared size is often wrong
    for cells, written in zip(results.rows, formulas.values, strict=True):
        yield [
            formula if cell.value is None and cell.data_type == "n" else cell.value
            for cell, formula in zip(cells, written, strict=True)
        ]


def _xls_sheets(data: bytes) -> Iterator[tuple[str, Iterable[Iterable[Any]]]]:
    import pandas as pd

    book = pd.read_excel(
        io.BytesIO(data),
        None,
        header=None,
        dtype=object,
        na_filter=False,
        engine="xlrd",
        engine_kwargs={"logfile": io.StringIO()},
    )
    return ((name, table.itertuples(index=False)) for name, table in book.items())


def _line(cells: Iterable[Any]) -> str:
    texts = ("" if cell is None else " ".join(str(cell).split()) for cell in cells)
    return "\t".join(map(_quoted, texts)).rstrip("\t")


def _quoted(text: str) -> str:
    return text if _NEEDS_NO_QUOTES.fullmatch(text) else '"' + text.replace('"', '""') + '"'
