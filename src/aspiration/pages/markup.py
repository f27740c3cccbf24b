"""From a notebook's cells to HTML that needs no script and nothing remote."""

import re
from collections.abc import Iterator, Mapping, Sequence
from html import escape, unescape
from typing import Any
from urllib.parse import unquote

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.anchors.index import slugify
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters.html import HtmlFormatter
from pygments.lexers.data import YamlLexer
from pygments.lexers.python import PythonLexer

from aspiration.errors import InputError


def mathml(latex: str, display: bool = False) -> str:
    """latex2mathml copies what it does not know into its output, so that is looked for."""
    converted: str = convert(latex, display="block" if display else "inline")
    if unknown := re.search(r"\\[A-Za-z]+|<mi>&(amp;)?</mi>", converted):
        what = unknown[0] if unknown[0].startswith("\\") else "& (use the environment align*)"
        raise InputError(f"cannot typeset {what} in the formula {latex}")
    # Unless it is marked as an accent, the dot of a rate is shrunk until it cannot be seen.
    converted = converted.replace("<mover>", '<mover accent="true">')
    # Browsers space / and | like a plus sign, and slant capital Greek letters. TeX does neither.
    converted = re.sub(
        r"<mo([^>]*>(?:&#x0002F;|&#x0007C;)<)", r'<mo lspace="0" rspace="0"\1', converted
    )
    return re.sub(r"<mi(>&#x003(?:9[1-9A-F]|A[0-9]);<)", r'<mi mathvariant="normal"\1', converted)


def _math(latex: str, options: Mapping[str, Any]) -> str:
    return mathml(latex, options["display_mode"])


def _fenced(code: str, language: str, _attributes: str) -> str:
    """An empty answer leaves the block plain."""
    return code_html(code, language) if language in _LEXERS else ""


_LEXERS = {"python": PythonLexer, "yaml": YamlLexer}
_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False, "highlight": _fenced})
    .enable("table")
    .use(dollarmath_plugin, renderer=_math, double_inline=True)
    .use(anchors_plugin, min_level=2, max_level=3)
)


def markdown_html(markdown: str) -> str:
    html: str = _MARKDOWN.render(markdown)
    html = re.sub(r'(<a href="[^":/]+)\.ipynb(?=["#])', r"\1.html", html)
    # A link to a heading uses Jupyter's anchor, which keeps capitals and punctuation.
    html = re.sub(r'(?<=<a href="#)[^"]+', lambda anchor: slugify(unquote(anchor[0])), html)
    return html.replace("<table>", '<div class="table"><table>').replace(
        "</table>", "</table></div>"
    )


def code_html(code: str, language: str = "python") -> str:
    coloured = highlight(code, _LEXERS[language](), HtmlFormatter(nowrap=True))
    return f'<pre class="code">{coloured}</pre>'


def code_style() -> str:
    """The CSS that colours `code_html`."""
    return "\n".join(HtmlFormatter(style="xcode").get_token_style_defs(".code"))


def body_html(cells: Sequence[NotebookNode], shows_code: bool = False) -> str:
    """The prose and the outputs, and for a lesson the code between them."""
    return "\n".join(part for cell in cells for part in _parts(cell, shows_code))


def sections_of(body: str) -> list[tuple[str, str]]:
    """The anchor and the words of each second-level heading."""
    headings = re.findall(r'<h2 id="([^"]*)">(.*?)</h2>', body)
    return [(anchor, unescape(re.sub("<[^>]*>", "", words))) for anchor, words in headings]


def _parts(cell: NotebookNode, shows_code: bool) -> Iterator[str]:
    if cell.cell_type == "markdown":
        yield markdown_html(cell.source)
    elif cell.cell_type == "code" and shows_code:
        yield code_html(cell.source)
    for output in cell.get("outputs", ()):
        data = output.get("data") or {"text/plain": output.get("text", "")}
        yield _output_html(data, output.get("metadata", {}))


def _output_html(data: Mapping[str, str], metadata: Mapping[str, Any]) -> str:
    """The richest form of an output that needs no script."""
    plain = escape(data.get("text/plain", ""))
    for kind in ("image/png", "image/gif", "image/jpeg"):
        if kind in data:
            source = f"data:{kind};base64,{data[kind].strip()}"
            width = metadata.get(kind, {}).get("width")
            size = f' width="{escape(str(width))}"' if width else ""
            return f'<figure><img src="{source}" alt="{plain}"{size}></figure>'
    if "text/markdown" in data:
        return markdown_html(data["text/markdown"])
    if "text/html" in data:
        return f'<div class="table output">{data["text/html"]}</div>'
    return f'<pre class="output">{plain}</pre>'
