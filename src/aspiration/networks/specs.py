"""From what a user names (a family, a file or another library's object) to a Graph."""

from __future__ import annotations

import difflib
import os
import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from aspiration.errors import InputError
from aspiration.networks import other_families, regular_families
from aspiration.networks.graphs import Graph
from aspiration.networks.objects import from_object
from aspiration.networks.reading import Reading, column_names
from aspiration.numbers import real, shortest, whole

if TYPE_CHECKING:
    import igraph
    import networkx as nx
    from numpy.typing import NDArray
    from scipy.sparse import sparray, spmatrix

GraphLike: TypeAlias = (
    "str | os.PathLike[str] | nx.Graph[Any] | igraph.Graph | sparray | spmatrix | NDArray[Any]"
    " | Graph"
)


@dataclass(frozen=True)
class Family:
    arguments: str  # as users write them; P is a probability, and the rest are whole numbers
    build: Callable[..., Graph]


_SQUARE = ((0, 1), (1, 0))

FAMILIES = {
    "complete": Family("N", regular_families.complete),
    "cycle": Family("N", regular_families.cycle),
    "regular": Family("N,K[,SEED]", regular_families.random_regular),
    "ring": Family("N,K", regular_families.ring),
    "circulant": Family("N:OFFSET,...", regular_families.circulant),
    "torus": Family("RxC", partial(regular_families.lattice, _SQUARE)),
    "triangular": Family("RxC", partial(regular_families.lattice, (*_SQUARE, (1, 1)))),
    "moore": Family("RxC", partial(regular_families.lattice, (*_SQUARE, (1, 1), (1, -1)))),
    "tutte-coxeter-ring": Family("COPIES", regular_families.tutte_coxeter_ring),
    "star": Family("N", other_families.star),
    "path": Family("N", other_families.path),
    "ladder": Family("N", other_families.ladder),
    "capped-ladder": Family("N", other_families.capped_ladder),
    "barbell": Family("CLIQUE,PATH", other_families.barbell),
    "erdos-renyi": Family("N,P[,SEED]", other_families.erdos_renyi),
    "barabasi-albert": Family("N,M[,SEED]", other_families.barabasi_albert),
    "watts-strogatz": Family("N,K,P[,SEED]", other_families.watts_strogatz),
    "petersen": Family("", partial(other_families.named, "petersen_graph")),
    # Zachary's (1977) karate club
    "karate": Family("", partial(other_families.named, "karate_club_graph", unweighted=True)),
    "karate-weighted": Family("", partial(other_families.named, "karate_club_graph")),
    # Padgett's marriages among Florentine families (Breiger and Pattison 1986)
    "florentine": Family("", partial(other_families.named, "florentine_families_graph")),
}


def usage(family: str) -> str:
    return f"{family}:{FAMILIES[family].arguments}".removesuffix(":")


def names_a_file(spec: str) -> bool:
    """A family's name wins over a file of that name, which ./NAME still reaches."""
    return _family_of(spec) not in FAMILIES


def load_graph(
    source: GraphLike,
    *,
    format: str | None = None,
    clean: bool = False,
    columns: str | Sequence[str] | None = None,
    weight: str | None = None,
    unweighted: bool = False,
    directed: bool = False,
    loops: bool = False,
) -> Graph:
    """The graph that `source` names. Its notes count whatever was dropped or merged."""
    reading = Reading(clean, column_names(columns), weight, unweighted, directed, loops, format)
    if isinstance(source, str) and not names_a_file(source):
        if directed:
            raise InputError(
                f"directed keeps the directions in a file, but {source} is a family of undirected "
                "graphs; give a file, or drop directed"
            )
        source = _from_family(source)
    if isinstance(source, str | os.PathLike):
        return _from_file(os.fspath(source), reading)
    return from_object(source, reading)


def split_part(spec: str) -> tuple[str, str]:
    """A file's path, and the `#2` or `#edges.csv` that picks a part of it, if there is one."""
    path, mark, part = spec.rpartition("#")
    return (path, mark + part) if path and part and not _is_file(spec) else (spec, "")


def graphs_in(spec: str) -> list[str]:
    """A spec for each graph of a graph6 file that holds several. Any other spec stands alone."""
    if not (names_a_file(spec) and _is_file(spec)):
        return [spec]
    count = len(_graph6_codes(spec, _version(spec)))
    return [f"{spec}#{number}" for number in range(1, count + 1)] if count > 1 else [spec]


def _is_file(name: str) -> bool:
    # pathlib raises on an unknown user and on a name that is too long.
    return os.path.isfile(os.path.expanduser(name))  # noqa: PTH111, PTH113


def _family_of(spec: str) -> str:
    return spec.partition(":")[0].strip().lower()


@lru_cache(maxsize=64)
def _from_family(spec: str) -> Graph:
    name = _family_of(spec)
    family = FAMILIES[name]
    texts = _split(spec.partition(":")[2].lower())
    symbols = _split(family.arguments.replace("[", "").replace("]", ""))
    least = len(symbols) - ("SEED" in symbols) - ("..." in symbols)
    if "..." in symbols:
        symbols[-1:] = symbols[-2:-1] * (len(texts) - least)
    if not least <= len(texts) <= len(symbols):
        raise InputError(f"cannot read the graph {spec!r}; write {usage(name)}")
    texts += ["0"] * (len(symbols) - len(texts))  # the default seed
    values = [
        real(text, f"P in {spec}") if symbol == "P" else whole(text, f"{symbol} in {spec}", 0)
        for symbol, text in zip(symbols, texts, strict=True)
    ]
    graph = family.build(spec.strip(), *values)
    return replace(graph, identity=f"{name}:{','.join(map(shortest, values))}")


def _split(arguments: str) -> list[str]:
    return re.split("[,:x]", arguments) if arguments.strip() else []


def _from_file(spec: str, reading: Reading) -> Graph:
    if not spec.strip():  # as a path, this would name the current folder
        raise InputError("the graph's name is empty; give a family such as 'cycle:10', or a file")
    name, part = split_part(spec)
    version = _version(name)
    return _read(name, part[1:], reading, version)


def _version(name: str) -> Hashable:
    """What changes when a file does. Each point of a sweep names it, and it is read only once."""
    path = Path(os.path.expanduser(name))  # noqa: PTH111  (pathlib raises on an unknown user)
    try:
        status = path.stat()
    except (OSError, ValueError):
        close = difflib.get_close_matches(_family_of(name), FAMILIES, n=1)
        advice = f"did you mean {usage(close[0])}?" if close else "families: " + ", ".join(FAMILIES)
        raise InputError(f"the graph {name!r} is neither a file nor a family; {advice}") from None
    return path.resolve(), status.st_ctime_ns, status.st_mtime_ns, status.st_size


@lru_cache(maxsize=16)
def _read(name: str, part: str, reading: Reading, version: Hashable) -> Graph:
    from aspiration.networks.files import read_network

    codes = _graph6_codes(name, version) if part.isdecimal() else ()
    return read_network(name, reading, part, codes)


@lru_cache(maxsize=16)
def _graph6_codes(name: str, _version: Hashable) -> Sequence[str]:
    from aspiration.networks.files import graph6_codes_in

    return graph6_codes_in(name)
