import csv
import math
import threading
from dataclasses import replace

import numpy as np
import pytest
from oracle import FALSE_ALARM, RULES, Z_LIMIT, weighted_graph
from outside import FOLDER, needs_folder
from scipy import stats

from aspiration import Game, InputError, SolverError, fixation
from aspiration.methods.options import Options
from aspiration.methods.simulate import fixation as simulate
from aspiration.methods.simulate.fixation import Kernel, estimators, kernel_for
from aspiration.methods.simulate.fixation.campaign import Campaign, Plan, plan_for
from aspiration.methods.simulate.fixation.runs import Feature, Tally
from aspiration.methods.simulate.fixation.samplers import SAMPLERS, UNTUNED, Sampler, Tuning
from aspiration.methods.tuned import chains
from aspiration.model.distributions import parse_distribution
from aspiration.model.problem import Problem
from aspiration.model.rules import load_rule
from aspiration.networks.specs import load_graph

GAME = Game(4, -0.5, 3, 1)
ASPIRATIONS = {"alpha_c": "uniform:-1,3", "alpha_d": "two-point:0,4,0.3"}
COEXISTENCE = {"game": Game(0, 4, 4, 0), "delta": 2, "rule": "pairwise", "method": "simulate"}
GRAPHS = {
    "cycle": "cycle:8",
    "complete": "complete:8",
    "regular": "petersen",
    "irregular": "barabasi-albert:9,2",
    "weighted": weighted_graph(8, seed=5),
}


def problem_on(graph, delta, rule="aspiration"):
    return Problem(
        load_graph(graph),
        GAME,
        delta,
        *map(parse_distribution, ASPIRATIONS.values()),
        load_rule(rule),
    )


def assert_agree(first, second, suffix=""):
    for name in ("rho", "absorption_time", "fixation_time"):
        error = f"stderr_{name}".removesuffix("_rho") + suffix
        stderr = np.hypot(first[error], second.get(error, 0))
        assert abs(first[name + suffix] - second[name + suffix]) < Z_LIMIT * stderr, name


def stepwise_loop(problem, runs):
    """Every step, by the engine, which shares no rate with the tuned kernels."""
    by_steps, go_on = Tuning(takes_every_step=True), np.zeros(1, np.uint8)
    tally = SAMPLERS[Kernel.ENGINE](problem).tally(np.uint64(1), runs, go_on, by_steps)
    return {**estimators.by_counting(tally).side, **estimators.mean_times(tally, 0, "C")[0]}


@pytest.fixture
def on_chains(monkeypatch):
    """Small cycles and complete graphs then get the kernel that large ones get."""
    monkeypatch.setattr(simulate, "_MOST_EDGES_BESIDE_A_CHAIN", 0)


def sluggish_voter(node, neighbours, delta):
    opposed = 0
    for neighbour in neighbours:
        opposed += neighbour.is_c != node.is_c
    return 1e-12 * math.exp(-delta * node.payoff) * opposed / node.degree


def stubborn(node, neighbours, delta):
    for neighbour in neighbours:
        if neighbour.is_c == node.is_c:
            return 0.0
    return 1.0


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("kind", GRAPHS)
@pytest.mark.usefixtures("on_chains")
def test_kernels_match_exact_answers(kind, rule):
    question = {"graph": GRAPHS[kind], "game": GAME, "delta": 0.3, "rule": rule, "times": True}
    exact = fixation(**question, **ASPIRATIONS).as_dict()
    assert_agree(
        fixation(**question, **ASPIRATIONS, method="simulate", runs=40000).as_dict(), exact, "_c"
    )
    loop = stepwise_loop(problem_on(GRAPHS[kind], 0.3, rule), 20000)
    assert_agree({f"{name}_c": value for name, value in loop.items()}, exact, "_c")


@pytest.mark.parametrize(
    ("graph", "rule", "on_hubs"),
    [
        ("regular:60,4", "aspiration", False),
        ("karate-weighted", "imitation", False),
        ("star:30", "birth-death", True),
    ],
)
def test_kernels_match_the_stepwise_loop_past_exact_sizes(graph, rule, on_hubs):
    problem = problem_on(graph, 0.01, rule)
    assert (kernel_for(problem) == Kernel.HUBS) == on_hubs
    fast = simulate.solve(problem, Options(runs=8000, times=True)).as_dict()
    loop = {f"{name}_c": value for name, value in stepwise_loop(problem, 8000).items()}
    assert_agree(fast, loop, "_c")


