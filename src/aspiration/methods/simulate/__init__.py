"""Monte Carlo of fixation on any graph, with standard errors. docs/simulation.md explains it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from aspiration.methods.options import Options
from aspiration.methods.results import Fixation, NodeFixation, from_sides
from aspiration.methods.simulate.driver import point_seed
from aspiration.methods.simulate.kernels import Kernel, kernel_for, node_kernel_for
from aspiration.methods.simulate.limits import DEFAULT_RUNS_BY_NODE, check
from aspiration.model.node_choices import Start
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

if TYPE_CHECKING:  # these load numba, which a check never needs
    from aspiration.methods.simulate.campaign import Campaign

__all__ = ["check", "shard", "solve", "solve_node_by_node"]

Shard = Mapping[str, Floats]
"""Pieces of work, under "c" and "d", and by node under "c0", "d0", "c1" and so on."""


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
    from aspiration.methods.simulate import invasions

    kernel = kernel_for(problem)
    return {
        side + label: invasions.shard(campaign, index, count)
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
    from aspiration.methods.simulate.driver import progress_bar

    if options.precision is None and options.estimator != "split":
        options = replace(options, runs=options.runs or DEFAULT_RUNS_BY_NODE)
    with progress_bar(problem.graph.size, "nodes" if options.progress else None) as bar:
        for position, name in enumerate(problem.graph.nodes):
            yield str(position), replace(problem, start=Start((position,), str(name))), options
            bar.update()


def _fixation(
    problem: Problem, options: Options, kernel: Kernel, shards: Sequence[Shard], label: str
) -> Fixation:
    from aspiration.methods.simulate import invasions

    sides, notes = {}, list[str]()
    for side, campaign in _campaigns(problem, options, kernel).items():
        known = {int(row[0]): row[1:] for shard in shards for row in shard[side + label]}
        sides[side], its_notes = invasions.estimate(campaign, known)
        notes += its_notes
    seed = point_seed(options.seed, problem)
    return from_sides("simulate", sides["c"], sides["d"], tuple(notes), seed)


def _campaigns(problem: Problem, options: Options, kernel: Kernel) -> dict[str, Campaign]:
    from aspiration.methods.simulate.campaign import Campaign

    seed = point_seed(options.seed, problem)
    return {
        "c": Campaign(problem, options, seed, "C", kernel),
        "d": Campaign(problem.swapped(), options, seed, "D", kernel),
    }
