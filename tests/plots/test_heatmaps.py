"""A grid over two numeric axes is a heat map, which colours effects and never noise."""

import numpy as np
import pandas as pd
import pytest
from plots.inspection import cell_at, contours, drawn, favours, legend_of, panels
from plots.studies import figure_of, study_of

from aspiration.errors import InputError
from aspiration.plots.catalog import choose_figure
from aspiration.plots.curves import WITHHELD
from aspiration.plots.planes import plane_of
from aspiration.plots.quantities import sides_of_neutral
from aspiration.plots.style import BLACK

EIGHT = "{from: 2, to: 9, count: 8}"
PLANE = "R: 1, P: 0, S: {from: -1, to: 1, count: 9}, T: {from: 0, to: 2, count: 9}, delta: 0.2"
DONATION = f"b: {EIGHT}, c: 1"


def experiment_of(settings):
    return study_of(f"inherit: false\nexperiments: {{mine: {{{settings}}}}}").experiments["mine"]


@pytest.mark.parametrize(
    ("settings", "plane"),
    [
        (f"graph: 'cycle:6', {PLANE}", ("T", "S")),
        (f"graph: 'cycle:6', {PLANE}, x: S", ("S", "T")),
        (f"graph: 'cycle:6', {PLANE}, figure: sweep", None),
        (f"graph: 'cycle:6', {DONATION}, delta: [0, 0.1]", None),
        (f"graph: 'cycle:6', {DONATION}, delta: [0, 0.1], y: delta", ("b", "delta")),
        (f"graph: 'cycle:6', {DONATION}, delta: [0, 0.1], figure: heatmap", ("b", "delta")),
        (f"graph: 'complete:{{N}}', N: {EIGHT}, b: 2, c: 1, delta: 0.1", None),
        (f"graph: ['complete:{{N}}', 'star:{{N}}'], N: {EIGHT}, {DONATION}, delta: 0", ("b", "N")),
        (
            f"kind: threshold, graph: karate, c: {EIGHT}, alpha_d: {EIGHT}",
            ("c", "mean_alpha_d"),
        ),
        (f"kind: abundance, graph: 'cycle:6', mutation: 0.1, {PLANE}", ("T", "S")),
        (f"kind: trajectory, graph: 'cycle:6', steps: 5, {PLANE}", ("T", "S")),
        (f"kind: collapse, graph: petersen, steps: [0, 5], {PLANE}", ("T", "S")),
        (f"kind: regions, k: 4, R: 1, P: 0, T: {EIGHT}, gap: {EIGHT}", ("T", "gap")),
    ],
)
def test_when_a_heat_map_is_chosen(settings, plane, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    experiment = experiment_of(settings)
    assert (figure_of(experiment) == "heatmap") == (plane is not None)
    if plane:
        assert plane_of(experiment.points, *map(experiment.settings.get, "xy")) == plane


def test_a_vertical_axis_that_does_not_vary_is_refused():
    with pytest.raises(InputError, match="has none over delta and another axis"):
        choose_figure("fixation", None, None, [{"b": 1, "delta": 0}, {"b": 2, "delta": 0}], "delta")


def test_each_cell_holds_its_row_and_the_contour_parts_the_sides(table):
    rows = table(f"graph: 'cycle:6', rule: [aspiration, pairwise], {PLANE}")
    axes = panels(drawn("heatmap", rows))
    for index, (rule, part) in enumerate(rows.groupby("rule", sort=False)):
        for ax, side in zip(axes[2 * index :], "cd", strict=False):
            assert ax.get_title("left").startswith(rule)
            part = part.assign(effect=np.log10(6 * part[f"rho_{side}"]))
            for row in part[part["effect"].abs() > 0.01].itertuples():
                value, colour = cell_at(ax, row.T, row.S)
                assert value == pytest.approx(row.effect)
                assert favours(colour) == ("C" if (row.effect > 0) == (side == "c") else "D")
            crossings = [(T, S) for T, S in contours(ax, BLACK) if T in set(part["T"])]
            assert crossings
            for T, S in crossings:
                column = part[part["T"] == T]
                assert np.interp(S, column["S"], column["effect"]) == pytest.approx(0, abs=1e-9)


def test_thresholds_that_are_no_ratio_are_named(table):
    rows = table("kind: threshold, graph: 'regular:20,{k}', k: [4,6,8,10,12], alpha_d: [0,1,2,3,4]")
    ratio, sigma = panels(drawn("heatmap", rows))
    assert cell_at(ratio, 4, 0)[0] == pytest.approx(11)  # (3N - 5) / (2N/k - 5)
    assert cell_at(ratio, 8, 0) == cell_at(ratio, 12, 0) == "C never favoured"
    assert cell_at(ratio, 8, 4) == "C always favoured"
    assert cell_at(ratio, 12, 4) == "C favoured only below a ratio"
    assert [favours(cell_at(sigma, k, 0)[1]) for k in (4, 12)] == ["C", "D"]
    assert contours(sigma, BLACK)[:, 0] == pytest.approx(8)


def simulated_plane(truth, runs=32, seed=0):
    """A table of abundances, each the mean of normal runs about the truth."""
    T, S = (each.ravel() for each in np.meshgrid(np.linspace(0, 2, 21), np.linspace(-1, 1, 21)))
    samples = truth(T, S) + np.random.default_rng(seed).normal(0, 0.05, (runs, len(T)))
    results = {"abundance_c": samples.mean(0), "stderr": samples.std(0, ddof=1) / runs**0.5}
    fixed = {"graph": "g", "N": 10, "k": 3, "R": 1, "P": 0, "b": np.nan, "c": np.nan}
    return pd.DataFrame({"T": T, "S": S, **fixed, "method": "simulate", "runs": runs, **results})


@pytest.mark.parametrize("runs", [3, 32])
def test_pure_noise_is_seldom_coloured_anywhere(runs):
    """Each map has a 5% risk, so 200 exceed 22 false ones with a probability of 2e-4."""
    maps = (simulated_plane(lambda T, S: 0.5, runs, seed) for seed in range(200))
    assert sum(sides_of_neutral(rows, "abundance_c", len(rows)).any() for rows in maps) <= 22


def test_noise_is_grey_and_has_no_contour_and_a_withheld_cell_says_so():
    rows = simulated_plane(lambda T, S: 0.5 + 0.2 * (S > 0.75) - 0.2 * ((S > 0.45) & (S < 0.75)))
    rows.loc[0, ["abundance_c", "stderr"]] = np.nan
    figure = drawn("heatmap", rows)
    [ax] = panels(figure)
    assert [favours(cell_at(ax, 1, S)[1]) for S in (0.6, 0.9)] == ["D", "C"]
    assert cell_at(ax, 1, -0.5).startswith("within noise of neutral")
    assert cell_at(ax, 0, -1) == WITHHELD
    assert {WITHHELD, cell_at(ax, 1, -0.5), "neutral"} <= legend_of(figure).keys()
    assert contours(ax, BLACK)[:, 1] == pytest.approx(0.75, abs=0.02)


def test_a_few_fixations_are_judged_by_their_count():
    wins = np.array([0, 0, 3, 30])
    runs = np.array([100, 10_000, 100, 100])
    rows = pd.DataFrame({"fixations_c": wins, "runs_c": runs, "rho_c": wins / runs})
    rows = rows.assign(method="simulate", estimator_c="count", stderr_c=0.0, mutants=1, N=100, k=2)
    assert list(sides_of_neutral(rows, "rho_c")) == [0, -1, 0, 1]


def test_runs_that_all_ended_alike_show_an_effect_only_if_they_are_many():
    rows = pd.DataFrame({"runs": [2, 30], "share_c": 0.0, "stderr": 0.0, "method": "simulate"})
    assert list(sides_of_neutral(rows.assign(mutants=5, N=10), "share_c")) == [0, -1]


def test_one_run_is_not_coloured_as_an_effect(table):
    rows = table(f"kind: trajectory, graph: 'torus:4x4', steps: 40, runs: 1, frames: 2, {PLANE}")
    figure = drawn("heatmap", rows)
    ax, bar = figure.axes
    assert "too few to tell an effect from noise" in bar.get_ylabel()
    assert ax.collections[0].get_cmap().name == "viridis"
    for row in rows[rows["step"] == 40].itertuples():
        assert cell_at(ax, row.T, row.S)[0] == row.share_c
