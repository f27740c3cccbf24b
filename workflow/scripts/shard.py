"""Usage: shard.py GRID INDEX COUNT THREADS LOG"""

import sys
from pathlib import Path

from aspiration.study.running.jobs import logged
from aspiration.study.running.shards import solve_shard

grid, index, count, threads, log = sys.argv[1:]
with logged(log):
    solve_shard(Path(grid), int(index), int(count), int(threads))