def test_the_hub_kernel_matches_exact_answers(monkeypatch):
    monkeypatch.setattr("aspiration.methods.simulate.fixation._BREAK_EVEN", 0)
    for delta in (0.001, 0.5):
        question = {"delta": delta, "rule": "birth-death", "times": True}
        exact = fixation(GRAPHS["irregular"], GAME, **question).as_dict()
        simulated = fixation(GRAPHS["irregular"], GAME, **question, method="simulate")
        assert_agree(simulated.as_dict(), exact, "_d")


@pytest.mark.parametrize("kind", GRAPHS)
@pytest.mark.usefixtures("on_chains")
def test_several_mutants(kind):
    question = {"graph": GRAPHS[kind], "game": GAME, "delta": 0.2, "mutants": 3, "times": True}
    simulated = fixation(**question, method="simulate", runs=40000)
    assert_agree(simulated.as_dict(), fixation(**question).as_dict(), "_d")


@pytest.mark.parametrize("rule", RULES)
def test_the_drift_resolves_an_effect_that_counting_cannot(rule):
    question = {"graph": "karate-weighted", "game": GAME, "delta": 1e-6, "rule": rule}
    drift, count = (fixation(**question, runs=30000, estimator=e) for e in ("drift", "count"))
    first_order = fixation(**question, method="weak").rho_c
    assert abs(drift.rho_c - first_order) < Z_LIMIT * drift.stderr_c
    assert 2 * Z_LIMIT * drift.stderr_c < abs(first_order - 1 / 34) < count.stderr_c


@pytest.mark.parametrize("game", [Game(5, 5, 0, 0), Game(3, 0, 4, 3), Game(0, 2, 2, 0)])
def test_the_drift_is_no_worse_than_counting_under_strong_selection(game):
    question = {"graph": "petersen", "game": game, "delta": 1, "method": "simulate"}
    question |= {"alpha_c": 2, "alpha_d": 2, "runs": 30000}
    drift, count = (fixation(**question, estimator=e) for e in ("drift", "count"))
    assert drift.stderr_c < 1.05 * count.stderr_c


@pytest.mark.parametrize("amount", [{"runs": 50001}, {"precision": 0.004}, {"estimator": "split"}])
@pytest.mark.parametrize("kind", ["cycle", "weighted"])
@pytest.mark.usefixtures("on_chains")
def test_threads_and_shards_change_no_digit(kind, amount):
    problem = problem_on(GRAPHS[kind], 0.3)
    alone = simulate.solve(problem, Options(threads=1, **amount))
    shards = [simulate.shard(problem, Options(**amount), index, 5) for index in range(5)]
    assert simulate.solve(problem, Options(threads=2, **amount)) == alone
    assert simulate.solve(problem, Options(**amount), shards) == alone
    assert simulate.solve(problem, Options(seed=1, **amount)).rho_c != alone.rho_c
    assert alone.runs_c == amount.get("runs", alone.runs_c)
    assert alone.stderr_c <= amount.get("precision", 1) * alone.rho_c


def test_shards_spare_the_work(monkeypatch):
    problem, options = problem_on("petersen", 0.001), Options(runs=50000)  # it has no pilot
    shards = [simulate.shard(problem, options, index, 2) for index in range(2)]
    monkeypatch.delattr(Sampler, "tally")
    assert simulate.solve(problem, options, shards).runs_c == 50000


def test_no_fixation_still_has_an_interval():
    result = fixation("cycle:50", Game(0, 0, 1, 1), 2, method="simulate", runs=1000)
    assert (result.rho_c, result.low_c, result.fixations_c) == (0, 0, 0)
    assert stats.binom.pmf(0, 1000, result.high_c) == pytest.approx(0.025)
    assert result.stderr_c > 0
    assert result.as_dict()["log10_rho_c"] is None
    assert "C fixed in 0 of 1000 runs" in result.notes[0]


@pytest.mark.parametrize("graph", ["complete:30", "torus:3x4"])
@pytest.mark.usefixtures("on_chains")
def test_a_precision_reaches_rare_fixation(graph):
    question = {"graph": graph, "game": Game(0, 0, 1, 1), "delta": 2, "rule": "pairwise"}
    exact, result = fixation(**question), fixation(**question, method="simulate", precision=0.05)
    assert exact.rho_c < 1e-9
    assert result.estimator_c == "split"
    assert result.stderr_c <= 0.05 * result.rho_c
    assert abs(result.rho_c - exact.rho_c) < Z_LIMIT * result.stderr_c
    with pytest.raises(SolverError, match="gives no times"):
        fixation(**question, method="simulate", precision=0.05, times=True)


