"""The model written out again from its definition, sharing no code with the package.

`Model` states one step, and the functions after it follow that step over all states. It is plain
and slow, and meant for up to about eight nodes.
"""

import inspect
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import combinations, product
from types import SimpleNamespace
from typing import NamedTuple

import networkx as nx
import numpy as np
from hypothesis import settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

RULES = ["aspiration", "death-birth", "imitation", "birth-death", "pairwise"]

FALSE_ALARM = 1e-5  # for each statistical assertion; all of them together stay below 1%
Z_LIMIT = stats.norm.isf(FALSE_ALARM / 2)

seeded = settings(derandomize=True, deadline=None, max_examples=25, database=None)
payoffs = st.tuples(*[st.integers(-20, 50).map(lambda n: n / 10)] * 4)
levels = st.integers(-20, 30).map(lambda n: n / 10)
rules = st.sampled_from(RULES)


def weighted_graph(size, seed, extra_edges=3):
    rng = np.random.default_rng(seed)
    graph = nx.random_labeled_tree(size, seed=seed)
    graph.add_edges_from(tuple(rng.choice(size, 2, replace=False)) for _ in range(extra_edges))
    for edge in graph.edges.values():
        edge["weight"] = float(np.exp(rng.uniform(-1.5, 1.5)))
    return graph


weighted_graphs = st.builds(weighted_graph, st.integers(2, 7), st.integers(0, 10**6))


@cache
def update_probability(distribution, delta, payoff):
    kind, _, numbers = str(distribution).partition(":")

    def probability(alpha):
        return special.expit(delta * (alpha - payoff))

    if not numbers:
        return probability(float(kind))
    values = [float(number) for number in numbers.split(",")]
    if kind == "two-point":
        low, high, p = [*values, 0.5][:3]
        return (1 - p) * probability(low) + p * probability(high)
    a, b, low, high = [1, 1, *values][-4:]
    area, _ = integrate.quad(
        lambda x: probability(low + (high - low) * x),
        *(0, 1),
        weight="alg",
        wvar=(a - 1, b - 1),
        epsabs=0,
        epsrel=1e-12,
        limit=500,
    )
    return area / special.beta(a, b)


def mean_of(distribution):
    kind, _, numbers = str(distribution).partition(":")
    if not numbers:
        return float(kind)
    values = [float(number) for number in numbers.split(",")]
    if kind == "two-point":
        low, high, p = [*values, 0.5][:3]
        return low + p * (high - low)
    a, b, low, high = [1, 1, *values][-4:]
    return low + a / (a + b) * (high - low)


class PublicGoods(NamedTuple):
    synergy: float
    cost: float


class GroupPayoffs(NamedTuple):
    of_c: tuple
    of_d: tuple


class Neighbours(list):
    """A list of nodes, which also gives a field of all of them as an array."""

    def __getattr__(self, name):
        return np.array([getattr(node, name) for node in self])


