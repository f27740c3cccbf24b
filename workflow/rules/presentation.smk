# Which figures and pages the study gets, and what each depends on.

import json
from dataclasses import asdict
from importlib.metadata import version
from importlib.resources import files

from aspiration.digests import imported_by
from aspiration.pages.catalog import ExperimentInfo, plan_pages
from aspiration.plots.catalog import choose_figure


def drawing_of(experiment):
    title, requested, x = map(experiment.settings.get, ("title", "figure", "x"))
    figure = choose_figure(experiment.kind, requested, x, experiment.points)
    return {"figure": figure, "title": title, "x": x}


def figure_of(name, suffix):
    return f"figures/{STUDY.name}/{name}.{suffix}"


def page_of(name, suffix):
    return f"results/{STUDY.name}/notebooks/{name}.{suffix}"


def built_tables(names):
    return [table_of(name) for name in names if name in TABLES]


def figure_spec(wildcards):
    return FIGURES[DRAWINGS[wildcards.figure]["figure"]]


def figure_code(wildcards):
    name = DRAWINGS[wildcards.figure]["figure"]
    code = code_digest("aspiration.plots.render", f"aspiration.plots.figures.{name}")
    return value_digest([code, version("matplotlib")])


def figure_category(wildcards):
    if wildcards.figure == "validation":
        return "Validation"
    title = next(page.title for page in PAGES.values() if wildcards.figure in page.figures)
    return title.replace("{", "(").replace("}", ")")  # Snakemake would take them for wildcards


def as_rst(text):
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(text.split()))


def notebook_of(wildcards):
    return project_file(f"notebooks/{PAGES[wildcards.page].source}.py")


def page_code(wildcards):
    imported = [
        name for name in imported_by(notebook_of(wildcards)) if name.startswith("aspiration")
    ]
    code = code_digest("aspiration.pages.render", "aspiration.pages.notebook", *imported)
    return value_digest([code, files("aspiration.pages").joinpath("page.html").read_text("utf-8")])


DRAWINGS = {name: drawing_of(experiment) for name, experiment in STUDY.experiments.items()}
if IS_VALIDATED:
    DRAWINGS["validation"] = {"figure": "validation", "title": None, "x": None}

INFOS = {
    name: ExperimentInfo(DRAWINGS[name]["title"], DRAWINGS[name]["figure"])
    for name in STUDY.experiments
}
PAGES = {page.name: page for page in plan_pages(INFOS, IS_VALIDATED)}

FIGURE_FILES = [figure_of(name, suffix) for name in DRAWINGS for suffix in ("pdf", "png")]
PAGE_FILES = [page_of(name, suffix) for name in PAGES for suffix in ("html", "ipynb")]


wildcard_constraints:
    figure=one_of(DRAWINGS),
    page=one_of(PAGES),
