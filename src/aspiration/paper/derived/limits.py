"""Large populations, and the special games and aspirations that the paper turns to."""

from functools import cache

import sympy as sp

from aspiration.paper.checking.algebra import coefficient, reduced
from aspiration.paper.checking.settings import Setting
from aspiration.paper.derived.chains import long_cycle, well_mixed
from aspiration.paper.derived.pairs import steady_state
from aspiration.paper.symbols import N, P, R, S, T, b, c, delta, higher_terms, k, mean_C, mean_D

_DONATION = {R: b - c, S: -c, T: b, P: sp.Integer(0)}


def any_game(setting: Setting) -> Setting:
    return setting


def equal_aspirations(setting: Setting) -> Setting:
    return setting.where({mean_D: mean_C}, "equal aspirations")


def donation(setting: Setting) -> Setting:
    return setting.where(_DONATION, "donation game")


def donation_equal(setting: Setting) -> Setting:
    return equal_aspirations(donation(setting))


def donation_maximal(setting: Setting) -> Setting:
    return donation(setting).where({mean_C: b - c, mean_D: b}, "maximal aspirations")


@cache
def _limit(expression: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """Of a rational function that stays bounded as the variable grows."""
    inverse = sp.Dummy()
    return reduced(expression.subs(variable, 1 / inverse)).subs(inverse, 0)


def _slope(setting: Setting, name: str) -> sp.Expr:
    return coefficient(setting.value(name), 1)


def _first_order(name: str, slope: sp.Expr) -> sp.Expr:
    return 1 / N + delta * slope + higher_terms(name)


def _large(finite: Setting, title: str) -> Setting:
    slopes = {name: _limit(_slope(finite, name), N) for name in ("rho_C", "rho_D")}
    names = {name: _first_order(name, slope) for name, slope in slopes.items()}
    advantage = slopes["rho_C"] - slopes["rho_D"]
    names["sigma"] = reduced(advantage.diff(R) / advantage.diff(S))
    return Setting(title, {**finite.names, **names}, least=finite.least, views=finite.views)


@cache
def large_cycle() -> Setting:
    return _large(long_cycle(), "cycle as N -> infinity").where({k: 2})


@cache
def large_well_mixed() -> Setting:
    return without_bound(_large(well_mixed(), "well-mixed population as N -> infinity"))


@cache
def large_graph() -> Setting:
    graph = _large(steady_state(), "pair approximation as N -> infinity")
    (benefit,) = sp.solve(_slope(donation_equal(graph), "rho_C"), b)
    mixed = equal_aspirations(large_well_mixed())
    game = (R, S, T, P)
    return graph.also(
        critical_ratio=benefit / c,
        rho_C_on_a_cycle=large_cycle().value("rho_C"),
        rho_C_when_well_mixed=large_well_mixed().value("rho_C"),
        well_mixed_slope_C=sp.Lambda(game, _slope(mixed, "rho_C")),
        well_mixed_advantage=sp.Lambda(game, _slope(mixed, "rho_C - rho_D")),
    )


def without_bound(setting: Setting, described: str = "") -> Setting:
    """The setting in which a printed k tends to infinity."""
    return setting.seen(lambda member: _limit(member, k) if member.has(k) else member, described)


@cache
def leading_order_graph() -> Setting:
    """The pair approximation with the payoffs' weights, relative to Delta alpha's, at large N."""
    slope = _slope(steady_state(), "rho_C")
    weight = slope.diff(mean_D)
    rho = _first_order("rho_C", weight * _limit(slope / weight, N))
    return steady_state().also(rho_C=rho).where({}, "less terms of relative order 1/N")
