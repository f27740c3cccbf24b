"""The routes to the moments against each other, and how a long solve behaves."""

import io
import os
import subprocess
import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from oracle import RULES, weighted_graph

from aspiration import Game, SolverError, fixation
from aspiration.methods import progress
from aspiration.methods.options import Options
from aspiration.methods.weak import closed_forms, coalescence, spectral, work
from aspiration.methods.weak.lineages import (
    Process,
    advantage_by_node,
    solve_pair_sums,
    synergy_moments,
)
from aspiration.methods.weak.linear_payoffs import linear_part
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph

SYMMETRIC = ["complete:2", "complete:3", "complete:9", "cycle:4", "cycle:5", "cycle:12"]


def process_of(graph, options=None, **choices):
    return Process.of(Problem(load_graph(graph), **choices), options or Options())


def closed_form(problem):
    return closed_forms.pair_moments(problem)[:3]


def solved_afresh(process, aggregation="sum"):
    """The effects of a payoff for being C, of one for a C partner, and of Delta alpha."""
    sums = solve_pair_sums(process)
    own, partner = (
        sums.effect_of(linear_part(Problem(process.graph, game, aggregation=aggregation)).matrix)[0]
        for game in (Game(1, 1, 0, 0), Game(1, 0, 1, 0))
    )
    return own, partner, sums.per_gap.sum()


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(
    ("spec", "choices"),
    [(spec, {"mutation": u}) for spec in SYMMETRIC for u in (0, 1e-9, 0.2, 1)]
    + [("torus:4x5", {}), ("regular:16,5", {"start": "0,1,2,9"})],
    ids=str,
)
def test_closed_forms_match_the_solves(spec, choices, rule):
    problem = Problem(load_graph(spec), rule=rule, aggregation="sum", **choices)
    process = Process.of(problem, Options())
    assert closed_form(problem) == pytest.approx(solved_afresh(process), abs=1e-9)
    if choices == {"mutation": 0}:
        by_node = synergy_moments(process, problem.graph, problem.aggregation)
        assert by_node == pytest.approx(closed_forms.synergy_moment(problem), abs=1e-9)


@pytest.mark.parametrize(
    "choices",
    [
        {"rule": "imitation"},
        {"rule": "aspiration", "start": "3,70", "aggregation": "sum"},
        {"rule": "death-birth", "mutation": 1e-6},
        {"rule": "birth-death", "mutation": 1e-3},
    ],
    ids=str,
)
@pytest.mark.parametrize(
    "graph", ["ladder:100", "barbell:20,40", weighted_graph(120, seed=2, extra_edges=200)], ids=str
)
def test_iteration_and_the_spectral_solve_agree(graph, choices, monkeypatch):
    monkeypatch.setattr(work, "_BLOCK", 50)
    problem = Problem(load_graph(graph), Game.donation(5, 1), **choices)
    process, answers = Process.of(problem, Options()), []
    for iterate in (True, False):
        monkeypatch.setattr(coalescence, "_suits_iteration", lambda _, iterate=iterate: iterate)
        payoffs = linear_part(problem).matrix
        by_node = () if problem.mutation else advantage_by_node(process, payoffs, np.ones(1))
        answers.append([*solved_afresh(process), *by_node])
    assert answers[0] == pytest.approx(answers[1], rel=1e-8)


def test_a_large_graph_matches_the_closed_form():
    problem = Problem(load_graph("regular:1000,6"))
    solved = solved_afresh(Process.of(problem, Options()), "average")
    assert solved == pytest.approx(closed_form(problem), 1e-9)


def test_the_quadrature_integrates_every_decay():
    times, weights = spectral._quadrature(longest=18e6)
    decays = np.geomspace(1e-6, 1, 500)
    assert np.exp(-np.outer(decays, times)) @ weights * decays == pytest.approx(1, abs=1e-6)


@pytest.fixture
def clustered():
    return process_of(nx.powerlaw_cluster_graph(600, 3, 0.8, seed=1))


def test_digits_depend_on_neither_threads_nor_the_child_process(clustered, monkeypatch):
    alone = solved_afresh(replace(clustered, options=Options(threads=1)))
    monkeypatch.setattr(work, "MOST_ROWS_IN_PROCESS", 0)
    with monkeypatch.context() as patch:
        patch.setattr(work, "eigh", lambda *_, **__: pytest.fail("no child answered"))
        assert solved_afresh(replace(clustered, options=Options(threads=2))) == alone
    monkeypatch.setattr(sys, "executable", os.devnull)  # no child can start
    assert solved_afresh(clustered) == alone


def test_progress_is_shown_on_a_terminal_when_asked_for(clustered, monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    bar = progress.tqdm
    monkeypatch.setattr(
        progress, "tqdm", lambda **given: bar(**given | {"delay": 0, "mininterval": 0})
    )
    solved_afresh(clustered)
    assert not terminal.getvalue()
    solved_afresh(replace(clustered, options=Options(progress=True)))
    assert "capacitance matrix, block 2 of 3" in terminal.getvalue()


def test_an_interrupt_ends_the_child_process(monkeypatch):
    children, start = [], subprocess.Popen

    def recorded(*arguments, **keywords):
        children.append(start(*arguments, **keywords))
        return children[-1]

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(subprocess, "Popen", recorded)
    matrix = np.random.default_rng(0).random((3000, 3000))  # several seconds of work
    with pytest.raises(KeyboardInterrupt):
        work.eigenbasis(matrix, interrupt)
    assert children[0].returncode != 0
    assert children[0].returncode is not None


def three_communities(link):
    graph = nx.disjoint_union_all([nx.path_graph(3), nx.star_graph(3), nx.complete_graph(3)])
    graph.add_edges_from([(0, 3), (4, 7)], weight=link)
    return graph


@pytest.mark.parametrize("game", [Game(4, -0.5, 3, 1), Game(1, 0, 0, 1)], ids=str)
def test_adjoint_solves_keep_their_digits_across_weak_links_or_refuse(game):
    """The slopes tend to a limit as the links weaken, and differ from it by about their weight."""
    slopes = [
        [node.slope_c for node in fixation(graph, game, 0, method="weak", by_node=True).by_node]
        for graph in map(three_communities, (1e-6, 1e-7, 1e-8))
    ]
    first, second = np.diff(slopes, axis=0)
    assert second == pytest.approx(first / 10, abs=1e-7)
    for link in (1e-12, 1e-25):
        with pytest.raises(SolverError, match="close to disconnected"):
            fixation(three_communities(link), game, 0, method="weak", by_node=True)
