"""One instance of the model: a population, a game, and a value for every parameter."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from typing import Any

import numpy as np

from aspiration.errors import InputError
from aspiration.model.calls import Call, Settings, read_settings
from aspiration.model.distributions import (
    DISTRIBUTION_USAGES,
    Distribution,
    Fixed,
    parse_distribution,
)
from aspiration.model.games import AnyGame, Game, load_game
from aspiration.model.node_choices import (
    NodeTable,
    PersonalAspirations,
    Start,
    read_aspirations,
    read_nodes,
    read_start,
)
from aspiration.model.parameters import Parameter, declared, identity_of, one_of
from aspiration.model.payoffs import (
    AGGREGATIONS,
    AVERAGE,
    FITNESS_MAPS,
    LINEAR,
    SUM,
    Aggregation,
    FitnessMap,
)
from aspiration.model.rules import ASPIRATION, PURE_ASPIRATION, RULES, Rule, load_rule
from aspiration.networks.graphs import Graph, aligned
from aspiration.networks.specs import load_graph
from aspiration.numbers import Floats, real, shortest, whole

STRONGEST = 1e6  # delta times a payoff or a level; past it, rounding spoils the exponentials
NO_GAME = Game(0, 0, 0, 0)  # for a threshold, which is about all games at once
ASYNCHRONOUS, SYNCHRONOUS = "asynchronous", "synchronous"
_NO_ASPIRATION = Fixed(0.0)
_FROM_A_START = ("fixation", "threshold", "trajectory")


def _read_delta(value: Any, _: Graph) -> float:
    if (delta := real(value, "delta")) < 0:
        raise InputError(f"delta must be zero or positive, not {delta:g}")
    return delta


def _between_0_and_1(name: str, meaning: str) -> Callable[[Any, Graph], float]:
    def read(value: Any, _: Graph) -> float:
        if not 0 <= (rate := real(value, name)) <= 1:
            raise InputError(f"{name} is {meaning} between 0 and 1, not {rate:g}")
        return rate

    return read


def _read_directed(value: Any, _: Graph) -> bool:
    if value not in (True, False):
        raise InputError(f"directed must be true or false, not {value!r}")
    return bool(value)


def _read_replacement(source: Any, graph: Graph) -> Graph | None:
    return None if source is None else aligned(load_graph(source, loops=True), graph)


@dataclass(frozen=True)
class Problem:
    """Each parameter is declared here and nowhere else. It may be given as users write it."""

    graph: Graph
    game: AnyGame = NO_GAME
    delta: float = field(
        default=0.0,
        metadata=declared(
            "number",
            "strength of selection",
            "the strength of selection",
            _read_delta,
            questions=("fixation", "abundance", "trajectory"),
            is_required=True,
        ),
    )
    alpha_c: Distribution = field(
        default=_NO_ASPIRATION,
        metadata=declared(
            "distribution",
            "aspiration of C",
            f"the aspiration of C: a number, or {' or '.join(DISTRIBUTION_USAGES)}",
            lambda value, _: parse_distribution(value),
        ),
    )
    alpha_d: Distribution = field(
        default=_NO_ASPIRATION,
        metadata=declared(
            "distribution",
            "aspiration of D",
            "the aspiration of D, written like that of C",
            lambda value, _: parse_distribution(value),
        ),
    )
    rule: Rule = field(
        default=ASPIRATION,
        metadata=declared(
            "rule",
            "rule",
            f"the update rule: {', '.join(RULES)}, or your own as FILE.py:FUNCTION",
            lambda value, _: load_rule(value),
            choices=tuple(RULES),
        ),
    )
    mutants: int = field(
        default=1,
        metadata=declared(
            "count",
            "mutants",
            "how many mutants start, on uniformly chosen nodes",
            lambda value, _: whole(value, "mutants", least=0),
            questions=_FROM_A_START,
        ),
    )
    start: Start | None = field(
        default=None,
        metadata=declared(
            "nodes",
            "start",
            "the nodes on which the mutants start, by name",
            read_start,
            questions=_FROM_A_START,
        ),
    )
    aggregation: Aggregation = field(
        default=AVERAGE,
        metadata=one_of(AGGREGATIONS, "aggregation", "how a node's games make its payoff"),
    )
    fitness: FitnessMap = field(
        default=LINEAR,
        metadata=one_of(FITNESS_MAPS, "fitness", "1 + delta * payoff, or exp(delta * payoff)"),
    )
    aspirations: PersonalAspirations | None = field(
        default=None,
        metadata=declared(
            "file",
            "personal aspirations",
            "a table node,alpha or node,alpha_c,alpha_d of levels that are added to each draw",
            read_aspirations,
        ),
    )
    mutation: float = field(
        default=0.0,
        metadata=declared(
            "number",
            "mutation rate",
            "the probability that a step's target takes C or D at random",
            _between_0_and_1("mutation", "a probability"),
        ),
    )
    habituation: float = field(
        default=0.0,
        metadata=declared(
            "number",
            "habituation",
            "the share of the way by which a target's aspiration moves to its payoff",
            _between_0_and_1("habituation", "a share"),
            questions=("fixation", "abundance", "trajectory"),
        ),
    )
    schedule: str = field(
        default=ASYNCHRONOUS,
        metadata=one_of(
            {name: name for name in (ASYNCHRONOUS, SYNCHRONOUS)},
            "schedule",
            "whether one node updates in a step, or all at once",
        ),
    )
    replacement: Graph | None = field(
        default=None,
        metadata=declared(
            "graph",
            "replacement graph",
            "a second graph on the same nodes, along which strategies are copied",
            _read_replacement,
        ),
    )
    directed: bool = field(
        default=False,
        metadata=declared(
            "switch",
            "directed",
            "keep a file's directions for copying: an edge u -> v lets v copy u",
            _read_directed,
        ),
    )
    nodes: NodeTable | None = field(
        default=None,
        metadata=declared(
            "file",
            "fields of nodes",
            "a table node,NAME,... of numbers, which your functions read as node.NAME",
            read_nodes,
        ),
    )
    parameters: Settings | None = field(
        default=None,
        metadata=declared(
            "numbers",
            "parameters",
            "a number for each of your functions that has a further argument of this name",
            lambda value, _: read_settings(value),
        ),
    )
    is_swapped: bool = False  # the names C and D are exchanged, which a rule must not notice

    def __post_init__(self) -> None:
        object.__setattr__(self, "game", load_game(self.game))
        self._part_the_graphs()
        for name, parameter in PARAMETERS.items():
            object.__setattr__(self, name, parameter.read(getattr(self, name), self.graph))
        if self.start is not None:
            if self.mutants not in (1, len(self.start.nodes)):
                raise InputError("give mutants or start, not both")
            object.__setattr__(self, "mutants", len(self.start.nodes))
        self._check_mutants()
        self._check_functions()
        self._check_selection()

    def _part_the_graphs(self) -> None:
        """Directions are for copying alone. Games are played in both directions."""
        if self.graph.is_directed:
            if self.replacement is not None:
                raise InputError("with a replacement graph, only that one can be directed")
            object.__setattr__(self, "replacement", self.graph)
            object.__setattr__(self, "graph", self.graph.undirected())
        elif self.directed and not isinstance(self.replacement, Graph | None):
            directed = load_graph(self.replacement, directed=True, loops=True)
            object.__setattr__(self, "replacement", directed)

    def _check_functions(self) -> None:
        if self.is_synchronous and self.rule.target == "offspring":
            raise InputError(
                f"the rule {self.rule.name} has no synchronous form, since one parent is drawn "
                "from the whole population in each step"
            )
        taken = {*self.rule_call.named, *self.game_call.named}
        for name, _ in self.parameters.values if self.parameters else ():
            if name not in taken:
                raise InputError(
                    f"the parameter {name} is unused: neither {self.rule_call.what} nor "
                    f"{self.game_call.what} has a further argument of that name"
                )

    def _check_mutants(self) -> None:
        N, what = self.graph.size, "the count of starting nodes" if self.start else "mutants"
        if self.mutation or self.rule == PURE_ASPIRATION:  # one strategy alone is a start too
            if self.mutants > N:
                raise InputError(f"{what} can be at most N = {N}, not {self.mutants}")
        elif self.mutants < 1:
            raise InputError(f"{what} must be at least 1, not {self.mutants}")
        elif self.mutants >= N:
            raise InputError(f"{what} must be below N = {N}, not {self.mutants}")

    def _check_selection(self) -> None:
        if self.delta == 0:
            return
        lowest = min(self.payoff_range, default=0.0)
        if self.rule.uses_fitness and self.delta * lowest <= self.fitness.least:
            raise InputError(
                f"the fitness 1 + delta * payoff can reach {1 + self.delta * lowest:g} at the "
                f"payoff {lowest:g}; it must stay positive, so choose delta < {-1 / lowest:g}, "
                "or exponential fitness"
            )
        for distribution in self.distributions:
            distribution.check(self.delta)
        largest = max(map(abs, (*self.payoff_range, *self.aspiration_range)), default=0.0)
        if self.delta * largest > STRONGEST:
            raise InputError(
                f"delta times a payoff or an aspiration exceeds {STRONGEST:g}; lower delta"
            )

    @cached_property
    def rule_call(self) -> Call:
        return self.rule.call(self.delta, self.parameters)

    @cached_property
    def game_call(self) -> Call:
        return self.game.call(self.graph, self.aggregation == SUM, self.parameters)

    @property
    def matrix(self) -> Game:
        """The game, for a method whose Support admits only those of two players."""
        assert isinstance(self.game, Game)
        return self.game

    @property
    def copying_graph(self) -> Graph:
        """Row i of its adjacency matrix lists the neighbours that the rule sees at node i."""
        return self.replacement or self.graph

    @property
    def is_synchronous(self) -> bool:
        return self.schedule == SYNCHRONOUS

    @property
    def has_state(self) -> bool:
        """Whether nodes remember more than their strategies."""
        return bool(self.rule.state) or "habituation" in self.choices

    @cached_property
    def payoff_range(self) -> tuple[float, ...]:
        """The lowest and the highest payoff that any node can have in a game of two players.

        It is empty for other games, whose payoffs the engine checks as it meets them.
        """
        if not isinstance(self.game, Game):
            return ()
        if self.aggregation == AVERAGE or self.graph.degree:  # no need to list the edges
            scales = [self.aggregation.scale(self.graph.degree or 1)]
        else:
            scales = [self.payoff_scales.min(), self.payoff_scales.max()]
        payoffs = np.outer(scales, self.game.payoffs)
        return float(payoffs.min()), float(payoffs.max())

    @property
    def aspiration_range(self) -> tuple[float, ...]:
        """Bounds on every aspiration that the rule heeds; empty if it heeds none."""
        bounds = [bound for distribution in self.distributions for bound in distribution.bounds]
        if not bounds:
            return ()
        personal = np.zeros(1) if self.aspirations is None else self.aspirations.levels
        return min(bounds) + float(personal.min()), max(bounds) + float(personal.max())

    @cached_property
    def payoff_scales(self) -> Floats:
        """For each node, its payoff over the weighted mean of its games."""
        return np.asarray(self.aggregation.scale(self.graph.strengths))

    @property
    def personal_levels(self) -> Floats:
        """[node, strategy], with D first: what is added to each draw of the aspiration."""
        if self.aspirations is None or not self.rule.uses_aspirations:
            return np.zeros((self.graph.size, 2))
        return self.aspirations.levels

    @property
    def distributions(self) -> tuple[Distribution, ...]:
        """Those of the aspirations of C and D, if the rule heeds them."""
        return (self.alpha_c, self.alpha_d) if self.rule.uses_aspirations else ()

    @property
    def aspiration_gap(self) -> float:
        """The paper's Delta alpha."""
        return self.alpha_d.mean - self.alpha_c.mean

    @cached_property
    def choices(self) -> dict[str, Any]:
        """The parameters that differ from their defaults, less those that have no effect."""
        idle = {"directed"}  # once the graphs are read, they tell
        if not self.rule.uses_fitness:
            idle.add("fitness")
        if not self.rule.uses_aspirations:
            idle |= {"alpha_c", "alpha_d", "aspirations", "habituation"}
        if self.rule.is_built_in and self.game_call.is_built_in:
            idle.add("nodes")
        if self.start:
            idle.add("mutants")
        return {
            name: value
            for name, parameter in PARAMETERS.items()
            if name not in idle and (value := getattr(self, name)) != parameter.default
        }

    @property
    def identity(self) -> str:
        """A text that is equal for equal problems. Seeds derive from it, so its form is fixed."""
        numbers = self.game.identity, shortest(self.delta), shortest(self.mutants)
        distributions = (distribution.spec for distribution in self.distributions)
        others = self.choices.keys() - {"rule", "delta", "mutants", "alpha_c", "alpha_d"}
        named = (f"{name}={identity_of(getattr(self, name))}" for name in sorted(others))
        return "|".join((self.graph.identity, self.rule.identity, *numbers, *distributions, *named))

    @property
    def is_identified(self) -> bool:
        """Whether the identity covers all that users' functions use. If not, cache nothing."""
        return self.rule.reading.is_identified and self.game_call.reading.is_identified

    def swapped(self) -> "Problem":
        """The same problem with the names C and D exchanged, so that its rho_C is our rho_D.

        Only a payoff matrix is rewritten. The engine shows any function the original names.
        """
        return replace(
            self,
            game=self.game.swapped() if isinstance(self.game, Game) else self.game,
            alpha_c=self.alpha_d,
            alpha_d=self.alpha_c,
            aspirations=self.aspirations and self.aspirations.swapped(),
            is_swapped=not self.is_swapped,
        )


PARAMETERS: dict[str, Parameter] = {
    each.name: replace(each.metadata["parameter"], name=each.name, default=each.default)
    for each in fields(Problem)
    if each.metadata
}
