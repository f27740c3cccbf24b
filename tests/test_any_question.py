"""Every question through the API, on models that are drawn at random.

An ordinary model must get an answer, and the oracle's. An extreme one may be refused, but only with
an AspirationError, and a good share of them must still be answered.
"""

import json
import math
import warnings
from dataclasses import replace

import networkx as nx
import numpy as np
import oracle
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracle import Z_LIMIT, seeded

from aspiration import AspirationError, Game, abundance, critical, fixation, threshold, trajectory
from aspiration.methods.options import ESTIMATORS
from aspiration.methods.questions import METHODS
from aspiration.model.rules import RULES
from aspiration.networks.specs import load_graph
from aspiration.summaries import as_html, as_text

KITE = nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 1)])
ARROWS = nx.DiGraph([(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2), (3, 1)])
RATES = [0.5, 1.0, 2.0, 1.5, 0.25]


def gift(node, neighbours, worth):
    return worth * node.rate * node.c_neighbours - node.is_c


# Each compiles once. For each number x, the API's arguments and how the oracle's differ.
MECHANISMS = {
    "paper": lambda x: ({"game": Game(x, -1, x + 1, 0)}, {"game": (x, -1, x + 1, 0)}),
    "public goods": lambda x: (
        {"game": Game.public_goods(x, 1), "rule": "pairwise", "aggregation": "sum"},
        {"game": oracle.PublicGoods(x, 1)},
    ),
    "group game, synchronous": lambda x: (
        {"game": Game.group([0, 1, x], [1, 2, 0]), "schedule": "synchronous"},
        {"game": oracle.GroupPayoffs((0, 1, x), (1, 2, 0))},
    ),
    "own game, directed copying": lambda x: (
        {"game": gift, "parameters": {"worth": x / 4}, "nodes": {"rate": dict(enumerate(RATES))}}
        | {"replacement": ARROWS, "directed": True, "rule": "death-birth"},
        {"nodes": {"rate": np.array(RATES)}},
    ),
}


@st.composite
def ordinary(draw, mechanism, **fixed):
    """The API's arguments, and the oracle's model."""
    arguments, for_oracle = MECHANISMS[mechanism](draw(st.sampled_from([2, 3.5, 6])))
    arguments |= {"graph": KITE, "delta": draw(st.sampled_from([0.2, 0.5])), **fixed}
    arguments |= {"alpha_c": draw(oracle.levels), "alpha_d": draw(oracle.levels)}
    shared = {name: value for name, value in arguments.items() if name != "directed"}
    return arguments, oracle.Model(**shared | for_oracle)


few = settings(seeded, max_examples=4)


@pytest.mark.parametrize("mechanism", MECHANISMS)
@few
@given(st.data())
def test_an_ordinary_fixation_is_the_oracles(mechanism, data):
    arguments, model = data.draw(ordinary(mechanism, mutants=2))
    truth = model.fixation()
    exact = fixation(**arguments)
    simulated = fixation(**arguments, method="simulate", runs=4000, threads=1)
    assert (exact.rho_c, exact.rho_d) == pytest.approx((truth["rho_c"], truth["rho_d"]), rel=1e-8)
    assert abs(simulated.rho_c - truth["rho_c"]) < Z_LIMIT * simulated.stderr_c < 0.05


@pytest.mark.parametrize("mechanism", MECHANISMS)
@few
@given(st.data())
def test_an_ordinary_abundance_is_the_oracles(mechanism, data):
    arguments, model = data.draw(ordinary(mechanism, mutation=0.2))
    exact = abundance(**arguments, distribution=True)
    for name, truth in model.abundance().items():
        assert getattr(exact, name) == pytest.approx(truth, rel=1e-8)


@pytest.mark.parametrize(
    ("mechanism", "more"), [("paper", {"habituation": 0.7}), ("group game, synchronous", {})]
)
@few
@given(st.data())
def test_an_ordinary_trajectory_is_the_oracles(mechanism, more, data):
    arguments, model = data.draw(ordinary(mechanism, start=(0, 3), **more))
    truth = model.trajectory(4)[-2:].mean()
    found = trajectory(**arguments, steps=4, window=0.5, runs=20_000, threads=1)
    assert abs(found.mean_share_c - truth) < Z_LIMIT * found.stderr_mean_share < 0.02


@few
@given(ordinary("public goods"))
def test_the_oracle_finds_a_tie_at_an_ordinary_critical_value(drawn):
    arguments, model = drawn
    synergy = critical("synergy", (1, 20), **arguments).value
    truth = replace(model, game=oracle.PublicGoods(synergy, 1)).fixation()
    assert truth["rho_c"] == pytest.approx(truth["rho_d"], rel=1e-6)


FEWEST_ANSWERED = 0.05  # most extreme models have a fitness below zero, or no long run
GRAPHS = ["complete:2", "complete:3", "complete:9", "cycle:3", "cycle:4", "cycle:9", "path:2"]
GRAPHS += ["path:3", "star:6", "torus:3x3", "barbell:3,1", "regular:8,3", "ring:5,4"]

