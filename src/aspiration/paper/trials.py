"""A prediction, tried on finite populations: how far off it is, and how far in delta it holds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product

import sympy as sp

from aspiration.model.graph_specs import load_graph
from aspiration.paper.checking.algebra import TOLERANCE, coefficient
from aspiration.paper.checking.comparison import margin, pivot_of
from aspiration.paper.checking.settings import Setting
from aspiration.paper.checking.transcripts import Step, evaluate
from aspiration.paper.derived.limits import any_game, large_graph
from aspiration.paper.derived.solved import VARIABLES, Values, solve, to_first_order
from aspiration.paper.symbols import P, R, S, T, b, c, mean_C, mean_D

OFFSET = 0.25  # from a printed boundary, to either side
DELTAS = (0.0001, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 0.9)  # 0.9 keeps fitness positive on the grid
_MOST_NODES = 10  # for the thousands of solves on all 2^N states
_GRID = {
    R: (1, 2),
    S: (-0.5, 0.5),
    T: (0.5, 1.5, 2.5),
    P: (0,),
    b: (2, 4, 8),
    c: (0.25, 0.5, 1),
    mean_C: (0,),
    mean_D: (0, 1),
}
_SPOKEN = {mean_D: "Delta alpha", b: "b", T: "T"}


@dataclass(frozen=True)
class Trial:
    graphs: tuple[str, ...]  # the first one's error goes into the table's `error` column
    case: Callable[[Setting], Setting] = any_game
    takes_limit: bool = (
        False  # the sentence itself lets N tend to infinity, so an error is no fault
    )


@dataclass(frozen=True)
class Outcome:
    errors: tuple[float, ...]  # relative, a graph each
    delta_reach: float | None
    words: str

    @property
    def is_exact(self) -> bool:
        return max(self.errors) < TOLERANCE


@cache
def run(trial: Trial, step: Step) -> Outcome:
    settings = [trial.case(to_first_order(graph, base=large_graph())) for graph in trial.graphs]
    if not step.premises:
        errors = [_error(*_slopes(step, setting), setting) for setting in settings]
        words = f"Error of the term in delta, against the exact slope: {_listed(trial, errors)}."
        return Outcome(tuple(errors), None, words)
    errors, reaches, reports = [], [], []
    for graph, setting in zip(trial.graphs, settings, strict=True):
        pivot = pivot_of(margin(step, setting))
        printed, exact = (_boundary(link, setting, pivot) for link in (step, step.premises[0]))
        errors.append(_error(printed, exact, setting, pivot))
        network = load_graph(graph)
        if network.is_cycle or network.is_complete or network.size <= _MOST_NODES:
            reach, report = _try_both_sides(step, graph, _probes(step, setting, pivot, printed))
            reaches.append(reach)
            reports.append(report)
    words = (
        f"Error of the boundary in {_SPOKEN[pivot]}, against the exact one: "
        f"{_listed(trial, errors)}. Exact solves {OFFSET} to either side of it: "
        f"{'; '.join(reports)}."
    )
    return Outcome(tuple(errors), min(reaches), words)


def _slopes(step: Step, setting: Setting) -> list[sp.Expr]:
    return [coefficient(setting.value(member), 1) for member in (step.right, step.left)]


def _boundary(step: Step, setting: Setting, pivot: sp.Symbol) -> sp.Expr:
    line = margin(step, setting)
    return -line.subs(pivot, 0) / line.diff(pivot)


def _case(setting: Setting) -> sp.Tuple:
    return sp.Tuple(*(setting.value(variable.name) for variable in VARIABLES))


def _games(setting: Setting, pivot: sp.Symbol | None) -> list[dict[sp.Symbol, sp.Expr]]:
    free = [symbol for symbol in _GRID if symbol != pivot and _case(setting).has(symbol)]
    choices = ([sp.Rational(value) for value in _GRID[symbol]] for symbol in free)
    return [dict(zip(free, values, strict=True)) for values in product(*choices)]


def _error(
    printed: sp.Expr, exact: sp.Expr, setting: Setting, pivot: sp.Symbol | None = None
) -> float:
    """The largest miss over the grid of games, over the largest exact value."""
    games = _games(setting, pivot)
    miss = max(abs(float((printed - exact).xreplace(game))) for game in games)
    error = miss / max(abs(float(exact.xreplace(game))) for game in games)
    return float(f"{error:.3g}") if error > TOLERANCE else 0.0


def _probes(
    step: Step, setting: Setting, pivot: sp.Symbol, boundary: sp.Expr
) -> list[tuple[Values, bool]]:
    """Cases on both sides of the printed boundary, each with whether the condition is met."""
    probes, line, case = [], margin(step, setting), _case(setting)
    for game, side in product(_games(setting, pivot), (-OFFSET, OFFSET)):
        point = game | {pivot: boundary.xreplace(game) + sp.Rational(side)}
        probes.append((tuple(map(float, case.xreplace(point))), bool(line.xreplace(point) > 0)))
    return probes


def _try_both_sides(step: Step, graph: str, probes: list[tuple[Values, bool]]) -> tuple[float, str]:
    def is_right(values: Values, met: bool, strength: float) -> bool:
        answer = solve("exact", graph, values, strength)
        names = {"rho_C": answer.rho_c, "rho_D": answer.rho_d, "N": load_graph(graph).size}
        return all(
            met == sp.Rel(evaluate(link.left, names), evaluate(link.right, names), link.relation)
            for link in step.premises
        )

    right = [probe for probe in probes if is_right(*probe, DELTAS[0])]
    reach = DELTAS[0]
    for strength in DELTAS[1:]:
        if not all(is_right(*probe, strength) for probe in right):
            break
        reach = strength
    end = f"up to delta = {reach}" + (", the largest tried" if reach == DELTAS[-1] else "")
    return reach, f"on {graph}, {len(right)} of {len(probes)} signs are right, and stay so {end}"


def _listed(trial: Trial, errors: list[float]) -> str:
    pairs = zip(trial.graphs, errors, strict=True)
    return ", ".join(f"{100 * error:.3g}% on {graph}" for graph, error in pairs)
