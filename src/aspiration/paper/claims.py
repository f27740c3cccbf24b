"""What the manuscript says, and what to use where it errs. A claim never carries its verdict."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

from aspiration.errors import SolverError
from aspiration.paper.checking.settings import Settings
from aspiration.paper.checking.transcripts import on_one_line
from aspiration.paper.trials import Trial


@dataclass(frozen=True)
class Finding:
    """One entry of the errata. Every row that the same slip reaches shares it."""

    title: str
    kind: Literal["changes a result", "misprint", "scope"]
    words: str
    consequence: str = ""
    conclusions: tuple[int, ...] = ()  # those of Conclusions 1-5 that change


@dataclass(frozen=True)
class Correction:
    """A small change to the printed text. A corrected formula must pass its check."""

    finding: Finding
    changes: Mapping[str, str]
    by_reading: bool = False  # the text shows the misprint, so no counterexample is sought

    def applied_to(self, transcript: str) -> str:
        text = on_one_line(transcript)
        for old, new in self.changes.items():
            if old not in text:
                raise SolverError(f"a correction changes '{old}', which is not in '{text}'")
            text = text.replace(old, new)
        return text


@dataclass(frozen=True)
class Instead:
    """What is true in place of a false sentence. It has a check of its own."""

    finding: Finding
    transcript: str
    settings: Settings
    reading: str  # how the sentence was read, and why that reading is the author's


@dataclass(frozen=True)
class Scope:
    """A limit on a sentence that is right within it. The limit has a check of its own."""

    finding: Finding
    transcript: str
    settings: Settings


@dataclass(frozen=True)
class Definition:
    """A definition, quoted background or a remark on method."""

    label: int | str  # an equation's number, or a name for prose
    statement: str
    quote: str = ""
    scope: Scope | None = None


@dataclass(frozen=True)
class Misprint:
    """A wrong word, name or reference in the prose. There is nothing to calculate."""

    label: str
    statement: str
    quote: str
    erratum: Correction  # of the quoted words


@dataclass(frozen=True)
class Claim:
    label: int | str
    statement: str
    printed: str  # an equation exactly as printed; for prose, our reading of it as a formula
    settings: Settings  # it must be true in each
    trial: Trial | None = None
    erratum: Correction | Instead | None = None
    beyond: Settings = tuple  # outside the claim's scope: reported, and no part of the verdict
    quote: str = ""  # a few of the author's words, for prose with an erratum or a scope
    scope: Scope | None = None
    caveat: str = ""  # a limit on it that another row establishes


Entry = Claim | Definition | Misprint


def Mend(
    changes: Mapping[str, str], words: str, consequence: str, conclusions: tuple[int, ...] = ()
) -> Correction:
    """A correction as version 1 wrote it, for programs that still do."""
    return Correction(Finding(words, "misprint", words, consequence, conclusions), changes)
