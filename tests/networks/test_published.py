"""Networks as collections publish them: other formats, archives, contacts and the options."""

import bz2
import csv
import gzip
import io
import lzma
import os
import tarfile
import zipfile
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pytest
import scipy.io

from aspiration import InputError, threshold
from aspiration.networks.files import archives, rows
from aspiration.networks.specs import graphs_in, load_graph, split_part

CASES = Path(os.environ.get("ASPIRATION_CASES", Path(__file__).parents[3] / "shared/cases"))
KITE = [("1", "2", 1), ("1", "3", 1), ("2", "3", 1), ("3", "4", 1)]
HEAVY = [("1", "2", 2), ("1", "3", 1), ("2", "3", 0.5), ("3", "4", 3)]
TRIANGLE = [("0", "1", 1), ("0", "2", 1), ("1", "2", 1)]
PLAIN = "1 2\n1 3\n2 3\n3 4\n"
WEIGHTED = "1 2 2\n1 3 1\n2 3 0.5\n3 4 3\n"
CONTACTS = "20 7 8\n20 8 9\n40 8 7\n60 9 5\n60 7 8\n"
COUNTED = [("5", "9", 1), ("7", "8", 3), ("8", "9", 1)]
BANNER = "%%MatrixMarket matrix coordinate "
GEXF = """<gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="{}">
<attributes class="edge"><attribute id="0" title="calls" type="int"/></attributes>
<nodes><node id="0" label="b"/><node id="1" label="a"/><node id="2" label="c"/></nodes>
<edges><edge source="0" target="1" weight="2.5"><attvalues><attvalue for="0" value="7"/></attvalues>
</edge><edge source="0" target="2"><attvalues><attvalue for="0" value="4"/></attvalues></edge>
</edges></graph></gexf>"""


@pytest.mark.parametrize(
    ("text", "edges"),
    [
        (BANNER + "pattern symmetric\n% a remark\n4 4 4\n" + PLAIN, KITE),
        (BANNER[1:].lower() + "real symmetric\n4 4 4\n" + WEIGHTED, HEAVY),
        (BANNER + "pattern symmetric\n%% 4 4 4\n" + PLAIN, KITE),
        (BANNER + "pattern general\n2 2 2\n1 2\n2 1", [("1", "2", 1)]),
        (BANNER + "real general\n1 2 2\n1 1 4\n1 2 5", [("L1", "R1", 4), ("L1", "R2", 5)]),
        ("4 4 4\n" + PLAIN, KITE),
        ("4 4 4\n" + WEIGHTED, HEAVY),
        ("*Vertices 4\n*Arcs\n*Edges\n1 2 2\n1 3\n\n2 3 0.5 c Blue\n3 4 3\n*Arcs", HEAVY),
        ("% x\n*Network x\n*vertices 4\n*Edgeslist\n1 2 3\n3 2 4", KITE),
        ("*Vertices 4\n*Edges\n" + PLAIN + "*Partition p\n*Vertices 4\n1\n1\n2\n2", KITE),
        ('*Vertices 2\n1 "Jo Li" 0.1 0.2\n2 "Al"\n*Matrix\n0 3\n3 0', [("Al", "Jo Li", 3)]),
        ("*Vertices 3 1\n*Matrix\n1 2", [("1", "2", 1), ("1", "3", 2)]),
        (GEXF.format("undirected"), [("a", "b", 2.5), ("b", "c", 1)]),
        ("1 2 3\n2 1 3\n3 1 2 4\n4 3", KITE),
        ("1 2 3\n2 3\n3 4\n4", KITE),
        ("1: 2, 3\n2: 3\n3: 4\n4:", KITE),
        ("% sym posweighted\n% 4 4 4\n" + WEIGHTED.replace("\n", " 1200000000\n"), HEAVY),
        ("% bip unweighted\n1 1\n1 2\n2 2", [("L1", "R1", 1), ("L1", "R2", 1), ("L2", "R2", 1)]),
        ("% bip unweighted\n1 3\n2 3", [("1", "3", 1), ("2", "3", 1)]),
        ("% asym unweighted\n1 2\n2 1", [("1", "2", 1)]),
        ("# t i j\n" + CONTACTS, COUNTED),
        ("time source target\n" + CONTACTS, COUNTED),
        ("Time who whom\n" + CONTACTS, COUNTED),
        ("who whom time\na b 5\nb a 9", [("a", "b", 2)]),
        ("t i j\n1 a b\n1 b a\n2 a b\n2 b a", [("a", "b", 2)]),
        ('"from" "to"\n"1" 1 2\n"2" 1 3\n"3" 2 3\n"7" 3 4', KITE),
        ("from to weight\n1 1 2 2\n2 1 3 1\n3 2 3 0.5\n4 3 4 3", HEAVY),
        ("#nodes\n4\nnode node\n" + PLAIN, KITE),
        ("4 4\n" + WEIGHTED, HEAVY),
        (WEIGHTED + "1 4 0\n2 2 NA", HEAVY),
        ("NA 2 1\n2 NA 0\n1 0 NA", [("0", "1", 2), ("0", "2", 1)]),
        (",2.5,1\n2.5,,3\n1,3,", [("0", "1", 2.5), ("0", "2", 1), ("1", "2", 3)]),
        ("1e+05 7\n100000 8", [("7", "100000", 1), ("8", "100000", 1)]),
        (">>graph6<<Bg", [("0", "1", 1), ("1", "2", 1)]),
    ],
)
def test_shapes_that_need_no_option(read, text, edges):
    assert read(text) == edges


