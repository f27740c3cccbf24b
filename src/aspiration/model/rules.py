"""The update rules.

Every rule moves a strategy along an edge, from a source j to a target i. In one step,

    chance(i copies j) = gate * share / N,

and a rule is a choice of each. The methods read these traits and never a rule's name.
"""

from dataclasses import dataclass
from enum import IntEnum

from aspiration.errors import InputError


class Gate(IntEnum):
    """Whether the target is willing to copy."""

    OPEN = 0  # 1
    ASPIRATION = 1  # E[1 / (1 + exp(delta (payoff_i - alpha)))]
    COMPARISON = 2  # 1 / (1 + exp(delta (payoff_i - payoff_j)))


class Contest(IntEnum):
    """Whose fitness the source's is weighed against."""

    NONE = 0  # share = p_ij
    NEIGHBOURS = 1  # share = w_ij f_j / (own_weight f_i + sum_l w_il f_l)
    POPULATION = 2  # share = p_ji f_j / mean fitness


@dataclass(frozen=True)
class Rule:
    name: str
    gate: Gate
    contest: Contest
    own_weight: float = 0.0

    @property
    def uses_fitness(self) -> bool:
        return self.contest != Contest.NONE

    @property
    def neutral_gate(self) -> float:
        """The gate at delta = 0."""
        return 1.0 if self.gate == Gate.OPEN else 0.5


ASPIRATION = Rule("aspiration", Gate.ASPIRATION, Contest.NEIGHBOURS)

RULES = {
    rule.name: rule
    for rule in (
        ASPIRATION,
        Rule("death-birth", Gate.OPEN, Contest.NEIGHBOURS),
        Rule("imitation", Gate.OPEN, Contest.NEIGHBOURS, own_weight=1.0),
        Rule("birth-death", Gate.OPEN, Contest.POPULATION),
        Rule("pairwise", Gate.COMPARISON, Contest.NONE),
    )
}


def rule_named(name: str) -> Rule:
    if name not in RULES:
        raise InputError(f"unknown rule {name!r}; choose from {', '.join(RULES)}")
    return RULES[name]
