"""The ledger: a row for each equation and prose claim of the manuscript, with its verdict."""

from collections.abc import Sequence
from dataclasses import replace

from aspiration.errors import SolverError
from aspiration.paper import trials
from aspiration.paper.checking.comparison import is_true
from aspiration.paper.checking.counterexamples import smallest_case
from aspiration.paper.checking.latex import latex_of
from aspiration.paper.checking.settings import Setting
from aspiration.paper.checking.transcripts import Step, on_one_line, steps_of, without_remainders
from aspiration.paper.claims import Claim, Correction, Definition, Entry, Finding, Instead, Misprint
from aspiration.paper.manuscript import SECTIONS

Row = dict[str, str | int | float | None]
Failures = dict[int, Setting]  # the first setting in which each false step, counted from 0, fails

COLUMNS = (
    *("id", "equation", "section", "statement", "verdict", "method", "evidence", "correction"),
    *("transcript", "error", "error_graph", "delta_reach", "fault", "printed_latex"),
    *("corrected_latex", "smallest_case", "consequence", "conclusions_changed"),
    *("finding", "finding_kind", "explanation", "quote", "reading", "scope_evidence"),
)
_MOST_TITLES = 7
_BY_READING = "Found by reading."
_FALSE = "It is false as printed."


def build_ledger() -> list[Row]:
    """Run every check. A wrong claim is a row; a wrong correction raises SolverError."""
    return [
        judge(entry) | {"section": section}
        for section, entries in SECTIONS.items()
        for entry in entries
    ]


def judge(entry: Entry) -> Row:
    row: Row = dict.fromkeys(COLUMNS)
    row |= {"id": _id(entry), "statement": entry.statement, "quote": entry.quote or None}
    if isinstance(entry.label, int):
        row["equation"] = entry.label
    if isinstance(entry, Misprint):
        return row | _misprinted_words(entry)
    if isinstance(entry, Definition):
        row |= {"verdict": "definition", "method": "none", "evidence": "Nothing to check."}
    else:
        row |= {"transcript": on_one_line(entry.printed)} | _checked(entry)
    if scope := entry.scope:
        settings = scope.settings()
        _require_true(steps_of(scope.transcript), settings, f"the note on {_id(entry)}")
        row |= _found(scope.finding) | {"scope_evidence": _listed(settings)}
    return row


def judge_quickly(entry: Entry) -> Row:
    """The same verdict and `error`, from a trial on one graph and with no `delta_reach`."""
    if isinstance(entry, Claim) and entry.trial:
        trial = replace(entry.trial, graphs=entry.trial.graphs[:1], confirms_signs=False)
        entry = replace(entry, trial=trial)
    return judge(entry)


def false_steps(steps: Sequence[Step], settings: Sequence[Setting]) -> Failures:
    if not settings:
        raise SolverError(f"'{steps[0]}' has no setting in which to be checked")
    found = (next((each for each in settings if not is_true(s, each)), None) for s in steps)
    return {n: setting for n, setting in enumerate(found) if setting}


def _checked(claim: Claim) -> Row:
    steps, settings, erratum = steps_of(claim.printed), claim.settings(), claim.erratum
    failures = false_steps(steps, settings)
    if isinstance(erratum, Correction) and erratum.by_reading:
        case = _BY_READING if failures else f"{_BY_READING} As printed it is true, but says less."
        return _corrected(claim, erratum, case, fault="notation")
    if not failures:
        if erratum:
            raise SolverError(f"{_id(claim)} has an erratum, but it passes its check as printed")
        return _passed(claim, steps, settings)
    first = min(failures)
    case = smallest_case(steps[first], failures[first])
    if isinstance(erratum, Correction):
        return _corrected(claim, erratum, case, fault="substance")
    row: Row = {
        "verdict": "refuted",
        "method": _routes(list(failures.values())),
        "evidence": f"{_FALSE} {case}",
        "fault": "substance",
        "printed_latex": _latex([steps[n] for n in failures]),
        "smallest_case": case,
    }
    return row | _replaced(claim, erratum, case) if erratum else row


