"""Each test is a user in a study folder of their own, whose path holds a space."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import pytest

from aspiration.study.folder.scaffold import create

ROOT = Path(__file__).parents[2]

TINY = """\
seed: 7
simulation: {runs: 20000}
experiments:
  sweep:
    title: It's $5 {x} `y` *z* é
    graph: petersen
    b: 8
    c: 1
    delta: [0.01, 0.05]
    methods: [pair, simulate]
  own: {graph: net.csv, b: 4, c: 1, delta: 0.1, methods: exact}
"""


@dataclass(frozen=True)
class Project:
    path: Path

    @property
    def environment(self):
        """An own/ or site/ in the folder takes the place of the installed package."""
        search = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        packages = [self.path / "own/src", self.path / "site", ROOT / "src"]
        return os.environ | {
            "PATH": search,
            "PYTHONPATH": os.pathsep.join(map(str, packages)),
            "PYTHONDONTWRITEBYTECODE": "",  # hundreds of jobs would each compile the package
        }

    def run(self, *command, status=0, **options):
        done = subprocess.run(
            command,
            cwd=self.path,
            env=self.environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            check=False,
            **options,
        )
        assert done.returncode == status, done.stdout
        return done.stdout

    def snakemake(self, *arguments, **options):
        return self.run("snakemake", *arguments, **options)

    def edit(self, name, old, new):
        text = (self.path / name).read_text()
        assert old in text
        (self.path / name).write_text(text.replace(old, new))

    def log(self, job, study="paper"):
        """Without the reports of progress, which only a slow machine adds."""
        text = (self.path / f"results/{study}/logs/{job}.log").read_text()
        return re.sub(r".* points after .*\n", "", text).strip()

    def tables(self, study="paper"):
        found = {path.name: path.read_bytes() for path in self.path.glob(f"results/{study}/*.csv")}
        assert found
        return found

    def use_own_package(self):
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / "src", self.path / "own/src", ignore=ignore)
        for name in ("workflow", "notebooks"):
            (self.path / "own" / name).symlink_to(ROOT / name)


def _fresh(parent):
    path = parent / "my study"
    create(path)
    (path / "config/config.yaml").write_text(TINY, encoding="utf-8")
    (path / "net.csv").write_text("a,b\nb,c\nc,a\nc,d\n")
    return Project(path)


@pytest.fixture
def empty(tmp_path):
    (tmp_path / "my folder").mkdir()
    return Project(tmp_path / "my folder")


@pytest.fixture
def fresh(tmp_path):
    return _fresh(tmp_path)


@pytest.fixture(scope="session")
def reference(tmp_path_factory, shared_folder):
    """The tiny study, built once on two cores. Tests only read it."""
    link = shared_folder / "reference"
    if not link.exists():
        project = _fresh(tmp_path_factory.mktemp("reference"))
        project.snakemake("--cores", "2")
        with suppress(FileExistsError):  # another worker built it meanwhile
            link.symlink_to(project.path)
    return Project(link.resolve())


@pytest.fixture
def built(reference, tmp_path):
    shutil.copytree(reference.path, tmp_path / "my study")
    return Project(tmp_path / "my study")
