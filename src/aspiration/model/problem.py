"""One question: a population, a game, a rule and a strength of selection."""

from dataclasses import dataclass, replace

from aspiration.errors import InputError
from aspiration.model.games import Game
from aspiration.model.graphs import Graph
from aspiration.model.laws import Fixed, Law
from aspiration.model.numbers import real, shortest, whole
from aspiration.model.rules import ASPIRATION, Gate, Rule

STRONGEST = 1e6  # delta times a payoff or a level; past it, rounding spoils the exponentials
_NO_ASPIRATION = Fixed(0.0)


@dataclass(frozen=True)
class Problem:
    graph: Graph
    game: Game
    delta: float
    alpha_c: Law = _NO_ASPIRATION
    alpha_d: Law = _NO_ASPIRATION
    rule: Rule = ASPIRATION
    mutants: int = 1  # how many start, placed uniformly

    def __post_init__(self) -> None:
        object.__setattr__(self, "delta", real(self.delta, "delta"))
        object.__setattr__(self, "mutants", whole(self.mutants, "mutants", least=1))
        if self.delta < 0:
            raise InputError(f"delta must be zero or positive, not {self.delta:g}")
        if self.mutants >= self.graph.size:
            raise InputError(f"mutants must be below N = {self.graph.size}, not {self.mutants}")
        lowest = min(self.game.payoffs)
        if self.rule.uses_fitness and 1 + self.delta * lowest <= 0:
            raise InputError(
                f"the fitness 1 + delta * payoff can reach {1 + self.delta * lowest:g} at the "
                f"payoff {lowest:g}; it must stay positive, so choose delta < {-1 / lowest:g}"
            )
        scales = list(self.game.payoffs)
        for law in self.laws:
            law.check(self.delta)
            scales += law.bounds
        if self.delta * max(map(abs, scales)) > STRONGEST:
            raise InputError(
                f"delta times a payoff or an aspiration exceeds {STRONGEST:g}; lower delta"
            )

    @property
    def laws(self) -> tuple[Law, ...]:
        """The laws that the rule heeds."""
        return (self.alpha_c, self.alpha_d) if self.rule.gate == Gate.ASPIRATION else ()

    @property
    def aspiration_gap(self) -> float:
        """The paper's Delta alpha."""
        return self.alpha_d.mean - self.alpha_c.mean

    @property
    def identity(self) -> str:
        """A text that is equal for equal problems. Seeds derive from it, so its form is fixed."""
        numbers = map(shortest, (*self.game.payoffs, self.delta, self.mutants))
        laws = (law.spec for law in self.laws)
        return "|".join((self.graph.identity, self.rule.name, *numbers, *laws))

    def swapped(self) -> "Problem":
        """The same problem with the names C and D exchanged, so that its rho_C is our rho_D."""
        return replace(self, game=self.game.swapped(), alpha_c=self.alpha_d, alpha_d=self.alpha_c)
