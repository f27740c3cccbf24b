"""The commands that ask one question. Their flags are the arguments of the API's functions."""

import argparse
import inspect
import json
import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from aspiration import api, summaries
from aspiration.errors import InputError
from aspiration.methods.options import ESTIMATORS
from aspiration.methods.questions import METHODS
from aspiration.model.games import AnyGame, game_from
from aspiration.model.parameters import Parameter, spelt
from aspiration.model.problem import PARAMETERS
from aspiration.networks.reading import FORMATS
from aspiration.networks.specs import FAMILIES, usage
from aspiration.numbers import real

_PLACEHOLDERS = {
    "number": "X",
    "count": "N",
    "distribution": "ALPHA",
    "nodes": "NODE,...",
    "graph": "SPEC",
}

# For each flag that gives the game: its placeholder, its meaning, and the keys of its form.
_GAMES = {
    "payoffs": ("R,S,T,P", "any 2x2 game", ("R", "S", "T", "P")),
    "donation": ("B,C", "the donation game's benefit and cost", ("b", "c")),
    "public_goods": ("SYNERGY,COST", "a public goods game around each node", ("synergy", "c")),
    "group_payoffs": (
        "A0,A1,...:B0,B1,...",
        "a game of several players: what C and D earn with 0, 1, ... cooperating co-players",
        ("group_payoffs",),
    ),
    "game": ("FILE.py:FUNCTION", "your own payoff function", ("game",)),
}

# For each argument that is no parameter of the model: its placeholder, or None for a switch.
_SETTINGS: dict[str, tuple[str | None, str]] = {
    "times": (None, "add the mean steps to absorption and to fixation"),
    "by_node": (None, "add the answer for one mutant on each node"),
    "between": ("LOW,HIGH", "the interval in which to look"),
    "graphs": ("M", "the mean over M draws of a random family of graphs"),
    "distribution": (None, "add the probability of each count of C"),
    "steps": ("N", "the length of each run, in steps"),
    "sweeps": ("X", "the length of each run, in updates of each node"),
    "window": ("F", "add the mean over this last share of each run, such as 0.1"),
    "picture": ("FILE", "draw the answer to this PNG or PDF; a trajectory also to a GIF"),
    "cost": ("C", "the cost in the donation game (default 1)"),
    "runs": ("N", "how many runs to simulate"),
    "precision": ("X", "simulate until the standard error is this small, such as 0.01 for 1%%"),
    "seed": ("N", "of a simulation, and of the draws of --graphs (default 0)"),
    "budget": ("N", "give up when one simulated run takes more events"),
    "estimator": ("NAME", f"of a simulated rho: {', '.join(ESTIMATORS)} (default auto)"),
    "threads": ("N", "default: every core; the numbers do not depend on it"),
}
_READING: dict[str, tuple[str | None, str]] = {
    "format": ("NAME", f"read the file as one of {', '.join(FORMATS)}"),
    "clean": (
        None,
        "drop self-loops, merge repeated and opposite edges, keep the largest component",
    ),
    "columns": ("NAMES", "what a file's columns are, from the left, such as time,source,target"),
    "weight": ("NAME", "the column or attribute that holds the weights"),
    "unweighted": (None, "ignore all weights"),
}
_READING |= {
    f"replacement_{name}": (placeholder, f"as --{name}, for the replacement graph")
    for name, (placeholder, _) in _READING.items()
}


def add_commands(commands: Any) -> None:
    for question, purpose in (
        (api.fixation, "the probabilities that C, or D, takes over"),
        (api.threshold, "sigma and the critical b/c, at finite N"),
        (api.abundance, "the mean share of C in the long run"),
        (api.trajectory, "the mean share of C over time, and pictures of it"),
        (api.critical, "the value of a parameter at which C starts to be favoured"),
    ):
        parser = commands.add_parser(
            question.__name__, help=purpose, argument_default=argparse.SUPPRESS
        )
        parser.set_defaults(run=partial(_ask, question))
        _add_flags(parser, question)