@dataclass(frozen=True)
class Model:
    """The arguments have the package's names. Nodes are known by their places in `graph`.

    A DiGraph, as the graph or the replacement, keeps its directions for copying. A population is
    an array `is_c` of 0 and 1, and its `memory`, which maps each field of the state to an array.
    """

    graph: nx.Graph
    game: object  # (R, S, T, P), PublicGoods, GroupPayoffs or a payoff function
    delta: float = 0.0
    rule: object = "aspiration"  # a name or a function
    alpha_c: object = 0
    alpha_d: object = 0
    mutants: int = 1
    start: tuple = ()
    aggregation: str = "average"
    fitness: str = "linear"
    aspirations: object = 0.0  # [node, (level of C, level of D)]
    mutation: float = 0.0
    habituation: float = 0.0
    schedule: str = "asynchronous"
    replacement: nx.Graph | None = None
    nodes: dict = field(default_factory=dict)  # each column, as an array
    parameters: dict = field(default_factory=dict)
    state: dict = field(default_factory=dict)  # of a rule that is a function
    target: str = "uniform"  # likewise

    @property
    def size(self):
        return len(self.graph)

    @cached_property
    def playing(self):
        """[i, j]: the weight of the game between i and j."""
        w = nx.to_numpy_array(self.graph)
        if not self.graph.is_directed():
            return w
        np.fill_diagonal(w, 0)
        return w + w.T if nx.is_weighted(self.graph) else np.maximum(w, w.T)

    @cached_property
    def copying(self):
        """[i, j]: the weight of the edge j -> i, along which i may copy j."""
        return nx.to_numpy_array(self.replacement or self.graph, nodelist=list(self.graph)).T

    @property
    def breeds(self):
        return self.rule == "birth-death" or self.target == "offspring"

    @property
    def has_state(self):
        return bool(self.state or self.habituation)

    def first_memory(self):
        """The rule's state, and under "habit" what habituation has added to each level."""
        first = {name: np.full(self.size, float(value)) for name, value in self.state.items()}
        first |= {name: self.nodes[name] for name in self.state if name in self.nodes}
        return first | {"habit": np.zeros(self.size)}

    def payoffs(self, is_c, memory):
        w, is_summed = self.playing, self.aggregation == "sum"
        if callable(self.game):
            fields = self._fields(w, is_c, memory)
            return np.array([self._call(self.game, w, fields, i)[0] for i in range(self.size)])
        if isinstance(self.game, PublicGoods | GroupPayoffs):
            games = [self._group_games(i, is_c) for i in range(self.size)]
            return np.array([sum(each) if is_summed else np.mean(each) for each in games])
        R, S, T, P = self.game
        total = (w * np.array([[P, T], [S, R]])[np.ix_(is_c, is_c)]).sum(axis=1)
        return total if is_summed else total / w.sum(axis=1)

    def _group_games(self, i, is_c):
        """What node i earns in each of its games."""
        around = [np.flatnonzero(row) for row in self.playing]
        if isinstance(self.game, PublicGoods):
            synergy, cost = self.game
            groups = [[host, *around[host]] for host in (i, *around[i])]
            return [synergy * cost * is_c[group].mean() - cost * is_c[i] for group in groups]
        earns = self.game.of_c if is_c[i] else self.game.of_d
        return [earns[sum(others)] for others in combinations(is_c[around[i]], len(earns) - 1)]

    def _fields(self, w, is_c, memory):
        """What every function sees of each node, on the graph with the weights w."""
        built_in = {
            "is_c": is_c == 1,
            "degree": (w > 0).sum(axis=1),
            "strength": w.sum(axis=1),
            "c_neighbours": (w > 0) @ is_c,
        }
        return built_in | self.nodes | {name: memory[name] for name in self.state}

    def _call(self, function, w, fields, i, *numbers):
        """A user's function at node i: its value, and the node as the function left it."""

        def node(j):
            values = {name: np.asarray(each)[j].item() for name, each in fields.items()}
            return SimpleNamespace(weight=w[i, j], **values)

        taken = list(inspect.signature(function).parameters)[2 + len(numbers) :]
        named = {name: value for name, value in self.parameters.items() if name in taken}
        target, neighbours = node(i), Neighbours(map(node, np.flatnonzero(w[i])))
        return function(target, neighbours, *numbers, **named), target

    def step(self, is_c, memory=None):
        """For each node, the probability that it is a target, and then that it changes.

        The third result is the memory that each node has afterwards, if it was a target.
        """
        memory = memory or self.first_memory()
        w, N, payoff = self.copying, self.size, self.payoffs(is_c, memory)
        f = 1 + self.delta * payoff if self.fitness == "linear" else np.exp(self.delta * payoff)
        personal = np.broadcast_to(self.aspirations, (N, 2))[np.arange(N), 1 - is_c]
        personal = personal + memory["habit"]
        draws = [self.alpha_c if each else self.alpha_d for each in is_c]
        seen = {"payoff": payoff, "fitness": f, "aspiration": personal + list(map(mean_of, draws))}
        if callable(self.rule) or "aspiration" in self.rule:
            seen["dissatisfaction"] = np.array(
                [
                    update_probability(draws[i], self.delta, payoff[i] - personal[i])
                    for i in range(N)
                ]
            )
        learnt = {"habit": memory["habit"] + self.habituation * (payoff - seen["aspiration"])}
        if callable(self.rule):
            switches, state = self._own_rule(is_c, memory, seen)
            learnt |= state
        else:
            switches = self._built_in_rule(is_c, seen)
        targeted = np.full(N, 1.0 if self.schedule == "synchronous" else 1 / N)
        if self.breeds:
            targeted = (w / w.sum(axis=0)) @ f / f.sum()
        return targeted, (1 - self.mutation) * switches + self.mutation / 2, learnt

    def _built_in_rule(self, is_c, seen):
        w, payoff, f = self.copying, seen["payoff"], seen["fitness"]
        if self.rule == "pure-aspiration":
            return seen["dissatisfaction"]
        # copies[i, j] is the probability that the target i copies j.
        if self.rule == "pairwise":
            copies = _shares(w) * special.expit(self.delta * (payoff - payoff[:, None]))
        elif self.rule == "birth-death":
            copies = _shares(w / w.sum(axis=0) * f)
        elif self.rule == "imitation":
            copies = _shares(w * f + np.diag(f))
        elif self.rule == "imitate-best":
            around = np.where(w > 0, _with_ties(payoff), -np.inf)
            best = around.max(axis=1, keepdims=True)
            copies = _shares(around == best) * (best > _with_ties(payoff)[:, None])
        elif self.rule == "aspiration":
            copies = seen["dissatisfaction"][:, None] * _shares(w * f)
        else:
            assert self.rule == "death-birth"
            copies = _shares(w * f)
        return (copies * (is_c[:, None] != is_c)).sum(axis=1)

    def _own_rule(self, is_c, memory, seen):
        w, N = self.copying, self.size
        alone_switched = is_c ^ np.eye(N, dtype=int)
        other_payoff = [self.payoffs(alone_switched[i], memory)[i] for i in range(N)]
        compared = {name: seen[name] for name in ("payoff", "aspiration")}
        compared["other_payoff"] = other_payoff
        fields = self._fields(w, is_c, memory) | seen
        fields |= {name: _with_ties(values) for name, values in compared.items()}
        if self.breeds:  # a parent picks among its outgoing edges
            fields |= {"degree": (w > 0).sum(axis=0), "strength": w.sum(axis=0)}
        calls = [self._call(self.rule, w, fields, i, self.delta) for i in range(N)]
        state = {name: np.array([getattr(node, name) for _, node in calls]) for name in self.state}
        return np.array([float(value) for value, _ in calls]), state

    def flips(self, is_c):
        """The probability that each node changes in the first step."""
        targeted, changes, _ = self.step(is_c)
        return targeted * changes

    def outcomes(self, is_c, memory):
        """Every way in which a step can go: its probability, and `is_c` and `memory` after it."""
        targeted, changes, learnt = self.step(is_c, memory)
        if self.schedule == "synchronous":
            for changed in states_of(self.size):
                yield np.where(changed, changes, 1 - changes).prod(), is_c ^ changed, learnt
            return
        for i, is_target in enumerate(np.eye(self.size, dtype=int)):
            after = {name: np.where(is_target, learnt[name], memory[name]) for name in memory}
            yield targeted[i] * changes[i], is_c ^ is_target, after
            yield targeted[i] * (1 - changes[i]), is_c, after

    def generator(self):
        assert not self.has_state, "with state the strategies are no chain"
        flips = np.array([self.flips(is_c) for is_c in states_of(self.size)])
        return generator_of(flips, self.schedule == "synchronous")

    def first_states(self):
        return first_states(self.size, self.mutants, self.start)

    def fixation(self):
        return fixation_of(self.generator(), self.first_states())

    def abundance(self):
        return abundance_of(self.generator())

    def trajectory(self, steps):
        """The mean share of C after 0, 1, .., `steps` steps. With state, take only a few."""
        if not self.has_state:
            return trajectory_of(self.generator(), self.first_states(), steps)
        starts = zip(self.first_states(), states_of(self.size), strict=True)
        runs = [(p, is_c, self.first_memory()) for p, is_c in starts if p]
        shares = [sum(p * is_c.mean() for p, is_c, _ in runs)]
        for _ in range(steps):
            runs = _merged((p * q, *after) for p, *now in runs for q, *after in self.outcomes(*now))
            shares.append(sum(p * is_c.mean() for p, is_c, _ in runs))
        return np.array(shares)


