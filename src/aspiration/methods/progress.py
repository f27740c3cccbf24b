"""The one progress bar, for every method."""

from typing import NoReturn

from tqdm import tqdm

_MEASURED = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
_OPEN_ENDED = "{desc}: working for {elapsed}"


def progress_bar(total: int | None, label: str | None) -> "tqdm[NoReturn]":
    """It shows after a second, on a terminal only, and never without a label."""
    return tqdm(
        total=total,
        desc=label,
        disable=None if label else True,
        delay=1,
        miniters=0,
        leave=False,
        bar_format=_OPEN_ENDED if total is None else _MEASURED,
    )
