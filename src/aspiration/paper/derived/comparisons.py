"""Settings for the prose: the model's parts by name, other rules, and other sizes and deltas."""

from aspiration.networks.specs import load_graph
from aspiration.paper.checking.settings import Setting
from aspiration.paper.derived import limits, pairs, rule
from aspiration.paper.derived.populations import GAMES, OTHER_RULES
from aspiration.paper.derived.rule import C, D
from aspiration.paper.derived.solved import (
    VARIABLES,
    Values,
    at_one_point,
    extrapolated,
    solve,
    to_first_order,
    under_raised_aspirations,
)
from aspiration.paper.symbols import P, R, S, T, k, x, y

_SMALL = ("cycle:10", "complete:10", "petersen")


def one_individual() -> list[Setting]:
    names = {"g": rule.keep_probability, "Pi_I": x, "alpha_I": y}
    names |= {
        "poorest_C_keeps": 1 - rule.update_probability(C, S),
        "richest_D_keeps": 1 - rule.update_probability(D, T),
        "C_switches_amid_C": rule.switch_probability(C, R, [(k, C, x)]),
        "D_switches_amid_D": rule.switch_probability(D, P, [(k, D, x)]),
    }
    return [Setting("individual of the model", names)]


def neighbours_alike() -> list[Setting]:
    steady, sigma = pairs.steady_state(), limits.large_graph().names["sigma"]
    return [steady.also(neighbours_are_alike=steady.value("p_CC + p_DD"), sigma=sigma)]


def neutral() -> list[Setting]:
    return [at_one_point(graph, GAMES[0], 0.0) for graph in _SMALL]


def one_game(payoffs: tuple[int, int, int, int]) -> list[Setting]:
    game = dict(zip(VARIABLES, (*payoffs, 0, 0), strict=True))
    large = (limits.large_graph(), limits.large_well_mixed())
    return [setting.where(game, f"payoffs {payoffs}") for setting in large]


def raised_aspirations() -> list[Setting]:
    return [under_raised_aspirations(graph, game, 0.5) for graph in _SMALL for game in GAMES]


def cycle_at_moderate_selection() -> list[Setting]:
    """Donation games on either side of (33)."""
    games = (_donation(2), _donation(5))
    return [at_one_point("cycle:100", game, d) for game in games for d in (0.001, 0.01, 0.1)]


def reversals() -> list[Setting]:
    """Donation games in which strong selection changes the winner, in either direction."""
    return [
        _beside_first_order("cycle:12", _donation(6), 0.3),
        _beside_first_order("cycle:1000", _donation(6), 0.7),
        _beside_first_order("cycle:100", _donation(2.5, alpha_c=8, alpha_d=8), 0.3),
        _beside_first_order("complete:100", _donation(2, alpha_c=4, alpha_d=8), 0.3),
    ]


def _donation(benefit: float, alpha_c: float = 0, alpha_d: float = 0) -> Values:
    return (benefit - 1, -1, benefit, 0, alpha_c, alpha_d)


def _beside_first_order(graph: str, game: Values, strength: float) -> Setting:
    weak, exact = solve("weak", graph, game, 0.0), solve("exact", graph, game, strength)
    slope_c, slope_d = weak.slope_c, weak.slope_d
    assert slope_c is not None
    assert slope_d is not None

    def error_at(delta: float) -> float:
        first_order = weak.rho_c + delta * slope_c
        return abs(first_order / solve("exact", graph, game, delta).rho_c - 1)

    names = {
        "predicted_winner": 1.0 if slope_c > slope_d else -1.0,
        "winner": 1.0 if exact.rho_c > exact.rho_d else -1.0,
        "error_under_weak_selection": error_at(0.01 / load_graph(graph).size),
        "error_here": error_at(strength),
    }
    title = (
        f"graph {graph} with b = {game[2]:g}, c = 1, alpha_C = {game[4]:g} and "
        f"alpha_D = {game[5]:g}, where weak selection favours {'C' if slope_c > slope_d else 'D'}, "
        f"but delta = {strength:g} gives rho_C = {exact.rho_c:.3g} and rho_D = {exact.rho_d:.3g}"
    )
    return Setting(title, names, "exact")


def donation_on(*graphs: str, rules: tuple[str, ...] = ("aspiration",)) -> list[Setting]:
    return [
        limits.donation(to_first_order(graph, rule=name, additive=True))
        for graph in graphs
        for name in rules
    ]


def large_regular(rule: str = "aspiration") -> list[Setting]:
    """The donation game, in which all regular graphs of one N and k have the same slopes."""
    rings = (f"ring:{{N}},{degree}" for degree in (2, 4, 10))
    return [limits.donation(extrapolated(ring, rule, additive=True)) for ring in rings]


def large_well_mixed_under(*rules: str) -> list[Setting]:
    return [limits.equal_aspirations(extrapolated("complete:{N}", name)) for name in rules]


def beside_other_rules() -> list[Setting]:
    ours = limits.equal_aspirations(to_first_order("complete:100"))
    return [
        ours.where({}, f"beside {name}").also(
            rho_C_under_the_other_rule=to_first_order("complete:100", rule=name).names["rho_C"]
        )
        for name in OTHER_RULES
    ]


def never_satisfied() -> list[Setting]:
    game = (*GAMES[0][:4], 1000, 1000)
    return [
        at_one_point(graph, game, 0.1).also(
            death_birth_rho_C=solve("exact", graph, game, 0.1, "death-birth").rho_c
        )
        for graph in _SMALL
    ]
