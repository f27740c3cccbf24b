"""The update rules.

A step picks one node, its target. A rule is a function of that node, its neighbours and delta,
which gives the probability that the node changes its strategy. The engine runs these very
functions, so a rule that is added here works at once.
"""

import keyword
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from aspiration.errors import InputError
from aspiration.model.calls import Call, Settings, check_signature, named_numbers
from aspiration.model.files import defined_in, python_file
from aspiration.model.functions import Reading, read_function
from aspiration.model.nodes import RULE_FIELDS, Neighbours, Node
from aspiration.numbers import real, shortest


@dataclass(frozen=True)
class Rule:
    """An update rule: how a step picks its target, and the probability that the target changes.

    `switch(node, neighbours, delta)` gives that probability. The `target` is a "uniform" node, or
    the "offspring" site: a parent is drawn in proportion to fitness, and picks a neighbour in
    proportion to the weight of their edge. `state` gives each node further fields with these first
    values, which the rule may assign on its target.
    """

    switch: Callable[..., float]
    target: Literal["uniform", "offspring"] = "uniform"
    name: str = ""  # by default the function's
    state: Mapping[str, float] = field(default_factory=dict, hash=False)
    reading: Reading = field(init=False, repr=False)

    def __post_init__(self) -> None:
        if self.target not in ("uniform", "offspring"):
            raise InputError(f"a rule's target is 'uniform' or 'offspring', not {self.target!r}")
        object.__setattr__(self, "reading", read_function(self.switch))
        object.__setattr__(self, "name", self.name or self.switch.__name__)
        object.__setattr__(self, "state", _read_state(self.state))
        check_signature(f"the rule {self.name}", self.switch, ("node", "neighbours", "delta"))

    @property
    def is_built_in(self) -> bool:
        return RULES.get(self.name) is self

    @property
    def identity(self) -> str:
        """Equal for equal rules. A user's rule is known by its source, whatever its name."""
        if self.is_built_in:
            return self.name
        state = (f"{name}={shortest(value)}" for name, value in self.state.items())
        return ":".join((self.target, self.reading.digest, *state))

    @property
    def uses_fitness(self) -> bool:
        return self.target == "offspring" or "fitness" in self.reading.names

    @property
    def uses_aspirations(self) -> bool:
        return not self.reading.names.isdisjoint({"aspiration", "dissatisfaction"})

    @property
    def uses_delta(self) -> bool:
        """Whether it may read delta, itself or through a node's fitness or dissatisfaction."""
        reading = self.reading
        return reading.uses_delta or self.uses_fitness or "dissatisfaction" in reading.names

    @property
    def only_copies(self) -> bool:
        """Whether it is known that a node never takes a strategy that no neighbour plays."""
        return self.is_built_in and self is not PURE_ASPIRATION

    @property
    def is_smooth(self) -> bool:
        """Whether it is known that a tiny change in a payoff changes the probability but little."""
        return self.is_built_in and self is not IMITATE_BEST

    def call(self, delta: float, settings: Settings | None) -> Call:
        what = f"the rule {self.name}"
        named = {} if self.is_built_in else named_numbers(what, self.switch, 3, settings)
        return Call(what, self.switch, self.reading, self.is_built_in, (delta,), named)


def check_field_name(name: object, what: str) -> None:
    """For a field that a user adds to the nodes."""
    if name in RULE_FIELDS:
        raise InputError(f"{what} {name!r} would hide the built-in field of that name; rename it")
    if not (isinstance(name, str) and name.isidentifier()) or keyword.iskeyword(name):
        raise InputError(f"{what} {name!r} cannot be written as node.NAME in Python; rename it")


def _read_state(state: object) -> dict[str, float]:
    if not isinstance(state, Mapping):
        raise InputError(f"a rule's state maps each field to its first value, not {state!r}")
    for name in state:
        check_field_name(name, "the state")
    return {name: real(state[name], f"the state {name}") for name in sorted(state)}


