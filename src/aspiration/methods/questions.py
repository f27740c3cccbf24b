"""The questions that can be asked of the model, and the one way to the methods that answer them.

The API, `sweep` and a study's jobs all `pose` a question from a user's arguments, check it, and
hand it to `answers_to`. So the defaults, the batching and the notes are the same for all three.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from importlib import import_module
from itertools import islice
from typing import Any

import numpy as np

from aspiration.errors import InputError
from aspiration.methods import ensembles
from aspiration.methods.options import Options
from aspiration.methods.posing import Search, problem_from, search_from
from aspiration.methods.tuned.chains import (
    MOST_NODES_BY_COUNT,
    count_is_chain,
    has_chain,
    has_recurrent_chain,
)
from aspiration.model.games import Game
from aspiration.model.problem import NO_GAME, PARAMETERS, Problem
from aspiration.model.rules import PURE_ASPIRATION
from aspiration.networks.graphs import Graph

# Modules are loaded by name, so that one method's code digest does not take in the others.
_MODULES = {
    "fixation": {"exact": "exact", "weak": "weak", "pair": "pair", "simulate": "simulate.fixation"},
    "threshold": {"weak": "weak.thresholds", "simulate": "simulate.threshold"},
    "abundance": {
        "exact": "exact.abundance",
        "weak": "weak.abundance",
        "simulate": "simulate.long_run.abundance",
    },
    "critical": {"exact": "critical", "weak": "critical"},
    "trajectory": {"simulate": "simulate.long_run.trajectory"},
}
METHODS = {question: tuple(modules) for question, modules in _MODULES.items()}
AFFORDABLE_SIZE = 20  # all 2^N states take a few seconds
OPTIONS = tuple(each.name for each in fields(Options))

_AFFORDABLE_SEARCH = 14  # nodes; a critical value takes some fifty solves
_MOST_GAMES = 256  # in a batch on up to four threads; an interruption loses one batch


@dataclass(frozen=True)
class Asked:
    """One question, with all that its answer depends on."""

    question: str
    method: str
    problem: Problem  # over an ensemble, that on its first graph
    options: Options
    draws: tuple[Graph, ...] = ()  # the graphs of an ensemble
    search: Search | None = None  # for a critical value; `problem` is then that at its low end
    given: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    @cached_property
    def members(self) -> "tuple[Asked, ...]":
        """The question on each graph of its ensemble, or else the question itself."""
        on_each = (
            replace(
                self,
                problem=replace(self.problem, graph=graph),
                draws=(),
                given={**self.given, "graph": graph},
            )
            for graph in self.draws
        )
        return tuple(on_each) or (self,)

    @property
    def identity(self) -> str:
        """Equal for the questions that different methods should answer alike."""
        parts = [self.problem.identity]
        if self.search:
            parts += [repr(self.search), self._problem_at(self.search.high).identity]
        if self.draws:
            parts.append(f"graphs={len(self.draws)}")
        return "|".join(parts)

    @property
    def module(self) -> Any:
        """It has `check`, which quickly refuses what it cannot answer, and `solve`.

        One that is quicker on many problems at once also has `solve_many`.
        """
        return import_module(module_of(self.question, self.method))

    @property
    def arguments(self) -> tuple[Any, ...]:
        """Those of the module's `check` and `solve`."""
        if self.search is None:
            return self.problem, self.options

        def method_of(problem: Problem) -> Any:
            return method_for(_contest(problem), self.method, problem, self.options)

        between = self.search.low, self.search.high
        return self._problem_at, between, self.method, method_of, self.options

    def _problem_at(self, value: float) -> Problem:
        assert self.search is not None
        return problem_from(self.search.at(value, self.given))

    def check(self) -> None:
        for member in self.members:
            module = method_for(self.question, self.method, member.problem, self.options)
            module.check(*member.arguments)

    def answer(self) -> Any:
        self.check()
        return self.with_notes(answers_to([self])[0])

    def joined(self, answers: Sequence[Any]) -> Any:
        """The answer, from those of the members."""
        return ensembles.mean_of(answers, self.options.seed) if self.draws else answers[0]

    @property
    def notes(self) -> tuple[str, ...]:
        """What was noticed as the graphs were read."""
        others = self._replacement.notes if self._replacement else ()
        return (*self.problem.graph.notes, *(f"In the replacement graph: {n}" for n in others))

    def with_notes(self, answer: Any) -> Any:
        """The answer, with what was read. A cache holds answers without it."""
        return replace(
            answer,
            notes=(*self.notes, *answer.notes),
            network=self.problem.graph.source,
            replacement_network=self._replacement and self._replacement.source,
        )

    @property
    def _replacement(self) -> Graph | None:
        """Only one that was given. A directed graph is its own replacement graph."""
        return None if self.given.get("replacement") is None else self.problem.replacement


