"""Each purpose-built figure draws its published table, under the names that its legend gives."""

from itertools import product
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from plots.inspection import (
    cell_at,
    colour_of,
    contours,
    curve,
    drawn,
    has_bars,
    in_words,
    legend_of,
    levels,
    panels,
    shades_at,
    titled,
)

from aspiration.plots.labels import METHOD_NAMES, settings
from aspiration.plots.style import STRATEGY_COLOURS
from aspiration.study.tables import read_table

PUBLISHED = Path(__file__).parents[2] / "results" / "published"
MINUS = "\N{MINUS SIGN}"


def published(experiment, figure=None, **context):
    table = read_table(PUBLISHED / f"{experiment}.csv")
    return table, drawn(figure or experiment, table, **context)


def check_methods(figure, ax, rows, x, y, scaled=lambda values, rows: values, colour=None):
    """Each method's values have its colour, or the series', and simulated ones have their bars."""
    for method, part in rows.groupby("method"):
        label = "simulation" if method == "simulate" else METHOD_NAMES[method]
        line = curve(ax, part[x], scaled(part[y], part), colour or colour_of(figure, label))
        assert (line.get_linestyle() == "None") == (method == "simulate")
        if method == "simulate" and y.startswith("rho"):
            ends = (scaled(part[f"{end}_{y[-1]}"], part) for end in ("low", "high"))
            assert has_bars(ax, part[x], *ends)


def times_n(rho, rows):
    return rho * rows["N"]


def test_phases():
    table, figure = published("phases")
    for graph, rows in table.groupby("graph"):
        ax = titled(figure, graph)
        boundary = rows["critical_ratio"]
        curve(ax, boundary, rows["mean_alpha_d"], colour_of(figure, "exact"))
        curve(ax, rows["limit_critical_ratio"], rows["mean_alpha_d"], colour_of(figure, "Conc"))
        inner = rows.sort_values("mean_alpha_d")[1:-1]
        for row, ratio in product(inner.itertuples(), np.linspace(*ax.get_xlim(), 12)[1:-1]):
            is_c = (ratio > row.critical_ratio) == (row.favoured == "above")
            winner = "C" if is_c else "D"
            assert shades_at(ax, ratio, row.mean_alpha_d) == {STRATEGY_COLOURS[winner]}
    for strategy, colour in STRATEGY_COLOURS.items():
        assert colour_of(figure, f"{strategy} favoured") == colour


def test_regions():
    table, figure = published("regions")
    colours = {1: colour_of(figure, r"\rho_C > 1/N"), 2: colour_of(figure, r"\rho_D > 1/N")}
    assert colours == {1: STRATEGY_COLOURS["C"], 2: STRATEGY_COLOURS["D"]}
    for (gap, k), rows in table.groupby(["gap", "k"]):
        ax = titled(figure, settings({"gap": gap, "k": k}))
        fourth = rows[rows["conclusion"] == 4]
        curve(ax, fourth["T"], fourth["boundary_S"], colour_of(figure, r"\rho_C > \rho_D"))
        for T, S in product((0.5, 1, 1.5), np.linspace(-0.97, 0.97, 14)):
            expected = {
                colours[row.conclusion]
                for row in rows[(rows["T"] == T) & (rows["conclusion"] != 4)].itertuples()
                if (row.boundary_S < S) == (row.side == "above")
            }
            assert shades_at(ax, T, S) == expected


def test_drawing():
    table, figure = published("network_drawings", "drawing")
    for ax, (graph, edges) in zip(panels(figure), table.groupby("graph", sort=False), strict=True):
        assert ax.get_title().startswith(f"{in_words(graph)}, N = ")
        lines, nodes = ax.collections
        places, fills = nodes.get_offsets(), nodes.to_rgba(nodes.get_array())
        assert np.array_equal(lines.get_segments(), places[edges[["source", "target"]].to_numpy()])
        for end in ("source", "target"):
            shown = [to_hex(fill) for fill in fills[edges[end]]]
            assert shown == list(edges[f"{end}_strategy"].map(STRATEGY_COLOURS))
        widths = pd.Series(lines.get_linewidths())
        assert widths[np.argsort(edges["weight"].to_numpy())].is_monotonic_increasing
        assert (widths.nunique() > 1) == (edges["weight"].nunique() > 1)
    assert colour_of(figure, "cooperator") == STRATEGY_COLOURS["C"]


def test_selection():
    table, figure = published("selection")
    for graph, rows in table.groupby("graph"):
        check_methods(figure, titled(figure, graph), rows, "delta", "rho_c", times_n)
        assert levels(titled(figure, graph), "y") == {colour_of(figure, "neutral"): 1}


def test_sizes():
    table, figure = published("sizes")
    for ax, side in zip(panels(figure), "cd", strict=True):
        assert f"rho_{side.upper()}" in ax.get_ylabel()
        for family, rows in table.groupby(table["graph"].str.partition(":")[0]):
            curve(ax, rows["N"], rows[f"log10_rho_{side}"], colour_of(figure, family))
            curve(ax, rows["N"], -np.log10(rows["N"]), colour_of(figure, "neutral"))


