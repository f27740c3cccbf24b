"""What the standard errors of the two questions share."""

Z_95 = 1.959963984540054

# An outcome that n runs never showed may still have a probability of 3 / n, at 95% confidence.
# So a standard error allows for the shift that this many such outcomes would make.
UNSEEN = 2.0


def t_limit(runs: int, probability: float) -> float:
    """What |mean| / standard error exceeds with this probability, by Student's t."""
    from scipy.special import stdtrit

    return float(-stdtrit(runs - 1, probability / 2))


def widening(runs: int) -> float:
    """The factor on a standard error from so few runs, with which 1.96 of it cover 95%."""
    return t_limit(runs, 0.05) / Z_95