def taken_by(question: str) -> tuple[str, ...]:
    """The parameters of the model that the question takes."""
    question = "fixation" if question == "critical" else question
    return tuple(name for name, each in PARAMETERS.items() if question in each.questions)


def pose(question: str, arguments: Mapping[str, Any]) -> Asked:
    """Sort a user's arguments into the model and the options. What is None takes its default."""
    given = {name: value for name, value in arguments.items() if value is not None}
    options = Options(**{name: given[name] for name in OPTIONS if name in given})
    draws: tuple[Graph, ...] = ()
    if "graphs" in given:
        draws = ensembles.draws_of(given["graph"], given["graphs"], options.seed)
        given["graph"] = draws[0]
        if options.by_node:
            raise InputError("a node is another on every graph; give by_node or graphs, not both")
    search, stated = None, given
    if question == "critical":
        search = search_from(given)
        if given.get("method") == "weak":  # the first order does not depend on delta
            if search.name == "delta" and not search.is_own:
                raise InputError("at first order delta has no critical value; use the method exact")
            given["delta"] = 0
        stated = search.at(search.low, given)
    problem = problem_from(stated, has_half_start=question == "trajectory")
    asked = Asked(question, given.get("method", ""), problem, options, draws, search, given)
    lacks_delta = "delta" not in stated and question != "threshold" and problem.rule.uses_delta
    if not asked.method:
        defaults = {default_method(question, each.problem, options) for each in asked.members}
        # The graphs of an ensemble share one method, which must reach them all.
        asked = replace(asked, method=max(defaults, key=METHODS[question].index))
        if search and (lacks_delta or asked.method == "weak"):
            return pose(question, {**arguments, "method": "weak"})
    if problem.game is NO_GAME and question != "threshold":
        raise InputError("the game is missing")
    if lacks_delta:
        raise InputError(
            f"delta, the strength of selection, is missing; the rule {problem.rule.name} needs it"
        )
    return asked


def answers_to(checked: Sequence[Asked]) -> list[Any]:
    """In order. A method that gains from it is given all its problems at once."""
    members = [member for asked in checked for member in asked.members]
    groups, answers = defaultdict(list), dict[int, Any]()
    for index, member in enumerate(members):
        groups[member.module, member.options].append(index)
    for (module, options), indices in groups.items():
        if hasattr(module, "solve_many"):
            found = module.solve_many([members[index].problem for index in indices], options)
        else:
            found = [module.solve(*members[index].arguments) for index in indices]
        answers |= dict(zip(indices, found, strict=True))
    in_order = (answers[index] for index in range(len(members)))
    return [asked.joined(list(islice(in_order, len(asked.members)))) for asked in checked]


def batches_of(checked: Sequence[Asked]) -> Iterator[list[int]]:
    """The positions of the questions that are worth answering together. No digit depends on it.

    Games that can share vector lanes stay together. Other simulations are gathered only until
    every thread has work, so that answers arrive, and can be kept, as the work goes on.
    """
    groups = defaultdict(list)
    for index, asked in enumerate(checked):
        if hasattr(asked.module, "solve_many"):
            groups[asked.question, asked.options, _lane_setting(asked)].append(index)
        else:
            yield [index]
    batch: list[int] = []
    for (_, options, setting), indices in groups.items():
        size = max(_MOST_GAMES, 64 * options.workers) if setting else 1
        for first in range(0, len(indices), size):
            batch += indices[first : first + size]
            if sum(len(checked[index].draws) or 1 for index in batch) >= 4 * options.workers:
                yield batch
                batch = []
    if batch:
        yield batch


