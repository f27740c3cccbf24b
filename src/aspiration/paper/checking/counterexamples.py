"""The smallest numerical case in which a step of a transcript is false."""

from collections.abc import Iterator, Sequence
from itertools import chain, islice

import sympy as sp

from aspiration.errors import SolverError
from aspiration.paper import symbols
from aspiration.paper.checking import comparison
from aspiration.paper.checking.algebra import TOLERANCE, coefficient, is_zero
from aspiration.paper.checking.settings import Setting
from aspiration.paper.checking.transcripts import Step

Point = dict[sp.Expr, sp.Expr]

_MOST_POINTS = 1000
_SHORT = 20  # characters of a condition that a sentence can quote
_SIGNED = (0, 1, -1, 2, -2, 4)
_HALF = sp.Rational(1, 2)
_SMALL = {  # in the order in which they are varied and named
    symbols.i: (1, 2),
    symbols.k_C: (1, 2),
    symbols.p: (_HALF, _HALF / 2),
    symbols.q: (_HALF, 3 * _HALF / 2),
    symbols.x: (1, _HALF),
    symbols.b: (2, 4, 8),
    symbols.c: (1, _HALF),
    **dict.fromkeys((symbols.R, symbols.S, symbols.T, symbols.P, symbols.mean_D), _SIGNED),
    symbols.mean_C: (0, 1),
}
_SPOKEN = {"mean_C": "mean alpha_C", "mean_D": "mean alpha_D", "p": "p_C", "q": "q_C|C"}
_POWER = ("The term without delta", "The coefficient of delta")


def smallest_case(step: Step, setting: Setting) -> str:
    """In words. A step that is neither proved nor disproved stops the build."""
    if unknown := comparison.unknown_names(step, setting):
        return f"No number is needed: the model has nothing called {' or '.join(unknown)}."
    search = _false_inequality if step.is_inequality else _false_equality
    if found := search(step, setting):
        point, finding = found
        return f"Take the {setting.title}{_spell(point)}. {finding}".strip()
    raise SolverError(f"could neither prove nor disprove '{step}' for the {setting.title}")


def _false_equality(step: Step, setting: Setting) -> tuple[Point, str] | None:
    true, printed = setting.value(step.left), setting.value(step.right)
    if step.relation == "!=":
        for point, (value,) in _values([coefficient(true, 1)], setting):
            if value != 0:
                return point, f"The coefficient of delta is {number(value)} on both sides."
    order = comparison.remainder_order(step, printed)
    for n in range(comparison.HIGHEST_ORDER + 1 if order is None else order):
        sides = [coefficient(true, n), coefficient(printed, n)]
        if is_zero(sides[0] - sides[1]):
            continue
        if symbols.has_higher_terms(sides[0] - sides[1]):
            return {}, f"The model has terms in delta^{n}, and no printed remainder covers them."
        for point, (left, right) in _values(sides, setting):
            if abs(left - right) > TOLERANCE:
                term = _POWER[n] if n < len(_POWER) else f"The coefficient of delta^{n}"
                term = term if (true - printed).has(symbols.delta) else "The value"
                return point, f"{term} should be {number(left)}, not {number(right)}."
    return None


def _false_inequality(step: Step, setting: Setting) -> tuple[Point, str] | None:
    links = (step, *step.premises)
    margins = [comparison.margin(link, setting) for link in links]
    # A case off every boundary is clearer, so a tie is the last resort.
    clear = (case for case in _values(margins, setting) if min(map(abs, case[1])) > TOLERANCE)
    for point, values in chain(clear, _between(margins, setting), _values(margins, setting)):
        holds, *given = (
            bool(value > (-TOLERANCE if "=" in link.relation else TOLERANCE))
            for link, value in zip(links, values, strict=True)
        )
        for premise, truth in zip(step.premises, given, strict=True):
            if truth != holds and (truth or step.connective == "<=>"):
                said = f"{_condition(step)} {'holds' if holds else 'fails'}"
                fact = f"Yet {premise} is {str(truth).lower()}"
                return point, (
                    f"{said}: {_excess(step, setting, point)}. "
                    f"{fact}: {_excess(premise, setting, point)}."
                )
        if not given and not holds:
            if comparison.leading_term(step, setting).is_Float:
                return point, ""  # a measured case, whose title gives the numbers
            return point, f"The inequality is false: {_excess(step, setting, point)}."
    return None


def _between(margins: list[sp.Expr], setting: Setting) -> Iterator[tuple[Point, list[sp.Expr]]]:
    """Cases halfway between two boundaries, which may lie too close for whole numbers to part."""
    if len(margins) < 2 or margins[1].is_number:
        return
    pivot = comparison.pivot_of(margins[1])
    middle = sum(comparison.boundary(margin, pivot) for margin in margins[:2]) / 2
    there = [middle, *(margin.subs(pivot, middle) for margin in margins)]
    for point, (value, *values) in _values(there, setting):
        yield point | {pivot: value}, values


def _condition(step: Step) -> str:
    written = f"{step.left} {step.relation} {step.right}"
    return f"The condition {written}" if len(written) <= _SHORT else "The printed condition"


def _excess(step: Step, setting: Setting, point: Point) -> str:
    excess = comparison.leading_term(step, setting)
    size = number(sp.S(excess.xreplace({**point, symbols.delta: 1})))
    unit = " times delta" if excess.has(symbols.delta) else ""
    return f"its left side minus its right side is {size}{unit}"


def _values(
    expressions: Sequence[sp.Expr], setting: Setting
) -> Iterator[tuple[Point, list[sp.Expr]]]:
    """The expressions at ever less simple points. The simplest has small sizes and no payoffs."""
    free = sp.Tuple(*expressions).free_symbols
    sizes = {size: (least, least + 1) for size, least in setting.least.items()}
    known = {variable: small for variable, small in (sizes | _SMALL).items() if variable in free}
    others = sorted(free - known.keys(), key=str)
    choices = known | {variable: (1, 2) if variable.is_positive else (0, 1) for variable in others}
    counts = [len(small) for small in choices.values()]
    ranks = (rank for total in range(sum(counts) + 1) for rank in _ranks(counts, total))
    for rank in islice(ranks, _MOST_POINTS):
        point = {v: sp.S(choices[v][n]) for v, n in zip(choices, rank, strict=True)}
        values = [sp.S(expression.xreplace(point)) for expression in expressions]
        values = [value.evalf() if value.has(sp.Integral) else value for value in values]
        if all(value.is_number and value.is_finite for value in values):
            yield point, values


def _ranks(counts: list[int], total: int) -> Iterator[tuple[int, ...]]:
    """Each way to pick one place in every variable's list, so that the places sum to `total`."""
    if counts:
        for last in range(min(counts[-1], total + 1)):
            yield from ((*rest, last) for rest in _ranks(counts[:-1], total - last))
    elif total == 0:
        yield ()


def _spell(point: Point) -> str:
    said = [f"{_SPOKEN.get(v.name, v.name)} = {value}" for v, value in point.items() if value != 0]
    if len(said) < len(point):
        said.append("everything else 0" if said else "every payoff and aspiration 0")
    if len(said) > 1:
        return f", with {', '.join(said[:-1])} and {said[-1]}"
    return f", with {said[0]}" if said else ""


def number(value: sp.Expr) -> str:
    """A short fraction where there is one."""
    if value.is_Rational and value.q < 1000:
        return str(value)
    return f"{round(float(value), 9) + 0.0:.6g}"
