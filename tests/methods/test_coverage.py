"""An estimate covers the truth at its stated rate, or is withheld with a note."""

import math

import lumped
import numpy as np
import pytest
from conformance import reference
from coverage_study import CASES, HUB_CASES, ORDINARY, hub_study, study, summary, widths
from oracle import FALSE_ALARM, RULES, Z_LIMIT
from scipy import stats

from aspiration import Game, fixation
from aspiration.methods.simulate.fixation import edge_layout
from aspiration.methods.simulate.fixation.controls import no_sums
from aspiration.methods.simulate.fixation.estimators import mean_times
from aspiration.methods.simulate.fixation.runs import Leg, Tally, record
from aspiration.methods.simulate.fixation.samplers import EngineSampler
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph

TIMES = ["absorption_time", "fixation_time"]


@pytest.fixture(scope="module")
def table():
    sample = np.random.default_rng(0).choice(len(CASES), 60, replace=False)
    return study([CASES[index] for index in sample], seeds=[0])


@pytest.mark.parametrize("by", ["quantity", "delta", "rule", "game", "start"])
def test_no_group_misses_more_often_than_chance_allows(table, by):
    counts = summary(table, by)
    assert (counts["missed"] <= counts["allowed"]).all(), counts


def test_no_interval_misses_by_far(table):
    # The heaviest tail of an honest error is that of splitting, with its 32 replicates.
    limit = stats.t.isf(FALSE_ALARM / 2 / len(table), 31) / stats.t.isf(0.025, 31)
    assert table["miss"].max() < limit


def test_nothing_is_withheld_under_weak_selection(table):
    assert table[table["delta"] < 0.1]["miss"].notna().all()
    assert table["quantity"].nunique() == 5


def test_error_bars_on_hubs_cover_the_truth_and_are_not_too_wide():
    quick = [case for case in HUB_CASES if case[1] not in ("birth-death", "user's")]
    sample = np.random.default_rng(0).choice(len(quick), 24, replace=False)
    table = hub_study([quick[index] for index in sample], seeds=range(4))
    counts = summary(table, "selection")
    assert (counts["missed"] <= counts["allowed"]).all(), counts
    ordinary = widths(table[table["selection"].isin(ORDINARY)], "quantity")
    assert (ordinary["width"] <= ordinary["allowed"]).all(), ordinary


def test_a_rare_change_of_the_hub_is_within_the_error_bar():
    """A mutant almost always wins from the hub and loses from a leaf; runs show nothing else."""
    model = {"rule": "pairwise", "aggregation": "sum"}
    truth = lumped.Chain(lumped.star(500), (2, 0, 0, 1), 1, **model).fixation()
    assert truth["rho_c"] == pytest.approx(0.001995374102, rel=1e-8)
    for seed in range(4):
        found = fixation("star:500", Game(2, 0, 0, 1), 1, **model, seed=seed)
        assert abs(found.rho_c - truth["rho_c"]) < Z_LIMIT * found.stderr_c
        assert abs(found.rho_d - truth["rho_d"]) < Z_LIMIT * found.stderr_d
        assert found.stderr_c < 0.2 * math.sqrt(truth["rho_c"] / found.runs_c)  # counting's error


@pytest.mark.parametrize(
    ("graph", "game", "choices"),
    [
        ("cycle:10", Game(5, 0, 1, 4), {"delta": 4}),
        ("complete:6", Game(3, 0, 5, 1), {"delta": 5, "alpha_c": 1, "alpha_d": 1}),
        ("complete:10", Game(5, 0, 0, 5), {"delta": 1, "rule": "pairwise", "mutants": 9}),
    ],
)
def test_times_are_withheld_while_an_outcome_is_nearly_unseen(graph, game, choices):
    result = fixation(graph, game, **choices, times=True, method="simulate")
    for time in TIMES:
        assert math.isnan(getattr(result, f"{time}_c"))
        assert result.as_dict()[f"stderr_{time}_c"] is None
    assert any("from C is withheld" in note and "exact" in note for note in result.notes)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("game", [Game(5, 0, 1, 4), Game(1, 3, 4, 0), Game(3, 0, 5, 1)])
def test_no_state_lasts_longer_than_the_longest_wait(game, rule):
    choices = {"rule": rule, "aggregation": "sum", "fitness": "exponential"}
    problem = Problem(load_graph("circulant:6:1,3"), game, 1.5, **choices)
    waits = -1 / np.diag(reference.generator_of(problem))[1:-1]
    assert waits.max() <= edge_layout.longest_wait(problem) * (1 + 1e-9)
    assert waits.max() <= EngineSampler(problem).longest_wait() * (1 + 1e-9)


def tally_of(times):
    """Every other run fixes."""
    tally = Tally.empty()
    for number, time in enumerate(times):
        record.py_func(tally, number, 1 - number % 2, 0.5, Leg(no_sums.py_func(), time, 1, 0))
    return tally


@pytest.mark.parametrize(
    ("first_time", "longest_wait", "reason"),
    [(1.0, 1e6, "may hold a state"), (1e4, 0, "a few long runs"), (1e200, 0, "too large")],
)
def test_times_are_withheld_where_rare_runs_could_carry_them(first_time, longest_wait, reason):
    times = np.random.default_rng(0).exponential(size=1000).tolist()
    side, notes = mean_times(tally_of(times), 0, "C")
    assert (side["absorption_time"], notes) == (pytest.approx(np.mean(times)), [])
    assert side["stderr_fixation_time"] == pytest.approx(stats.sem(times[::2]), rel=0.03)
    with np.errstate(over="ignore", invalid="ignore"):
        side, notes = mean_times(tally_of([first_time, *times[1:]]), longest_wait, "C")
    assert np.isnan(list(side.values())).all()
    assert reason in notes[0]


def test_splitting_next_to_fixation():
    question = {"graph": "complete:10", "game": Game(5, 0, 0, 5), "delta": 1, "rule": "pairwise"}
    result = fixation(**question, mutants=9, method="simulate", estimator="split")
    assert result.low_c < 0.99999453 < result.high_c
    assert abs(result.rho_c - 0.99999453) < Z_LIMIT * result.stderr_c < 0.01
