"""Tables with a row for each node, read as people save them: aspirations, and a user's fields."""

import re
from collections.abc import Callable, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import numpy as np

from aspiration.networks import vocabulary
from aspiration.networks.cleaning import counted, first
from aspiration.networks.files import located
from aspiration.networks.files.archives import unpack
from aspiration.networks.files.listing import Column, UnfitFileError
from aspiration.networks.files.numbers import as_digit, check_decimal_mark, is_number, to_float
from aspiration.networks.files.parts import Part
from aspiration.networks.files.rows import MOST_TITLE_LINES, SPACE, Row, Rows, Sheet, split_rows
from aspiration.networks.files.workbooks import sheet_text
from aspiration.networks.specs import split_part
from aspiration.text import decode_text

_LEVEL = re.compile(r"(?:alpha|\u03b1|aspiration(?:level)?|level)s?([cd]?)")
# From the surest name for the nodes' column to the least sure.
_NODE_NAMES = (
    r"(node|vertex)(s|id|name|label)?",
    r"id|name|label|individual|player|agent|person",
)
_NEED_LEVELS = "the columns must be node,alpha or node,alpha_c,alpha_d"
_NEED_FIELDS = "the columns must be `node` and a name for each field, as in node,age,rate"


class _Table(NamedTuple):
    line: int  # of the header
    names: Sequence[str]
    rows: Rows
    point_may_group: bool


def read_aspiration_table(path: Path) -> dict[str, tuple[float, float]]:
    """Each node's (alpha_c, alpha_d), from the columns node,alpha or node,alpha_c,alpha_d."""
    with located(str(path)):
        table = _find_table(_text_of(path), _strategy_of, _NEED_LEVELS)
        columns = _level_columns(table.line, table.names)
        others = [index for index in range(len(table.names)) if index not in columns]
        nodes = _nodes(table, _node_column(table, others, others))
        alpha_c, alpha_d = _numbers(table, dict.fromkeys(columns, "aspiration"), columns, nodes)
    return dict(zip(nodes, zip(alpha_c, alpha_d, strict=True), strict=True))


def read_node_table(path: Path) -> dict[str, dict[str, float]]:
    """For each column's name, each node's number. True and false count as 1 and 0."""
    with located(str(path)):
        text = _text_of(path)
        try:
            table = _find_table(text, _names_nodes, _NEED_FIELDS)
        except UnfitFileError as error:
            if error.line:
                raise
            table = _find_table(text, bool, _NEED_FIELDS)
        indices = range(len(table.names))
        texts = [i for i in indices if not table.rows.column(i).map(_is_value).any()]
        unnamed = [i for i in indices if _is_unnamed(table.names[i])]
        node_column = _node_column(table, indices, texts or _sole_index(table, unnamed))
        nodes = _nodes(table, node_column)
        # Other text is refused, since a column that is dropped may have been meant for a field.
        labels = [i for i in texts if _is_label_or_remark(table.names[i])]
        # Only the first column may be an index that pandas or R added.
        fields = {i: table.names[i] for i in indices if i not in (node_column, *labels)}
        fields = {i: name for i, name in fields.items() if i > 0 or i not in unnamed}
        for index, name in fields.items():
            if index in unnamed or table.names.count(name) > 1:
                raise UnfitFileError(table.line, f"column {index + 1} needs a name of its own")
        if not (fields and nodes):
            raise UnfitFileError(table.line, f"holds no numbers; {_NEED_FIELDS}")
        meanings = {index: f"field {name!r}" for index, name in fields.items()}
        columns = _numbers(table, meanings, list(fields), nodes)
    return {
        name: dict(zip(nodes, values, strict=True))
        for name, values in zip(fields.values(), columns, strict=True)
    }


def _text_of(path: Path) -> str:
    """The table in a file, or in the sheet or the archive's member that follows a #."""
    name, wanted = split_part(str(path))
    part = Part(name, wanted[1:])
    data = unpack(part).data
    text = sheet_text(data, part) or decode_text(path, data)
    part.check_found()
    return text


def _find_table(text: str, is_known: Callable[[str], object], need: str) -> _Table:
    """The header has a known name. It settles the separator, which `Ann 1,5` leaves open."""
    failure = UnfitFileError(None, f"has no header; {need}")
    for delimiter in (None, "\t", ";", "|", ",", SPACE):
        try:
            sheet = split_rows(text, delimiter)
        except UnfitFileError as error:
            failure = error if delimiter is None else failure
            continue
        for header in _possible_headers(sheet):
            rows = sheet.rows.where(sheet.rows.lines > header.line)
            width = rows.widths.max() if rows else len(header.cells)
            if width > 1 and any(map(is_known, header.cells)):
                rows = rows.without(header)
                return _Table(
                    header.line, sheet.column_names(header, rows), rows, sheet.delimiter == ";"
                )
    raise failure


