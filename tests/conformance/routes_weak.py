from dataclasses import replace

import networkx as nx
import pytest

from aspiration import Game
from aspiration.methods import weak
from aspiration.methods.options import Options
from aspiration.methods.support import ANY, Support
from aspiration.methods.weak import abundance, copying
from aspiration.model.games import GroupGame, OwnGame, PublicGoods
from aspiration.model.node_choices import PersonalAspirations
from aspiration.model.rules import RULES
from conformance import Route, reference
from conformance.cases import AT_OWN_RATE, CONFORMIST, GAMES, second_graph

FIXATION = "rho_c", "rho_d", "slope_c", "slope_d"
FIRST_ORDER = ("delta", "fitness")  # both fitness maps are 1 + delta * payoff there


def shared_goods(node, neighbours):
    """It is linear, reads nodes two steps away, and pays hubs more."""
    earned = 0.3 * node.degree - 0.7 * node.is_c
    for other in neighbours:
        earned += 0.5 * other.c_neighbours / other.degree
        if other.is_c:
            earned += 2 * other.weight / other.strength
    return earned


def close(**values):
    return {name: pytest.approx(value, abs=1e-8) for name, value in values.items()}


def fixation_by(reaches):
    def answer(problem):
        assert reaches(problem)
        found = weak.solve(replace(problem, delta=0), Options())
        return close(**{name: getattr(found, name) for name in FIXATION})

    return answer


def abundance_by(reaches):
    def answer(problem):
        assert reaches(problem)
        found = abundance.solve(replace(problem, delta=0), Options())
        return close(neutral=found.abundance_c, slope=found.slope)

    return answer


def true_fixation(problem):
    def rhos(at):
        return list(map(reference.fixation(at).get, FIXATION[:2]))

    neutral, slopes = with_slope(rhos, problem)
    return dict(zip(FIXATION, (*neutral, *slopes), strict=True))


def true_abundance(problem):
    return dict(zip(("neutral", "slope"), with_slope(reference.abundance, problem), strict=True))


def with_slope(quantity, problem):
    return quantity(replace(problem, delta=0)), reference.slope(quantity, problem)


def for_closed_forms(problem):
    """Where they need an additive game, or one level for C and D, they get it."""
    if not copying.triples_have_closed_form(problem):
        problem = replace(problem, game=Game(2.0, -0.3, 2.7, 0.4))
    if not copying.pairs_have_closed_form(problem):
        levels = PersonalAspirations.of("equal", problem.aspirations.levels[:, [0, 0]])
        problem = replace(problem, aspirations=levels if problem.start else None)  # else idle
    return problem


def by_closed_form(problem):
    return copying.limit_passed(problem) is None and copying.pairs_have_closed_form(problem)


def by_lineages(problem):
    is_solved = not copying.pairs_have_closed_form(problem) or not problem.rule.only_copies
    return copying.limit_passed(problem) is None and is_solved


def on_states(problem):
    return copying.limit_passed(problem) is not None


def for_states(problem):
    """What the lineages would take gets a game that they do not."""
    if problem.rule.name == "pure-aspiration":  # its first order is the same under both schedules
        problem = replace(problem, schedule="asynchronous")
    if copying.limit_passed(problem):
        return problem
    return replace(problem, game=GAMES[GroupGame])


IRREGULAR, SYMMETRIC = [nx.wheel_graph(6)], ["cycle:6", "complete:5"]
LINEAR = {
    "game": [
        GAMES[Game],
        GAMES[PublicGoods],
        GroupGame((0.2, 1.2, 2.2), (0.9, 1.9, 2.9)),
        OwnGame(shared_goods),
    ],
    "replacement": [None, second_graph],
}
MUTATION = {"mutation": 0.05}
_ANY_MODEL = dict.fromkeys(
    ("rule", "aggregation", "schedule", "parameters", "aspirations", "replacement", "nodes"), ANY
)
_KINDS = tuple(GAMES)
_RULES = [*copying.COPYING_RULES, CONFORMIST, AT_OWN_RATE]
ROUTES = [
    Route(
        copying.CLOSED_FORMS,
        [*SYMMETRIC, "regular:6,3"],
        fixation_by(by_closed_form),
        true_fixation,
        adapt=for_closed_forms,
        blind_to=FIRST_ORDER,
    ),
    Route(
        copying.CLOSED_FORMS_WITH_MUTATION,
        SYMMETRIC,
        abundance_by(by_closed_form),
        true_abundance,
        MUTATION,
        blind_to=FIRST_ORDER,
    ),
    Route(
        copying.LINEAGES,
        IRREGULAR,
        fixation_by(by_lineages),
        true_fixation,
        varies=LINEAR,
        blind_to=FIRST_ORDER,
    ),
    Route(
        copying.LINEAGES_WITH_MUTATION,
        IRREGULAR,
        abundance_by(by_lineages),
        true_abundance,
        MUTATION,
        varies=LINEAR,
        blind_to=FIRST_ORDER,
    ),
    Route(
        Support("fixation on states", _ANY_MODEL | {"mutants": ANY, "start": ANY}, _KINDS),
        [*IRREGULAR, "complete:5"],
        fixation_by(on_states),
        true_fixation,
        varies={"rule": _RULES},
        adapt=for_states,
        blind_to=FIRST_ORDER,
    ),
    Route(
        Support("abundance on states", _ANY_MODEL | {"mutation": ANY}, _KINDS),
        [*IRREGULAR, "complete:5"],
        abundance_by(on_states),
        true_abundance,
        MUTATION,
        varies={"rule": [*_RULES, RULES["pure-aspiration"]]},
        adapt=for_states,
        blind_to=FIRST_ORDER,
    ),
]
