"""The page "Your own model": its examples against the oracle, and its table against the methods."""

import contextlib
import io
import re
import runpy
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest
from oracle import Z_LIMIT, GroupPayoffs, Model, PublicGoods

from aspiration import Game, InputError
from aspiration.methods.questions import pose

PAGE = (Path(__file__).parents[1] / "docs/how-to/own-model.md").read_text(encoding="utf-8")
CODE = "\n".join(re.findall(r"```python\n(.*?)```", PAGE, re.DOTALL))
DONATION = (5, -1, 6, 0)
CYCLE, PATH, STAR = nx.cycle_graph(6), nx.path_graph(6), nx.star_graph(5)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    """The names that the examples define, and what they print."""
    script = tmp_path_factory.mktemp("page") / "examples.py"
    script.write_text(CODE, encoding="utf-8")
    with contextlib.redirect_stdout(io.StringIO()) as output:
        names = runpy.run_path(str(script))
    return SimpleNamespace(**names, printed=output.getvalue().splitlines())


def test_the_examples_print_what_the_page_shows(page):
    assert page.printed == re.findall(r"^print\(.*\)  # (.*)", CODE, re.MULTILINE)


def test_the_fixation_probabilities(page):
    cases = [
        (page.goods.rho_c, Model(STAR, PublicGoods(4, 1), 0.1, "pairwise")),
        (page.hunt.rho_c, Model(CYCLE, GroupPayoffs((0, 0, 5), (2, 2, 2)), 0.1)),
        (page.table.rho_c[0], Model(PATH, page.gifts, 0.1, parameters={"gift": 2})),
        (page.table.rho_c[1], Model(PATH, page.gifts, 0.1, parameters={"gift": 8})),
        (page.copying.rho_c, Model(CYCLE, DONATION, 0.02, page.proportional)),
        (page.two_graphs.rho_c, Model(CYCLE, DONATION, 0.1, replacement=STAR)),
        (page.one_way.rho_c, Model(page.advice, DONATION, 0.1)),
    ]
    expected = [model.fixation()["rho_c"] for _, model in cases]
    assert [found for found, _ in cases] == pytest.approx(expected, rel=1e-9)


def test_the_abundances(page):
    columns = {name: np.array(list(values.values())) for name, values in page.fields.items()}
    crowd = Model(CYCLE, DONATION, 0.1, page.social, nodes=columns, parameters={"conformity": 2})
    replies = Model(PATH, (3, 2, 4, 0), rule=page.best_response, mutation=0.05)
    for found, model in ((page.crowd, crowd), (page.replies, replies)):
        assert found.abundance_c == pytest.approx(model.abundance()["abundance_c"], rel=1e-9)


def test_the_nodes_that_remember(page):
    forgetful = Model(nx.path_graph(3), DONATION, 1, "pure-aspiration", start=(1,))
    habit = replace(forgetful, habituation=0.8)
    patient = replace(forgetful, rule=page.count_and_switch, state={"setbacks": 0})
    impatient = replace(patient, state={"setbacks": 1})
    for found, model, other in ((page.habit, habit, forgetful), (page.waiting, patient, impatient)):
        share = pytest.approx(found.share_c[-1], abs=Z_LIMIT * found.stderr[-1])
        assert model.trajectory(5)[-1] == share
        assert other.trajectory(5)[-1] != share


def test_the_block_that_grows(page):
    lattice = nx.strong_product(nx.cycle_graph(9), nx.cycle_graph(9))
    model = Model(lattice, (1, 0, 1.2, 0), rule="imitate-best", schedule="synchronous")
    is_c = np.isin(np.arange(81), page.block).astype(int)
    for share in page.growth.share_c:
        assert share == pytest.approx(is_c.mean())
        flips = model.flips(is_c)
        assert set(flips) <= {0, 1}
        is_c ^= flips.astype(int)


def ring_with_chords(size, kind=nx.Graph):
    """It has no symmetry that would let a method reach further."""
    graph = nx.cycle_graph(size, kind)
    graph.add_edges_from([(0, 2), (0, 3)])
    return graph


def all_or_nothing(node, neighbours):
    return float(node.c_neighbours == node.degree)


def takes(method, size, **model):
    kind = nx.DiGraph if model.get("directed") else nx.Graph
    graph = ring_with_chords(size, kind)
    if method == "pair":
        graph = kind([(node, (node + gap) % size) for node in range(size) for gap in (1, 2)])
    if model.get("replacement"):
        model["replacement"] = f"path:{size}"
    given = {"graph": graph, "game": Game(3, 0, 5, 1), "delta": 0.01, "method": method} | model
    try:
        pose("fixation", given).check()
    except InputError:
        return False
    return True


def test_the_table_of_methods(page):
    models = {  # each with a game that earns the second number in a cell, if there is one
        "the paper's rule, and any game of two players": ({}, None),
        "public goods": ({"game": Game.public_goods(4, 1)}, None),
        "a group game": (
            {"game": Game.group([0, 0, 5], [2] * 3)},
            Game.group([0, 2, 4], [1, 3, 5]),
        ),
        "your own payoff function": ({"game": all_or_nothing}, page.gifts),
        "your own rule": ({"rule": page.proportional}, None),
        "`imitate-best`": ({"rule": "imitate-best"}, None),
        "synchronous updates": ({"schedule": "synchronous"}, None),
        "a second graph": ({"replacement": True}, page.donation),
        "directed copying": ({"directed": True}, None),
        "habituation": ({"habituation": 0.5}, None),
        "a rule with state": ({"rule": page.patient, "alpha_c": -9, "alpha_d": -9}, None),
    }
    header, *rows = (line.split(" | ") for line in re.findall(r"^\| (.*) \|$", PAGE, re.MULTILINE))
    assert [row[0] for row in rows] == list(models)
    methods = [name.strip("`") for name in header[1:]]
    for name, *cells in rows:
        model, linear_game = models[name]
        parameters = {"gift": 2} if linear_game is page.gifts else None
        linear = model | {"game": linear_game, "parameters": parameters}
        for method, cell in zip(methods, cells, strict=True):
            limits = [int(each) for each in re.findall(r"\d+", cell.replace(",", ""))]
            if not limits:
                is_taken = cell.startswith("yes")
                assert takes(method, 50 if is_taken else 6, **model) == is_taken, (name, method)
            for limit, each in zip(limits, (model, linear), strict=False):
                assert takes(method, limit, **each), (name, method)
                assert not takes(method, limit + 1, **each), (name, method)
