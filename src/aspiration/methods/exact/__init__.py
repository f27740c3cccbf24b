"""Exact answers at any delta, by linear algebra on the model's Markov chain.

Where only the count of C matters and it moves one at a time, `birth_death` has closed formulas.
Otherwise `states` chooses how to hold the chain and how to solve it, and `invasions` or
`stationary` asks the question. This is the entry for fixation, and `abundance` for the long run.
"""

import math
from dataclasses import replace

from aspiration.methods.exact import birth_death
from aspiration.methods.options import Options
from aspiration.methods.results import Fixation, NodeFixation, from_sides
from aspiration.methods.tuned.chains import Chain, chain_of, has_chain
from aspiration.model.problem import Problem


def check(problem: Problem, options: Options) -> None:
    if not has_chain(problem):
        from aspiration.methods.exact import states  # a tuned chain needs neither scipy nor numba

        states.check(problem)


def solve(problem: Problem, options: Options) -> Fixation:
    check(problem, options)
    whole, *by_node = _answers(problem, options)
    if not options.by_node:
        return whole
    notes = dict.fromkeys(note for answer in (whole, *by_node) for note in answer.notes)
    nodes = tuple(
        NodeFixation(**vars(answer), node=node)
        for node, answer in zip(problem.graph.nodes, by_node, strict=True)
    )
    return replace(whole, notes=tuple(notes), by_node=nodes)


def _answers(problem: Problem, options: Options) -> list[Fixation]:
    """From the problem's start, and then, if asked, from each node."""
    if has_chain(problem):
        return _on_chain(chain_of(problem), problem, options)
    from aspiration.methods.exact import invasions, states

    flips = states.by_count(problem)
    if flips is not None and not problem.is_synchronous and flips[1:-1].all():
        return _on_chain(birth_death.chain_from(flips), problem, options)
    return invasions.solve(problem, options, flips)


def _on_chain(chain: Chain, problem: Problem, options: Options) -> list[Fixation]:
    c = birth_death.invasion(chain, problem.mutants, options.times)
    d = birth_death.invasion(chain.swapped(), problem.mutants, options.times)
    notes = []
    if c["rho"] == 0 or d["rho"] == 0:
        notes.append("Tables, JSON and Python give a rho this small as 0; its log10 is exact.")
    if math.inf in (*c.values(), *d.values()):
        notes.append("A mean time is above 1e308 steps, too large for a float.")
    starts = 1 + problem.graph.size if options.by_node else 1  # all nodes are alike
    return [from_sides("exact", c, d, tuple(notes))] * starts
