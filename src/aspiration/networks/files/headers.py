"""The top of an edge list: tell titles and a header from the first edge."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice

from aspiration.networks import vocabulary
from aspiration.networks.cleaning import Fault, is_mirrored
from aspiration.networks.files.listing import UnfitFileError
from aspiration.networks.files.matrices import WIDEST_EDGE, holds_entries
from aspiration.networks.files.numbers import is_number, is_whole
from aspiration.networks.files.rows import MOST_TITLE_LINES, SPACE, Row, Rows, Sheet

_FEWEST_COUNTED = 4  # edges; above fewer, a first edge often looks like their counts
_SETTLE = "if it is no edge, start it with #; if it is one, put the header `source target` above it"


@dataclass(frozen=True)
class Table:
    """The rows of edges, and what their columns are."""

    rows: Rows
    names: Sequence[str | None] = ("source", "target", "weight")  # None: ignored
    ends: tuple[int, int] = (0, 1)
    header_line: int | None = None
    is_guess: bool = False  # no known word says what the columns are
    faults: tuple[Fault, ...] = ()


def find_table(sheet: Sheet, ends: tuple[int, int] = (0, 1), is_declared: bool = False) -> Table:
    """`ends` are the columns of the nodes, unless a header says otherwise.

    In a file that is declared an edge list, a first line that has an edge's shape is an edge.
    """
    return _below_header(sheet) or _below_titles(sheet, ends, is_declared)


def names_its_ends(sheet: Sheet) -> bool:
    """Whether a header says that the rows are edges. The labels E1, E2, E3 only seem to."""
    table = find_table(sheet, is_declared=True)
    names = [name or "" for name in table.names]
    stems = Counter(vocabulary.stem(name) for name in names if name[-1:].isdigit())
    is_series = max(stems.values(), default=0) > 2
    return bool(table.header_line and vocabulary.end_columns(names)) and not is_series


def _below_header(sheet: Sheet) -> Table | None:
    """If a row near the top names an edge's two ends."""
    top = list(islice(sheet.rows, MOST_TITLE_LINES))
    for index, header in enumerate(top):
        if not vocabulary.end_columns(header.cells):
            continue
        if header.data or any(map(is_number, header.cells)):
            continue
        rows = sheet.rows.after(index + 1).without(header)
        names = sheet.column_names(header, rows)
        ends = vocabulary.end_columns(names)
        assert ends is not None
        nodes, words = rows.distinct(ends), {names[end] for end in ends}
        names_more = vocabulary.weight_names(names) or words == {"source", "target"}
        if not names_more and (not rows or _named_alike(words, nodes)):
            continue
        titles = top[:index]
        if any(len(row.cells) > 1 and nodes >= {row.cell(end) for end in ends} for row in titles):
            return None
        if len(names) == 2 and words & nodes:
            raise UnfitFileError(
                header.line,
                f"this may be a header or an edge, since {min(words & nodes)!r} is also a node; "
                "make the header `from to`, above this line if it is an edge",
            )
        is_prose = sheet.delimiter == SPACE and rows and len(names) > rows.usual_width + 1
        if not is_prose:
            return Table(rows, names, ends, header.line)
    return None


def _named_alike(words: set[str], nodes: set[str]) -> bool:
    """Whether `u v` or `node1 node2` are two more names among u, w, ... or node3, node4, ..."""
    stems = set(map(vocabulary.stem, words))
    siblings = (node for node in nodes if vocabulary.stem(node) in stems - {""})
    return bool(words & nodes) or (len(stems) == 1 and any(siblings))


def _below_titles(sheet: Sheet, ends: tuple[int, int], is_declared: bool) -> Table:
    rows, title = sheet.rows, None
    faults: list[Fault] = []
    for _ in range(MOST_TITLE_LINES):
        if len(rows) < 2:
            break
        if len(rows[0].cells) <= 3 and all(map(is_whole, rows[0].cells)):
            if not _is_count(rows[0], rows.after(1), ends, is_declared):
                break
        elif not _is_title(rows[0], rows.after(1), ends, faults):
            break
        title, rows = rows[0], rows.after(1)
    table, width = Table(rows, is_guess=True, faults=tuple(faults)), rows.usual_width
    may_be_matrix = width > WIDEST_EDGE and holds_entries(rows[-1])
    if title is not None and len(title.cells) == width > 2 and not may_be_matrix:
        names = title.cells
        starts_late = vocabulary.is_index(names[0]) or vocabulary.is_time(names[0])
        is_known = vocabulary.weight_names(names[2:]) or any(map(vocabulary.is_time, names[2:]))
        if starts_late or is_known or sheet.delimiter != SPACE:
            ends = (1, 2) if starts_late else (0, 1)
            is_guess = not (starts_late or is_known)
            return replace(table, names=names, ends=ends, header_line=title.line, is_guess=is_guess)
    return _with_commented_header(sheet, table)


