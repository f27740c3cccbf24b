"""Independent routes to the same numbers. No method imports another."""

from importlib import import_module
from typing import Protocol, cast

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.results import Fixation
from aspiration.model.chains import has_chain
from aspiration.model.problem import Problem

METHODS = ("exact", "weak", "pair", "simulate")
AFFORDABLE_SIZE = 20  # all 2^N states take a few seconds


class Method(Protocol):
    def check(self, problem: Problem, options: Options) -> None:
        """Refuse, quickly, what `solve` cannot answer."""

    def solve(self, problem: Problem, options: Options) -> Fixation: ...


def method_named(name: str) -> Method:
    if name not in METHODS:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    # By name, so that one method's code digest does not take in the others.
    return cast(Method, import_module(f"{__name__}.{name}"))


def default_method(problem: Problem) -> str:
    return "exact" if has_chain(problem) or problem.graph.size <= AFFORDABLE_SIZE else "simulate"
