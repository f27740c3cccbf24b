"""A compiled function gives what plain Python would, or a clear error.

Compiling is slow, so one function holds many cases, and the parameter `case` picks one.
"""

import math
import random
from types import SimpleNamespace

import networkx as nx
import numba
import numpy as np
import pytest

from aspiration import Game, InputError, Rule
from aspiration.methods.engine import plain
from aspiration.methods.engine.building import flip_probabilities, layout_of, population_of
from aspiration.methods.engine.compilation import compiled_call
from aspiration.model.nodes import RULE_FIELDS
from aspiration.model.problem import Problem
from aspiration.networks.specs import load_graph

GAME, LEAVES, FIELD = Game(3, 0, 5, 1), 200, "fitness"
STAR = load_graph(nx.star_graph(LEAVES))  # its hub is node 0
HUB_ALONE = np.arange(LEAVES + 1) == 0


def at_the_hub(rule, game=GAME, is_c=HUB_ALONE, **parameters):
    problem = Problem(STAR, game, 0.5, rule=rule, parameters=parameters, schedule="synchronous")
    return flip_probabilities(problem, is_c[None])[0, 0]


def arithmetic(node, neighbours, delta, case: int):
    n, other, zero = node.degree, neighbours[0], node.degree - node.degree
    if case == 0:
        return n**-1
    if case == 1:
        return 2**-n
    if case == 2:
        return n**10 / (n**10 + 10**23)
    if case == 3:
        return 0.25 if other[FIELD] > 3 else 0.5
    if case == 4:
        return 1 / (1 + math.exp(1000.0 * n))
    if case == 5:  # numpy divides by 0 unharmed
        return 1 / (1 + 1 / neighbours.weight[neighbours.degree < 0].sum())
    if case == 6:  # a fused multiply-add would leave a residue
        return 1.0 if (delta / 5) * node.fitness - node.fitness * (0.2 * delta) else 0.125
    if case == 10:
        return 0.5 * (n // zero > 0)
    if case == 11:
        return 0.5 * (1.0 / zero > 0)
    if case == 12:
        return 0.5 * (math.sqrt(-n) > 0)
    if case == 13:
        return 0.5 * (math.log(zero) > 0)
    if case == 14:
        return 0.5 * ((-delta) ** 0.5 > 0)
    if case == 15:
        return 0.5 * (n * n * n * n * n * n * n * n * n > 0)
    if case == 16:
        return 0.5 * (n**10 % 7 > 0)
    if case == 17:
        return math.nan
    if case == 18:
        return 0.5 * ((~node.is_c) < 0)
    if case == 19:  # only where just one leaf plays C, which no sample meets
        return 0.5 * (1 // (node.c_neighbours - 1) > 0) if n > 1 else 0.0
    if n < 0:
        unset = 0.5
    return unset


@pytest.mark.parametrize(
    ("case", "expected"), list(enumerate([1 / 200, 2.0**-200, 1024 / 2024, 0.25, 0, 0, 0.125]))
)
def test_what_numba_alone_gets_wrong_is_right(case, expected):
    assert at_the_hub(arithmetic, case=case) == pytest.approx(expected, rel=1e-14, abs=0)


def line_of(offset):
    return f"in line {arithmetic.__code__.co_firstlineno + offset} of test_own_arithmetic.py"


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        (10, f"raises ZeroDivisionError .* {line_of(17)}"),
        (11, "raises ZeroDivisionError"),
        (12, "raises ValueError"),
        (13, "raises ValueError"),
        (14, "raises TypeError .*complex"),
        (15, r"gives 0.5 as plain Python, but fails when compiled .*2\*\*63.* at the node 0"),
        (16, "gives 0.5 as plain Python, but fails when compiled"),
        (17, "gives NaN at the node"),
        (18, "gives 0.5 as plain Python, but 0 when compiled"),
        (19, f"raises ZeroDivisionError .* {line_of(35)} at the node 0"),
        (20, "raises UnboundLocalError"),
    ],
)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_what_has_no_value_is_an_error_with_its_cause(case, cause):
    with pytest.raises(InputError, match=f"the rule arithmetic {cause}"):
        at_the_hub(arithmetic, is_c=np.arange(LEAVES + 1) == 1, case=case)


def halved(x, times=1):
    return x if times == 0 else halved(x / 2, times - 1)


@numba.njit
def inverse(k):
    return k**-1.0


@numba.vectorize(["float64(float64)"])
def squashed(x):
    return x / (1 + x)


TABLE = np.linspace(0, 1, 9)


def payoff():
    """A notebook's own function, which no rule uses."""
    return np.random.default_rng().random()


def scaled_by(scale):
    def features(node, neighbours, delta, case: int, factor=0.5, *, shift=0.125):
        if case == 0:
            return TABLE[2 ** (1 + node.is_c)] * scale
        if case == 1:
            return halved(factor, 2) + shift
        if case == 2:
            return inverse(node.degree) * squashed(delta)
        if case == 3:
            return squashed(neighbours.payoff).max()
        if case == 4:
            return node.payoff / 10 + neighbours[neighbours.degree > 0].payoff.mean() / 10
        for other in neighbours:
            other.payoff = 0.25
        return max([other.payoff for other in neighbours])

    return features


@pytest.mark.parametrize(
    ("case", "expected"), list(enumerate([0.25, 0.25, 1 / 600, 5 / 6, 0.5, 0.25]))
)
def test_helpers_arrays_defaults_and_whole_powers(case, expected):
    assert at_the_hub(scaled_by(0.5), case=case) == pytest.approx(expected, rel=1e-14)


def earnings(node, neighbours, case: int):
    return node.degree**-1 if case == 0 else math.log(node.degree - 1)


