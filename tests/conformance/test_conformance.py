import pkgutil
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest

import aspiration
import conformance
from aspiration.methods.support import Support
from aspiration.model.payoffs import AVERAGE, EXPONENTIAL, LINEAR, SUM
from conformance import Route, reference
from conformance.cases import cases_of, neighbours_of

MODULES = [
    module.name.removeprefix("routes_")
    for module in pkgutil.iter_modules(conformance.__path__)
    if module.name.startswith("routes_")
]


def routes_of(name):
    return import_module(f"conformance.routes_{name}").ROUTES


def check(route):
    for problem in cases_of(route):
        case = f"{route.support.name}, {problem.rule.name}, {problem.identity}"
        assert route.support.covers(problem), case
        answer = route.answer(problem)
        assert answer, f"nothing is compared: {case}"
        truth = route.truth(problem)
        for name, value in answer.items():
            assert truth[name] == value, f"{name} is wrong: {case}"
        for changed, neighbour in neighbours_of(problem).items():
            if changed not in route.blind_to and would_pass(route, answer, neighbour):
                assert is_same_chain(problem, neighbour), f"blind to {changed}: {case}"


def would_pass(route, answer, problem):
    try:
        with np.errstate(all="ignore"):
            truth = route.truth(problem)
    except np.linalg.LinAlgError:  # the question has no answer in that model
        return False
    return all(truth[name] == value for name, value in answer.items())


def is_same_chain(problem, other):
    """As where a rule ignores delta, or only compares payoffs."""
    if problem.has_state or not np.array_equal(*map(reference.start_of, (problem, other))):
        return False
    return np.allclose(*map(reference.generator_of, (problem, other)), rtol=1e-12, atol=0)


@pytest.mark.parametrize("method", MODULES)
def test_a_method_solves_its_model_and_no_neighbouring_one(method):
    for route in routes_of(method):
        check(route)


@pytest.mark.parametrize(
    ("wrong", "tolerance", "cause"),
    [
        ({"fitness": LINEAR}, 1e-9, "rho_c is wrong"),
        ({"aggregation": AVERAGE}, 1e-9, "rho_c is wrong"),
        ({}, 0.05, "blind to"),
        ({}, None, "nothing is compared"),
    ],
)
def test_the_frame_fails_a_wrong_model_and_a_blunt_case(wrong, tolerance, cause):
    def answer(problem):
        rho = reference.fixation(replace(problem, **wrong))["rho_c"]
        return {"rho_c": pytest.approx(rho, abs=tolerance)} if tolerance else {}

    support = Support("a trial", {"fitness": (LINEAR, EXPONENTIAL), "aggregation": (AVERAGE, SUM)})
    with pytest.raises(AssertionError, match=cause):
        check(Route(support, ["star:4"], answer, reference.fixation))


def test_every_declaration_of_support_has_a_route():
    package = Path(aspiration.__file__).parent
    modules = [
        ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__")
        for path in package.rglob("*.py")
        if "= Support(" in path.read_text()
    ]
    values = [value for module in modules for value in vars(import_module(module)).values()]
    declared = {value.name for value in values if isinstance(value, Support)}
    # The pair approximation is not meant to agree; tests/methods/test_pair.py measures it.
    routed = {route.support.name for name in MODULES for route in routes_of(name)}
    assert declared - routed == {"the pair approximation"}
