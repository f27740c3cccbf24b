import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import aspiration
from aspiration import compiled

CALLER = """
from aspiration.callee import value
from aspiration.compiled import kernel

@kernel
def call():
    return value()
"""
CALLEE = """
from aspiration.compiled import inlined

@inlined
def value():
    return {}
"""
SCRIPT = "from aspiration.caller import call; print(call(), len(call.stats.cache_hits))"


def test_kernels_are_cached_and_follow_an_edit_to_another_file(tmp_path):
    package = shutil.copytree(Path(aspiration.__file__).parent, tmp_path / "aspiration")
    (package / "caller.py").write_text(CALLER)
    environment = os.environ | {"PYTHONPATH": str(tmp_path), "NUMBA_CACHE_DIR": str(tmp_path)}

    def value_and_hits(value):
        (package / "callee.py").write_text(CALLEE.format(value))
        command = [sys.executable, "-B", "-c", SCRIPT]
        return subprocess.check_output(command, env=environment, text=True).split()

    assert value_and_hits(1) == ["1", "0"]
    assert value_and_hits(1) == ["1", "1"]
    assert value_and_hits(2) == ["2", "0"]


def double(x):
    return 2 * x


@pytest.fixture
def is_a_hit(tmp_path, monkeypatch):
    """Whether a new kernel, as another process would make it, comes from the cache."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))

    def ask(x=21):
        doubled = compiled.kernel(double)
        assert repr(doubled(x)) == repr(2 * x)
        return bool(doubled.stats.cache_hits)

    return ask


@pytest.mark.parametrize(
    "damage",
    [lambda data: b"", lambda data: data[: len(data) // 2], lambda data: data.replace(b"E", b"e")],
    ids=["empty", "cut off", "changed"],
)
def test_a_damaged_file_is_compiled_again(tmp_path, is_a_hit, damage):
    assert not is_a_hit()
    [file] = tmp_path.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [is_a_hit(), is_a_hit()] == [False, True]


def test_a_failed_write_leaves_nothing(tmp_path, is_a_hit, monkeypatch):
    def fill_the_disk(path, _data):
        path.touch()
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    assert [is_a_hit(), is_a_hit()] == [False, False]
    assert not list(tmp_path.rglob("*.*"))


def test_a_cache_that_cannot_be_made_is_done_without(tmp_path, is_a_hit, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file"))
    assert not is_a_hit()


def test_a_job_that_saves_in_the_midst_of_another_spoils_nothing(is_a_hit, monkeypatch):
    replace = Path.replace

    def let_others_in(temporary, path):
        monkeypatch.setattr(Path, "replace", replace)
        assert [is_a_hit(21), is_a_hit(0.25)] == [False, False]
        return replace(temporary, path)

    monkeypatch.setattr(Path, "replace", let_others_in)
    assert [is_a_hit(21), is_a_hit(21), is_a_hit(0.25)] == [False, True, True]


def test_compiling_is_announced_once_and_only_on_a_miss(is_a_hit, capsys):
    def lines_said(*values):
        compiled._say_that_we_compile.cache_clear()
        for value in values:
            is_a_hit(value)
        return capsys.readouterr().err.count("Compiling")

    assert [lines_said(1, 0.5), lines_said(1, 0.5)] == [1, 0]
