"""Sigma and the critical b/c, exact at finite N.

C is favoured where rho_C > rho_D from the same start or, if no strategy takes over for good, where
its abundance is above 1/2. Its advantage at first order is linear in the payoffs under the built-in
rules, so two games give it for all. Under any other rule that has to be checked.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aspiration.errors import InputError
from aspiration.methods.options import Options
from aspiration.methods.questions import absorbing_strategies
from aspiration.methods.results import Threshold
from aspiration.methods.simulate import threshold as sampled
from aspiration.methods.weak import copying, states
from aspiration.model.games import Game
from aspiration.model.problem import NO_GAME, Problem

_FOR_BEING_C, _FOR_A_C_PARTNER = Game(1, 1, 0, 0), Game(1, 0, 1, 0)
_TRIAL_SIZES = (0.1, 1, 10, 100)  # of the random games on which linearity is checked
_ACCURACY = 1e-9  # of a solve on all states
_INSTEAD = "critical finds where C is favoured in one family of games"


class Effects(NamedTuple):
    """In the donation game the advantage of C is b * partner - c * own + without_payoffs."""

    own: float
    partner: float
    without_payoffs: float
    uncertainty: float  # of `own` and `partner`
    has_sigma: bool = True


def needs_sampling(problem: Problem) -> bool:
    """It lists no edges."""
    return sampled.SUPPORT.covers(problem) and copying.limit_passed(problem) is not None


def check(problem: Problem, options: Options) -> None:
    given = problem.choices.keys() & {"start", "mutants"}
    if given and not absorbing_strategies(problem):
        raise InputError(
            f"{'with mutation' if problem.mutation else f'under {problem.rule.name}'} a threshold "
            f"is about the long run, which forgets its start; give no {min(given)}"
        )
    if limit := copying.limit_passed(problem):
        advice = "no method gives this threshold, but --method simulate answers for one game"
        states.check(problem, limit, "use --method simulate" if needs_sampling(problem) else advice)


def solve(problem: Problem, options: Options) -> Threshold:
    check(problem, options)
    effects_of = _effects_on_states if copying.limit_passed(problem) else _effects_of_copying
    own, partner, without_payoffs, zero, has_sigma = effects_of(problem, options)
    if abs(partner) <= zero:
        partner = 0.0
    sigma = (own + partner) / (own - partner) if has_sigma and abs(own - partner) > zero else None
    notes: tuple[str, ...] = ()
    if not has_sigma:
        notes = ("The rule treats C and D differently, so no sigma describes every game.",)
    elif sigma is not None and own < partner:
        notes = (
            "Here the usual inequality is reversed: C is favoured if sigma R + S < T + sigma P.",
        )
    burden = own - without_payoffs / options.cost
    if partner == 0:
        is_favoured = burden < -zero - 1e-15 * abs(own)
        return Threshold(sigma, None, "always" if is_favoured else "never", notes=notes)
    ratio = burden / partner + 0.0
    return Threshold(sigma, ratio, "above" if partner > 0 else "below", notes=notes)


def _effects_of_copying(problem: Problem, options: Options) -> Effects:
    own, partner = (
        copying.advantage_of(replace(problem, game=game, delta=0.0), options)
        for game in (_FOR_BEING_C, _FOR_A_C_PARTNER)
    )
    return Effects(own.from_payoffs, partner.from_payoffs, own.from_aspirations, own.uncertainty)


def _effects_on_states(problem: Problem, options: Options) -> Effects:
    def advantage(game: Game) -> float:
        return _advantage_on_states(replace(problem, game=game, delta=0.0), options)

    constant = advantage(NO_GAME)
    of_payoffs = np.array([advantage(Game(*unit)) - constant for unit in np.eye(4)])
    of_R, of_S, of_T, of_P = of_payoffs.tolist()
    own, partner = of_R + of_S, of_R + of_T
    zero = _ACCURACY * (float(np.abs(of_payoffs).max()) + abs(constant) + 0.01)

    rng = np.random.default_rng(0)
    games = [Game(*rng.uniform(-size, size, 4)) for size in _TRIAL_SIZES]
    if abs(partner) > zero:
        games.append(Game.donation((own * options.cost - constant) / partner, options.cost))
    for game in games:
        error = advantage(game) - constant - of_payoffs @ game.payoffs
        if abs(error) > 10 * zero * max(1, *map(abs, game.payoffs)):
            raise InputError(
                f"under the rule {problem.rule.name} the first order in delta is not linear in the "
                f"payoffs, so there is no sigma and no one critical b/c; {_INSTEAD}"
            )
    alike = replace(problem, game=NO_GAME, alpha_d=problem.alpha_c, aspirations=None)
    biases = of_R + of_P, of_S + of_T, _advantage_on_states(alike, options)
    return Effects(own, partner, constant, zero, has_sigma=max(map(abs, biases)) <= 10 * zero)


def _advantage_on_states(problem: Problem, options: Options) -> float:
    """The slope of (rho_C - rho_D) / 2, or that of the abundance."""
    if len(absorbing := absorbing_strategies(problem)) == 1:
        raise InputError(
            f"under the rule {problem.rule.name} only {absorbing} can take over for good, so there "
            "is no threshold; give a mutation rate"
        )
    if absorbing:
        ((neutral_c, neutral_d, slope_c, slope_d),) = states.fixation(problem, options)
        lead, slope = neutral_c - neutral_d, (slope_c - slope_d) / 2
    else:
        neutral, slope = states.abundance(problem, options)
        lead = neutral - 0.5
    if abs(lead) > _ACCURACY:
        raise InputError(
            f"the rule {problem.rule.name} can favour {'C' if lead > 0 else 'D'} even at "
            f"delta = 0, so weak selection has no threshold; {_INSTEAD}"
        )
    return float(slope)