def _copy_by_fitness(node: Node, neighbours: Neighbours, own_claim: float) -> float:
    """The probability that a neighbour, chosen by weight times fitness, plays the other way."""
    opposed, total = 0.0, own_claim
    for neighbour in neighbours:
        claim = neighbour.weight * neighbour.fitness
        total += claim
        opposed += claim * (neighbour.is_c != node.is_c)
    return opposed / total


def aspiration(node: Node, neighbours: Neighbours, delta: float) -> float:
    """The paper's rule: a dissatisfied node copies a neighbour."""
    return float(node.dissatisfaction * _copy_by_fitness(node, neighbours, 0.0))


def death_birth(node: Node, neighbours: Neighbours, delta: float) -> float:
    return _copy_by_fitness(node, neighbours, 0.0)


def imitation(node: Node, neighbours: Neighbours, delta: float) -> float:
    """The node competes with its neighbours, at a weight of 1."""
    return _copy_by_fitness(node, neighbours, node.fitness)


def birth_death(node: Node, neighbours: Neighbours, delta: float) -> float:
    """Given that an offspring lands here, the probability that its parent plays the other way."""
    opposed = total = 0.0
    for parent in neighbours:
        claim = parent.fitness * parent.weight / parent.strength
        total += claim
        opposed += claim * (parent.is_c != node.is_c)
    return opposed / total


def pairwise(node: Node, neighbours: Neighbours, delta: float) -> float:
    """The node compares payoffs with one neighbour, by the Fermi function."""
    opposed = 0.0
    for neighbour in neighbours:
        if neighbour.is_c != node.is_c:
            opposed += neighbour.weight / (1 + math.exp(delta * (node.payoff - neighbour.payoff)))
    return float(opposed / node.strength)


def pure_aspiration(node: Node, neighbours: Neighbours, delta: float) -> float:
    """A dissatisfied node switches, and copies nobody (Du et al. 2014)."""
    return float(node.dissatisfaction)


def imitate_best(node: Node, neighbours: Neighbours, delta: float) -> float:
    """If a neighbour earns more than the node, it copies one of the best paid, uniformly."""
    best = node.payoff
    for neighbour in neighbours:
        best = max(best, neighbour.payoff)
    if best == node.payoff:
        return 0.0
    opposed = total = 0
    for neighbour in neighbours:
        is_best = neighbour.payoff == best
        total += is_best
        opposed += is_best & (neighbour.is_c != node.is_c)
    return opposed / total


ASPIRATION = Rule(aspiration)
DEATH_BIRTH = Rule(death_birth, name="death-birth")
IMITATION = Rule(imitation)
BIRTH_DEATH = Rule(birth_death, target="offspring", name="birth-death")
PAIRWISE = Rule(pairwise)
PURE_ASPIRATION = Rule(pure_aspiration, name="pure-aspiration")
IMITATE_BEST = Rule(imitate_best, name="imitate-best")

RULES = {
    rule.name: rule
    for rule in (
        ASPIRATION,
        DEATH_BIRTH,
        IMITATION,
        BIRTH_DEATH,
        PAIRWISE,
        PURE_ASPIRATION,
        IMITATE_BEST,
    )
}


def load_rule(rule: object) -> Rule:
    """From a Rule, a function, a built-in rule's name, or a text such as 'rules.py:voter'."""
    if isinstance(rule, Rule):  # read again: a constant that it uses may have changed since
        return rule if rule.is_built_in else replace(rule)
    if not isinstance(rule, str):
        return Rule(rule)  # type: ignore[arg-type]  # it checks that this is a function
    if rule in RULES:
        return RULES[rule]
    if python_file(rule) is None:
        raise InputError(
            f"unknown rule {rule!r}; choose from {', '.join(RULES)}, or give your own as "
            "FILE.py:FUNCTION"
        )
    name, found = defined_in(rule, "rule")
    return replace(found, name=name) if isinstance(found, Rule) else Rule(found, name=name)
