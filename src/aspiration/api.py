"""The questions that the library answers.

Each takes the model's parameters, which `model.problem.Problem` declares, as keyword arguments.
Each raises InputError for a question that is malformed or past a limit, and SolverError for one
whose answer could not be vouched for.
"""

import inspect
import os
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias, TypeVar, cast

from aspiration.methods.posing import READING, REPLACEMENT_READING
from aspiration.methods.questions import Asked, pose, taken_by
from aspiration.methods.results import Abundance, Critical, Fixation, Threshold, Trajectory
from aspiration.model.games import GameLike
from aspiration.model.parameters import spelt
from aspiration.model.problem import PARAMETERS
from aspiration.networks.specs import GraphLike

Question = TypeVar("Question", bound=Callable[..., object])
Picture: TypeAlias = str | os.PathLike[str] | None


def _with_parameters(question: Question) -> Question:
    """Spell out `**choices` in the signature, for help() and for completion in notebooks."""
    signature = inspect.signature(question)
    *arguments, _ = signature.parameters.values()
    defaults = {
        name: each.default if isinstance(each.default, int | float | None) else spelt(each.default)
        for name, each in PARAMETERS.items()
        if name in taken_by(question.__name__) and name not in signature.parameters
    }
    if question.__name__ == "trajectory":
        defaults["mutants"] = None  # half the nodes
    for name, default in (defaults | READING | REPLACEMENT_READING).items():
        arguments.append(inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default))
    question.__signature__ = signature.replace(parameters=arguments)  # type: ignore[attr-defined]
    return question


@_with_parameters
def fixation(
    graph: GraphLike,
    game: GameLike,
    delta: float | None = None,
    *,
    method: str | None = None,
    graphs: int | None = None,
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
    asked = _posed(fixation, locals() | {"by_node": by_node or picture is not None})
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
    graphs: int | None = None,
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
    answer: Threshold = _posed(threshold, dict(locals())).answer()
    return answer


@_with_parameters
def abundance(
    graph: GraphLike,
    game: GameLike,
    delta: float | None = None,
    *,
    method: str | None = None,
    graphs: int | None = None,
    distribution: bool = False,
    picture: Picture = None,
    runs: int | None = None,
    steps: int | None = None,
    sweeps: float | None = None,
    precision: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    budget: int | None = None,
    progress: bool = False,
    **choices: Any,
) -> Abundance:
    """The mean share of C in the long run, with `mutation` or a rule that needs none.

    With no `method`, "exact" is used where it is affordable and "simulate" elsewhere.
    `distribution` adds the probability of each count of C, which `picture` draws to a file.
    """
    asked = _posed(abundance, locals() | {"distribution": distribution or picture is not None})
    if picture is None:
        return cast(Abundance, asked.answer())
    from aspiration.plots import pictures  # matplotlib is slow to import

    pictures.check_picture(picture, None)
    answer: Abundance = asked.answer()
    pictures.draw_distribution(
        str(graph) if graphs else asked.problem.graph.name, answer.to_frame(), picture
    )
    return answer


@_with_parameters
def trajectory(
    graph: GraphLike,
    game: GameLike,
    delta: float | None = None,
    *,
    steps: int | None = None,
    sweeps: float | None = None,
    window: float | None = None,
    graphs: int | None = None,
    picture: Picture = None,
    runs: int | None = None,
    precision: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
    **choices: Any,
) -> Trajectory:
    """The mean share of C over time, from C on half the nodes unless told.

    A run takes `steps` steps, or `sweeps` updates of each node. `window` adds the mean over that
    last share of each run.
    `picture` draws one of the runs: snapshots to a PNG or PDF file, or an animation to a GIF.
    """
    asked = _posed(trajectory, dict(locals()))
    if picture is None:
        return cast(Trajectory, asked.answer())
    from aspiration.plots import pictures  # matplotlib is slow to import

    frames = pictures.frames_for(picture, asked.problem.graph)
    answer: Trajectory = asked.answer()
    steps_shown, states = asked.module.snapshots(asked.problem, asked.options, frames)
    problem = asked.problem
    pictures.draw_snapshots(
        problem.graph, steps_shown.tolist(), states, picture, problem.is_synchronous
    )
    return answer


@_with_parameters
def critical(
    name: str,
    between: Sequence[float],
    graph: GraphLike,
    game: GameLike,
    delta: float | None = None,
    *,
    method: str | None = None,
    graphs: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
    **choices: Any,
) -> Critical:
    """The value of the parameter `name`, `between` two ends, at which C starts to be favoured.

    That is where rho_C = rho_D or, if no strategy takes over, where the abundance is 1/2: at this
    delta with the method "exact", or at first order with "weak". The name is that of a number of
    the game, of the model or of your own functions, and any value that is given for it is ignored.
    """
    answer: Critical = _posed(critical, dict(locals())).answer()
    return answer


QUESTIONS = (fixation, threshold, abundance, trajectory, critical)


def check_names(question: Callable[..., object], arguments: Mapping[str, Any]) -> None:
    """Raise the TypeError that Python would, if `**choices` were spelt out."""
    try:
        inspect.signature(question).bind(**arguments)
    except TypeError as error:
        raise TypeError(f"{question.__name__}(): {error}") from None


def _posed(question: Callable[..., object], arguments: dict[str, Any]) -> Asked:
    choices = arguments.pop("choices")
    check_names(question, arguments | choices)
    return pose(question.__name__, arguments | choices)
