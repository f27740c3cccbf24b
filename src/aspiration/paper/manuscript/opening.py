"""The abstract, Sections 1 and 2, and the opening of Section 3: Eqs. (1)-(6)."""

from aspiration.paper.claims import Claim, Correction, Definition, Misprint, Scope
from aspiration.paper.derived import comparisons, limits, mixing, populations
from aspiration.paper.derived.populations import EVERY_FINITE, LARGE_GRAPH, each
from aspiration.paper.manuscript import findings, recurring

ABSTRACT = (
    Claim(
        "abstract-exact",
        "The fixation probability is derived exactly, in well-mixed populations and on graphs. "
        "Sections 1 and 5 say which graphs: cycles.",
        recurring.PRODUCT_FORMULA,
        each(
            limits.any_game,
            populations.cycle_at_strong_selection,
            populations.well_mixed_at_strong_selection,
        ),
        quote="We derive an exact expression of the fixation probability",
        scope=Scope(findings.EXACT, "error_on_the_tree > 0", mixing.trees),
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
        quote="the cooperation level decreases as the connectivity increases",
        scope=Scope(
            findings.CONNECTIVITY, "R + T > S + P <=> diff(rho_C - rho_D, k) < 0", LARGE_GRAPH
        ),
    ),
)

INTRODUCTION = (
    Definition(1, "The replicator equation, quoted as background."),
    Definition("pair-closure", "The pair approximation ignores players who are two edges away."),
    Claim(
        "death-birth-with-survival",
        "The rule is death-birth updating in which the individual may survive: where it never "
        "does, the two coincide.",
        "rho_C = death_birth_rho_C",
        comparisons.never_satisfied,
    ),
)

MODEL = (
    Definition(2, "The payoff matrix (R, S; T, P)."),
    Definition(3, "The mean of the bounded random aspiration."),
    Definition(4, "The probability of keeping one's strategy is g(delta (payoff - aspiration))."),
    Definition(5, "The probability of updating is the complement of (4)."),
    Definition(6, "g is the Fermi function."),
    Claim(
        "fermi-expansion",
        "g(0) = 1/2 and g'(0) = 1/4, so under weak selection the probability of keeping a strategy "
        "rises linearly with satisfaction and passes 1/2 where the payoff meets the aspiration.",
        """g(0) = 1/2; slope(g(delta)) = 1/4;
        g(delta*(Pi_I - alpha_I)) ~ 1/2 + delta*slope(g(delta))*(Pi_I - alpha_I);
        Pi_I > alpha_I <=> g(delta*(Pi_I - alpha_I)) > 1/2""",
        comparisons.one_individual,
    ),
    Claim(
        "other-intensities",
        "Weak-selection results remain a good approximation at other intensities. The sentence "
        "gives no range or accuracy, so we read it as being about moderate selection. We test the "
        "winner that (22) predicts, for delta up to 0.1, with both aspirations 0, in games that "
        "are clear of its boundary.",
        "rho_C > rho_D <=> 2*R + S - T - 2*P + Delta_alpha > 0",
        comparisons.cycle_at_moderate_selection,
        quote="stay a good approximation for other selection intensities",
        scope=Scope(
            findings.INTENSITIES,
            "predicted_winner*winner < 0; error_under_weak_selection < 1/100; error_here > 1/2",
            comparisons.reversals,
        ),
    ),
)

FIXATION = (
    Misprint(
        "name-of-rho-d",
        "The name of the probability that one defector takes over.",
        "This probability is denoted by rho_C",
        Correction(findings.NAME_OF_RHO_D, {"rho_C": "rho_D"}),
    ),
)
