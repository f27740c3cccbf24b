"""Results as a person reads them, in a terminal or in a notebook."""

import html
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from aspiration.methods.results import Abundance, Critical, Fixation, Result, Threshold, Trajectory

_EXACT_DIGITS = 10
_SIDES = {"c": "C among D", "d": "D among C"}
_TRAJECTORY_ROWS = 11
_SURE = 4  # standard errors, for a sentence that carries none


@dataclass(frozen=True)
class Summary:
    method: str | None
    sections: dict[str, dict[str, str]]  # labelled values under each heading, which may be empty
    remarks: Sequence[str]
    table: Sequence[Sequence[str]] = field(default_factory=list)  # with its header first


def as_text(result: Result) -> str:
    summary = _summary_of(result)
    lines = [f"method: {summary.method}"] if summary.method else []
    lines += [f"mean over {result.graphs:,} graphs"] if result.graphs else []
    for heading, rows in summary.sections.items():
        lines += [heading] if heading else []
        indent, width = ("  ", 20) if heading else ("", 13)
        lines += [f"{indent}{label:<{width}} {text}" for label, text in rows.items()]
    widths = [max(map(len, column)) for column in zip(*summary.table, strict=True)]
    lines += ["  ".join(map(str.ljust, row, widths)).rstrip() for row in summary.table]
    return "\n".join([*lines, *summary.remarks])


def what_was_read(result: Result) -> list[str]:
    """A sentence for each network that came from a file."""
    return [str(source) for source in (result.network, result.replacement_network) if source]


def as_html(result: Result) -> str:
    summary = _summary_of(result)
    labels = dict.fromkeys(label for rows in summary.sections.values() for label in rows)
    values = [
        [label, *(rows.get(label, "") for rows in summary.sections.values())] for label in labels
    ]
    ensemble = f", mean over {result.graphs:,} graphs" if result.graphs else ""
    header = [f"method: {getattr(result, 'method', '')}{ensemble}", *summary.sections]
    tables = [table for table in ([header, *values] if values else [], summary.table) if table]
    said = [*summary.remarks, *what_was_read(result)]
    remarks = (f"<p>{html.escape(remark)}</p>" for remark in said)
    return "".join([*map(_html_table, tables), *remarks])


Result._repr_html_ = as_html


def _html_table(table: Sequence[Sequence[str]]) -> str:
    def row(tag: str, cells: Sequence[str]) -> str:
        return "<tr>" + "".join(f"<{tag}>{html.escape(c)}</{tag}>" for c in cells) + "</tr>"

    body = "".join(row("td", cells) for cells in table[1:])
    return f"<table><thead>{row('th', table[0])}</thead><tbody>{body}</tbody></table>"


def _summary_of(result: Result) -> Summary:
    if isinstance(result, Fixation):
        return _of_fixation(result)
    if isinstance(result, Threshold):
        return _of_threshold(result)
    if isinstance(result, Critical):
        return _of_critical(result)
    if isinstance(result, Abundance):
        return _of_abundance(result)
    assert isinstance(result, Trajectory)
    return _of_trajectory(result)


def _of_fixation(result: Fixation) -> Summary:
    sections = {heading: _of_side(result, side) for side, heading in _SIDES.items()}
    table, remarks = [], list(result.notes)
    if result.by_node:
        nodes = [{side: _of_side(each, side) for side in _SIDES} for each in result.by_node]
        columns = [
            (label, side)
            for label in nodes[0]["c"]
            if label not in ("95% interval", "estimator")
            for side in _SIDES
        ]
        table = [["node", *(f"{label}, {side.upper()}" for label, side in columns)]]
        for each, sides in zip(result.by_node, nodes, strict=True):
            table.append([str(each.node), *(sides[side].get(label, "") for label, side in columns)])
            remarks += [f"Node {each.node}: {note}" for note in each.notes if note not in remarks]
    return Summary(result.method, sections, remarks, table)


def _of_side(result: Fixation, side: str) -> dict[str, str]:
    own: dict[str, Any] = {
        name[:-2]: value
        for name, value in vars(result).items()
        if name.endswith(f"_{side}") and value is not None
    }
    rows = {"rho": _measured(own["rho"], own.get("stderr"))}
    if own["rho"] < 1e-300 and math.isfinite(own["log10_rho"]):
        rows["rho"] = _from_log10(own["log10_rho"])
    if "slope" in own:
        rows["slope at delta = 0"] = _measured(own["slope"], own.get("stderr_slope"))
    if "low" in own:
        rows["95% interval"] = _interval(own["low"], own["high"])
    if "estimator" in own:
        rows["estimator"] = f"{own['estimator']}, from " + (
            f"{own['runs']:,} runs, of which {own['fixations']:,} fixed"
            if "fixations" in own
            else f"{own['runs']:,} replicates"
        )
    for event in ("absorption", "fixation"):
        if (time := own.get(f"{event}_time")) is not None:
            rows[f"steps to {event}"] = _measured(time, own.get(f"stderr_{event}_time"))
    return rows


