"""The figures that exist, and what each needs. The workflow reads this, so it imports lightly."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from aspiration.errors import InputError
from aspiration.plots import needs
from aspiration.plots.needs import Need, Rows, curves, only_varying, paired

if TYPE_CHECKING:
    import pandas as pd

SWEEP = "sweep"


@dataclass(frozen=True)
class FigureContext:
    title: str
    x: str | None = None
    others: Mapping[str, pd.DataFrame] = field(default_factory=dict)


@dataclass(frozen=True)
class FigureSpec:
    """A question and a caption name no value, so that they hold for every table that fits."""

    kinds: tuple[str, ...]
    question: str
    caption: str
    needs: tuple[Need, ...] = ()
    reads: tuple[str, ...] = ()  # other tables of the study


_FIXATION, _THRESHOLD = ("fixation",), ("threshold",)
_BARS = " Simulated values have 95% bars, which their dots may hide."
_BENEFIT = (needs.donation, needs.one_mutant, needs.selecting)
_PAPER = (needs.paper_rule, needs.regular)

FIGURES = {
    SWEEP: FigureSpec(
        _FIXATION + _THRESHOLD, "", "The experiment's results against what it varies."
    ),
    "drawing": FigureSpec(
        ("drawing",),
        "Who interacts with whom?",
        "Each node plays C or D against its neighbours. Heavier edges are drawn wider.",
    ),
    "selection": FigureSpec(
        _FIXATION,
        "How does the chance of fixation change with selection?",
        "The fixation probability of one cooperator, over its neutral value, by each method that "
        "applies to the graph." + _BARS,
        (only_varying("graph", "delta"), curves("delta", "weak", by=["graph"]), needs.one_mutant),
    ),
    "sizes": FigureSpec(
        _FIXATION,
        "How does the chance of fixation change with the population's size?",
        "Exact fixation probabilities against the number of nodes.",
        (only_varying("graph"), curves("N", "exact"), needs.one_mutant),
    ),
    "times": FigureSpec(
        _FIXATION,
        "How long does an invasion of cooperators take?",
        "Mean numbers of steps until either strategy is lost, and until C takes over in the runs "
        "where it does." + _BARS,
        (only_varying("graph", "delta"), curves("delta", "exact", by=["graph"]), needs.timed),
    ),
    "collapse": FigureSpec(
        ("collapse",),
        "Do neighbourhoods settle before frequencies move?",
        "Mean trajectories from randomly placed cooperators, by the pair equations (55) and (60) "
        "and by simulation, beside the quasi-steady state (61)." + _BARS,
    ),
    "initial_frequency": FigureSpec(
        _FIXATION,
        "How does fixation depend on the initial frequency?",
        "The chance that randomly placed cooperators take over, by the integral (71) and by "
        "simulation, and its excess over the neutral chance." + _BARS,
        (
            only_varying("b", "mutants"),
            needs.donation,
            curves("mutants", "pair", by=["b"]),
            paired("pair", "simulate", "exact"),
        ),
    ),
    "small_graphs": FigureSpec(
        _FIXATION,
        "Does simulation find the exact answer under every rule?",
        "Exact and simulated fixation probabilities of C, and mean times to its fixation." + _BARS,
        (only_varying("graph", "rule", "delta"), paired("simulate", "exact"), needs.timed),
    ),
    "rare": FigureSpec(
        _FIXATION,
        "Does simulation keep up as fixation becomes rare?",
        "The exact and the simulated fixation probability of C as selection grows." + _BARS,
        (
            only_varying("graph", "delta"),
            curves("delta", "exact", by=["graph"]),
            paired("simulate", "exact"),
        ),
    ),
    "validation": FigureSpec(
        ("validation",),
        "Does simulation agree with every exact answer?",
        "The z-score of each simulated value against its exact one, with the limit past which the "
        "build fails, and the scores against the quantiles of a standard normal law.",
    ),
    "regions": FigureSpec(
        ("regions",),
        "In which games does weak selection favour each strategy?",
        "Where Conclusions 1, 2 and 4 hold in the S-T plane of a large population, by degree k "
        "and by the difference of the mean aspirations.",
    ),
    "aspirations": FigureSpec(
        _FIXATION,
        "How do the mean aspirations move the chances of fixation?",
        "Exact fixation probabilities, over the neutral value, as one strategy's mean aspiration "
        "changes. Colours are laws of that aspiration with different spreads.",
        (
            only_varying("delta", "alpha_c", "alpha_d"),
            curves("mean_alpha_c", "exact", by=["delta"]),
            curves("mean_alpha_d", "exact", by=["delta"]),
            *(needs.paper_rule, needs.one_mutant, needs.selecting),
        ),
    ),
    "benefit": FigureSpec(
        _FIXATION,
        "How large a benefit does cooperation need at each degree?",
        "Fixation probabilities in the donation game, over the neutral value. Vertical lines are "
        "the thresholds of Conclusion 5." + _BARS,
        (only_varying("graph", "b"), curves("b", "pair", by=["graph"]), *_BENEFIT),
    ),
    "phases": FigureSpec(
        _THRESHOLD,
        "Can aspiration make up for a small benefit?",
        "The strategy that weak selection favours in the donation game, exactly at this size and "
        "by Conclusion 5.",
        (only_varying("graph", "alpha_d"), curves("mean_alpha_d", by=["graph"]), *_PAPER),
    ),
    "structure": FigureSpec(
        _THRESHOLD,
        "How do the thresholds depend on the degree?",
        "The structure coefficient and the critical benefit-to-cost ratio, exactly at this size "
        "and in the paper's limit of a large population.",
        (
            only_varying("graph", "alpha_d"),
            curves("k", by=["alpha_d"]),
            lambda rows: len({row["N"] for row in rows}) == 1,
            *_PAPER,
        ),
    ),
    "finite_size": FigureSpec(
        _THRESHOLD,
        "How large a benefit does cooperation need in a finite population?",
        "The exact critical benefit-to-cost ratio on regular graphs, beside the paper's limit. "
        "A curve ends where no ratio is large enough.",
        (only_varying("graph"), curves("N"), curves("k"), *_PAPER),
    ),
    "crossing": FigureSpec(
        _FIXATION,
        "At what benefit does selection begin to favour cooperation?",
        "How far the fixation probability of C lies from neutral. The vertical lines are where "
        "the first-order terms change sign." + _BARS,
        (only_varying("graph", "b"), curves("b", "weak", by=["graph"]), *_BENEFIT),
    ),
    "pair_error": FigureSpec(
        _FIXATION,
        "How wrong is the pair approximation?",
        "The relative error of the integral (71) for the fixation probability of C, in percent, "
        "with the standard error of a simulated reference.",
        (
            only_varying("graph", "delta"),
            paired("pair", "simulate", "exact"),
            needs.one_graph_a_cell,
        ),
        reads=("pair_deviation",),
    ),
    "reach": FigureSpec(
        _FIXATION,
        "How far from weak selection do the thresholds hold?",
        "The benefit-to-cost ratios at which each exact test changes its verdict, interpolated on "
        "the grid, beside the threshold of weak selection.",
        (
            only_varying("graph", "b", "delta"),
            curves("b", "exact", "weak", by=["graph"]),
            curves("delta", "exact", by=["graph"]),
            paired("weak", "exact"),
            *_BENEFIT,
        ),
    ),
    "spread": FigureSpec(
        _FIXATION,
        "When does the spread of aspirations begin to matter?",
        "The relative change of the exact fixation probability of C when the fixed aspiration of "
        "D gives way to a law with the same mean.",
        (
            only_varying("graph", "delta", "alpha_d"),
            curves("delta", "exact", by=["graph", "alpha_d"]),
            *(needs.a_fixed_baseline, needs.paper_rule, needs.selecting),
        ),
    ),
    "rules": FigureSpec(
        _FIXATION,
        "Which update rule is kindest to cooperation?",
        "How far the fixation probability of C lies from neutral under each rule. A vertical line "
        "is the exact threshold of weak selection." + _BARS,
        (only_varying("rule", "b"), curves("b", "weak", by=["rule"]), *_BENEFIT),
    ),
    "networks": FigureSpec(
        _THRESHOLD,
        "Under which rules can a benefit favour cooperation on these networks?",
        "The exact critical benefit-to-cost ratio and structure coefficient under weak selection.",
        (only_varying("graph", "rule"),),
    ),
    "claims": FigureSpec(
        ("claims",),
        "Which of the manuscript's equations and claims hold?",
        "The computed verdict on each numbered equation and each claim in prose.",
    ),
}


def choose_figure(kind: str, requested: str | None, x: str | None, rows: Rows) -> str:
    """The requested figure if the experiment still fits it, and else the one for its kind.

    Only the sweep lets a user choose the horizontal axis, so an `x` selects it.
    """
    generic = SWEEP if kind in FIGURES[SWEEP].kinds else kind
    if requested is None:
        return generic
    if requested not in FIGURES:
        known = ", ".join(name for name, spec in FIGURES.items() if kind in spec.kinds)
        raise InputError(f"unknown figure {requested!r}; a {kind} experiment may use {known}")
    spec = FIGURES[requested]
    shown = [row for row in rows if row.get("reference") is not True]
    fits = kind in spec.kinds and x is None and all(need(shown) for need in spec.needs)
    return requested if fits else generic
