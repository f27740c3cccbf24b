"""The sums over pairs and triples of lineages, on any undirected graph.

Selection moves the reproductive value of C by delta z K payoffs / 2, for the spins z and a matrix K
that the rule and the graph decide. Payoffs that are linear in z make that a sum over pairs of
nodes, weighed by how much the two differ at delta = 0. A game with R - S != T - P adds triples.
`coalescence` solves for both. The symbols are those of docs/theory/weak-selection.md.
"""

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np
from scipy.linalg import cho_factor, cho_solve
from scipy.sparse import csr_array, diags_array

from aspiration.methods.options import Options
from aspiration.methods.tuned.copying import (
    Contest,
    form_of,
    neutral_probabilities,
    reproductive_values,
)
from aspiration.methods.weak.coalescence import Walk, solve_pairs, solve_triples, triples_of
from aspiration.methods.weak.linear_payoffs import steps_of
from aspiration.methods.weak.work import Work, working
from aspiration.model.node_choices import Start
from aspiration.model.payoffs import Aggregation
from aspiration.model.problem import Problem
from aspiration.model.rules import Rule
from aspiration.networks.graphs import Graph
from aspiration.numbers import Floats

_MOST_ENTRIES_KEPT = 2 * 10**7  # in solves before the latest, for a sweep that returns to them


@dataclass(frozen=True)
class Process:
    """The neutral process. A sweep over anything that it leaves out needs only one solve."""

    graph: Graph  # along which strategies are copied
    rule: Rule
    start: Start | None
    mutation: float
    options: Options = field(compare=False)  # threads and progress change no digit

    @classmethod
    def of(cls, problem: Problem, options: Options) -> "Process":
        return cls(problem.copying_graph, problem.rule, problem.start, problem.mutation, options)

    @property
    def targets_offspring(self) -> bool:
        return form_of(self.rule).contest == Contest.POPULATION

    def copies(self) -> csr_array[np.float64]:
        """a_ij, the probability that i copies j at delta = 0 in a step with no mutation."""
        return self.graph.with_entries(neutral_probabilities(self.graph, self.rule))

    def targets(self) -> Floats:
        """The probability that each node is a step's target at delta = 0."""
        if self.targets_offspring:
            return np.asarray(self.copies().sum(axis=1))
        return np.full(self.graph.size, 1 / self.graph.size)

    def walk(self) -> Walk:
        stationary = reproductive_values(self.graph, self.rule)
        return Walk((1 - self.mutation) * self.copies(), stationary, self.mutation * self.targets())

    def values(self) -> Floats:
        """What a C on each node adds to rho_C, or u times what it adds to all later shares of C."""
        walk, targets = self.walk(), self.targets()
        if not self.mutation:
            return walk.stationary
        # The system is singular at u = 0. So its limit there is split off, and the constraint that
        # the rest obeys is added to the matrix, which then is well conditioned at every u.
        root, limit = np.sqrt(walk.stationary), 1 / np.sum(walk.stationary * targets)
        constraint = root * targets
        matrix = walk.symmetric_generator()
        matrix += np.outer(limit * constraint, constraint)
        factors = cho_factor(matrix.T, overwrite_a=True)
        rest = cho_solve(factors, 1 / (len(root) * root) - limit * constraint)
        return np.asarray(limit * walk.stationary + self.mutation * root * rest)

    def flows(self, values: Floats) -> csr_array[np.float64]:
        """c_ij: the probability that i copies j, times the value of i."""
        return (diags_array((1 - self.mutation) * values) @ self.copies()).tocsr()

    def influence(self, values: Floats, matrix: Floats, work: Work) -> Floats:
        """The transpose of K, times the matrix."""
        form, flows = form_of(self.rule), self.flows(values)
        as_source: csr_array[np.float64] = diags_array(flows.sum(axis=0)).tocsr() - flows.T
        as_target: csr_array[np.float64] = diags_array(flows.sum(axis=1)).tocsr() - flows
        direct = form.source_weight * as_source + form.target_weight * as_target
        result = work.product("payoffs", direct, matrix)
        if form.contest == Contest.NEIGHBOURS:
            rivals = _rivals(self.graph, self.rule).T.tocsr()
            result += work.product("payoffs", rivals, work.product("payoffs", as_target, matrix))
        if self.mutation and self.targets_offspring:  # fitness also decides where a mutation lands
            landings = (diags_array(self.mutation * values) @ self.copies()).T.tocsr()
            result -= work.product("payoffs", landings, matrix)
            result += self.mutation * matrix.sum(axis=0) / self.graph.size**2
        return result


def payoff_effects(graph: Graph, rule: Rule, payoffs: Floats) -> Floats:
    """(m I + Q) payoffs. Without mutation, K is the Laplacian of the flows times m I + Q."""
    form = form_of(rule)
    effects = (form.source_weight + form.target_weight) * payoffs
    if form.contest == Contest.NEIGHBOURS:
        effects += np.asarray(_rivals(graph, rule) @ payoffs)
    return effects


def _rivals(graph: Graph, rule: Rule) -> csr_array[np.float64]:
    """Q_il, the share of node l in the contest for node i."""
    own_weight = form_of(rule).own_weight
    totals = graph.strengths + own_weight
    neighbours = graph.with_entries(graph.adjacency.data / totals[graph.rows])
    return (neighbours + diags_array(own_weight / totals)).tocsr()


