"""The paper's approximation for large regular graphs: pairs, then a diffusion."""

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.pair import diffusion
from aspiration.methods.pair.dynamics import degree_of
from aspiration.methods.results import Fixation, Side, from_sides, probability_from_log
from aspiration.model.problem import Problem


def check(problem: Problem, options: Options) -> None:
    degree_of(problem)
    if options.times:
        raise InputError("the method pair gives no times; use exact or simulate")
    if options.by_node:
        raise InputError("the method pair treats all nodes alike; by node, use weak or exact")


def solve(problem: Problem, options: Options) -> Fixation:
    check(problem, options)
    note = "The pair approximation assumes k << N, few short loops and a small delta."
    return from_sides("pair", _invasion(problem), _invasion(problem.swapped()), (note,))


def _invasion(problem: Problem) -> Side:
    N, k, game, gap = problem.graph.size, degree_of(problem), problem.matrix, problem.aspiration_gap
    p = problem.mutants / N
    log_rho = diffusion.log_fixation(N, k, game, gap, problem.delta, p)
    return probability_from_log(log_rho) | {"slope": diffusion.slope(N, k, game, gap, p)}
