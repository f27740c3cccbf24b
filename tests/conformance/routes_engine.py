"""The engine against the oracle, over combinations of all the model's mechanisms."""

import math

import networkx as nx
import numba
import numpy as np
import pytest
from oracle import weighted_graph

from aspiration.methods.engine import population as engine
from aspiration.methods.engine.building import flip_probabilities, population_of, raise_any_fault
from aspiration.methods.support import ANY, Support
from aspiration.model.games import OwnGame
from aspiration.model.problem import PARAMETERS
from aspiration.model.rules import ASPIRATION, PURE_ASPIRATION, Rule
from aspiration.numba_extensions import by_reference
from conformance import Route, reference
from conformance.cases import CONFORMIST, GAMES

_OF_A_STEP = PARAMETERS.keys() - {"delta", "alpha_c", "alpha_d", "mutants", "start"}
ENGINE = Support("the engine", dict.fromkeys(sorted(_OF_A_STEP), ANY), games=tuple(GAMES))
GRAPHS = [nx.house_graph(), weighted_graph(5, seed=5)]
STEPS = 16


def flips(problem):
    found = flip_probabilities(problem, reference.states_of(problem) == 1)
    return {"flips": pytest.approx(found, rel=1e-10, abs=0)}


def true_flips(problem):
    model = reference.model_of(problem)
    return {"flips": np.array([model.flips(is_c) for is_c in reference.states_of(problem)])}


def learner(node, neighbours, delta):
    """Its level moves toward its payoff and its neighbours' levels. A column gives its rate."""
    around = 0.0
    for other in neighbours:
        around += other.level * other.weight / node.strength
    surplus = node.payoff - node.level - node.aspiration
    node.level += node.rate * (node.payoff + around - 2 * node.level) / 2
    return 1 / (1 + math.exp(delta * surplus))


def by_reputation(node, neighbours):
    """A payoff that reads the rule's state."""
    earned = 0.3 * node.level - 0.5 * node.is_c
    for other in neighbours:
        earned += other.is_c * (1 + other.level) / node.degree
    return earned


LEARNER = Rule(learner, state={"level": 0.5})


def script_of(problem):
    """A fixed run: each step's target, and whether each node changes if it is one."""
    rng, N = np.random.default_rng(0), problem.graph.size
    return rng.integers(N, size=STEPS, dtype=np.uint32), rng.random((STEPS, N)) < 0.6


@numba.njit(error_model="numpy")
def follow(given, targets, changes, out):
    population = by_reference(given)
    for step in range(len(targets)):
        if population.is_synchronous:
            for i in range(out.shape[1]):
                out[step, i] = engine.change_probability(population, np.uint32(i))
            after = population.strategies ^ changes[step].astype(np.uint8)
            engine.assign(population, after, population.next_fields)
        else:
            i = targets[step]
            out[step, i] = engine.change_probability(population, i)
            engine.update(population, i, changes[step, i])


def along_a_run(problem):
    """The probability of a change that each target of the script meets."""
    population, found = population_of(problem), np.zeros((STEPS, problem.graph.size))
    follow(population, *script_of(problem), found)
    raise_any_fault(population, problem)
    return {"changes": pytest.approx(found, rel=1e-10, abs=0)}


def truth_along_a_run(problem):
    model, N, met = reference.model_of(problem), problem.graph.size, []
    is_c, memory = np.zeros(N, dtype=int), model.first_memory()
    for target, changes in zip(*script_of(problem), strict=True):
        is_target = (np.arange(N) == target) | problem.is_synchronous
        _, probabilities, learnt = model.step(is_c, memory)
        met.append(probabilities * is_target)
        is_c = is_c ^ (changes & is_target)
        memory = {name: np.where(is_target, learnt[name], memory[name]) for name in memory}
    return {"changes": np.array(met)}


ROUTES = [
    Route(
        ENGINE,
        GRAPHS,
        flips,
        true_flips,
        always={"habituation": 0.0},
    ),
    Route(
        ENGINE,
        GRAPHS,
        along_a_run,
        truth_along_a_run,
        varies={"rule": [ASPIRATION, PURE_ASPIRATION, CONFORMIST, LEARNER]},
    ),
    Route(
        ENGINE,
        GRAPHS[1:],
        along_a_run,
        truth_along_a_run,
        always={"rule": LEARNER, "game": OwnGame(by_reputation)},
        blind_to=["rule"],  # no other rule has the state that this game reads
    ),
]
