"""A setting says what each of the paper's symbols means in one population."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import sympy as sp

from aspiration.paper import symbols
from aspiration.paper.checking import algebra
from aspiration.paper.checking.transcripts import evaluate

# Derivatives are taken last, when a setting has filled in its rates and its game.
_Slope, _Derivative = sp.Function("slope"), sp.Function("derivative")

_COMMON: dict[str, Any] = {
    **{name: value for name, value in vars(symbols).items() if isinstance(value, sp.Symbol)},
    "Delta_alpha": symbols.mean_D - symbols.mean_C,
    "O": lambda size: symbols.PRINTED_REMAINDER * size,
    "E": algebra.Mean,
    "Sum": algebra.Total,
    "Prod": algebra.Product,
    "Int": algebra.integral,
    "slope": _Slope,
    "binom": sp.binomial,
    "exp": sp.exp,
    "diff": _Derivative,
}


@dataclass(frozen=True, eq=False)
class Setting:
    title: str
    names: Mapping[str, Any]
    route: str = "sympy"  # what derived the names
    least: Mapping[sp.Symbol, int] = field(default_factory=dict)  # the range of N and of k
    views: tuple[Callable[[sp.Expr], sp.Expr], ...] = ()  # applied, in order, to every member

    def knows(self, name: str) -> bool:
        return name in self.names or name in _COMMON

    def value(self, member: str) -> sp.Expr:
        expression = evaluate(member, {**_COMMON, **self.names})
        for view in self.views:
            expression = sp.sympify(view(expression))
        expression = expression.replace(_Derivative, sp.diff)
        return expression.replace(_Slope, lambda inner: algebra.coefficient(inner, 1))

    def also(self, **names: Any) -> "Setting":
        return replace(self, names={**self.names, **names})

    def where(self, values: Mapping[sp.Expr, Any], described: str = "") -> "Setting":
        """The special case in which the given symbols take the given values."""
        exact = {symbol: sp.sympify(value) for symbol, value in values.items()}
        return self.seen(lambda expression: expression.xreplace(exact), described)

    def seen(self, view: Callable[[sp.Expr], sp.Expr], described: str = "") -> "Setting":
        title = f"{self.title}, {described}" if described else self.title
        return replace(self, title=title, views=(*self.views, view))


# Derivations take seconds, so a claim names its settings by a function that is called when needed.
Settings = Callable[[], Sequence[Setting]]
