import networkx as nx
import pandas as pd
import pytest

from aspiration import Game, InputError, fixation
from aspiration.model.problem import PARAMETERS, Problem
from aspiration.networks.specs import load_graph

GAME = Game(3, 0, 5, 1)
PATH = nx.path_graph(["Ada", "Bo", "Cy, Jr."])
OTHER_VALUES = {
    "delta": 0.2,
    "alpha_c": 1,
    "alpha_d": 1,
    "rule": "imitation",
    "mutants": 2,
    "start": "Bo",
    "aggregation": "sum",
    "fitness": "exponential",
    "aspirations": dict.fromkeys(PATH, 1),
    "mutation": 0.1,
    "habituation": 0.1,
    "schedule": "synchronous",
    "replacement": nx.complete_graph(PATH),
    "nodes": {"rate": dict.fromkeys(PATH, 1)},
    "parameters": {"rate": 0.5},
}


def at_a_rate(node, neighbours, delta, rate=1.0):
    return rate * node.dissatisfaction * node.fitness / 10


def test_every_parameter_is_part_of_the_identity():
    graph = load_graph(PATH)
    assert OTHER_VALUES.keys() == PARAMETERS.keys() - {"directed"}  # which the graphs show
    arrows = nx.cycle_graph(PATH, nx.DiGraph)
    changes = [{name: value} for name, value in OTHER_VALUES.items()]
    changes += [{"replacement": each, "directed": True} for each in (arrows, arrows.reverse())]
    changes += [{"nodes": {"rate": dict.fromkeys(PATH, 2)}}, {"parameters": {"rate": 0.6}}, {}]
    identities = {Problem(graph, GAME, **{"rule": at_a_rate} | each).identity for each in changes}
    assert len(identities) == len(changes)


def test_every_number_of_a_game_is_part_of_the_identity():
    games = [GAME, Game(3, 0, 5, 2), Game.group([0, 3], [1, 5]), Game.group([1, 5], [0, 3])]
    games += [Game.public_goods(3, 1), Game.public_goods(3, 2), Game.public_goods(2, 1)]
    assert len({Problem(load_graph(PATH), game).identity for game in games}) == len(games)


def test_the_identity_from_which_released_seeds_derive():
    problem = Problem(load_graph("cycle:10"), GAME, 0.01, "uniform:0,2", 1.5, mutants=2)
    assert problem.identity == "cycle:10|aspiration|3|0|5|1|0.01|2|uniform:0,2|1.5"


def test_a_level_for_everyone_is_a_shift_of_the_distributions():
    shifted = fixation(PATH, GAME, 0.3, alpha_c="uniform:1,3", alpha_d=-0.5)
    for levels in (dict.fromkeys(PATH, (1, -1)), pd.Series([(1, -1)] * 3, index=list(PATH))):
        personal = fixation(PATH, GAME, 0.3, alpha_c="uniform:0,2", alpha_d=0.5, aspirations=levels)
        assert (personal.rho_c, personal.rho_d) == pytest.approx((shifted.rho_c, shifted.rho_d))


def test_a_start_may_have_a_comma_in_its_name():
    ends = [fixation(PATH, GAME, 0.3, start=name).rho_c for name in ("Ada", "Cy, Jr.")]
    assert ends[0] == pytest.approx(ends[1])


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"aspirations": {"Ada": 1, "Bo": 2}}, "lacks the node 'Cy, Jr.'"),
        ({"aspirations": dict.fromkeys([*PATH, "Di"], 1)}, "names the node 'Di'"),
        ({"aspirations": dict.fromkeys(PATH, "high")}, "aspiration of the node 'Ada'"),
        ({"aspirations": [1, 2, 3]}, "a file or a mapping"),
        ({"start": "Ada,Di"}, "names the node 'Di'"),
        ({"start": "Ada,Ada"}, "2 times"),
        ({"start": []}, "no node"),
        ({"start": list(PATH)}, "below N = 3"),
        ({"start": "Ada", "mutants": 1}, "not both"),
        ({"start": "Ada", "by_node": True}, "give no start"),
        ({"mutation": 0.1}, "ask for abundance"),
        ({"mutation": 2}, "between 0 and 1"),
        ({"rule": "pure-aspiration"}, "ask for abundance"),
        ({"aggregation": "total"}, "choose from average, sum"),
    ],
)
def test_a_bad_choice_is_refused_with_its_cause(choices, cause):
    with pytest.raises(InputError, match=cause):
        fixation(PATH, GAME, 0.1, **choices)


def test_summed_payoffs_bound_linear_fitness_at_the_largest_hub():
    question = "star:6", Game.donation(3, 1), 0.25
    with pytest.raises(InputError, match=r"delta < 0\.2,"):
        fixation(*question, aggregation="sum")
    assert fixation(*question, aggregation="sum", fitness="exponential").rho_c > 0


def test_the_pair_approximation_keeps_the_papers_assumptions():
    with pytest.raises(InputError, match="does not support aggregation sum"):
        fixation("petersen", GAME, 0.1, method="pair", aggregation="sum")
