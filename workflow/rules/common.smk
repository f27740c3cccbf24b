# The names of the study's files, and the functions that the rules share.

import re
import shlex
import sys
from functools import cache
from pathlib import Path

from snakemake.exceptions import WorkflowError

from aspiration.errors import AspirationError
from aspiration.methods.tuned.chains import count_is_chain, has_chain
from aspiration.study.folder.template import project_file, template_root
from aspiration.study.kinds.points import problem_of
from aspiration.study.record import snapshot
from aspiration.study.record.ownership import claim, take_over
from aspiration.study.record.provenance import RESOLVED_CONFIG, record_recipe, write_record
from aspiration.study.record.staleness import stale_files
from aspiration.study.record.triggers import TRIGGERS, fire, settle_dates
from aspiration.study.running.receipts import has_receipt
from aspiration.study.running.stages import gather_table
from aspiration.study.tables import PROVENANCE, write_table
from aspiration.study.validation import require_agreement, write_deviations, write_validation


def trigger(output, is_current=None):
    """An input that changes whenever the output is stale, so that no flag can keep it so.

    Grids, stages and tables are judged by `stale_files`, and other files by `is_current()`.
    """
    path = TRIGGERS / output
    if path not in JUDGED and IS_MAIN_PROCESS:
        JUDGED.add(path)
        is_stale = Path(output) in stale() if is_current is None else not is_current()
        if is_stale or not path.exists():
            with refusing():
                fire(path, Path(output))
    return str(path)


@cache
def stale():
    return stale_files(STUDY)


def trigger_of(pattern):
    return lambda wildcards: trigger(pattern.format(**wildcards))


def record_trigger(wildcards):
    inputs = [STUDY.results / RESOLVED_CONFIG, *TABLE_FILES]
    return trigger(RECORD, lambda: has_receipt(RECORD, inputs, record_recipe(STUDY)))


def table_of(name):
    return STUDY.table(name).as_posix()


def stage_of(experiment, solver):
    return STUDY.stage(experiment, solver).as_posix()


def stages_of(table):
    return [path.as_posix() for path in STUDY.stages_of(table)]


def log_of(job):
    return f"results/{STUDY.name}/logs/{job}.log"


def experiment_of(wildcards):
    return STUDY.experiments[wildcards.experiment]


def shards_of(experiment):
    count = experiment.shards
    shards = expand(SHARD, experiment=experiment.name, index=range(count), shards=count)
    return shards if count > 1 else []


@cache
def enumerated_size(experiment, solver):
    """The largest N for which a job takes all 2^N states."""
    points = STUDY.experiments[experiment].points if solver == "exact" else []
    exact = (problem_of(point) for point in points if point["solver"] == "exact")
    sizes = (p.graph.size for p in exact if not (has_chain(p) or count_is_chain(p)))
    return max(sizes, default=0)


def shard_triggers(wildcards):
    solvers = experiment_of(wildcards).solvers
    return [trigger(stage_of(wildcards.experiment, solver)) for solver in solvers]


def shard_memory(wildcards):
    points = experiment_of(wildcards).points
    if all(point["solver"] == "simulate" or point.get("reference") for point in points):
        return SIMULATION_MEMORY
    return memory_for(enumerated_size(wildcards.experiment, "exact"))


def solve_threads(wildcards):
    return MANY_THREADS if enumerated_size(wildcards.experiment, wildcards.solver) > 16 else 1


def solve_memory(wildcards):
    return memory_for(enumerated_size(wildcards.experiment, wildcards.solver))


def memory_for(size):
    """In MB. Up to N = 24 the states need about 400 bytes each; past it, symmetry must lump them."""
    return 4000 + 400 * 2 ** min(size, 24) // 10**6


def python(script, arguments):
    """Snakemake's `script:` does not quote the interpreter, and so fails on a path with a space."""
    command = shlex.join([sys.executable, "-P", str(SCRIPTS / f"{script}.py")])
    escaped = command.replace("{", "{{").replace("}", "}}")
    return f"{escaped} {arguments}"


@contextmanager
def reported(log):
    """For a job in Snakemake's own process: show why it failed, and no traceback."""
    Path(log[0]).write_text("")
    try:
        yield
    except (AspirationError, OSError) as error:
        Path(log[0]).write_text(f"error: {error}\n", encoding="utf-8")
        raise WorkflowError(str(error)) from None


def base_record(target):
    def record(wildcards):
        if STUDY.owner:
            refuse(f"{target} is for the base config alone; run it without a variant or --config")
        return RECORD

    return record


def one_of(names):
    return "|".join(map(re.escape, names))


JUDGED = set()
SCRIPTS = (template_root() / "workflow/scripts").resolve()
SIMULATION_MEMORY = 2000  # MB
MANY_THREADS = 64  # Snakemake lowers it to --cores or --max-threads

GRID = STUDY.grid("{experiment}").as_posix()
STAGE = stage_of("{experiment}", "{solver}")
SIMULATED = stage_of("{experiment}", "simulate")
SHARD = f"results/{STUDY.name}/stages/{{experiment}}.shard-{{index}}-of-{{shards}}.done"
AGREEMENT = f"results/{STUDY.name}/stages/agreement.done"
RECORD = f"results/{STUDY.name}/{PROVENANCE}"

IS_VALIDATED = "validation" in STUDY.tables
GATE = [AGREEMENT] if IS_VALIDATED else []
TABLE_FILES = [table_of(name) for name in STUDY.tables]
WORK_FILES = GATE + [
    path
    for name, experiment in STUDY.experiments.items()
    for path in (GRID.format(experiment=name), *stages_of(name), *shards_of(experiment))
]


wildcard_constraints:
    experiment=one_of(STUDY.experiments),
