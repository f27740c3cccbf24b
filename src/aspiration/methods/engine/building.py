"""From a Problem to a Population, and from a kernel's note of a fault to an error."""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aspiration.errors import InputError
from aspiration.methods import engine
from aspiration.methods.engine.compilation import compiled_call, compiled_fitness
from aspiration.methods.engine.plain import Subject, compare_with_plain, failure_of
from aspiration.methods.engine.population import (
    FIRST_OWN_FIELD,
    RECORD,
    ROUNDING,
    Fault,
    Function,
    Indices,
    Links,
    Population,
    fill_flip_probabilities,
    simplest_fraction,
)
from aspiration.model.calls import Call
from aspiration.model.nodes import GAME_FIELDS, RULE_FIELDS
from aspiration.model.problem import Problem
from aspiration.model.rules import PAIRWISE
from aspiration.networks.graphs import Graph
from aspiration.numbers import Floats

_LINE = 64  # bytes that the processor's cache loads at once, and the size of a record
_ROUNDINGS = 64 * np.finfo(float).eps  # the relative error that a short formula stays within
_MOST_REMEMBERED_DEGREE = 4  # it has 10^5 neighbourhoods, and the next has 3 x 10^6
_SMALLEST_RESIDUE = 1e-20  # rounding leaves nothing smaller, so such a probability is meant


def population_of(problem: Problem) -> Population:
    """A population of D. Its strategies keep their true names, also in a swapped problem."""
    problem = problem.swapped() if problem.is_swapped else problem
    population = _population_of(problem)
    if not (problem.rule.is_built_in and problem.game_call.is_built_in):
        compare_with_plain(population, problem, _subjects(population, problem))
        raise_any_fault(population, problem)
    if not problem.rule.is_built_in:
        population.residues[:] = _residues(population, problem)
    return population


def with_memory(population: Population, problem: Problem) -> Population:
    """A population that asks the rule only once about each neighbourhood, if there are but few.

    That is so on a sparse regular graph where a node is nothing but its row of the table.
    """
    degree, has_fields = problem.graph.degree, population.fields.shape[1] > FIRST_OWN_FIELD
    are_rows_all = not (has_fields or population.adds_aspiration or population.adds_replacement)
    if not (population.is_tabled and are_rows_all and degree and degree <= _MOST_REMEMBERED_DEGREE):
        return population
    return population._replace(memory=np.full(len(population.records) ** (1 + degree), math.nan))


def flip_probabilities(problem: Problem, is_c: NDArray[np.bool_]) -> Floats:
    """For each state (row) and node (column), the probability that the node changes in a step."""
    return flips_in(population_of(problem), problem, is_c != problem.is_swapped)


def flips_in(population: Population, problem: Problem, is_c: NDArray[Any]) -> Floats:
    """The same for a population that exists, and by the true names of the strategies.

    The population is left in the last of the states, and what its nodes would learn is dropped.
    """
    states, flips = np.ascontiguousarray(is_c, dtype=np.uint8), np.empty(is_c.shape)
    forgetful = population._replace(next_fields=population.fields.copy())
    fill_flip_probabilities(forgetful, states, np.arange(is_c.shape[1], dtype=np.uint32), flips)
    raise_any_fault(population, problem)
    return flips


def payoffs_in(population: Population, problem: Problem, is_c: NDArray[Any]) -> Floats:
    """Each node's payoff in one state, in which the population is left."""
    _put(population, is_c)
    raise_any_fault(population, problem)
    return np.asarray(population.records["payoff"][population.rows])


def raise_any_fault(population: Population, problem: Problem) -> None:
    """Call this after every kernel that uses the population."""
    fault, position, value = population.fault
    if not fault:
        return
    where = f"at the node {problem.graph.nodes[int(position)]!r}"
    rule, outcome = problem.rule_call.what, f"gives {value:g}"
    if math.isnan(value) and fault in (Fault.PROBABILITY, Fault.PAYOFF):
        game, own_rule = _subjects(population, problem)
        outcome = failure_of(game if fault == Fault.PAYOFF else own_rule, int(position))
    if fault == Fault.PROBABILITY:
        raise InputError(f"{rule} {outcome} {where}; it must give a probability in [0, 1]")
    if fault == Fault.PAYOFF:
        raise InputError(f"{problem.game_call.what} {outcome} {where}; a payoff must be finite")
    if fault == Fault.FITNESS:
        raise InputError(_unfit(problem, value, where))
    state = list(problem.rule.state)[int(value)]
    if fault == Fault.STATE:
        raise InputError(f"{rule} sets the state {state} to a value that is not finite, {where}")
    raise InputError(
        f"{rule} assigns the state {state} of a neighbour, {where}; it may assign only its target's"
    )


