"""Where strong selection reverses the winner, by routes that share no code with the package."""

import math

import networkx as nx
import numpy as np
import oracle
import pytest
from plots.inspection import colour_of, curve, drawn, panels
from plots.studies import build_table, figure_of, study_of

from aspiration import Game, fixation
from aspiration.plots.readings import reversals


def donation(b):
    return (b - 1, -1, b, 0)


def chain_ratios(family, N, b, alpha_c, alpha_d, delta):
    """For 1 to N - 1 cooperators, the probability of one more over that of one fewer."""

    def updates(payoff, aspiration):
        return 1 / (1 + np.exp(delta * (payoff - aspiration)))

    i = np.arange(1, N)
    if family == "complete":
        of_c, of_d = b * (i - 1) / (N - 1) - 1, b * i / (N - 1)
        f_c, f_d = 1 + delta * of_c, 1 + delta * of_d
        up = (N - i) * updates(of_d, alpha_d) * i * f_c / (i * f_c + (N - i - 1) * f_d)
        down = i * updates(of_c, alpha_c) * (N - i) * f_d / ((i - 1) * f_c + (N - i) * f_d)
        return up / down

    # On a cycle, nodes 0 to i - 1 cooperate. Node i may join them, and node i - 1 may leave.
    def is_c(node):
        return node % N < i

    def payoff(node):
        return b * (1.0 * is_c(node - 1) + is_c(node + 1)) / 2 - is_c(node)

    def flips(node, aspiration):
        fitness = {side: 1 + delta * payoff(node + side) for side in (-1, 1)}
        unlike = sum(f * (is_c(node + side) != is_c(node)) for side, f in fitness.items())
        return updates(payoff(node), aspiration) * unlike / sum(fitness.values())

    ends_of_d, ends_of_c = np.minimum(N - i, 2), np.minimum(i, 2)
    return ends_of_d * flips(i, alpha_d) / (ends_of_c * flips(i - 1, alpha_c))


def winner(row, delta):
    """The product of the chain's ratios is rho_C / rho_D."""
    ratios = chain_ratios(row.family, row.N, row.b, row.level, row.level + row.gap, delta)
    return "C" if np.log(ratios).sum() > 0 else "D"


@pytest.fixture(scope="module")
def table(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("reversal"))
        study = study_of("keep: [reversal]")
        assert figure_of(study.experiments["reversal"]) == "reversal"
        return build_table(study, "reversal")


def test_the_example_on_a_cycle_of_twelve():
    game = Game.donation(b=6, c=1)
    weak = fixation("cycle:12", game, delta=0.001, method="weak")
    assert weak.slope_c > 0 > weak.slope_d

    ratios = chain_ratios("cycle", 12, 6, 0, 0, 0.3)
    rho_c = 1 / (1 + np.cumprod(1 / ratios).sum())
    rho_d = rho_c / ratios.prod()
    assert (round(rho_c, 3), round(rho_d, 3)) == (0.049, 0.137)
    exact = fixation("cycle:12", game, delta=0.3)
    assert (exact.rho_c, exact.rho_d) == pytest.approx((rho_c, rho_d), rel=1e-10)


@pytest.mark.parametrize("family", ["cycle", "complete"])
def test_these_chains_agree_with_a_solve_over_all_states(family):
    graph = getattr(nx, f"{family}_graph")(7)
    full = oracle.brute_force(graph, donation(6), 0.3, alpha_c=2, alpha_d=5)
    ratio = chain_ratios(family, 7, 6, 2, 5, 0.3).prod()
    assert ratio == pytest.approx(full["rho_c"] / full["rho_d"], rel=1e-10)


def test_the_map_starts_from_the_papers_winner_and_finds_its_first_change(table):
    found = reversals(table)
    assert set(found.dropna()["winner"]) == {"C", "D"}
    for row in found.itertuples():
        N, k = row.N, 2 if row.family == "cycle" else row.N - 1
        slope = row.b * (2 * N / k - 5) - (3 * N - 5) + (N - 1) * row.gap
        assert row.winner == ("C" if slope > 0 else "D")
        # The page quotes two digits, so the interpolation must be good to 1%.
        end = table["delta"].max() if math.isnan(row.reversal) else 0.99 * row.reversal
        assert {winner(row, delta) for delta in np.linspace(1e-4, end, 20)} == {row.winner}
        if not math.isnan(row.reversal):
            assert winner(row, 1.01 * row.reversal) != row.winner


def test_the_figure_has_a_curve_for_each_game_and_level(table):
    figure, games = drawn("reversal", table), reversals(table).groupby("b", sort=False)
    for ax, (b, rows) in zip(panels(figure), games, strict=True):
        title = " ".join(ax.get_title("left").split())
        assert f"b = {b:g}," in title
        assert f"from {rows['winner'].iloc[0]} to" in title
        for level, part in rows.groupby("level"):
            curve(ax, part["N"], part["reversal"], colour_of(figure, f"C aspires to {level:g}"))
        triangles = sum(len(line.get_xdata()) for line in ax.lines if line.get_marker() == "^")
        assert triangles == rows["reversal"].isna().sum()
