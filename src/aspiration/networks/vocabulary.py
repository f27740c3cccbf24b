"""The names that people and programs give to the columns of a table."""

import re
from collections.abc import Sequence

_END_PAIRS = (
    "source target, src dst, src dest, src tgt, src trg, source destination, source dest, "
    "source sink, origin destination, from to, start end, head tail, sender receiver, "
    "sender recipient, ego alter, parent child, node neighbor, node neighbour, first second, "
    "left right, u v, i j, row col, row column, von nach, quelle ziel, origen destino, "
    "source cible"
)
_ENDS = [tuple(pair.split()) for pair in _END_PAIRS.split(", ")]
_WEIGHTS = re.compile(r"w|wt|value|strength|count|freq|frequency|gewicht|poids|peso")
_OWN_NAME = re.compile(r"(edge)?weights?")
_NO_WEIGHTS = re.compile(r"|(edge)?(id|label|name)|index|(networkx)?key|unnamed0|type|directed")
_INDEX = re.compile(r"|(edge)?id|index|unnamed0|no|nr")
_TIMES = re.compile(r"t|ts|(unix)?time(stamp)?|unixts|date(time)?")
_RELATIONS = re.compile(r"(edge|link|tie)?(type|kind)|relation(ship)?(type)?|layer(id)?|sign")
_MISSING = {"", "na", "nan", "n/a", "#n/a", "<na>", "null", "none"}


def end_columns(cells: Sequence[str]) -> tuple[int, int] | None:
    """Where a header puts an edge's two ends, if these cells read as a header."""
    words = [word(cell) for cell in cells]
    bare = [re.sub("node|vertex|id$|name$", "", text) or text for text in words]
    for source, target in _ENDS:
        if source in bare and target in bare:
            return bare.index(source), bare.index(target)
    for column, text in enumerate(words):
        # person1 and person2, or "Family A" and "Family B"
        partner = text[:-1] + {"1": "2", "a": "b", "i": "j", "u": "v"}.get(text[-1:], "?")
        if len(text) > 1 and text[:-1].isalpha() and partner in words:
            return column, words.index(partner)
    return None


def stem(name: str) -> str:
    """What node1, node2 and node17 share."""
    return re.sub(r"\d+$|.$", "", word(name), count=1)


def weight_names(names: Sequence[str]) -> list[str]:
    """The attributes that may be the weight; one called `weight` outranks the rest."""
    # Attributes that share a name are told apart as `weight#d1` and `weight#d2`.
    words = {name: word(name.rpartition("#")[0] or name) for name in names}
    called_so = [name for name in names if _OWN_NAME.fullmatch(words[name])]
    return called_so or [name for name in names if _WEIGHTS.fullmatch(words[name])]


def is_no_weight(name: str) -> bool:
    return _NO_WEIGHTS.fullmatch(word(name)) is not None


def is_index(name: str) -> bool:
    return _INDEX.fullmatch(word(name)) is not None


def is_time(name: str) -> bool:
    return _TIMES.fullmatch(word(name)) is not None


def is_relation(name: str) -> bool:
    return _RELATIONS.fullmatch(word(name)) is not None


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def says_directed(name: str, value: str) -> bool:
    """Gephi's Type column, and its like."""
    return value.lower() in {"type": ("directed",), "directed": ("true", "yes", "1")}.get(
        word(name), ()
    )


def says_undirected(name: str, value: str) -> bool:
    return value.lower() in {"type": ("undirected",), "directed": ("false", "no", "0")}.get(
        word(name), ()
    )


def word(name: str) -> str:
    """A column's name without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", name.casefold())
