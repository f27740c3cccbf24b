"""Which pages a study gets. The workflow reads this, so it imports lightly."""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from aspiration.pages.sources import Source, read_source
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
    is_own: bool = False  # a user's notebook, which may read any table or figure of the study
    suffix: str = ".py"  # of the source
    heading: str = ""  # of the index: the study's title


@dataclass(frozen=True)
class _Written:
    title: str
    summary: str
    sections: Mapping[str, str]
    """Each experiment that the notebook discusses, and the figure that its prose describes."""
    needs_all: bool = False  # of those experiments; otherwise it shows whichever there are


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
    "published_models": _Written(
        "Published models",
        "Other people's models, beside values that were obtained without this program.",
        dict.fromkeys(("kroumi_fixation", "kroumi_habituation", "nowak_may"), "outside")
        | dict.fromkeys(("lattice_goods", "hauert_doebeli", "santos_pacheco"), "outside")
        | {"nowak_may_picture": "snapshots"},
        needs_all=True,
    ),
}
_INDEX_FIGURES = ("phases",)
_ALSO_READ = {"initial_frequency": ("pair_deviation",)}


def plan_pages(
    experiments: Mapping[str, ExperimentInfo],
    validated: bool,
    lessons: Iterable[Path] = (),
    title: str | None = None,
    own: Iterable[Source] = (),
    tables: Collection[str] = (),
) -> list[Page]:
    """The index, the written pages with anything to show, and a page for each other experiment.

    Then come the user's `own` notebooks, which may read any of the `tables`, and the lessons.
    """
    pages = []
    for name, written in _WRITTEN.items():
        covered = tuple(
            experiment
            for experiment, figure in written.sections.items()
            if experiment in experiments and experiments[experiment].figure == figure
        )
        if written.needs_all and len(covered) < len(written.sections):
            continue
        if name == INDEX:
            figures = tuple(one for one in covered if one in _INDEX_FIGURES)
            pages.append(Page(name, written.title, "", name, covered, covered, figures))
        elif validated if name == VALIDATION else covered:
            figures = (VALIDATION, *covered) if name == VALIDATION else covered
            reads = [FIGURES[experiments[one].figure].reads for one in covered]
            reads += [_ALSO_READ.get(one, ()) for one in covered]
            read = tuple(dict.fromkeys(figures + sum(reads, ())))
            pages.append(Page(name, written.title, written.summary, name, covered, read, figures))
    taught = [_lesson(read_source(Path(source))) for source in lessons]
    discussed = {experiment for page in pages for experiment in page.experiments}
    taken = {*_WRITTEN, *(page.name.casefold() for page in taught)}
    for experiment, info in experiments.items():
        if experiment not in discussed:
            name, only = _free_name(experiment, "-experiment", taken), (experiment,)
            caption = FIGURES[info.figure].caption
            pages.append(Page(name, info.title or experiment, caption, SWEEP, only, only, only))
    index, others = pages[0], tuple(name for name in experiments if name not in discussed)
    pages[0] = replace(index, heading=title or "", figures=index.figures + others)
    drawn = (*experiments, VALIDATION) if validated else tuple(experiments)
    for source in own:
        name = _free_name(_file_name(source.path.stem), "-notebook", taken)
        page = Page(name, source.title, source.summary, source.path.stem, tuple(experiments))
        reading = replace(page, tables=tuple(tables), figures=drawn)
        pages.append(replace(reading, is_own=True, suffix=source.path.suffix))
    return pages + taught


def own_notebooks(paths: Iterable[Path], tables: Collection[str]) -> tuple[list[Source], list[str]]:
    """The new notebooks whose tables the study has, and for each of the others why it is left out.

    A folder may hold several studies, and a notebook belongs to those that it can run on.
    """
    kept, warnings = [], []
    for source in (read_source(path) for path in paths if path.stem not in (*_WRITTEN, SWEEP)):
        if lacking := sorted(source.tables.difference(tables)):
            warnings.append(f"{source.path} is left out: this study has no table {lacking[0]}")
        else:
            kept.append(source)
    return kept, warnings


def unused_replacements(paths: Iterable[Path], pages: Iterable[Page]) -> list[str]:
    """A warning for each notebook that has the name of a written page which is not built.

    A clone, or a folder of version 1.0.0, holds every notebook that ships, and gets no warning.
    """
    unbuilt = _WRITTEN.keys() - {page.source for page in pages}
    return [
        f"{path} is left out: it replaces a page that this study lacks; if it is new, rename it"
        for path in paths
        if path.stem in unbuilt and not path.with_stem(SWEEP).exists()
    ]


def _free_name(wanted: str, ending: str, taken: set[str]) -> str:
    while wanted.casefold() in taken:
        wanted += ending
    taken.add(wanted.casefold())
    return wanted


def _file_name(stem: str) -> str:
    return re.sub(r"[^\w-]+", "-", stem)


def _lesson(source: Source) -> Page:
    stem, suffix = source.path.stem, source.path.suffix
    name, title, summary = f"lesson-{_file_name(stem)}", source.title, source.summary
    return Page(name, title, summary, f"lessons/{stem}", is_lesson=True, suffix=suffix)
