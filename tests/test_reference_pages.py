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
    answers = aspiration.Fixation, aspiration.Threshold, aspiration.Abundance, aspiration.Trajectory
    answers += (aspiration.Critical,)
    fields = [field for answer in answers for field in dataclasses.fields(answer)]
    names = [field.name for field in fields if not field.name.endswith("_d")]
    names += [*aspiration.__all__, *inspect.signature(aspiration.fixation).parameters]
    api, model = ((ROOT / "docs/reference" / page).read_text() for page in ("api.md", "model.md"))
    assert [name for name in names if f"`{name}" not in api] == []
    assert [family for family in FAMILIES if f"`{family}" not in model] == []
