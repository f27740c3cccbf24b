"""What a reader of the errata and of the ledger's page sees."""

import re
from html import unescape

import pytest

from aspiration.pages.catalog import ExperimentInfo, plan_pages
from aspiration.pages.differences import marked_formulas, marked_words
from aspiration.pages.render import render_page
from aspiration.study.folder.template import project_file
from aspiration.study.tables import write_table

PROSE = ("statement", "evidence", "scope_evidence", "explanation", "consequence", "smallest_case")
SYMBOL = r"Delta_alpha|(rho|alpha|Gamma|[ṗpqk])_[A-D01]+"


def bare(latex):
    return re.sub(r"\\color\{red\}|[{} ]", "", latex)


@pytest.mark.parametrize(
    ("printed", "corrected", "marked"),
    [
        (r"\frac{R}{3 k^{3}} + S", r"\frac{R}{3 k^{2}} + S", r"\frac{R} {3 <k^{2}>} + S"),
        (r"N R + S", r"\left(N - 1\right) R + S", r"<\left(N - 1\right)> R + S"),
        (r"2 \left(R - S\right)", r"2 \left(R + S\right)", r"2 \left(R <+> S\right)"),
        (r"R", r"R + \mathcal{O}(\delta)", r"R <+ \mathcal{O} ( \delta )>"),
    ],
)
def test_only_what_differs_is_marked(printed, corrected, marked):
    expected = marked.replace("<", r"{\color{red} ").replace(">", "}")
    assert marked_formulas(printed, corrected)[1] == expected


def test_changed_words_are_marked():
    assert marked_words("in appendix B", "in appendix C") == (
        "in appendix **B**",
        "in appendix **C**",
    )


def test_marking_changes_no_formula(ledger):
    corrected = [row for row in ledger.values() if row["verdict"] == "corrected"]
    for row in (row for row in corrected if row["fault"] != "wording"):
        formulas = (row["printed_latex"], row["corrected_latex"])
        marked = marked_formulas(*formulas)
        assert list(map(bare, marked)) == list(map(bare, formulas))
        assert r"\color" in marked[1]


def test_the_prose_holds_no_name_from_the_code(ledger):
    for row in ledger.values():
        words = re.sub(SYMBOL, "", " ".join(row[column] or "" for column in PROSE))
        assert not re.search(r"_|\*\*|Steps? \d", words), row["id"]


def test_the_errata_open_with_the_main_result_and_link_every_finding(ledger, tmp_path):
    write_table(tmp_path / "claims.csv", ledger.values())
    pages = plan_pages({"claims": ExperimentInfo(None, "claims")}, validated=False)
    [page] = [page for page in pages if page.name == "errata"]
    outputs = (tmp_path / "errata.ipynb", tmp_path / "errata.html")
    source = project_file("notebooks/errata.py")
    render_page(page, pages, source, "paper", tmp_path, tmp_path, *outputs)

    body = unescape(outputs[1].read_text("utf-8").split("<main>")[1].split("</main>")[0])
    assert body.split("<p>")[1].startswith("<strong>The paper's main result stands.")
    headings = set(re.findall(r'<h3 id="([^"]+)">([^<]+)', body))
    assert set(re.findall(r'<a href="#([^"]+)">([^<]+)', body)) == headings
    assert {title for _, title in headings} == {row["finding"] for row in ledger.values()} - {None}
    assert "beyond.html" not in body  # this study has no such page