def _add_flags(parser: argparse.ArgumentParser, question: Callable[..., object]) -> None:
    arguments = inspect.signature(question).parameters
    model, how = parser.add_argument_group("the model"), parser.add_argument_group("the answer")
    if "between" in arguments:
        parser.add_argument("name", metavar="NAME", help="such as b, synergy, or a name of --set")
    families = "; ".join(map(usage, FAMILIES))
    model.add_argument(
        "--graph", required=True, metavar="SPEC", help=f"a network file, or one of: {families}"
    )
    if "game" in arguments:
        game = model.add_mutually_exclusive_group(required=True)
        for name, (numbers, meaning, _) in _GAMES.items():
            game.add_argument(_flag(name), metavar=numbers, help=meaning)
    for name, parameter in PARAMETERS.items():
        if name in arguments:
            flag = "--set" if parameter.kind == "numbers" else _flag(name)
            model.add_argument(flag, dest=name, **_flag_settings(parameter))
    if "method" in arguments:
        how.add_argument(
            "--method", choices=METHODS[question.__name__], help="default: exact where affordable"
        )
    for group, settings in ((how, _SETTINGS), (parser.add_argument_group("networks"), _READING)):
        for name, (placeholder, meaning) in settings.items():
            if name in arguments and placeholder:
                is_required = arguments[name].default is inspect.Parameter.empty
                group.add_argument(
                    _flag(name), metavar=placeholder, help=meaning, required=is_required
                )
            elif name in arguments:
                group.add_argument(_flag(name), action="store_true", help=meaning)
    how.add_argument("--json", action="store_true", default=False, help="print one JSON object")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _flag_settings(parameter: Parameter) -> dict[str, Any]:
    if parameter.kind == "switch":
        return {"action": "store_true", "help": parameter.help}
    if parameter.kind == "numbers":
        return {"action": "append", "metavar": "NAME=VALUE", "help": parameter.help}
    default = "" if parameter.is_required else spelt(parameter.default)
    settings: dict[str, Any] = {
        "help": parameter.help + (f" (default {default})" if default else ""),
    }
    if parameter.kind == "name":
        return settings | {"choices": parameter.choices}
    return settings | {"metavar": _PLACEHOLDERS.get(parameter.kind, parameter.kind.upper())}


def _ask(question: Callable[..., Any], given: argparse.Namespace) -> str:
    arguments = {name: value for name, value in vars(given).items() if name not in ("run", "json")}
    for name in _GAMES.keys() & arguments.keys():
        arguments["game"] = _game(name, arguments.pop(name))
    if "parameters" in arguments:
        arguments["parameters"] = _settings(arguments["parameters"])
    answer = question(**arguments, progress=True)
    for sentence in summaries.what_was_read(answer):
        print(sentence, file=sys.stderr)
    return json.dumps(answer.as_dict()) if given.json else summaries.as_text(answer)


def _game(name: str, text: str) -> AnyGame:
    placeholder, _, keys = _GAMES[name]
    if len(keys) == 1:
        return game_from({keys[0]: text})
    parts, symbols, flag = text.split(","), placeholder.split(","), _flag(name)
    if len(parts) != len(keys):
        raise InputError(f"{flag} takes {len(keys)} numbers, as {placeholder}, not {text!r}")
    given = zip(keys, parts, symbols, strict=True)
    return game_from({key: real(part, f"{symbol} in {flag}") for key, part, symbol in given})


def _settings(texts: list[str]) -> dict[str, str]:
    settings = {}
    for text in texts:
        name, equals, value = map(str.strip, text.partition("="))
        if not (name and equals):
            raise InputError(f"--set takes NAME=VALUE, such as noise=0.1, not {text!r}")
        if name in settings:
            raise InputError(f"--set gives {name} twice")
        settings[name] = value
    return settings
