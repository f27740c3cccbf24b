"""Critical values: the search on margins whose roots are known, and then on the model."""

import csv
import json
import math
import shlex

import pytest
from conformance import reference
from outside import FOLDER, needs_folder

from aspiration import Game, InputError, threshold
from aspiration.cli import main
from aspiration.methods import critical
from aspiration.methods.options import Options
from aspiration.methods.questions import method_for
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph
from aspiration.summaries import as_text


def solve(problem_at, between, method):
    def method_of(problem):
        question = "abundance" if problem.mutation else "fixation"
        return method_for(question, method, problem, Options())

    return critical.solve(problem_at, between, method, method_of, Options())


def donation_on(graph, **model):
    graph = load_graph(graph)
    return lambda b: Problem(graph, Game.donation(b, 1), **model)


@pytest.mark.parametrize(
    ("margin", "value", "favoured", "note"),
    [
        (lambda x: math.exp(x) - 7, math.log(7), "above", None),
        (lambda x: 5 - x, 5, "below", None),  # a value of the scan
        (lambda x: x * (3.3 - x), 3.3, "below", None),  # as delta does, it ties at 0
        (lambda x: 1e-8 * (x - 3.3), 3.3, "above", "Rounding limits"),
        (lambda x: 1 if x > 3.3 else -1, 3.3, "above", "jumps"),
        (lambda x: (x > 7.1) - (x < 2), 7.1, "above", "Just below 7.1 the two strategies tie"),
        (lambda x: (x > 3.4) - (x < 3.39), 3.4, "above", "tie"),  # between values of the scan
        (lambda x: float(x < 3.3), 3.3, "below", "Just above 3.3"),
        (lambda x: 1 + x, None, "always", None),
        (lambda x: -x, None, "never", "tie at 0."),
        (lambda x: 1e-13 * math.sin(99 * x), None, "neither", "tie throughout"),
        (lambda x: (x - 2) * (7 - x), None, "several", "favoured from 2 to 7."),
        (lambda x: (x - 6.01) * (x - 6.02), None, "several", "0 to 6.01 and from 6.02 to 10."),
        (lambda x: min((x - 0.01) * (x - 0.05), 1e-4), None, "several", "2 crossings"),
    ],
)
def test_the_search(margin, value, favoured, note):
    found = critical.locate(margin, 0, 10, "exact")
    assert (found.value, found.favoured) == (value and pytest.approx(value, rel=1e-10), favoured)
    assert note in found.notes[0] if note else not found.notes
    assert found.as_dict()["value"] == found.value
    assert ("none" in as_text(found)) == (value is None)


@pytest.mark.parametrize("model", [{}, {"mutation": 0.02}], ids=str)
def test_the_exact_value_is_a_tie_by_brute_force(model):
    problem_at = donation_on("path:7", rule="death-birth", delta=0.05, **model)
    found = solve(problem_at, (1, 20), "exact")

    def lead(b):
        if model:
            return reference.abundance(problem_at(b)) - 0.5
        answer = reference.fixation(problem_at(b))
        return answer["rho_c"] - answer["rho_d"]

    assert (found.favoured, found.notes) == ("above", ())
    assert lead(found.value - 1e-8) < 0 < lead(found.value + 1e-8)


@pytest.mark.parametrize("model", [{}, {"mutation": 0.01}, {"start": [0, 5]}], ids=str)
def test_the_first_order_value_is_the_threshold(model):
    found = solve(donation_on("karate", delta=0.01, **model), (1, 90), "weak")
    assert found.value == pytest.approx(threshold("karate", **model).critical_ratio, rel=1e-10)


def test_a_rho_that_underflows_still_decides():
    """In this coordination game both rho are below 1e-308, and they are equal at R = P."""
    graph, model = load_graph("complete:4000"), {"rule": "pairwise", "delta": 1}
    found = solve(lambda R: Problem(graph, Game(R, 0, 0, 2), **model), (1.5, 3.1), "exact")
    assert (found.value, found.favoured) == (pytest.approx(2, rel=1e-10), "above")


@pytest.mark.parametrize(
    ("graph", "between", "method", "cause"),
    [
        ("cycle:5", (3, 1), "exact", "from low to high"),
        ("cycle:5", (1, math.inf), "exact", "an end of the interval"),
        ("cycle:5", (1, 3), "simulate", "exact or weak"),
        ("star:7000", (1, 3), "weak", "too large for exact slopes"),
    ],
)
def test_refusals(graph, between, method, cause):
    with pytest.raises(InputError, match=cause):
        solve(donation_on(graph), between, method)


@needs_folder
def test_values_from_outside(capsys, monkeypatch):
    monkeypatch.chdir(FOLDER)
    rows = csv.DictReader((FOLDER / "open_models.csv").read_text().splitlines())
    rows = [row for row in rows if row["question"] == "critical"]
    assert rows
    for row in rows:
        main(["critical", *shlex.split(row["arguments"]), "--json"])
        found = json.loads(capsys.readouterr().out)["value"]
        assert found == pytest.approx(float(row["value"]), abs=1e-8), row
