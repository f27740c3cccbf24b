"""What figures call a graph, a rule or any other value: the user's label, or else plain words."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from aspiration.model.problem import PARAMETERS
from aspiration.plots.needs import label_key

METHOD_NAMES = {
    "exact": "exact",
    "weak": "exact first order",
    "pair": "pair approximation",
    "simulate": "simulation",
}
# A family's words, and how each of its arguments is said.
_FAMILIES = {
    "complete": ("complete graph", "N = {}"),
    "cycle": ("cycle", "N = {}"),
    "regular": ("random regular", "N = {}", "k = {}", "seed {}"),
    "ring": ("ring lattice", "N = {}", "k = {}"),
    "circulant": ("circulant", "N = {}", "offsets {}"),
    "torus": ("square lattice", "{}"),
    "triangular": ("triangular lattice", "{}"),
    "moore": ("Moore lattice", "{}"),
    "tutte-coxeter-ring": ("ring of Tutte-Coxeter graphs", "{} copies"),
    "star": ("star", "N = {}"),
    "path": ("path", "N = {}"),
    "ladder": ("ladder", "N = {}"),
    "capped-ladder": ("capped ladder", "N = {}"),
    "barbell": ("barbell", "cliques of {}", "path of {}"),
    "erdos-renyi": ("Erdős-Rényi", "N = {}", "p = {}", "seed {}"),
    "barabasi-albert": ("Barabási-Albert", "N = {}", "m = {}", "seed {}"),
    "watts-strogatz": ("Watts-Strogatz", "N = {}", "k = {}", "p = {}", "seed {}"),
    "petersen": ("Petersen graph",),
    "karate": ("karate club",),
    "karate-weighted": ("weighted karate club",),
    "florentine": ("Florentine families",),
}
_RULES = {
    "pairwise": "pairwise comparison",
    "pure-aspiration": "pure aspiration",
    "imitate-best": "imitate the best",
}


@dataclass(frozen=True)
class Names:
    labels: Mapping[str | float, str] = field(default_factory=dict)
    shared: frozenset[tuple[str, str]] = frozenset()  # a column, and a name of two of its values
    columns_of: dict[float, set[str]] = field(default_factory=lambda: defaultdict(set))
    """For each number that has a label, the columns in which it was given that label."""


_NAMES: ContextVar[Names | None] = ContextVar("names", default=None)


@contextmanager
def naming(table: pd.DataFrame, labels: Mapping[str, str]) -> Iterator[Names]:
    """Within this, the user's labels hold, and no two values of a column have the same name."""
    keyed = {label_key(value): label for value, label in labels.items()}
    counts = Counter(
        (column, _name(Names(keyed), column, value))
        for column in table
        if column in ("graph", *PARAMETERS) and not pd.api.types.is_numeric_dtype(table[column])
        for value in table[column].unique()
    )
    names = Names(keyed, frozenset(name for name, count in counts.items() if count > 1))
    token = _NAMES.set(names)
    try:
        yield names
    finally:
        _NAMES.reset(token)


def current_names() -> Names:
    return _NAMES.get() or Names()


def name_of(column: str, value: Any) -> str:
    """Every value that a legend, a panel or a tick names passes through here."""
    names = current_names()
    name = _name(names, column, value)
    return f"{name} ({value})" if (column, name) in names.shared else name


def has_label(column: str, value: Any) -> bool:
    return _label(current_names(), column, value) is not None


def value_label(value: Any) -> str:
    """A value as it stands in its table, with numbers to six digits."""
    if isinstance(value, str):
        return value or "none"
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if pd.isna(value):
        return "none"
    written = f"{value:.0f}" if abs(value) < 1e15 and value % 1 == 0 else f"{value:.6g}"
    return written.replace("inf", "∞").replace("-", "\N{MINUS SIGN}")


def _name(names: Names, column: str, value: Any) -> str:
    return _label(names, column, value) or _words(column, value)


def _label(names: Names, column: str, value: Any) -> str | None:
    if label := names.labels.get(label_key(f"{column}={value}")):
        return label
    key = label_key(value)
    if isinstance(key, float) and key in names.labels:
        names.columns_of[key].add(column)
    return names.labels.get(key)


def _words(column: str, value: Any) -> str:
    if not (isinstance(value, str) and value):
        return value_label(value)
    if column == "method":
        return METHOD_NAMES.get(value, value)
    if function := re.fullmatch(r".+\.py:(\w+)", value):
        return function[1].replace("_", " ").strip()
    if column == "rule":
        return _RULES.get(value, value)
    kind = PARAMETERS[column].kind if column in PARAMETERS else column
    if kind in ("distribution", "name", "nodes"):
        return value
    return _family_words(value) or _file_words(value)


def _family_words(spec: str) -> str | None:
    family, _, written = spec.partition(":")
    if (family := family.strip().lower()) not in _FAMILIES:
        return None
    words, *phrases = _FAMILIES[family]
    arguments = re.split(r"\s*[,:]\s*", written.strip(), maxsplit=max(len(phrases) - 1, 1))
    said = [
        phrase.format(argument.replace("x", " \N{MULTIPLICATION SIGN} "))
        for phrase, argument in zip(phrases, arguments, strict=False)
        if argument not in ("", "N", "k")  # a letter stands for what is on the horizontal axis
    ]
    return ", ".join([words, *said])


def _file_words(name: str) -> str:
    """two-teams.csv is two teams, and all.g6#2 is all #2."""
    found = re.fullmatch(r"(.+?)(?:\.[A-Za-z]\w*)+(#.+| \(.+\))?", name)
    if not found:
        return name
    return " ".join(f"{re.sub('[-_]', ' ', found[1])} {found[2] or ''}".split()) or name
