"""The pair approximation's two-variable dynamics (Appendix A.1), at first order in delta."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np

from aspiration.errors import InputError, SolverError
from aspiration.methods.support import ANY, Support
from aspiration.model.problem import Problem
from aspiration.model.rules import ASPIRATION
from aspiration.numbers import Floats

Frequency = TypeVar("Frequency", float, Floats)

SUPPORT = Support("the pair approximation", {"mutants": ANY})  # the paper's assumptions


def degree_of(problem: Problem) -> int:
    """The graph's k, once it is known that the approximation covers the problem."""
    graph = problem.graph
    if problem.rule != ASPIRATION:
        raise InputError(
            f"the pair approximation covers the rule aspiration only, not {problem.rule.name}; "
            "use the method weak, exact or simulate"
        )
    SUPPORT.require(problem, "use the method weak, exact or simulate")
    if graph.degree is None or graph.degree < 3:
        fault = "is irregular or weighted" if graph.degree is None else f"has k = {graph.degree}"
        raise InputError(
            f"the pair approximation needs a regular, unweighted graph with k >= 3, and "
            f"{graph.name} {fault}; use the method weak, exact or simulate"
        )
    return graph.degree


def quasi_steady_state(k: int, p_c: Frequency) -> Frequency:
    """q_C|C of Eq. (61)."""
    return 1 / (k - 1) + (k - 2) / (k - 1) * p_c


def rates(problem: Problem, p_c: float, q_cc: float) -> tuple[float, float]:
    """The change per step of p_C, Eq. (55), and of q_C|C, Eq. (60)."""
    N, k = problem.graph.size, degree_of(problem)
    R, S, T, P = problem.matrix.payoffs
    q_dc = 1 - q_cc  # Eq. (44)
    q_cd = q_dc * p_c / (1 - p_c) if p_c < 1 else 0.0
    q_dd = 1 - q_cd
    alike = 2 * (k - 1) * (q_cc + q_dd)
    I_R = (k + 2 + alike) * (k - 1) / k * q_cc  # Eq. (56)
    I_S = 1 + (k - 1) / k * ((k + alike) * q_dc + 2 * q_dd)
    I_T = 1 + (k - 1) / k * ((k + alike) * q_cd + 2 * q_cc)
    I_P = (k + 2 + alike) * (k - 1) / k * q_dd
    gain = I_R * R + I_S * S - I_T * T - I_P * P + k * problem.aspiration_gap
    return (
        problem.delta * q_dc * p_c / (4 * N * k) * gain,
        q_dc / (k * N) * (1 + (k - 1) * (q_cd - q_cc)),
    )


def trajectory(
    problem: Problem, p_c: float, q_cc: float, steps: Sequence[int]
) -> tuple[Floats, Floats]:
    """p_C and q_C|C after each of the ascending counts of `steps`."""
    from scipy.integrate import solve_ivp

    if not (0 < p_c < 1 and max(0.0, 2 - 1 / p_c) <= q_cc <= 1):
        raise InputError(f"no population has p_C = {p_c:g} and q_C|C = {q_cc:g}")
    solution = solve_ivp(
        lambda _, state: rates(problem, state[0], state[1]),
        (0, max(*steps, 1)),
        [p_c, q_cc],
        t_eval=np.asarray(steps, dtype=float),
        method="LSODA",
        rtol=1e-10,
        atol=1e-13,
    )
    if not solution.success:
        raise SolverError(f"the pair dynamics could not be integrated: {solution.message}")
    return solution.y[0], solution.y[1]
