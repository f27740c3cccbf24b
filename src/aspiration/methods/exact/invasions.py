"""Fixation on a system of states. One solve gives the fate of every start."""

import math

import numpy as np
from numpy.typing import NDArray

from aspiration.errors import InputError, SolverError
from aspiration.methods.exact.bounds import ACCURACY
from aspiration.methods.exact.states import Attempt, attempts, checked_solve
from aspiration.methods.exact.systems import Places, System
from aspiration.methods.options import Options
from aspiration.methods.results import Fixation, from_sides, probability
from aspiration.model.problem import Problem
from aspiration.numbers import Floats

Start = tuple[Places, Floats]  # some states, and the probability of each
Fate = tuple[dict[str, float], list[str]]  # a side of the answer, and its notes


def solve(problem: Problem, options: Options, flips: Floats | None = None) -> list[Fixation]:
    """The answer from the problem's start, and then, if asked, from each node."""
    failure = None
    with attempts(problem, options, flips) as ways:
        for attempt in ways:
            try:
                return solve_by(attempt, problem, options)
            except SolverError as error:
                failure = str(error)
    raise SolverError(
        f"the exact solve on {problem.graph.name} did not reach a relative accuracy of "
        f"{ACCURACY:g}: {failure}; choose a smaller delta or graph"
    )


def solve_by(attempt: Attempt, problem: Problem, options: Options) -> list[Fixation]:
    starts = {strategy: _starts(attempt.system, problem, options, strategy) for strategy in "CD"}
    system, may_never_end = _stopped(attempt.system, problem, starts["C"] + starts["D"])
    solver = attempt.solver_of(system)
    if options.times:
        waits = system.waits()
        steps, _ = checked_solve(solver, waits, None, system.inner)
        steps[may_never_end] = math.inf

    fates: dict[str, list[Fate]] = {"C": [], "D": []}
    complement = None  # of C's chances, where that is accurate enough for D
    for strategy, end in (("C", system.size - 1), ("D", 0)):
        can_win, wins = system.reaching(np.array([end])), complement
        if wins is None:
            wins, error = checked_solve(solver, None, end, can_win)
        if options.times:
            steps_if_won, _ = checked_solve(solver, waits * wins, None, can_win)
        elif not may_never_end.any() and strategy == "C":
            serves = all(p @ error[s] <= ACCURACY / 3 * p @ (1 - wins[s]) for s, p in starts["D"])
            complement = 1 - wins if serves else None
        for states, weights in starts[strategy]:
            side = probability(rho := min(float(weights @ wins[states]), 1.0))
            if options.times:
                if_won = float(weights @ steps_if_won[states])
                side["absorption_time"] = float(weights @ steps[states])
                side["fixation_time"] = if_won / rho if rho else math.nan
            fates[strategy].append((side, _notes(strategy, rho, may_never_end[states].any())))
    pairs = zip(*fates.values(), strict=True)
    return [from_sides("exact", c, d, (*of_c, *of_d)) for (c, of_c), (d, of_d) in pairs]


def _starts(system: System, problem: Problem, options: Options, strategy: str) -> list[Start]:
    N = problem.graph.size

    def on(nodes: tuple[int, ...]) -> Start:
        mutants = sum(1 << node for node in nodes)
        cooperators = mutants if strategy == "C" else 2**N - 1 - mutants
        return np.array([system.state_of(cooperators)]), np.ones(1)

    count = problem.mutants if strategy == "C" else N - problem.mutants
    states = np.flatnonzero(system.counts == count)
    placed = states, system.multiplicities[states] / system.multiplicities[states].sum()
    by_node = [on((node,)) for node in range(N if options.by_node else 0)]
    return [on(problem.start.nodes) if problem.start else placed, *by_node]


def _stopped(
    system: System, problem: Problem, starts: list[Start]
) -> tuple[System, NDArray[np.bool_]]:
    """The system that stops in every closed class, and the states that can lead to a mixed one."""

    def leading_to(goals: Places) -> NDArray[np.bool_]:
        leads = np.zeros(system.size, dtype=np.bool_)
        leads[system.reaching(goals)] = leads[goals] = True
        return leads

    if system.moves is None:
        return system, np.zeros(system.size, dtype=np.bool_)
    ends = np.flatnonzero(system.closed_classes() >= 0)
    if system.may_blink is not None:
        blinks = leading_to(ends[system.may_blink[ends]])
        if any(blinks[states].any() for states, _ in starts):
            raise InputError(
                f"with synchronous updates the population on {problem.graph.name} can blink for "
                "ever, so that no strategy fixes, as when the two sides of a bipartite graph keep "
                "copying each other; use asynchronous updates, or ask for a trajectory"
            )
    return system.with_ends(ends), leading_to(ends[1:-1])


def _notes(strategy: str, rho: float, may_never_end: np.bool_) -> list[str]:
    """Here underflow is an error, so a 0 or an infinity is the rule's own doing."""
    notes = []
    if rho == 0:
        notes.append(
            f"A rho_{strategy} is exactly 0, so it has no log10 and no time to fixation: the "
            f"rule allows no path from that start to all {strategy}."
        )
    if may_never_end:
        notes.append(
            f"An invasion by {strategy} may never end, so its mean time to absorption is "
            "infinite: the rule can lead to states from which neither strategy takes over."
        )
    return notes
