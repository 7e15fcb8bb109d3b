"""Work spread over processes, with results in order and bounded memory."""

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

from imeengine.errors import ImeError

Job = TypeVar("Job")
Result = TypeVar("Result")


def _follow_parent() -> None:
    """Leave Ctrl-C to the parent, and do not outlive it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def process_pool(size: int) -> Iterator[ProcessPoolExecutor]:
    """Where it can, the pool forks, so that workers share the models that are already open."""
    method = "fork" if "fork" in multiprocessing.get_all_start_methods() else None
    pool = ProcessPoolExecutor(size, multiprocessing.get_context(method), _follow_parent)
    try:
        yield pool
    except BrokenExecutor as error:
        raise ImeError("a worker process died, perhaps for lack of memory; try fewer --jobs") from error
    finally:
        pool.shutdown(cancel_futures=True)


def in_order(submit: Callable[[Job], Future[Result]], jobs: Iterable[Job], ahead: int) -> Iterator[Result]:
    """Yield each job's result, with at most `ahead` jobs unfinished."""
    running: deque[Future[Result]] = deque()
    waiting = iter(jobs)
    while True:
        try:
            job = next(waiting)
        except StopIteration:
            break
        except ImeError:  # what came before bad input still counts, as it does with one process
            yield from (future.result() for future in running)
            raise
        running.append(submit(job))
        while running and (len(running) > ahead or running[0].done()):
            yield running.popleft().result()
    yield from (future.result() for future in running)
