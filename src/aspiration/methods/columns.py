"""The column that a table gives to a parameter of a user's function."""

from dataclasses import fields

from aspiration.methods import results
from aspiration.methods.options import Options
from aspiration.methods.posing import OWN
from aspiration.model.games import GAME_KEYS
from aspiration.model.problem import PARAMETERS

_OF_ANSWERS = {name for answer in results.Result.__subclasses__() for name in answer.columns()}
# The other names that tables, a study's grids and the figures give a meaning of their own.
_OTHERS = """
    experiment graph N k mean_degree payoffs gap ratio updates step frames state edges source
    node node_index node_degree node_names node_by_node neighbours lattice_shape count_c probability
    stderr_probability limit_sigma limit_critical_ratio p_c boundary_S conclusion name between
    kind point problem solver reference key stream position repeat shade flat excess side
    graph_identity graph_notes graph_reading replacement_reading reading_notes
"""
_TAKEN = frozenset(
    {*_OF_ANSWERS, *_OTHERS.split(), *GAME_KEYS, *PARAMETERS}
    | {each.name for each in fields(Options)}
    | {f"{summary}_{name}" for summary in ("mean", "spread") for name in ("alpha_c", "alpha_d")}
    | {f"{name}_source" for name in ("graph", "game", *PARAMETERS)}
)


def column_of(parameter: str) -> str:
    """Its own name, unless that is taken: a user's b is the column parameters.b."""
    return OWN + parameter if parameter in _TAKEN else parameter
