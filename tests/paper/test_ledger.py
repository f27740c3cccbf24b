import os
import re
import subprocess
import sys
from dataclasses import replace

import pytest
from latex2mathml.converter import convert

from aspiration.errors import SolverError
from aspiration.paper.checking.latex import latex_of
from aspiration.paper.checking.transcripts import steps_of
from aspiration.paper.claims import Claim, Correction, Instead, Mend
from aspiration.paper.ledger import COLUMNS, false_steps, judge
from aspiration.paper.manuscript import SECTIONS
from aspiration.plots.catalog import FigureContext
from aspiration.plots.figures.claims import draw
from aspiration.study.tables import read_table, write_table

CLAIMS = {c.label: c for claims in SECTIONS.values() for c in claims if isinstance(c, Claim)}
ERRATA = [claim for claim in CLAIMS.values() if claim.erratum]


def equations_with(ledger, verdict):
    return {row["equation"] for row in ledger.values() if row["verdict"] == verdict} - {None}


def right_form(claim):
    """The claim as it should have been printed."""
    if isinstance(claim.erratum, Correction):
        return replace(claim, printed=claim.erratum.applied_to(claim.printed), erratum=None)
    if isinstance(claim.erratum, Instead):
        return Claim(claim.label, "", claim.erratum.transcript, claim.erratum.settings)
    return claim


def test_every_equation_has_one_row_in_order(ledger):
    assert len(ledger) == sum(map(len, SECTIONS.values()))
    assert [row["equation"] for row in ledger.values() if row["equation"]] == list(range(1, 100))
    for row in ledger.values():
        assert tuple(row) == COLUMNS
        assert all(row[column] for column in ("statement", "method", "evidence"))


def test_the_verdicts_that_the_docs_report(ledger):
    results = {10, 11, 13, 17, 20, 21, 91, 92, 98}
    steps, remainders = {43, 58, 59, 72, 90}, {23, 47, 60, 89, 99}
    assert equations_with(ledger, "corrected") == results | steps | remainders
    assert {row["equation"] for row in ledger.values() if row["fault"] == "remainder"} == remainders
    assert equations_with(ledger, "refuted") == set()
    assert equations_with(ledger, "definition") == {1, 2, 3, 4, 5, 6, 30, 69}
    verdicts = [ledger[f"conclusion-{n}"]["verdict"] for n in range(1, 6)]
    assert verdicts == ["approximate", "corrected", "holds", "approximate", "approximate"]


def test_every_finding_says_what_to_use_instead(ledger):
    found = [row for row in ledger.values() if row["verdict"] in ("corrected", "refuted")]
    assert len(found) > len(ERRATA)  # some are in words alone
    for row in found:
        assert row["printed_latex"] != row["corrected_latex"]
        for column in ("correction", "smallest_case", "consequence", "conclusions_changed"):
            assert row[column], (row["id"], column)


def test_smallest_cases_match_hand_calculation(ledger):
    # With two players the one who updates first loses, so the slope is (S - T) / 8.
    assert "N = 2, S = 1 and" in ledger["eq-13"]["smallest_case"]
    assert "should be 1/8, not 1/4" in ledger["eq-13"]["smallest_case"]
    # The triangle is well-mixed too, where R weighs (N - 2)(3N - 5) / (12 N (N - 1)).
    assert "N = 3, with R = 1" in ledger["eq-10"]["smallest_case"]
    assert "should be 1/18, not 1/9" in ledger["eq-10"]["smallest_case"]


def test_approximate_rows_carry_their_error(ledger):
    assert all(row["error"] > 0 for row in ledger.values() if row["verdict"] == "approximate")
    N, k = 100, 4
    exact = (3 * N - 5) / (2 * N / k - 5)
    assert ledger["eq-36"]["error"] == pytest.approx(1 - 1.5 * k / exact, rel=1e-2)
    assert (ledger["eq-14"]["verdict"], ledger["eq-14"]["error"]) == ("holds", 0)


def test_every_numbered_condition_was_tried_on_both_sides(ledger):
    for row in ledger.values():
        if row["equation"] and "<=>" in (row["transcript"] or ""):
            assert 0.001 <= row["delta_reach"] <= 0.9, row["id"]


def test_the_figure_marks_every_row(ledger, tmp_path):
    write_table(tmp_path / "claims.csv", ledger.values())
    (ax,) = draw(read_table(tmp_path / "claims.csv"), FigureContext("Ledger", None, {})).axes
    assert sum(len(line.get_xdata()) for line in ax.lines) == len(ledger)
    assert {str(n) for n in range(1, 100)} <= {label.get_text() for label in ax.texts}


def perturbed(step):
    """A step that is false whenever the given one is true."""
    if step.is_inequality:
        return replace(step, relation=step.relation.translate(str.maketrans("<>", "><")))
    if step.relation == "!=":
        return replace(step, relation="=")
    finest = "delta/100" if "O(delta**2)" in step.right else "1/100"
    return replace(step, right=f"{step.right} + {finest}")


