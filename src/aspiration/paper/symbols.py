"""The free variables that transcripts and derivations share."""

import sympy as sp

N, k = sp.symbols("N k", integer=True, positive=True)
i, j, k_C = sp.symbols("i j k_C", integer=True, nonnegative=True)
delta, b, c, dt = sp.symbols("delta b c dt", positive=True)
p, q = sp.symbols("p q", positive=True)  # p_C and q_{C|C}
R, S, T, P, x, y = sp.symbols("R S T P x y", real=True)
alpha_C, alpha_D = sp.symbols("alpha_C alpha_D", real=True)  # the random aspirations
mean_C, mean_D = sp.symbols("mean_C mean_D", real=True)  # their means

PRINTED_REMAINDER = sp.Symbol("printed_remainder")  # the unknown factor in a printed O(...)


def higher_terms(of: str) -> sp.Expr:
    """The terms of a derived quantity past first order, which only a remainder can stand for."""
    return delta**2 * sp.Symbol(f"higher_terms_{of}")


def has_higher_terms(expression: sp.Expr) -> bool:
    return any(symbol.name.startswith("higher_terms") for symbol in expression.free_symbols)
