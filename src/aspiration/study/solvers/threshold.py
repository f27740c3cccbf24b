"""Sigma and the critical b/c at finite N, beside the paper's limits for large N."""

from aspiration.errors import InputError
from aspiration.methods.pair.diffusion import limit_critical_ratio, limit_sigma
from aspiration.methods.weak import check_threshold, threshold
from aspiration.model.graph_specs import load_graph
from aspiration.model.laws import parse_law
from aspiration.model.rules import ASPIRATION, rule_named
from aspiration.study.solvers.points import Point


def check(point: Point) -> None:
    if point["c"] <= 0:
        raise InputError("the cost c must be positive")
    check_threshold(load_graph(point["graph_source"]))


def question(point: Point) -> object:
    graph = load_graph(point["graph_source"])
    return graph.identity, *(point[key] for key in ("rule", "alpha_c", "alpha_d", "c"))


def solve(point: Point, threads: int) -> list[Point]:
    graph, rule, cost = load_graph(point["graph_source"]), rule_named(point["rule"]), point["c"]
    alpha_c, alpha_d = parse_law(point["alpha_c"]), parse_law(point["alpha_d"])
    row = threshold(graph, rule, alpha_c, alpha_d, cost).as_dict()
    if rule == ASPIRATION and graph.degree is not None and graph.degree >= 2:
        gap = alpha_d.mean - alpha_c.mean
        row["limit_sigma"] = limit_sigma(graph.degree)
        row["limit_critical_ratio"] = limit_critical_ratio(graph.degree, gap, cost)
    return [row]