def _lane_setting(asked: Asked) -> str | None:
    """All but the game, for a problem of the sort that vector lanes take."""
    problem = asked.problem
    if isinstance(problem.game, Game) and problem.rule.is_built_in and not problem.has_state:
        return replace(problem, game=NO_GAME).identity
    return None


def module_of(question: str, method: str) -> str:
    if method not in METHODS[question]:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS[question])}")
    return f"aspiration.methods.{_MODULES[question][method]}"


def method_for(question: str, method: str, problem: Problem, options: Options) -> Any:
    """The module of the method of this name, once the question is known to have an answer."""
    module = module_of(question, method)
    _check_meaning(question, problem)
    if options.by_node and problem.choices.keys() & {"start", "mutants"}:
        raise InputError(
            "by node, one mutant starts on each node in turn; give no start or mutants"
        )
    return import_module(module)


def default_method(question: str, problem: Problem, options: Options) -> str:
    if question == "critical":
        return "exact" if _is_affordable(problem, options, _AFFORDABLE_SEARCH) else "weak"
    if question in ("fixation", "abundance"):
        return "exact" if _is_affordable(problem, options, AFFORDABLE_SIZE) else "simulate"
    if question == "threshold":
        weak = import_module(module_of("threshold", "weak"))
        return "simulate" if weak.needs_sampling(problem) else "weak"
    return "simulate"


def _is_affordable(problem: Problem, options: Options, size: int) -> bool:
    """Whether `exact` answers about as soon as it would for all states of a graph of this size."""
    N = problem.graph.size
    if has_chain(problem) or has_recurrent_chain(problem):
        return True
    # A synchronous step links every pair of states, and its solve takes the cube of their count.
    if (size // 2 + 1 if problem.is_synchronous else size) >= N:
        return not problem.has_state
    asks_for_runs = options.runs or options.precision or options.steps or options.sweeps
    work = N * N  # of the rates at each count
    if asks_for_runs or not count_is_chain(problem) or work > 2**size:
        return False
    from aspiration.methods.engine.counts import flips_by_count  # loads numba

    return flips_by_count(problem) is not None


def absorbing_strategies(problem: Problem) -> str:
    """Those of C and D that keep the population for good once they hold all of it."""
    if problem.mutation or problem.rule == PURE_ASPIRATION:
        return ""
    if problem.rule.only_copies:
        return "CD"
    from aspiration.methods.engine.building import flip_probabilities  # loads numba
    from aspiration.methods.engine.counts import flips_by_count

    N, flips = problem.graph.size, None
    if count_is_chain(problem) and AFFORDABLE_SIZE < N <= MOST_NODES_BY_COUNT:  # list no edges
        flips = flips_by_count(problem, np.array([N, 0]))
    if flips is None:
        flips = flip_probabilities(problem, np.repeat([[True], [False]], N, axis=1))
    return "".join(strategy for strategy, row in zip("CD", flips, strict=True) if not row.any())


def _contest(problem: Problem) -> str:
    """The question whose answer says which strategy is favoured."""
    return "fixation" if absorbing_strategies(problem) else "abundance"


def _check_meaning(question: str, problem: Problem) -> None:
    if question not in ("fixation", "abundance"):
        return
    absorbing, rule = absorbing_strategies(problem), f"under the rule {problem.rule.name}"
    if question == "fixation" and not absorbing:
        raise InputError(
            f"{'with mutation' if problem.mutation else rule} no strategy takes over for good, so "
            "there is no fixation probability; ask for abundance, the long-run share of C"
        )
    if question == "abundance" and absorbing == "CD":
        raise InputError(
            f"{rule} and without mutation one strategy takes over for good, so there is no "
            "abundance; ask for fixation, or give a mutation rate"
        )
    if len(absorbing) == 1:
        raise InputError(
            f"{rule} only {absorbing} can take over for good, so there is no {question}; ask for a "
            "trajectory, or for abundance with mutation"
        )