def _subjects(population: Population, problem: Problem) -> tuple[Subject, Subject]:
    """The game and the rule, for running them as plain Python."""
    own = list(_own_fields(problem))
    game, rule = layout_of(GAME_FIELDS, own), layout_of(RULE_FIELDS, own)
    return (
        Subject(problem.game_call, population.game, game, population.partners),
        Subject(problem.rule_call, population.rule, rule, population.models),
    )


def _unfit(problem: Problem, payoff: float, where: str) -> str:
    if problem.delta * payoff <= problem.fitness.least:
        return (
            f"the fitness 1 + delta * payoff can reach {1 + problem.delta * payoff:g} {where}, "
            f"with the payoff {payoff:g}; it must stay positive, so choose delta < "
            f"{-1 / payoff:g}, or exponential fitness"
        )
    return (
        f"{where}, the payoff {payoff:g} takes the fitness past exp({engine.STEEPEST_FITNESS:g}) "
        "or its reciprocal; lower delta"
    )


def _population_of(problem: Problem) -> Population:
    engine.check(problem)
    graph, rule, game, N = problem.graph, problem.rule, problem.game_call, problem.graph.size
    own_fields = _own_fields(problem)
    fields = np.column_stack([_mean_aspirations(problem), *own_fields.values()])
    is_tabled = not (
        graph.is_weighted or game.reading.uses_neighbours or game.reading.names & own_fields.keys()
    )
    rows, records = _table(graph) if is_tabled else _own_rows(graph)
    partners, models, followers, copying_strengths = _links(problem)
    has_replacement = problem.replacement is not None
    has_own_aspirations = not problem.choices.keys().isdisjoint({"aspirations", "habituation"})
    added = {"other_payoff"} | ({"aspiration", "dissatisfaction"} if has_own_aspirations else set())
    population = Population(
        rule=_function(problem.rule_call, RULE_FIELDS, list(own_fields), models),
        game=_function(game, GAME_FIELDS, list(own_fields), partners),
        fitness_address=compiled_fitness(problem.fitness).address if rule.uses_fitness else 0,
        delta=problem.delta,
        mutation=problem.mutation,
        habituation=problem.choices.get("habituation", 0.0),
        is_synchronous=problem.is_synchronous,
        targets_offspring=rule.target == "offspring",
        only_copies=rule.only_copies and not problem.has_state,
        looks_at_one=rule is PAIRWISE and not (graph.is_weighted or has_replacement),
        is_tabled=is_tabled,
        has_state=problem.has_state,
        state_count=len(rule.state),
        game_reads_state=not game.reading.names.isdisjoint(rule.state),
        game_reaches_far="c_neighbours" in game.reading.neighbour_names,
        adds_replacement=has_replacement,
        adds_aspiration=has_own_aspirations,
        adds_other_payoff="other_payoff" in rule.reading.names,
        adds_to_neighbours=has_replacement or not added.isdisjoint(rule.reading.neighbour_names),
        partners=partners,
        models=models,
        followers=followers,
        copying_strengths=copying_strengths,
        aspirations=np.array([problem.alpha_d.mean, problem.alpha_c.mean]),
        draws=aspiration_draws(problem),
        payoff_scale=0.0,
        payoff_errors=np.zeros(0),
        residues=np.zeros(2),
        memory=np.full(1, math.nan),
        strategies=np.zeros(N, dtype=np.uint8),
        fields=fields,
        next_fields=fields.copy() if problem.is_synchronous and problem.has_state else fields,
        rows=rows,
        records=records,
        top_fitness=np.zeros(1),
        fault=np.zeros(3),
        is_stale=np.zeros(N, dtype=bool),
    )
    sizes = _compute_records(population, problem)
    if rule.is_smooth:
        return population
    return _with_exact_ties(population, problem, sizes)


