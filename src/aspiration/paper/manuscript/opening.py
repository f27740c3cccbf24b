"""The abstract and Sections 1 and 2: Eqs. (1)-(6)."""

from aspiration.paper.claims import Claim, Definition, Instead
from aspiration.paper.derived import comparisons, limits, populations
from aspiration.paper.derived.populations import EVERY_FINITE, LARGE_GRAPH, each
from aspiration.paper.manuscript import recurring

ABSTRACT = (
    Claim(
        "abstract-exact",
        "The fixation probability derived for graph-structured populations is exact.",
        "rho_C = pair_integral",
        comparisons.beside_the_pair_integral,
        erratum=Instead(
            recurring.PRODUCT_FORMULA,
            each(
                limits.any_game,
                populations.cycle_at_strong_selection,
                populations.well_mixed_at_strong_selection,
            ),
            "It is exact for cycles and well-mixed populations, and an approximation for k >= 3.",
            "None: Section 5 draws the same distinction.",
        ),
    ),
    Claim(
        "abstract-threshold",
        "Cooperation is favoured once the difference in aspirations passes a critical value.",
        "diff(rho_C, mean_D) > 0; diff(rho_C, mean_C) = -diff(rho_C, mean_D) + O(delta**2)",
        EVERY_FINITE,
    ),
    Claim(
        "abstract-aspirations",
        "A higher aspiration of cooperators opposes cooperation; one of defectors promotes it.",
        "diff(rho_C, mean_C) < 0; diff(rho_C, mean_D) > 0",
        EVERY_FINITE,
    ),
    Claim(
        "abstract-connectivity",
        "Cooperation falls as the degree rises, from the cycle down to the well-mixed population "
        "(read for the donation game, where the paper shows it).",
        recurring.CONNECTIVITY_HARMS,
        each(limits.donation, LARGE_GRAPH),
    ),
    Claim(
        "abstract-connectivity-any-game",
        "Cooperation falls as the degree rises (read for any game, as the abstract names none).",
        "diff(rho_C - rho_D, k) < 0",
        LARGE_GRAPH,
        erratum=Instead(
            "R + T > S + P <=> diff(rho_C - rho_D, k) < 0",
            LARGE_GRAPH,
            "The advantage of C over D falls with k exactly when R + T > S + P, as in every "
            "Prisoner's Dilemma.",
            "None: Conclusion 5 is about the donation game.",
        ),
    ),
)

INTRODUCTION = (
    Definition(1, "The replicator equation, quoted as background."),
    Definition("pair-closure", "The pair approximation ignores players who are two edges away."),
    Claim(
        "death-birth-with-survival",
        "The rule is death-birth updating with a chance to survive: without that chance, the two "
        "coincide.",
        "rho_C = death_birth_rho_C",
        comparisons.never_satisfied,
    ),
)

MODEL = (
    Definition(2, "The payoff matrix (R, S; T, P)."),
    Definition(3, "The mean of the bounded random aspiration."),
    Definition(4, "The chance to keep one's strategy is g(delta (payoff - aspiration))."),
    Definition(5, "The chance to update is the complement of (4)."),
    Definition(6, "g is the Fermi function."),
    Claim(
        "fermi-expansion",
        "g(0) = 1/2 and g'(0) = 1/4, so under weak selection the chance to keep a strategy rises "
        "linearly with satisfaction and passes 1/2 where the payoff meets the aspiration.",
        """g(0) = 1/2; slope(g(delta)) = 1/4;
        g(delta*(Pi_I - alpha_I)) ~ 1/2 + delta*slope(g(delta))*(Pi_I - alpha_I);
        Pi_I > alpha_I <=> g(delta*(Pi_I - alpha_I)) > 1/2""",
        comparisons.one_individual,
    ),
    Claim(
        "other-intensities",
        "Weak-selection results remain a good approximation at other intensities (read as: within "
        "50% up to delta = 0.1).",
        "relative_error_of_first_order < 1/2",
        lambda: comparisons.beside_first_order(0.001, 0.01, 0.1),
        erratum=Instead(
            "relative_error_of_first_order < 1/100",
            lambda: comparisons.beside_first_order(0.0001, 0.001),
            "To first order, rho needs the product of N, delta and the payoffs to be small.",
            "None: the conclusions are stated for weak selection.",
        ),
    ),
)
