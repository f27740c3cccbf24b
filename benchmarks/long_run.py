"""Long runs, each beside a compiled loop that was written for its model alone."""

import math
import time
import tracemalloc
from dataclasses import replace
from functools import partial

import numba
import numpy as np

from aspiration.methods.options import Options
from aspiration.methods.simulate.long_run import abundance, planning, trajectory
from aspiration.methods.simulate.long_run.tables import Update, tables_of
from aspiration.methods.simulate.randomness import next_index
from aspiration.model.games import Game, PublicGoods
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph
from benchmarks.measures import Measure, timed
from benchmarks.simulation import papers_rule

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
    for rule in planning.LANES.values["rule"]:
        yield from plane_of(rule.name)


def lane_growth():
    """An update in lanes on 10 and 100 times the nodes, and the memory that the sweep takes."""
    costs = {}
    for side, updates in ((100, 1000), (316, 100), (1000, 10)):
        problems = plane(f"torus:{side}x{side}", "aspiration", side=8, mutation=0.01)
        memory = peak_gigabytes(partial(sweep, problems + problems, 1, threads=2))
        yield Measure(f"torus:{side}x{side}: peak memory of its arrays", memory, "GB", at_most=1)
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


def least_cpu_seconds(work):
    """Of three tries, the first of which may compile, and the result."""
    return min((cpu_seconds(work) for _ in range(3)), key=lambda pair: pair[0])


def update_time(problem, sweeps):
    """The CPU seconds of one update in one run, and the run's last share of C."""
    work = partial(trajectory.solve, problem, Options(sweeps=sweeps, runs=1, threads=1))
    seconds, answer = least_cpu_seconds(work)
    return seconds / (sweeps * problem.graph.size), answer.share_c[-1]


def own_rule_update():
    """An update under the paper's rule, written as a user's, over one under the built-in rule."""
    for name, most in (("torus:100x100", 2), ("barabasi-albert:10000,2", 4)):
        setting = {"alpha_c": 2, "alpha_d": 2, "mutation": 0.01, "mutants": 5000}
        problem = Problem(load_graph(name), Game(3, 1, 5, 0), 0.1, **setting)
        built_in, _ = update_time(problem, 1000)
        own, _ = update_time(replace(problem, rule=papers_rule), 1000)
        yield Measure(f"{name}: a built-in update", built_in * 1e9, "ns")
        yield Measure(f"{name}: a user's over that", own / built_in, at_most=most)


SYNERGY, GOODS_DELTA = 4.0, 2.0
HABITUATION, HABIT_GAME, HABIT_DELTA = 0.1, (1.0, -1.0, 2.0, 0.0), 1.5
TEMPTATION = 1.62  # at which the lattice never comes to rest


@numba.njit(error_model="numpy")
def public_goods_loop(neighbours, is_c, sweeps):
    """Summed payoffs at a cost of 1, with each group's count of C kept up to date."""
    (N, k), state, in_group = neighbours.shape, np.uint64(1), is_c.astype(np.int32)
    for i in range(N):
        in_group[i] += is_c[neighbours[i]].sum()
    for _ in range(sweeps * N):
        state, i, u = next_index(state, N)
        state, place, _ = next_index(state, k)
        j = neighbours[i, place]
        if is_c[i] == is_c[j]:
            continue
        change, lead = np.int64(is_c[j]) - np.int64(is_c[i]), in_group[j] - in_group[i]
        for place in range(k):
            lead += in_group[neighbours[j, place]] - in_group[neighbours[i, place]]
        gain = SYNERGY * lead / (k + 1) - (k + 1) * change
        if u * (1 + math.exp(-GOODS_DELTA * gain)) < 1:
            is_c[i] = is_c[j]
            in_group[i] += change
            for place in range(k):
                in_group[neighbours[i, place]] += change
    return is_c.mean()


@numba.njit(error_model="numpy")
def habituation_loop(neighbours, is_c, sweeps):
    """Pure aspiration, from aspirations of 0.5."""
    (N, k), state, (R, S, T, P) = neighbours.shape, np.uint64(1), HABIT_GAME
    aspirations = np.full(N, 0.5)
    for _ in range(sweeps * N):
        state, i, u = next_index(state, N)
        n = 0
        for place in range(k):
            n += is_c[neighbours[i, place]]
        surplus = (n * R + (k - n) * S if is_c[i] else n * T + (k - n) * P) / k - aspirations[i]
        is_c[i] ^= u * (1 + math.exp(HABIT_DELTA * surplus)) < 1
        aspirations[i] += HABITUATION * surplus
    return is_c.mean()


