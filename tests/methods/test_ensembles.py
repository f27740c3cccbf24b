"""The mean over random graphs, and whether its error holds."""

import math

import numpy as np
import pytest
from scipy import stats

from aspiration import Game, InputError, abundance, critical, fixation, sweep, threshold, trajectory
from aspiration.methods.ensembles import draws_of, mean_of
from aspiration.methods.results import Fixation, Threshold, Trajectory

GAME = Game.donation(5, 1)
FAMILY = "barabasi-albert:8,2"
FALSE_ALARMS = 1e-4


def covered(answers, truth):
    return sum(abs(value - truth) <= 1.96 * error for value, error in answers)


@pytest.mark.parametrize(
    ("ask", "name", "error"),
    [
        (lambda graph, **more: fixation(graph, GAME, 0.1, **more), "rho_c", "stderr_c"),
        (
            lambda graph, **more: abundance(graph, GAME, 0.1, mutation=0.1, method="weak", **more),
            "slope",
            "stderr_slope",
        ),
        (lambda graph, **more: threshold(graph, **more), "sigma", "stderr_sigma"),
        (
            lambda graph, **more: critical("alpha_d", (0, 20), graph, GAME, **more),
            "value",
            "stderr",
        ),
    ],
)
def test_the_mean_is_that_of_the_familys_first_graphs(ask, name, error):
    alone = [getattr(ask(f"{FAMILY},{seed}"), name) for seed in range(3)]
    mean = ask(FAMILY, graphs=3)
    assert (mean.graphs, getattr(mean, name)) == (3, pytest.approx(np.mean(alone), rel=1e-12))
    high = stats.t.interval(0.95, 2, np.mean(alone), stats.sem(alone))[1]
    assert getattr(mean, name) + 1.959964 * getattr(mean, error) == pytest.approx(high)


def test_two_seeds_share_no_graph():
    draws = [*draws_of("regular:10,3", 50, 0), *draws_of("regular:10,3", 50, 1)]
    draws += draws_of("regular:10,3,2", 50, 0)
    assert len({graph.identity for graph in draws}) == 150


@pytest.fixture(scope="module")
def sigmas():
    return [threshold(f"barabasi-albert:16,2,{seed}") for seed in range(480)]


@pytest.mark.parametrize("count", [2, 3, 8])
def test_the_error_covers_the_mean_of_all_graphs_even_from_few(sigmas, count):
    """Without Student's widening, two graphs would cover 70% and three 81%."""
    truth = np.mean([answer.sigma for answer in sigmas])
    means = [mean_of(sigmas[first : first + count], 0) for first in range(0, 480, count)]
    hits = covered([(mean.sigma, mean.stderr_sigma) for mean in means], truth)
    assert stats.binomtest(hits, len(means), 0.95).pvalue > FALSE_ALARMS


def test_the_error_of_a_simulation_holds_the_noise_and_the_graphs():
    """With one run on each graph, shared random numbers would make the error far too small."""
    model = {"rule": "pairwise", "mutation": 0.1, "sweeps": 30, "window": 0.5, "runs": 1}
    # The game treats C and D alike, so their mean share is 1/2.
    answers = [
        trajectory("regular:10,3", Game(1, 0, 0, 1), 0.5, graphs=4, seed=seed, threads=1, **model)
        for seed in range(150)
    ]
    hits = covered([(each.mean_share_c, each.stderr_mean_share) for each in answers], 0.5)
    assert stats.binomtest(hits, len(answers), 0.95).pvalue > FALSE_ALARMS
    assert (answers[0].runs, answers[0].notes) == (4, ())


def test_every_point_of_a_sweep_has_the_same_graphs():
    table = sweep(fixation, graph=FAMILY, graphs=3, seed=4, b=[3, 5], c=1, delta=0.1)
    alone = [fixation(graph, GAME, 0.1).rho_c for graph in draws_of(FAMILY, 3, 4)]
    assert table.rho_c[1] == pytest.approx(np.mean(alone), rel=1e-12)


def rho(value, log10, **more):
    return Fixation("exact", value, 0.1, log10, -1, **more)


def test_tiny_probabilities_keep_their_mean_and_their_error():
    mean = mean_of([rho(1e-200, -200), rho(3e-200, math.log10(3) - 200)], 0)
    assert mean.stderr_c / 1e-200 == pytest.approx(12.7062 / 1.959964, rel=1e-5)
    mean = mean_of([rho(0, -900)] * 4 + [rho(0, -800)], 0)
    assert mean.log10_rho_c == pytest.approx(-800 - math.log10(5))
    assert "One graph gives over half of the mean rho_C" in mean.notes[0]


def test_what_one_graph_withholds_the_mean_withholds():
    mean = mean_of([rho(0.1, -1), rho(math.nan, math.nan, notes=("Too rare.",))], 0)
    assert math.isnan(mean.rho_c)
    assert mean.notes == ("On 1 of the 2 graphs: Too rare.",)


def test_graphs_that_agree_by_chance_keep_an_error_for_what_no_run_saw():
    assert mean_of([rho(0.1, -1, stderr_c=0.02)] * 4, 0).stderr_c == pytest.approx(0.005)
    one_run = Trajectory("simulate", (0, 9), (0.5, 0.0), (math.nan, math.nan), runs=1)
    assert math.isnan(mean_of([one_run] * 4, 0).stderr[-1])


def test_ratios_on_two_sides_of_a_pole_have_no_mean():
    mean = mean_of([Threshold(1.1, 21.0, "above"), Threshold(0.9, -19.0, "below")], 0)
    assert (mean.sigma, mean.critical_ratio, mean.favoured) == (1, None, "unknown")


@pytest.mark.parametrize(
    ("graph", "more", "cause"),
    [
        ("cycle:8", {"graphs": 3}, "random family"),
        (FAMILY, {"graphs": 1}, "graphs must be at least 2"),
        (FAMILY, {"graphs": 3, "by_node": True}, "by_node or graphs"),
    ],
)
def test_an_ensemble_that_means_nothing_is_refused(graph, more, cause):
    with pytest.raises(InputError, match=cause):
        fixation(graph, GAME, 0.1, **more)
