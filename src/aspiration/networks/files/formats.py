"""Choose a file's reader: by --format, or else by what its content or its ending announces."""

import re
from collections.abc import Callable

from aspiration.networks.files import graph6, matrix_market
from aspiration.networks.files.archives import unpack
from aspiration.networks.files.arrays import array_text, read_array, stored_array
from aspiration.networks.files.gml import read_gml
from aspiration.networks.files.listing import Listing, UnfitFileError
from aspiration.networks.files.markup import read_gexf, read_graphml
from aspiration.networks.files.neighbours import read_lgl
from aspiration.networks.files.node_link import read_node_link
from aspiration.networks.files.pajek import read_pajek
from aspiration.networks.files.parts import Part
from aspiration.networks.files.tables import read_table
from aspiration.networks.files.ucinet import read_dl
from aspiration.networks.files.workbooks import sheet_text
from aspiration.networks.reading import CONTAINERS, FORMATS, Reading
from aspiration.text import decode_text

# Every other format is a table.
_READERS: dict[str, Callable[[str, Part], Listing]] = {
    "graphml": read_graphml,
    "gexf": read_gexf,
    "gml": lambda text, _: read_gml(text),
    "pajek": read_pajek,
    "dl": read_dl,
    "json": lambda text, _: read_node_link(text),
    "lgl": lambda text, _: read_lgl(text),
    "mtx": lambda text, _: matrix_market.read_matrix_market(text),
    "graph6": lambda text, part: graph6.read_graph6(graph6.codes_in(text), part),
}

# How a format shows at the start of a file, and the endings that name it. Formats that are not in
# FORMATS are refused by name. Plain tables often end in .net, .mat or .mtx, so those name nothing.
_SIGNS = {
    "gexf": (r"\A\s*(<[?!][\s\S]*?)?<(\w+:)?gexf\b", "gexf"),
    "graphml": (r"\A\s*<(\?xml|!|graph|html)", "graphml"),
    "json": (r'\A\s*(\{\s*("|\S+: [\[{])|\[\s*[\[{])', "json"),
    "DOT": (r"^(strict\s+)?(di)?graph\b[^\n{,;]*(\n\s*)?\{(\s*$|.*-[->])", "dot gv"),
    "gml": (r"^graph\s*\[|\sgraph\s*\[[\s\S]*\b(node|edge)\s*\[", "gml"),
    "pajek": (r"^[ \t]*\*vertices\s+\d", "paj pajek"),
    "mtx": (matrix_market.BANNER.pattern, ""),
    "dl": (r"\A\s*dl[\s,]+(n[rcm]?\b|format\b)[\s\S]*[:=]", "dl"),
    "lgl": ("", "lgl"),
    "metis": ("", "metis"),
    "adjlist": ("", "adjlist"),
    "DIMACS": (r"^p[ \t]+(edges?|col|sp|max|min|tw|td)[ \t]+\d+[ \t]+\d+\s*$", "dimacs"),
    "LEDA": (r"^LEDA\.GRAPH\s*$", "gw lgr leda"),
    "multiline adjacency list": (r"^[^\s#]\S*[ \t,]\d+\n[^\s,]+[ \t,]\{('.*)?\}$", ""),
    "GDF": (r"^nodedef>", "gdf"),
    "VNA": (r"^\*(node|tie) data\s*$", "vna"),
    "Tulip": (r"\A\s*\(tlp\b", "tlp"),
    "Trivial Graph": ("", "tgf"),
    "SIF": ("", "sif"),
    "hMETIS": ("", "hgr"),
}
_START = 10_000  # characters
_BINARY_SIGNS = {
    "Python pickle": rb"\x80[\x02-\x05]|(ccopy_reg|cnetworkx\S*)\r?\n",
    "HDF5, or MATLAB 7.3,": rb"\x89HDF|MATLAB 7\.3",
    "R data": rb"RD[AX]\d\n|X\n\0\0",
    "Parquet": rb"PAR1\x15",
    "graph-tool": rb"\xe2\x9b\xbe gt",
}


def read_listing(part: Part, reading: Reading) -> tuple[str, Listing]:
    """The file's format, and what it lists."""
    data, suffix = unpack(part)
    form = reading.format
    for name, sign in _BINARY_SIGNS.items():
        if re.match(sign, data):
            raise _not_read(name)
    array = stored_array(data, ".mat" if form == "mat" else suffix, part)
    text = sheet_text(data, part) if array is None else None
    if form in CONTAINERS:
        if array is None and text is None:
            raise UnfitFileError(None, f"is not in the format {form}; drop --format")
        form = None
    if array is not None:
        is_square = array.shape[0] == array.shape[1] and reading.columns is None
        form = form or ("matrix" if is_square else None)
        if form in ("matrix", "incidence"):
            _refuse_columns(reading, form)
            return form, read_array(array, form, is_declared=reading.format == form)
        text = array_text(array)
    elif text is None:
        text = decode_text(part.spec, data)
        form = form or _announced(text, "" if reading.columns else suffix)
    del data
    if form is not None:
        _refuse_columns(reading, form)
    if form in _READERS:
        return form, _READERS[form](text, part)
    return read_table(text, form, suffix, reading)


def _announced(text: str, suffix: str) -> str | None:
    start, flags = text[:_START], re.IGNORECASE | re.MULTILINE
    shown = (name for name, (sign, _) in _SIGNS.items() if sign and re.search(sign, start, flags))
    named = (name for name, (_, endings) in _SIGNS.items() if suffix[1:] in endings.split())
    form = next(shown, None) or ("graph6" if graph6.codes_in(text) else next(named, None))
    if form is not None and form not in FORMATS:
        raise _not_read(form)
    return form


def _not_read(name: str) -> UnfitFileError:
    return UnfitFileError(
        None, f"is in the {name} format, which is not read; export it as an edge list or GraphML"
    )


def _refuse_columns(reading: Reading, form: str) -> None:
    if reading.columns is not None and form not in ("edgelist", "konect"):
        raise UnfitFileError(
            None, f"is read as {FORMATS[form]}, which says what its values are; drop --columns"
        )
