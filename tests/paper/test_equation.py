"""The command `aspiration equation N`."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
import sympy as sp

from aspiration.cli import _parser
from aspiration.errors import InputError
from aspiration.paper.checking.algebra import is_zero
from aspiration.paper.checking.settings import Setting
from aspiration.paper.checking.transcripts import steps_of
from aspiration.paper.forms import forms_of
from aspiration.paper.ledger import false_steps
from aspiration.paper.manuscript import find_equation


def run(number):
    given = _parser().parse_args(["equation", str(number)])
    return given.run(given)


@pytest.mark.parametrize("number", range(1, 100))
def test_an_equation_gets_the_ledgers_verdict_and_differs_only_if_corrected(ledger, number):
    shown, row = run(number), ledger[f"eq-{number}"]
    fields = re.findall(r"^(\S+) +(.*)", re.sub(r"\n {2,}", " ", shown), re.MULTILINE)
    assert dict(fields)["verdict"].startswith(row["verdict"])
    differences = {words for name, words in fields if name == "difference"}
    assert bool(differences - {"0"}) == (row["verdict"] == "corrected")
    assert bool(differences) == (row["verdict"] != "definition")
    if row["error"]:
        assert f"{100 * row['error']:.3g}% on {row['error_graph']}" in shown
    if 7 <= number <= 42 and differences:  # the results, whose derived forms users will copy
        settings = find_equation(number)[1].settings()
        setting = next(s for s in settings if s.title == dict(fields)["population"])
        for derived in (words for name, words in fields if name == "derived"):
            assert not false_steps(steps_of(derived), [setting])


@pytest.mark.parametrize(
    ("number", "by_hand"),
    [
        (10, "delta*2*(R + S)/(4*N**2)"),
        (17, "(6*k**2 + k - 2)*(1/(3*k**3) - 1/(3*k**2))*R"),
        (20, "delta/2*Delta_alpha"),
        (21, "Delta_alpha"),
    ],
)
def test_the_difference_is_printed_minus_derived(number, by_hand):
    (forms,) = forms_of(find_equation(number)[1])
    value = Setting("", {}).value
    assert is_zero(sp.expand(value(forms.difference) - value(by_hand)))


@pytest.mark.parametrize("number", ["0", "100", "-3", "1.5", "seven", "", "²", "9" * 5000])
def test_a_bad_number_is_refused(number):
    with pytest.raises(InputError, match="equations 1 to 99"):
        run(number)


def test_listing_the_command_does_not_import_sympy():
    script = "import sys, aspiration.cli.equation; assert 'sympy' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_examples_in_the_docs():
    docs = Path(__file__).parents[2] / "docs"
    page = (docs / "theory/ledger.md").read_text(encoding="utf-8")
    number, shown = re.search(r"\$ aspiration equation (\d+)\n(.*?)\n```", page, re.DOTALL).groups()
    assert run(number) == shown
    page = (docs / "developers/maintaining.md").read_text(encoding="utf-8")
    exec(re.search("```python\n(.*?)```", page, re.DOTALL)[1], {})