@numba.njit(error_model="numpy")
def imitate_best_loop(neighbours, is_c, sweeps):
    """Synchronous steps with the payoffs 1, 0, TEMPTATION, 0, at which C and D never tie."""
    N, k = neighbours.shape
    payoffs, following = np.empty(N), np.empty_like(is_c)
    for _ in range(sweeps):
        for i in range(N):
            n = 0
            for place in range(k):
                n += is_c[neighbours[i, place]]
            payoffs[i] = n * (1.0 if is_c[i] else TEMPTATION)
        for i in range(N):
            best, top = np.uint32(i), payoffs[i]
            for place in range(k):
                j = neighbours[i, place]
                best, top = (j, payoffs[j]) if payoffs[j] > top else (best, top)
            following[i] = is_c[best]
        is_c, following = following, is_c
    return is_c.mean()


def public_goods(graph):
    setting = {"rule": "pairwise", "aggregation": "sum", "mutants": graph.size // 2}
    return Problem(graph, PublicGoods(SYNERGY, 1.0), GOODS_DELTA, **setting)


def habituation(graph, delta=HABIT_DELTA):
    setting = {"rule": "pure-aspiration", "habituation": HABITUATION, "mutants": graph.size // 2}
    return Problem(graph, Game(*HABIT_GAME), delta, alpha_c=0.5, alpha_d=0.5, **setting)


def imitate_best(graph):
    setting = {"rule": "imitate-best", "schedule": "synchronous", "aggregation": "sum"}
    return Problem(graph, Game(1, 0, TEMPTATION, 0), mutants=graph.size * 9 // 10, **setting)


def loop_time(loop, problem, sweeps):
    """The CPU seconds of one of the loop's updates, and its last share of C."""
    N = problem.graph.size
    neighbours = problem.graph.adjacency.indices.reshape(N, -1).astype(np.uint32)
    is_c = (np.random.default_rng(0).permutation(N) < problem.mutants).astype(np.uint8)
    seconds, share = least_cpu_seconds(lambda: loop(neighbours, is_c.copy(), sweeps))
    return seconds / (sweeps * N), share


def peak_gigabytes(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e9


def beside_a_loop(model, loop, graphs, sweeps):
    """`graphs` are the one to time, one of ten times its size, and one of a million nodes."""
    problem, larger, largest = (model(load_graph(graph)) for graph in graphs)
    ours, share = update_time(problem, sweeps)
    by_hand, its_share = loop_time(loop, problem, sweeps)
    yield Measure(f"{graphs[0]}: an update of the hand-written loop", by_hand * 1e9, "ns")
    yield Measure(f"{graphs[0]}: ours over that", ours / by_hand, at_most=1.5)
    yield Measure("our last share of C less the loop's", share - its_share, "")
    growth = 10 * update_time(larger, sweeps // 10)[0] / update_time(problem, sweeps // 10)[0]
    yield Measure(f"{graphs[1]}: the time at ten times the size", growth, at_most=15)
    memory = peak_gigabytes(partial(trajectory.solve, largest, Options(sweeps=1, runs=2)))
    yield Measure(f"{graphs[2]}: peak memory of its arrays", memory, "GB", at_most=1)


def public_goods_run():
    """Public goods under `pairwise`, on one core."""
    graphs = ("torus:100x100", "torus:316x316", "torus:1000x1000")
    yield from beside_a_loop(public_goods, public_goods_loop, graphs, sweeps=1000)


def habituation_run():
    """Aspirations that adapt, on one core."""
    graphs = ("regular:50,4", "regular:500,4", "torus:1000x1000")
    yield from beside_a_loop(habituation, habituation_loop, graphs, sweeps=200_000)


def imitate_best_run():
    """Synchronous `imitate-best`, on one core."""
    graphs = ("moore:200x200", "moore:632x632", "moore:1000x1000")
    yield from beside_a_loop(imitate_best, imitate_best_loop, graphs, sweeps=400)


def habituation_points():
    """A twentieth of a study of 420 points, each with a run of 12,000 sweeps on 8 graphs."""
    graphs = [load_graph(f"regular:50,4,{seed}") for seed in range(8)]
    problems = [habituation(graph, delta) for delta in np.linspace(0, 2, 21) for graph in graphs]

    def each(sweeps):
        work = partial(abundance.solve_many, problems, Options(sweeps=sweeps, runs=1, threads=2))
        return cpu_seconds(work)[0] / len(problems)

    each(3)  # compiles
    yield Measure("a run with hardly any updates", each(3) * 1e3, "ms")
    by_hand = loop_time(habituation_loop, problems[0], 12_000)[0] * 12_000 * 50
    yield Measure("the whole study by the hand-written loop", 420 * 8 * by_hand, "CPU s")
    yield Measure("the whole study", 420 * 8 * each(12_000), "CPU s", at_most=120)


BENCHMARKS = (
    own_rule_update,
    public_goods_run,
    habituation_run,
    imitate_best_run,
    habituation_points,
    game_plane,
    lane_growth,
    single_points,
)
