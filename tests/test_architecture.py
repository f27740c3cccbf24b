"""The package keeps the order that docs/developers/architecture.md gives it."""

import re
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from aspiration.digests import imported_by, sources_of
from aspiration.study.kinds import KINDS, kind_named
from aspiration.study.kinds.question import Question

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "src/aspiration"
SOURCES = [path for path in PACKAGE.rglob("*.py") if "template" not in path.parts[:-1]]


def part_of(source):
    return source.relative_to(PACKAGE).parts[0].removesuffix(".py")


def parts_imported_by(source):
    """A name of the package itself, such as `aspiration.Game`, is part of the API."""
    modules = (name.split(".") for name in imported_by(source))
    return {[*module, "api"][1] for module in modules if module[0] == "aspiration"}


def test_no_import_runs_upward():
    table = (ROOT / "docs/developers/architecture.md").read_text().split("## ")[1]
    rows = [line.split("|")[1] for line in table.splitlines() if line.startswith("| `")]
    ranks = {name: rank for rank, row in enumerate(rows) for name in re.findall(r"`(\w+)", row)}
    assert {part_of(path) for path in SOURCES if path.parent != PACKAGE} <= ranks.keys()
    ranks["__init__"] = ranks["api"]
    # The modules that the table leaves out, such as errors.py, lie below all of it.
    upward = [
        f"{source.relative_to(PACKAGE)} imports {part}"
        for source in SOURCES
        for part in parts_imported_by(source)
        if ranks.get(part, -1) > ranks.get(part_of(source), -1)
    ]
    assert upward == []


def test_the_modules_at_the_top_of_the_package_form_no_cycle():
    imports = {path.stem: parts_imported_by(path) for path in PACKAGE.glob("*.py")}
    TopologicalSorter(imports).prepare()
    assert "summaries" not in (PACKAGE / "methods/results.py").read_text().split("_repr_html_")[-1]


@pytest.mark.parametrize("name", [name for name in KINDS if isinstance(kind_named(name), Question)])
def test_a_cached_answer_depends_on_its_whole_path_and_on_no_presentation(name):
    kind = kind_named(name)
    for solver in kind.solvers:
        modules = sources_of(f"aspiration.study.kinds.{name}", *kind.modules(solver)).keys()
        path = ("questions", "posing", "ensembles", "options", "results")
        assert {f"aspiration.methods.{step}" for step in path} <= modules
        assert {module.split(".")[-1] for module in modules}.isdisjoint({"api", "summaries"})
        assert not any(module.startswith("aspiration.plots") for module in modules)
        if name == "critical":
            assert {f"aspiration.methods.{solver}{end}" for end in ("", ".abundance")} <= modules
