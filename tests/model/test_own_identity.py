"""A user's function is known by all that can change its value, and its file may import others."""

import ctypes
import importlib
import os
import sys

import numba
import pytest

from aspiration import Game, InputError, Rule, fixation
from aspiration.methods.engine.building import population_of
from aspiration.model.files import files_of
from aspiration.model.problem import Problem
from aspiration.model.rules import load_rule
from aspiration.networks.specs import load_graph

GAME = Game(3, 0, 5, 1)
IMPORTS = """
import enum, math, numba, numpy as np
from collections import namedtuple
"""
USES_X = "\ndef rule(node, neighbours, delta): return X"

# In each file, the two texts that may stand for @ give rules of different values.
EDITS = {
    "two lambdas on a line": ("rule = (lambda n, o, d: 0.1, lambda n, o, d: 0.2)[@]", "0", "1"),
    "a lambda over two lines": ("rule = (lambda n, o, d: 0.1\n  * @)", "1", "2"),
    "a lambda in a lambda": ("rule = (lambda x: lambda n, o, d: x * @)(0.1)", "1", "2"),
    "swapped helpers": ("f, g = lambda: 1, lambda: 2\nX = @" + USES_X, "f, g", "g, f"),
    "closures": ("def f(x): return lambda: x\nX = f(1), f(@)" + USES_X, "1", "2"),
    "a default": ("def rule(node, neighbours, delta, x=A): return x".replace("A", "@"), "0", "1"),
    "a keyword's default": ("A = @\ndef rule(node, neighbours, delta, *, x=A): return x", "0", "1"),
    "reordered fields": ("X = namedtuple('P', @)(1, 2)" + USES_X, "'a b'", "'b a'"),
    "a class's fields": ("X = namedtuple('P', @)" + USES_X, "'a b'", "'b a'"),
    "a field's default": ("X = namedtuple('P', 'a', defaults=[@])" + USES_X, "1", "2"),
    "an Enum's value": ("X = enum.Enum('E', {'A': @})" + USES_X, "1", "2"),
    "a member's value": ("X = enum.IntEnum('E', {'A': @}).A" + USES_X, "1", "2"),
    "@vectorize": ("A = @\nX = numba.vectorize(lambda x: A)" + USES_X, "1", "2"),
    "its signature": ("X = numba.vectorize(['@(f8)'])(lambda x: x)" + USES_X, "f8", "i8"),
    "@njit": ("A = @\nX = (numba.njit(lambda: A),)" + USES_X, "1", "2"),
    "an array's type": ("X = np.ones(2, @)" + USES_X, "np.int8", "np.int64"),
    "an array's shape": ("X = np.ones(@)" + USES_X, "(0, 1)", "(0, 2)"),
    "a long array": ("X = np.ones(5000); X[2500] = @" + USES_X, "1", "1 + 1e-15"),
    "a number's type": ("X = @(0.5)" + USES_X, "np.float32", "np.float64"),
    "a library": ("X = @.log" + USES_X, "math", "np"),
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edit_makes_a_new_rule_and_a_move_does_not(tmp_path, edit):
    template, before, after = EDITS[edit]

    def rule(filler, name="rules.py", above=""):
        (tmp_path / name).write_text(above + IMPORTS + template.replace("@", filler))
        return load_rule(f"{tmp_path / name}:rule")

    first = rule(before)
    assert first.reading.is_identified
    assert "lambda" in first.reading.source or "def rule" in first.reading.source
    assert first.identity != rule(after).identity
    assert first.identity == rule(before, "moved.py", "# a comment\n").identity


def test_a_function_without_its_source_is_known_by_its_code(tmp_path):
    def identity(text, file):
        exec(compile(text, file, "exec"), names := {})
        return Rule(names["rule"]).identity

    texts = [f"def rule(n, o, d): return {value}" for value in ("0.1", "0.2", "d")]
    (tmp_path / "edited.py").write_text(texts[0])
    assert len({identity(text, "<typed>") for text in texts}) == 3
    assert len({identity(text, str(tmp_path / "edited.py")) for text in texts}) == 3


BIASED = """
{imports}
def rule(node, neighbours, delta):
    opposed = node.degree - node.c_neighbours if node.is_c else node.c_neighbours
    return opposed / node.degree * ({bias} if node.is_c else 1.0)
"""


def bias_of(rule):
    """On three nodes, the Moran process gives rho = 1 / (1 + bias + bias^2)."""
    rho = fixation("complete:3", GAME, 0, rule=rule, method="exact").rho_c
    return pytest.approx((4 / rho - 3) ** 0.5 / 2 - 0.5)


def test_an_edit_to_a_module_beside_the_file_is_noticed(tmp_path):
    imports = "import helpers\nfrom lib.scales import half"
    (tmp_path / "rules.py").write_text(BIASED.format(imports=imports, bias="helpers.plain(half())"))
    (tmp_path / "helpers.py").write_text("from lib import A\ndef plain(x): return A * x")
    (tmp_path / "lib").mkdir()
    (tmp_path / "lib/scales.py").write_text("def half(): return 0.5")
    (tmp_path / "lib/__init__.py").write_text("from .constants import A")
    for factor in (1.0, 0.5):  # of one length and one date, which would fool Python's own cache
        (tmp_path / "lib/constants.py").write_text(f"A = {factor}")
        os.utime(tmp_path / "lib/constants.py", (0, 0))
        assert bias_of(f"{tmp_path}/rules.py:rule") == factor / 2
    assert "helpers" not in sys.modules
    assert list(files_of(tmp_path / "rules.py")) == [
        *("helpers.py", "lib/__init__.py", "lib/constants.py", "lib/scales.py", "rules.py")
    ]
    (tmp_path / "helpers.py").write_text("\n1 / 0")
    with pytest.raises(InputError, match=r"helpers\.py, line 2: ZeroDivisionError"):
        load_rule(f"{tmp_path}/rules.py:rule")


def test_a_compiled_helper_follows_its_modules_constant(tmp_path, monkeypatch):
    text = "import numba\nBIAS = 0.5\n@numba.njit\ndef bias(): return BIAS"
    (tmp_path / "biases.py").write_text(text)
    (tmp_path / "rules.py").write_text(BIASED.format(imports="import biases", bias="biases.bias()"))
    monkeypatch.syspath_prepend(tmp_path)
    biases = importlib.import_module("biases")
    monkeypatch.setitem(sys.modules, "biases", sys.modules.pop("biases"))  # gone after the test
    assert bias_of(f"{tmp_path}/rules.py:rule") == 0.5
    biases.BIAS = 0.25
    assert bias_of(f"{tmp_path}/rules.py:rule") == 0.25


def test_a_function_runs_as_it_was_when_it_was_read():
    exec(BIASED.format(imports="BIAS = 0.375", bias="BIAS"), names := {})
    problem = Problem(load_graph("complete:3"), GAME, rule=names["rule"])
    names["BIAS"] = 0.75
    population_of(problem)  # which is cached under the digest for 0.375
    names["BIAS"] = 0.375
    assert bias_of(names["rule"]) == 0.375


def test_what_cannot_be_identified_runs_and_is_never_cached():
    exec(BIASED.format(imports="", bias="outside()"), names := {})
    for bias in (0.5, 0.25):
        compiled = numba.cfunc("float64()")(eval(f"lambda: {bias}"))
        names["outside"] = ctypes.CFUNCTYPE(ctypes.c_double)(compiled.address)
        assert not Problem(load_graph("complete:3"), GAME, rule=names["rule"]).is_identified
        assert bias_of(names["rule"]) == bias
