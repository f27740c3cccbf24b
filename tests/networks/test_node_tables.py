"""Every way of saving a table of aspirations gives the same levels."""

import numpy as np
import pandas as pd
import pytest

from aspiration import InputError
from aspiration.model.node_choices import read_aspirations
from aspiration.networks.node_tables import read_aspiration_table, read_node_table
from aspiration.networks.specs import load_graph

CLEAN = "node,alpha\nAnn,1.5\nBob,-2\nZoé,0\n"
LEVELS = {"Ann": (1.5, 1.5), "Bob": (-2, -2), "Zoé": (0, 0)}


@pytest.fixture
def save(tmp_path):
    def save(content):
        path = tmp_path / "levels.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("cp1252"),
        *(CLEAN.replace(",", separator) for separator in ("\t", " ", " | ", ", ")),
        *(CLEAN.replace(",", separator).replace(".", ",") for separator in ";\t "),
        "node alpha\nAnn 1,5\nBob -2,0\nZoé 0,0",
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace("-", "\u2212").replace("1.5", '"1,5"'),
        CLEAN.replace("node,alpha", " Node ID , ALPHA "),
        CLEAN.replace("node,alpha", "Pupil,Aspiration"),
        CLEAN.replace("node,alpha", "# node,alpha"),
        CLEAN.replace("node", ""),
        "Aspirations\nSurvey,2020\n,\n" + CLEAN + ",\n\n",
        CLEAN.replace("Bob", "node,alpha\nBob"),
        "alpha,age,id,node\n1.5,9,1,Ann\n-2,8,2,Bob\n0,9,3,Zoé",
        ",name,alpha\n0,Ann,1.5\n1,Bob,-2\n2,Zoé,0",
        '"node" "alpha"\n"1" "Ann" 1.5\n"2" "Bob" -2\n"3" "Zoé" 0',
        '"alpha"\n"Ann" 1.5\n"Bob" -2\n"Zoé" 0',
    ],
)
def test_forms_that_are_read(save, content):
    assert read_aspiration_table(save(content)) == LEVELS


def test_the_header_says_which_level_is_whose(save):
    assert read_aspiration_table(save("Alpha D;alpha.C;node\n1;2,5;a")) == {"a": (2.5, 1)}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "has no header"),
        ("Ann,1\nBob,2", "has no header"),
        ("node,alpha_c\nAnn,1", "line 1: the columns must be"),
        ("node,alpha,alpha_d\nAnn,1,2", "line 1: the columns must be"),
        ("id,name,alpha\n1,Ann,1", "line 1: cannot tell which"),
        (CLEAN + "Ann,2", "line 5: the node 'Ann' is repeated from line 2"),
        (CLEAN + ",2", "line 5: .*names no node"),
        (CLEAN + "Cy", "line 5: .*'Cy' must be a number"),
        (CLEAN.replace("1.5", "NA"), "line 2: .*'Ann' must be a number"),
        ("node,alpha\n1,1,5\n2,2,5", "line 2: .*has 3 cells"),
        ("node;alpha\na;1.500\nb;2", "line 2: .*1500 or 1.500"),
        ("node;alpha\na;1.5\nb;2,5", "line 3: .*different decimal marks"),
    ],
)
def test_forms_that_are_refused(save, text, message):
    with pytest.raises(InputError, match=rf"levels\.csv.*{message}"):
        read_aspiration_table(save(text))


@pytest.mark.parametrize(
    "write",
    [
        lambda table, path: table.to_csv(path),
        lambda table, path: table.astype(float).to_csv(path, index=False),
        lambda table, path: table.astype(float).to_csv(path, sep=";", decimal=","),
        lambda table, path: table.set_index("node").rename_axis(None).to_csv(path),
        lambda table, path: path.write_text(table.to_string()),
        lambda table, path: np.savetxt(path, table, header=" ".join(table.columns)),
    ],
)
def test_numbered_nodes_are_found_however_they_were_saved(tmp_path, load, write):
    table = pd.DataFrame({"node": [2, 0, 1], "alpha_c": [5, 3, 4.5], "alpha_d": [-1, 0, 1]})
    write(table, tmp_path / "levels")
    for graph in (load_graph("path:3"), load("0 1\n1 2")):
        levels = read_aspirations(tmp_path / "levels", graph).levels
        assert levels.tolist() == [[0, 3], [1, 4.5], [-1, 5]]


FIELDS = "node,rate,zealot\nAnn,1.5,true\nBob,-2,FALSE\n"


@pytest.mark.parametrize(
    "text",
    [
        FIELDS,
        FIELDS.replace(",", ";").replace(".", ","),
        "Survey of 2020\n" + FIELDS.replace(",", " "),
        FIELDS.replace("node", "pupil"),
        FIELDS.replace("node", ""),
        ",rate,zealot,node,label,Notes\n0,1.5,1,Ann,A,ill\n1,-2,0,Bob,B",
        '"rate" "zealot"\n"Ann" 1.5 TRUE\n"Bob" -2 FALSE',
    ],
)
def test_fields_that_are_read(save, text):
    fields = {"rate": {"Ann": 1.5, "Bob": -2}, "zealot": {"Ann": 1, "Bob": 0}}
    assert read_node_table(save(text)) == fields


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ann,1\nBob,2", "has no header"),
        ("age,rate\n0,1\n1,2", "cannot tell which"),
        (",pupil,rate\n0,1,5\n1,0,6", "cannot tell which"),
        ("node,rate,rate\nAnn,1,2", "column 2 needs a name"),
        ("node,level\nAnn,high\nBob,low", "line 2: the field 'level' of the node 'Ann'"),
        (FIELDS + "Cy,1", "line 4: the field 'zealot' of the node 'Cy'"),
    ],
)
def test_fields_that_are_refused(save, text, message):
    with pytest.raises(InputError, match=message):
        read_node_table(save(text))
