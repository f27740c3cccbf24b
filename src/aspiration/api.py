"""The two questions that the library answers."""

from aspiration.errors import InputError
from aspiration.methods import default_method, method_named, weak
from aspiration.methods.options import Options
from aspiration.methods.results import Fixation, Threshold
from aspiration.model.games import Game
from aspiration.model.graph_specs import GraphLike, load_graph
from aspiration.model.laws import parse_law
from aspiration.model.problem import Problem
from aspiration.model.rules import rule_named


def fixation(
    graph: GraphLike,
    game: Game,
    delta: float,
    *,
    alpha_c: float | str = 0,
    alpha_d: float | str = 0,
    rule: str = "aspiration",
    method: str | None = None,
    mutants: int = 1,
    times: bool = False,
    runs: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    budget: int | None = None,
    estimator: str = "auto",
    progress: bool = False,
) -> Fixation:
    """The chances that C takes over a population of D, and D one of C.

    `graph` is a text such as "regular:100,4", a file's path or a networkx graph. With no
    `method`, "exact" is used where it is affordable and "simulate" elsewhere. `runs`, `precision`,
    `seed`, `budget`, `estimator` and `progress` steer simulation, and other methods ignore them.

    Raises InputError for a question that is malformed or past a limit, and SolverError for one
    whose answer could not be vouched for.
    """
    if not isinstance(game, Game):
        raise InputError(f"the game must be Game(R, S, T, P) or Game.donation(b, c), not {game!r}")
    options = Options(times, runs, precision, seed, threads, budget, estimator, progress)
    laws, update_rule = (parse_law(alpha_c), parse_law(alpha_d)), rule_named(rule)
    problem = Problem(load_graph(graph), game, delta, *laws, update_rule, mutants)
    return method_named(method or default_method(problem)).solve(problem, options)


def threshold(
    graph: GraphLike,
    *,
    rule: str = "aspiration",
    alpha_c: float | str = 0,
    alpha_d: float | str = 0,
    cost: float = 1,
) -> Threshold:
    """The structure coefficient and the donation game's critical b/c, exact at finite N."""
    laws, update_rule = (parse_law(alpha_c), parse_law(alpha_d)), rule_named(rule)
    return weak.threshold(load_graph(graph), update_rule, *laws, cost)
