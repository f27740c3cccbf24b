"""Evolutionary games on graphs, under aspiration-gated imitation and other update rules.

The names below and `study.tables.read_table` are the public API. The rest may change.
"""

from aspiration import summaries  # noqa: F401  (it gives the answers their form in a notebook)
from aspiration.api import abundance, critical, fixation, threshold, trajectory
from aspiration.errors import AspirationError, InputError, SolverError
from aspiration.methods.results import Abundance, Critical, Fixation, Threshold, Trajectory
from aspiration.model.games import Game
from aspiration.model.nodes import Neighbours, Node
from aspiration.model.rules import Rule
from aspiration.moved import forward_old_names
from aspiration.sweeps import sweep

__all__ = [
    "Abundance",
    "AspirationError",
    "Critical",
    "Fixation",
    "Game",
    "InputError",
    "Neighbours",
    "Node",
    "Rule",
    "SolverError",
    "Threshold",
    "Trajectory",
    "abundance",
    "critical",
    "fixation",
    "sweep",
    "threshold",
    "trajectory",
]

forward_old_names()
