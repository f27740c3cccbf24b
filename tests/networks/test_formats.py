"""A file is read in the format that it announces or that the user names, or else it is refused."""

import gzip
import io
import json
import pickle
import tracemalloc
import zipfile
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
from scipy import sparse

from aspiration import InputError, threshold
from aspiration.cli import main
from aspiration.networks.graphs import aligned
from aspiration.networks.node_tables import read_aspiration_table, read_node_table
from aspiration.networks.specs import load_graph

KITE = [("1", "2", 1), ("1", "3", 1), ("2", "3", 1), ("3", "4", 1)]
HEAVY = [("1", "2", 2), ("1", "3", 1), ("2", "3", 0.5), ("3", "4", 3)]
MATRIX = np.array([[0, 2, 1, 0], [2, 0, 0.5, 0], [1, 0.5, 0, 3], [0, 0, 3, 0]])
PLAIN = "1 2\n1 3\n2 3\n3 4\n"
CLUBS = [("Al", "go", 1), ("Al", "ski", 1), ("Bo", "ski", 1), ("Cy", "go", 1)]
SIDES = [("L1", "R1", 1), ("L1", "R2", 1), ("L2", "R2", 1), ("L3", "R1", 1)]
RELATIONS = '*Vertices 4\n*Edges :1 "kin"\n' + PLAIN + '*Edges :2 "trade"\n1 4\n4 2\n2 3'
GRAPHML = """<graphml xmlns="urn:a " xmlns:y="urn:b"><key id="a" for="edge" attr.name="weight"/>
<key id="b" for="edge" attr.name="weight"/><graph><node id="1"/><node id="2"/><node id="3"/>
<edge source="1" target="2"><data key="a">2</data>{}</edge>
<edge source="2" target="3"><data key="b">0.5</data><data key="a">0.50</data></edge>
</graph></graphml>"""


def saved(save, *arguments, **keywords):
    save(stream := io.BytesIO(), *arguments, **keywords)
    return stream.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()  # its first sheet stays empty
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    return saved(book.save)


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@pytest.mark.parametrize(
    ("text", "name", "form", "edges"),
    [
        ("4 4\n2 3\n1 3\n% a remark\n1 2 4\n3", "a.graph", "metis", KITE),
        ("4 4 1\n2 2 3 1\n1 2 3 0.5\n1 1 2 0.5 4 3\n3 3", "a.metis", "metis", HEAVY),
        ("4 4 010 2\n7 7 2 3\n7 7 1 3\n7 7 1 2 4\n7 7 3", "a.graph", "metis", KITE),
        ("1: [2, 3]\n2: [3]\n3: [4]", "a", "adjlist", KITE),
        (PLAIN, "a.graph", "edgelist", KITE),
        ("# 1\n2 2\n3\n\n# 3\n2 0.5\n4 3", "a.lgl", "lgl", HEAVY),
        ("# day1\n1 2\n1 3\n# day2\n2 3\n3 4", "a.txt", "edgelist", KITE),
        ("DL n=4, format=edgelist1\ndata:\n1 2 2\n1 3\n2 3 0.5\n3 4 3", "a.txt", "dl", HEAVY),
        ("dl\nformat = nodelist1\nn = 4\nlabels embedded:\ndata:\n3 4 2 1\n1 2", "a", "dl", KITE),
        ("dl n 4\nlabels:\n4,3\n2,1\ndata:\n" + lines(MATRIX[::-1, ::-1]), "a", "dl", HEAVY),
        (GRAPHML.format(""), "a", "graphml", [("1", "2", 2), ("2", "3", 0.5)]),
        (
            '{"nodes": [{"name": "a"}, {}], "links": [{"source": 1, "target": 0, "value": 4}]}',
            "a.txt",
            "json",
            [("0", "1", 4)],
        ),
        (",X1,X2,X3\n1,0,1,1\n2,1,0,1\n3,1,1,0", "a", "matrix", KITE[:3]),
        (",Al,Bo,Cy\n1,0,1,1\n2,1,0,1\n3,1,1,0", "a", "matrix", KITE[:3]),
    ],
)
def test_files_that_announce_their_format(load, read, text, name, form, edges):
    assert read(text, name) == read(text, "other", format=form) == edges
    assert load(text, name).source.format == form