def test_an_unreachable_precision_is_refused():
    with pytest.raises(InputError, match="would take about"):
        fixation("petersen", GAME, 0.3, method="simulate", precision=1e-9)


@pytest.mark.parametrize("graph", ["complete:100", "regular:100,10"])
@pytest.mark.parametrize("estimator", ["auto", "split"])
@pytest.mark.usefixtures("on_chains")
def test_the_budget_ends_coexistence_without_a_number(graph, estimator):
    with pytest.raises(SolverError, match=r"budget of 100,000 events.*ask for a trajectory"):
        fixation(graph, **COEXISTENCE, budget=10**5, estimator=estimator)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("graph", ["complete:2", "complete:3", "star:3"])
@pytest.mark.parametrize("delta", [0, 0.3])
def test_the_smallest_graphs(graph, rule, delta):
    question = {"graph": graph, "game": GAME, "delta": delta, "rule": rule}
    exact = fixation(**question, times=True).as_dict()
    simulated = fixation(**question, times=True, method="simulate", runs=5000)
    assert_agree(simulated.as_dict(), exact, "_c")
    split = fixation(**question, method="simulate", estimator="split")
    assert abs(split.rho_d - exact["rho_d"]) < stats.t.isf(FALSE_ALARM, 31) * split.stderr_d


@pytest.mark.parametrize("runs", [1, 2, 3, 60])
def test_a_handful_of_runs_gives_a_wide_interval(runs):
    result = fixation("petersen", GAME, 0.3, method="simulate", runs=runs, times=True)
    assert result.low_c <= result.rho_c <= result.high_c
    assert result.high_c - result.low_c > 1 / runs - 0.03
    assert math.isnan(result.absorption_time_c)


@pytest.mark.parametrize("graph", ["cycle:8", "complete:8"])
@pytest.mark.usefixtures("on_chains")
def test_node_by_node_shows_a_wrong_rate_of_the_chain(graph, monkeypatch):
    problem, options = problem_on(graph, 0.3), Options(times=True, runs=20000)
    exact = fixation(graph, GAME, 0.3, **ASPIRATIONS, times=True).as_dict()
    chain = chains.chain_of(problem)
    wrong = replace(chain, log_up=chain.log_up + 0.1)
    monkeypatch.setattr(
        "aspiration.methods.simulate.fixation.chain_kernel.chain_of", lambda _: wrong
    )
    assert_agree(simulate.solve_node_by_node(problem, options).as_dict(), exact, "_c")
    with pytest.raises(AssertionError):
        assert_agree(simulate.solve(problem, options).as_dict(), exact, "_c")


@pytest.mark.parametrize("kernel", [Kernel.EDGES, Kernel.HUBS, Kernel.ENGINE])
@pytest.mark.parametrize("decided", [2, 5])
def test_early_stopping_keeps_the_mean_wherever_it_stops(kernel, decided):
    problem = problem_on(
        GRAPHS["irregular" if kernel == Kernel.HUBS else "weighted"], 0.3, "birth-death"
    )
    truth = fixation(problem.graph, GAME, 0.3, rule="birth-death").rho_c
    campaign = Campaign(problem, Options(), 0, "C", kernel)
    plan = Plan(100_000, 10_000, tuning=Tuning(rate=-2.0, decided=decided))
    tally = campaign.extended(Tally.empty(), plan, "runs")
    side = campaign.from_tally(tally, plan).side
    assert abs(side["rho"] - truth) < Z_LIMIT * side["stderr"]
    most_variance = tally.total(Feature.FIXED, Feature.FIXED)
    assert abs(tally.fixations - truth * tally.runs) < Z_LIMIT * math.sqrt(most_variance)


def test_runs_stop_early_only_where_nothing_needs_their_end():
    problem = Problem(load_graph("regular:100,4"), Game(1, 1, 0, 0), 0.5, rule="birth-death")

    def decided(**options):
        campaign = Campaign(problem, Options(**options), 0, "C", Kernel.EDGES)
        return plan_for(campaign).tuning.decided

    assert decided() < 50
    assert decided(times=True) is decided(estimator="count") is decided(runs=1000) is None
    # The Moran process's closed form holds on any regular graph.
    result = simulate.solve(problem, Options(runs=30000))
    assert abs(result.rho_c - (1 - 1 / 1.5) / (1 - 1.5**-100)) < Z_LIMIT * result.stderr_c
    assert result.stderr_c < 0.3 * math.sqrt(2 / 9 / 30000)