@pytest.mark.parametrize("key", ["strength", "Weight", "value", "w", "count"])
@pytest.mark.parametrize("number", ["1e-05", "1E-5", "+1e-5", ".1e-4", "1.0E-5", '"1e-05"'])
@pytest.mark.parametrize("gap", [" ", "\n", " # a remark\n"])
def test_an_exponent_in_gml(read, key, number, gap):
    edge = f"edge [ source 0 target 1 {key}{gap}{number} ]"
    assert read(f"graph [ node [ id 0 ] node [ id 1 ] {edge} ]") == [("0", "1", 1e-5)]


def test_the_neighbours_on_a_cycle_are_no_weights(load):
    text = "".join(f"{node} {(node + 1) % 6} {(node - 1) % 6}\n" for node in range(6))
    assert load(text).is_cycle
    assert load("1 2 3\n2 1 3\n3 1 2", "triangle.adjlist").is_complete


@pytest.mark.parametrize(
    ("text", "refusal", "options", "edges"),
    [
        (CONTACTS, "contacts.*time,source,target", {"columns": "time,source,target"}, COUNTED),
        (
            CONTACTS.replace("\n", " 1A 2B\n"),
            "contacts",
            {"columns": ["t", "i", "j"], "unweighted": True},
            [(i, j, 1) for i, j, _ in COUNTED],
        ),
        (
            "a b 1082040961\nb a 1082155839\nb c 1082414391",
            "contacts.*source,target,time",
            {"columns": "source,target,time"},
            [("a", "b", 2), ("b", "c", 1)],
        ),
        (
            WEIGHTED.replace("\n", " 7\n"),
            "--columns",
            {"columns": "source,target,weight"},
            HEAVY,
        ),
        ("u v calls\n" + WEIGHTED, "'calls'.*--weight", {"weight": "Calls"}, HEAVY),
        ("u v year\n" + WEIGHTED, "--unweighted", {"unweighted": True}, KITE),
        (WEIGHTED.replace(" 0.5", " -1") + "1 4 0", "negative", {"unweighted": True}, KITE),
        (PLAIN.replace("\n", " nan\n"), "no weight is a number", {"unweighted": True}, KITE),
        ("% asym unweighted\n" + PLAIN, "declared directed", {"clean": True}, KITE),
        (PLAIN + "2 1\n1 2", "repeated", {"clean": True}, KITE),
        (WEIGHTED.replace("4 3", "4 1\n4 3 1.5\n3 4 0.5"), "repeated", {"clean": True}, HEAVY),
        ("0 1 1\n1 0 1\n0 0 0", "not symmetric", {"clean": True}, TRIANGLE),
        ("0 1 1\n0 0 1\n0 0 0", "one triangle", {"clean": True}, TRIANGLE),
        ("1 1 1\n1 1 1\n1 1 1", "3 self-loops", {"clean": True}, TRIANGLE),
        ("a b 2\nb a 2\nb b 1", "self-loop", {"clean": True}, [("a", "b", 2)]),
        ("x y\na b\nb c", "a title", {"clean": True}, [("a", "b", 1), ("b", "c", 1)]),
        (BANNER + "pattern symmetric\n5 5 4\n" + PLAIN, "'5' is isolated", {"clean": True}, KITE),
        ("*Vertices 4\n*Arcs\n" + PLAIN + "*Edges", "directed", {"clean": True}, KITE),
        (
            GEXF.format("directed"),
            "declared directed",
            {"clean": True, "weight": "calls"},
            [("a", "b", 7), ("b", "c", 4)],
        ),
    ],
)
def test_shapes_that_need_an_option(read, text, refusal, options, edges):
    with pytest.raises(InputError, match=refusal):
        read(text)
    assert read(text, **options) == edges


