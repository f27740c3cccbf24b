"""The figures that exist, and what each needs. The workflow reads this, so it imports lightly."""

from __future__ import annotations

import ast
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from aspiration.errors import InputError
from aspiration.model.parameters import QUESTIONS
from aspiration.plots import needs
from aspiration.plots.needs import Need, Rows, curves, only_varying, paired
from aspiration.plots.planes import DENSE, plane_of

if TYPE_CHECKING:
    import pandas as pd

SWEEP, HEATMAP = "sweep", "heatmap"
FULL_WIDTH = 7.0  # inches: a journal's full text width


@dataclass(frozen=True)
class FigureStyle:
    """The keys of a config's `style` that shape a figure."""

    width: float = FULL_WIDTH
    height: float | None = None
    title: bool = True
    x_label: str | None = None
    y_label: str | None = None
    labels: Mapping[str, str] = field(default_factory=dict)
    mplstyle: str | None = None


@dataclass(frozen=True)
class FigureContext:
    title: str
    x: str | None = None
    others: Mapping[str, pd.DataFrame] = field(default_factory=dict)
    y: str | None = None
    style: FigureStyle = field(default_factory=FigureStyle)


@dataclass(frozen=True)
class FigureSpec:
    name: str  # of a module in plots/figures/
    kinds: tuple[str, ...]
    needs: tuple[Need, ...] = ()
    reads: tuple[str, ...] = ()  # other tables of the study

    def fits(self, rows: Rows) -> bool:
        return all(need(rows) for need in self.needs)

    @property
    def question(self) -> str:
        return self._paragraphs[0]

    @property
    def caption(self) -> str:
        return " ".join(self._paragraphs[1:])

    @cached_property
    def _paragraphs(self) -> list[str]:
        """The module's docstring, read without the second that importing matplotlib takes."""
        source = Path(__file__).with_name("figures") / f"{self.name}.py"
        docstring = ast.get_docstring(ast.parse(source.read_bytes())) or ""
        return [" ".join(paragraph.split()) for paragraph in docstring.split("\n\n")]


def _fixation(name: str, *wanted: Need, reads: tuple[str, ...] = ()) -> FigureSpec:
    return FigureSpec(name, ("fixation",), (needs.not_by_node, *wanted), reads)


def _threshold(name: str, *wanted: Need) -> FigureSpec:
    return FigureSpec(name, ("threshold",), (needs.unsampled, *wanted))


_BENEFIT = (needs.donation, needs.one_mutant, needs.selecting)
_PAPER = (needs.paper_rule, needs.regular)

