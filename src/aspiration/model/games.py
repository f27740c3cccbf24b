"""The games. Each is a function that gives a node's payoff, written as a user would write one."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from aspiration.errors import InputError
from aspiration.model.calls import Call, Settings, check_signature, named_numbers
from aspiration.model.files import defined_in, python_file
from aspiration.model.functions import Reading, read_function
from aspiration.model.nodes import Neighbours, Node
from aspiration.networks.graphs import Graph
from aspiration.numbers import real, shortest


def two_players(
    node: Node, neighbours: Neighbours, is_summed: float, R: float, S: float, T: float, P: float
) -> float:
    """On an unweighted graph, where only the count of C neighbours matters."""
    games = 1 if is_summed else node.degree
    with_c, with_d = node.c_neighbours / games, (node.degree - node.c_neighbours) / games
    return with_c * R + with_d * S if node.is_c else with_c * T + with_d * P


def two_players_by_weight(
    node: Node, neighbours: Neighbours, is_summed: float, R: float, S: float, T: float, P: float
) -> float:
    with_c = with_d = 0.0
    for other in neighbours:
        with_c += other.weight * other.is_c
        with_d += other.weight * (not other.is_c)
    games = 1.0 if is_summed else with_c + with_d
    with_c, with_d = with_c / games, with_d / games
    return with_c * R + with_d * S if node.is_c else with_c * T + with_d * P


def public_goods(
    node: Node, neighbours: Neighbours, is_summed: float, synergy: float, cost: float
) -> float:
    """The node plays in its own group, and in that of each neighbour."""
    shares_of_c = (node.c_neighbours + node.is_c) / (node.degree + 1)
    for host in neighbours:
        shares_of_c += (host.c_neighbours + host.is_c) / (host.degree + 1)
    games = node.degree + 1
    total = cost * (synergy * shares_of_c - games * node.is_c)
    return total if is_summed else total / games


def group_game(node: Node, neighbours: Neighbours, is_summed: float, *payoffs: float) -> float:
    """`payoffs` lists what C earns with 0, 1, ... cooperating co-players, and then what D earns."""
    d = len(payoffs) // 2
    total = 0.0
    for j in range(d):
        sets = _sets_of(node.c_neighbours, j) * _sets_of(node.degree - node.c_neighbours, d - 1 - j)
        total += sets * payoffs[j if node.is_c else d + j]
    return total if is_summed else total / _sets_of(node.degree, d - 1)


def _sets_of(count: int, size: int) -> float:
    """The binomial coefficient, as a float."""
    sets = 1.0
    for taken in range(size):
        sets = sets * (count - taken) / (taken + 1)
    return sets


@dataclass(frozen=True)
class Game:
    """The payoff matrix (R, S; T, P) of Eq. (2): C earns R against C and S against D."""

    R: float
    S: float
    T: float
    P: float

    def __post_init__(self) -> None:
        for name in "RSTP":
            object.__setattr__(self, name, real(getattr(self, name), f"the payoff {name}"))

    @classmethod
    def donation(cls, b: float, c: float) -> "Game":
        """The game of Eq. (30): a cooperator pays c so that its partner gains b."""
        b, c = real(b, "the benefit b"), real(c, "the cost c")
        return cls(R=b - c, S=-c, T=b, P=0.0)

    @staticmethod
    def public_goods(synergy: float, c: float) -> "PublicGoods":
        """Each node hosts a game with its neighbours. Each C in it pays c, and the sum times the
        synergy is shared equally."""
        return PublicGoods(real(synergy, "the synergy"), real(c, "the cost c"))

    @staticmethod
    def group(of_c: Iterable[float], of_d: Iterable[float]) -> "GroupGame":
        """A game of d players, from what C and D earn with 0 to d - 1 cooperating co-players."""
        A, B = (tuple(real(each, "a group payoff") for each in row) for row in (of_c, of_d))
        if len(A) != len(B) or len(A) < 2:
            raise InputError(
                "a game of d players needs d payoffs of C and d of D, with d at least 2, "
                f"not {len(A)} and {len(B)}"
            )
        return GroupGame(A, B)

    @property
    def payoffs(self) -> tuple[float, float, float, float]:
        return self.R, self.S, self.T, self.P

    @property
    def name(self) -> str:
        return f"the game {','.join(map(shortest, self.payoffs))}"

    @property
    def identity(self) -> str:
        return "|".join(map(shortest, self.payoffs))

    def call(self, graph: Graph, is_summed: bool, settings: Settings | None) -> Call:
        function = two_players_by_weight if graph.is_weighted else two_players
        return _built_in(self.name, function, is_summed, *self.payoffs)

    def swapped(self) -> "Game":
        """The same game with the names C and D exchanged."""
        return Game(R=self.P, S=self.T, T=self.S, P=self.R)


@dataclass(frozen=True)
class PublicGoods:
    synergy: float
    c: float
    name = "the public goods game"

    @property
    def identity(self) -> str:
        return f"public-goods:{shortest(self.synergy)},{shortest(self.c)}"

    def call(self, graph: Graph, is_summed: bool, settings: Settings | None) -> Call:
        _check_unweighted(self.name, graph)
        return _built_in(self.name, public_goods, is_summed, self.synergy, self.c)


@dataclass(frozen=True)
class GroupGame:
    of_c: tuple[float, ...]
    of_d: tuple[float, ...]

    @property
    def name(self) -> str:
        return f"a game of {len(self.of_c)} players"

    @property
    def spec(self) -> str:
        return ":".join(",".join(map(shortest, row)) for row in (self.of_c, self.of_d))

    @property
    def identity(self) -> str:
        return f"group:{self.spec}"

    def call(self, graph: Graph, is_summed: bool, settings: Settings | None) -> Call:
        _check_unweighted(self.name, graph)
        degrees = np.array([graph.degree]) if graph.degree else np.diff(graph.adjacency.indptr)
        co_players = len(self.of_c) - 1
        if degrees.min() < co_players:
            raise InputError(
                f"{self.name} needs {co_players} neighbours at every node, and in {graph.name} "
                f"the node {graph.nodes[int(degrees.argmin())]!r} has {degrees.min()}"
            )
        if math.comb(int(degrees.max()), min(co_players, int(degrees.max()) // 2)) > 1e200:
            raise InputError(f"on {graph.name}, {self.name} has too many groups to count")
        return _built_in(self.name, group_game, is_summed, *self.of_c, *self.of_d)


@dataclass(frozen=True)
class OwnGame:
    """A user's `function(node, neighbours)`, which gives the node's whole payoff."""

    function: Callable[..., float]
    label: str = ""  # by default the function's name
    reading: Reading = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "reading", read_function(self.function, "payoff function"))
        object.__setattr__(self, "label", self.label or self.function.__name__)
        check_signature(self.name, self.function, ("node", "neighbours"))

    @property
    def name(self) -> str:
        return f"the payoff function {self.label}"

    @property
    def identity(self) -> str:
        return f"game:{self.reading.digest}"

    def call(self, graph: Graph, is_summed: bool, settings: Settings | None) -> Call:
        if is_summed:
            raise InputError(f"{self.name} gives a node's whole payoff; leave out the aggregation")
        named = named_numbers(self.name, self.function, 2, settings)
        return Call(self.name, self.function, self.reading, is_built_in=False, named=named)


AnyGame: TypeAlias = Game | PublicGoods | GroupGame | OwnGame
GameLike: TypeAlias = AnyGame | Callable[..., float] | str


def load_game(game: Any) -> AnyGame:
    """From a game, a payoff function, or a text such as 'games.py:volunteers'."""
    if isinstance(game, OwnGame):  # read again: a constant that it uses may have changed since
        return OwnGame(game.function, game.label)
    if isinstance(game, Game | PublicGoods | GroupGame):
        return game
    if isinstance(game, str) and python_file(game):
        name, function = defined_in(game, "payoff function")
        return OwnGame(function, name)
    if callable(game) and not isinstance(game, type):
        return OwnGame(game)
    raise InputError(
        "the game must be Game(R, S, T, P), Game.donation(b, c), Game.public_goods(synergy, c), "
        f"Game.group(of_c, of_d), a payoff function or FILE.py:FUNCTION, not {game!r}"
    )


def _from_group_payoffs(payoffs: Any) -> GroupGame:
    rows = [row.split(",") for row in payoffs.split(":")] if isinstance(payoffs, str) else payoffs
    if np.ndim(rows[0]) != 1 or len(rows) != 2:
        raise InputError(f"group payoffs are written as A0,A1,...:B0,B1,..., not {payoffs!r}")
    return Game.group(*rows)


GAME_FORMS: dict[tuple[str, ...], Callable[..., AnyGame]] = {
    ("game",): load_game,
    ("b", "c"): Game.donation,
    ("R", "S", "T", "P"): Game,
    ("synergy", "c"): Game.public_goods,
    ("group_payoffs",): _from_group_payoffs,
}
"""The names by which a game can be given, where its numbers are to vary one by one."""

GAME_KEYS = tuple(dict.fromkeys(key for form in GAME_FORMS for key in form))


def game_from(values: Mapping[str, Any]) -> AnyGame:
    """The game of the one form whose keys are among the values."""
    given = {key for key in GAME_KEYS if key in values}
    for form, build in GAME_FORMS.items():
        if given == set(form):
            return build(*(values[key] for key in form))
    raise InputError(
        "give the game in one form: game; or b and c; or R, S, T and P; or synergy and c; or "
        "group_payoffs"
    )


_reading_of = cache(read_function)


def _built_in(name: str, function: Callable[..., float], *numbers: float) -> Call:
    return Call(name, function, _reading_of(function), is_built_in=True, numbers=numbers)


def _check_unweighted(name: str, graph: Graph) -> None:
    if graph.is_weighted:
        raise InputError(
            f"{name} is played on unweighted graphs, and {graph.name} has weights; read it with "
            "--unweighted, or write your own payoff function"
        )
