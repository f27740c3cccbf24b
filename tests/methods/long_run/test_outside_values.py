"""Against the tables in the folder that ASPIRATION_REFERENCE names, where there is one."""

import csv
import json
import math
import shlex
from itertools import groupby

import numpy as np
import pytest
from oracle import Z_LIMIT
from outside import FOLDER, needs_folder

from aspiration import Game, abundance, trajectory
from aspiration.cli import main

pytestmark = needs_folder


def questions(table, answer):
    rows = list(csv.DictReader((FOLDER / table).read_text().splitlines()))
    assert rows
    for row in rows:
        row.pop("slope", None)
        row["graph"] = FOLDER / row["graph"]
        row["aspirations"] = FOLDER / row["aspirations"] if row["aspirations"] else None
        row["game"] = Game(*(row.pop(name) for name in "RSTP"))
        yield float(row.pop(answer)), row


def test_abundances():
    rare_and_answered = 0
    for expected, question in questions("abundance.csv", "abundance_c"):
        answer = abundance(**question, method="simulate", precision=0.05, budget=50_000)
        is_rare = float(question["mutation"]) == 1e-6
        if is_rare and math.isnan(answer.abundance_c):  # as the budget is small
            assert "did not mix" in answer.notes[0]
            continue
        assert answer.abundance_c == pytest.approx(expected, abs=Z_LIMIT * answer.stderr), question
        rare_and_answered += is_rare
    assert rare_and_answered >= 10


def test_trajectories():
    for expected, question in questions("trajectory.csv", "share_c"):
        answer = trajectory(**question, runs=20_000)
        assert answer.share_c[-1] == pytest.approx(expected, abs=Z_LIMIT * answer.stderr[-1]), (
            question
        )


def test_open_models(capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    errors = {"abundance_c": "stderr", "variance": "stderr_variance"}
    errors |= {"share_c": "stderr", "mean_share_c": "stderr_mean_share"}
    rows = csv.DictReader((FOLDER / "open_models.csv").read_text().splitlines())
    rows = [row for row in rows if row["key"] in errors]
    assert rows
    effort = {"abundance": "--method simulate --precision 0.015", "trajectory": "--runs 100000"}
    for (question, arguments), group in groupby(rows, lambda row: tuple(row.values())[:2]):
        main([question, *shlex.split(f"{arguments} {effort[question]} --json")])
        answer = json.loads(capsys.readouterr().out)
        for row in group:
            found, stderr = (np.ravel(answer[key])[-1] for key in (row["key"], errors[row["key"]]))
            assert found == pytest.approx(float(row["value"]), abs=Z_LIMIT * stderr), row
            assert stderr < 0.012, row
