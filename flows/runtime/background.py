"""Work that is done ahead of time, on another thread."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager


@contextmanager
def meanwhile(*jobs: Callable[[], object]) -> Iterator[None]:
    """Do the jobs in turn while the block runs. Those that have not begun by its end are dropped.

    A job may only fill a cache. Its errors are ignored: the real work meets them again and reports them.
    """
    pool = ThreadPoolExecutor(1, "railrisk-meanwhile")
    try:
        for job in jobs:
            pool.submit(job)
        yield
    finally:
        pool.shutdown(cancel_futures=True)
