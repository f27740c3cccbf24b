import sys

import pytest

SUBMIT = """\
#!/bin/sh
echo "$1 $2 $3 $4" >> submitted
sh "$5" >> jobs.log 2>&1 &
echo $!
"""


@pytest.mark.skipif(" " in sys.executable, reason="executors do not quote the path of Python")
def test_shards_on_a_cluster_give_the_same_table(fresh, reference):
    (fresh.path / "submit").write_text(SUBMIT)
    (fresh.path / "submit").chmod(0o755)
    (fresh.path / "split.yaml").write_text("simulation: {shards: 2}")
    fresh.snakemake(
        "results/split/sweep.csv",
        *("--executor", "cluster-generic", "--jobs", "2", "--max-threads", "1"),
        "--cluster-generic-submit-cmd",
        "./submit {rule} {threads} {resources.mem_mb} {resources.runtime}",
        *("--seconds-between-status-checks", "1", "--configfile", "split.yaml"),
    )
    submitted = (fresh.path / "submitted").read_text().splitlines()
    assert submitted.count("shard 1 4000 240") == 2  # a shard solves its share of pair points too
    assert fresh.log("sweep.simulate", "split").count("2 of 2 shards found") == 2
    assert fresh.tables("split")["sweep.csv"] == reference.tables()["sweep.csv"]
