"""Graphs for copying: directions, self-loops, and a second graph on the same nodes."""

import igraph
import networkx as nx
import numpy as np
import pytest
from scipy import sparse

from aspiration import InputError
from aspiration.networks.graphs import aligned
from aspiration.networks.specs import load_graph

ARCS = [(0, 1, 2), (1, 2, 3), (2, 0, 4), (1, 0, 5)]
INCOMING = [[0, 5, 4], [2, 0, 0], [0, 3, 0]]


def digraph(arcs=ARCS):
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(arcs)
    return graph


def lines(arcs):
    return "".join(" ".join(map(str, arc)) + "\n" for arc in arcs)


@pytest.mark.parametrize(
    "source",
    [
        digraph(),
        igraph.Graph.from_networkx(digraph()),
        nx.to_scipy_sparse_array(digraph()),
        lines(ARCS),
        ",a,b,c\na,0,2,0\nb,5,0,3\nc,4,0,0",
        "\n".join(nx.generate_graphml(digraph())),
        "\n".join(nx.generate_gml(digraph())),
        "\n".join(nx.generate_pajek(digraph())),
        "%%MatrixMarket matrix coordinate real general\n3 3 4\n1 2 2\n2 3 3\n3 1 4\n2 1 5",
        "%%MatrixMarket matrix array real general\n3 3\n0\n5\n4\n2\n0\n0\n0\n3\n0",
    ],
)
def test_a_row_lists_whom_its_node_may_copy(load, source):
    read = load if isinstance(source, str) else load_graph
    graph = read(source, directed=True)
    assert graph.adjacency.toarray().tolist() == INCOMING
    assert (graph.is_directed, graph.has_loops, graph.edge_count) == (True, False, 4)
    assert graph.undirected().identity == read(source, clean=True).identity
    assert sorted(graph.to_networkx().edges(data="weight")) == sorted(ARCS)


@pytest.mark.parametrize(
    "text",
    [
        "*Vertices 3\n*Edges\n1 2\n*Arcs\n2 3\n3 1",
        "Source,Target,Type\n1,2,Undirected\n2,3,Directed\n3,1,Directed",
    ],
)
def test_an_edge_that_is_declared_undirected_runs_both_ways(load, text):
    graph = load(text, directed=True)
    assert graph.adjacency.toarray().tolist() == [[0, 1, 1], [1, 0, 0], [0, 1, 0]]
    assert graph.undirected().is_complete


def test_a_graph_without_one_way_edges_is_the_ordinary_one(load):
    ring = nx.cycle_graph(4)
    for source in (ring, ring.to_directed()):
        graph = load_graph(source, directed=True, loops=True)
        assert graph == load_graph(ring)
        assert "undirected" in graph.notes[0]
    assert load_graph(nx.cycle_graph(4, nx.DiGraph), directed=True).degree is None


def test_weights_of_one_add_but_edges_without_weights_do_not(load):
    plain = load(lines(arc[:2] for arc in ARCS), directed=True)
    ones = load(lines((*arc[:2], 1) for arc in ARCS), directed=True)
    assert (plain.undirected().adjacency[0, 1], ones.undirected().adjacency[0, 1]) == (1, 2)
    assert plain.identity != ones.identity


@pytest.mark.parametrize("seed", range(12))
def test_cleaning_keeps_the_largest_strongly_connected_component(load, seed):
    arcs = [*ARCS, *np.random.default_rng(seed).integers(1, 9, (14, 3)).tolist()]
    whole = nx.MultiDiGraph()
    whole.add_weighted_edges_from(arcs)
    graph = load(lines(arcs), directed=True, loops=True, clean=True)
    nodes = list(map(int, graph.nodes))
    components = list(nx.strongly_connected_components(whole))
    assert set(nodes) in components
    assert len(nodes) == max(map(len, components))
    matrix = nx.to_numpy_array(whole.subgraph(nodes), nodes)
    assert np.array_equal(graph.adjacency.toarray(), matrix.T)
    np.fill_diagonal(matrix, 0)
    assert np.array_equal(graph.undirected().adjacency.toarray(), matrix + matrix.T)


def test_directions_that_are_refused(load):
    text = lines([*ARCS, (2, 3, 1)])
    with pytest.raises(InputError, match=r"not strongly connected.*'3' lacks a path"):
        load(text, directed=True)
    assert "strongly connected" in load(text, directed=True, clean=True).notes[-1]
    with pytest.raises(InputError, match="never leads back"):
        load("a b\nb c", directed=True, clean=True)
    with pytest.raises(InputError, match="family of undirected graphs"):
        load_graph("cycle:5", directed=True)


@pytest.mark.parametrize("text", ["a b 2\nb b 7\nb c 3", "a b 2\nb a 2\nb b 7\nb c 3\nc b 3"])
def test_a_loop_is_one_entry_on_the_diagonal(load, text):
    graph = load(text, loops=True)
    assert graph.adjacency.toarray().tolist() == [[0, 2, 0], [2, 7, 3], [0, 3, 0]]
    assert (graph.is_directed, graph.has_loops, graph.edge_count) == (False, True, 3)
    assert graph.undirected().identity == load(text, clean=True).identity
    assert load(text + "\nb b 1", loops=True, clean=True).adjacency[1, 1] == 8
    assert load_graph(sparse.csr_array(np.ones((3, 3))), loops=True).degree is None


def test_a_second_graph_takes_the_order_of_the_first():
    other = load_graph(digraph(), directed=True)
    found = aligned(other, load_graph(nx.path_graph(["2", "0.0", "1"])))
    assert found.adjacency.toarray().tolist() == [[0, 0, 3], [4, 0, 5], [0, 2, 0]]
    assert found.undirected().adjacency.toarray().tolist() == [[0, 4, 3], [4, 0, 7], [3, 7, 0]]
    assert aligned(other, load_graph("cycle:3")) is other
    with pytest.raises(InputError, match="lacks the node 3"):
        aligned(other, load_graph("cycle:4"))
    with pytest.raises(InputError, match="names the node 3"):
        aligned(load_graph("cycle:4"), other)
    with pytest.raises(InputError, match="are one node"):
        aligned(load_graph(nx.path_graph([0, 1, "1.0"])), other)
