"""Numbers, users' text and mathematics on a page."""

import math
from html import unescape

import jinja2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aspiration.errors import InputError
from aspiration.pages.markup import markdown_html
from aspiration.pages.prose import fill, number, power_of_ten


@pytest.mark.parametrize(
    ("value", "written"),
    [
        (19.6667, "19.7"),
        (999.7, "1,000"),
        (10**6, "1,000,000"),
        (-0.0, "0"),
        (-0.25, "\N{MINUS SIGN}0.25"),
        (9.999e-9, "1\u00a0\N{MULTIPLICATION SIGN}\u00a010⁻⁸"),
        (math.nan, "\N{EN DASH}"),
    ],
)
def test_numbers(value, written):
    assert number(value) == written


def test_a_number_past_the_range_of_a_float():
    assert power_of_ten(math.log10(2.5) - 10000).split()[::2] == ["2.5", "10⁻¹⁰⁰⁰⁰"]


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.text(alphabet="ab1_*`$\\[]()<>&#;|~!{}%:/", max_size=14))
def test_users_text_stays_text(words):
    html = markdown_html(fill("x {{ words }} x", {"words": words}))
    inner = html.removeprefix("<p>x ").removesuffix(" x</p>\n")
    assert "<" not in inner
    assert unescape(inner) == words


@pytest.mark.parametrize("template", ["{{ absent }}", "{{ counts.clear }}"])
def test_what_is_no_value_fails(template):
    with pytest.raises((jinja2.UndefinedError, TypeError)):
        fill(template, {"counts": {"clear": 3}})


def test_mathematics_becomes_mathml():
    assert "<mfrac>" in markdown_html(r"$\frac{1}{N}$")


@pytest.mark.parametrize("latex", [r"\rhoo", r"\begin{aligned} a &= b \end{aligned}"])
def test_what_cannot_be_typeset_fails(latex):
    with pytest.raises(InputError, match="cannot typeset"):
        markdown_html(f"$${latex}$$")
