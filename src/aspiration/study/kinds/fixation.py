"""Fixation probabilities over a grid."""

from pydantic import Field

from aspiration.methods.questions import Asked, taken_by
from aspiration.methods.results import Fixation
from aspiration.methods.tuned.chains import has_chain
from aspiration.study.files import value_digest
from aspiration.study.kinds.points import graph_of, problem_of
from aspiration.study.kinds.question import (
    Question,
    has_few_states,
    result_columns,
    row_of,
    setting_columns,
)
from aspiration.study.settings import sections
from aspiration.study.settings.axes import Section
from aspiration.study.settings.variants import Settings
from aspiration.study.tables import Row

NODE_COLUMNS = ("node", "node_index", "node_degree", "neighbours")
_REFERENCE_SIZE = 16  # up to here, all 2^N states take a fraction of a second
_RUNS, _FEWEST_RUNS = 100_000, 1000  # of a simulation node by node
_WORK = 2 * 10**8  # runs times N times k, which takes a few seconds


class _Times(Section):
    times: bool | None = Field(None, description="Add mean times, from exact and simulate.")


class _ByNode(Section):
    by_node: bool | None = Field(None, description="A row for one mutant on each node.")


class _Fixation(Question):
    name = asks = "fixation"
    exact_solver = "exact"
    section = sections.experiment_section(
        name,
        "Fixation probabilities over a grid.",
        whole=(_ByNode,),
        per_case=(
            *(sections.Populations, sections.Games, sections.parameter_axes(taken_by(name))),
            *(sections.method_axis(name), _Times, sections.Effort, sections.Budget),
            sections.Ensemble,
        ),
    )
    columns = (*setting_columns(name), *result_columns(Fixation, "by_node"))
    effort = ("runs", "precision", "budget", "seed")

    def options(self, case: Settings, method: str) -> Row:
        options = super().options(case, method)
        if method == "weak":  # on a large graph it samples; a precision for rho would not suit it
            is_alone = "simulate" not in case["methods"]
            options |= {
                "seed": case["seed"],
                "precision": case.get("precision") if is_alone else None,
            }
        times = case.get("times", False) and method in ("exact", "simulate")
        return options | {"times": times, "by_node": case.get("by_node", False)}

    def described(self, asked: Asked, case: Settings) -> Row:
        # A graph's identity ignores its nodes' names, which the rows and their notes show.
        names = list(map(str, asked.problem.graph.nodes)) if case.get("by_node") else None
        digest = names and f"sha256:{value_digest(names)}"
        return super().described(asked, case) | {"node_names": digest}

    def question(self, point: Row) -> object:
        return super().question(point), point["node_names"] or None, bool(point.get("node_by_node"))

    def references(self, points: list[Row]) -> list[Row]:
        """The chain kernel shares its rates with `exact`, so its points are also run without it."""
        simulated = (point for point in points if point["solver"] == "simulate")
        chains = {point["problem"]: point for point in simulated if self._uses_chain(point)}
        again = [
            point | {"node_by_node": True, "reference": True, "runs": runs, "precision": None}
            for point in chains.values()
            if not (point["by_node"] or point.get("graphs")) and (runs := _runs_node_by_node(point))
        ]
        return super().references(points) + again

    def _uses_chain(self, point: Row) -> bool:
        asked = self.asked(point)
        simulator = asked.module  # not imported, or it would enter the other methods' digests
        return simulator.kernel_for(asked.problem) is simulator.Kernel.CHAIN

    def solve(self, point: Row, threads: int) -> list[Row]:
        if not point.get("node_by_node"):
            return super().solve(point, threads)
        asked = self.asked(point, threads)
        return [row_of(asked.module.solve_node_by_node(asked.problem, asked.options))]

    def is_cheap(self, point: Row) -> bool:
        return has_few_states(point, _REFERENCE_SIZE) or has_chain(problem_of(point))

    def answer_rows(self, point: Row, answer: Fixation) -> list[Row]:
        if answer.by_node is None:
            return [row_of(answer)]
        graph = graph_of(point)
        rows = []
        for index, node in enumerate(answer.by_node):
            first, last = graph.adjacency.indptr[index : index + 2]
            neighbours = " ".join(map(str, graph.adjacency.indices[first:last]))
            cells = str(node.node), index, int(last - first), neighbours
            notes = {"notes": " ".join(dict.fromkeys(answer.notes + node.notes))}
            rows.append(row_of(node) | notes | dict(zip(NODE_COLUMNS, cells, strict=True)))
        return rows

    def columns_for(self, example: Row) -> tuple[str, ...]:
        return self.columns + NODE_COLUMNS * bool(example.get("by_node"))


def _runs_node_by_node(point: Row) -> int:
    """A run has about N changes, each of which now costs k. A graph that is too large gets none."""
    asked, affordable = point["runs"] or _RUNS, _WORK // (point["N"] * point["k"])
    if affordable < _FEWEST_RUNS:
        return 0
    return int(min(asked, affordable, max(4 * asked // point["k"], _FEWEST_RUNS)))


KIND = _Fixation()
