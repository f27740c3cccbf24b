"""The boundaries in the S-T plane of Conclusions 1, 2 and 4."""

from aspiration.methods.pair.diffusion import conditions
from aspiration.model.games import Game
from aspiration.study.solvers.points import Point


def check(point: Point) -> None:
    """Every point that the config's types allow has an answer."""


def question(point: Point) -> object:
    return [float(point[key]) for key in ("k", "gap", "R", "T", "P")]


def solve(point: Point, threads: int) -> list[Point]:
    """Each margin is linear in S, with a slope that is not zero for any k >= 2."""
    margins = conditions(point["k"], Game(point["R"], 0, point["T"], point["P"]), point["gap"])
    slopes = conditions(point["k"], Game(R=0, S=1, T=0, P=0), 0)
    return [
        {
            "conclusion": conclusion,
            "boundary_S": -margin / slope + 0.0,
            "side": "above" if slope > 0 else "below",
        }
        for conclusion, margin, slope in zip((1, 2, 4), margins, slopes, strict=True)
    ]