def _own_fields(problem: Problem) -> dict[str, Floats]:
    """The rule's state, and then the columns of the table of nodes that a function reads."""
    columns = problem.nodes.columns if problem.nodes else {}
    names = problem.rule.reading.names | problem.game_call.reading.names
    state = {name: np.full(problem.graph.size, first) for name, first in problem.rule.state.items()}
    return state | {name: columns[name] for name in sorted(columns) if name in {*names, *state}}


def _mean_aspirations(problem: Problem) -> Floats:
    """[node, strategy]."""
    return np.add(problem.personal_levels, [problem.alpha_d.mean, problem.alpha_c.mean])


def aspiration_draws(problem: Problem) -> Floats:
    """[strategy, point, (distance from the mean, weight)], padded with weights of 0."""
    rules = [each.quadrature(problem.delta) for each in problem.distributions]
    draws = np.zeros((2, max((len(levels) for levels, _ in rules), default=0), 2))
    for strategy, each, (levels, weights) in zip(
        (1, 0), problem.distributions, rules, strict=False
    ):
        draws[strategy, : len(levels)] = np.column_stack((levels - each.mean, weights))
    return draws


def links_of(matrix: Any) -> Links:
    return Links(matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32), matrix.data)


def _links(problem: Problem) -> tuple[Links, Links, Links, Floats]:
    """Partners, models, followers, and the strengths that the rule sees."""
    partners, copying = links_of(problem.graph.adjacency), problem.copying_graph
    models = partners if problem.replacement is None else links_of(copying.adjacency)
    if not copying.is_directed:
        return partners, models, models, copying.strengths
    outgoing = copying.adjacency.T.tocsr()
    # A parent picks among its outgoing edges, and any other target among its incoming ones.
    strengths = outgoing.sum(axis=1) if problem.rule.target == "offspring" else copying.strengths
    return partners, models, links_of(outgoing), np.asarray(strengths)


def _blank_records(count: int, stride: int = _LINE) -> NDArray[np.uint8]:
    """[record, byte], with each record on a line of the cache."""
    memory = np.zeros(count * stride + _LINE, dtype=np.uint8)
    first = -memory.ctypes.data % _LINE
    return memory[first : first + count * stride].reshape(count, stride)


def _records(degrees: NDArray[Any], strengths: NDArray[Any]) -> Any:
    records = _blank_records(len(degrees)).view(RECORD)[:, 0]
    records["degree"], records["strength"] = degrees, strengths
    # What the rule was not seen to use is never computed, and must not pass for a value.
    records["fitness"] = records["aspiration"] = records["dissatisfaction"] = math.nan
    return records


def _own_rows(graph: Graph) -> tuple[Indices, Any]:
    degrees = np.diff(graph.adjacency.indptr)
    return np.arange(graph.size, dtype=np.uint32), _records(degrees, graph.strengths)


def _table(graph: Graph) -> tuple[Indices, Any]:
    """Each node's row among D, and a record for each degree, count of C neighbours and strategy."""
    degrees, kinds = np.unique(np.diff(graph.adjacency.indptr), return_inverse=True)
    sizes = 2 * (degrees.astype(np.int64) + 1)
    first_rows = np.cumsum(sizes) - sizes
    records = _records(np.repeat(degrees, sizes), np.repeat(degrees, sizes))
    places = np.arange(len(records)) - np.repeat(first_rows, sizes)
    records["c_neighbours"], records["is_c"] = np.divmod(places, 2)
    return first_rows[kinds].astype(np.uint32), records


def layout_of(built_in: tuple[str, ...], own_fields: list[str]) -> np.dtype[Any]:
    """A function's view of a copy: the fields of the record that it may see, and the extras."""
    extras = ["other_payoff", *own_fields]
    places = {name: RECORD.fields[name][:2] for name in RECORD.names or ()}  # type: ignore[index]
    places |= {name: (np.dtype(float), _LINE + 8 * n) for n, name in enumerate(extras)}
    names = [*built_in, *own_fields]
    return np.dtype(
        {
            "names": names,
            "formats": [places[name][0] for name in names],
            "offsets": [places[name][1] for name in names],
            "itemsize": _LINE * (1 + math.ceil(8 * len(extras) / _LINE)),
            "aligned": True,
        }
    )


