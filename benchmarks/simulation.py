"""The simulator against the step-by-step loop, which is written by hand and counts fixations."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from aspiration import Game, fixation
from aspiration.methods.options import Options
from aspiration.methods.simulate.fixation import kernel_for
from aspiration.methods.simulate.fixation.campaign import Campaign
from aspiration.methods.simulate.fixation.estimators import by_counting
from aspiration.methods.simulate.fixation.runs import Tally
from aspiration.methods.simulate.fixation.samplers import SAMPLERS, UNTUNED, Tuning
from aspiration.methods.tuned.copying import COPYING_RULES
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph
from benchmarks.measures import Measure, timed
from benchmarks.plain_loop import count_fixations

YARDSTICK = "regular:100,4"
SCALE_FREE = "barabasi-albert:100,2"
GRAPHS = (YARDSTICK, SCALE_FREE, "karate-weighted")
RULES = [rule.name for rule in COPYING_RULES]
GAME = Game.donation(8, 1)
_GO_ON, _STREAM = np.zeros(1, dtype=np.uint8), np.uint64(1)
_FEWEST_RUNS = 1500  # with fewer there is no pilot, and so no tuned control
_ENOUGH_FIXATIONS = 100  # with fewer in its runs, a cell is measured by splitting


def problem_on(graph: str, delta: float, rule: str = "aspiration", game: Game = GAME) -> Problem:
    return Problem(load_graph(graph), game, delta, rule=rule)


def fast(problem: Problem, runs: int, repeats: int = 3) -> tuple[float, Tally]:
    """Seconds for a whole run on one core, and the tally."""
    sampler = SAMPLERS[kernel_for(problem)](problem)
    sampler.tally(_STREAM, 1, _GO_ON, UNTUNED)
    seconds, tally = timed(lambda: sampler.tally(_STREAM, runs, _GO_ON, UNTUNED), repeats)
    return seconds / runs, tally


def plain(problem: Problem, runs: int, repeats: int = 3) -> float:
    """The same seconds for the step-by-step loop."""
    count_fixations(problem, 1)
    return timed(lambda: count_fixations(problem, runs), repeats)[0] / runs


def _runs_in(seconds: float, cost_of_run: Callable[[int], float]) -> int:
    runs = 64
    while (cost := cost_of_run(runs)) * runs < seconds / 20:
        runs *= 4
    return math.ceil(seconds / cost)


def _estimate(problem: Problem, **effort: object) -> tuple[float, dict]:
    """The seconds for rho_C on one core, with its pilot, and the estimate."""
    began = time.perf_counter()
    campaign = Campaign(problem, Options(threads=1, **effort), 1, "C", kernel_for(problem))
    side = campaign.estimate({})[0]
    return time.perf_counter() - began, side


def gain_to_same_error(name: str, problem: Problem, target: float, seconds: float) -> Measure:
    """The loop's time to a given error of rho_C over ours, from about `seconds` of runs."""
    runs = max(_runs_in(seconds, lambda runs: fast(problem, runs, repeats=1)[0]), _FEWEST_RUNS)
    ours, side = _estimate(problem, runs=runs)
    if side["fixations"] < _ENOUGH_FIXATIONS:
        fixation("petersen", GAME, 0.1, method="simulate", estimator="split")  # compile
        ours, side = _estimate(problem, estimator="split")
        name += " (split)"
    theirs = plain(problem, _runs_in(0.5, lambda runs: plain(problem, runs, 1)), repeats=1)
    counted_runs = side["rho"] * (1 - side["rho"]) / side["stderr"] ** 2
    return Measure(name, theirs * counted_runs / ours, at_least=target)


def throughput() -> Iterator[Measure]:
    """regular:100,4, b = 8, c = 1, equal aspirations, delta = 0.01"""
    problem = problem_on(YARDSTICK, 0.01)
    ours, loop = fast(problem, 500_000)[0], plain(problem, 50_000)
    yield Measure("step-by-step loop", 1 / loop, "runs/s")
    yield Measure("fast kernel, one core", 1 / ours, "runs/s")
    yield Measure("fast kernel over the loop", loop / ours, at_least=15)
    # In turns, so that a slow spell of the machine meets both.
    trials = [
        timed(lambda n=n: fixation(YARDSTICK, GAME, 0.01, runs=500_000, threads=n), repeats=1)
        for n in (1, 2) * 5
    ]
    assert len({result for _, result in trials}) == 1, "the count of threads changed the numbers"
    one, two = (min(seconds for seconds, _ in trials[first::2]) for first in (0, 1))
    yield Measure("two threads over one, with the same numbers", one / two, at_least=1.7)


def time_to_error() -> Iterator[Measure]:
    """the loop's time to a given standard error over ours, under weak selection; b = 8, c = 1"""
    for graph in GRAPHS:
        for rule in RULES:
            for delta, target in ((0.01, 1000), (0.001, 50_000)):
                name = f"{graph}, {rule}, delta {delta}"
                yield gain_to_same_error(name, problem_on(graph, delta, rule), target, seconds=1.5)


