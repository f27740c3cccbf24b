"""Fixation probabilities of games on graphs under aspiration-gated imitation."""