def _shares(claims):
    return claims / claims.sum(axis=1, keepdims=True)


def _with_ties(values):
    """Numbers that are equal on paper become equal."""
    return np.round(values, 12)


def _merged(runs):
    """Add up the probabilities of runs that have come to the same population."""
    totals, populations = defaultdict(float), {}
    for p, is_c, memory in runs:
        key = (*is_c, *(memory[name].tobytes() for name in sorted(memory)))
        totals[key] += p
        populations[key] = is_c, memory
    return [(p, *populations[key]) for key, p in totals.items() if p]


def states_of(N):
    """[state, node]. The bits of a state's number are its C."""
    return np.array(list(product((0, 1), repeat=N)))[:, ::-1]


def first_states(N, mutants=1, start=()):
    """The distribution of the first state, in which the mutants are C."""
    states = states_of(N)
    is_first = (states.sum(axis=1) == (len(start) or mutants)) & states[:, list(start)].all(axis=1)
    return is_first / is_first.sum()


def generator_of(flips, is_synchronous=False):
    """The matrix of one step less the identity, from each state's flip probabilities."""
    count, N = flips.shape
    states, moves = np.arange(count), np.zeros((count, count))
    if is_synchronous:
        changed = states_of(N)
        for state, p in enumerate(flips):
            moves[state, state ^ states] = np.where(changed, p, 1 - p).prod(axis=1)
        np.fill_diagonal(moves, 0)
    else:
        moves[states[:, None], states[:, None] ^ (1 << np.arange(N))] = flips
    return moves - np.diag(moves.sum(axis=1))


