"""The `aspiration` command."""

import argparse
import json
import os
import re
import sys
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path
from typing import NoReturn

from aspiration import api, summaries
from aspiration.errors import AspirationError, InputError
from aspiration.methods import METHODS
from aspiration.methods.options import ESTIMATORS
from aspiration.model.games import Game
from aspiration.model.graph_specs import FAMILIES, usage
from aspiration.model.laws import LAW_USAGES
from aspiration.model.numbers import real
from aspiration.model.rules import RULES

_REFUSED, _INTERRUPTED = 2, 130


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: object) -> None:
        super().__init__(**settings, allow_abbrev=False)  # type: ignore[arg-type]
        # argparse would take values such as -1,0,2,1 and -1e-3 for options.
        self._negative_number_matcher = re.compile(r"-(\.?\d|inf|nan)", re.IGNORECASE)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}; see `{self.prog} --help`")


def main(arguments: Sequence[str] | None = None) -> int:
    try:
        given = _parser().parse_args(arguments)
        print(given.run(given), flush=True)
    except BrokenPipeError:  # the reader, such as head, has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except AspirationError as error:
        print(f"aspiration: {error}", file=sys.stderr)
        return _REFUSED
    except MemoryError:
        print(
            "aspiration: out of memory; choose a smaller graph or another method", file=sys.stderr
        )
        return _REFUSED
    except KeyboardInterrupt:
        print("aspiration: interrupted", file=sys.stderr)
        return _INTERRUPTED
    return 0


def _parser() -> _Parser:
    parser = _Parser(prog="aspiration", description="Fixation probabilities of games on graphs.")
    parser.add_argument("--version", action="version", version=version("aspiration"))
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    fixation = commands.add_parser("fixation", help="the chances that one C, or one D, takes over")
    fixation.set_defaults(run=_fixation)
    _add_population(fixation)
    game = fixation.add_mutually_exclusive_group(required=True)
    game.add_argument("--payoffs", metavar="R,S,T,P", help="any 2x2 game")
    game.add_argument("--donation", metavar="B,C", help="the donation game's benefit and cost")
    add = fixation.add_argument
    add("--delta", required=True, metavar="X", help="the strength of selection")
    add("--method", choices=METHODS, help="default: exact where it is affordable, else simulate")
    add("--mutants", default=1, metavar="N", help="how many start, placed uniformly (default 1)")
    add("--times", action="store_true", help="add the mean steps to absorption and to fixation")
    add("--threads", metavar="N", help="default: every core; the numbers do not depend on it")
    add = fixation.add_argument_group("simulation").add_argument
    add("--runs", metavar="N", help="for each of C and D (default 100000)")
    add("--precision", metavar="X", help="in place of --runs: run until stderr / rho <= X")
    add("--seed", default=0, metavar="N", help="default 0")
    add(
        "--budget",
        metavar="N",
        help="give up when a run takes more events (default 2e8 or 100 N^2)",
    )
    add("--estimator", choices=ESTIMATORS, default="auto", help="default auto")

    threshold = commands.add_parser("threshold", help="sigma and the critical b/c, at finite N")
    threshold.set_defaults(run=_threshold)
    _add_population(threshold)
    threshold.add_argument("--cost", default=1, metavar="C", help="default 1")

    init = commands.add_parser("init", help="make a study folder in which snakemake runs")
    init.set_defaults(run=_init)
    init.add_argument("directory", type=Path, metavar="DIR")

    check = commands.add_parser("check", help="validate the study's config, or a variant of it")
    check.set_defaults(run=_check)
    check.add_argument("files", nargs="*", type=Path, metavar="FILE")
    return parser


def _add_population(parser: argparse.ArgumentParser) -> None:
    add, families = parser.add_argument, "; ".join(map(usage, FAMILIES))
    add("--graph", required=True, metavar="SPEC", help=f"a network file, or one of: {families}")
    add("--rule", choices=RULES, default="aspiration", help="default aspiration")
    laws = f"a number (default 0); {'; '.join(LAW_USAGES)}"
    add("--alpha-c", default=0, metavar="LAW", help=f"the aspiration of C: {laws}")
    add("--alpha-d", default=0, metavar="LAW", help="the aspiration of D, likewise")
    add("--json", action="store_true", help="print one JSON object")


def _numbers(text: str, flag: str, names: str) -> list[float]:
    parts, symbols = text.split(","), names.split(",")
    if len(parts) != len(symbols):
        raise InputError(f"{flag} takes {len(symbols)} numbers, as {names}, not {text!r}")
    return [real(part, f"{name} in {flag}") for part, name in zip(parts, symbols, strict=True)]


def _fixation(given: argparse.Namespace) -> str:
    if given.payoffs is not None:
        game = Game(*_numbers(given.payoffs, "--payoffs", "R,S,T,P"))
    else:
        game = Game.donation(*_numbers(given.donation, "--donation", "B,C"))
    handled = {"run", "payoffs", "donation", "json"}
    settings = {name: value for name, value in vars(given).items() if name not in handled}
    result = api.fixation(game=game, progress=True, **settings)
    return json.dumps(result.as_dict()) if given.json else summaries.of_fixation(result)


def _threshold(given: argparse.Namespace) -> str:
    cost = real(given.cost, "the cost")
    result = api.threshold(
        given.graph, rule=given.rule, alpha_c=given.alpha_c, alpha_d=given.alpha_d, cost=cost
    )
    return json.dumps(result.as_dict()) if given.json else summaries.of_threshold(result)


def _init(given: argparse.Namespace) -> str:
    from aspiration.study.scaffold import create  # the study layer is slow to import

    create(given.directory)
    return f"Made a study in {given.directory}. Build it there with: snakemake --cores all"


def _check(given: argparse.Namespace) -> str:
    from aspiration.plots.catalog import FIGURES
    from aspiration.study.config import describe

    return describe(given.files, FIGURES)
