"""The figures of the modelling choices and the long run draw their tables, built small here."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from matplotlib.colors import to_hex
from plots.inspection import (
    cell_at,
    colour_of,
    curve,
    drawn,
    favours,
    has_bars,
    in_words,
    levels,
    panels,
    titled,
)

from aspiration import Game, fixation, threshold
from aspiration.networks.specs import load_graph
from aspiration.plots.readings import assortment, cooperators_in
from aspiration.plots.style import STRATEGY_COLOURS

NETWORKS = Path(__file__).parents[2] / "config" / "networks"
PARENTS = "rule: [aspiration, death-birth, pure-aspiration]"


def test_the_tables_of_aspirations_are_what_the_config_says():
    degrees = load_graph("barabasi-albert:100,2").strengths
    assert list(pd.read_csv(NETWORKS / "by-degree.csv")["alpha"]) == list(degrees)
    hubs = pd.read_csv(NETWORKS / "restless-hubs.csv")
    assert list(hubs["alpha_d"] - hubs["alpha_c"]) == pytest.approx((degrees - degrees.mean()) / 4)


def test_scale_free(table):
    rows = table(
        "kind: threshold, graph: 'barabasi-albert:100,2', aggregation: [average, sum], c: 2, "
        f"aspirations: [none, '{NETWORKS}/restless-hubs.csv'], alpha_d: [0, 1]"
    )
    figure = drawn("scale_free", rows)
    for (aggregation, name), part in rows.groupby(["aggregation", "aspirations"]):
        ax = titled(figure, f"aggregation = {aggregation}")
        curve(ax, [0, 0.5], part["critical_ratio"], colour_of(figure, name or "none"))
        [paper] = [line for line in ax.lines if line.get_label() == "Conclusion 5"]
        gap, ratio = paper.get_xydata().T
        assert gap + 2 * ratio / part["mean_degree"].iloc[0] == pytest.approx(3)


def test_best_node(table):
    rows = table("graph: florentine, by_node: true, b: 8, c: 1, delta: 0.001, methods: weak")
    left, right = (ax.collections[1] for ax in panels(drawn("best_node", rows)))
    assert list(left.get_array()) == list(rows["rho_c"])
    drift = rows["node_degree"] / rows["node_degree"].sum()
    gains = 100 * (rows["rho_c"] / drift - 1)
    assert list(right.get_array()) == pytest.approx(list(gains))
    sides = list(map(favours, right.to_rgba(right.get_array())))
    assert sides == ["C" if gain > 0 else "D" for gain in gains]
    assert set(sides) == {"C", "D"}


def test_by_node(table):
    rows = table("graph: 'star:4', by_node: true, b: 3, c: 1, delta: [0, 0.2], methods: exact")
    figure = drawn("by_node", rows)
    for delta in (0, 0.2):
        edges, nodes = titled(figure, f"δ = {delta}, exact").collections
        answer = fixation("star:4", Game.donation(3, 1), delta, by_node=True)
        assert list(nodes.get_array()) == pytest.approx([each.rho_c for each in answer.by_node])
        assert np.array_equal(edges.get_segments(), nodes.get_offsets()[[[0, 1], [0, 2], [0, 3]]])


def test_mutation(table):
    """The thresholds that are read off slopes are those that `threshold` finds."""
    rates = [0.01, 0.05]
    rows = table(
        f"kind: abundance, graph: 'cycle:12', {PARENTS}, mutation: {rates}, b: [2, 5], c: 2, "
        "alpha_d: [0, 1], delta: 0.001, methods: weak"
    )
    figure = drawn("mutation", rows)
    gaps, ratios = panels(figure)

    def critical(rule, gap=0):
        asked = {"rule": rule, "alpha_d": gap}
        return np.array([threshold("cycle:12", mutation=U, **asked).critical_ratio for U in rates])

    for rule in ("aspiration", "death-birth"):
        curve(ratios, rates, critical(rule), colour_of(figure, rule))
    gap = critical("aspiration") / (critical("aspiration") - critical("aspiration", 1))
    curve(gaps, rates, gap, colour_of(figure, "aspiration"))
    curve(gaps, rates, [1, 1], colour_of(figure, "pure-aspiration"))
    curve(gaps, rates, [np.nan] * 2, colour_of(figure, "death-birth"))
    curve(ratios, rates, [np.nan] * 2, colour_of(figure, "pure-aspiration"))
    assert [*levels(gaps, "y").values(), *levels(ratios, "y").values()] == [3, 3]


def test_sigma(table):
    rows = table(f"kind: threshold, graph: ['cycle:8', 'star:6'], {PARENTS}, mutation: 0.1")
    figure = drawn("sigma", rows)
    [ax] = panels(figure)
    graphs = [label.get_text() for label in ax.get_yticklabels()]
    for rule, part in rows.groupby("rule"):
        [line] = [each for each in ax.lines if to_hex(each.get_color()) == colour_of(figure, rule)]
        shown = {graphs[round(y)]: x for x, y in line.get_xydata()}
        assert shown == dict(zip(map(in_words, part["graph"]), part["sigma"], strict=True))


def test_abundance(table):
    rows = table(
        "kind: abundance, graph: 'cycle:5', rule: [aspiration, death-birth], mutation: 0.2, b: 4, "
        "c: 1, delta: [0.1, 0.3], methods: [exact, simulate], precision: 0.02"
    )
    figure = drawn("abundance", rows)
    for (rule, method), part in rows.groupby(["rule", "method"]):
        ax = titled(figure, rule)
        curve(ax, part["delta"], part["abundance_c"], colour_of(figure, method[:7]))
        assert method == "exact" or has_bars(ax, part["delta"], part["low"], part["high"])


def test_plane(table):
    rows = table(
        "kind: trajectory, graph: 'torus:4x4', rule: [aspiration, death-birth], R: 1, P: 0, "
        "S: [-1, -0.5, 0, 0.5, 1], T: [0, 0.5, 1, 1.5, 2], delta: 0.9, "
        "steps: 64, runs: 200, frames: 1"
    )
    figure = drawn("plane", rows)
    clear = rows[(rows["share_c"] - 0.5).abs() > 5 * rows["stderr"]]
    assert clear["share_c"].min() < 0.5 < clear["share_c"].max()
    for row in clear.itertuples():
        value, colour = cell_at(titled(figure, row.rule), row.T, row.S)
        assert (value, favours(colour)) == (row.share_c, "C" if row.share_c > 0.5 else "D")


@pytest.mark.parametrize("graph", ["torus:3x4", "petersen"])
def test_snapshots(graph, table):
    rows = table(
        f"kind: snapshots, graph: '{graph}', b: [2, 9], c: 1, delta: 0.1, steps: 12, frames: 3"
    )
    for ax, row in zip(panels(drawn("snapshots", rows)), rows.itertuples(), strict=True):
        nodes = ax.images[0] if ax.images else ax.collections[1]
        assert np.shape(nodes.get_array()) == ((10,) if graph == "petersen" else (3, 4))
        colours = map(to_hex, nodes.to_rgba(nodes.get_array()).reshape(-1, 4))
        assert list(colours) == [STRATEGY_COLOURS[letter] for letter in row.state]


@pytest.mark.parametrize(
    ("graph", "edges", "state", "expected"),
    [
        ("torus:4x4", "", "CCCCCCCCDDDDDDDD", 0.5),
        ("torus:4x4", "", "CDCDDCDCCDCDDCDC", -1),
        ("torus:4x4", "", "C" * 16, np.nan),
        ("mine.csv", "0-1 1-2", "CCD", 2 / 3 - 1),
    ],
)
def test_assortment(graph, edges, state, expected):
    run = pd.DataFrame({"graph": [graph], "edges": edges})
    assert assortment(run, cooperators_in(state)) == pytest.approx(expected, nan_ok=True)