def _function(
    call: Call, built_in: tuple[str, ...], own_fields: list[str], links: Links
) -> Function:
    layout = layout_of(built_in, own_fields)
    most_neighbours = int(np.diff(links.starts).max()) if call.reading.uses_neighbours else 1
    memory = _blank_records(1 + most_neighbours, layout.itemsize)
    return Function(
        address=compiled_call(call, layout).address,
        numbers=np.array([*call.numbers, *call.named.values()], dtype=float),
        reads_neighbours=call.reading.uses_neighbours,
        copies=memory[:, :_LINE].view(RECORD)[:, 0],
        extras=memory[:, _LINE:].view(float),
    )


def _compute_records(population: Population, problem: Problem) -> Floats:
    """Fill in the payoffs and all that follows. Return the size of each row's payoffs."""
    records, N = population.records, problem.graph.size
    if population.is_tabled:
        _compute_table(population, problem)
        sizes = np.zeros(records["degree"].max() + 1)
        np.maximum.at(sizes, records["degree"], np.abs(records["payoff"]))
        return np.asarray(sizes[records["degree"]])
    sizes, mixed = np.zeros(N), np.random.default_rng(0).random(N) < 0.5
    for is_c in (mixed, ~mixed, np.ones(N), np.zeros(N)):
        _put(population, is_c)
        raise_any_fault(population, problem)
        sizes = np.maximum(sizes, np.abs(records["payoff"]))
    return np.asarray(np.maximum(sizes, np.median(sizes)))


def _put(population: Population, is_c: NDArray[Any]) -> None:
    """`assign`, through the one kernel that every use of the engine compiles."""
    no_nodes = np.zeros(0, dtype=np.uint32)
    fill_flip_probabilities(population, is_c.astype(np.uint8)[None], no_nodes, np.empty((1, 0)))


def _compute_table(population: Population, problem: Problem) -> None:
    """Refresh every row, as if it were the only row of a node of its own."""
    rows = np.arange(len(population.records), dtype=np.uint32)
    no_fields = np.zeros((0, FIRST_OWN_FIELD))
    _put(population._replace(is_tabled=False, rows=rows, fields=no_fields), np.zeros(0))
    if population.fault[0]:  # name a node that can have this row
        degree = population.records["degree"][int(population.fault[1])]
        population.fault[1] = np.argmax(np.diff(population.partners.starts) == degree)
        raise_any_fault(population, problem)


def _with_exact_ties(population: Population, problem: Problem, sizes: Floats) -> Population:
    """Make payoffs and aspirations that are equal on paper equal to the last digit."""
    terms = population.records["degree"] * population.game.reads_neighbours
    errors = (_ROUNDINGS + np.finfo(float).eps * terms) * sizes
    scale = float(np.median(sizes[population.rows]))
    population = population._replace(payoff_scale=scale, payoff_errors=errors)
    if problem.aspiration_range:
        error = _ROUNDINGS * max(map(abs, problem.aspiration_range))
        for means in (population.aspirations, population.fields[:, :FIRST_OWN_FIELD]):
            distinct, places = np.unique(means, return_inverse=True)
            simple = [simplest_fraction.py_func(mean, scale, error) for mean in distinct]  # type: ignore[attr-defined]
            means[:] = np.array(simple)[places]
    _compute_records(population, problem)
    return population


def _residues(population: Population, problem: Problem) -> Floats:
    """For D and for C, whether the rule's tiny values in a population of one kind are rounding.

    A rule such as "1 less the share of like neighbours" leaves about 1e-16 there. Strong selection
    can also make a probability that small, but not at delta = 0.
    """
    uniform = np.repeat([[True], [False]], problem.graph.size, axis=1)

    def largest(population: Population) -> Floats:
        by_rule = population._replace(mutation=0.0, is_synchronous=True, targets_offspring=False)
        return np.asarray(flips_in(by_rule, problem, uniform).max(axis=1)[::-1])

    found = largest(population)
    is_residue = (found > _SMALLEST_RESIDUE) & (found <= ROUNDING)
    if is_residue.any() and problem.delta:
        is_residue &= largest(_population_of(replace(problem, delta=0.0))) <= ROUNDING
    return np.where(is_residue, ROUNDING, 0.0)