def test_times():
    table, figure = published("times")
    for ax, time in zip(panels(figure), ("absorption", "fixation"), strict=True):
        assert time in ax.get_ylabel()
        for graph, rows in table.groupby("graph"):
            colour = colour_of(figure, graph)
            check_methods(figure, ax, rows, "delta", f"{time}_time_c", colour=colour)
            runs = rows.dropna(subset=f"stderr_{time}_time_c")
            mean, reach = runs[f"{time}_time_c"], 1.96 * runs[f"stderr_{time}_time_c"]
            assert has_bars(ax, runs["delta"], mean - reach, mean + reach)


def test_rare():
    table, figure = published("rare")
    for graph, rows in table.groupby("graph"):
        colour = colour_of(figure, graph)
        check_methods(figure, panels(figure)[0], rows, "delta", "rho_c", colour=colour)


@pytest.mark.parametrize(
    ("experiment", "quantities"),
    [("small_graphs", ("rho_c", "fixation_time_c")), ("networks", ("critical_ratio", "sigma"))],
)
def test_values_by_graph_and_rule(experiment, quantities):
    table, figure = published(experiment)
    facets = [rows for _, rows in table.groupby("delta")] if "delta" in table else [table]
    for ax, (rows, quantity) in zip(panels(figure), product(facets, quantities), strict=True):
        graphs = [label.get_text() for label in ax.get_xticklabels()]
        for rule, part in rows.dropna(subset=quantity).groupby("rule"):
            shown = {
                (graphs[round(x)], y)
                for line in ax.lines
                if to_hex(line.get_color()) == colour_of(figure, rule)
                and line.get_transform() == ax.transData
                for x, y in line.get_xydata()
                if np.isfinite(y)
            }
            assert shown == set(zip(map(in_words, part["graph"]), part[quantity], strict=True))


def test_collapse():
    table, figure = published("collapse")
    plane, timeline = panels(figure)
    for (mutants, source), rows in table.groupby(["mutants", "source"]):
        colour = to_hex(legend_of(figure)[f"{mutants} C at the start"].get_color())
        for ax, x in ((plane, rows["p_c"]), (timeline, rows["step"] / rows["N"])):
            line = curve(ax, x, rows["q_cc"], colour)
            assert (line.get_linestyle() == "None") == (source == "simulate")
    curve(plane, table["p_c"], table["steady_q_cc"], colour_of(figure, "quasi-steady"))


def test_initial_frequency():
    table, figure = published("initial_frequency")
    whole, excess = panels(figure)
    for b, rows in table.assign(p=table["mutants"] / table["N"]).groupby("b"):
        colour = colour_of(figure, f"b = {b:g}")
        check_methods(figure, whole, rows, "p", "rho_c", colour=colour)
        check_methods(figure, excess, rows, "p", "rho_c", lambda rho, at: rho - at["p"], colour)


def test_aspirations():
    table, figure = published("aspirations")
    dashes = {side: legend_of(figure)[rf"$\rho_{side.upper()}$"].get_linestyle() for side in "cd"}
    assert dashes["c"] != dashes["d"]
    for delta, (own, other) in product(table["delta"].unique(), ("cd", "dc")):
        ax = titled(figure, settings({"delta": delta, f"alpha_{other}": "0"}))
        assert ax.get_xlabel() == f"mean aspiration of {own.upper()}"
        rows = table[(table["delta"] == delta) & (table[f"alpha_{other}"] == "0")]
        for family, side in product(("uniform", "two-point"), "cd"):
            part = rows[rows[f"alpha_{own}"].str.startswith(family)]
            x, y = part[f"mean_alpha_{own}"], part["N"] * part[f"rho_{side}"]
            assert curve(ax, x, y, colour_of(figure, family)).get_linestyle() == dashes[side]


def test_benefit():
    table, figure = published("benefit")
    for ax, side in zip(panels(figure), "cd", strict=True):
        assert f"rho_{side.upper()}" in ax.get_ylabel()
        for graph, rows in table.groupby("graph"):
            colour = colour_of(figure, graph)
            check_methods(figure, ax, rows, "b", f"rho_{side}", times_n, colour)
            assert levels(ax, "x")[colour] == pytest.approx(1.5 * rows["k"].iloc[0])


def percent_over_neutral(rho, rows):
    return 100 * (rho * rows["N"] - 1)


def test_crossing():
    table, figure = published("both_sides", "crossing")
    for graph, rows in table.groupby("graph"):
        ax, (N, k) = titled(figure, graph), rows[["N", "k"]].iloc[0]
        check_methods(figure, ax, rows, "b", "rho_c", percent_over_neutral)
        assert levels(ax, "x") == {
            colour_of(figure, "exact first order"): pytest.approx((3 * N - 5) / (2 * N / k - 5)),
            colour_of(figure, "pair approximation"): pytest.approx(1.5 * k),
        }


def test_rules():
    table, figure = published("rules")
    for rule, rows in table.groupby("rule"):
        check_methods(figure, titled(figure, rule), rows, "b", "rho_c", percent_over_neutral)
    [threshold] = levels(titled(figure, "death-birth"), "x").values()
    assert threshold == pytest.approx(98 / 23)  # (N - 2) / (N/k - 2)
    assert not levels(titled(figure, "birth-death"), "x")


