"""The sums over the neutral process that decide which strategy weak selection favours.

With x the vector of strategies (1 for C), g the payoff scales and p = (p_ij), selection moves the
reproductive value of C by delta x K payoffs. docs/weak-selection.md derives K and the moments.
"""

from dataclasses import dataclass

import numpy as np

from aspiration.methods.tuned.copying import Contest, Gate, form_of
from aspiration.model.games import Game
from aspiration.model.problem import Problem
from aspiration.model.rules import Rule
from aspiration.numbers import Floats


@dataclass(frozen=True)
class Moments:
    own: float  # A, from x K g x: a payoff for being C
    neighbours: float  # B, from x K g p x: a payoff for having C neighbours
    per_gap: float  # G, for each unit of Delta alpha
    per_node_gap: Floats | None = None  # each node's part of G; None where the parts are equal
    uncertainty: float = 0.0  # a bound on the absolute error of `own` and `neighbours`

    def advantage(self, problem: Problem) -> float:
        """The slope of (rho_C - rho_D) / 2, or that of the abundance."""
        own, neighbours = payoff_differences(problem.matrix)
        return own * self.own + neighbours * self.neighbours + self.from_aspirations(problem)

    def from_aspirations(self, problem: Problem) -> float:
        common = problem.aspiration_gap * self.per_gap
        if not has_personal_gaps(problem):
            return common
        if self.per_node_gap is None:
            return common + float(personal_gaps(problem).mean()) * self.per_gap
        return common + float(np.sum(personal_gaps(problem) * self.per_node_gap))

    def scaled(self, factor: float) -> "Moments":
        return Moments(
            factor * self.own,
            factor * self.neighbours,
            factor * self.per_gap,
            None if self.per_node_gap is None else factor * self.per_node_gap,
            factor * self.uncertainty,
        )


def payoff_differences(game: Game) -> tuple[float, float]:
    """The mean gain from being C, and from a partner's being C: -c and b in the donation game."""
    R, S, T, P = game.payoffs
    return ((R - T) + (S - P)) / 2, ((R - S) + (T - P)) / 2


def synergy_of(game: Game) -> float:
    """R - S - T + P, which is 0 for an additive game despite the rounding of b - c."""
    synergy = game.R - game.S - game.T + game.P
    return synergy if abs(synergy) > 1e-15 * max(map(abs, game.payoffs)) else 0.0


def personal_gaps(problem: Problem) -> Floats:
    """What each node's personal aspirations add to Delta alpha."""
    return problem.personal_levels[:, 0] - problem.personal_levels[:, 1]


def has_personal_gaps(problem: Problem) -> bool:
    return "aspirations" in problem.choices and bool(personal_gaps(problem).any())


def source_weight(rule: Rule) -> float:
    """How fast the log probability of a copy rises with delta times its source's payoff."""
    form = form_of(rule)
    return 0.5 * (form.gate == Gate.COMPARISON) + (form.contest != Contest.NONE)


def target_weight(rule: Rule) -> float:
    """How fast the log of the gate falls with delta times the target's payoff."""
    return 0.0 if form_of(rule).gate == Gate.OPEN else 0.5


def aspiration_weight(rule: Rule) -> float:
    """How fast the log of the gate rises with delta times the target's aspiration."""
    return 0.5 if form_of(rule).gate == Gate.ASPIRATION else 0.0
