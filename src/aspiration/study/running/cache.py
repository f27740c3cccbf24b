"""Answers kept under a digest of their question and their code, shared by every study."""

import json
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from aspiration.study.files import atomic_path, value_digest, write_json
from aspiration.study.kinds import fingerprint, kind_named
from aspiration.study.tables import Row

CACHE = Path("results/.cache")


@dataclass(frozen=True)
class Entry:
    """One point's place in the cache. What is absent or damaged reads as None."""

    path: Path

    def load(self) -> list[Row] | None:
        try:
            record = json.loads(self.path.read_bytes())
            rows: list[Row] = record["rows"]
            return rows if record["digest"] == value_digest(rows) else None
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def store(self, rows: list[Row]) -> None:
        write_json(self.path, {"digest": value_digest(rows), "rows": rows})
        for shard in self.path.parent.glob(f"{self.path.stem}.*.npz"):
            shard.unlink(missing_ok=True)

    @property
    def has_shards(self) -> bool:
        return any(self.path.parent.glob(f"{self.path.stem}.*.npz"))

    def load_shard(self, index: int, count: int) -> dict[str, Any] | None:
        try:
            with self._shard(index, count).open("rb") as file:
                return dict(np.load(file))
        except (OSError, ValueError, EOFError, zipfile.BadZipFile):
            return None

    def store_shard(self, index: int, count: int, arrays: dict[str, Any]) -> None:
        with atomic_path(self._shard(index, count)) as temporary, temporary.open("wb") as file:
            np.savez(file, **arrays)

    def _shard(self, index: int, count: int) -> Path:
        return self.path.with_suffix(f".{index}-of-{count}.npz")


def folder_for(kind: str, solver: str) -> Path:
    """Other code has other folders, so what the installed code cannot reuse is easy to find."""
    return CACHE / f"{kind}-{solver}-{value_digest(fingerprint(solver, kind))[:16]}"


def entry_for(point: Row) -> Entry:
    kind, solver = point["kind"], point["solver"]
    build = [point["build"]] if point.get("build") else []
    key = value_digest([fingerprint(solver, kind), kind_named(kind).question(point), *build])
    return Entry(folder_for(kind, solver) / key[:2] / f"{key}.json")