@pytest.mark.parametrize(
    ("text", "form", "edges"),
    [
        ("2 3\n1 3\n1 2 4\n3", "neighbours", KITE),
        ("2 3 0\n1 3 0\n1 2 4\n3 0 0", "neighbours", KITE),
        ("1,2,-1\n0,2,-1\n0,1,-1", "neighbours", [("0", "1", 1), ("0", "2", 1), ("1", "2", 1)]),
        ("4 4\n2 3\n1 3\n1 2 4\n3", "metis", KITE),
        ("4 4 001\n2 2 3 1\n1 2 3 0.5\n1 1 2 0.5 4 3\n3 3", "metis", HEAVY),
        ("# 1\n2 2\n3 1\n# 3\n2 0.5\n4 3", "lgl", HEAVY),
        ("# 1\n2\n3\n# 3\n2\n4", "lgl", KITE),
        ("1 1\n0 1\n1 0", "incidence", SIDES),
        (",go,ski\nAl,1,1\nBo,0,1\nCy,1,0", "incidence", CLUBS),
        ("Clubs\nname;go;ski\nAl;1;1\nBo;;1\nCy;1;", "incidence", CLUBS),
        ('"go" "ski"\n"Al" TRUE TRUE\n"Bo" FALSE TRUE\n"Cy" TRUE FALSE', "incidence", CLUBS),
        (",1,2\n1,1,1\n2,0,1\n3,1,0", "incidence", SIDES),
        (
            ",go,ski,run\nAl,1,1,0\nBo,0,1,1\nCy,1,0,0",
            "incidence",
            [*CLUBS[:2], ("Bo", "run", 1), *CLUBS[2:]],
        ),
    ],
)
def test_two_readings_are_refused_until_the_format_is_given(read, text, form, edges):
    for options in ({}, {"clean": True}, {"clean": True, "unweighted": True}):
        with pytest.raises(InputError, match=f"two readings.*--format {form}") as refusal:
            read(text, **options)
        assert "--clean" not in str(refusal.value)
    assert read(text, format=form) == edges


@pytest.mark.parametrize("seed", range(8))
def test_random_tables_are_never_taken_for_edge_lists(load, seed):
    graph = nx.connected_watts_strogatz_graph(9 + seed, 2 + seed % 2 * 2, seed % 3 / 4, seed=seed)
    rows = [[other + 1 for other in graph[node]] for node in graph]
    members = np.random.default_rng(seed).integers(0, 2, (9, 2 + seed))
    members[0], members[:, 0] = 1, 1
    sides = nx.bipartite.from_biadjacency_matrix(sparse.csr_array(members))
    for form, text, expected in [
        ("neighbours", lines(rows), graph),
        ("neighbours", lines([[len(graph)], *rows]), graph),
        ("metis", lines([(len(graph), graph.size()), *rows]), graph),
        ("incidence", lines(members), sides),
    ]:
        assert load(text, format=form).identity == load_graph(expected).identity
        if form == "incidence" and seed == 7:  # square, and without labels
            assert "--format incidence" in load(text, clean=True).notes[0]
            continue
        with pytest.raises(InputError, match=f"--format {form}"):
            load(text, clean=True)


@pytest.mark.parametrize(
    ("text", "form", "refusal"),
    [
        (",go,ski\nAl,1,1\nBo,0,1\nTotal,1,2", "incidence", "'Total' seems to hold sums"),
        ("0 1 2\n1 0 1\n1 1 0\n0 1 1", "incidence", "labels or entries"),
        ("pupil,go,ski\n17,1,0\n3,0,1\n9,1,1", "incidence", "labels or entries"),
        ("2 3\n1 9\n1 2", "neighbours", "line 2: .*does not fit 3 nodes"),
        (PLAIN, "matrix", "not a square matrix"),
        (PLAIN, "npy", "not in the format npy"),
        (PLAIN, "csv", "unknown format 'csv'; choose from edgelist"),
    ],
)
def test_a_file_that_does_not_fit_the_given_format(read, text, form, refusal):
    with pytest.raises(InputError, match=refusal):
        read(text, format=form, clean=True)


def test_a_declared_edge_list_is_not_second_guessed(read):
    square = "0 1 2\n1 0 2\n2 3 0"
    assert len(read(square, clean=True)) == 3
    assert read(square, format="edgelist", clean=True) == [("0", "1", 2)]
    assert ("3", "5", 1) in read("5 3\n3 2\n2 1\n1 4", format="edgelist")
    assert read("0 2 3\n2 1 4\n3 4 0", format="matrix", clean=True)[0] == ("0", "1", 2)


