"""The lumped chains against the oracle's solve of all states."""

import lumped
import oracle
import pytest

GAME, SETTING = (2.0, -0.3, 1.5, 0.4), {"delta": 0.3, "alpha_c": 0.5, "alpha_d": 1.5}


@pytest.mark.parametrize("rule", [*oracle.RULES, "pure-aspiration"])
@pytest.mark.parametrize(
    ("shape", "choices"),
    [
        (lumped.complete(4), {}),
        (lumped.bipartite(2, 3), {"aggregation": "sum"}),
        (lumped.joined_stars(1, 2), {"fitness": "exponential"}),
    ],
)
def test_every_answer_on_small_graphs(shape, choices, rule):
    def both(mutation):
        model = {"game": GAME, "rule": rule, "mutation": mutation} | SETTING | choices
        return lumped.Chain(shape, **model), oracle.Model(shape.graph(), mutants=2, **model)

    chain, model = both(0.1)
    assert chain.trajectory(2, steps=5) == pytest.approx(model.trajectory(5), rel=1e-10)
    for name, value in model.abundance().items():
        assert chain.abundance()[name] == pytest.approx(value, rel=1e-9)
    if rule != "pure-aspiration":
        chain, model = both(0.0)
        for name, value in chain.fixation(2).items():
            assert value == pytest.approx(model.fixation()[name], rel=1e-9)
