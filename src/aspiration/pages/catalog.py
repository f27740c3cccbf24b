"""Which pages a study gets. The workflow reads this, so it imports lightly."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from aspiration.plots.catalog import FIGURES

INDEX, SWEEP, VALIDATION = "index", "sweep", "validation"


@dataclass(frozen=True)
class ExperimentInfo:
    title: str | None
    figure: str  # as plots.catalog.choose_figure chose it


@dataclass(frozen=True)
class Page:
    name: str
    title: str
    summary: str
    source: str  # the stem of a notebook in notebooks/
    experiments: tuple[str, ...] = ()
    tables: tuple[str, ...] = ()
    figures: tuple[str, ...] = ()
    is_lesson: bool = False  # plain jupytext whose code is shown, and which reads no table


@dataclass(frozen=True)
class _Written:
    title: str
    summary: str
    sections: Mapping[str, str]
    """Each experiment that the notebook discusses, and the figure that its prose describes."""


_FINDINGS = ("phases", "mixing", "claims", "finite_size", "scale_free", "mutation")
_WRITTEN = {
    INDEX: _Written("Overview", "", {name: name for name in _FINDINGS}),
    "model": _Written(
        "The model",
        "The population, the game and one step of the update rule.",
        {"populations": "drawing"},
    ),
    "exact": _Written(
        "Exact solves",
        "Fixation probabilities at any strength of selection, from the Markov chain itself.",
        {"selection": "selection", "sizes": "sizes", "times": "times"},
    ),
    "pair": _Written(
        "The pair approximation",
        "The paper's route to large regular graphs, checked against simulation.",
        {"collapse": "collapse", "initial_frequency": "initial_frequency"},
    ),
    VALIDATION: _Written(
        "Validation",
        "Simulation against every exact answer of the study.",
        {"small_graphs": "small_graphs", "rare": "rare"},
    ),
    "conclusions": _Written(
        "The paper's conclusions",
        "What weak selection favours, by game, degree and aspiration.",
        {
            name: name
            for name in ("regions", "mixing", "aspirations", "benefit", "phases", "structure")
        },
    ),
    "errata": _Written(
        "Errata",
        "What to correct in the manuscript, and which results change.",
        {"claims": "claims"},
    ),
    "ledger": _Written(
        "The ledger",
        "Each equation and claim of the manuscript, with its verdict and evidence.",
        {"claims": "claims"},
    ),
    "beyond": _Written(
        "Beyond the paper",
        "Questions that the limit of a large population under weak selection leaves open.",
        {name: name for name in ("finite_size", "pair_error", "reach", "reversal")}
        | {name: name for name in ("spread", "rules")}
        | {"both_sides": "crossing", "network_drawings": "drawing", "networks": "networks"}
        | {"network_crossings": "crossing"},
    ),
    "choices": _Written(
        "Other modelling choices",
        "Summed payoffs, personal aspirations, and where the first cooperator starts.",
        {name: name for name in ("scale_free", "best_node")},
    ),
    "long_run": _Written(
        "The long run",
        "Whether the conclusion survives mutation, and how the rule compares with its two parents.",
        {name: name for name in ("mutation", "sigma", "plane")}
        | {"abundance": "abundance", "clusters": "snapshots"},
    ),
}
_INDEX_FIGURES = ("phases",)
_ALSO_READ = {"initial_frequency": ("pair_deviation",)}


def plan_pages(
    experiments: Mapping[str, ExperimentInfo], validated: bool, lessons: Iterable[Path] = ()
) -> list[Page]:
    """The index, the written pages with anything to show, a page for each of the rest, lessons."""
    pages = []
    for name, written in _WRITTEN.items():
        covered = tuple(
            experiment
            for experiment, figure in written.sections.items()
            if experiment in experiments and experiments[experiment].figure == figure
        )
        if name == INDEX:
            figures = tuple(one for one in covered if one in _INDEX_FIGURES)
            pages.append(Page(name, written.title, "", name, covered, covered, figures))
        elif validated if name == VALIDATION else covered:
            figures = (VALIDATION, *covered) if name == VALIDATION else covered
            reads = [FIGURES[experiments[one].figure].reads for one in covered]
            reads += [_ALSO_READ.get(one, ()) for one in covered]
            tables = tuple(dict.fromkeys(figures + sum(reads, ())))
            pages.append(Page(name, written.title, written.summary, name, covered, tables, figures))
    taught = [_lesson(Path(source)) for source in lessons]
    discussed = {experiment for page in pages for experiment in page.experiments}
    taken = {*_WRITTEN, *(page.name.casefold() for page in taught)}
    for experiment, info in experiments.items():
        if experiment not in discussed:
            name, only = experiment, (experiment,)
            while name.casefold() in taken:
                name += "-experiment"
            taken.add(name.casefold())
            caption = FIGURES[info.figure].caption
            pages.append(Page(name, info.title or experiment, caption, SWEEP, only, only, only))
    return pages + taught


def _lesson(source: Path) -> Page:
    """Its title is the notebook's first heading, and its summary the sentence that follows."""
    opening = re.search(
        r"^# # (.+)\n(?:#\n((?:# .+\n)+))?", source.read_text("utf-8"), re.MULTILINE
    )
    title, paragraph = opening.groups("") if opening else (source.stem, "")
    words = " ".join(line.removeprefix("# ") for line in paragraph.splitlines())
    summary = re.split(r"(?<=[.?!]) (?=[A-Z])", words)[0]
    return Page(f"lesson-{source.stem}", title, summary, f"lessons/{source.stem}", is_lesson=True)
