"""A figure has the user's size, labels and formats, and its text can be read at any width."""

import re
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from matplotlib.text import Text
from PIL import Image
from plots.inspection import colour_of, drawn, legend_of, panels
from plots.studies import study_of

from aspiration.errors import InputError
from aspiration.networks.specs import FAMILIES
from aspiration.plots.catalog import FigureStyle
from aspiration.plots.drawings import plan_drawings, unused_labels
from aspiration.plots.fitting import fit
from aspiration.plots.labels import fixed_settings, settings
from aspiration.plots.lettering import with_formulas
from aspiration.plots.names import name_of, naming
from aspiration.plots.render import render_drawing
from aspiration.plots.style import house_style
from aspiration.study.config import load_study
from aspiration.study.tables import read_table

PUBLISHED = Path(__file__).parents[2] / "results" / "published"
MINE = "mine: {graph: 'cycle:6', b: 4, c: 1, delta: [0.1, 0.2]"


def fitted(experiment, figure, **style):
    table, style = read_table(PUBLISHED / f"{experiment}.csv"), FigureStyle(**style)
    with house_style(), naming(table, style.labels):
        frame = drawn(figure, table, style=style)
        assert fit(frame) == []
    return frame


def illegible(figure):
    """Text that is cut off by the figure's edge, or that lies on other text."""
    shown, draw = [], Text.draw
    with pytest.MonkeyPatch.context() as patch, house_style():
        patch.setattr(
            Text, "draw", lambda text, renderer: (shown.append(text), draw(text, renderer))
        )
        figure.draw_without_rendering()
        boxes = [
            (text.get_text(), text.get_window_extent().padded(-1))
            for text in dict.fromkeys(shown)
            if text.get_visible() and text.get_text()
        ]
    cut = [
        words for words, box in boxes if not all(figure.bbox.contains(*p) for p in box.corners())
    ]
    return cut + [(a, b) for (a, one), (b, other) in combinations(boxes, 2) if one.overlaps(other)]


@pytest.mark.parametrize(
    ("experiment", "figure"),
    [
        ("networks", "networks"),
        ("both_sides", "crossing"),
        ("clusters", "snapshots"),
        ("plane", "plane"),
    ],
)
def test_all_text_can_be_read_in_one_column(experiment, figure):
    frame = fitted(experiment, figure, width=3.4)
    assert frame.get_figwidth() == 3.4
    assert illegible(frame) == []
    frame.set_figwidth(1.7)  # without fitting it again, which the check must notice
    assert illegible(frame)


def test_labels_name_values_and_axes_and_the_panels_stay_told_apart():
    labels = {"karate": "the club", "death-birth": "DB"}
    frame = fitted(
        "networks", "networks", title=False, y_label="mine", x_label="net", labels=labels
    )
    assert "DB" in legend_of(frame)
    assert frame.get_suptitle() == ""
    for ax in panels(frame):
        assert (ax.get_xlabel(), ax.get_ylabel()) == ("net", "mine")
        assert ax.get_xticklabels()[0].get_text() == "the club"
    assert [ax.get_title("left")[:9] for ax in panels(frame)] == ["critical ", "structure"]


def rendered(folder, **style):
    drawing = {"figure": "rare", "title": "Rare", "x": None, "y": None, "style": style}
    files = [folder / f"rare.{suffix}" for suffix in ("png", "pdf", "svg")]
    render_drawing(drawing, PUBLISHED / "rare.csv", {}, files)
    return files


def test_every_format_has_the_size_and_keeps_text_whatever_the_mplstyle(tmp_path):
    mplstyle = tmp_path / "own.mplstyle"
    mplstyle.write_text(
        "savefig.bbox: tight\nsvg.fonttype: path\npdf.fonttype: 3\nfont.family: serif\n"
        "axes.prop_cycle: cycler(color=['123456', '654321'])\n"
    )
    style = {"width": 3.5, "height": 3, "x_label": "$5 & <$6>", "mplstyle": str(mplstyle)}
    png, pdf, svg = rendered(tmp_path, **style)
    with Image.open(png) as picture:
        assert [side / picture.info["dpi"][0] for side in picture.size] == pytest.approx(
            [3.5, 3], 1e-3
        )
    assert re.search(rb"/MediaBox \[ 0 0 252 216 \]", pdf.read_bytes())
    assert b"/Type3" not in pdf.read_bytes()
    drawing = ElementTree.parse(svg).getroot()
    assert (drawing.get("width"), drawing.get("height")) == ("252pt", "216pt")
    assert "$5 & <$6>" in [text.text for text in drawing.findall(".//{*}text")]
    assert "#123456" in svg.read_text()
    assert "DejaVu Serif" in svg.read_text()
    again = rendered(tmp_path / "again", **style)
    assert [file.read_bytes() for file in again] == [file.read_bytes() for file in (png, pdf, svg)]


def test_a_height_with_no_room_is_refused_with_one_that_has(tmp_path):
    with pytest.raises(InputError, match="rare: a height of 1 inches") as refusal:
        rendered(tmp_path, width=3.4, height=1)
    enough = float(re.search(r"at least ([\d.]+),", str(refusal.value))[1])
    assert illegible(fitted("rare", "rare", width=3.4, height=enough)) == []


