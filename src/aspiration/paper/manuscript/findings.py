"""The distinct slips and the notes on scope, in words. The rows that cite them hold the checks."""

from aspiration.paper.claims import Finding

# ---- Slips that change a result

WELL_MIXED_FACTOR = Finding(
    "The well-mixed slope is N times too large",
    "changes a result",
    "The term in delta of rho_C needs a further factor 1/N.",
    "The slip starts in the second and third lines of (90), which have 1/N in place of 1/N^2. "
    "Eq. (91), for the cycle, has the right factor. Eq. (98) inherits the wrong one and also omits "
    "its remainder, and (13) repeats (98). The factor does not change the sign of the term, so the "
    "conditions (14) and (15) stand.",
)
CYCLE_WEIGHTS = Finding(
    "Two weights on the cycle are 2 too large",
    "changes a result",
    "In rho_C, the weights of R and S end in + 5 and - 5, not + 7 and - 3.",
    "The slip starts in (91), which sums the correct ratios of Appendix B. Eq. (10) repeats it, "
    "and the condition (11) follows from (10). As printed, adding a constant to every payoff would "
    "change rho_C at first order. The slip matters on small cycles, and the limit (12) stands.",
)
CYCLE_GAP = Finding(
    "The cycle's ratio overweights the aspirations",
    "changes a result",
    "The weight of Delta alpha is N - 1, not N.",
    "The slip starts in (92): the product (76) has N - 1 factors, and each adds Delta alpha once. "
    "Eq. (20) repeats it, and the condition (21) follows from (20). The slip matters on small "
    "cycles with unequal aspirations, and the limit (22) stands.",
)
DENOMINATOR = Finding(
    "Conclusion 2 has a wrong denominator",
    "changes a result",
    "The denominator under R is 3k^2, not 3k^3.",
    "The slip is in (17) alone, which is the condition of Conclusion 2. Section 4 uses the right "
    "form.",
    conclusions=(2,),
)
MIXING = Finding(
    "Conclusions 1 and 2 do not cover every large regular graph",
    "changes a result",
    "For k >= 3 and a game that is not additive, the graph must mix well and have few short loops.",
    "Random regular graphs do both, and in the game tested their error tends to less than 2%. On "
    "lattices and long rings it grows far beyond that. Additive games, which have R - S = T - P "
    "and include the donation game, are not affected. Nor are cycles, well-mixed populations, or "
    "Conclusions 3 to 5.",
    conclusions=(1, 2),
)

# ---- Slips on which no result depends

EXPONENTS = Finding(
    "Two exponents have changed places",
    "misprint",
    "In the second line, k_C belongs to q_C|C and k_D to q_D|C.",
    "Eq. (59) uses the right form.",
)
MOMENT_SIGN = Finding(
    "A second moment has the wrong sign",
    "misprint",
    "The first bracket of the fourth line needs a plus sign, as in (50).",
    "The last line is right.",
)
INTEGRAND = Finding(
    "Two lines of an integrand misstate the aspirations",
    "misprint",
    "The first line omits the term in Delta alpha, and the second has half of it.",
    "The third line is right, and (73) uses it.",
)
NO_REMAINDER = Finding(
    "A remainder is left out",
    "misprint",
    "The equality holds only up to terms of higher order in delta.",
)
REMAINDER_ORDER = Finding(
    "A remainder is weaker than meant",
    "misprint",
    "O(delta) stands for O(delta^2). As printed, the equation is still true.",
)
LETTERS = Finding(
    "The strategies are called A and B",
    "misprint",
    "The strategies A and B are called C and D in the rest of the paper.",
)
NAME_OF_RHO_D = Finding(
    "The defector's fixation probability is misnamed",
    "misprint",
    "The probability that one defector takes over is rho_D.",
)
GAMMAS_EXCHANGED = Finding(
    "Two symbols have changed places",
    "misprint",
    "By (7) the sum is Gamma_1 + 3 Gamma_0, and (9) follows from that.",
)
WRONG_APPENDIX = Finding(
    "A reference names the wrong appendix",
    "misprint",
    "The well-mixed ratio is derived in Appendix C.",
)
WRONG_CONDITION = Finding(
    "A reference names the wrong condition",
    "misprint",
    "Eq. (29) is the limit of (27), whereas the limit of (16) is (15).",
)
WRONG_DIRECTION = Finding(
    "A sentence describes the opposite step",
    "misprint",
    "The block of cooperators shrinks when a cooperator becomes a defector, as (79) has it.",
)
SIGMA_AS_PROBABILITY = Finding(
    "The structure coefficient is read as a probability",
    "misprint",
    "By (62), two neighbours play the same strategy with a probability that is greater than "
    "sigma / (1 + sigma), at every frequency of cooperators.",
    "No result uses the sentence: sigma is right as a weight in (27) and (28).",
)
REQUIRES = Finding(
    "A sufficient condition is called necessary",
    "misprint",
    "On a cycle, Delta alpha > 2c is enough to favour cooperation, but it is not needed if the "
    "benefit is large.",
    "No result uses the sentence, and (42) has the case of equal aspirations right.",
)

# ---- Sentences that are right within a limit

EXACT = Finding(
    "Only cycles and well-mixed populations are solved exactly",
    "scope",
    "For k >= 3 the expression is an approximation, as Section 5 says. A small error remains even "
    "as N grows.",
)
CONNECTIVITY = Finding(
    "More neighbours mean less cooperation, but not in every game",
    "scope",
    "The paper shows this for the donation game. More generally, the advantage of C falls with k "
    "whenever R + T > S + P, as in every Prisoner's Dilemma.",
)
INTENSITIES = Finding(
    "Strong selection can reverse the winner",
    "scope",
    "The results do not carry over to every intensity. Under strong selection, the strategy that "
    "weak selection favours can have the smaller fixation probability, in small and in large "
    "populations. This can happen once delta times the payoffs, or times the aspirations, is no "
    "longer small, and sooner in a game that is close to its threshold. The first-order values of "
    "rho_C and rho_D need more: the product of N, delta and the payoffs must be small.",
    "The five conclusions are stated for weak selection, so none of them changes.",
)
FINITE_GRAPHS = Finding(
    "Finite graphs can be solved by another method",
    "scope",
    "The sentence is a remark on the paper's own method. Coalescing random walks give the exact "
    "first order on a finite graph. For the donation game on any regular graph, the coefficient of "
    "delta in rho_C is (b (2N/k - 5) - c (3N - 5) + (N - 1) Delta alpha) / (4N).",
)
EFFECTIVE_GAME = Finding(
    "The effective game is equivalent for one test only",
    "scope",
    "The two games agree on whether rho_C > rho_D, which is what the passage is about. The "
    "probabilities themselves differ.",
)
UPDATE_RULE = Finding(
    "The update rule changes the probabilities in a well-mixed population",
    "scope",
    "The passage is about the condition (29), which is the same under the five rules that we "
    "tried. The fixation probabilities themselves differ between the rules.",
)
