"""The engine turns any model, built in or a user's, into the probability that each node changes.

`compilation` compiles the model's two functions, the rule and the game. `population` keeps the
payoffs up to date and calls those functions, and `building` makes a population from a Problem.
Solvers and simulators build on that, and are compiled once for all models. This file holds what
can be checked without loading the compiler.
"""

import numpy as np

from aspiration.errors import InputError
from aspiration.model.problem import Problem

STEEPEST_FITNESS = 300.0  # of |log fitness|, so that a product of two stays a float


def check(problem: Problem) -> None:
    problem.graph.check_listable()
    problem.copying_graph.check_listable()
    if problem.rule.uses_fitness and problem.payoff_range:
        steepest = np.abs(problem.fitness.logarithm(problem.delta * np.array(problem.payoff_range)))
        if steepest.max() > STEEPEST_FITNESS:
            raise InputError(
                f"on {problem.graph.name} the fitness reaches exp({steepest.max():g}) or its "
                f"reciprocal, and the limit is exp({STEEPEST_FITNESS:g}); lower delta"
            )