payoffs = st.sampled_from([0, 1, -1, 0.5, 3, 5, -4, 1e-9, 100, 1e6, -1e100])
aspirations = st.sampled_from(
    [
        *(0, 1, -3, 50, -500, 1e5, "uniform:-1,2", "uniform:0,1e-12", "uniform:-150,150"),
        *("two-point:0,4,0", "two-point:-9,9,1", "beta:200,200,0,300", "beta:0.005,0.005,-1,1"),
    ]
)


@st.composite
def models(draw, has_start=True, has_game=True, mutations=(0,)):
    graph = draw(st.sampled_from(GRAPHS))
    N = load_graph(graph).size
    optional = {
        "alpha_c": aspirations,
        "alpha_d": aspirations,
        "aggregation": st.just("sum"),
        "fitness": st.just("exponential"),
        "aspirations": st.lists(payoffs, min_size=N, max_size=N).map(lambda x: dict(enumerate(x))),
    }
    if has_start and draw(st.booleans()):
        optional["mutants"] = st.integers(1, N - 1)
    elif has_start:
        optional["start"] = st.lists(st.integers(0, N - 1), min_size=1, max_size=3, unique=True)
    required = {"rule": st.sampled_from(list(RULES)), "mutation": st.sampled_from(mutations)}
    if has_game:
        required["game"] = st.builds(Game, payoffs, payoffs, payoffs, payoffs)
        required["delta"] = st.sampled_from([0, 1e-300, 1e-9, 1e-3, 0.1, 1, 5, 100])
    return {"graph": graph} | draw(st.fixed_dictionaries(required, optional=optional))


def is_answered(question, **arguments):
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        try:
            answer = question(**arguments)
        except AspirationError as error:
            assert str(error)  # noqa: PT017
            return False
    json.dumps(answer.as_dict(), allow_nan=False)
    assert as_text(answer)
    assert as_html(answer)
    for row in answer.as_rows():
        for name in row.keys() & {"rho_c", "rho_d", "abundance_c", "share_c"}:
            assert 0 <= row[name] <= 1 or (math.isnan(row[name]) and row["notes"]), (name, row)
    return True


def share_answered(question, arguments):
    outcomes = []

    @settings(seeded, max_examples=100)
    @given(arguments)
    def ask(drawn):
        outcomes.append(is_answered(question, **drawn))

    ask()
    return sum(outcomes) / len(outcomes)


def with_options(models, **options):
    drawn = {k: x if isinstance(x, st.SearchStrategy) else st.just(x) for k, x in options.items()}
    return st.builds(dict.__or__, models, st.fixed_dictionaries(drawn))


@pytest.mark.parametrize("method", METHODS["fixation"])
def test_extreme_fixations(method):
    seldom = st.sampled_from([False, False, False, True])
    effort = {"runs": 40, "budget": 10**4, "estimator": st.sampled_from(ESTIMATORS), "threads": 1}
    arguments = with_options(models(), **effort, method=method, times=seldom, by_node=seldom)
    if method == "pair":  # it takes only the paper's model
        papers = ("graph", "game", "delta", "alpha_c", "alpha_d", "mutants", "method")
        arguments = arguments.map(lambda drawn: {k: drawn[k] for k in papers if k in drawn})
    assert share_answered(fixation, arguments) > FEWEST_ANSWERED


@pytest.mark.parametrize("method", METHODS["threshold"])
def test_extreme_thresholds(method):
    drawn = models(has_game=False, mutations=(0, 0, 1e-9, 0.1, 1))
    arguments = with_options(drawn, method=method, precision=0.3, threads=1)
    assert share_answered(threshold, arguments) > FEWEST_ANSWERED


@pytest.mark.parametrize("method", METHODS["abundance"])
def test_extreme_abundances(method):
    drawn = models(has_start=False, mutations=(0, 1e-300, 1e-9, 0.1, 1))
    arguments = with_options(drawn, method=method, steps=2000, runs=8, threads=1)
    assert share_answered(abundance, arguments) > FEWEST_ANSWERED


def test_extreme_trajectories():
    effort = {"steps": st.sampled_from([1, 7, 300]), "runs": st.integers(1, 9), "threads": 1}
    arguments = with_options(models(mutations=(0, 1e-9, 0.1, 1)), **effort)
    assert share_answered(trajectory, arguments) > FEWEST_ANSWERED


@pytest.mark.parametrize(
    ("question", "options"),
    [
        (fixation, {"method": st.sampled_from(["exact", "weak", "simulate"]), "runs": 40}),
        (abundance, {"mutation": st.sampled_from([1e-9, 0.1, 1])}),
    ],
)
def test_extreme_numbers_in_the_wider_model(question, options):
    drawn = st.builds(lambda make, x: make(x)[0], st.sampled_from([*MECHANISMS.values()]), payoffs)
    delta = st.sampled_from([0, 1e-300, 1e-3, 0.1, 5])
    arguments = with_options(drawn, graph=KITE, delta=delta, budget=10**4, threads=1, **options)
    assert share_answered(question, arguments) > FEWEST_ANSWERED
