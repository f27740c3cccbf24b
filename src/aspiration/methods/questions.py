"""The questions that can be asked of the model, and the methods that answer each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Any, Protocol, cast

import numpy as np

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.tuned.chains import has_chain, has_recurrent_chain
from aspiration.model.problem import Problem
from aspiration.model.rules import PURE_ASPIRATION

# Modules are loaded by name, so that one method's code digest does not take in the others.
_MODULES = {
    "fixation": {"exact": "exact", "weak": "weak", "pair": "pair", "simulate": "simulate.fixation"},
    "threshold": {"weak": "weak.thresholds", "simulate": "simulate.threshold"},
    "abundance": {
        "exact": "exact.abundance",
        "weak": "weak.abundance",
        "simulate": "simulate.long_run.abundance",
    },
    "trajectory": {"simulate": "simulate.long_run.trajectory"},
}
METHODS = {question: tuple(modules) for question, modules in _MODULES.items()}
AFFORDABLE_SIZE = 20  # all 2^N states take a few seconds


class Method(Protocol):
    def check(self, problem: Problem, options: Options) -> None:
        """Refuse, quickly, what `solve` cannot answer."""

    def solve(self, problem: Problem, options: Options) -> Any: ...


@dataclass(frozen=True)
class Asked:
    """One question, with all that its answer depends on."""

    question: str
    method: str
    problem: Problem
    options: Options

    def check(self) -> None:
        self._method().check(self.problem, self.options)

    def answer(self) -> Any:
        return self.with_notes(self._method().solve(self.problem, self.options))

    def with_notes(self, answer: Any) -> Any:
        """The answer, with what was noticed as the graph was read."""
        graph = self.problem.graph
        return replace(answer, notes=(*graph.notes, *answer.notes), network=graph.source)

    def _method(self) -> Method:
        return method_for(self.question, self.method, self.problem, self.options)


def answers_to(checked: Sequence[Asked]) -> list[Any]:
    """In order. A method that gains from it is given all its points at once."""
    groups, answers = defaultdict(list), dict[int, Any]()
    for index, asked in enumerate(checked):
        groups[module_of(asked.question, asked.method), asked.options].append(index)
    for (module, options), indices in groups.items():
        method, problems = import_module(module), [checked[index].problem for index in indices]
        if hasattr(method, "solve_many"):
            found = method.solve_many(problems, options)
        else:
            found = [method.solve(problem, options) for problem in problems]
        answers |= dict(zip(indices, found, strict=True))
    return [asked.with_notes(answers[index]) for index, asked in enumerate(checked)]


def module_of(question: str, method: str) -> str:
    if method not in METHODS[question]:
        raise InputError(f"unknown method {method!r}; choose from {', '.join(METHODS[question])}")
    return f"aspiration.methods.{_MODULES[question][method]}"


def method_for(question: str, method: str, problem: Problem, options: Options) -> Method:
    """The method of this name, once the question is known to have an answer."""
    module = module_of(question, method)
    _check_meaning(question, problem)
    if options.by_node and problem.choices.keys() & {"start", "mutants"}:
        raise InputError(
            "by node, one mutant starts on each node in turn; give no start or mutants"
        )
    return cast(Method, import_module(module))


def default_method(question: str, problem: Problem) -> str:
    is_small = problem.graph.size <= AFFORDABLE_SIZE and not problem.has_state
    if question == "fixation":
        return "exact" if is_small or has_chain(problem) else "simulate"
    if question == "threshold":
        weak = import_module(module_of("threshold", "weak"))
        return "simulate" if weak.needs_sampling(problem) else "weak"
    if question == "abundance":
        return "exact" if is_small or has_recurrent_chain(problem) else "simulate"
    return "simulate"


def absorbing_strategies(problem: Problem) -> str:
    """Those of C and D that keep the population for good once they hold all of it."""
    if problem.mutation or problem.rule == PURE_ASPIRATION:
        return ""
    if problem.rule.only_copies:
        return "CD"
    from aspiration.methods.engine.building import flip_probabilities  # loads numba

    flips = flip_probabilities(problem, np.repeat([[True], [False]], problem.graph.size, axis=1))
    return "".join(strategy for strategy, row in zip("CD", flips, strict=True) if not row.any())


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