def _passed(claim: Claim, steps: list[Step], settings: Sequence[Setting], what: str = "It") -> Row:
    """The verdict and evidence of steps that are true in their settings."""
    evidence, routes = [f"{what} is true for {_listed(settings)}."], []
    for setting in claim.beyond():
        for n in list(false_steps(steps, [setting]))[:1]:
            evidence.append(f"It can fail outside these cases. {smallest_case(steps[n], setting)}")
    row: Row = {"verdict": "holds"}
    if claim.trial:
        prediction = next((step for step in steps if step.premises), steps[-1])
        outcome = trials.run(claim.trial, prediction)
        evidence.append(outcome.words)
        routes = ["weak", "exact"] if prediction.premises else ["weak"]
        row |= {"error": outcome.errors[0], "error_graph": claim.trial.graphs[0]}
        row["delta_reach"] = outcome.delta_reach
        if not (outcome.is_exact or claim.trial.takes_limit):
            row["verdict"] = "approximate"
    evidence.append(claim.caveat)
    return row | {"method": _routes(settings, *routes), "evidence": " ".join(evidence).strip()}


def _corrected(claim: Claim, correction: Correction, case: str, fault: str) -> Row:
    text, settings = correction.applied_to(claim.printed), claim.settings()
    steps = steps_of(text)
    _require_true(steps, settings, f"the correction of {_id(claim)}")
    changed = [
        pair for pair in zip(steps_of(claim.printed), steps, strict=True) if pair[0] != pair[1]
    ]
    wrong, right = zip(*changed, strict=True)
    row = _passed(claim, steps, settings, what="The right form")
    lead = case if correction.by_reading else f"{_FALSE} {case}"
    only_remainder = without_remainders(text) == without_remainders(claim.printed)
    return (
        row
        | _right_form(correction.finding, right)
        | {
            "verdict": "corrected",
            "evidence": f"{lead} {row['evidence']}",
            "fault": "remainder" if only_remainder else fault,
            "printed_latex": _latex(wrong),
            "smallest_case": case,
        }
    )


def _replaced(claim: Claim, instead: Instead, case: str) -> Row:
    steps, settings = steps_of(instead.transcript), instead.settings()
    _require_true(steps, settings, f"the correction of {_id(claim)}")
    evidence = f"{instead.reading} {_FALSE} {case} The right form is true for {_listed(settings)}."
    return _right_form(instead.finding, steps) | {"evidence": evidence, "reading": instead.reading}


def _misprinted_words(misprint: Misprint) -> Row:
    finding, meant = misprint.erratum.finding, misprint.erratum.applied_to(misprint.quote)
    return _found(finding) | {
        "verdict": "corrected",
        "method": "reading",
        "evidence": _BY_READING,
        "correction": f"{finding.words} Right form: {meant}",
        "fault": "wording",
        "printed_latex": rf"\text{{{misprint.quote}}}",
        "corrected_latex": rf"\text{{{meant}}}",
        "smallest_case": _BY_READING,
    }


def _right_form(finding: Finding, steps: Sequence[Step]) -> Row:
    correction = f"{finding.words} Right form: {'; '.join(map(str, steps))}"
    return _found(finding) | {"correction": correction, "corrected_latex": _latex(steps)}


def _found(finding: Finding) -> Row:
    return {
        "finding": finding.title,
        "finding_kind": finding.kind,
        "explanation": finding.words,
        "consequence": finding.consequence or "No result changes.",
        "conclusions_changed": ", ".join(f"Conclusion {n}" for n in finding.conclusions) or "none",
    }


def _require_true(steps: Sequence[Step], settings: Sequence[Setting], name: str) -> None:
    for n, setting in false_steps(steps, settings).items():
        raise SolverError(f"{name} fails its check: '{steps[n]}' is false ({setting.title})")


def _id(entry: Entry) -> str:
    return f"eq-{entry.label}" if isinstance(entry.label, int) else entry.label


def _listed(settings: Sequence[Setting]) -> str:
    titles = list(dict.fromkeys(f"the {setting.title}" for setting in settings))
    if len(titles) > _MOST_TITLES + 1:
        titles[_MOST_TITLES:] = [f"and {len(titles) - _MOST_TITLES} more cases"]
    return "; ".join(titles)


def _routes(settings: Sequence[Setting], *others: str) -> str:
    return " + ".join(dict.fromkeys([*(setting.route for setting in settings), *others]))


def _latex(steps: Sequence[Step]) -> str:
    return r" \\ ".join(map(latex_of, steps))