@pytest.mark.parametrize(
    ("text", "options", "refusal"),
    [
        (CONTACTS, {"clean": True}, "contacts"),
        ("when,who,whom\n1,a,b\n1,b,c\n2,a,c", {"clean": True}, "contacts"),
        (CONTACTS, {"unweighted": True}, "contacts"),
        ("0 NA 1 1\n1 0 1 1\n1 1 0 1\n1 1 1 0", {"unweighted": True}, "'NA' is not a plain"),
        (BANNER + "pattern symmetric\n4 4 5\n" + PLAIN, {"clean": True}, "cut short"),
        (BANNER + "pattern symmetric\n3 3 4\n" + PLAIN, {}, "line 6: '3 4' is no entry"),
        ("*Vertices 3\n*Edges\n" + PLAIN, {}, "line 6: .*no node '4'"),
        ("*Vertices 4\n*Edges\n1 2\n*Network b\n*Vertices 2", {}, "more than one network"),
        ("*Vertices 99999999999\n*Edges\n1 2", {}, "at most"),
        (":~~~~~~~~", {}, "more than"),
        ("1 2 3 4\n2 5", {"clean": True}, "--format adjlist"),
        (PLAIN, {"columns": "time,source"}, "a source and a target"),
        (PLAIN, {"columns": "time,source,target"}, "has 2 columns"),
        (WEIGHTED, {"columns": "source,target,wieght"}, "did you mean weight"),
        (WEIGHTED, {"weight": "calls"}, "they have 'weight'"),
        (WEIGHTED, {"weight": "weight", "unweighted": True}, "exclude each other"),
        (WEIGHTED, {"clean": "no"}, "true or false"),
        (GEXF.format("undirected"), {"columns": "source,target"}, "drop --columns"),
    ],
)
def test_what_no_option_may_hide(read, text, options, refusal):
    with pytest.raises(InputError, match=refusal):
        read(text, **options)


def test_a_refusal_lists_every_fault_and_cleaning_counts_them(load):
    text = "a b 1\nb c 1\nc c 1\nb b 1\na b 1\nc b 1\nx y 1\nc d 0\n"
    with pytest.raises(InputError) as refusal:
        load(text.replace("x y 1", "x y NA"))
    faults = [
        "1 of 8 are not",
        "2 self-loops",
        "1 repeated edge",
        "2 one-way edges",
        "3 components",
    ]
    lines = str(refusal.value).splitlines()
    assert all(fault in line for fault, line in zip(faults, lines, strict=True))
    assert "--unweighted" in lines[0]
    assert all("--clean" in line for line in lines[1:])
    notes = load(text, clean=True).notes
    counts = ["1 edge of weight zero", "2 self-loops", "1 repeated edge", "1 pair", "3 of the 6"]
    assert all(count in note for count, note in zip(counts, notes, strict=True))
    assert "a small part of the network (50.0%" in notes[-1]