def fixation_of(generator, first):
    """Probabilities and times, where every run ends."""
    visits, answers = np.linalg.inv(-generator[1:-1, 1:-1]), {}
    for side, end, start in (("c", -1, first[1:-1]), ("d", 0, first[::-1][1:-1])):
        wins = visits @ generator[1:-1, end]
        answers[f"rho_{side}"] = start @ wins
        answers[f"absorption_time_{side}"] = start @ visits.sum(axis=1)
        answers[f"fixation_time_{side}"] = start @ visits @ wins / (start @ wins)
    return answers


def abundance_of(generator):
    """The stationary share of C: its mean, its variance, and the distribution of the count."""
    system, counts = generator.T.copy(), np.bitwise_count(np.arange(len(generator)))
    system[0] = 1
    stationary, shares = np.linalg.solve(system, np.eye(len(system))[0]), counts / counts[-1]
    mean = stationary @ shares
    return {
        "abundance_c": mean,
        "variance": stationary @ (shares - mean) ** 2,
        "distribution": np.bincount(counts, stationary),
    }


def trajectory_of(generator, first, steps):
    counts, now, shares = np.bitwise_count(np.arange(len(first))), first, []
    for _ in range(steps + 1):
        shares.append(now @ counts / counts[-1])
        now = now + now @ generator
    return np.array(shares)


def brute_force(graph, game, delta, rule="aspiration", alpha_c=0, alpha_d=0, mutants=1):
    """Probabilities and times from the full transition matrix. A negative delta is allowed."""
    return Model(graph, game, delta, rule, alpha_c, alpha_d, mutants).fixation()


def absorption(N, flips_in, mutants=1):
    """The same, for any function from a state to each node's probability of a change."""
    flips = np.array([flips_in(is_c) for is_c in states_of(N)])
    return fixation_of(generator_of(flips), first_states(N, mutants))
