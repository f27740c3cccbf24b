"""Simulated fixation probabilities and times, with standard errors.

A *kernel* makes runs from the first mutants to their loss or fixation. The engine's kernel takes
every model, and three others are tuned for the copying rules. A *sampler* binds a kernel to one
problem, and a *campaign* plans and adds up the runs of one strategy's invasion.

This file chooses the kernel and checks the question, without loading the compiler.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from enum import Enum, auto
from typing import TYPE_CHECKING

import numpy as np

from aspiration.errors import InputError
from aspiration.methods import engine
from aspiration.methods.options import Options
from aspiration.methods.progress import progress_bar
from aspiration.methods.results import Fixation, NodeFixation, from_sides
from aspiration.methods.simulate.driver import point_seed
from aspiration.methods.support import ANY, Support
from aspiration.methods.tuned import chains
from aspiration.methods.tuned.copying import COPYING_RULES
from aspiration.model.node_choices import Start
from aspiration.model.payoffs import AVERAGE, EXPONENTIAL, LINEAR, SUM
from aspiration.model.problem import Problem
from aspiration.model.rules import BIRTH_DEATH
from aspiration.numbers import Floats

if TYPE_CHECKING:
    from aspiration.methods.simulate.fixation.campaign import Campaign

DEFAULT_RUNS = 100_000
DEFAULT_RUNS_BY_NODE = 20_000
FEWEST_REPLICATES = 32
MOST_NODES_FOR_SPLITTING = 2000

_CHOICES: dict[str, Sequence[object] | None] = {
    "rule": COPYING_RULES,
    "mutants": ANY,
    "start": ANY,
    "aggregation": [AVERAGE, SUM],
    "fitness": [LINEAR, EXPONENTIAL],
}
CHAIN = Support("the chain kernel", _CHOICES)
EDGES = Support("the edge kernel", _CHOICES | {"aspirations": ANY})
HUBS = Support("the hub kernel", _CHOICES | {"rule": [BIRTH_DEATH]})

_MOST_EDGES_BESIDE_A_CHAIN = 1000  # the edge kernel has more controls, but its runs cost more
_BREAK_EVEN = 12  # how much larger a replaced node's degree must be than a parent's, on average
_WIDEST_FITNESS = 100  # the highest over the lowest; the hub kernel rejects against the highest

Shard = Mapping[str, Floats]
"""Pieces of work, under "c" and "d", and by node under "c0", "d0", "c1" and so on."""


class Kernel(Enum):
    CHAIN = auto()
    EDGES = auto()
    HUBS = auto()
    ENGINE = auto()


def kernel_for(problem: Problem) -> Kernel:
    has_chain = CHAIN.covers(problem) and chains.has_chain(problem)
    if has_chain and problem.graph.edge_count > _MOST_EDGES_BESIDE_A_CHAIN:
        return Kernel.CHAIN
    return node_kernel_for(problem)


def node_kernel_for(problem: Problem) -> Kernel:
    """The quickest of the kernels that follow every node."""
    if HUBS.covers(problem) and _suits_the_hub_kernel(problem):
        return Kernel.HUBS
    return Kernel.EDGES if EDGES.covers(problem) else Kernel.ENGINE


def _suits_the_hub_kernel(problem: Problem) -> bool:
    graph = problem.graph
    lowest, highest = problem.fitness.logarithm(problem.delta * np.array(problem.payoff_range))
    if graph.degree is not None or graph.is_weighted or highest - lowest > np.log(_WIDEST_FITNESS):
        return False
    degree_of_replaced = np.mean(np.asarray(graph.adjacency @ graph.strengths) / graph.strengths)
    return bool(degree_of_replaced > _BREAK_EVEN * graph.mean_degree)


def needs_every_step(problem: Problem) -> bool:
    """Whether a run cannot go from one single flip to the next. Such runs are only counted."""
    return problem.has_state or problem.is_synchronous


def check(problem: Problem, options: Options) -> None:
    graph = problem.graph
    if kernel_for(problem) != Kernel.CHAIN:
        engine.check(problem)
    if options.estimator in ("drift", "split") and needs_every_step(problem):
        raise InputError(
            f"the estimator {options.estimator} takes neither state nor synchronous updates; use "
            "count"
        )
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


def solve(problem: Problem, options: Options, shards: Sequence[Shard] = ()) -> Fixation:
    """Shards only save work: the numbers are the same with any, all or none of them."""
    check(problem, options)
    return _solve(problem, options, kernel_for(problem), shards)


def solve_node_by_node(problem: Problem, options: Options) -> Fixation:
    """As `solve`, but never by the rates of the birth-death chain, which `exact` uses too."""
    check(problem, options)
    problem.graph.check_listable()
    return _solve(problem, options, node_kernel_for(problem), ())


def shard(problem: Problem, options: Options, index: int, count: int) -> dict[str, Floats]:
    """One of `count` shares of the work of `solve`."""
    check(problem, options)
    kernel = kernel_for(problem)
    return {
        side + label: campaign.shard(index, count)
        for label, start, effort in _starts(problem, options, kernel)
        for side, campaign in _campaigns(start, effort, kernel).items()
    }


def _solve(problem: Problem, options: Options, kernel: Kernel, shards: Sequence[Shard]) -> Fixation:
    uniform, *by_node = (
        _fixation(start, effort, kernel, shards, label)
        for label, start, effort in _starts(problem, options, kernel)
    )
    if not options.by_node:
        return uniform
    nodes = problem.graph.nodes
    notes = uniform.notes
    if noted := sum(bool(answer.notes) for answer in by_node):
        notes += (f"{noted} of the {len(nodes)} nodes have notes of their own.",)
    answers = zip(nodes, by_node or [uniform] * len(nodes), strict=True)
    named = tuple(NodeFixation(**vars(answer), node=node) for node, answer in answers)
    return replace(uniform, notes=notes, by_node=named)


def _starts(
    problem: Problem, options: Options, kernel: Kernel
) -> Iterator[tuple[str, Problem, Options]]:
    """The problem itself, and by node a start on each, with its label among the shards."""
    yield "", problem, options
    if not options.by_node or kernel == Kernel.CHAIN:  # on a chain all nodes are alike
        return
    if options.precision is None and options.estimator != "split":
        options = replace(options, runs=options.runs or DEFAULT_RUNS_BY_NODE)
    with progress_bar(problem.graph.size, "nodes" if options.progress else None) as bar:
        for position, name in enumerate(problem.graph.nodes):
            yield str(position), replace(problem, start=Start((position,), str(name))), options
            bar.update()


def _fixation(
    problem: Problem, options: Options, kernel: Kernel, shards: Sequence[Shard], label: str
) -> Fixation:
    sides, notes = {}, list[str]()
    for side, campaign in _campaigns(problem, options, kernel).items():
        known = {int(row[0]): row[1:] for shard in shards for row in shard[side + label]}
        sides[side], its_notes = campaign.estimate(known)
        notes += its_notes
    seed = point_seed(options.seed, problem)
    return from_sides("simulate", sides["c"], sides["d"], tuple(notes), seed)


def _campaigns(problem: Problem, options: Options, kernel: Kernel) -> dict[str, Campaign]:
    from aspiration.methods.simulate.fixation.campaign import Campaign

    seed = point_seed(options.seed, problem)
    return {
        "c": Campaign(problem, options, seed, "C", kernel),
        "d": Campaign(problem.swapped(), options, seed, "D", kernel),
    }
