"""Fixation by the engine's kernel, against exact answers and brute force."""

import math
from itertools import product

import networkx as nx
import numpy as np
import pytest
from oracle import FALSE_ALARM, Z_LIMIT, weighted_graph
from scipy import stats

from aspiration import Game, InputError, Rule, SolverError, fixation
from aspiration.methods.options import Options
from aspiration.methods.simulate.fixation import Kernel
from aspiration.methods.simulate.fixation.campaign import Campaign, plan_for
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph

GAME, GRAPH = Game(4, -0.5, 3, 1), "barabasi-albert:8,2"
RATES = {"rate": dict(enumerate(np.linspace(0.1, 1, 8)))}
ARROWS = nx.DiGraph([*((i, (i + 1) % 8) for i in range(8)), (0, 3), (0, 5), (6, 2), (3, 1)])
WITH_LOOP = nx.compose(weighted_graph(8, seed=2), nx.Graph([(3, 3, {"weight": 2.0})]))


def at_own_rate(node, neighbours, delta):
    opposed = total = 0.0
    for other in neighbours:
        total += other.weight * other.fitness
        opposed += other.weight * other.fitness * (other.is_c != node.is_c)
    return node.rate * opposed / total


def by_counts_and_regret(node, neighbours, delta):
    """It reads what a flip changes two steps away."""
    opposed = 0.0
    for other in neighbours:
        if other.is_c != node.is_c:
            regret = other.other_payoff - other.payoff
            opposed += 1 / (1 + other.c_neighbours + math.exp(delta * regret))
    return opposed / node.degree


MODELS = {
    "own rates": {"rule": at_own_rate, "nodes": RATES},
    "public goods": {"game": Game.public_goods(3, 1), "rule": "pairwise"},
    "group game": {"game": Game.group([0, 1, 4], [1, 2, 2]), "mutants": 3, "graph": "cycle:8"},
    "directed births": {"graph": ARROWS, "directed": True, "rule": "birth-death"},
    "second graph": {"replacement": WITH_LOOP, "rule": by_counts_and_regret},
}


def question_for(model, delta):
    return {"graph": GRAPH, "game": GAME, "delta": delta, "alpha_d": 1} | MODELS[model]


@pytest.mark.parametrize("model", MODELS)
def test_drift_times_and_splitting_match_exact_answers(model):
    question = question_for(model, 0.4)
    exact = fixation(**question, method="exact", times=True).as_dict()
    drift = fixation(**question, method="simulate", estimator="drift", times=True, runs=20000)
    split = fixation(**question, method="simulate", estimator="split")
    drift, split = drift.as_dict(), split.as_dict()
    for side in "cd":
        rho, stderr = f"rho_{side}", f"stderr_{side}"
        assert drift[f"estimator_{side}"] == "drift"
        assert abs(drift[rho] - exact[rho]) < Z_LIMIT * drift[stderr] < 0.1 * exact[rho]
        assert abs(split[rho] - exact[rho]) < stats.t.isf(FALSE_ALARM, 31) * split[stderr]
        for time in (f"absorption_time_{side}", f"fixation_time_{side}"):
            assert abs(drift[time] - exact[time]) < Z_LIMIT * drift[f"stderr_{time}"]


@pytest.mark.parametrize("model", ["own rates", "directed births"])
def test_the_error_falls_with_delta_where_the_neutral_process_is_no_voter_model(model):
    question = question_for(model, 1e-6) | {"start": [1]}
    exact, neutral = (fixation(**question | {"delta": delta}).rho_c for delta in (1e-6, 0))
    found = fixation(**question, method="simulate", runs=20000)
    assert abs(found.rho_c - exact) < Z_LIMIT * found.stderr_c < abs(exact - neutral) / 2


def test_idle_steps_are_taken_only_where_that_is_quicker():
    def takes_every_step(graph, delta):
        problem = Problem(load_graph(graph), Game.group([1, 1], [0, 0]), delta, rule="death-birth")
        campaign = Campaign(problem, Options(runs=8000, threads=1), 0, "C", Kernel.ENGINE)
        return plan_for(campaign).tuning.takes_every_step

    assert takes_every_step("regular:40,20", 3)
    assert not takes_every_step("cycle:40", 3)
    assert not takes_every_step("regular:40,20", 1e-4)


def after_two_defeats(node, neighbours, delta):
    """It remembers whether it was outnumbered when it was last the target."""
    opposed = 0
    for other in neighbours:
        opposed += other.is_c != node.is_c
    was_outnumbered = node.outnumbered
    node.outnumbered = 1.0 if 2 * opposed > node.degree else 0.0
    return (0.9 if was_outnumbered else 0.1) * opposed / node.degree * (0.5 if node.is_c else 1.0)


@pytest.mark.parametrize("schedule", ["asynchronous", "synchronous"])
def test_state_matches_brute_force_over_strategies_and_memories(schedule):
    graph = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)])
    states = list(product(product((0, 1), repeat=2), repeat=4))
    steps = np.zeros((len(states), len(states)))
    for row, state in enumerate(states):
        fates = []
        for i, (is_c, memory) in enumerate(state):
            share = np.mean([state[j][0] != is_c for j in graph[i]])
            p = (0.9 if memory else 0.1) * share * (0.5 if is_c else 1)
            fates.append([((1 - is_c, int(share > 0.5)), p), ((is_c, int(share > 0.5)), 1 - p)])
        for targets in [range(4)] if schedule == "synchronous" else [[i] for i in range(4)]:
            options = [fates[i] if i in targets else [(state[i], 1)] for i in range(4)]
            for outcome in product(*options):
                after, chances = zip(*outcome, strict=True)
                steps[row, states.index(after)] += np.prod(chances) * len(targets) / 4
    counts = np.array([sum(is_c for is_c, _ in state) for state in states])
    mixed = (counts > 0) & (counts < 4)
    wins = (counts == 4).astype(float)
    wins[mixed] = np.linalg.solve(np.eye(mixed.sum()) - steps[mixed][:, mixed], steps[mixed] @ wins)
    rule = Rule(after_two_defeats, state={"outnumbered": 0})
    found = fixation(graph, GAME, 0, rule=rule, schedule=schedule, start=[2], runs=40000)
    truth_c = wins[states.index(((0, 0), (0, 0), (1, 0), (0, 0)))]
    truth_d = 1 - wins[states.index(((1, 0), (1, 0), (0, 0), (1, 0)))]
    assert abs(found.rho_c - truth_c) < Z_LIMIT * found.stderr_c
    assert abs(found.rho_d - truth_d) < Z_LIMIT * found.stderr_d


def test_a_population_that_blinks_for_ever_is_reported_at_once():
    question = {"rule": "death-birth", "schedule": "synchronous", "method": "simulate"}
    with pytest.raises(SolverError, match="blinks for ever, coming back every 2 synchronous"):
        fixation("star:300", GAME, 0.1, start=[0], **question)


@pytest.mark.parametrize("estimator", ["drift", "split"])
def test_a_model_with_state_is_only_counted(estimator):
    with pytest.raises(InputError, match="neither state nor synchronous"):
        fixation(GRAPH, GAME, 0.1, habituation=0.1, estimator=estimator)
