"""Sweeps of games in vector lanes, against a table-driven loop for one game."""

import time
import tracemalloc
from functools import partial

import numba
import numpy as np

from aspiration.methods.options import Options
from aspiration.methods.simulate.long_run import abundance, trajectory
from aspiration.methods.simulate.long_run.tables import Update, tables_of
from aspiration.methods.simulate.randomness import next_index
from aspiration.model.games import Game
from aspiration.model.problem import Problem
from aspiration.model.rules import RULES
from aspiration.networks.specs import load_graph
from benchmarks.measures import Measure, timed

SIDE, UPDATES = 41, 2000  # of the plane; of each node
SAMPLE = 73  # the baseline is timed on every so many games


def plane(graph, rule, side=SIDE, mutation=0.0):
    """The games with R = 1, P = 0, S in [-1, 1] and T in [0, 2], from C on half the nodes."""
    graph = load_graph(graph)
    setting = {"rule": rule, "fitness": "exponential", "mutants": graph.size // 2}
    return [
        Problem(
            graph, Game(1, S, T, 0), 1.0, alpha_c=0.5, alpha_d=0.5, mutation=mutation, **setting
        )
        for S in np.linspace(-1, 1, side)
        for T in np.linspace(0, 2, side)
    ]


@numba.njit(error_model="numpy")
def one_game(update, claims, gates, neighbours, codes, steps):
    """The baseline: no mutation and no record, with each node's code 2 n + s kept up to date.

    It stops when one strategy has taken over, and returns its steps and the final share of C.
    """
    (N, k), state, count = neighbours.shape, np.uint64(1), (codes & 1).sum()
    for step in range(steps):
        state, i, u = next_index(state, N)
        if update == Update.BIRTH:
            while u >= gates[codes[i]]:
                state, i, u = next_index(state, N)
            state, place, _ = next_index(state, k)
            parent, i = i, np.int64(neighbours[i, place])
            changes = (codes[parent] ^ codes[i]) & 1 == 1
        elif u >= gates[codes[i]]:
            continue
        elif update == Update.SWITCH:
            changes = True
        elif update == Update.COMPARISON:
            state, place, _ = next_index(state, k)
            own, other = codes[i], codes[neighbours[i, place]]
            changes = ((own ^ other) & 1 == 1) & (u * (claims[own] + claims[other]) < claims[other])
        else:
            opposed, total = 0.0, claims[codes[i]] * (update == Update.OWN_CONTEST)
            for place in range(k):
                other = codes[neighbours[i, place]]
                total += claims[other]
                opposed += claims[other] * ((codes[i] ^ other) & 1)
            changes = u * total < gates[codes[i]] * opposed
        if changes:
            change = 1 - 2 * (codes[i] & 1)
            codes[i] += change
            for place in range(k):
                codes[neighbours[i, place]] += 2 * change
            count += change
            if update != Update.SWITCH and (count == 0 or count == N):
                return step + 1, count / N
    return steps, count / N


def baseline(problem, steps):
    graph, tables = problem.graph, tables_of(problem)
    is_c = np.random.default_rng(0).permutation(graph.size) < problem.mutants
    codes = (2 * (graph.adjacency @ is_c) + is_c).astype(np.uint8)
    neighbours = graph.adjacency.indices.reshape(graph.size, -1).astype(np.uint32)
    claims, gates = tables.claims.astype(float), tables.gates.astype(float)
    return one_game(tables.update, claims, gates, neighbours, codes, steps)


def cpu_seconds(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def sweep(problems, updates, threads=None):
    steps = updates * problems[0].graph.size
    return trajectory.solve_many(problems, Options(steps=steps, runs=1, threads=threads))


def plane_of(rule):
    problems = plane("torus:100x100", rule)
    sweep(problems, 1)  # these two compile
    baseline(problems[0], 1)
    wall, (cpu, answers) = timed(lambda: cpu_seconds(lambda: sweep(problems, UPDATES, 2)), 1)
    steps = answers[0].steps[-1]
    sample = problems[::SAMPLE]
    sample_cpu, runs = cpu_seconds(lambda: [baseline(problem, steps) for problem in sample])
    lengths, shares = np.transpose(runs)
    made, gaps = lengths.sum(), abs(shares - [answer.share_c[-1] for answer in answers[::SAMPLE]])
    # The baseline is charged only for the steps up to each game's last record of both strategies.
    needed = sum(
        max(step for step, share in zip(answer.steps, answer.share_c, strict=True) if 0 < share < 1)
        for answer in answers
    )
    yield Measure(f"{rule}: the plane on two threads", wall, "s", at_most=60)
    yield Measure(f"{rule}: mean gap to the baseline's shares", gaps.mean(), "", at_most=0.02)
    yield Measure(f"{rule}: an update of one game alone", sample_cpu / made * 1e9, "ns")
    yield Measure(f"{rule}: an update in the sweep", cpu / needed * 1e9, "ns")
    yield Measure(
        f"{rule}: the sweep's speed over that", sample_cpu / made * needed / cpu, at_least=10
    )


def game_plane():
    """41 x 41 games on torus:100x100, 2,000 updates per node, against one game at a time."""
    for rule in RULES:
        yield from plane_of(rule)


def lane_growth():
    """An update in lanes on 10 and 100 times the nodes, and the memory that the sweep takes."""
    costs = {}
    for side, updates in ((100, 1000), (316, 100), (1000, 10)):
        problems = plane(f"torus:{side}x{side}", "aspiration", side=8, mutation=0.01)
        tracemalloc.start()
        sweep(problems + problems, 1, threads=2)
        yield Measure(
            f"torus:{side}x{side}: peak memory of its arrays",
            tracemalloc.get_traced_memory()[1] / 1e9,
            "GB",
            at_most=1,
        )
        tracemalloc.stop()
        costs[side] = cpu_seconds(partial(sweep, problems, updates))[0] / (64 * updates * side**2)
        yield Measure(f"torus:{side}x{side}: an update", costs[side] * 1e9, "ns")
    yield Measure(
        "the sweep's time at ten times the size", 10 * costs[316] / costs[100], at_most=15
    )


def single_points():
    """One abundance to 1% by each kernel, and a well-mixed trajectory of a million players."""
    game = Game(3, 1, 5, 0)
    points = {
        "torus:30x30": Problem(load_graph("torus:30x30"), game, 0.5, mutation=0.01),
        "karate": Problem(load_graph("karate"), game, 0.5, mutation=0.01),
        "cycle:10, mutation 1e-6": Problem(load_graph("cycle:10"), game, 0.1, mutation=1e-6),
        "complete:1000": Problem(load_graph("complete:1000"), game, 0.5, mutation=0.01),
    }
    for name, problem in points.items():
        abundance.solve(problem, Options(steps=64))
        seconds, _ = cpu_seconds(partial(abundance.solve, problem, Options()))
        yield Measure(f"{name}: an abundance to 1%", seconds, "CPU s")
    crowd = Problem(load_graph("complete:1000000"), game, 0.5, mutants=500_000)
    seconds, _ = cpu_seconds(partial(trajectory.solve, crowd, Options(steps=10**7, runs=16)))
    yield Measure("complete:1000000: a step", seconds / 16e7 * 1e9, "ns")


BENCHMARKS = (game_plane, lane_growth, single_points)
