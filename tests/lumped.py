"""Exact answers on large graphs with hubs, from chains that count the C in each class of nodes.

The nodes of a class are interchangeable, and two classes are joined by all possible edges or by
none. So the counts of C by class are a Markov chain with few states. It is written from the model's
definition, and uses nothing of the package.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product

import networkx as nx
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve
from scipy.special import comb, expit


class TooStiffError(ArithmeticError):
    """The chain moves too seldom between its likely states for double precision."""


@dataclass(frozen=True)
class Shape:
    sizes: tuple  # of the classes; the nodes are numbered class by class
    joined: tuple  # pairs of classes; a class that is joined to itself is a clique

    def nodes_of(self, a):
        return range(sum(self.sizes[:a]), sum(self.sizes[: a + 1]))

    def first_nodes(self, counts):
        """A start with so many C in each class."""
        return [node for a, count in enumerate(counts) for node in self.nodes_of(a)[:count]]

    def graph(self):
        graph = nx.empty_graph(sum(self.sizes))
        for a, b in self.joined:
            ends = self.nodes_of(a), self.nodes_of(b)
            graph.add_edges_from(combinations(ends[0], 2) if a == b else product(*ends))
        return graph


def complete(N):
    return Shape((N,), ((0, 0),))


def bipartite(left, right):
    return Shape((left, right), ((0, 1),))


def star(N):
    return bipartite(1, N - 1)


def joined_stars(leaves, other_leaves):
    """The classes are the first hub, its leaves, the second hub and its leaves."""
    return Shape((1, leaves, 1, other_leaves), ((0, 1), (2, 3), (0, 2)))


@dataclass(frozen=True)
class Chain:
    shape: Shape
    game: tuple  # R, S, T, P
    delta: float
    rule: str = "aspiration"
    alpha_c: float = 0.0
    alpha_d: float = 0.0
    aggregation: str = "average"
    fitness: str = "linear"
    mutation: float = 0.0

    @cached_property
    def counts(self):
        """[state, class]. The first state is all D, and the last all C."""
        return np.array(list(product(*(range(size + 1) for size in self.shape.sizes))))

    @cached_property
    def shares(self):
        return self.counts.sum(axis=1) / sum(self.shape.sizes)

    def _flips(self):
        """[strategy, state, class]: the probability that a step changes some node of that kind."""
        sizes, U = np.array(self.shape.sizes), self.mutation
        joined = np.zeros((len(sizes), len(sizes)))
        for a, b in self.shape.joined:
            joined[a, b] = joined[b, a] = 1
        nodes = np.array([sizes - self.counts, self.counts])  # D first
        degree = sizes @ joined - joined.diagonal()

        def around(values):
            """For each kind of node, sums of the values of its like and its unlike neighbours."""
            sums = (nodes * values) @ joined
            return sums - joined.diagonal() * values, sums[::-1]

        R, S, T, P = self.game
        like, unlike = around(np.ones(nodes.shape))
        payoff = np.array([P * like[0] + T * unlike[0], R * like[1] + S * unlike[1]])
        payoff = np.where(nodes > 0, payoff, 0) / (1 if self.aggregation == "sum" else degree)
        selected = self.delta * payoff
        f = 1 + selected if self.fitness == "linear" else np.exp(selected)
        if self.rule == "birth-death":
            like, unlike = around(f / degree / (nodes * f).sum(axis=(0, 2))[:, None])
            return nodes * ((1 - U) * unlike + U / 2 * (like + unlike))
        like, unlike = around(f)
        alpha = np.array([self.alpha_d, self.alpha_c])[:, None, None]
        dissatisfied = expit(self.delta * alpha - selected)
        if self.rule == "pairwise":
            fermi = expit(selected[::-1, :, None, :] - selected[:, :, :, None])
            switch = (joined * nodes[::-1, :, None, :] * fermi).sum(axis=3) / degree
        elif self.rule == "pure-aspiration":
            switch = dissatisfied
        else:
            total = np.where(nodes > 0, like + unlike + f * (self.rule == "imitation"), 1)
            gate = {"aspiration": dissatisfied, "death-birth": 1, "imitation": 1}[self.rule]
            switch = gate * unlike / total
        return nodes / sizes.sum() * ((1 - U) * switch + U / 2)

    @cached_property
    def generator(self):
        """The matrix of one step, less the identity."""
        flips, moves = self._flips(), 0
        for a in range(len(self.shape.sizes)):
            stride = int(np.prod(np.add(self.shape.sizes[a + 1 :], 1)))
            gains, losses = flips[0, :-stride, a], flips[1, stride:, a]
            moves = moves + sparse.diags_array([gains, losses], offsets=[stride, -stride])
        return (moves - sparse.diags_array(flips.sum(axis=(0, 2)))).tocsc()

    def first_states(self, start):
        """`start` is a count of C on uniformly chosen nodes, or a count for each class."""
        if isinstance(start, int):
            ways = comb(self.shape.sizes, self.counts).prod(axis=1, where=self._has(start)[:, None])
            return ways * self._has(start) / ways[self._has(start)].sum()
        return (self.counts == start).all(axis=1).astype(float)

    def _has(self, count):
        return self.counts.sum(axis=1) == count

    def fixation(self, start=1):
        """rho_c and rho_d, for mutants that start like this."""
        jumps = sparse.diags_array(-1 / self.generator.diagonal()[1:-1]) @ self.generator[1:-1]
        wins = spsolve(-jumps[:, 1:-1].tocsc(), jumps[:, [-1, 0]].toarray())
        first = self.first_states(start)[1:-1]
        return {"rho_c": first @ wins[:, 0], "rho_d": first[::-1] @ wins[:, 1]}

    def _stationary(self, state):
        """From the balance of the other states, given the weight of this one."""
        others = np.arange(len(self.counts)) != state
        balance, weights = self.generator.T.tocsr()[others], np.ones(len(others))
        weights[others] = spsolve(balance[:, others].tocsc(), -balance[:, [state]].toarray())
        return weights / weights.sum()

    def abundance(self):
        """abundance_c, variance and distribution."""
        p = self._stationary(0)
        p = self._stationary(np.abs(p).argmax())  # a likely state makes the solve more accurate
        if not (p.min() > -1e-12 and np.allclose(p, self._stationary(np.argsort(p)[-2]))):
            raise TooStiffError("rounding has spoilt the solve")
        mean = p @ self.shares
        distribution = np.bincount(self.counts.sum(axis=1), p)
        variance = p @ (self.shares - mean) ** 2
        return {"abundance_c": mean, "variance": variance, "distribution": distribution}

    def trajectory(self, start, steps):
        """The mean share of C after 0, 1, .., `steps` steps."""
        now, forward, means = self.first_states(start), self.generator.T.tocsr(), []
        for _ in range(steps + 1):
            means.append(now @ self.shares)
            now = now + forward @ now
        return np.array(means)
