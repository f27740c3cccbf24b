"""What the manuscript says, and what to use where it errs. A claim never carries its verdict."""

from collections.abc import Mapping
from dataclasses import dataclass

from aspiration.errors import SolverError
from aspiration.paper.checking.settings import Settings
from aspiration.paper.checking.transcripts import on_one_line
from aspiration.paper.trials import Trial


@dataclass(frozen=True)
class Mend:
    """A change to the printed text, after which it must pass the same check."""

    changes: Mapping[str, str]
    words: str
    consequence: str
    conclusions: tuple[int, ...] = ()  # those of Conclusions 1-5 that change

    def applied_to(self, transcript: str) -> str:
        text = on_one_line(transcript)
        for old, new in self.changes.items():
            if old not in text:
                raise SolverError(f"a correction changes '{old}', which is not in '{text}'")
            text = text.replace(old, new)
        return text


@dataclass(frozen=True)
class Instead:
    """What is true in place of a claim that no small change mends. It has a check of its own."""

    transcript: str
    settings: Settings
    words: str
    consequence: str
    conclusions: tuple[int, ...] = ()


@dataclass(frozen=True)
class Definition:
    label: int | str  # an equation's number, or a name for prose
    statement: str


@dataclass(frozen=True)
class Claim:
    label: int | str
    statement: str
    printed: str  # an equation exactly as printed; for prose, our reading of it as a formula
    settings: Settings  # it must be true in each
    trial: Trial | None = None
    erratum: Mend | Instead | None = None
    beyond: Settings = tuple  # outside the claim's scope: reported, and no part of the verdict