def test_perturbing_any_step_of_any_claim_changes_its_verdict():
    for claim in map(right_form, CLAIMS.values()):
        for step in steps_of(claim.printed):
            assert not false_steps([step], claim.settings())
            row = judge(replace(claim, printed=str(perturbed(step)), scope=None))
            assert row["verdict"] == "refuted", (claim.label, str(step))


def slips(member):
    """Every misprint of one sign or one number, bar the orders of remainders and limits of sums."""
    for token in re.finditer(r"( \+ O\(delta[*\d]*\)|, \d, (N - 1|\w+)\))|\b\d+\b| [-+] ", member):
        if not token[1]:
            slip = {" + ": " - ", " - ": " + "}.get(token[0]) or str(int(token[0]) + 1)
            yield member[: token.start()] + slip + member[token.end() :]


def test_slips_of_a_sign_or_number_in_an_equation_are_caught():
    tried = set()
    for claim in map(right_form, CLAIMS.values()):
        for step in steps_of(claim.printed) if isinstance(claim.label, int) else ():
            misprints = [replace(step, right=slip) for slip in slips(step.right)]
            if step.premises:
                misprints += [replace(step, left=slip) for slip in slips(step.left)]
            misprints = misprints[::4]  # all of them take a minute
            for misprint in sorted(set(misprints) - tried, key=str):
                assert false_steps([misprint], claim.settings()), (claim.label, str(misprint))
            tried.update(misprints)
    assert len(tried) > 250


def test_a_wrong_correction_stops_the_build():
    for claim in ERRATA:
        right = "; ".join(str(perturbed(step)) for step in steps_of(right_form(claim).printed))
        if isinstance(claim.erratum, Correction):
            wrong = replace(claim.erratum, changes={" ".join(claim.printed.split()): right})
        else:
            wrong = replace(claim.erratum, transcript=right)
        with pytest.raises(SolverError, match="fails its check"):
            judge(replace(claim, erratum=wrong))


def test_a_wrong_note_on_scope_stops_the_build():
    noted = [e for entries in SECTIONS.values() for e in entries if getattr(e, "scope", None)]
    assert noted
    for entry in noted:
        for step in steps_of(entry.scope.transcript):
            wrong = replace(entry.scope, transcript=str(perturbed(step)))
            with pytest.raises(SolverError, match="fails its check"):
                judge(replace(entry, scope=wrong))


def test_a_claim_written_for_release_1_is_still_judged():
    printed = "Pi_Ci = (i*R + (N - i)*S)/(N - 1)"
    erratum = Mend({"i*R": "(i - 1)*R"}, "No one plays against themselves.", "None.")
    claim = Claim("earns", "A payoff.", printed, CLAIMS[94].settings, erratum=erratum)
    assert judge(claim)["verdict"] == "corrected"


def test_a_slight_slip_in_a_condition_is_a_finding_with_a_counterexample():
    row = judge(replace(CLAIMS[15], printed=CLAIMS[15].printed.replace("2*S", "2001/1000*S")))
    assert row["verdict"] == "refuted"
    assert "S = 1, mean alpha_D = -4001/2000" in row["smallest_case"]


def test_a_half_finished_correction_stops_the_build():
    half = replace(CLAIMS[10].erratum, changes={"7*N + 7": "7*N + 5"})
    with pytest.raises(SolverError, match="correction of eq-10 fails"):
        judge(replace(CLAIMS[10], erratum=half))


def test_an_erratum_for_a_right_formula_stops_the_build():
    with pytest.raises(SolverError, match="passes its check as printed"):
        judge(replace(right_form(CLAIMS[10]), erratum=CLAIMS[10].erratum))


def test_a_claim_with_nowhere_to_be_checked_stops_the_build():
    with pytest.raises(SolverError, match="no setting"):
        judge(replace(CLAIMS[77], settings=list))


def test_a_state_outside_the_chain_stops_the_build():
    with pytest.raises(SolverError, match="no rate"):
        judge(replace(CLAIMS[76], printed="slope(T_plus(N)) = 0"))


def test_every_transcript_renders_as_mathml():
    for claim in CLAIMS.values():
        for step in steps_of(claim.printed) + steps_of(right_form(claim).printed):
            assert "\\" not in convert(latex_of(step)), str(step)


def test_rows_do_not_depend_on_the_hash_seed(ledger):
    script = (
        "from aspiration.paper.ledger import SECTIONS, judge\n"
        "for claim in (claim for claims in SECTIONS.values() for claim in claims):\n"
        "    if claim.label in (21, 58, 89): print(judge(claim)['evidence'])"
    )
    environment = os.environ | {"PYTHONHASHSEED": "1"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.splitlines() == [ledger[f"eq-{n}"]["evidence"] for n in (21, 58, 89)]
