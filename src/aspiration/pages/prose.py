"""Values as they appear in a page's Markdown. Text stays text unless it is marked as Markdown."""

import math
import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real

import jinja2

from aspiration.plots.names import name_of

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_MINUS, _TIMES = "\N{MINUS SIGN}", "\N{MULTIPLICATION SIGN}"
MISSING = "\N{EN DASH}"
_NOUNS = ("graph", "graphs", "cycle", "lattice", "star", "path", "ladder", "club", "families")


class Markdown(str):
    """Text whose markup is meant."""

    __slots__ = ()


def text(value: object) -> Markdown:
    """A number to three digits, or text with its markup disarmed."""
    if isinstance(value, Markdown):
        return value
    if callable(value) and not isinstance(value, jinja2.Undefined):
        raise TypeError(f"a page would show {value!r}, which is no value")
    if value is None:
        return Markdown(MISSING)
    if isinstance(value, Real) and not isinstance(value, bool):
        return number(float(value) if not isinstance(value, Integral) else int(value))
    # Entities, since notebook viewers take a backslash before a bracket for mathematics.
    special = r"[\\`*\[\]<>&$|~#]|(?<![^\W_])_|_(?![^\W_])"
    one_line = re.sub(r"\s+", " ", str(value))
    return Markdown(re.sub(special, lambda mark: f"&#{ord(mark[0])};", one_line))


def number(value: float, digits: int = 3) -> Markdown:
    if math.isnan(value):
        return Markdown(MISSING)
    if math.isinf(value):
        written = "∞" if value > 0 else "-∞"
    elif isinstance(value, Integral) or 10**digits - 0.5 <= abs(value) < 1e7:
        written = f"{round(value):,}"
    elif value == 0 or 1e-4 <= abs(value) < 1e7:
        written = f"{value + 0.0:.{digits}g}"
    else:
        written = ("-" if value < 0 else "") + power_of_ten(math.log10(abs(value)), digits)
    return Markdown(written.replace("-", _MINUS))


def power_of_ten(log10: float, digits: int = 3) -> Markdown:
    """The number with this logarithm, however far it lies past the range of a float."""
    if not math.isfinite(log10) or -4 <= log10 < 7:
        return number(10**log10, digits)
    mantissa, carry = f"{10 ** (log10 % 1):.{digits - 1}e}".split("e")
    exponent = str(math.floor(log10) + int(carry)).translate(_SUPERSCRIPTS)
    return Markdown(f"{float(mantissa):g}\u00a0{_TIMES}\u00a010{exponent}")


def percent(share: float, digits: int = 2) -> Markdown:
    return Markdown(MISSING if math.isnan(share) else f"{number(100.0 * share, digits)}%")


def listed(values: Iterable[object]) -> Markdown:
    """a, b and c."""
    *most, last = [text(value) for value in values] or [Markdown("none")]
    return Markdown(f"{', '.join(most)} and {last}" if most else last)


def the_graph(spec: str) -> str:
    """A graph in a sentence, by the name that figures give it: the cycle (N = 12)."""
    name, _, details = name_of("graph", spec).partition(", ")
    if not name.endswith(_NOUNS):
        name += " graph"
    return f"the {name} ({details})" if details else f"the {name}"


def fill(template: str, names: Mapping[str, object]) -> str:
    """Fill a Markdown cell's {{ values }} and {% conditions %}. An unknown name is an error."""
    environment = jinja2.Environment(
        undefined=jinja2.StrictUndefined,
        finalize=text,
        trim_blocks=True,
        lstrip_blocks=True,
        comment_start_string="<!--",
        comment_end_string="-->",
    )
    filters = (number, power_of_ten, percent, listed, the_graph)
    environment.filters |= {one.__name__: one for one in filters}
    return environment.from_string(template).render(names)
