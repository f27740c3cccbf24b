"""A prediction, tried on finite populations: how far off it is, and how far in delta it holds."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product, takewhile

import sympy as sp

from aspiration.errors import SolverError
from aspiration.networks.specs import load_graph
from aspiration.paper.checking.algebra import TOLERANCE, coefficient
from aspiration.paper.checking.comparison import boundary, margin, pivot_of
from aspiration.paper.checking.settings import Setting
from aspiration.paper.checking.transcripts import Step, evaluate
from aspiration.paper.derived.limits import any_game, large_graph
from aspiration.paper.derived.solved import VARIABLES, Values, solve, to_first_order
from aspiration.paper.symbols import P, R, S, T, b, c, mean_C, mean_D

OFFSET = 0.25  # from a boundary, to either side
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
_Game = dict[sp.Symbol, sp.Expr]
_Probe = tuple[Values, bool]  # a case, and whether it meets the printed condition
_SPOKEN = {mean_D: "Delta alpha", b: "b", T: "T"}


@dataclass(frozen=True)
class Trial:
    graphs: tuple[str, ...]  # the first one's error goes into the table's `error` column
    case: Callable[[Setting], Setting] = any_game
    takes_limit: bool = False  # the sentence itself lets N grow, so an error is no fault
    confirms_signs: bool = True  # by exact solves, which take most of the time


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
    return (_try_condition if step.premises else _try_formula)(trial, step, settings)


def _try_formula(trial: Trial, step: Step, settings: list[Setting]) -> Outcome:
    errors = []
    for setting in settings:
        printed, exact = (coefficient(setting.value(side), 1) for side in (step.right, step.left))
        errors.append(_error(printed, exact, _games(setting)))
    words = f"Its term in delta differs from the exact one by {_listed(trial, errors)}."
    return Outcome(tuple(errors), None, words)


def _try_condition(trial: Trial, step: Step, settings: list[Setting]) -> Outcome:
    errors, tallies, reaches = [], [], {}
    for graph, setting in zip(trial.graphs, settings, strict=True):
        pivot = pivot_of(margin(step, setting))
        printed, exact = (
            boundary(margin(link, setting), pivot) for link in (step, step.premises[0])
        )
        errors.append(_error(printed, exact, _games(setting, pivot)))
        network = load_graph(graph)
        is_solvable = network.is_cycle or network.is_complete or network.size <= _MOST_NODES
        if trial.confirms_signs and is_solvable:
            near = _probes(step, setting, pivot, [printed])
            right = sum(_is_right(step, graph, probe, DELTAS[0]) for probe in near)
            tallies.append(f"{right} of {len(near)} games on {graph}")
            reaches[graph] = _reach(step, graph, _probes(step, setting, pivot, [printed, exact]))
    words = (
        f"Its critical value of {_SPOKEN[pivot]} differs from the exact one by "
        f"{_listed(trial, errors)}."
    )
    if not trial.confirms_signs:
        return Outcome(tuple(errors), None, words)
    words += (
        f" In games that lie {OFFSET} to either side of that value, exact solves at "
        f"delta = {DELTAS[0]} confirm its prediction in {', '.join(tallies)}. In games that lie "
        f"{OFFSET} clear of the exact value too, every prediction is right up to delta = "
        f"{', '.join(f'{reach} on {graph}' for graph, reach in reaches.items())}."
    )
    return Outcome(tuple(errors), min(reaches.values()), words)


def _case(setting: Setting) -> sp.Tuple:
    return sp.Tuple(*(setting.value(variable.name) for variable in VARIABLES))


def _games(setting: Setting, pivot: sp.Symbol | None = None) -> list[_Game]:
    free = [symbol for symbol in _GRID if symbol != pivot and _case(setting).has(symbol)]
    choices = ([sp.Rational(value) for value in _GRID[symbol]] for symbol in free)
    return [dict(zip(free, values, strict=True)) for values in product(*choices)]


def _error(printed: sp.Expr, exact: sp.Expr, games: list[_Game]) -> float:
    """The largest miss over the grid of games, over the largest exact value."""
    miss = max(abs(float((printed - exact).xreplace(game))) for game in games)
    error = miss / max(abs(float(exact.xreplace(game))) for game in games)
    return float(f"{error:.3g}") if error > TOLERANCE else 0.0


def _probes(step: Step, setting: Setting, pivot: sp.Symbol, lines: list[sp.Expr]) -> list[_Probe]:
    """For each game, a case just below all the given boundaries and one just above."""
    probes, condition, case = [], margin(step, setting), _case(setting)
    for game in _games(setting, pivot):
        # Rounded, so that a restated condition finds its solves in the cache.
        edges = [round(float(line.xreplace(game)), 6) for line in lines]
        for value in (min(edges) - OFFSET, max(edges) + OFFSET):
            point = game | {pivot: sp.Rational(value)}
            met = bool(condition.xreplace(point) > 0)
            probes.append((tuple(map(float, case.xreplace(point))), met))
    return probes


def _is_right(step: Step, graph: str, probe: _Probe, strength: float) -> bool:
    values, met = probe
    answer = solve("exact", graph, values, strength)
    names = {"rho_C": answer.rho_c, "rho_D": answer.rho_d, "N": load_graph(graph).size}
    return all(
        met == sp.Rel(evaluate(link.left, names), evaluate(link.right, names), link.relation)
        for link in step.premises
    )


def _reach(step: Step, graph: str, probes: list[_Probe]) -> float:
    passed = list(
        takewhile(lambda d: all(_is_right(step, graph, probe, d) for probe in probes), DELTAS)
    )
    if not passed:
        raise SolverError(f"exact solves on {graph} contradict '{step}' under weak selection")
    return passed[-1]


def _listed(trial: Trial, errors: list[float]) -> str:
    pairs = zip(trial.graphs, errors, strict=True)
    return ", ".join(f"{100 * error:.3g}% on {graph}" for graph, error in pairs)
