"""Work spread over processes, with results in order and bounded memory."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from itertools import chain, islice
from queue import Queue
from typing import TypeVar

from imeengine.errors import ImeError

Job = TypeVar("Job")
Result = TypeVar("Result")


def _follow_parent(then: Callable[[], object]) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=watch, daemon=True).start()
    then()


@contextmanager
def process_pool(size: int, start_worker: Callable[[], object] = tuple) -> Iterator[ProcessPoolExecutor]:
    """Where it can, the pool forks, so that workers share the models that are already open."""
    method = "fork" if "fork" in multiprocessing.get_all_start_methods() else None
    pool = ProcessPoolExecutor(
        size, multiprocessing.get_context(method), partial(_follow_parent, start_worker)
    )
    try:
        yield pool
    except BrokenExecutor as error:
        raise ImeError("a worker process died, perhaps for lack of memory; try fewer --jobs") from error
    finally:
        pool.shutdown(cancel_futures=True)


def in_order(submit: Callable[[Job], Future[Result]], jobs: Iterable[Job], ahead: int) -> Iterator[Result]:
    """Yield each job's result as soon as it is ready, with at most `ahead` jobs unfinished.

    Jobs are read in a thread, since the next may not come until a client has seen the last one's result.
    """
    waiting = iter(jobs)
    # A pool forks at its first job, which is safe only while there are no other threads.
    firsts = [submit(job) for job in islice(waiting, 1)]
    running: Queue[Future[Result] | BaseException | None] = Queue(ahead)

    def submit_the_rest() -> None:
        try:
            for job in waiting:
                running.put(submit(job))
            running.put(None)
        except BaseException as error:  # what came before bad input still counts, as it does with one process
            running.put(error)

    threading.Thread(target=submit_the_rest, daemon=True).start()
    for item in chain(firsts, iter(running.get, None)):
        if isinstance(item, BaseException):
            raise item
        yield item.result()