@dataclass(frozen=True)
class PairSums:
    """What the advantage of C gains from each entry of M, and from each node's Delta alpha."""

    per_payoff: Floats  # W
    per_gap: Floats
    errors: Floats  # about how far each row of W may be off, near its diagonal

    def effect_of(self, payoffs: csr_array[np.float64]) -> tuple[float, float]:
        """That of the matrix M, and its uncertainty."""
        M = payoffs.tocoo()
        effect = np.sum(M.data * self.per_payoff[M.row, M.col])
        return float(effect), float(np.sum(np.abs(M.data) * self.errors[M.row]))


_solved: dict[Process, PairSums] = {}


def pair_sums(process: Process) -> PairSums:
    """With mutation, or else from the chosen start or one uniformly placed mutant."""
    if (found := _solved.get(process)) is None:
        while sum(each.per_payoff.size for each in _solved.values()) > _MOST_ENTRIES_KEPT:
            del _solved[next(iter(_solved))]
        found = _solved[process] = solve_pair_sums(process)
    return found


def solve_pair_sums(process: Process) -> PairSums:
    with working(process.options) as work:
        differences, error = solve_pairs(process.walk(), _source(process), work)
        values = process.values()
        sizes = np.abs(process.influence(values, np.eye(len(values)), work))
        errors = error * np.einsum("ij,ij->i", sizes, differences)
        del sizes
        per_payoff = process.influence(values, differences, work)
    per_payoff *= -0.5
    if process.mutation and process.targets_offspring:
        # Even while all nodes play alike, unequal payoffs shift where mutations land.
        as_parent = np.asarray(process.copies().T @ values)
        per_payoff += (as_parent.mean() - as_parent)[:, None] / 4
    crossings = np.einsum("ij,ij->i", process.flows(values).toarray(), differences)
    return PairSums(per_payoff, form_of(process.rule).aspiration_weight * crossings / 2, errors)


def _source(process: Process) -> Floats:
    """The probability that two nodes differ at the start, or come to by mutation, over u."""
    N = process.graph.size
    if process.mutation:
        return np.add.outer(process.targets(), process.targets()) / 2
    if process.start is None:
        return np.broadcast_to(2 / N, (N, N))
    is_mutant = np.isin(np.arange(N), process.start.nodes)
    return np.not_equal.outer(is_mutant, is_mutant).astype(float)


def advantage_by_node(process: Process, payoffs: csr_array[np.float64], gaps: Floats) -> Floats:
    """The slope of (rho_C - rho_D) / 2 for one mutant on each node, from one adjoint solve."""
    walk = process.walk()
    values = walk.stationary
    gaps = form_of(process.rule).aspiration_weight * gaps
    with working(process.options) as work:
        weights = process.influence(values, np.eye(len(values)), work)
        weights = work.product("payoffs", -payoffs.T.tocsr(), weights)
        weights += gaps[:, None] * process.flows(values).toarray()
        weights = (weights + weights.T) / (2 * np.outer(values, values))
        adjoint, _ = solve_pairs(walk, weights, work, is_adjoint=True)
        return np.asarray(values * (adjoint @ values))


@lru_cache(maxsize=64)
def synergy_moments(process: Process, partners: Graph, aggregation: Aggregation) -> Floats | float:
    """Y from the chosen start, or else for one mutant on each node.

    It is a weighted sum over triples of nodes. One adjoint solve turns those weights into weights
    on the state at the start.
    """
    walk, N = process.walk(), process.graph.size
    values, steps, copies = (
        walk.stationary,
        steps_of(partners).toarray(),
        process.copies().toarray(),
    )
    a, b, c = triples_of(N)
    turns = ((a, b, c), (b, a, c), (c, a, b))
    with working(process.options) as work:
        influence = process.influence(values, np.eye(N), work).T
        influence *= aggregation.scale(partners.strengths)
        weights = sum(
            influence[i, j] * steps[j, k] + influence[i, k] * steps[k, j] for i, j, k in turns
        )
        stationary = values[a] * values[b] * values[c]
        on_triples = stationary * solve_triples(walk, weights / stationary, work)

        # A spin's square is 1, so a triple in which two nodes coincide is the third node alone.
        on_nodes = np.diag(influence) @ steps + np.sum(influence.T * steps, axis=1)
        for i, j, k in turns:
            on_nodes += np.bincount(i, on_triples * (copies[j, k] + copies[k, j]), N)
        on_nodes = _solve_nodes(walk, on_nodes)

    on_nodes -= values * (on_triples.sum() + on_nodes.sum())
    if process.start is None:
        return np.asarray(sum(np.bincount(i, on_triples, N) for i in (a, b, c)) + on_nodes) / 4
    is_mutant = np.isin(np.arange(N), process.start.nodes)
    is_odd = is_mutant[a] ^ is_mutant[b] ^ is_mutant[c]
    return float(on_triples[is_odd].sum() + on_nodes[is_mutant].sum()) / 4


def _solve_nodes(walk: Walk, weights: Floats) -> Floats:
    """The adjoint solve for one lineage. The weights sum to 0, and the solution is made to."""
    root = np.sqrt(walk.stationary)
    mean_rate = np.sum(walk.stationary * walk.rates)
    matrix = walk.symmetric_generator() + mean_rate * np.outer(root, root)
    return np.asarray(root * np.linalg.solve(matrix, weights / root))