@pytest.mark.parametrize(
    "text",
    [
        "6 4\n" + PLAIN,
        "4 4\n" + PLAIN + "2 1\n3 1\n3 2\n4 3",
        "6 4\n1 2 2\n1 3 1\n2 3 5\n3 4 3",
        "5 4 0\n" + PLAIN,
        "5 4\n" + PLAIN + "1 4",
    ],
)
def test_a_line_of_counts_never_becomes_an_edge(read, text):
    with pytest.raises(InputError, match=r"line 1: .*may count the nodes and edges"):
        read(text, clean=True, unweighted=True)


def test_advice_on_an_unconfirmed_reading_says_what_was_assumed(load):
    text = "1 2 3\n2 2 1\n2 3 3\n"
    with pytest.raises(InputError, match=r"^\S+ was taken as an edge list.*--format.*\n.*--clean"):
        load(text)
    assert "--format" in load(text, clean=True).notes[0]
    for certain, options in [("from to weight\n" + text, {}), (text, {"format": "edgelist"})]:
        assert load(certain, clean=True, **options).notes == ("Dropped 1 self-loop.",)


@pytest.mark.parametrize(
    ("content", "name", "refusal"),
    [
        ("LEDA.GRAPH\nvoid\nint\n2\n|{}|\n|{}|\n1\n1 2 0 |{1}|", "a", "LEDA"),
        (
            "\n".join(nx.generate_multiline_adjlist(nx.karate_club_graph())),
            "a.adjlist",
            "multiline",
        ),
        ("graph { a -- b }", "a", "DOT"),
        ("p tw 3 2\n1 2\n2 3", "a", "DIMACS"),
        ("nodedef>name\na\nb\nedgedef>node1,node2\na,b", "a", "GDF"),
        ("1 a\n2 b\n#\n1 2", "a.tgf", "Trivial Graph"),
        ("a pp b\nb pp c", "a.sif", "SIF"),
        ("dl nr=2 nc=1\ndata:\n1\n1", "a", "UCINET DL"),
        ("dl n=2 format=lowerhalf\ndata:\n0\n1 0", "a", "UCINET DL"),
        ("dl n=2\ndata:\n0 1\n1", "a", "needs 4 numbers"),
        ("{0: [1, 2], 1: [0], 2: [0]}", "a", "JSON is broken"),
        ("[[0, 1], [1, 2]]", "a", "not node-link JSON"),
        ('{"nodes": [{"id": 1}], "edges": [{"source": 1, "target": 2}]}', "a", "the id '2'"),
        ("4 4\n2 3\n1 3\n1 2 4", "a.metis", "do not list 4 edges"),
        ("# a\nb c", "a.lgl", "broken LGL"),
        (b"MATLAB 7.3 MAT-file", "a.mat", "MATLAB 7.3"),
        (saved(scipy.io.savemat, {"A": MATRIX})[:-9], "a.mat", "cannot be read as MATLAB"),
        (saved(np.save, MATRIX * 1j), "a", "no matrix of real numbers"),
        (saved(sparse.save_npz, sparse.csr_array(MATRIX[:3])), "a", "--format incidence"),
        (workbook(a=[("a", "b", 1), ("b", "c", "=1+1")]), "a", "line 2: the weight '=1"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_files_that_are_refused_by_name(read, content, name, refusal):
    with pytest.raises(InputError, match=refusal):
        read(content, name, clean=True)


class Trap:
    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return Path.touch, (self.path,)


def test_nothing_is_unpickled(read, tmp_path):
    trap = Trap(tmp_path / "sprung")
    objects = np.array([[trap, trap]] * 2)
    for content in (pickle.dumps(trap), saved(np.save, objects), saved(np.savez, A=objects)):
        with pytest.raises(InputError, match="pickle"):
            read(content)
    assert not trap.path.exists()


@pytest.mark.parametrize(
    ("content", "part"),
    [
        (saved(np.save, MATRIX), ""),
        (saved(np.save, MATRIX + np.diag([np.nan] * 4)), ""),
        (saved(np.save, np.array(HEAVY, float)), ""),
        (saved(np.save, np.stack([MATRIX > 0, MATRIX])), "#2"),
        (saved(np.savez_compressed, A=MATRIX, degrees=MATRIX[0]), ""),
        (saved(np.savez, A=MATRIX > 0, W=MATRIX), "#W"),
        (saved(sparse.save_npz, sparse.csc_array(MATRIX)), ""),
        (saved(scipy.io.savemat, {"A": MATRIX, "N": 4}, format="4"), ""),
        (saved(scipy.io.savemat, {"Problem": {"A": sparse.csc_array(MATRIX), "name": "x"}}), ""),
        (saved(scipy.io.savemat, {"W": np.dstack([MATRIX > 0, MATRIX])}), "#W.2"),
        (saved(scipy.io.savemat, {"W": np.array([np.eye(2), MATRIX], object)}), "#W.2"),
        (workbook(edges=[["Kite"], [], ("from", "to", "weight"), *HEAVY]), ""),
        (workbook(a=KITE, b=[(None, *"abcd"), *zip("abcd", *MATRIX.T, strict=True)]), "#b"),
        (gzip.compress(workbook(a=KITE, b=MATRIX)), "#3"),
        (Path(__file__).with_name("kite.xls.gz").read_bytes(), ""),
        (json.dumps(nx.node_link_data(nx.Graph(MATRIX))), ""),
        (json.dumps(nx.node_link_data(nx.MultiGraph(MATRIX), edges="links")), ""),
        ("dl n=4 nm=2\nlevel labels:\nx y\ndata:\n" + lines([*np.eye(4), *MATRIX]), "#y"),
    ],
    ids=lambda value: value if len(value) < 9 else "",
)
def test_arrays_and_workbooks(load, content, part):
    assert np.array_equal(load(content, "a.mat", part).adjacency.toarray(), MATRIX)
    if part:
        with pytest.raises(InputError, match="has more than one"):
            load(content, clean=True)


def test_the_format_applies_inside_an_array_file(read):
    table = np.array([[2, 3, 0], [1, 3, 0], [1, 2, 4], [3, 0, 0]], float)
    assert read(saved(scipy.io.savemat, {"nb": table}), format="neighbours") == KITE
    members = sparse.csr_array([[1, 1], [0, 1], [1, 0]])
    assert read(saved(sparse.save_npz, members), format="incidence") == SIDES


def test_a_dense_array_in_python():
    for array in (
        MATRIX,
        MATRIX.astype(np.float16),
        np.ma.array(MATRIX + (MATRIX == 0), mask=MATRIX == 0),
    ):
        assert load_graph(array) == load_graph(sparse.csr_array(MATRIX))
    with pytest.raises(InputError, match="must be square"):
        load_graph(MATRIX[:3])


@pytest.mark.parametrize(
    ("text", "part", "choices"),
    [
        (RELATIONS, "#kin", "relation: kin, trade"),
        (RELATIONS, "#1", "relation: kin, trade"),
        ("*Vertices 4\n*Edges\n2: 1 4\n" + lines(("7:", *edge) for edge in KITE), "#7", "2, 7"),
        (
            "*Vertices 4\n" + "".join(f"*Matrix\n{lines(m)}" for m in (MATRIX, 1 * (MATRIX > 0))),
            "#2",
            "1, 2",
        ),
        ("*Network a\n*Vertices 2\n*Edges\n1 2\n*Network b c\n" + RELATIONS, "#b c/kin", "a, b c"),
    ],
)
def test_relations_are_never_merged(read, text, part, choices):
    for wrong in ("", "#other"):
        with pytest.raises(InputError, match=f"has more than one .*{choices}; pick one"):
            read(text, part=wrong, clean=True)
    assert read(text, part=part) == KITE


def test_parts_of_parts_and_parts_that_do_not_exist(load, read):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr("data/book.xlsx", workbook(a=HEAVY, b=KITE))
        archive.writestr("data/edges.txt", PLAIN)
    assert read(stream.getvalue(), part="#book.xlsx/a") == HEAVY
    with pytest.raises(InputError, match=r"#data/book\.xlsx/a"):
        read(stream.getvalue(), part="#book.xlsx")
    for content in (PLAIN, workbook(a=KITE), "*Vertices 4\n*Edges\n" + PLAIN):
        with pytest.raises(InputError, match="names the part 'kin'"):
            read(content, part="#kin")
    (note,) = load("from,to,relation\na,b,likes\nb,c,hates").notes
    assert "2 values of 'relation'" in note


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (GRAPHML.format('<data key="b">9</data>'), "weight#b"),
        (
            "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 data [ weight 9 ] ] ]",
            "data.weight",
        ),
        (
            '<gexf><graph><attributes class="edge"><attribute id="0" title="weight"/></attributes>'
            '<edges><edge source="1" target="2" weight="1"><attvalues><attvalue for="0" value="9"/>'
            "</attvalues></edge></edges></graph></gexf>",
            "weight#0",
        ),
    ],
)
def test_a_weight_is_neither_chosen_nor_dropped_in_silence(read, text, name):
    with pytest.raises(InputError, match=f"{name}.*--weight"):
        read(text, clean=True)
    assert read(text, weight=name)[0] == ("1", "2", 9)


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 10000000\n*Edges\n1 2\n2 3",
        "%%MatrixMarket matrix coordinate pattern symmetric\n10000000 10000000 2\n2 1\n3 2",
        "%%MatrixMarket matrix coordinate pattern general\n1 9999999 2\n1 1\n1 2",
        "dl n=10000000 format=edgelist1\ndata:\n1 2\n2 3",
        "10000000 2\n2\n1 3\n2",
        saved(
            sparse.save_npz, sparse.coo_array(([1] * 4, ([0, 1, 1, 2], [1, 0, 2, 1])), (10**7,) * 2)
        ),
    ],
    ids=["pajek", "mtx", "bipartite", "dl", "metis", "npz"],
)
def test_declared_nodes_are_counted_and_not_listed(load, content):
    name = "a.metis" if content[0] == "1" else "a"
    assert load(content, name, clean=True).size == 3
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="9,999,998 components"):
            load(content, name)
        assert tracemalloc.get_traced_memory()[1] < 10**7
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("form", ["graphml", "gml"])
def test_the_names_that_igraph_writes_find_their_nodes(tmp_path, form):
    def written(edges):
        path = tmp_path / edges[0][0]
        igraph.Graph.TupleList(edges).write(str(path), form)
        return load_graph(path)

    graph = written([("Cy", "Al"), ("Al", "Bo")])
    assert [graph.position_of(name, "a test") for name in ("Al", "Bo", graph.nodes[0])] == [1, 2, 0]
    other = aligned(written([("Al", "Bo"), ("Bo", "Cy")]), graph)
    assert other.strengths.tolist() == [1, 1, 2]
    first, second, third = graph.nodes
    clash = written([(second, first), (first, third)])
    assert clash.position_of(first, "a test") == 0
    assert "Only their ids" in clash.notes[0]


