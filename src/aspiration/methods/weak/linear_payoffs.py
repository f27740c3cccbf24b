"""Payoffs that are linear in the strategies x: payoffs = M x + a constant.

The built-in games of two players and public goods have a formula for M. Any other game is measured,
but only after a proof that a node's payoff, with either strategy, is linear in those of the others.
No sample of states could show that: it would miss a bonus for exactly 40 cooperating neighbours.
So the proof reads the function's source, and gives up on anything that it does not know.
"""

from __future__ import annotations

import ast
import builtins
import inspect
import math
import textwrap
from collections.abc import Callable
from enum import IntEnum
from functools import lru_cache
from numbers import Real
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from aspiration.model.games import Game, GroupGame, OwnGame, PublicGoods
from aspiration.model.problem import Problem
from aspiration.networks.graphs import Graph
from aspiration.numbers import Floats

if TYPE_CHECKING:  # closed forms do without scipy
    from scipy.sparse import csr_array

_ROUNDING = 1e-12  # relative to a node's largest payoff


class Linear(NamedTuple):
    matrix: csr_array[np.float64]  # M: what node i gains if node j plays C and not D
    mean: Floats  # each node's payoff, averaged over all states


def payoff_differences(game: Game) -> tuple[float, float]:
    """The mean gain from being C, and from a partner's being C: -c and b in the donation game."""
    R, S, T, P = game.payoffs
    return ((R - T) + (S - P)) / 2, ((R - S) + (T - P)) / 2


def synergy_of(problem: Problem) -> float:
    """R - S - T + P, the one term that is not linear. The rounding of b - c does not count."""
    if not isinstance(problem.game, Game):
        return 0.0
    R, S, T, P = problem.game.payoffs
    return R - S - T + P if abs(R - S - T + P) > 1e-15 * max(map(abs, (R, S, T, P))) else 0.0


def steps_of(graph: Graph) -> csr_array[np.float64]:
    """p_ij."""
    return graph.with_entries(graph.adjacency.data / graph.strengths[graph.rows])


def is_linear(problem: Problem) -> bool:
    """Whether `linear_part` and `synergy_of` are known to give the whole payoff."""
    return isinstance(problem.game, Game | PublicGoods) or _measured(_game_of(problem)) is not None


def linear_part(problem: Problem) -> Linear:
    from scipy.sparse import csr_array, diags_array, eye_array

    from aspiration.methods.weak.work import quickest_form

    game, graph = problem.game, problem.graph
    if isinstance(game, Game):
        (own, partner), scales = payoff_differences(game), problem.payoff_scales
        matrix = diags_array(own * scales) + diags_array(partner * scales) @ steps_of(graph)
        return Linear(csr_array(matrix), np.mean(game.payoffs) * scales)
    if isinstance(game, PublicGoods):
        sizes = graph.strengths + 1  # of a node's own group, and also the count of its games
        members: Any = quickest_form(csr_array(graph.adjacency + eye_array(graph.size)))
        totals = game.synergy * csr_array((members / sizes) @ members) - diags_array(sizes)
        goods = csr_array(diags_array(game.c * problem.aggregation.scale(sizes) / sizes) @ totals)
        return Linear(goods, goods.sum(axis=1) / 2)
    found = _measured(_game_of(problem))
    assert found is not None
    return found


def _game_of(problem: Problem) -> Problem:
    """The problem without all that its payoffs ignore."""
    names = "aggregation", "nodes", "parameters"
    return Problem(problem.graph, problem.game, **{name: getattr(problem, name) for name in names})


@lru_cache(maxsize=4)
def _measured(problem: Problem) -> Linear | None:
    """M, from what each node changes by turning C among D. It must change as much among C."""
    game, N = problem.game, problem.graph.size
    if isinstance(game, GroupGame):
        rows = np.array([game.of_c, game.of_d])
        if np.any(np.abs(np.diff(rows, 2)) > _ROUNDING * np.abs(rows).max()):
            return None
    elif not (isinstance(game, OwnGame) and is_linear_in_others(game.function)):
        return None
    from scipy.sparse import csr_array

    from aspiration.methods.engine.building import payoffs_in, population_of  # loads numba

    population, gains = population_of(problem), np.empty((N, N))
    among_d, among_c = (payoffs_in(population, problem, np.full(N, is_c)) for is_c in (0, 1))
    sizes, misfits = np.maximum(np.abs(among_d), np.abs(among_c)), np.zeros(N)
    for j in range(N):
        gains[j] = payoffs_in(population, problem, np.arange(N) == j) - among_d
        losses = among_c - payoffs_in(population, problem, np.arange(N) != j)
        misfits = np.maximum(misfits, np.abs(losses - gains[j]))
        sizes = np.maximum(sizes, np.abs(losses))
    # Mixed states would show a source file that is no longer that of the function.
    for is_c in np.random.default_rng(0).random((16, N)) < np.linspace(0.1, 0.9, 16)[:, None]:
        misfit = payoffs_in(population, problem, is_c) - among_d - is_c @ gains
        misfits = np.maximum(misfits, np.abs(misfit) / N)
    if np.any(misfits > _ROUNDING * np.maximum(sizes, np.median(sizes))):
        return None
    return Linear(csr_array(gains).T.tocsr(), (among_d + among_c) / 2)


