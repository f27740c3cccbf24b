"""The problems on which a route is tried, and the neighbouring models of each."""

import math
from dataclasses import replace
from itertools import combinations, product

import networkx as nx
import numpy as np

from aspiration.methods.support import ANY
from aspiration.model.games import Game, GroupGame, OwnGame, PublicGoods
from aspiration.model.payoffs import AVERAGE, EXPONENTIAL, LINEAR, SUM
from aspiration.model.problem import PARAMETERS, Problem
from aspiration.model.rules import DEATH_BIRTH, IMITATION, RULES, Rule, load_rule
from aspiration.networks.specs import load_graph


def split_goods(node, neighbours, benefit=2.0):
    """It reads nodes two steps away, and is not linear in the strategies."""
    earned = 0.2 * node.c_neighbours**2 / node.degree - 0.4 * node.is_c
    for other in neighbours:
        earned += benefit * other.is_c * other.weight / other.strength / (1 + other.c_neighbours)
    return earned


def conformist(node, neighbours, delta, conformity=0.2):
    """It reads most fields, only copies, and treats C and D differently."""
    opposed = 0.0
    for other in neighbours:
        if other.is_c != node.is_c:
            gain = other.payoff - node.payoff + (node.other_payoff - other.other_payoff) / 2
            support = (1 + other.c_neighbours) / (1 + other.degree)
            fermi = 1 / (1 + math.exp(-delta * gain))
            opposed += other.weight * (conformity * support + (1 - conformity) * fermi)
    return opposed / node.strength


def at_own_rate(node, neighbours, delta):
    """It needs the column `rate`."""
    opposed = total = 0.0
    for other in neighbours:
        claim = other.weight * other.fitness * other.rate
        total += claim
        opposed += claim * (other.is_c != node.is_c)
    return node.rate * node.dissatisfaction * opposed / total


CONFORMIST, AT_OWN_RATE = Rule(conformist), Rule(at_own_rate)
GAMES = {
    Game: Game(2.0, -0.3, 1.5, 0.4),
    PublicGoods: PublicGoods(4.5, 0.5),
    GroupGame: GroupGame((0.2, 0.4, 2.5), (0.9, 0.1, 1.4)),  # it needs two neighbours everywhere
    OwnGame: OwnGame(split_goods),
}
SETTINGS = {"delta": 0.4, "alpha_c": "uniform:-1,2", "alpha_d": 1.5}
_PARAMETERS = {CONFORMIST.switch: {"conformity": 0.45}, split_goods: {"benefit": 3.0}}


def _levels(graph):
    levels = np.random.default_rng(0).uniform(-2, 2, (graph.size, 2))
    return dict(zip(graph.nodes, levels, strict=True))


def _rates(graph):
    return {"rate": dict(zip(graph.nodes, np.linspace(0.3, 1, graph.size), strict=True))}


