"""The example in docs/reference/networks.md, from the download to its threshold."""

import gzip
import re
import shlex
from pathlib import Path

import networkx as nx
import pytest

from aspiration import threshold
from aspiration.cli import main
from aspiration.networks.node_tables import read_aspiration_table

PAGE = (Path(__file__).parents[2] / "docs/reference/networks.md").read_text()
HERD, LEVELS = re.findall(r"```csv\n(.*?)```", PAGE, re.DOTALL)


@pytest.fixture(autouse=True)
def download(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("herd.csv.gz").write_bytes(gzip.compress(HERD.encode()))


def test_the_commands_print_what_the_page_shows(capsys):
    examples = re.findall(r"```console\n\$ aspiration (.*?)\n(.*?)```", PAGE, re.DOTALL)
    for (command, output), is_refused in zip(examples, [True, False], strict=True):
        assert bool(main(shlex.split(command))) == is_refused
        printed = capsys.readouterr()
        assert printed.err + printed.out == output


def test_the_answer_is_that_of_the_graph_cleaned_separately():
    ring = nx.cycle_graph(7)
    for node, minutes in enumerate([12 + 3, 8, 5 + 4, 6, 7, 10, 2]):
        ring.edges[node, (node + 1) % 7]["weight"] = minutes
    answer = eval(re.search(r"`(threshold\(.*?\))`", PAGE)[1])
    assert answer.critical_ratio == pytest.approx(
        threshold(ring, rule="death-birth").critical_ratio
    )


def test_the_table_of_aspirations():
    Path("levels.csv").write_text(LEVELS)
    assert read_aspiration_table(Path("levels.csv")) == {"Ada": (1.5, 0), "Bea": (-0.25, 2)}
