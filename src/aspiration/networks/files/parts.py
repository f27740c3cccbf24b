"""FILE#NAME: one member, sheet, variable, network or relation of a file that has several."""

from collections.abc import Sequence

from aspiration.networks.files.listing import UnfitFileError

_MOST_SHOWN = 8


class Part:
    """Follows a name into a file. A slash leads further in, as in `data.zip#book.xlsx/2020`."""

    def __init__(self, path: str, wanted: str = "") -> None:
        self.path = path
        self.spec = f"{path}#{wanted}" if wanted else path
        self.wanted = wanted  # what is still to be found
        self.found: list[str] = []
        self.notes: list[str] = []

    @property
    def full_spec(self) -> str:
        """With the parts that needed no name, such as a workbook's only sheet."""
        return f"{self.path}#{'/'.join(self.found)}" if self.found else self.path

    def pick(self, noun: str, names: Sequence[str], aliases: Sequence[str] = ()) -> int:
        """The position of the wanted part, or of the only one. Aliases count from 1 by default."""
        aliases = aliases or [str(number + 1) for number in range(len(names))]
        if not names:
            raise UnfitFileError(None, f"holds no {noun}")
        matches = self.matches(names) or self.matches(aliases)
        if len(matches) != 1 and len(names) > 1:
            raise self.request(
                f"has more than one {noun}:", names if len(set(names)) == len(names) else aliases
            )
        index = matches[0] if matches else 0
        self.enter(names[index], aliases[index])
        return index

    def matches(self, names: Sequence[str]) -> list[int]:
        return [index for index, name in enumerate(names) if self._starts_with(name)]

    def enter(self, name: str, alias: str) -> None:
        self.found.append(name)
        if given := next(filter(self._starts_with, (name, alias)), None):
            self.wanted = self.wanted[len(given) + 1 :]

    def request(self, finding: str, names: Sequence[str]) -> UnfitFileError:
        shown = ", ".join(names[:_MOST_SHOWN]) + ", ..." * (len(names) > _MOST_SHOWN)
        example = "/".join([*self.found, names[0]])
        return UnfitFileError(
            None, f"{finding} {shown}; pick one by ending the path with #{example}"
        )

    def check_found(self) -> None:
        if self.wanted:
            holding = f"only {'/'.join(self.found)!r}" if self.found else "no parts to choose from"
            raise UnfitFileError(
                None, f"names the part {self.wanted!r}, but the file has {holding}"
            )

    def _starts_with(self, name: str) -> bool:
        return bool(name) and f"{self.wanted}/".startswith(f"{name}/")
