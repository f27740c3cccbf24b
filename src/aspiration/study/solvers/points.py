"""From a row of a grid to the model's objects."""

from typing import Any

from aspiration.model.games import Game
from aspiration.model.graph_specs import load_graph
from aspiration.model.laws import parse_law
from aspiration.model.problem import Problem
from aspiration.model.rules import rule_named

Point = dict[str, Any]


def problem_of(point: Point) -> Problem:
    return Problem(
        graph=load_graph(point["graph_source"]),
        game=Game(point["R"], point["S"], point["T"], point["P"]),
        delta=point["delta"],
        alpha_c=parse_law(point["alpha_c"]),
        alpha_d=parse_law(point["alpha_d"]),
        rule=rule_named(point["rule"]),
        mutants=point["mutants"],
    )
