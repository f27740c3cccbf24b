"""The command's wall time, interpreter included."""

import os
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from benchmarks.measures import Measure, timed


def start_up() -> Iterator[Measure]:
    """the command, with its kernels cached"""
    program = Path(sys.executable).with_name("aspiration")
    question = "fixation --donation 8,1 --delta 0.01 --graph"
    for name, arguments, target in (
        ("--help", "--help", 1),
        ("exact on cycle:1000", f"{question} cycle:1000", 1),
        ("simulate 1,000 runs on regular:100,4", f"{question} regular:100,4 --runs 1000", None),
    ):
        call = partial(
            subprocess.run, [program, *arguments.split()], check=True, capture_output=True
        )
        yield Measure(name, timed(call)[0], "s", at_most=target)


def first_answer() -> Iterator[Measure]:
    """the first simulation on a new machine, which compiles its kernels"""
    program = Path(sys.executable).with_name("aspiration")
    question = "fixation --donation 8,1 --delta 0.01 --graph regular:100,4 --runs 1000 --rule"
    own_rule = f"{Path(__file__).parents[1]}/config/variants/own_rule.py:copy_the_best"
    for name, rule in (("a built-in rule", "aspiration"), ("a user's rule", own_rule)):
        with tempfile.TemporaryDirectory() as cache:
            call = partial(
                subprocess.run,
                [program, *question.split(), rule],
                check=True,
                capture_output=True,
                env=os.environ | {"NUMBA_CACHE_DIR": cache},
            )
            yield Measure(name, timed(call, repeats=1)[0], "s", at_most=12)


BENCHMARKS = (start_up, first_answer)
