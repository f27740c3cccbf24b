"""Tidy CSV tables: the one place that writes and reads them."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from aspiration.errors import InputError
from aspiration.model.problem import PARAMETERS
from aspiration.study.files import write_bytes

if TYPE_CHECKING:
    import pandas as pd

TABLE_FORMAT = 1
PROVENANCE = "provenance.json"

Row = dict[str, Any]

# These stay text even where every cell looks like a number. A seed would not fit a float.
TEXT_COLUMNS = frozenset(
    {name for name, each in PARAMETERS.items() if each.kind not in ("number", "count", "switch")}
    | {"experiment", "graph", "method", "notes", "seed", "node", "neighbours", "state", "edges"}
    | {"estimator_c", "estimator_d", "favoured", "id", "statement", "evidence", "correction"}
    | {
        "stream",
        "graph_source",
        "graph_notes",
        "reading_notes",
        "key",
        "game",
        "group_payoffs",
        "name",
    }
)
_LONGEST_CELL = 10**8  # a snapshot has a letter for each node
_NUMBER = re.compile(r"[-+]?(\d+\.?\d*(e[-+]?\d+)?|inf)")
_INTEGER = re.compile(r"-?\d{1,18}")
# A spreadsheet would run text that starts with one of these as a formula.
_NEEDS_APOSTROPHE = ("=", "+", "-", "@", "\t", "'")


def write_table(
    path: Path | str, rows: Iterable[Mapping[str, Any]], columns: Sequence[str] | None = None
) -> None:
    """Write rows atomically. None, NaN and a missing key are all an empty cell."""
    write_bytes(path, table_bytes(rows, columns))


def table_bytes(rows: Iterable[Mapping[str, Any]], columns: Sequence[str] | None = None) -> bytes:
    rows = list(rows)
    header = columns or list(dict.fromkeys(column for row in rows for column in row))
    text = io.StringIO()
    writer = csv.DictWriter(text, header, lineterminator="\n")
    writer.writeheader()
    writer.writerows({column: _cell(value) for column, value in row.items()} for row in rows)
    return text.getvalue().encode()


def read_rows(path: Path | str) -> list[Row]:
    """Read a table as plain values, without the cost of importing pandas."""
    columns = _read_columns(Path(path))
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def read_table(path: Path | str) -> "pd.DataFrame":
    """Read a study's table. An empty number is NaN and empty text is the empty string."""
    import pandas as pd

    return pd.DataFrame(
        {
            name: [math.nan if value is None else value for value in values]
            for name, values in _read_columns(Path(path)).items()
        }
    )


def _cell(value: object) -> str:
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return ""
    if not isinstance(value, str):
        return str(value)
    text = re.sub("\r\n?", "\n", value)  # csv would not quote a lone carriage return
    return (
        f"'{text}" if text.startswith(_NEEDS_APOSTROPHE) and not _NUMBER.fullmatch(text) else text
    )


def _read_columns(path: Path) -> dict[str, list[Any]]:
    _refuse_newer_format(path)
    csv.field_size_limit(max(csv.field_size_limit(), _LONGEST_CELL))
    with path.open(encoding="utf-8-sig", newline="") as file:
        header, *lines = list(csv.reader(file)) or [[]]
    if not header or any(len(line) != len(header) for line in lines):
        raise InputError(f"{path} is not a whole table. Delete it and build the study again.")
    return {name: _typed(name, [line[i] for line in lines]) for i, name in enumerate(header)}


def _typed(name: str, cells: list[str]) -> list[Any]:
    filled = [cell for cell in cells if cell]
    if name not in TEXT_COLUMNS:
        if all(_INTEGER.fullmatch(cell) for cell in filled):
            return [int(cell) if cell else None for cell in cells]
        if all(_NUMBER.fullmatch(cell) for cell in filled):
            return [float(cell) if cell else None for cell in cells]
        if set(filled) <= {"True", "False"}:
            return [cell == "True" if cell else None for cell in cells]
    return [cell.removeprefix("'") for cell in cells]


def _refuse_newer_format(table: Path) -> None:
    record = table.with_name(PROVENANCE)
    if record.is_file():
        found = json.loads(record.read_bytes())["table_format"]
        if found > TABLE_FORMAT:
            raise InputError(
                f"{table} has table format {found}, and this version reads formats up to "
                f"{TABLE_FORMAT}. Install the version named in {record}, or a later one."
            )
