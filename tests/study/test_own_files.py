"""What a user's function imports is watched and recorded. What has no identity is never reused."""

import shutil
from pathlib import Path

import pytest

from aspiration.errors import InputError, SolverError
from aspiration.study.record.provenance import write_record
from aspiration.study.record.staleness import stale_files
from aspiration.study.tables import read_table

STUDY = """
keep: none
experiments: {own: {graph: "complete:3", b: 4, c: 1, delta: 0, rule: "own.py:rule", methods: exact}}
"""
RULE = """
import helpers
{alias}
def rule(node, neighbours, delta):
    opposed = node.degree - node.c_neighbours if node.is_c else node.c_neighbours
    {line}
    return opposed / node.degree * (module.BIAS if node.is_c else 1.0)
"""
IDENTIFIED = RULE.format(alias="module = helpers", line="")
UNIDENTIFIED = RULE.format(alias="", line="module = helpers")


def rho_of(study):
    return pytest.approx(read_table(study.table("own")).rho_c[0])


@pytest.mark.parametrize("rule", [IDENTIFIED, UNIDENTIFIED], ids=["identified", "unidentified"])
def test_an_edit_to_a_helper_is_noticed_and_the_record_rebuilds(build, variant, rule):
    Path("own.py").write_text(rule)
    Path("helpers.py").write_text("BIAS = 1.0")
    first = build(STUDY)
    assert rho_of(first) == 1 / 3
    assert bool(stale_files(variant(STUDY))) == (rule == UNIDENTIFIED)
    shutil.copytree(first.results, "kept")

    Path("helpers.py").write_text("BIAS = 0.5")
    with pytest.raises(SolverError, match=r"helpers\.py .*changed during the build"):
        write_record(first, [first.table("own")])
    assert first.table("own") in stale_files(variant(STUDY))
    assert rho_of(build(STUDY)) == 4 / 7

    record = Path("kept/config.yaml").read_text().replace("study: mine", "study: again")
    assert rho_of(build(record, name="kept/again.yaml")) == 1 / 3


def test_a_fault_in_a_helper_is_refused_before_any_job(variant):
    Path("own.py").write_text(IDENTIFIED)
    Path("helpers.py").write_text("BIAS = (")
    with pytest.raises(InputError, match=r"rule.*helpers\.py, line 1"):
        variant(STUDY)
