"""The five rules that copy a neighbour, in the form that kernels and closed forms exploit.

Under each of them a strategy moves along an edge, from a source j to a target i. In one step,

    probability(i copies j) = gate * share / N,

which is a neutral probability times a bias. The bias is 1 at delta = 0, and keeping it apart keeps
weak selection clear of rounding. This restates model/rules.py for speed, and for these rules only.
"""

from dataclasses import dataclass
from enum import IntEnum

from aspiration.model.rules import ASPIRATION, BIRTH_DEATH, DEATH_BIRTH, IMITATION, PAIRWISE, Rule
from aspiration.networks.graphs import Graph
from aspiration.numbers import Floats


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
class Form:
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

    # At delta = 0, how fast the log probability of a copy changes with delta times each of these.

    @property
    def source_weight(self) -> float:
        """It rises with the source's payoff."""
        return 0.5 * (self.gate == Gate.COMPARISON) + self.uses_fitness

    @property
    def target_weight(self) -> float:
        """It falls with the target's payoff."""
        return 0.0 if self.gate == Gate.OPEN else 0.5

    @property
    def aspiration_weight(self) -> float:
        """It rises with the target's aspiration."""
        return 0.5 if self.gate == Gate.ASPIRATION else 0.0


# The kernels are written for these pairs of a gate and a contest, and for no others.
_FORMS = {
    ASPIRATION: Form(Gate.ASPIRATION, Contest.NEIGHBOURS),
    DEATH_BIRTH: Form(Gate.OPEN, Contest.NEIGHBOURS),
    IMITATION: Form(Gate.OPEN, Contest.NEIGHBOURS, own_weight=1.0),
    BIRTH_DEATH: Form(Gate.OPEN, Contest.POPULATION),
    PAIRWISE: Form(Gate.COMPARISON, Contest.NONE),
}
COPYING_RULES = tuple(_FORMS)


def form_of(rule: Rule) -> Form:
    return _FORMS[rule]


def neutral_probabilities(graph: Graph, rule: Rule) -> Floats:
    """The probability that i copies j at delta = 0, for each entry (i, j) of the adjacency."""
    form = form_of(rule)
    if form.contest == Contest.POPULATION:
        total = graph.strengths[graph.adjacency.indices]
    else:
        total = graph.strengths[graph.rows] + form.own_weight
    return form.neutral_gate * graph.adjacency.data / total / graph.size


def reproductive_values(graph: Graph, rule: Rule) -> Floats:
    """Each node's probability to found the whole population at delta = 0.

    With these v, v_i * probability(i copies j) is symmetric in i and j: the neutral walk is
    reversible.
    """
    form = form_of(rule)
    if form.contest == Contest.POPULATION:
        values = 1 / graph.strengths
    else:
        values = graph.strengths + form.own_weight
    return values / float(values.sum())