def test_structure():
    table, figure = published("structure")
    sigma, ratio = panels(figure)
    for gap, rows in table.groupby("mean_alpha_d"):
        colour = colour_of(figure, f"= {gap:g} (")
        for ax, name, ink in ((sigma, "sigma", None), (ratio, "critical_ratio", colour)):
            assert curve(ax, rows["k"], rows[name], ink).get_marker() == "o"
            assert curve(ax, rows["k"], rows[f"limit_{name}"], ink).get_linestyle() == "--"


def test_finite_size():
    table, figure = published("finite_size")
    table["needed"] = table["critical_ratio"].where(table["favoured"] == "above")
    by_size, by_degree = panels(figure)
    for ax, x, series, value in ((by_size, "N", "k", 4), (by_degree, "k", "N", 50)):
        rows = table[table[series] == value]
        colour = colour_of(figure, f"{series} = {value}")
        assert curve(ax, rows[x], rows["needed"], colour).get_linestyle() == "-"
        assert curve(ax, rows[x], rows["limit_critical_ratio"]).get_linestyle() == "--"


def test_pair_error():
    others = {"pair_deviation": read_table(PUBLISHED / "pair_deviation.csv")}
    table, figure = published("pair_error", others=others)
    rho = table.pivot(index=["graph", "N", "k", "delta"], columns="method", values="rho_c")
    for (graph, N, k, delta), error in (100 * (rho["pair"] / rho["simulate"] - 1)).items():
        kind = "random regular" if graph.startswith("regular") else "lattice"
        ax = titled(figure, f"{kind}, δ = {delta:g}")
        x, y = (
            next(at for at, label in zip(*ticks, strict=True) if label.get_text() == f"{value:g}")
            for value, ticks in (
                (N, (ax.get_xticks(), ax.get_xticklabels())),
                (k, (ax.get_yticks(), ax.get_yticklabels())),
            )
        )
        assert cell_at(ax, x, y)[0] == pytest.approx(error)
        [words] = [each.get_text() for each in ax.texts if each.get_position() == (x, y)]
        assert float(words.split()[0].replace(MINUS, "-")) == pytest.approx(error, rel=5e-3)


def test_reach():
    table, figure = published("reach")
    for graph, rows in table[table["method"] == "exact"].groupby("graph"):
        ax, neutral = titled(figure, graph), -np.log10(rows["N"].iloc[0])
        log_c, log_d = rows["log10_rho_c"], rows["log10_rho_d"]
        tests = {
            r"C = 1/N": log_c - neutral,
            r"D = 1/N": log_d - neutral,
            r"C = \rho": log_c - log_d,
        }
        for label, margin in tests.items():
            points = contours(ax, colour_of(figure, label))
            on_grid = [(delta, b) for delta, b in points if delta in set(rows["delta"])]
            assert len(on_grid) > 5
            for delta, b in on_grid:
                at = rows["delta"] == delta
                assert np.interp(b, rows["b"][at], margin[at]) == pytest.approx(0, abs=1e-9)
        [region] = [each for each in ax.collections if getattr(each, "filled", False)]
        inner = rows["b"].between(*ax.get_ylim(), "neither") & rows["delta"].between(0.004, 0.8)
        is_shaded = region.get_paths()[0].contains_points(rows.loc[inner, ["delta", "b"]])
        assert list(is_shaded) == list((log_c > log_d)[inner])


def test_spread():
    table, figure = published("spread")
    for graph, rows in table.groupby("graph"):
        rho = rows.pivot(index="delta", columns="alpha_d", values="rho_c")
        for spec in rho.columns.drop("4"):
            [line] = [each for each in titled(figure, graph).lines if each.get_label() == spec]
            assert to_hex(line.get_color()) == colour_of(figure, spec)
            assert list(line.get_xdata()) == list(rho.index)
            change = (rho[spec] / rho["4"] - 1).abs()
            assert np.nan_to_num(line.get_ydata()) == pytest.approx(list(change), 1e-6, 1.1e-9)


def test_validation():
    table = read_table(PUBLISHED / "validation.csv").dropna(subset="z").reset_index(drop=True)
    table["stream"] = table.index // 2
    table.loc[0, ["z", "passed"]] = 6.0, False
    table = pd.concat([table, table.iloc[[1]].assign(z=np.nan, passed=np.nan)], ignore_index=True)
    figure = drawn("validation", table)
    scores, quantiles = panels(figure)
    curve(scores, [1], [6], colour_of(figure, "failed"))
    rhos = table[1:-1][table["quantity"][1:-1].str.startswith("rho")]
    curve(scores, rhos.index + 1, rhos["z"], colour_of(figure, "probability"))
    independent = np.sort(table["z"][:-1:2])
    shares = (np.arange(len(independent)) + 0.5) / len(independent)
    curve(quantiles, list(map(NormalDist().inv_cdf, shares)), independent)
    assert figure.subfigs[0].get_suptitle().endswith("withheld, and so not compared: 1")
