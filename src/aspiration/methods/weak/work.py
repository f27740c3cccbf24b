"""Long dense linear algebra that uses every core, shows progress and stops at Ctrl-C.

BLAS is held to one thread, and the threads share out blocks of a fixed size instead. So every sum
has one order, and a result has the same digits on any count of cores.
"""

import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
from numpy.typing import DTypeLike
from scipy.linalg import eigh
from scipy.sparse import csr_array
from threadpoolctl import ThreadpoolController
from tqdm import tqdm

from aspiration.methods.options import Options
from aspiration.methods.progress import progress_bar
from aspiration.numbers import Floats

Result = TypeVar("Result")

_BLOCK = 256  # rows
_BLAS = ThreadpoolController().select(user_api="blas")
MOST_ROWS_IN_PROCESS = 2000  # whose eigenvectors take about two seconds
_CHILD = """
import pickle, sys, scipy.linalg, threadpoolctl
threadpoolctl.threadpool_limits(1, user_api="blas")
found = scipy.linalg.eigh(pickle.load(sys.stdin.buffer).T, overwrite_a=True, driver="evd")
pickle.dump(found, sys.stdout.buffer, protocol=5)
"""


@dataclass(frozen=True)
class Work:
    pool: ThreadPoolExecutor
    bar: "tqdm[Any]"

    def show(self, stage: str) -> None:
        self.bar.set_description_str(stage, refresh=False)
        self.bar.update()

    def by_blocks(self, stage: str, size: int, task: Callable[[slice], Result]) -> list[Result]:
        """The task's result for each block of range(size)."""
        blocks = [slice(first, min(first + _BLOCK, size)) for first in range(0, size, _BLOCK)]
        if len(blocks) == 1:
            return [task(blocks[0])]
        results = []
        for result in self.pool.map(task, blocks):
            results.append(result)
            self.show(f"{stage}, block {len(results)} of {len(blocks)}")
        return results

    def product(self, stage: str, left: Floats | csr_array[np.float64], right: Floats) -> Floats:
        """left @ right."""
        result = np.empty((left.shape[0], right.shape[1]), right.dtype)

        def fill(rows: slice) -> None:
            result[rows] = np.asarray(quickest_form(left[rows]) @ right)

        self.by_blocks(stage, len(result), fill)
        return result

    def symmetric(
        self, stage: str, size: int, upper_part: Callable[[slice], Floats], dtype: DTypeLike = float
    ) -> Floats:
        """A symmetric matrix, from `upper_part(rows)`, which gives matrix[rows, rows.start:]."""
        result = np.empty((size, size), dtype)

        def fill(rows: slice) -> None:
            part = upper_part(rows)
            result[rows.start :, rows] = part.T
            result[rows, rows.start :] = part

        self.by_blocks(stage, size, fill)
        return result


def quickest_form(matrix: Floats | csr_array[np.float64]) -> Floats | csr_array[np.float64]:
    """The matrix in the form that multiplies fastest."""
    if isinstance(matrix, csr_array) and matrix.nnz > 0.05 * matrix.shape[0] * matrix.shape[1]:
        return matrix.toarray()
    return matrix


@contextmanager
def working(options: Options) -> Iterator[Work]:
    bar = progress_bar(0, "solving" if options.progress else None)
    bar.bar_format = "weak selection [{elapsed}] {desc}"  # the count of stages is not known
    # Some builds of BLAS keep a limit for each thread.
    pool = ThreadPoolExecutor(options.workers, initializer=lambda: _BLAS.limit(limits=1))
    with bar, _BLAS.limit(limits=1):
        try:
            yield Work(pool, bar)
        finally:
            pool.shutdown(cancel_futures=True)


def eigenbasis(matrix: Floats, show: Callable[[str], None]) -> tuple[Floats, Floats]:
    """Ascending eigenvalues, and eigenvectors as columns. The matrix may be overwritten.

    LAPACK finds them in one call that cannot be interrupted, and that takes half a minute at 5,000
    rows. So a large matrix goes to a child process.
    """
    if len(matrix) > MOST_ROWS_IN_PROCESS and sys.executable:
        try:
            return _in_child(matrix, show)
        except (OSError, EOFError, pickle.UnpicklingError):
            pass  # without a child the answer is the same, and Ctrl-C has to wait for it
    return eigh(matrix.T, overwrite_a=True, driver="evd")


def _in_child(matrix: Floats, show: Callable[[str], None]) -> tuple[Floats, Floats]:
    pipe, command = subprocess.PIPE, [sys.executable, "-P", "-c", _CHILD]
    child = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)

    def exchange() -> tuple[Floats, Floats]:
        assert child.stdin is not None
        assert child.stdout is not None
        with child.stdin:
            pickle.dump(matrix, child.stdin, protocol=5)
        values, vectors = pickle.load(child.stdout)
        return values, vectors

    with child, ThreadPoolExecutor(1) as pool:
        try:
            answer = pool.submit(exchange)
            while not wait([answer], timeout=0.25).done:
                show("eigenvectors, about half of the work")
            return answer.result()
        finally:
            child.kill()
