"""The user's options for reading a network."""

from collections.abc import Sequence
from dataclasses import dataclass

from aspiration.errors import InputError


@dataclass(frozen=True)
class Reading:
    clean: bool = False
    columns: tuple[str, ...] | None = None  # of a table, from the left
    weight: str | None = None  # the column or attribute that holds it
    unweighted: bool = False
    directed: bool = False  # keep the edges' directions
    loops: bool = False  # keep self-loops

    def __post_init__(self) -> None:
        for option in ("clean", "unweighted", "directed", "loops"):
            if (value := getattr(self, option)) not in (True, False):
                raise InputError(f"{option} must be true or false, not {value!r}")
        weight = self.weight
        if weight is not None and not (isinstance(weight, str) and weight):
            raise InputError(f"weight must be the name of a column or an attribute, not {weight!r}")
        if weight is not None and self.unweighted:
            raise InputError("weight and unweighted exclude each other; give one of them")


def column_names(columns: str | Sequence[str] | None) -> tuple[str, ...] | None:
    if columns is None:
        return None
    names = columns.split(",") if isinstance(columns, str) else columns
    if not (isinstance(names, Sequence) and all(isinstance(name, str) for name in names)):
        raise InputError(f"columns must be names such as 'time,source,target', not {columns!r}")
    return tuple(name.strip() for name in names)
