"""The questions that the library answers.

Each takes the model's parameters, which `model.problem.Problem` declares, as keyword arguments.
Each raises InputError for a question that is malformed or past a limit, and SolverError for one
whose answer could not be vouched for.
"""

import inspect
import os
from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any, TypeAlias, TypeVar, cast

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.questions import Asked, default_method
from aspiration.methods.results import Abundance, Fixation, Threshold, Trajectory
from aspiration.model.games import GameLike, load_game
from aspiration.model.parameters import spelt
from aspiration.model.problem import NO_GAME, PARAMETERS, Problem
from aspiration.networks.graphs import Graph
from aspiration.networks.specs import GraphLike, load_graph

Question = TypeVar("Question", bound=Callable[..., object])
Picture: TypeAlias = str | os.PathLike[str] | None
LoadedGraphs: TypeAlias = dict[object, Graph]

_READING = {"format": None, "clean": False, "columns": None, "weight": None, "unweighted": False}


def _with_parameters(question: Question) -> Question:
    """Spell out `**choices` in the signature, for help() and for completion in notebooks."""
    signature = inspect.signature(question)
    *arguments, _ = signature.parameters.values()
    defaults = {
        name: each.default if isinstance(each.default, int | float | None) else spelt(each.default)
        for name, each in PARAMETERS.items()
        if question.__name__ in each.questions and name not in signature.parameters
    }
    if question.__name__ == "trajectory":
        defaults["mutants"] = None  # half the nodes
    for name, default in (defaults | _READING).items():
        arguments.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default))
    question.__signature__ = signature.replace(parameters=arguments)  # type: ignore[attr-defined]
    return question


@_with_parameters
def fixation(
    graph: GraphLike,
    game: GameLike,
    delta: float,
    *,
    method: str | None = None,
    times: bool = False,
    by_node: bool = False,
    picture: Picture = None,
    runs: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    budget: int | None = None,
    estimator: str = "auto",
    progress: bool = False,
    **choices: Any,
) -> Fixation:
    """The probabilities that C takes over a population of D, and D one of C.

    `graph` is a text such as "regular:100,4", a file's path or a networkx graph. With no
    `method`, "exact" is used where it is affordable and "simulate" elsewhere. `runs`, `precision`,
    `seed`, `budget` and `estimator` steer simulation, and other methods ignore them. `by_node`
    adds the answer for one mutant on each node, which `picture` draws to a PNG or PDF file.
    """
    asked = pose(fixation, locals() | {"by_node": by_node or picture is not None})
    if picture is None:
        return cast(Fixation, asked.answer())
    from aspiration.plots import pictures  # matplotlib is slow to import

    pictures.check_picture(picture, asked.problem.graph)
    answer: Fixation = asked.answer()
    rho = [each.rho_c for each in answer.by_node or ()]
    stderr = [each.stderr_c or 0 for each in answer.by_node or ()]
    pictures.draw_by_node(asked.problem.graph, rho, picture, stderr=stderr)
    return answer


@_with_parameters
def threshold(
    graph: GraphLike,
    *,
    cost: float = 1,
    method: str | None = None,
    precision: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    budget: int | None = None,
    progress: bool = False,
    **choices: Any,
) -> Threshold:
    """The structure coefficient sigma and the donation game's critical b/c, at finite N.

    The method "weak" is exact. Past its reach "simulate" samples both, with standard errors.
    """
    answer: Threshold = pose(threshold, locals()).answer()
    return answer


@_with_parameters
def abundance(
    graph: GraphLike,
    game: GameLike,
    delta: float,
    *,
    method: str | None = None,
    runs: int | None = None,
    steps: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    budget: int | None = None,
    progress: bool = False,
    **choices: Any,
) -> Abundance:
    """The mean share of C in the long run, with `mutation` or a rule that needs none.

    With no `method`, "exact" is used where it is affordable and "simulate" elsewhere.
    """
    answer: Abundance = pose(abundance, locals()).answer()
    return answer


@_with_parameters
def trajectory(
    graph: GraphLike,
    game: GameLike,
    delta: float,
    *,
    steps: int,
    picture: Picture = None,
    runs: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
    **choices: Any,
) -> Trajectory:
    """The mean share of C over `steps` updates, from C on half the nodes unless told.

    `picture` draws one of the runs: snapshots to a PNG or PDF file, or an animation to a GIF.
    """
    asked = pose(trajectory, locals())
    if picture is None:
        return cast(Trajectory, asked.answer())
    from aspiration.methods.simulate.long_run.trajectory import snapshots
    from aspiration.plots import pictures  # matplotlib is slow to import

    frames = pictures.frames_for(picture, asked.problem.graph)
    answer: Trajectory = asked.answer()
    steps_shown, states = snapshots(asked.problem, asked.options, frames)
    pictures.draw_snapshots(asked.problem.graph, steps_shown.tolist(), states, picture)
    return answer


def pose(
    question: Callable[..., object], given: dict[str, Any], graphs: LoadedGraphs | None = None
) -> Asked:
    """Sort a question's arguments into the model and the options. `graphs` spares reloading."""
    name, signature = question.__name__, inspect.signature(question)
    given = {key: value for key, value in given.items() if key != "choices"} | given.get(
        "choices", {}
    )
    try:
        signature.bind(**given)
    except TypeError as error:
        raise TypeError(f"{name}(): {error}") from None

    def among(names: Iterable[str]) -> dict[str, Any]:
        return {key: given[key] for key in names if key in given}

    game, choices = load_game(given.get("game", NO_GAME)), among(PARAMETERS)
    if choices.get("mutants") is None:
        choices.pop("mutants", None)
    elif choices.get("start") is not None:
        raise InputError("give mutants or start, not both")
    options = Options(**among(field.name for field in fields(Options)))
    reading = among(_READING)
    if choices.get("replacement") is None:
        reading |= among(["directed"])
    graph = _loaded(given["graph"], reading, {} if graphs is None else graphs)
    if name == "trajectory" and choices.get("start") is None:
        choices.setdefault("mutants", graph.size // 2)
    problem = Problem(graph, game, **choices)
    return Asked(name, given.get("method") or default_method(name, problem), problem, options)


def _loaded(source: GraphLike, reading: dict[str, Any], graphs: LoadedGraphs) -> Graph:
    key = id(source), repr(reading)
    if key not in graphs:
        graphs[key] = load_graph(source, **reading)
    return graphs[key]
