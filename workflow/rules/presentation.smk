# Which figures and pages the study gets, and what each depends on.

import json
from dataclasses import asdict
from importlib.metadata import version
from importlib.resources import files

from aspiration.digests import code_digest, imported_by
from aspiration.pages.catalog import INDEX, ExperimentInfo, own_notebooks, plan_pages
from aspiration.pages.catalog import unused_replacements
from aspiration.pages.sources import lessons_in, notebooks_in
from aspiration.plots.drawings import formats_of, plan_drawings, read_mplstyle, unused_labels
from aspiration.study.files import file_digest, value_digest
from aspiration.study.record.provenance import software


def figure_of(name, suffix):
    return f"figures/{STUDY.name}/{name}.{suffix}"


def figure_files(name):
    return [figure_of(name, suffix) for suffix in formats_of(DRAWINGS[name])]


def page_of(name, suffix):
    return f"results/{STUDY.name}/notebooks/{name}.{suffix}"


def built_tables(names):
    return [table_of(name) for name in names if name in STUDY.tables]


def figure_spec(wildcards):
    return FIGURES[DRAWINGS[wildcards.figure]["figure"]]


def figure_tables(wildcards):
    return built_tables([wildcards.figure, *figure_spec(wildcards).reads])


def figure_recipe(wildcards):
    drawing = DRAWINGS[wildcards.figure]
    code = code_digest("aspiration.plots.render", f"aspiration.plots.figures.{drawing['figure']}")
    mplstyle = str(read_mplstyle(drawing["style"].get("mplstyle")))
    software = value_digest([code, mplstyle, version("matplotlib")])
    return json.dumps(drawing | {"software": software}, sort_keys=True)


def figure_trigger(wildcards):
    png, *others = figure_files(wildcards.figure)
    inputs = [*others, *figure_tables(wildcards)]
    return trigger(png, lambda: has_receipt(png, inputs, figure_recipe(wildcards)))


def figure_category(wildcards):
    if wildcards.figure == "validation":
        return "Validation"
    pages = (page for page in PAGES.values() if page.name != INDEX)
    title = next(page.title for page in pages if wildcards.figure in page.figures)
    return title.replace("{", "(").replace("}", ")")  # Snakemake would take them for wildcards


def as_rst(text):
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(text.split()))


def notebook_of(wildcards):
    """It is no input, since Snakemake fails a job on an input that is dated in the future."""
    page = PAGES[wildcards.page]
    return project_file(f"notebooks/{page.source}{page.suffix}", FOLDERS)


def page_inputs(wildcards):
    page = PAGES[wildcards.page]
    return [*built_tables(page.tables), *(figure_of(name, "png") for name in page.figures)]


def page_recipe(wildcards):
    page, notebook = PAGES[wildcards.page], notebook_of(wildcards)
    if page.is_own or page.is_lesson:  # it may use any code, and the modules beside it
        code = [software(), *map(file_digest, sorted(notebook.parent.glob("_*.py")))]
    else:
        ours = [name for name in imported_by(notebook) if name.partition(".")[0] == "aspiration"]
        code = [code_digest("aspiration.pages.render", "aspiration.pages.notebook", *ours)]
        code.append(software() if "aspiration" in ours else None)  # the API can reach any method
    code.append(files("aspiration.pages").joinpath("page.html").read_text("utf-8"))
    return json.dumps({"pages": list(map(asdict, PAGES.values())), "code": value_digest(code)})


def page_trigger(wildcards):
    ipynb, html = (page_of(wildcards.page, suffix) for suffix in ("ipynb", "html"))
    inputs = [ipynb, notebook_of(wildcards), *page_inputs(wildcards)]
    return trigger(html, lambda: has_receipt(html, inputs, page_recipe(wildcards)))


def plan_study_pages():
    infos = {
        name: ExperimentInfo(DRAWINGS[name]["title"], DRAWINGS[name]["figure"])
        for name in STUDY.experiments
    }
    has_lessons, title = STUDY.record.get("lessons"), STUDY.record.get("title")
    lessons = lessons_in(project_file("notebooks/lessons", FOLDERS)) if has_lessons else []
    notebooks = notebooks_in(folder / "notebooks" for folder in FOLDERS)
    own, left_out = own_notebooks(notebooks, STUDY.tables)
    pages = plan_pages(infos, IS_VALIDATED, lessons, title, own, STUDY.tables)
    warn(left_out + unused_replacements(notebooks, pages))
    return {page.name: page for page in pages}


with refusing():
    DRAWINGS = plan_drawings(STUDY)
    PAGES = plan_study_pages()
warn(unused_labels(STUDY))

FIGURE_FILES = [path for name in DRAWINGS for path in figure_files(name)]
PAGE_FILES = [page_of(name, suffix) for name in PAGES for suffix in ("html", "ipynb")]
OUTPUTS = WORK_FILES + TABLE_FILES + FIGURE_FILES + PAGE_FILES


wildcard_constraints:
    page=one_of(PAGES),
