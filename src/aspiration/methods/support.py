"""What a tuned kernel or a closed form supports. Nothing is supported unless it is declared."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from aspiration.errors import InputError
from aspiration.model.games import Game
from aspiration.model.parameters import spelt
from aspiration.model.problem import PARAMETERS, Problem

ANY = None
_ALWAYS = ("delta", "alpha_c", "alpha_d")


@dataclass(frozen=True)
class Support:
    """`values` lists those that each parameter may take, or ANY. Others keep their defaults.

    So a new game, rule, fitness map or parameter never reaches code that was written without it.
    tests/conformance holds every declared combination against the reference.
    """

    name: str
    values: Mapping[str, Sequence[Any] | None]
    games: tuple[type, ...] = (Game,)

    def lacks(self, problem: Problem) -> str | None:
        """The first choice that is not supported, as users would write it."""
        if not isinstance(problem.game, self.games):
            return problem.game.name
        for name, value in ({"rule": problem.rule} | problem.choices).items():
            allowed = self.values.get(name, [PARAMETERS[name].default])
            if name not in _ALWAYS and allowed is not ANY and value not in allowed:
                is_users_rule = name == "rule" and not value.is_built_in
                if name == "replacement" and problem.copying_graph.is_directed:
                    return f"the directed graph {value.name}"
                return f"{'your own rule' if is_users_rule else name} {spelt(value)}"
        return None

    def covers(self, problem: Problem) -> bool:
        return self.lacks(problem) is None

    def require(self, problem: Problem, advice: str) -> None:
        if (lacking := self.lacks(problem)) is not None:
            raise InputError(f"{self.name} does not support {lacking}; {advice}")