def _possible_headers(sheet: Sheet) -> list[Row]:
    """The lowest first, since a title may use the same words. numpy writes one as a comment."""
    top = list(islice(sheet.rows, MOST_TITLE_LINES))
    headers: list[Row] = []
    for row in top:
        is_repeated = any(row.cells == header.cells for header in headers)
        if not (is_repeated or any(map(_is_value, row.cells))):
            headers.insert(0, row)
    for row in [row for row in sheet.comments if top and row.line < top[0].line][-1:]:
        cells = [cell.lstrip("#%/ ") for cell in row.cells]
        headers.append(Row(row.line, cells[1:] if cells and not cells[0] else cells))
    return headers


def _is_value(cell: str) -> bool:
    return is_number(as_digit(cell))


def _is_unnamed(name: str) -> bool:
    return vocabulary.word(name) in ("", "unnamed0")


def _names_nodes(name: str) -> bool:
    return any(re.fullmatch(pattern, vocabulary.word(name)) for pattern in _NODE_NAMES)


def _is_label_or_remark(name: str) -> bool:
    is_remark = re.fullmatch(r"(remark|note|comment|description)s?", vocabulary.word(name))
    return _names_nodes(name) or is_remark is not None


def _sole_index(table: _Table, unnamed: list[int]) -> list[int]:
    """An unnamed first column, unless another holds the same numbers and may be the nodes."""
    cells = [set(table.rows.column(index).distinct()) for index in range(len(table.names))]
    return [0] if 0 in unnamed and cells.count(cells[0]) == 1 else []


def _strategy_of(name: str) -> str | None:
    """Whose level a column holds: 'c', 'd' or 'cd'."""
    found = _LEVEL.fullmatch(vocabulary.word(name))
    return (found[1] or "cd") if found else None


def _level_columns(line: int, names: Sequence[str]) -> tuple[int, int]:
    strategies = [_strategy_of(name) for name in names]
    found = sorted(filter(None, strategies))
    if found == ["cd"]:
        return strategies.index("cd"), strategies.index("cd")
    if found == ["c", "d"]:
        return strategies.index("c"), strategies.index("d")
    raise UnfitFileError(line, f"{_NEED_LEVELS}, not {','.join(names)}")


def _node_column(table: _Table, candidates: Sequence[int], fallbacks: Sequence[int]) -> int:
    """The candidate with a name such as `node`, or else the only fallback."""
    words = [vocabulary.word(name) for name in table.names]
    choices = [
        [i for i in candidates if re.fullmatch(pattern, words[i])] for pattern in _NODE_NAMES
    ]
    # An index that pandas or R added names the nodes only if nothing else can.
    choices += [[i for i in fallbacks if not vocabulary.is_index(words[i])], list(fallbacks)]
    columns = next(filter(None, choices), [])
    if len(columns) != 1:
        raise UnfitFileError(
            table.line,
            f"cannot tell which of {','.join(table.names)} names the nodes; call it `node`",
        )
    return columns[0]


def _nodes(table: _Table, column: int) -> list[str]:
    rows, cells = table.rows, table.rows.column(column)
    if (is_long := rows.widths > len(table.names)).any():
        row = rows[first(is_long)]
        raise UnfitFileError(
            row.line,
            f"{row.quoted} has {len(row.cells)} cells, but the header has {len(table.names)}; put "
            "a name or a number that holds a separator in double quotes",
        )
    line_of: dict[str, int] = {}
    for index, line in enumerate(rows.lines.tolist()):
        node = cells[index]
        if not node:
            raise UnfitFileError(line, f"{rows[index].quoted} names no node")
        if line_of.setdefault(node, line) != line:
            raise UnfitFileError(line, f"the node {node!r} is repeated from line {line_of[node]}")
    return list(line_of)


def _numbers(
    table: _Table, meanings: Mapping[int, str], columns: Sequence[int], nodes: Sequence[str]
) -> list[list[float]]:
    """The numbers in each of these columns, which must agree on their decimal mark."""
    rows, width = table.rows, len(columns)
    codes = np.column_stack([rows.column(index).codes for index in columns]).ravel()
    cells, lines = Column(rows.words, codes), np.repeat(rows.lines, width)
    values = cells.map(lambda cell: to_float(as_digit(cell)), float)
    if (is_unfit := ~np.isfinite(values)).any():
        cell, count = first(is_unfit), is_unfit.reshape(-1, width).any(axis=1).sum()
        raise UnfitFileError(
            int(lines[cell]),
            f"the {meanings[columns[cell % width]]} of the node {nodes[cell // width]!r} must be a "
            f"number like 2 or -0.25, not {cells[cell]!r} ({counted(count, 'such row')} in all)",
        )
    check_decimal_mark(cells, lines, table.point_may_group, "number")
    return [column.tolist() for column in values.reshape(-1, width).T]