@pytest.mark.parametrize(
    "choices",
    [
        {"rule": "birth-death", "aggregation": "sum", "fitness": "exponential", "delta": 2},
        {"rule": "aspiration", "alpha_c": 0, "alpha_d": 0, "delta": 10},
    ],
)
def test_states_far_below_their_bounds_cost_no_more(choices):
    question = {"graph": GRAPHS["irregular"], "game": Game(3, 0, 0, 3), "mutants": 4}
    question |= choices
    exact = fixation(**question)
    simulated = fixation(**question, method="simulate", runs=2000, budget=10**6)
    assert abs(simulated.rho_c - exact.rho_c) < Z_LIMIT * simulated.stderr_c


def test_a_slow_rule_of_the_users_costs_no_more():
    question = {"graph": GRAPHS["weighted"], "game": GAME, "delta": 0.2, "rule": sluggish_voter}
    exact = fixation(**question, times=True).as_dict()
    assert exact["absorption_time_c"] > 1e12
    simulated = fixation(**question, times=True, method="simulate", precision=0.04).as_dict()
    assert simulated["stderr_c"] <= 0.04 * simulated["rho_c"]
    assert_agree(simulated, exact, "_c")


def test_a_frozen_population_is_reported_at_once():
    with pytest.raises(SolverError, match=r"no node can change.*trajectory"):
        fixation("cycle:1000", GAME, 0.1, rule=stubborn, mutants=500, method="simulate")


@pytest.mark.parametrize("kind", ["cycle", "weighted"])
@pytest.mark.usefixtures("on_chains")
def test_by_node(kind):
    question = {"graph": GRAPHS[kind], "game": GAME, "delta": 0.3, "times": True}
    effort = {"method": "simulate", "runs": 10000}
    result = fixation(**question, **effort, by_node=True)
    assert replace(result, by_node=None) == fixation(**question, **effort)
    assert [each.node for each in result.by_node] == list(load_graph(GRAPHS[kind]).nodes)
    for each in result.by_node:
        exact = fixation(**question, start=[each.node])
        assert abs(each.rho_c - exact.rho_c) < Z_LIMIT * each.stderr_c
        assert abs(each.rho_d - exact.rho_d) < Z_LIMIT * each.stderr_d


def test_shards_by_node(monkeypatch):
    problem, options = problem_on("star:4", 0.001), Options(by_node=True)
    alone = simulate.solve(problem, options)
    shards = [simulate.shard(problem, options, index, 3) for index in range(3)]
    monkeypatch.delattr(Sampler, "tally")
    assert simulate.solve(problem, options, shards) == alone


@needs_folder
def test_outside_answers_with_every_choice():
    for row in csv.DictReader((FOLDER / "choices.csv").read_text().splitlines()):
        names = ("rule", "alpha_c", "alpha_d", "aggregation", "fitness", "start")
        choices = {name: row[name] for name in names if row[name]}
        choices["aspirations"] = FOLDER / row["aspirations"] if row["aspirations"] else None
        question = FOLDER / row["graph"], Game(*(float(row[name]) for name in "RSTP"))
        result = fixation(*question, float(row["delta"]), **choices, method="simulate", runs=20000)
        assert abs(result.rho_c - float(row["rho_c"])) < Z_LIMIT * result.stderr_c, row
        assert abs(result.rho_d - float(row["rho_d"])) < Z_LIMIT * result.stderr_d, row


def test_an_interrupt_stops_an_endless_run(ended_by_ctrl_c):
    fixation("petersen", GAME, 0.1, method="simulate", runs=1)  # compile first
    before = threading.active_count()
    with ended_by_ctrl_c(1):
        fixation("regular:100,10", **COEXISTENCE, budget=10**10)
    assert threading.active_count() <= before


@pytest.mark.parametrize("kernel", [Kernel.EDGES, Kernel.HUBS, Kernel.ENGINE])
def test_a_run_that_is_cut_off_leaves_nothing_to_the_next(kernel):
    """Leftover mutants could leave too few nodes for the next run's, and stall it for good."""
    problem = Problem(load_graph("barabasi-albert:9,2"), GAME, 0.1, rule="birth-death", mutants=2)
    sampler, go_on = SAMPLERS[kernel](problem), np.zeros(1, np.uint8)
    fresh = sampler.tally(np.uint64(1), 20, go_on, UNTUNED).as_row()
    sampler.budget, usual = 1, sampler.budget
    with pytest.raises(SolverError):
        sampler.tally(np.uint64(2), 20, go_on, UNTUNED)
    sampler.budget = usual
    assert np.array_equal(sampler.tally(np.uint64(1), 20, go_on, UNTUNED).as_row(), fresh)