def _is_title(row: Row, below: Rows, columns: tuple[int, int], faults: list[Fault]) -> bool:
    """Whether the row is a title or a header in unknown words, rather than an edge."""
    if len(row.cells) == 1:
        return not is_number(row.cells[0])
    if not row.cells[0] and len(row.cells) > 2:
        return True
    ends = {row.cell(column) for column in columns}
    if row.data or all(map(is_number, ends)) or ends <= (nodes := below.distinct(columns)):
        return False
    last, other = below[-1], min({0, 1, 2}.difference(columns))
    fits = len(row.cells) == below.usual_width and not last.data
    fits = fits and is_number(row.cell(other)) == is_number(last.cell(other))
    sure_edges = below.after(min(MOST_TITLE_LINES, len(below) - 1))
    numbered = all(map(is_number, sure_edges.distinct(columns)))
    numbered = numbered and sum(not is_number(node) for node in nodes) < len(nodes) / 2
    if ends.isdisjoint(nodes):
        is_weightless = len(row.cells) > 2 and not is_number(row.cell(other))
        if fits and not (numbered or is_weightless):
            doubt = "may be a title, a header, or an edge that is not connected to the rest"
            cause = f"{row.quoted} {doubt}; start it with #, or let --clean drop it"
            faults.append(Fault(row.line, cause, f"Line {row.line}, {row.quoted}, {doubt}."))
            return False
        return True
    if numbered and not any(node in nodes for node in ends if not is_number(node)):
        if fits:
            raise UnfitFileError(row.line, f"{row.quoted} may be a title or an edge; {_SETTLE}")
        return True
    return False


def _is_count(row: Row, below: Rows, columns: tuple[int, int], is_declared: bool) -> bool:
    """Whether the row counts the nodes, the edges or both. One more title may follow it."""
    if len(row.cells) == 1:
        return any(
            int(row.cells[0]) in (len(rows), len(rows.distinct(columns)))
            for rows in (below, below.after(1))
        )
    fits = len(row.cells) == below.usual_width
    if fits and (is_declared or len(row.cells) == 3):
        return False
    size, count = int(row.cells[0]), int(row.cells[1])
    if len(below) not in (size, count, 2 * count):
        return False
    nodes = below.distinct(columns)
    if len(row.cells) == 2 and (size, count) == (len(nodes), len(below)):
        if not fits or (count > size + 1 and row.cells[1] not in nodes):
            return True
    elif not _may_count(size, count, below, columns):
        return False
    raise UnfitFileError(
        row.line, f"{row.quoted} may count the nodes and edges, or be an edge; {_SETTLE}"
    )


def _may_count(one: int, other: int, below: Rows, columns: tuple[int, int]) -> bool:
    """Counts may take in isolated nodes, halve edges listed both ways, or put the edges first."""
    if len(below) < _FEWEST_COUNTED:
        return False
    nodes = below.distinct(columns)
    highest = max((int(node) for node in nodes if is_whole(node)), default=0)
    if other == len(below) or (2 * other == len(below) and is_mirrored(below.pairs(columns))):
        return one == len(nodes) or one >= max(highest, len(nodes))
    return (one, other) == (len(below), len(nodes)) and one > highest


def _with_commented_header(sheet: Sheet, table: Table) -> Table:
    """numpy.savetxt and many data sets write the header as a comment."""
    for row in [row for row in sheet.comments if row.line < table.rows[0].line][-1:]:
        cells = [cell.lstrip("#%/ ") for cell in row.cells]
        for names in (cells, cells[1:] if cells and not cells[0] else []):
            if len(names) == table.rows.usual_width and (ends := vocabulary.end_columns(names)):
                return replace(table, names=names, ends=ends, header_line=row.line, is_guess=False)
    return table