def _second_graph(graph, kind):
    """A weighted ring through the nodes in another order, with a chord and a loop."""
    rng = np.random.default_rng(1)
    order = [graph.nodes[i] for i in rng.permutation(graph.size)]
    second = nx.cycle_graph(order, kind)
    second.add_edges_from([(order[0], order[graph.size // 2]), (order[1], order[1])])
    for edge in second.edges.values():
        edge["weight"] = rng.uniform(0.5, 3)
    return load_graph(second, directed=second.is_directed(), loops=True)


def second_graph(graph):
    return _second_graph(graph, nx.Graph)


def directed_graph(graph):
    return _second_graph(graph, nx.DiGraph)


# What is tried, beside the default, where a Support says ANY. A function is given the graph.
_SAMPLES = {
    "rule": [*list(RULES.values())[1:], CONFORMIST, AT_OWN_RATE],
    "mutants": [2],
    "start": [lambda graph: [graph.nodes[1], graph.nodes[-1]]],
    "aggregation": [SUM],
    "fitness": [EXPONENTIAL],
    "aspirations": [_levels],
    "mutation": [0.1],
    "habituation": [0.7],
    "schedule": ["synchronous"],
    "replacement": [second_graph, directed_graph],
    "directed": [],  # the replacement shows it
    "nodes": [],  # given to the functions that need them
    "parameters": [],  # likewise
}


def _axes_of(route):
    declared = route.support.values
    axes = {"graph": list(map(load_graph, route.graphs)), "rule": [PARAMETERS["rule"].default]}
    axes["game"] = [GAMES[kind] for kind in route.support.games]
    for name, values in declared.items():
        axes[name] = [PARAMETERS[name].default, *_SAMPLES[name]] if values is ANY else list(values)
    if "nodes" not in declared:
        axes["rule"] = [rule for rule in axes["rule"] if rule is not AT_OWN_RATE]
    axes |= route.varies | {name: [value] for name, value in route.always.items()}
    return axes | {"rule": list(map(load_rule, axes["rule"]))}


def _is_meaningful(choice):
    """Whether the model allows these values together, and each of them has an effect."""
    rule, game, graph = choice["rule"], choice["game"], choice["graph"]

    def has(name):
        return choice.get(name, PARAMETERS[name].default) != PARAMETERS[name].default

    return not (
        (has("start") and has("mutants"))
        or (has("schedule") and rule.target == "offspring")
        or (has("fitness") and not rule.uses_fitness)
        or (has("replacement") and not rule.reading.uses_neighbours)
        or ((has("aspirations") or has("habituation")) and not rule.uses_aspirations)
        or (has("aggregation") and isinstance(game, OwnGame))
        or (graph.is_weighted and isinstance(game, PublicGoods | GroupGame))
        or (isinstance(game, GroupGame) and graph.strengths.min() < len(game.of_c) - 1)
    )


def _covering(rows):
    """A few of the rows, among which any two entries that share some row share one."""
    width = rows.max() + 1
    columns = enumerate(combinations(rows.T, 2))
    pairs = np.column_stack([(n * width + a) * width + b for n, (a, b) in columns])
    is_missing = np.ones(pairs.max() + 1, dtype=bool)
    while (gains := is_missing[pairs].sum(axis=1)).any():
        is_missing[pairs[gains.argmax()]] = False
        yield rows[gains.argmax()]


def cases_of(route):
    axes = _axes_of(route)

    def choice_at(places):
        return {name: axes[name][place] for name, place in zip(axes, places, strict=True)}

    every_row = product(*(range(len(values)) for values in axes.values()))
    rows = np.array([row for row in every_row if _is_meaningful(choice_at(row))])
    for row in _covering(np.random.default_rng(0).permutation(rows)):
        choice = choice_at(row)
        graph, rule, game = choice["graph"], choice["rule"], choice["game"]
        choice |= {name: value(graph) for name, value in choice.items() if callable(value)}
        if "rate" in rule.reading.names:
            choice["nodes"] = _rates(graph)
        if "parameters" in route.support.values:
            of_game = _PARAMETERS.get(getattr(game, "function", None), {})
            choice["parameters"] = _PARAMETERS.get(rule.switch, {}) | of_game
        yield route.adapt(Problem(**SETTINGS | choice))


def neighbours_of(problem):
    """The models that a method would solve if it overlooked one thing, by that thing's name."""
    rule, game, chosen = problem.rule, problem.game, problem.choices
    changes = {
        "delta": {"delta": 0.0},
        "rule": {"rule": IMITATION if rule == DEATH_BIRTH else DEATH_BIRTH, "parameters": None},
        "game": {"game": _another(game), "parameters": None},
        "alpha_c": {"alpha_c": problem.alpha_d, "alpha_d": problem.alpha_c},
        "fitness": {"fitness": LINEAR if "fitness" in chosen else EXPONENTIAL},
        "mutation": {"mutation": problem.mutation / 2},  # without any, there is no long run
        "start": {"start": None, "mutants": 1 if problem.start else problem.mutants},
    }
    if not isinstance(game, OwnGame):
        changes["aggregation"] = {"aggregation": AVERAGE if "aggregation" in chosen else SUM}
    for name in ("mutants", "aspirations", "habituation", "schedule", "replacement", "parameters"):
        if name in chosen:
            changes[name] = {name: PARAMETERS[name].default}
    if "nodes" in chosen:
        columns, names = problem.nodes.columns.items(), problem.graph.nodes
        backwards = {name: dict(zip(names, each[::-1], strict=True)) for name, each in columns}
        changes["nodes"] = {"nodes": backwards}
    if problem.copying_graph.is_directed:
        arrows = nx.DiGraph(problem.replacement.adjacency.toarray())
        arrows = nx.relabel_nodes(arrows, dict(enumerate(problem.graph.nodes)))
        changes["directed"] = {"replacement": load_graph(arrows, directed=True, loops=True)}
    neighbours = {name: replace(problem, **change) for name, change in changes.items()}
    return {name: each for name, each in neighbours.items() if each.identity != problem.identity}


def _another(game):
    if isinstance(game, Game):
        return Game(game.R, game.T, game.S, game.P)
    return GAMES[Game]
