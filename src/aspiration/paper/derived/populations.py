"""The lists of settings that claims share, smallest population first."""

from collections.abc import Callable

from aspiration.paper.checking.settings import Setting, Settings
from aspiration.paper.derived import chains, limits, pairs
from aspiration.paper.derived.chains import LONG, cycle
from aspiration.paper.derived.solved import Values, at_one_point, to_first_order
from aspiration.paper.symbols import N, alpha_C, alpha_D, mean_C, mean_D

# Payoffs, then the two aspirations: a Prisoner's Dilemma, a snowdrift game and a stag hunt.
GAMES: tuple[Values, ...] = ((3, 0, 5, 1, 1, 2), (3, 1, 4, 0, 2, 0.5), (4, -1, 2, 1, 0, 1.5))
SMALL_GRAPHS = ("circulant:6:1,3", "circulant:6:1,2", "petersen")  # the first two are Figure 1's
OTHER_RULES = ("death-birth", "imitation", "birth-death", "pairwise")


def only(make: Callable[[], Setting]) -> Settings:
    return lambda: [make()]


def each(case: Callable[[Setting], Setting], *lists: Settings) -> Settings:
    """A special case of every setting in the lists."""
    return lambda: [case(setting) for settings in lists for setting in settings()]


PAIRS = only(pairs.pair_dynamics)
STEADY = only(pairs.steady_state)
WELL_MIXED = only(chains.well_mixed)
LARGE_GRAPH = only(limits.large_graph)
LARGE_CYCLE = only(limits.large_cycle)
LARGE_WELL_MIXED = only(limits.large_well_mixed)
EVERY_LARGE = each(limits.any_game, LARGE_GRAPH, LARGE_CYCLE, LARGE_WELL_MIXED)


def cycles(least: int) -> Settings:
    """Every cycle from the given size on."""
    return lambda: [*map(cycle, range(least, LONG)), chains.long_cycle()]


def cycle_of(size: int, state: int = 0) -> Settings:
    return lambda: [cycle(size, state)]


def long_blocks() -> list[Setting]:
    """The states i = 3, ..., N - 3 of a cycle."""
    sizes = (LONG, LONG + 2)
    return [chains.long_cycle(), *(cycle(n, state) for n in sizes for state in range(3, n - 2))]


def solved_cycles() -> list[Setting]:
    solved = [to_first_order("cycle:7", "exact"), to_first_order("cycle:100")]
    return [*cycles(3)(), *solved]


def solved_well_mixed() -> list[Setting]:
    base = chains.well_mixed()
    exact = [to_first_order(f"complete:{size}", "exact", base=base) for size in (2, 3, 7)]
    return [base, *exact, to_first_order("complete:12", base=base)]


def small_graphs() -> list[Setting]:
    return [to_first_order(graph, "exact") for graph in SMALL_GRAPHS]


def any_chains() -> list[Setting]:
    return [chains.any_chain(size) for size in (2, 3, 4)]


def _solved_chain(graph: str, base: Setting) -> Setting:
    return at_one_point(graph, GAMES[0], 0.7, base=base.where({alpha_C: mean_C, alpha_D: mean_D}))


def cycle_at_strong_selection() -> list[Setting]:
    return [_solved_chain("cycle:8", cycle(8))]


def well_mixed_at_strong_selection() -> list[Setting]:
    rates = [chains.mixed_rates(state) for state in range(1, 8)]
    return [_solved_chain("complete:8", chains.chain("", rates).where({N: 8}))]


EVERY_FINITE = each(limits.any_game, cycles(3), WELL_MIXED, STEADY, small_graphs)
