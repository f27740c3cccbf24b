"""The ledger of the paper's equations and claims."""

from aspiration.study.solvers.points import Point


def check(point: Point) -> None:
    """The ledger has no parameters."""


def question(point: Point) -> object:
    return "claims"


def solve(point: Point, threads: int) -> list[Point]:
    from aspiration.paper.ledger import build_ledger  # sympy would slow every start of Snakemake

    return list(build_ledger())