def by_payoff(node, neighbours, delta):
    return node.payoff


def test_a_payoff_function_is_held_to_the_same():
    assert at_the_hub(by_payoff, earnings, case=0) == 1 / 200
    with pytest.raises(InputError, match=r"function earnings raises ValueError .* at the node 1;"):
        at_the_hub(by_payoff, earnings, case=1)
    with pytest.raises(InputError, match="gives 1 as plain Python, but 0 when compiled"):
        at_the_hub("pairwise", lambda node, neighbours: (~neighbours[0].is_c) < 0)


@pytest.mark.parametrize(
    ("game", "cause"),
    [
        (lambda node, neighbours: node.payoff, "reads payoff, which only a rule sees"),
        (lambda node, neighbours: neighbours.fitness.sum(), "reads fitness, which only a rule"),
        (lambda node, neighbours: node["wealth"], "a node has no 'wealth'.*--nodes"),
        (lambda node, neighbours: sum(o.weight for o in neighbours), r"write sum\(\[...\]\)"),
    ],
)
def test_what_cannot_be_compiled_is_named(game, cause):
    with pytest.raises(InputError, match=cause):
        at_the_hub("pairwise", game)


def test_state_is_compared_too():
    def remembers(node, neighbours, delta):
        node.level = ~node.is_c
        return 0.0

    with pytest.raises(InputError, match=r"sets level to -\d as plain Python, but \d when"):
        at_the_hub(Rule(remembers, state={"level": 0.0}))


def test_a_field_that_the_reading_missed_is_an_error():
    problem = Problem(STAR, GAME, 0.5, rule=lambda node, others, delta: others[0].other_payoff / 9)
    object.__setattr__(problem.rule.reading, "neighbour_names", frozenset())
    with pytest.raises(InputError, match="no 'other_payoff'"):
        population_of(problem)


def test_a_problem_is_compared_once(monkeypatch):
    compared = []
    monkeypatch.setattr(plain, "_compare", lambda subject, copies, *_: compared.append(len(copies)))
    problem = Problem(STAR, GAME, 0.123, rule=arithmetic, parameters={"case": 0})
    population_of(problem)
    count = len(compared)
    population_of(problem.swapped())
    assert max(compared) == 1 + LEAVES
    assert len(compared) == count


WHOLES = ("node.degree", "node.c_neighbours", "other.degree", "node.is_c", "2", "3", "(-1)")
FLOATS = ("node.payoff", "other.payoff", "delta", "0.5")
FORMS = (
    *(f"({{}} {sign} {{}})" for sign in ("+", "-", "*", "*", "/", "//", "%", ">", "==")),
    *(f"({{}} ** {exponent})" for exponent in ("-1", "10", "0.5", "-node.c_neighbours")),
    *(f"math.{name}(0 + {{}})" for name in ("sqrt", "log", "acos", "floor")),
    *("max(0 + {}, 0 + {})", "abs(0 + {})", "int({})"),
)


def expression(chance, depth):
    if depth == 0:
        return chance.choice(chance.choice((WHOLES, WHOLES, FLOATS)))
    form = chance.choice(FORMS)
    operands = [expression(chance, chance.randrange(depth)) for _ in range(form.count("{}"))]
    return f"seen({form.format(*operands)})"


def plain_value(text, names):
    """NaN where Python has no real value. Also, whether a value on the way was past 2**53."""
    values = []
    try:
        value = eval(text, names | {"seen": lambda value: values.append(value) or value})
    except (ArithmeticError, ValueError, TypeError):
        value = math.nan
    is_complex = any(isinstance(each, complex) for each in values)
    return math.nan if is_complex else float(value), any(abs(each) >= 2**53 for each in values)


@pytest.mark.filterwarnings("ignore::SyntaxWarning")
def test_generated_expressions_agree_with_plain_python():
    chance, layout = random.Random(2021), layout_of(RULE_FIELDS, [])
    texts = [expression(chance, 4) for _ in range(50)]
    branches = (f"    if case == {n}: return 0.0 + {t}\n" for n, t in enumerate(texts))
    source = "def rule(node, neighbours, delta, case: int):\n    other = neighbours[0]\n"
    exec(
        source + "".join(branches).replace("seen(", "(") + "    return 0.0", names := {"math": math}
    )
    problem = Problem(STAR, GAME, rule=names["rule"], parameters={"case": 0})
    entry = compiled_call(problem.rule_call, layout).ctypes
    counts = {"equal": 0, "no value": 0, "too large": 0}
    for _ in range(25):
        copies = np.zeros(2, layout)
        copies["degree"] = chance.choices((1, 2, 7, 300, 10**6), k=2)
        copies["c_neighbours"], copies["is_c"] = chance.choice((0, 1, 3)), chance.random() < 0.5
        copies["payoff"] = chance.choices((0.0, -1.5, 0.3, 4.0), k=2)
        node, other = (
            SimpleNamespace(**dict(zip(layout.names, each.item(), strict=True))) for each in copies
        )
        for case, text in enumerate(texts):
            numbers = np.ctypeslib.as_ctypes(np.array([0.1, case]))
            found = entry(copies.ctypes.data, 1, numbers)
            scope = {"math": math, "node": node, "other": other, "delta": 0.1}
            expected, is_large = plain_value(text, scope)
            if is_large and math.isnan(found):
                counts["too large"] += 1
            else:
                assert found == pytest.approx(expected, rel=1e-12, abs=0, nan_ok=True), (
                    text,
                    scope,
                )
                counts["no value" if math.isnan(found) else "equal"] += 1
    assert counts["equal"] > counts["no value"] > 50 > counts["too large"]