def papers_rule(node, neighbours, delta):
    """As a user would write it."""
    opposed = total = 0.0
    for other in neighbours:
        total += other.weight * other.fitness
        if other.is_c != node.is_c:
            opposed += other.weight * other.fitness
    return node.dissatisfaction * opposed / total


def _cost_of_error(problem: Problem, seconds: float, **effort: object) -> float:
    """The time, times the variance of rho_C. Equal errors take times in the ratio of these."""
    runs = _runs_in(seconds, lambda runs: fast(problem, runs, repeats=1)[0])
    _estimate(problem, runs=2000, **effort)  # compile
    spent, side = _estimate(problem, runs=runs, **effort)
    return spent * side["stderr"] ** 2


def own_rule() -> Iterator[Measure]:
    """the paper's rule written as a user's: its time to a given error over the built-in rule's"""
    for graph in (YARDSTICK, SCALE_FREE):
        built_in, own = (problem_on(graph, 0.01, rule) for rule in ("aspiration", papers_rule))
        ratio = _cost_of_error(own, 2) / _cost_of_error(built_in, 2)
        yield Measure(f"{graph}, delta 0.01", ratio, at_most=50)
    for graph, delta in ((YARDSTICK, 0.01), (SCALE_FREE, 0.3), ("regular:100,20", 0.3)):
        own = problem_on(graph, delta, papers_rule, Game(1, 1, 0, 0) if delta > 0.1 else GAME)
        sampler, by_steps = SAMPLERS[kernel_for(own)](own), Tuning(takes_every_step=True)
        seconds, tally = timed(partial(sampler.tally, _STREAM, 5000, _GO_ON, by_steps), repeats=2)
        counting = seconds * by_counting(tally).side["stderr"] ** 2
        name = f"{graph}, delta {delta}, over counting every step"
        yield Measure(name, _cost_of_error(own, 2) / counting, at_most=1)


def strong_selection() -> Iterator[Measure]:
    """the same ratio at delta = 0.3; b = 8, c = 1"""
    for graph in GRAPHS:
        for rule in RULES:
            yield gain_to_same_error(
                f"{graph}, {rule}", problem_on(graph, 0.3, rule), 20, seconds=2
            )
    for name, game in (("C favoured", Game(2, 2, 0, 0)), ("coordination", Game(4, 0, 1, 1))):
        problem = problem_on(YARDSTICK, 0.3, game=game)
        yield gain_to_same_error(f"{YARDSTICK}, aspiration, {name}", problem, 20, seconds=2)


def constant_fitness() -> Iterator[Measure]:
    """the same ratio where C has the fitness 1.1 and D has 1"""
    for graph in (SCALE_FREE, "star:100"):
        for rule in RULES:
            problem = problem_on(graph, 0.1, rule, Game(1, 1, 0, 0))
            yield gain_to_same_error(f"{graph}, {rule}", problem, 20, seconds=3)


def growth() -> Iterator[Measure]:
    """costs at ten times the size; a ring's few C-D edges stay in the cache"""
    favoured, doomed = Game(1, 1, 0, 0), Game(0, 0, 5, 5)
    for family, what in (
        ("ring", "an event"),
        ("regular", "an event"),
        ("regular", "a lost mutant"),
    ):
        before = None
        for N in (100, 1000, 10_000, 100_000):
            graph = f"{family}:{N},4"
            if what == "an event":
                runs = 10**7 // N
                seconds, tally = fast(problem_on(graph, 0.1, game=favoured), runs, repeats=2)
                cost = seconds * runs / tally.events
            else:
                cost = fast(problem_on(graph, 0.1, game=doomed), 10**6, repeats=2)[0]
            yield Measure(f"{what} on {graph}", cost * 1e9, "ns")
            if before:
                yield Measure("  over a tenth of the size", cost / before)
            before = cost


def hubs_and_dense_graphs() -> Iterator[Measure]:
    """runs a second over the loop's, delta = 0.001"""
    for graph, runs in (
        ("cycle:100", 10_000),
        ("complete:100", 5000),
        ("regular:100,50", 5000),
        ("barabasi-albert:1000,2", 5000),
        ("star:100", 5000),
    ):
        for rule in ("aspiration", "birth-death"):
            problem = problem_on(graph, 0.001, rule)
            ratio = plain(problem, runs, repeats=1) / fast(problem, 2 * runs, repeats=1)[0]
            yield Measure(f"{graph}, {rule}", ratio)


def rare_fixation() -> Iterator[Measure]:
    """regular:100,4, b = 2, c = 1, delta = 0.265, to a standard error of 10%"""
    fixation("petersen", GAME, 0.1, method="simulate", estimator="split")  # compile
    game = Game.donation(2, 1)
    seconds, result = timed(lambda: fixation(YARDSTICK, game, 0.265, precision=0.1), repeats=1)
    yield Measure("log10 rho_C", math.log10(result.rho_c), "")
    yield Measure("standard error", 100 * result.stderr_c / result.rho_c, "%", at_most=10)
    yield Measure("time", seconds, "s", at_most=60)


BENCHMARKS = (
    throughput,
    time_to_error,
    own_rule,
    strong_selection,
    constant_fitness,
    growth,
    hubs_and_dense_graphs,
    rare_fixation,
)