class Order(IntEnum):
    """How a value depends on the strategies of nodes other than the one that is paid."""

    CONSTANT = 0
    ONE = 1  # on that of the loop's present neighbour alone; any function of one bit is linear
    LINEAR = 2
    UNKNOWN = 3


Orders = dict[str, Order]  # of the local variables
_SUMS = (sum, np.sum, np.mean)
_PURE = (abs, min, max, int, float, bool, np.exp, np.log, np.sqrt, *vars(math).values())


def is_linear_in_others(function: Callable[..., float]) -> bool:
    """True only if the payoff is linear in the others' strategies, for either of the node's own."""
    function = getattr(function, "py_func", function)
    try:
        (tree,) = ast.parse(textwrap.dedent(inspect.getsource(function.__code__))).body
    except (OSError, SyntaxError, ValueError):
        return False
    if not isinstance(tree, ast.FunctionDef) or tree.name != function.__code__.co_name:
        return False
    names = [each.arg for each in (*tree.args.posonlyargs, *tree.args.args, *tree.args.kwonlyargs)]
    defaults = (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values())
    if len(names) < 2 or not all(isinstance(default, Real) for default in defaults):
        return False
    outer = inspect.getclosurevars(function)
    proof = _Proof(
        names[0], names[1], {**vars(builtins), **function.__globals__, **outer.nonlocals}
    )
    for local in (*function.__code__.co_varnames, *function.__code__.co_cellvars):
        proof.outer.pop(local, None)
    return proof.run(tree.body, dict.fromkeys(names[2:], Order.CONSTANT), None)


