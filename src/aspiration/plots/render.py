"""From a table to a PNG, a PDF and an SVG, whose bytes depend on nothing else."""

import sys
from collections.abc import Mapping, Sequence
from importlib import import_module
from io import BytesIO
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image
from PIL.PngImagePlugin import PngInfo

from aspiration.errors import InputError
from aspiration.plots.catalog import FIGURES, HEATMAP, SWEEP, FigureContext, FigureStyle
from aspiration.plots.drawings import Drawing, read_mplstyle
from aspiration.plots.fitting import fit
from aspiration.plots.layout import Frame
from aspiration.plots.names import naming
from aspiration.plots.style import house_style
from aspiration.study.files import write_bytes
from aspiration.study.tables import read_table

PNG_DPI, NARROW_PNG_DPI = 160, 320  # either gives a page about 1,100 pixels across
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}


def render_drawing(
    drawing: Drawing,
    table_path: Path | str,
    other_paths: Mapping[str, Path | str],
    files: Sequence[Path],
) -> None:
    """Draw a table as `drawings` planned it. Each file gets the format that its ending names."""
    name, stem = drawing["figure"], Path(table_path).stem
    spec, table = FIGURES[name], read_table(table_path)
    style = FigureStyle(**{k: value for k, value in drawing["style"].items() if k != "formats"})
    title = drawing["title"] or (stem if name in (SWEEP, HEATMAP) else spec.question)
    others = {other: read_table(path) for other, path in other_paths.items()}
    context = FigureContext(title, drawing["x"], others, drawing["y"], style)
    module = import_module(f"aspiration.plots.figures.{name}")
    with house_style(read_mplstyle(style.mplstyle)), naming(table, style.labels) as names:
        figure: Frame = module.draw(table, context)
        try:
            warnings = fit(figure)
        except InputError as error:
            raise InputError(f"the figure {stem}: {error}") from None
        # Pages show the PNG's title and description.
        words = {"Title": title, "Description": spec.caption}
        contents = [as_bytes(figure, file.suffix, **words) for file in files]
    for file, content in zip(files, contents, strict=True):
        write_bytes(file, content)
    warnings += [
        f"the label of {value:g} names that value of {' and of '.join(sorted(columns))}; "
        f"to name one of them, write its key as {min(columns)}={value:g}"
        for value, columns in names.columns_of.items()
        if len(columns) > 1
    ]
    for warning in warnings:
        for stream in (sys.stdout, sys.stderr):  # a job's log, and the terminal
            print(f"warning: the figure {stem}: {warning}", file=stream)


def render_figure(
    figure_name: str,
    table_path: Path | str,
    other_paths: Mapping[str, Path | str],
    title: str | None,
    x: str | None,
    pdf: Path | str,
    png: Path | str,
    y: str | None = None,
) -> None:
    """In the default style. Study folders that hold their own workflow call this."""
    drawing: dict[str, Any] = {"figure": figure_name, "title": title, "x": x, "y": y, "style": {}}
    render_drawing(drawing, table_path, other_paths, [Path(png), Path(pdf)])


def as_bytes(figure: Figure, suffix: str, **png_text: str) -> bytes:
    kind = suffix.lower().removeprefix(".")
    if kind == "png":
        return _as_png(figure, **png_text)
    vector = BytesIO()
    figure.savefig(vector, format=kind, metadata=_UNDATED[kind], dpi=300)  # for a heat map's cells
    return vector.getvalue()


def _as_png(figure: Figure, **text: str) -> bytes:
    """With a palette it is a third of the size, which counts since each is published twice."""
    full, small, info = BytesIO(), BytesIO(), PngInfo()
    dpi = PNG_DPI if figure.get_figwidth() > 5 else NARROW_PNG_DPI
    figure.savefig(full, format="png", dpi=dpi)
    for name, words in text.items():
        info.add_text(name, words)
    picture = Image.open(full).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    picture.save(small, "png", optimize=True, pnginfo=info, dpi=(dpi, dpi))
    return small.getvalue()
