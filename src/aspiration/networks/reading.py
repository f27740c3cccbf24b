"""The user's options for reading a network, and the statement of what was read."""

from collections.abc import Sequence
from dataclasses import dataclass

from aspiration.errors import InputError

FORMATS = {
    "edgelist": "an edge list",
    "adjlist": "an adjacency list",
    "neighbours": "a table of neighbours",
    "matrix": "an adjacency matrix",
    "incidence": "an incidence matrix",
    "metis": "METIS",
    "konect": "a KONECT edge list",
    "mtx": "Matrix Market",
    "lgl": "LGL",
    "pajek": "Pajek",
    "dl": "UCINET DL",
    "gml": "GML",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "json": "node-link JSON",
    "graph6": "graph6",
}
CONTAINERS = ("mat", "npy", "npz", "xlsx", "xls")  # each holds a table in one of the formats


@dataclass(frozen=True)
class Reading:
    clean: bool = False
    columns: tuple[str, ...] | None = None  # of a table, from the left
    weight: str | None = None  # the column or attribute that holds it
    unweighted: bool = False
    directed: bool = False  # keep the edges' directions
    loops: bool = False  # keep self-loops
    format: str | None = None

    def __post_init__(self) -> None:
        for option in ("clean", "unweighted", "directed", "loops"):
            if (value := getattr(self, option)) not in (True, False):
                raise InputError(f"{option} must be true or false, not {value!r}")
        if self.format not in (None, *FORMATS, *CONTAINERS):
            raise InputError(f"unknown format {self.format!r}; choose from {', '.join(FORMATS)}")
        weight = self.weight
        if weight is not None and not (isinstance(weight, str) and weight):
            raise InputError(f"weight must be the name of a column or an attribute, not {weight!r}")
        if weight is not None and self.unweighted:
            raise InputError("weight and unweighted exclude each other; give one of them")


@dataclass(frozen=True)
class Source:
    """What was read from a file. The counts are those of the graph after any cleaning."""

    file: str
    format: str
    nodes: int
    edges: int
    weights: str | None  # where they came from
    directed: bool
    first_nodes: tuple[str, ...]

    def __str__(self) -> str:
        names = ", ".join(map(repr, self.first_nodes))
        names += ", ..." if self.nodes > len(self.first_nodes) else ""
        edges = f"{self.edges:,} {'directed ' if self.directed else ''}edge"
        edges += "s" if self.edges > 1 else ""
        weights = f"with weights from {self.weights}" if self.weights else "without weights"
        return (
            f"Read {self.file} as {FORMATS[self.format]}: {self.nodes:,} nodes ({names}) and "
            f"{edges}, {weights}."
        )


def column_names(columns: str | Sequence[str] | None) -> tuple[str, ...] | None:
    if columns is None:
        return None
    names = columns.split(",") if isinstance(columns, str) else columns
    if not (isinstance(names, Sequence) and all(isinstance(name, str) for name in names)):
        raise InputError(f"columns must be names such as 'time,source,target', not {columns!r}")
    return tuple(name.strip() for name in names)
