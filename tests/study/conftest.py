from pathlib import Path
from textwrap import dedent

import pytest

from aspiration.study.config import load_study

BASE = """
study: paper
seed: 7
simulation: {precision: 0.05}
experiments:
  sweep:
    graph: cycle:6
    b: 4
    c: 1
    delta: [0.01, 0.1]
    cases:
      - {methods: exact}
      - {methods: simulate, precision: 0.1, delta: 0.1}
  limits: {kind: threshold, graph: "regular:{N},{k}", N: [10, 20], k: 3}
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working directory, with a small base config."""
    monkeypatch.chdir(tmp_path)
    Path("config").mkdir()
    Path("config/config.yaml").write_text(BASE)
    return tmp_path


@pytest.fixture
def variant(folder):
    def load(text, *assignments, name="mine.yaml"):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_bytes(text if isinstance(text, bytes) else dedent(text).encode())
        return load_study([Path(name)], assignments)

    return load
