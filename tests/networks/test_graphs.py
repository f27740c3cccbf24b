import networkx as nx
import pytest
from outside import FOLDER, needs_folder

from aspiration import InputError
from aspiration.networks.graphs import MOST_EDGES
from aspiration.networks.specs import load_graph


@pytest.mark.parametrize(
    ("spec", "network"),
    [
        ("complete:5", nx.complete_graph(5)),
        ("cycle:7", nx.cycle_graph(7)),
        ("regular:7,2", nx.cycle_graph(7)),
        ("regular:6,5", nx.complete_graph(6)),
        ("circulant:6:1,3", nx.complete_bipartite_graph(3, 3)),
        ("circulant:8:1,7,2", nx.circulant_graph(8, [1, 2])),
        ("ring:9,4", nx.circulant_graph(9, [1, 2])),
        ("torus:3x4", nx.grid_2d_graph(3, 4, periodic=True)),
        ("triangular:3x3", nx.complete_multipartite_graph(3, 3, 3)),
        ("moore:4x5", nx.strong_product(nx.cycle_graph(4), nx.cycle_graph(5))),
        ("star:7", nx.complete_bipartite_graph(1, 6)),
        ("ladder:8", nx.grid_2d_graph(2, 4)),
        ("barbell:2,1", nx.path_graph(5)),
        ("capped-ladder:6", nx.circular_ladder_graph(3)),
        ("path:4", nx.grid_2d_graph(1, 4)),
    ],
)
def test_families(spec, network):
    graph, expected = load_graph(spec), load_graph(network)
    assert nx.is_isomorphic(graph.to_networkx(), network)
    assert (graph.size, graph.edge_count) == (expected.size, expected.edge_count)
    assert graph.degree == expected.degree
    assert not graph.is_weighted


@pytest.mark.parametrize(
    "family",
    [
        "regular:20,3",
        "regular:20,14",
        "erdos-renyi:20,0.15",
        "barabasi-albert:20,2",
        "watts-strogatz:20,4,0.3",
    ],
)
def test_random_families_are_connected_and_seeded(family):
    default, same, other = (load_graph(family + seed) for seed in ("", ",0", ",1"))
    assert nx.is_connected(default.to_networkx())
    assert default.identity == same.identity != other.identity
    assert (default.adjacency != same.adjacency).nnz == 0
    assert (default.adjacency != other.adjacency).nnz > 0


def test_a_file_is_known_by_its_content(tmp_path):
    first, second = tmp_path / "a.edges", tmp_path / "b c.edges"
    for path in (first, second):
        path.write_text("0 1\n1 2\n2 3\n3 0\n")
    assert load_graph(first).is_cycle
    assert load_graph(first).identity == load_graph(str(second)).identity
    first.write_text("0 1 2\n1 2 1\n2 3 1\n3 0 1\n")
    assert load_graph(first).is_weighted
    assert load_graph(first).identity != load_graph(second).identity


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("regular:7,3", "even"),
        ("regular:4,4", "between 1 and N - 1"),
        ("regular:6,1", "disconnected"),
        ("circulant:8:2,4", "disconnected"),
        ("circulant:8", "circulant:N:OFFSET"),
        ("erdos-renyi:50,0.001", "disconnected"),
        ("cycle:2", "at least 3"),
        ("cycle:4.5", "whole number"),
        ("cycle:1e12", "limit"),
        ("torus:2x5", "at least 3"),
        ("petersen:10", "write petersen"),
        ("cylce:5", "did you mean cycle:N"),
        (nx.DiGraph([(0, 1), (1, 0)]), "directed"),
        (nx.MultiGraph([(0, 1), (0, 1)]), "parallel"),
        (nx.Graph([(0, 1), (0, 0)]), "self-loop"),
        (nx.Graph([(0, 1), (2, 3)]), "2 components"),
        (nx.Graph([(0, 1, {"weight": -1})]), "positive"),
        (nx.Graph([(0, 1, {"weight": float("nan")})]), "finite"),
        (nx.Graph(), "at least 2"),
        ([(0, 1)], "not list"),
    ],
)
def test_unfit_graphs(source, cause):
    with pytest.raises(InputError, match=cause):
        load_graph(source)


@pytest.mark.parametrize(
    ("spec", "network"),
    [
        ("star:2", nx.star_graph(1)),
        ("star:9", nx.star_graph(8)),
        ("path:6", nx.path_graph(6)),
        ("ladder:4", nx.ladder_graph(2)),
        ("ladder:10", nx.ladder_graph(5)),
        *((f"barbell:4,{bridge}", nx.barbell_graph(4, bridge)) for bridge in range(4)),
        *(
            (f"barabasi-albert:{n},{m},{seed}", nx.barabasi_albert_graph(n, m, seed))
            for n, m, seed in [(4, 2, 1), (4, 2, 5), (30, 1, 0), (2000, 2, 0), (300, 9, 3)]
        ),
        ("watts-strogatz:9,4,0", nx.watts_strogatz_graph(9, 4, 0)),
        ("florentine", nx.florentine_families_graph()),
    ],
)
def test_a_family_is_networkx_s_graph_node_for_node(spec, network):
    graph, expected = load_graph(spec), load_graph(network)
    assert list(graph.nodes) == list(network)
    assert (graph.adjacency != expected.adjacency).nnz == 0
    assert (graph.edge_count, graph.degree) == (expected.edge_count, expected.degree)


@pytest.mark.parametrize(
    ("spec", "edge_count"),
    [
        ("star:9000000", 8_999_999),
        ("path:4000000", 3_999_999),
        ("ladder:4000000", 5_999_998),
        ("barbell:100000,0", 9_999_900_001),
        ("ring:10000000,4", 20_000_000),
        ("ring:10000000,9999998", 49_999_990_000_000),
        ("barabasi-albert:2000000,2", 3_999_996),
        ("watts-strogatz:2000000,4,0.1", 4_000_000),
        ("erdos-renyi:500000,0.00003", None),
    ],
)
def test_a_large_family_is_described_without_its_edges(spec, edge_count):
    graph = load_graph(spec)
    assert (graph.is_weighted, graph.is_complete) == (False, False)
    assert graph.known_edge_count == edge_count
    assert "adjacency" not in vars(graph)
    if (edge_count or 0) > MOST_EDGES:
        with pytest.raises(InputError, match="can be listed"):
            _ = graph.strengths


def test_a_lattice_goes_row_by_row():
    graph = load_graph("torus:3x5")
    assert graph.lattice_shape == (3, 5)
    assert sorted(graph.to_networkx()[6]) == [1, 5, 7, 11]
    assert load_graph("cycle:9").lattice_shape is None


def test_identities_are_those_of_the_first_release(load):
    """They seed the simulations."""
    text = "n10 b 1\nn2 n10 2.5\nb n2 1\n007 b 3\n7 007 1\nB 7 0.1\n"
    assert load(text).nodes == ["007", "7", "B", "b", "n2", "n10"]
    assert load(text).identity.startswith("sha256:f6342cb5e0eca795")
    assert load_graph(nx.les_miserables_graph()).identity.startswith("sha256:c99c10ac268ef192")


@needs_folder
@pytest.mark.parametrize("size", [10, 100])
def test_the_capped_ladder_is_the_graph_of_the_authors_simulator(size):
    graph = load_graph(f"capped-ladder:{size}")
    his = nx.read_edgelist(FOLDER / f"graphs/ladder{size}.edges", nodetype=int)
    assert graph.degree == 3
    assert nx.utils.edges_equal(nx.from_scipy_sparse_array(graph.adjacency).edges, his.edges)