def test_tables_of_nodes_in_a_workbook(tmp_path):
    levels = pd.DataFrame({"node": [1, "Jo Li"], "alpha": [1.5, -2], "zealot": [True, False]})
    (path := tmp_path / "a.xlsx").write_bytes(saved(levels.to_excel))
    assert read_aspiration_table(path) == {"1": (1.5, 1.5), "Jo Li": (-2, -2)}
    assert read_node_table(path)["zealot"] == {"1": 1, "Jo Li": 0}
    path.write_bytes(workbook(edges=KITE, levels=[("node", "alpha"), ("a", 3)]))
    assert read_aspiration_table(Path(f"{path}#levels")) == {"a": (3, 3)}
    with pytest.raises(InputError, match="edges, levels"):
        read_aspiration_table(path)


@pytest.mark.parametrize(
    ("text", "weights"),
    [
        (PLAIN, None),
        (lines(HEAVY), "column 3"),
        ("u v value\n" + lines(HEAVY), "the column 'value'"),
        (lines(MATRIX), "its entries"),
        ("t i j\n" + lines((9, i, j) for i, j, _ in KITE), "the number of contacts"),
        ("\n".join(nx.generate_gml(nx.Graph(MATRIX))), "the attribute 'weight'"),
    ],
)
def test_an_answer_says_what_was_read(tmp_path, capsys, text, weights):
    (path := tmp_path / "a").write_text(text)
    assert main(["threshold", "--graph", str(path), "--json"]) == 0
    out, err = capsys.readouterr()
    network = json.loads(out)["network"]
    assert (network["nodes"], network["edges"], network["weights"]) == (4, 4, weights)
    assert err == f"{threshold(path).network}\n"
    assert (weights or "without weights") in err
    assert "network" not in threshold("cycle:5").as_dict()
