"""Settings filled in by the solvers: a second route, which shares no code with the derivations."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import sympy as sp

from aspiration.methods import exact, pair, weak
from aspiration.methods.options import Options
from aspiration.methods.results import Fixation
from aspiration.model.distributions import Fixed
from aspiration.model.games import Game
from aspiration.model.problem import Problem
from aspiration.model.rules import load_rule
from aspiration.networks.specs import load_graph
from aspiration.paper.checking.settings import Setting
from aspiration.paper.symbols import N, P, R, S, T, delta, higher_terms, k, mean_C, mean_D, p

VARIABLES = (R, S, T, P, mean_C, mean_D)
Values = tuple[float, ...]  # of the VARIABLES

_METHODS = {"exact": exact.solve, "pair": pair.solve, "weak": weak.solve}
_STEP = 1e-4  # of delta, for a slope by differences
_LARGE = 100_000
_DIGITS = 10  # what lies beyond is rounding, which may differ between processors

# Slopes are linear, so any case is a sum of these. Only the first needs three coalescing walks.
_BASIS = (
    (R - S - T + P, (1, 0, 0, 0, 0, 0)),
    (S - P, (1, 1, 0, 0, 0, 0)),
    (T - P, (1, 0, 1, 0, 0, 0)),
    (P, (1, 1, 1, 1, 0, 0)),
    (mean_C, (0, 0, 0, 0, 1, 0)),
    (mean_D, (0, 0, 0, 0, 0, 1)),
)


@cache
def solve(
    method: str, graph: str, values: Values, strength: float, rule: str = "aspiration"
) -> Fixation:
    game, (of_c, of_d) = Game(*values[:4]), map(Fixed, values[4:])
    problem = Problem(load_graph(graph), game, strength, of_c, of_d, load_rule(rule))
    return _METHODS[method](problem, Options(threads=1))


def _slopes(method: str, graph: str, values: Values, rule: str) -> Sequence[float]:
    if method == "weak":
        answer = solve(method, graph, values, 0.0, rule)
        assert answer.slope_c is not None
        assert answer.slope_d is not None
        return answer.slope_c, answer.slope_d
    answers = [solve(method, graph, values, n * _STEP, rule) for n in range(3)]
    sides = zip(*((answer.rho_c, answer.rho_d) for answer in answers), strict=True)
    return [(4 * near - far - 3 * start) / (2 * _STEP) for start, near, far in sides]


def _at_size(base: Setting, graph: str, title: str, route: str) -> Setting:
    network = load_graph(graph)
    sizes = {N: network.size, k: network.degree, p: sp.Rational(1, network.size)}
    return replace(base, title=title, route=route, least={}).where(sizes)


@cache
def to_first_order(
    graph: str,
    method: str = "weak",
    rule: str = "aspiration",
    base: Setting | None = None,
    additive: bool = False,
) -> Setting:
    """rho_C and rho_D on one graph, for any game or any additive one. `base` adds other names."""
    basis = _BASIS[1:] if additive else _BASIS
    names: dict[str, sp.Expr] = {}
    for side, who in enumerate("CD"):
        slope = sum(
            weight * round(_slopes(method, graph, values, rule)[side], _DIGITS)
            for weight, values in basis
        )
        rho = 1 / N + delta * slope + higher_terms(f"{rule}_{who}")
        names |= {f"rho_{who}": rho, f"phi_{who}": sp.Lambda(sp.Dummy(), rho)}
    title = f"graph {graph}" + ("" if rule == "aspiration" else f" under {rule}")
    return _at_size(base or Setting("", {}), graph, title, method).also(**names)


def extrapolated(family: str, rule: str, additive: bool = False) -> Setting:
    """The limit of a family of graphs. Two sizes remove the error of order 1/N from the slopes."""
    near, far = (
        to_first_order(family.format(N=size), rule=rule, additive=additive)
        for size in (_LARGE, 2 * _LARGE)
    )
    limit = {name: 2 * far.names[name] - near.names[name] for name in ("rho_C", "rho_D")}
    title = f"graph {family.format(N='N')} under {rule} as N -> infinity"
    return replace(far, title=title).also(**limit)


def at_one_point(
    graph: str, values: Values, strength: float, method: str = "exact", base: Setting | None = None
) -> Setting:
    """rho_C and rho_D as numbers."""
    answer = solve(method, graph, values, strength)
    payoffs, levels = (", ".join(f"{n:g}" for n in part) for part in (values[:4], values[4:]))
    title = f"graph {graph} with payoffs ({payoffs}), aspirations ({levels}), delta = {strength:g}"
    numbers = dict(zip((*VARIABLES, delta), map(sp.nsimplify, (*values, strength)), strict=True))
    setting = _at_size(base or Setting("", {}), graph, title, method).where(numbers)
    return setting.also(rho_C=answer.rho_c, rho_D=answer.rho_d, phi_C=lambda _: answer.rho_c)


def under_raised_aspirations(graph: str, values: Values, strength: float) -> Setting:
    """rho_C and rho_D as lines through their exact values, before and after raising a mean by 1."""
    start = solve("exact", graph, values, strength)
    rho_c, rho_d = start.rho_c, start.rho_d
    for mean in (mean_C, mean_D):
        raised = tuple(n + (symbol == mean) for symbol, n in zip(VARIABLES, values, strict=True))
        answer = solve("exact", graph, raised, strength)
        rho_c += (answer.rho_c - start.rho_c) * mean
        rho_d += (answer.rho_d - start.rho_d) * mean
    return replace(at_one_point(graph, values, strength), views=()).also(rho_C=rho_c, rho_D=rho_d)