def test_values_are_named_in_words():
    assert name_of("graph", "regular:1000,4") == "random regular, N = 1000, k = 4"
    assert name_of("graph", "regular:N,4,7") == "random regular, k = 4, seed 7"
    assert name_of("graph", "circulant:14:1,7") == "circulant, N = 14, offsets 1,7"
    assert name_of("replacement", "all.g6#2") == "all #2"
    assert name_of("aspirations", "restless-hubs.csv") == "restless hubs"
    assert name_of("rule", "own.py:copy_the_best") == "copy the best"
    assert [family for family in FAMILIES if ":" in name_of("graph", f"{family}:8")] == []


def test_two_values_never_share_a_name():
    table = pd.DataFrame({"graph": ["net.csv", "net.gml", "cycle:5", "cycle:6"]})
    with naming(table, {"cycle:5": "ring", "cycle:6": "ring"}):
        names = [name_of("graph", graph) for graph in table["graph"]]
    assert names == ["net (net.csv)", "net (net.gml)", "ring (cycle:5)", "ring (cycle:6)"]


def test_a_label_may_name_a_number_a_parameter_or_a_file_by_its_path():
    labels = {"1e-2": "weak", "b = 4": "generous", "c": "price", "data/net.csv": "office"}
    with naming(pd.DataFrame(), labels):
        values = {"graph": "net.csv", "delta": 0.01, "b": 4.0, "c": 4}
        assert settings(values) == "office, weak, generous, price = 4"


def test_only_a_formula_is_typeset():
    assert with_formulas(r"$\delta$ from $5 to $6") == r"$\delta$ from \$5 to \$6"
    assert with_formulas(r"$\nonsense$") == r"\$\nonsense\$"


def test_a_column_that_the_model_does_not_declare_is_an_axis():
    table = read_table(PUBLISHED / "rare.csv").query("graph == 'cycle:50' and method == 'exact'")
    table.insert(6, "peer_pressure", table["delta"] * 10)
    table.insert(6, "noise", 0.5)
    table = pd.concat([table.assign(delta=0.1), table.assign(delta=0.2)], ignore_index=True)
    figure = drawn("sweep", table)
    assert panels(figure)[0].get_xlabel() == "peer pressure"
    assert colour_of(figure, "δ = 0.1") != colour_of(figure, "δ = 0.2")
    assert "noise = 0.5" in fixed_settings(table)


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return lambda top, own="{}": study_of(
        f"inherit: false\n{top}\nexperiments:\n  {MINE}, style: {own}}}"
    )


def test_styles_are_laid_over_each_other_key_by_key(study):
    plain = study("")
    styled = study(
        "style: {width: 3, height: 4, labels: {b: gain}}", "{width: 5, labels: {c: loss}}"
    )
    assert styled.experiments["mine"].points == plain.experiments["mine"].points
    labels = {"b": "gain", "c": "loss"}
    assert plan_drawings(styled)["mine"]["style"] == {"width": 5, "height": 4, "labels": labels}
    Path("over.yaml").write_text("style: {width: 6}\nexperiments: {mine: {style: {title: no}}}")
    style = plan_drawings(load_study([Path("small.yaml"), Path("over.yaml")]))["mine"]["style"]
    assert style == {"width": 6, "height": 4, "title": False, "labels": labels}


def test_a_style_file_is_part_of_the_record(study):
    Path("own.mplstyle").write_text("font.size: 7\n")
    styled = study("style: {mplstyle: own.mplstyle}")
    assert styled.files == {styled.record["style"]["mplstyle"]: Path("own.mplstyle")}


@pytest.mark.parametrize(
    ("top", "cause"),
    [
        ("style: {widht: 3}", "line 2: style.widht: unknown key; did you mean width"),
        ("width: 3", "belongs in a style"),
        ("style: {width: 0}", "style.width: must be greater than or equal to 1"),
        ("style: {formats: [eps]}", "unknown format 'eps'"),
        ("style: {labels: {regular:20,4: mine}}", "quote a value with a comma"),
        ("style: {mplstyle: gplot}", "style.mplstyle: .* did you mean ggplot"),
    ],
)
def test_a_bad_style_is_refused_before_any_job(study, top, cause):
    with pytest.raises(InputError, match=cause):
        plan_drawings(study(top))


def test_a_label_that_names_nothing_gives_a_warning(study):
    labels = "{cycle:6: a, cycle:7: b, exact: c, delta: d, delta=0.2: e, delta=4: f, 0.10: g}"
    warnings = unused_labels(study("", f"{{labels: {labels}}}"))
    assert [warning.split()[1] for warning in warnings] == ["cycle:7", "delta=4"]


def test_only_a_variant_that_keeps_everything_inherits_the_title(study):
    study("title: Mine")
    for keep, title in (("all", "Mine"), ("[mine]", None)):
        Path("over.yaml").write_text(f"keep: {keep}")
        assert load_study([Path("small.yaml"), Path("over.yaml")]).record.get("title") == title
