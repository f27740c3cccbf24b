"""Modules that have moved, under the names by which earlier releases knew them.

A study folder of such a release holds its own workflow and notebooks, which import these names.
"""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

MOVED = {
    "aspiration.model.chains": "aspiration.methods.tuned.chains",
    "aspiration.model.graph_specs": "aspiration.networks.specs",
    "aspiration.model.graphs": "aspiration.networks.graphs",
    "aspiration.model.laws": "aspiration.model.distributions",
    "aspiration.paper.presentation": "aspiration.pages.manuscript",
    "aspiration.study.drawings": "aspiration.plots.drawings",
    "aspiration.study.jobs": "aspiration.study.running.jobs",
    "aspiration.study.ownership": "aspiration.study.record.ownership",
    "aspiration.study.provenance": "aspiration.study.record.provenance",
    "aspiration.study.scaffold": "aspiration.study.folder.scaffold",
    "aspiration.study.shards": "aspiration.study.running.shards",
    "aspiration.study.snapshot": "aspiration.study.record.snapshot",
    "aspiration.study.solvers": "aspiration.study.kinds",
    "aspiration.study.solvers.points": "aspiration.study.kinds.points",
    "aspiration.study.stages": "aspiration.study.running.stages",
    "aspiration.study.template": "aspiration.study.folder.template",
}


class _Forwarder(MetaPathFinder, Loader):
    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        return ModuleSpec(name, self) if name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])


def forward_old_names() -> None:
    """Make an import of an old name give the very module that has the new one."""
    if not any(isinstance(finder, _Forwarder) for finder in sys.meta_path):
        sys.meta_path.insert(0, _Forwarder())
