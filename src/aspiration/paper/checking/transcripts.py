"""How a printed formula is written down: Python arithmetic, joined by relations.

    transcript := sentence (";" sentence)*
    sentence   := [chain ("<=>" | "=>")] chain
    chain      := member (("=" | "~" | "!=" | "<" | ">" | "<=" | ">=") member)+

"~" stands for the paper's "approximately equal". Relations have a space on both sides.
"""

import ast
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from types import CodeType
from typing import Any

import sympy as sp

_RELATION = re.compile(r" (=|~|!=|<|>|<=|>=) ")
_CONNECTIVE = re.compile(r" (<=>|=>) ")
_REMAINDER = re.compile(r"( \+ )?O\(delta[*\d]*\)")
_INTEGER = re.compile(r"\b\d+\b")


@dataclass(frozen=True)
class Step:
    """One relation sign. In a run of equalities, `left` is the run's first member."""

    left: str
    relation: str
    right: str
    connective: str = ""
    premises: tuple["Step", ...] = ()

    @property
    def is_inequality(self) -> bool:
        return self.relation[0] in "<>"

    def __str__(self) -> str:
        own = f"{self.left} {self.relation} {self.right}"
        if not self.premises:
            return own
        rest = "".join(f" {premise.relation} {premise.right}" for premise in self.premises)
        return f"{self.premises[0].left}{rest} {self.connective} {own}"


def on_one_line(text: str) -> str:
    return " ".join(text.split())


def without_remainders(text: str) -> str:
    return _REMAINDER.sub("", on_one_line(text))


def steps_of(transcript: str) -> list[Step]:
    steps = []
    for sentence in on_one_line(transcript).split("; "):
        *lead, chain = _CONNECTIVE.split(sentence)
        for step in _links(chain):
            if lead and step.is_inequality:
                step = Step(step.left, step.relation, step.right, lead[1], _links(lead[0]))
            steps.append(step)
    return steps


def _links(chain: str) -> tuple[Step, ...]:
    left, *rest = _RELATION.split(chain)
    if not rest:
        raise ValueError(f"no relation in the transcript {chain!r}")
    links = []
    for relation, right in zip(rest[::2], rest[1::2], strict=True):
        links.append(Step(left, relation, right))
        if links[-1].is_inequality:
            left = right
    return tuple(links)


def names_in(step: Step) -> list[str]:
    members = [side for link in (*step.premises, step) for side in (link.left, link.right)]
    nodes = (node for member in members for node in ast.walk(ast.parse(member, mode="eval")))
    return sorted({node.id for node in nodes if isinstance(node, ast.Name)})


def evaluate(member: str, names: Mapping[str, Any]) -> sp.Expr:
    return sp.sympify(eval(_compiled(member), {"__builtins__": {}, "Integer": sp.Integer}, names))


@cache
def _compiled(member: str) -> CodeType:
    # Exact integers, or 1/2 would be a float.
    return compile(_INTEGER.sub(r"Integer(\g<0>)", member), "<transcript>", "eval")
