"""True answers, by the oracle's dense linear algebra on the engine's flip probabilities.

routes_engine.py holds those probabilities against the oracle's own, which take longer.
"""

from dataclasses import replace

import networkx as nx
import numpy as np
import oracle

from aspiration.methods.engine.building import flip_probabilities
from aspiration.model.games import Game, GroupGame, PublicGoods


def states_of(problem):
    return oracle.states_of(problem.graph.size)


def generator_of(problem):
    """The matrix of one step, less the identity."""
    flips = flip_probabilities(problem, states_of(problem) == 1)
    return oracle.generator_of(flips, problem.is_synchronous)


def start_of(problem):
    """The distribution of the first state, in which the mutants are C."""
    start = problem.start.nodes if problem.start else ()
    return oracle.first_states(problem.graph.size, problem.mutants, start)


def fixation(problem):
    """rho_c, absorption_time_c and fixation_time_c, and the same for D."""
    return oracle.fixation_of(generator_of(problem), start_of(problem))


def long_run(problem):
    """abundance_c, variance and distribution."""
    return oracle.abundance_of(generator_of(problem))


def abundance(problem):
    return long_run(problem)["abundance_c"]


def trajectory(problem, steps):
    """The mean share of C after 0, 1, .., `steps` steps. With state, take only a few."""
    if problem.has_state:
        return model_of(problem).trajectory(steps)
    return oracle.trajectory_of(generator_of(problem), start_of(problem), steps)


def slope(quantity, problem, step=1e-4):
    """The derivative of quantity(problem) at delta = 0, with an error of order step^4."""
    values = [quantity(replace(problem, delta=n * step)) for n in range(5)]
    return np.dot([-25, 48, -36, 16, -3], values) / (12 * step)


def model_of(problem):
    """The oracle's model with the same data."""
    rule, replacement = problem.rule, problem.replacement
    return oracle.Model(
        nx.from_numpy_array(problem.graph.adjacency.toarray()),
        _game_of(problem.game),
        problem.delta,
        rule.name if rule.is_built_in else rule.switch,
        problem.alpha_c.spec,
        problem.alpha_d.spec,
        problem.mutants,
        start=problem.start.nodes if problem.start else (),
        aggregation=problem.aggregation.name,
        fitness=problem.fitness.name,
        aspirations=problem.aspirations.levels[:, ::-1] if problem.aspirations else 0.0,
        mutation=problem.mutation,
        habituation=problem.habituation,
        schedule=problem.schedule,
        replacement=replacement and nx.DiGraph(replacement.adjacency.toarray().T),
        nodes=dict(problem.nodes.columns) if problem.nodes else {},
        parameters=dict(problem.parameters.values) if problem.parameters else {},
        state=dict(rule.state),
        target=rule.target,
    )


def _game_of(game):
    if isinstance(game, Game):
        return game.R, game.S, game.T, game.P
    if isinstance(game, PublicGoods):
        return oracle.PublicGoods(game.synergy, game.c)
    if isinstance(game, GroupGame):
        return oracle.GroupPayoffs(game.of_c, game.of_d)
    return game.function
