"""Every written figure and page, built for a small variant whose answers are not the default's."""

import re
from html import unescape
from pathlib import Path
from urllib.parse import unquote

import nbformat
from plots.studies import build_tables, figure_of, pages_of, study_of

from aspiration.pages.catalog import Page
from aspiration.pages.render import render_page
from aspiration.plots.catalog import FIGURES
from aspiration.plots.render import render_figure
from aspiration.study.folder.template import project_file

TITLE = "<script>$5 & *more* {{ x }}$"
VARIANT = """
simulation: {runs: 300}
experiments:
  claims: null
  mixing: null
  selection: {graph: "cycle:8", methods: [exact, weak], delta: [0, 0.1]}
  sizes: {N: [10, 100]}
  times: {graph: "cycle:5", delta: [0, 0.1]}
  collapse: {graph: "torus:6x6", mutants: 18, steps: [0, 2], runs: 20}
  initial_frequency: {graph: petersen, mutants: [2, 5], b: 2}
  small_graphs: {graph: "star:4", rule: pairwise, delta: 0.5}
  rare: {graph: "complete:50", delta: [0.5, 0.8]}
  regions: {k: 3, gap: 0, T: [0, 0.5]}
  aspirations: {graph: "cycle:5", delta: 0.1}
  benefit: {graph: "regular:20,5", b: [2, 20], alpha_d: 1}
  phases: {graph: "cycle:10"}
  structure: {graph: "regular:20,{k}", k: [3, 8, 10]}
  finite_size: {k: [4, 10], N: [20, 100]}
  both_sides: {graph: "regular:20,4", b: [2, 20], methods: [weak, pair]}
  pair_error: {graph: petersen, delta: 0.01, methods: [pair, exact]}
  reach: {graph: "complete:6", b: [2, 4], delta: [0.01, 0.1]}
  reversal: {graph: "cycle:{N}", N: [8, 30], b: 2, alpha_c: 0, alpha_d: 0, delta: [0.01, 0.1]}
  spread: {graph: "cycle:5", delta: [0.001, 0.002]}
  rules: {graph: "cycle:20", b: [2, 6], alpha_d: 2}
  network_drawings: {graph: "star:5"}
  networks: {graph: "star:5"}
  network_crossings: {graph: "star:5", b: [2, 4]}
  scale_free: {graph: "star:6", aspirations: none, alpha_d: [0, 1]}
  best_node: {graph: "cycle:5"}
  mutation: {graph: "complete:6", rule: aspiration, mutation: [0.01, 0.1]}
  sigma: {graph: "complete:6", rule: death-birth}
  abundance: {graph: "complete:5", rule: aspiration, delta: [0, 0.1], methods: exact}
  plane: {graph: "torus:3x3", rule: aspiration, S: [-1, 1], T: [0, 2], steps: 9, runs: 4}
  clusters: {graph: "complete:10", rule: pure-aspiration, steps: 10, frames: 2}
  mine: {title: "TITLE", graph: "cycle:5", b: 2, c: 1, delta: [0, 0.1]}
""".replace("TITLE", TITLE)


def render(study, page, pages, folder):
    source = project_file(f"notebooks/{page.source}.py")
    outputs = (folder / f"{page.name}.{suffix}" for suffix in ("ipynb", "html"))
    render_page(page, pages, source, study.name, study.results, study.figures, *outputs)


def words_of(page):
    body = page.read_text("utf-8").split("<main>")[1].split("</main>")[0]
    return " ".join(unescape(re.sub("<[^>]*>", "", body)).split())


def test_the_pages_of_a_variant(tmp_path, monkeypatch):
    """One test, so that parallel workers do not each build the study."""
    monkeypatch.chdir(tmp_path)
    study = study_of(VARIANT)
    build_tables(study)
    figures = {name: figure_of(experiment) for name, experiment in study.experiments.items()}
    assert [name for name, figure in figures.items() if figure == "sweep"] == ["mine"]
    for name, figure in (figures | {"validation": "validation"}).items():
        others = {other: study.results / f"{other}.csv" for other in FIGURES[figure].reads}
        outputs = (study.figures / f"{name}.{suffix}" for suffix in ("pdf", "png"))
        render_figure(figure, study.results / f"{name}.csv", others, None, None, *outputs)
    pages, folder = pages_of(study), study.results / "notebooks"
    for page in pages:
        render(study, page, pages, folder)

    for page in pages:
        check_stands_alone(folder / f"{page.name}.html", len(page.figures))
        check_notebook(folder / f"{page.name}.ipynb", tmp_path)
    check_prose(folder)
    render(study, pages[-1], pages, Path("again"))
    for name in ("mine.ipynb", "mine.html"):
        assert Path("again", name).read_bytes() == (folder / name).read_bytes()


def check_stands_alone(page, figures):
    html = page.read_text("utf-8")
    assert "<script" not in html
    assert re.findall(r' src="([^:"]*:[^;"]*)', html) == ["data:image/png"] * figures
    for link in re.findall(r' href="([^#"]+)', html):
        assert (page.parent / unquote(link)).is_file()
    assert not re.search(r"\bnan\b", words_of(page))


def check_notebook(path, root):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert str(root) not in path.read_text("utf-8")
    counts = [cell.execution_count for cell in notebook.cells if cell.cell_type == "code"]
    assert counts == list(range(1, len(counts) + 1))


def check_prose(folder):
    """Each of these differs from what the default study says."""
    beyond, conclusions = words_of(folder / "beyond.html"), words_of(folder / "conclusions.html")
    # (3N - 5 - 2 (N - 1)) / (2N/k - 5) on the cycle of 20
    assert "Under aspiration, weak selection favours C once b/c exceeds 1.13." in beyond
    assert "makes cooperation harder" not in beyond
    assert "Zachary" not in beyond
    assert "the winner stays the same" in beyond
    assert "5 on the random regular graph (N = 20, k = 5)." in conclusions  # k (3 - 1) / 2
    assert "the collapse is not complete" in words_of(folder / "pair.html")
    assert "No run of the simulation ended in fixation" in words_of(folder / "validation.html")
    choices, long_run = words_of(folder / "choices.html"), words_of(folder / "long_run.html")
    assert "Zachary" not in choices
    assert "helps a cooperator on some nodes" not in choices
    assert "critical gap stays between 2.6 c and 2.6 c" in long_run  # (3N - 5) / (N - 1)
    assert "The benefit wears out" not in long_run
    assert "clusters have formed" not in long_run
    assert "a gap above 2.6 c" in words_of(folder / "index.html")
    assert words_of(folder / "mine.html").startswith(TITLE)
    assert "below neutral at 1 point and neutral at 1 point" in words_of(folder / "mine.html")


def test_a_link_to_a_variants_page_leads_to_its_snapshot_or_is_dropped(tmp_path):
    source, folder = tmp_path / "page.py", tmp_path / "results/paper/notebooks"
    source.write_text("# %% [markdown]\n# See [the models](published-models/models.ipynb).\n")
    page, html = Page("page", "Page", "", "page"), folder / "page.html"
    arguments = (page, [page], source, "paper", folder.parent, tmp_path, folder / "p.ipynb", html)
    render_page(*arguments)
    assert "See the models." in html.read_text("utf-8")
    published = tmp_path / "results/published/published-models/notebooks/models.html"
    published.parent.mkdir(parents=True)
    published.touch()
    render_page(*arguments)
    (link,) = re.findall(r'href="([^"]+)">the models', html.read_text("utf-8"))
    assert (folder / link).resolve() == published