_SPECS = (
    FigureSpec(SWEEP, (*QUESTIONS, "critical")),
    FigureSpec(HEATMAP, (*QUESTIONS, "critical", "collapse", "regions")),
    FigureSpec("by_node", ("fixation",), (needs.by_node,)),
    FigureSpec("distribution", ("abundance",), (needs.distribution,)),
    *(
        FigureSpec(kind, (kind,))
        for kind in ("drawing", "collapse", "regions", "claims", "snapshots")
    ),
    FigureSpec("validation", ("validation",)),
    FigureSpec("outside", ("fixation", "abundance", "trajectory")),
    _fixation(
        "selection",
        only_varying("graph", "delta"),
        curves("delta", "weak", by=["graph"]),
        needs.one_mutant,
    ),
    _fixation("sizes", only_varying("graph"), curves("N", "exact"), needs.one_mutant),
    _fixation(
        "times", only_varying("graph", "delta"), curves("delta", "exact", by=["graph"]), needs.timed
    ),
    _fixation(
        "initial_frequency",
        only_varying("b", "mutants"),
        needs.donation,
        curves("mutants", "pair", by=["b"]),
        paired("pair", "simulate", "exact"),
    ),
    _fixation(
        "small_graphs",
        only_varying("graph", "rule", "delta"),
        paired("simulate", "exact"),
        needs.timed,
    ),
    _fixation(
        "rare",
        only_varying("graph", "delta"),
        curves("delta", "exact", by=["graph"]),
        paired("simulate", "exact"),
    ),
    _fixation(
        "aspirations",
        only_varying("delta", "alpha_c", "alpha_d"),
        curves("mean_alpha_c", "exact", by=["delta"]),
        curves("mean_alpha_d", "exact", by=["delta"]),
        needs.paper_rule,
        needs.one_mutant,
        needs.selecting,
    ),
    _fixation("benefit", only_varying("graph", "b"), curves("b", "pair", by=["graph"]), *_BENEFIT),
    _fixation("crossing", only_varying("graph", "b"), curves("b", "weak", by=["graph"]), *_BENEFIT),
    _fixation("rules", only_varying("rule", "b"), curves("b", "weak", by=["rule"]), *_BENEFIT),
    _fixation(
        "pair_error",
        only_varying("graph", "delta"),
        paired("pair", "simulate", "exact"),
        needs.one_graph_a_cell,
        reads=("pair_deviation",),
    ),
    _fixation(
        "reach",
        only_varying("graph", "b", "delta"),
        curves("b", "exact", "weak", by=["graph"]),
        curves("delta", "exact", by=["graph"]),
        paired("weak", "exact"),
        *_BENEFIT,
    ),
    _fixation(
        "reversal",
        only_varying("graph", "b", "delta", "alpha_c", "alpha_d"),
        curves("delta", "exact", by=["graph", "b", "alpha_c", "alpha_d"]),
        needs.fixed_aspirations,
        needs.one_graph_a_size,
        needs.paper_rule,
        *_BENEFIT,
    ),
    _fixation(
        "spread",
        only_varying("graph", "delta", "alpha_d"),
        curves("delta", "exact", by=["graph", "alpha_d"]),
        needs.a_fixed_baseline,
        needs.paper_rule,
        needs.selecting,
    ),
    _threshold(
        "phases", only_varying("graph", "alpha_d"), curves("mean_alpha_d", by=["graph"]), *_PAPER
    ),
    _threshold(
        "structure",
        only_varying("graph", "alpha_d"),
        curves("k", by=["alpha_d"]),
        needs.one_size,
        *_PAPER,
    ),
    _threshold("finite_size", only_varying("graph"), curves("N"), curves("k"), *_PAPER),
    _threshold("networks", only_varying("graph", "rule")),
    _threshold(
        "scale_free",
        only_varying("aggregation", "aspirations", "alpha_d"),
        curves("mean_alpha_d", by=["aggregation", "aspirations"]),
        needs.paper_rule,
        needs.one_mutant,
    ),
    _threshold("sigma", only_varying("graph", "rule", free=["mutation"])),
    FigureSpec(
        "best_node",
        ("fixation",),
        (needs.by_node, only_varying("graph"), needs.first_order, needs.selecting),
    ),
    FigureSpec(
        "mutation",
        ("abundance",),
        (
            only_varying("graph", "rule", "mutation", "b", "alpha_d"),
            needs.first_order,
            needs.donation,
            curves("mutation", by=["graph", "rule"]),
            needs.benefit_by_gap,
        ),
    ),
    FigureSpec(
        "abundance",
        ("abundance",),
        (only_varying("rule", "delta", free=["mutation"]), curves("delta", "exact", by=["rule"])),
    ),
    FigureSpec(
        "plane",
        ("trajectory",),
        (
            only_varying("rule", "S", "T", free=["mutation", "fitness"]),
            curves("S", by=["rule", "T"]),
            curves("T", by=["rule", "S"]),
        ),
    ),
    _fixation(
        "mixing",
        only_varying("graph"),
        curves("N", "weak"),
        needs.one_mutant,
        needs.paper_rule,
        needs.only_reward,
    ),
)
FIGURES = {spec.name: spec for spec in _SPECS}


def choose_figure(
    kind: str, requested: str | None, x: str | None, rows: Rows, y: str | None = None
) -> str:
    """The requested figure if the experiment still fits it, and else a generic one.

    Only the generic figures let a user choose the axes, so an `x` or a `y` selects them.
    """
    if requested is not None and requested not in FIGURES:
        known = ", ".join(name for name, spec in FIGURES.items() if kind in spec.kinds)
        raise InputError(f"unknown figure {requested!r}; a {kind} experiment may use {known}")
    shown = [row for row in rows if row.get("reference") is not True]
    can_map = kind in FIGURES[HEATMAP].kinds
    if y is not None:
        if not (can_map and plane_of(shown, x, y)):
            raise InputError(
                f"y: {y} asks for a heat map, which needs a grid over two numeric axes; this "
                f"{kind} experiment has none over {y} and {x or 'another axis'}"
            )
        return HEATMAP
    if requested is not None and kind in FIGURES[requested].kinds:
        if requested == SWEEP or (requested == HEATMAP and plane_of(shown, x)):
            return requested
        if requested != HEATMAP and x is None and FIGURES[requested].fits(shown):
            return requested
    if x is None and any(row.get("by_node") for row in shown):
        return "by_node"
    if x is None and needs.distribution(shown):
        return "distribution"
    if can_map and plane_of(shown, x, least=DENSE):
        return HEATMAP
    return SWEEP if kind in FIGURES[SWEEP].kinds else kind
