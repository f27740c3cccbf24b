"""A network's bytes, out of gzip, bzip2, xz, zip and tar."""

import bz2
import gzip
import io
import lzma
import os
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from aspiration.networks.files.listing import UnfitFileError
from aspiration.networks.files.parts import Part

MAX_BYTES = 500_000_000  # 100 bytes for each edge of the largest graph
_MOST_LAYERS = 5

_COMPRESSIONS: dict[bytes, Callable[[io.BytesIO], Any]] = {
    rb"\x1f\x8b": gzip.open,
    rb"BZh\d1AY&SY": bz2.open,
    rb"\xfd7zXZ\x00": lzma.open,
}
_DAMAGE = (OSError, EOFError, zlib.error, lzma.LZMAError, zipfile.BadZipFile, tarfile.TarError)
# What archives hold beside the network: descriptions, and KONECT's data on the nodes.
_ASIDE = re.compile(r"\.|readme|licen[cs]e|citation|meta\.|ent\.|.*\.(html?|md|pdf|png|bib)$", re.I)
_NETWORK = re.compile(r"out\.|.*edge|.*\.(mtx|gml|graphml|gexf|net|paj|adjlist|g6)$", re.I)


class Unpacked(NamedTuple):
    data: bytes
    suffix: str  # of the innermost name


def unpack(part: Part) -> Unpacked:
    name = part.path
    data = _read_file(Path(os.path.expanduser(name)))  # noqa: PTH111
    try:
        for _ in range(_MOST_LAYERS):
            opener = next((o for magic, o in _COMPRESSIONS.items() if re.match(magic, data)), None)
            if opener is not None:
                data, name = _read(opener(io.BytesIO(data))), name.rpartition(".")[0]
                continue
            members = _members(data)
            if members is None:
                break
            name = _choose(list(members), part)
            data = _read(members[name]())
        else:
            raise UnfitFileError(None, "is packed too many times over; unpack it")
    except (*_DAMAGE, RuntimeError) as error:  # zipfile raises the last for a password
        raise UnfitFileError(None, f"cannot be unpacked ({error}); download it again") from None
    return Unpacked(data, PurePosixPath(name).suffix.lower())


def _read_file(path: Path) -> bytes:
    try:
        _check_size(path.stat().st_size)
        return _read(path.open("rb"))
    except OSError as error:
        raise UnfitFileError(None, f"cannot be read: {error.strerror}") from None


def _read(stream: Any) -> bytes:
    """Piece by piece, so that too large a file is refused before it fills the memory."""
    content = io.BytesIO()
    with stream:
        while piece := stream.read(1 << 22):
            _check_size(content.tell() + len(piece))
            content.write(piece)
    return content.getvalue()


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise UnfitFileError(
            None, f"is too large: a network file may have {MAX_BYTES / 1e6:g} MB, once unpacked"
        )


def _members(data: bytes) -> dict[str, Callable[[], Any]] | None:
    """How to open each file of an archive. Nothing is written to disk."""
    if data.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        files = [entry for entry in archive.infolist() if not entry.is_dir()]
        is_document = {"[Content_Types].xml", "mimetype"} & set(archive.namelist())
        if is_document or (files and all(entry.filename.endswith(".npy") for entry in files)):
            _check_size(sum(entry.file_size for entry in files))
            return None  # a workbook or an .npz file, which has a reader of its own
        return {entry.filename: partial(archive.open, entry) for entry in files}
    if data[257:263] in (b"ustar\0", b"ustar ") and b"\0" in data[:257]:
        tar = tarfile.open(fileobj=io.BytesIO(data))  # noqa: SIM115  (it holds no file open)
        return {entry.name: partial(tar.extractfile, entry) for entry in tar if entry.isfile()}
    return None


def _choose(names: Sequence[str], part: Part) -> str:
    """The member that the user names, or the only one that may be a network."""
    base = {name: PurePosixPath(name).name for name in names}
    candidates = [name for name in names if not _ASIDE.match(base[name])]
    named = [names[index] for index in part.matches(names) or part.matches(list(base.values()))]
    likely = [] if part.wanted else [name for name in candidates if _NETWORK.match(base[name])]
    chosen = named or likely or candidates
    if not chosen:
        raise UnfitFileError(None, "is an archive that holds no network")
    if len(chosen) > 1:
        raise part.request("is an archive that holds", chosen)
    if len(names) > 1 and not named:
        part.notes.append(f"Read {chosen[0]!r}, of the archive's {len(names):,} files.")
    part.enter(chosen[0], base[chosen[0]])
    return chosen[0]
