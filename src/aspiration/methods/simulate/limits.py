"""Defaults and limits of simulation, which can be checked without loading a compiler."""

from aspiration.errors import InputError
from aspiration.methods import engine
from aspiration.methods.options import Options
from aspiration.methods.simulate.kernels import EDGES, Kernel, kernel_for
from aspiration.model.payoffs import LINEAR
from aspiration.model.problem import Problem

DEFAULT_RUNS = 100_000
DEFAULT_RUNS_BY_NODE = 20_000
FEWEST_REPLICATES = 32
MOST_NODES_FOR_SPLITTING = 2000


def check(problem: Problem, options: Options) -> None:
    graph = problem.graph
    if kernel_for(problem) != Kernel.CHAIN:
        graph.check_listable()
        if problem.fitness != LINEAR:
            engine.check(problem)
    if options.estimator == "drift" and (lacking := EDGES.lacks(problem)):
        raise InputError(f"the estimator drift does not support {lacking}; use count")
    if options.estimator != "split":
        return
    if options.times:
        raise InputError("splitting gives no times; choose another estimator")
    if graph.size > MOST_NODES_FOR_SPLITTING:
        raise InputError(
            f"splitting takes at most {MOST_NODES_FOR_SPLITTING} nodes, and {graph.name} has "
            f"{graph.size}; choose another estimator"
        )
    if options.runs is not None and options.runs < FEWEST_REPLICATES:
        raise InputError(
            f"with splitting, runs counts replicates, and an honest error needs {FEWEST_REPLICATES}"
        )