class _Proof:
    """Follows the order of every variable. They all hold numbers, so none can change another.

    `other` is the variable of the loop over the neighbours, within such a loop.
    """

    def __init__(self, node: str, neighbours: str, outer: dict[str, Any]) -> None:
        self.node, self.neighbours, self.outer = node, neighbours, outer
        self.loop: list[ast.stmt] = []  # the body of the present loop
        self.condition = Order.CONSTANT  # of the tests that lead to the present statement

    def run(self, body: list[ast.stmt], orders: Orders, other: str | None) -> bool:
        """Bring `orders` up to date, and say whether every value returned is surely linear."""
        for place, statement in enumerate(body):
            match statement:
                case ast.Pass() | ast.Expr(ast.Constant()):
                    is_sound = True
                case ast.Return(ast.expr() as value) if other is None:
                    is_sound = self.order(value, orders, other) <= Order.LINEAR
                case ast.Assign(targets, value) if all(isinstance(t, ast.Name) for t in targets):
                    names = set(map(ast.unparse, targets))
                    orders |= dict.fromkeys(names, self.order(value, orders, other))
                    is_sound = names.isdisjoint((self.node, self.neighbours, other))
                case ast.AugAssign(ast.Name() as name, operator, value):
                    orders[name.id] = self.order(ast.BinOp(name, operator, value), orders, other)
                    if self.condition and self.order(value, orders, other) > Order.ONE:
                        orders[name.id] = Order.UNKNOWN
                    is_sound = name.id not in (self.node, self.neighbours, other)
                case ast.If(test, [ast.Continue()], []) if other and body is self.loop:
                    return self._branch(ast.If(test, [], body[place + 1 :]), orders, other)
                case ast.If():
                    is_sound = self._branch(statement, orders, other)
                case ast.For(ast.Name(name), ast.Name(self.neighbours), inner, []) if not other:
                    is_new = name not in (self.node, self.neighbours, *orders)
                    is_sound = is_new and self._loop(inner, orders, name)
                case _:
                    is_sound = False
            if not is_sound:
                return False
        return True

    def _loop(self, body: list[ast.stmt], orders: Orders, other: str) -> bool:
        """Orders only rise from turn to turn, so they settle."""
        self.loop, before = body, None
        while before != orders:
            before, turn = dict(orders), dict(orders)
            if not self.run(body, turn, other):
                return False
            for name, order in turn.items():  # the next turn has another neighbour
                order = Order.LINEAR if order == Order.ONE else order
                orders[name] = max(order, before.get(name, order))
        return True

    def _branch(self, branch: ast.If, orders: Orders, other: str | None) -> bool:
        """One neighbour's strategy may decide what is added to a sum, but may not replace a sum."""
        test, taken, skipped = self.order(branch.test, orders, other), dict(orders), dict(orders)
        before, self.condition = self.condition, max(self.condition, test)
        is_sound = self.run(branch.body, taken, other) and self.run(branch.orelse, skipped, other)
        self.condition = before
        for name in taken.keys() | skipped.keys():
            orders[name] = max(each[name] for each in (taken, skipped) if name in each)
        if not is_sound or test != Order.ONE:
            return is_sound and test == Order.CONSTANT
        for part in ast.walk(branch):
            if isinstance(part, ast.Assign | ast.AugAssign):
                is_added = isinstance(part, ast.AugAssign) and isinstance(
                    part.op, ast.Add | ast.Sub
                )
                targets = part.targets if isinstance(part, ast.Assign) else [part.target]
                for name in map(ast.unparse, targets):
                    order = max(orders[name], Order.ONE)
                    orders[name] = order if is_added or order == Order.ONE else Order.UNKNOWN
        return True

    def order(
        self, value: ast.expr, orders: Orders, other: str | None, in_sum: bool = False
    ) -> Order:
        def of(*parts: ast.expr) -> Order:
            return max(
                (self.order(p, orders, other, in_sum) for p in parts), default=Order.CONSTANT
            )

        def nonlinear(*parts: ast.expr) -> Order:
            return of(*parts) if of(*parts) <= Order.ONE else Order.UNKNOWN

        match value:
            case ast.Name(name) if name in orders:
                return orders[name]
            case ast.Constant(Real()):
                return Order.CONSTANT
            case ast.Call(called, [ast.Name(self.neighbours)], []) if self._named(called) is len:
                return Order.CONSTANT
            case ast.Attribute(ast.Name(name), field) if name in (self.node, other):
                is_theirs = field == "is_c" and name == other
                return Order.LINEAR if field == "c_neighbours" else Order(int(is_theirs))
            case ast.Attribute(ast.Name(self.neighbours), field) if in_sum:
                return Order.LINEAR if field in ("is_c", "c_neighbours") else Order.CONSTANT
            case ast.Name() | ast.Attribute() if isinstance(self._named(value), Real):
                return Order.CONSTANT
            case ast.BinOp(left, ast.Add() | ast.Sub(), right):
                return of(left, right)
            case ast.BinOp(left, ast.Mult() | ast.Div(), right) if of(right) == Order.CONSTANT:
                return of(left)
            case ast.BinOp(left, ast.Mult(), right) if of(left) == Order.CONSTANT:
                return of(right)
            case ast.UnaryOp(ast.USub(), operand):
                return of(operand)
            case ast.IfExp(test, body, orelse) if of(test) == Order.CONSTANT:
                return of(body, orelse)
            case ast.Call(ast.Attribute(terms, "sum" | "mean"), [], []) if not other:
                return self.order(terms, orders, other, in_sum=True)
            case ast.Call(called, [terms], []) if self._is_among(called, _SUMS) and not other:
                return self.order(terms, orders, other, in_sum=True)
            case ast.Call(called, arguments, []) if self._is_among(called, _PURE):
                return of(*arguments) if self._named(called) is float else nonlinear(*arguments)
            case ast.BinOp() | ast.UnaryOp() | ast.BoolOp() | ast.Compare() | ast.IfExp():
                return nonlinear(
                    *(p for p in ast.iter_child_nodes(value) if isinstance(p, ast.expr))
                )
        return Order.UNKNOWN

    def _named(self, value: ast.expr) -> object:
        """What a name from outside the function, such as `math.pi`, stands for."""
        if isinstance(value, ast.Attribute):
            return getattr(self._named(value.value), value.attr, None)
        return self.outer.get(value.id) if isinstance(value, ast.Name) else None

    def _is_among(self, called: ast.expr, functions: tuple[object, ...]) -> bool:
        found = self._named(called)
        return callable(found) and any(found is function for function in functions)
