"""The ledger: a row for each equation and prose claim of the manuscript, with its verdict."""

from collections.abc import Sequence

from aspiration.errors import SolverError
from aspiration.paper import trials
from aspiration.paper.checking.comparison import is_true, unknown_names
from aspiration.paper.checking.counterexamples import smallest_case
from aspiration.paper.checking.latex import latex_of
from aspiration.paper.checking.settings import Setting
from aspiration.paper.checking.transcripts import Step, on_one_line, steps_of, without_remainders
from aspiration.paper.claims import Claim, Definition, Instead, Mend
from aspiration.paper.manuscript import SECTIONS

Row = dict[str, str | int | float | None]
Failures = dict[int, Setting]  # the first setting in which each false step, counted from 0, fails

COLUMNS = (
    *("id", "equation", "section", "statement", "verdict", "method", "evidence", "correction"),
    *("transcript", "error", "error_graph", "delta_reach", "fault", "printed_latex"),
    *("corrected_latex", "smallest_case", "consequence", "conclusions_changed"),
)
_MOST_TITLES = 7


def build_ledger() -> list[Row]:
    """Run every check. A wrong claim is a row; a wrong correction raises SolverError."""
    return [
        judge(claim) | {"section": section}
        for section, claims in SECTIONS.items()
        for claim in claims
    ]


def judge(claim: Claim | Definition) -> Row:
    row: Row = {**dict.fromkeys(COLUMNS), "id": claim.label, "statement": claim.statement}
    if isinstance(claim.label, int):
        row |= {"id": f"eq-{claim.label}", "equation": claim.label}
    if isinstance(claim, Definition):
        return row | {"verdict": "definition", "method": "none", "evidence": "Nothing to check."}
    row["transcript"] = on_one_line(claim.printed)
    steps, settings = steps_of(claim.printed), claim.settings()
    if failures := false_steps(steps, settings):
        return row | _erratum(claim, steps, failures, row["id"])
    if claim.erratum:
        raise SolverError(f"{row['id']} has an erratum, but it passes its check as printed")
    return row | _passed(claim, steps, settings)


def false_steps(steps: Sequence[Step], settings: Sequence[Setting]) -> Failures:
    if not settings:
        raise SolverError(f"'{steps[0]}' has no setting in which to be checked")
    found = (next((each for each in settings if not is_true(s, each)), None) for s in steps)
    return {n: setting for n, setting in enumerate(found) if setting}


def _passed(claim: Claim, steps: list[Step], settings: Sequence[Setting], lead: str = "") -> Row:
    """The verdict and evidence of steps that are true in their settings."""
    routes = [setting.route for setting in settings]
    titles = list(dict.fromkeys(setting.title for setting in settings))
    if len(titles) > _MOST_TITLES + 1:
        titles[_MOST_TITLES:] = [f"and {len(titles) - _MOST_TITLES} more cases"]
    every = f"Each of its {len(steps)} steps is true" if len(steps) > 1 else "True"
    evidence = [f"{lead or every} for: {'; '.join(titles)}."]
    for setting in claim.beyond():
        for n in list(false_steps(steps, [setting]))[:1]:
            evidence.append(f"It fails outside that scope. {smallest_case(steps[n], setting)}")
    row: Row = {"verdict": "holds"}
    if claim.trial:
        prediction = next((step for step in steps if step.premises), steps[-1])
        outcome = trials.run(claim.trial, prediction)
        evidence.append(outcome.words)
        routes += ["weak", "exact"] if prediction.premises else ["weak"]
        row |= {"error": outcome.errors[0], "error_graph": claim.trial.graphs[0]}
        row["delta_reach"] = outcome.delta_reach
        if not (outcome.is_exact or claim.trial.takes_limit):
            row["verdict"] = "approximate"
    return row | {"method": " + ".join(dict.fromkeys(routes)), "evidence": " ".join(evidence)}


def _erratum(claim: Claim, steps: list[Step], failures: Failures, name: object) -> Row:
    case = _smallest_cases(steps, failures)
    unknown = any(unknown_names(steps[n], setting) for n, setting in failures.items())
    row: Row = {
        "verdict": "refuted",
        "method": " + ".join(dict.fromkeys(setting.route for setting in failures.values())),
        "evidence": f"False as printed. {case}",
        "fault": "notation" if unknown else "substance",
        "printed_latex": _latex([steps[n] for n in failures]),
        "smallest_case": case,
    }
    match claim.erratum:
        case None:
            return row
        case Mend() as erratum:
            text, settings = erratum.applied_to(claim.printed), claim.settings()
        case Instead() as erratum:
            text, settings = erratum.transcript, erratum.settings()
    right = steps_of(text)
    for n, setting in false_steps(right, settings).items():
        raise SolverError(
            f"the correction of {name} fails its check: '{right[n]}' is false ({setting.title})"
        )
    passed = _passed(claim, right, settings, lead="The right form is true")
    if isinstance(erratum, Mend):
        right = [right[n] for n in failures]
        row |= passed | {"verdict": "corrected", "evidence": row["evidence"]}
        if without_remainders(text) == without_remainders(claim.printed):
            row["fault"] = "remainder"
    return row | {
        "evidence": f"{row['evidence']} {passed['evidence']}",
        "correction": f"{erratum.words} Right form: {'; '.join(map(str, right))}",
        "corrected_latex": _latex(right),
        "consequence": erratum.consequence,
        "conclusions_changed": ", ".join(f"Conclusion {n}" for n in erratum.conclusions) or "none",
    }


def _smallest_cases(steps: list[Step], failures: Failures) -> str:
    told: dict[str, list[str]] = {}  # one case may tell several steps
    for n, setting in failures.items():
        told.setdefault(smallest_case(steps[n], setting), []).append(str(n + 1))
    if len(steps) == 1:
        return next(iter(told))
    return " ".join(
        f"Step{'s' * (len(numbers) > 1)} {' and '.join(numbers)} of {len(steps)}. {case}"
        for case, numbers in told.items()
    )


def _latex(steps: Sequence[Step]) -> str:
    return r" \\ ".join(map(latex_of, steps))
