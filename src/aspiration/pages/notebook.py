"""What the notebooks import: a study's tables and figures, and ways to show them."""

import glob
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd
from IPython.display import display
from PIL import Image

from aspiration.errors import InputError
from aspiration.pages.prose import Markdown, fill, number, percent, power_of_ten, text
from aspiration.pages.summaries import withheld
from aspiration.plots.names import name_of
from aspiration.study.tables import read_table

__all__ = [
    "Markdown",
    "captioned_figure",
    "figure",
    "named",
    "number",
    "percent",
    "power_of_ten",
    "say",
    "show",
    "table",
    "text",
]

_PIXELS_PER_INCH = 115  # on a page, so that a figure of the full width fills it
_OLD_DPI = 160  # of figures from before they noted theirs


def table(name: str) -> pd.DataFrame:
    """The table of the experiment of this name."""
    return read_table(_folder("results", name) / f"{name}.csv")


def figure(name: str) -> None:
    title = _figure_text(name, "Title") or f"The figure {name}"
    with Image.open(_figure_file(name)) as picture:
        inches = picture.width / picture.info.get("dpi", (_OLD_DPI,))[0]
    size = {"image/png": {"width": round(_PIXELS_PER_INCH * inches)}}
    _publish({"image/png": _figure_file(name).read_bytes(), "text/plain": title}, size)


def captioned_figure(name: str) -> None:
    """The figure, and under it the caption from its module and a word on withheld estimates."""
    figure(name)
    if caption := _figure_text(name, "Description"):
        say(f"*{text(caption)}*")
    for sentence in withheld(table(name)):
        say(sentence)


def say(markdown: str) -> None:
    """Show Markdown. Pass anything that a user wrote through `text` first."""
    _publish({"text/markdown": markdown})


def show(frame: pd.DataFrame, digits: int = 3) -> None:
    """Show a table without its index. Headings are Markdown, and cells are text or numbers."""
    is_numeric = [pd.api.types.is_numeric_dtype(dtype) for dtype in frame.dtypes]
    lines = [list(map(str, frame.columns)), ["--:" if right else ":--" for right in is_numeric]]
    for row in frame.itertuples(index=False):
        lines.append([number(v, digits) if isinstance(v, float) else text(v) for v in row])
    say("\n".join(f"| {' | '.join(cells)} |" for cells in lines))


def named(frame: pd.DataFrame) -> pd.DataFrame:
    """The table with its graphs and rules named in words, as in the figures."""
    columns = [column for column in ("graph", "rule", "aspirations") if column in frame]
    return frame.assign(**{one: [name_of(one, value) for value in frame[one]] for one in columns})


def say_filled(template: str, names: Mapping[str, object]) -> None:
    """How the renderer fills a Markdown cell from the notebook's variables."""
    say(fill(template, names))


def _figure_file(name: str) -> Path:
    return _folder("figures", name) / f"{name}.png"


def _figure_text(name: str, key: str) -> str:
    with Image.open(_figure_file(name)) as picture:
        return str(picture.info.get(key, ""))


def _publish(bundle: dict[str, Any], metadata: dict[str, Any] | None = None) -> None:
    display(bundle, metadata=metadata, raw=True)  # type: ignore[no-untyped-call]


def _folder(kind: str, table: str) -> Path:
    """The build names the folder. A notebook opened by hand finds it from where it lies."""
    if named := os.environ.get(f"ASPIRATION_{kind.upper()}"):
        return Path(named)
    here = Path.cwd()
    if here.name == "published":
        return here.parents[1] / kind / "published"
    if here.parent.name == "published":  # the snapshot of a variant
        return here.parents[2] / kind / "published" / here.name
    if here.parent.parent.name == "results":
        return here.parents[2] / kind / here.parent.name
    root = next((place for place in (here, *here.parents) if (place / "results").is_dir()), here)
    return root / kind / _study_with(table, root / "results")


def _study_with(table: str, results: Path) -> str:
    studies = sorted(path.parent.name for path in results.glob(f"*/{glob.escape(table)}.csv"))
    if len(studies) > 1 and "published" in studies:
        studies.remove("published")
    if chosen := os.environ.get("ASPIRATION_STUDY"):
        return chosen
    if not studies:
        raise InputError(f"no study in {results} has the table {table}; build the study first")
    if len(studies) > 1 and "paper" not in studies:
        raise InputError(
            f"the studies {', '.join(studies)} each have a table {table}; choose one by running "
            f"`%env ASPIRATION_STUDY={studies[0]}` in a cell"
        )
    return studies[0] if len(studies) == 1 else "paper"