@pytest.mark.parametrize("seed", range(30))
def test_cleaning_agrees_with_networkx(load, seed):
    random = np.random.default_rng(seed)
    entries = [(f"n{i}", f"n{j}", 1 + k) for i, j, k in random.integers(0, 14, (16, 3)).tolist()]
    is_weighted = seed % 2 == 0
    expected = nx.Graph()
    for i, j, weight in entries:
        earlier = expected.get_edge_data(i, j, {"weight": 0})["weight"]
        if i != j:
            expected.add_edge(i, j, weight=earlier + weight if is_weighted else 1)
    lines = [" ".join(map(str, entry[: 2 + is_weighted])) for entry in entries]
    graph = load("\n".join(lines), clean=True)
    assert graph.size == max(map(len, nx.connected_components(expected)))
    assert np.array_equal(graph.adjacency.toarray(), nx.to_numpy_array(expected, graph.nodes))
    assert load("\n".join(lines[::-1]), clean=True).identity == graph.identity


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("first_time", "step"), [(1, 1), (20, 20), (1_300_000_000, 20)])
def test_contacts_never_pass_for_weights(load, seed, first_time, step):
    random = np.random.default_rng(seed)
    times = first_time + step * np.sort(random.integers(0, 12 * (seed + 1), 150))
    pairs = [np.sort(random.choice(np.arange(1, 21), 2, replace=False)) for _ in times]
    for form in ("{0} {1} {2}", "{1} {2} {0}"):
        text = "\n".join(form.format(t, *pair) for t, pair in zip(times, pairs, strict=True))
        with pytest.raises(InputError, match="contacts"):
            load(text, clean=True)


def by_igraph(form):
    return lambda graph, path: igraph.Graph.from_networkx(graph).write(str(path), form)


def by_scipy(convert, **options):
    def write(graph, path):
        with path.open("wb") as stream:
            scipy.io.mmwrite(stream, convert(graph), **options)

    return write


@pytest.mark.parametrize("size", [5, 9, 70])
@pytest.mark.parametrize(
    ("write", "keeps_weights"),
    [
        (nx.write_pajek, True),
        (nx.write_gexf, True),
        (by_igraph("pajek"), True),
        (by_scipy(nx.to_scipy_sparse_array), True),
        (by_scipy(nx.to_scipy_sparse_array, symmetry="general"), True),
        (by_scipy(nx.to_numpy_array, symmetry="symmetric"), True),
        (by_scipy(nx.to_numpy_array, symmetry="general"), True),
        (nx.write_adjlist, False),
        (nx.write_graph6, False),
        (nx.write_sparse6, False),
    ],
)
def test_what_libraries_write_is_read_back(tmp_path, write, keeps_weights, size):
    graph = nx.barabasi_albert_graph(size, 2, seed=size)
    for number, edge in enumerate(graph.edges):
        graph.edges[edge]["weight"] = [1e-05, 1.0, 2.5][number % 3]
    write(graph, tmp_path / "network")
    expected = nx.to_numpy_array(graph, weight="weight" if keeps_weights else None)
    assert np.array_equal(load_graph(tmp_path / "network").adjacency.toarray(), expected)


def test_lines_are_counted_across_blocks(load):
    lines = [f"{node},{node + 1}" for node in range(3000)]
    lines[1200:1200] = ["", "# a remark", ",,"]
    assert load("\n".join(lines)).identity == load_graph(nx.path_graph(3001)).identity
    with pytest.raises(InputError, match=r"line 3004: .*repeated from line 1204"):
        load("\n".join([*lines, "1200,1201"]))


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return data.getvalue()


def tarred(members):
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w:bz2") as archive:
        for name, text in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(text)
            archive.addfile(entry, io.BytesIO(text.encode()))
    return data.getvalue()


PACKERS = [
    lambda text: gzip.compress(text.encode()),
    lambda text: bz2.compress(text.encode()),
    lambda text: lzma.compress(text.encode()),
    lambda text: zipped({"readme.html": "<html>", "a.txt": text, "__MACOSX/._a.txt": "x"}),
    lambda text: tarred({"x/README.x": "About", "x/meta.x": "name: x", "x/out.x": text}),
]


