"""What drives every simulation: its seeds, its threads, its progress and its length.

Work comes in numbered pieces. Each has a random stream that is named by what the piece is for, and
never by who runs it or when, and the results are added up in order. So the numbers do not depend on
threads or shards.
"""

import hashlib
import math
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from aspiration.methods.progress import progress_bar
from aspiration.model.problem import Problem

Result = TypeVar("Result")

Flag = NDArray[np.uint8]  # its one entry turns 1 to stop the work
POLL = 2**16  # events between two looks at the stop flag and the budget

_MARGIN = 1.2  # on a planned amount, so that a further round is seldom needed
_AHEAD = 64  # pieces queued for each thread, as their lengths vary widely


def point_seed(seed: int, problem: Problem) -> int:
    """53 bits, so that any reader of JSON or CSV keeps it whole."""
    return _hash(seed, problem.identity) >> 11


def stream(seed: int, purpose: str, index: int) -> np.uint64:
    """The first random state of a piece."""
    return np.uint64(_hash(seed, purpose, index))


def _hash(*parts: object) -> int:
    return int.from_bytes(hashlib.sha256("|".join(map(str, parts)).encode()).digest()[:8])


def next_amount(amount: float, excess_error: float, most_growth: float = 16) -> float:
    """The work that should divide the standard error of `amount` by `excess_error`.

    The growth is limited, since a small sample plans badly.
    """
    return amount * min(_MARGIN * excess_error * excess_error, most_growth)


def until_precise(
    extend: Callable[[float], tuple[float, float]],
    amount: float,
    most: float = math.inf,
    most_growth: float = 16,
) -> bool:
    """Do ever more work until the error is small enough, and say whether `most` allowed that.

    `extend(amount)` brings the work up to at least that amount. It returns the amount that is
    then done, and the standard error over the one that was asked for.
    """
    while True:
        done, excess_error = extend(amount)
        if excess_error <= 1:
            return True
        if done * _MARGIN > most:
            return False
        amount = min(next_amount(done, excess_error, most_growth), most)


def in_order(
    piece: Callable[[int, Flag], Result], indices: range, workers: int, progress: str | None = None
) -> Iterator[Result]:
    """The result of piece(index, stop) for each index.

    An error or Ctrl-C ends the running kernels before it propagates.
    """
    stop = np.zeros(1, dtype=np.uint8)
    pending: deque[Future[Result]] = deque()
    pool = ThreadPoolExecutor(workers)
    bar = progress_bar(len(indices), progress)

    def next_result() -> Result:
        while True:
            try:
                result = pending[0].result(timeout=0.25)
            except TimeoutError:
                bar.update(0)  # keeps the clock running through a long piece
            else:
                pending.popleft()
                bar.update()
                return result

    try:
        for index in indices:
            pending.append(pool.submit(piece, index, stop))
            if len(pending) >= _AHEAD * workers:
                yield next_result()
        while pending:
            yield next_result()
    finally:
        stop[0] = 1
        pool.shutdown(cancel_futures=True)
        bar.close()
