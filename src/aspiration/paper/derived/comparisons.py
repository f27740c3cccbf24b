"""Settings for the prose: the model's parts by name, other rules, and other sizes and deltas."""

from dataclasses import replace

import sympy as sp

from aspiration.paper.checking.algebra import coefficient
from aspiration.paper.checking.settings import Setting
from aspiration.paper.derived import chains, limits, pairs, rule
from aspiration.paper.derived.populations import GAMES, OTHER_RULES, SMALL_GRAPHS
from aspiration.paper.derived.rule import C, D
from aspiration.paper.derived.solved import (
    VARIABLES,
    at_one_point,
    extrapolated,
    solve,
    to_first_order,
    under_raised_aspirations,
)
from aspiration.paper.symbols import P, R, S, T, k, x, y

_SMALL = ("cycle:10", "complete:10", "petersen")


def one_individual() -> list[Setting]:
    names = {"g": rule.keep_chance, "Pi_I": x, "alpha_I": y}
    names |= {
        "poorest_C_keeps": 1 - rule.update_chance(C, S),
        "richest_D_keeps": 1 - rule.update_chance(D, T),
        "C_switches_amid_C": rule.switch_chance(C, R, [(k, C, x)]),
        "D_switches_amid_D": rule.switch_chance(D, P, [(k, D, x)]),
    }
    return [Setting("individual of the model", names)]


def named_in_words() -> list[Setting]:
    """What the text around the cycle's equations calls by a description."""
    cycle = chains.long_cycle()
    return [
        cycle.also(
            one_defector_takes_over=cycle.value("rho_D"),
            a_defector_turns_cooperator=cycle.value("T_plus(i)"),
            a_cooperator_turns_defector=cycle.value("T_minus(i)"),
        )
    ]


def appendices() -> list[Setting]:
    cycle, mixed = chains.long_cycle(), chains.well_mixed()
    return [
        replace(mixed, least=cycle.least).also(
            ratio_of_Appendix_B=cycle.value("rho_C / rho_D"),
            ratio_of_Appendix_C=mixed.value("rho_C / rho_D"),
        )
    ]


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


def beside_the_pair_integral() -> list[Setting]:
    return [
        at_one_point(graph, GAMES[0], 0.1).also(
            pair_integral=solve("pair", graph, GAMES[0], 0.1).rho_c
        )
        for graph in SMALL_GRAPHS
    ]


def beside_first_order(*strengths: float) -> list[Setting]:
    """On a cycle of 100, in the donation game with b = 2 and c = 1."""
    game, settings = (1, -1, 2, 0, 0, 0), []
    for strength in strengths:
        exact = at_one_point("cycle:100", game, strength)
        line = exact.also(rho_C=chains.long_cycle().names["rho_C"]).value("rho_C")
        line = line.subs(dict.fromkeys(line.free_symbols, 0))  # less its higher terms
        error = abs(line / exact.names["rho_C"] - 1)
        settings.append(exact.also(relative_error_of_first_order=error))
    return settings


def doubling(kind: str, *templates: str) -> list[Setting]:
    """How far the pair approximation's critical Delta alpha is from the exact one, at two sizes."""
    game = dict(zip(VARIABLES[:5], (1, 0, 0, 0, 0), strict=True))

    def critical(setting: Setting) -> sp.Expr:
        return sp.solve(coefficient(setting.value("rho_C"), 1).subs(game))[0]

    settings = []
    for template in templates:
        graphs = [template.format(N=size) for size in (50, 100)]
        exact = [to_first_order(graph) for graph in graphs]
        limit = critical(limits.large_graph().where({k: exact[0].value("k")}))
        small, large = (abs(critical(setting) / limit - 1) for setting in exact)
        title = (
            f"game (1, 0, 0, 0), whose exact critical Delta alpha is {float(small):.1%} from the "
            f"paper's on {graphs[0]} and {float(large):.1%} on {graphs[1]}"
        )
        errors = {f"{kind}_error_at_N_50": small, f"{kind}_error_at_N_100": large}
        settings.append(Setting(title, errors, "weak"))
    return settings


def donation_on(*graphs: str, rules: tuple[str, ...] = ("aspiration",)) -> list[Setting]:
    return [
        limits.donation(to_first_order(graph, rule=name, additive=True))
        for graph in graphs
        for name in rules
    ]


def large_death_birth() -> list[Setting]:
    rings = (f"ring:{{N}},{degree}" for degree in (2, 4, 10))
    return [limits.donation(extrapolated(ring, "death-birth", additive=True)) for ring in rings]


def large_moran() -> list[Setting]:
    return [extrapolated("complete:{N}", "birth-death")]


def beside_other_rules() -> list[Setting]:
    settings = []
    for graph in ("complete:3", "complete:100"):
        for name in OTHER_RULES:
            other = to_first_order(graph, rule=name).names
            ours = to_first_order(graph).where({}, f"beside {name}")
            settings.append(ours.also(other_rho_C=other["rho_C"], other_rho_D=other["rho_D"]))
    return [limits.equal_aspirations(setting) for setting in settings]


def never_satisfied() -> list[Setting]:
    game = (*GAMES[0][:4], 1000, 1000)
    return [
        at_one_point(graph, game, 0.1).also(
            death_birth_rho_C=solve("exact", graph, game, 0.1, "death-birth").rho_c
        )
        for graph in _SMALL
    ]