@pytest.mark.parametrize("pack", PACKERS)
def test_archives_and_their_limit(read, pack, monkeypatch):
    assert read(pack(PLAIN)) == KITE
    with pytest.raises(InputError, match="cannot be unpacked"):
        read(pack(PLAIN)[:-12])
    monkeypatch.setattr(archives, "MAX_BYTES", 20_000)
    for content in (pack(PLAIN + "\n" * 20_000), PLAIN + "\n" * 20_000):
        with pytest.raises(InputError, match="too large"):
            read(content)


def test_too_many_lines(read, monkeypatch):
    monkeypatch.setattr(rows, "MOST_LINES", 3)
    with pytest.raises(InputError, match="may have 3 lines"):
        read(PLAIN)


def test_an_archive_of_several_networks(read):
    archive = zipped({"data/day1.txt": PLAIN, "data/day2.txt": WEIGHTED})
    with pytest.raises(InputError, match=r"#data/day1\.txt"):
        read(archive)
    assert read(archive, part="#day2.txt") == HEAVY
    with pytest.raises(InputError, match="Excel"):
        read(zipped({"[Content_Types].xml": ""}))


def test_a_graph6_file_of_several_graphs(tmp_path):
    graphs = [nx.path_graph(5), nx.cycle_graph(4), nx.star_graph(6)]
    path = tmp_path / "set #1.g6"
    path.write_bytes(b"".join(nx.to_graph6_bytes(graph, header=False) for graph in graphs))
    specs = graphs_in(str(path))
    assert [split_part(spec) for spec in specs] == [(str(path), f"#{n}") for n in (1, 2, 3)]
    assert [load_graph(s).identity for s in specs] == [load_graph(g).identity for g in graphs]
    for spec in (path, f"{path}#0", f"{path}#4"):
        with pytest.raises(InputError, match="holds 3 graphs"):
            load_graph(spec)
    for spec in ("cycle:5", specs[0], "absent.g6", __file__):
        assert graphs_in(spec) == [spec]


def outside_cases():
    table = CASES / "networks/expected.csv"
    return list(csv.DictReader(table.read_text().splitlines())) if table.exists() else []


@pytest.mark.parametrize("case", outside_cases(), ids=lambda case: case["file"])
def test_outside_cases(case):
    path, (flag, _, value) = CASES / "networks" / case["file"], case["flags"].partition(" ")
    if flag:
        cause = case["without_the_flags"].removeprefix("refused: ").removeprefix("it ")
        with pytest.raises(InputError, match=cause.removeprefix("a ")) as refusal:
            load_graph(path)
        assert case["flags"] in str(refusal.value)
    graph = load_graph(path, **({flag[2:]: value or True} if flag else {}))
    assert (graph.size, graph.edge_count) == (int(case["nodes"]), int(case["edges"]))
    ratio = threshold(graph, rule="death-birth").critical_ratio
    assert ratio == pytest.approx(float(case["critical_ratio"]), abs=1e-8)


@pytest.mark.skipif(not CASES.exists(), reason="the outside cases are absent")
@pytest.mark.parametrize(
    ("spec", "form", "ratio"),
    [
        ("relations.net#likes", None, 4),
        ("neighbours-k3.txt", "neighbours", 5),
        ("metis.graph", "metis", 5.418998),
        ("incidence-square.csv", "incidence", 3.8104918),
        ("clubs.txt", "incidence", 3.3187207),
        ("ring.lgl", None, 5.8191648),
        ("spaced-namespace.graphml", None, 3.8400722),
        *((f"ring10.{ending}", None, 3.8400722) for ending in ("json", "dl", "mat", "npy")),
    ],
)
def test_outside_cases_in_other_formats(spec, form, ratio):
    answer = threshold(CASES / "misread" / spec, format=form, rule="death-birth")
    assert answer.critical_ratio == pytest.approx(ratio, abs=1e-7)
