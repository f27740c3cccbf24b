"""What a rule or a payoff function sees of a node and of its neighbours.

Compiled functions get these fields as records. The classes here hold them for plain Python, and
let an editor complete their names.
"""

from collections.abc import Iterator
from typing import Any, overload

import numpy as np
from numpy.typing import NDArray

from aspiration.numbers import Floats

GAME_FIELDS = ("is_c", "degree", "strength", "weight", "c_neighbours")
RULE_FIELDS = (*GAME_FIELDS, "payoff", "fitness", "aspiration", "dissatisfaction", "other_payoff")


class Node:
    """One node. The columns of a table of nodes, and a rule's state, are further fields.

    A payoff function sees the first five fields only.
    """

    is_c: bool
    """Whether it plays C."""
    degree: int
    """The count of its edges."""
    strength: float
    """The sum of the weights of its edges."""
    weight: float
    """For a neighbour, the weight of its edge to the node in question."""
    c_neighbours: int
    """The count of its neighbours that play C."""
    payoff: float
    other_payoff: float
    """What it would earn if it alone switched."""
    fitness: float
    aspiration: float
    """The mean of its aspiration, with its personal level."""
    dissatisfaction: float
    """E[1 / (1 + exp(delta (payoff - aspiration)))], Eq. (5)."""

    __slots__ = ("_place", "_records")

    def __init__(self, records: NDArray[Any], place: int) -> None:
        object.__setattr__(self, "_records", records)
        object.__setattr__(self, "_place", place)

    def __getattr__(self, field: str) -> Any:
        """A number of Python's own, which neither overflows nor divides by zero in silence."""
        try:
            return self._records[field].item(self._place)
        except ValueError:
            raise AttributeError(f"a node has no {field!r}") from None

    def __setattr__(self, field: str, value: Any) -> None:
        self._records[field][self._place] = value

    __getitem__, __setitem__ = __getattr__, __setattr__


class Neighbours:
    """A node's neighbours. Loop over them, or take a field of all at once, as an array."""

    is_c: NDArray[np.bool_]
    degree: NDArray[np.int64]
    strength: Floats
    weight: Floats
    c_neighbours: NDArray[np.int64]
    payoff: Floats
    other_payoff: Floats
    fitness: Floats
    aspiration: Floats
    dissatisfaction: Floats

    def __init__(self, records: NDArray[Any]) -> None:
        self._records = records

    def __len__(self) -> int:
        return len(self._records)

    def __iter__(self) -> Iterator[Node]:
        return (Node(self._records, place) for place in range(len(self)))

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> NDArray[Any]:
        return np.array(self._records, dtype, copy=copy)

    def __getattr__(self, field: str) -> Any:
        if field in (self._records.dtype.names or ()):
            return self._records[field]
        return getattr(self._records, field)

    def copy(self) -> "Neighbours":
        return Neighbours(self._records.copy())

    @overload
    def __getitem__(self, key: int) -> Node: ...
    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: slice | NDArray[Any]) -> "Neighbours": ...
    def __getitem__(self, key: Any) -> Any:
        found = self._records[key]
        if isinstance(key, str):
            return found
        return Neighbours(found) if isinstance(found, np.ndarray) else Node(self._records, key)
