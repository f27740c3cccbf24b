"""The examples in the README and in the command-line and API references."""

import dataclasses
import doctest
import inspect
import json
import re
import shlex
from pathlib import Path

import pytest

import aspiration
from aspiration.cli import main
from aspiration.networks.specs import FAMILIES

ROOT = Path(__file__).parents[1]


def test_the_api_examples():
    outcome = doctest.testfile(str(ROOT / "docs/reference/api.md"), module_relative=False)
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize("page", ["README.md", "docs/reference/cli.md", "docs/how-to/questions.md"])
def test_the_command_examples(page, capsys):
    text = (ROOT / page).read_text()
    examples = re.findall(r"^\$ \S*aspiration (.*)\n((?:[^$`].*\n)+)", text, re.MULTILINE)
    assert examples
    for command, output in examples:
        assert main(shlex.split(command)) == 0
        assert capsys.readouterr().out == output


def test_the_example_of_a_window(capsys):
    text = (ROOT / "docs/how-to/questions.md").read_text()
    (command,) = re.findall(r"^aspiration (.*)", text, re.MULTILINE)
    assert main([*shlex.split(command), "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert answer["steps"][-1] == 200 * 20 * 20
    assert 0 < answer["mean_share_c"] < 1  # the two strategies coexist


def test_every_public_name_is_documented():
    api, tables, model = (
        (ROOT / f"docs/reference/{page}.md").read_text() for page in ("api", "tables", "model")
    )
    public = [*aspiration.__all__, *inspect.signature(aspiration.fixation).parameters]
    assert [name for name in public if f"`{name}" not in api] == []
    for answer in ("Fixation", "Threshold", "Abundance", "Trajectory", "Critical"):
        names = [field.name for field in dataclasses.fields(getattr(aspiration, answer))]
        assert [name for name in names if f"`{name}`" not in api + tables] == []
    assert [family for family in FAMILIES if f"`{family}" not in model] == []