def _of_threshold(result: Threshold) -> Summary:
    sigma = _measured(result.sigma, result.stderr_sigma, exact_digits=8)
    ratio = _measured(result.critical_ratio, result.stderr_critical_ratio, exact_digits=8)
    verdict = {
        "above": f"C is favoured where b/c > {ratio}.",
        "below": f"C is favoured where b/c < {ratio}.",
        "always": "C is favoured at every b/c.",
        "never": "C is favoured at no b/c.",
        "unknown": "The samples cannot tell where C is favoured.",
    }[result.favoured]
    highest = (result.critical_ratio or 0) + _SURE * (result.stderr_critical_ratio or 0)
    if result.favoured == "below" and highest <= 0:
        verdict += " No positive benefit is enough."
    rows = {"sigma": sigma, "critical b/c": ratio}
    method = None if result.method == "weak" else result.method
    return Summary(method, {"": rows}, [verdict, *result.notes])


def _of_critical(result: Critical) -> Summary:
    value = _measured(result.value, result.stderr, exact_digits=9)
    verdict = {
        "above": f"In the interval, C is favoured above {value}.",
        "below": f"In the interval, C is favoured below {value}.",
        "always": "The interval holds no crossing: C is favoured throughout.",
        "never": "The interval holds no crossing: D is favoured throughout.",
        "neither": "Neither strategy is favoured anywhere in the interval.",
        "several": "There is no one critical value.",
        "unknown": "There is no one critical value.",
    }[result.favoured]
    return Summary(result.method, {"": {"critical value": value}}, [verdict, *result.notes])


def _of_abundance(result: Abundance) -> Summary:
    rows = {"abundance": _measured(result.abundance_c, result.stderr)}
    if result.slope is not None:
        rows["slope at delta = 0"] = _measured(result.slope, result.stderr_slope)
    if result.low is not None and result.high is not None:
        rows["95% interval"] = _interval(result.low, result.high)
    if result.variance is not None:
        rows["variance"] = _measured(result.variance, result.stderr_variance)
    if result.runs and result.steps:
        rows["from"] = f"{result.runs:,} runs of {result.steps:,} steps"
    table = [["count of C", "probability"]] if result.distribution else []
    for count, probability in enumerate(result.distribution or ()):
        error = result.stderr_distribution[count] if result.stderr_distribution else None
        table.append([f"{count:,}", _measured(probability, error)])
    return Summary(result.method, {"C in the long run": rows}, result.notes, table)


def _of_trajectory(result: Trajectory) -> Summary:
    last = len(result.steps) - 1
    shown = sorted({round(n * last / (_TRAJECTORY_ROWS - 1)) for n in range(_TRAJECTORY_ROWS)})
    table = [["step", "share of C"]]
    table += [
        [f"{result.steps[n]:,}", _measured(result.share_c[n], result.stderr[n])] for n in shown
    ]
    sections = {}
    if result.mean_share_c is not None:
        mean = _measured(result.mean_share_c, result.stderr_mean_share)
        sections["over the window"] = {"mean share of C": mean}
    return Summary(result.method, sections, result.notes, table)


def _measured(value: float | None, stderr: float | None, exact_digits: int = _EXACT_DIGITS) -> str:
    if value is None or math.isnan(value):
        return "none"
    if stderr is None or stderr == 0:
        return f"{value:.{exact_digits}g}"
    if math.isnan(stderr):
        return f"{value:.3g} +- unknown"
    return f"{value:.{_digits(value, stderr)}g} +- {stderr:.2g}"


def _interval(low: float, high: float) -> str:
    if math.isnan(low) or math.isnan(high):
        return "none"
    digits = max(3, _digits(high, (high - low) / 4))
    return f"{low:.{digits}g} to {high:.{digits}g}"


def _digits(value: float, stderr: float) -> int:
    """Enough to show two digits of the error."""
    size = abs(value)
    return min(2 + math.ceil(math.log10(size / stderr)), 15) if size > stderr > 0 else 2


def _from_log10(log10: float) -> str:
    exponent = math.floor(log10)
    return f"{10 ** (log10 - exponent):.6g}e{exponent}"
