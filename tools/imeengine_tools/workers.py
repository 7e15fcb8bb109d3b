"""Runs independent jobs on local processes or a Dask cluster, and yields their results in order."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice
from typing import Any, TypeVar

from tqdm import tqdm

from imeengine.batch.processes import in_order, process_pool
from imeengine.errors import InputError

Job = TypeVar("Job")
Result = TypeVar("Result")


def progress(items: Iterable[Job], title: str, total: int | None = None) -> Iterator[Job]:
    """Show a progress bar on a terminal."""
    yield from tqdm(items, title, total, leave=False, disable=None)


@dataclass(frozen=True)
class Workers:
    jobs: int = 1
    scheduler: str | None = None
    """The address of a Dask scheduler whose workers see the same files as this process."""

    def map(self, function: Callable[[Job], Result], jobs: Iterable[Job], title: str) -> Iterator[Result]:
        """Only a few jobs are taken from `jobs` ahead of their results, so it may be of any size."""
        total = len(jobs) if isinstance(jobs, list) else None
        return progress(self._results(function, iter(jobs)), title, total)

    def _results(self, function: Callable[[Job], Result], jobs: Iterator[Job]) -> Iterator[Result]:
        first = list(islice(jobs, 2))
        if not self.scheduler and (self.jobs == 1 or len(first) < 2):
            yield from map(function, chain(first, jobs))
            return
        with self._submitter() as (submit, size):
            yield from in_order(partial(submit, function), chain(first, jobs), 2 * size)

    @contextmanager
    def _submitter(self) -> Iterator[tuple[Callable[..., Any], int]]:
        if not self.scheduler:
            with process_pool(self.jobs) as pool:
                yield pool.submit, self.jobs
            return
        try:
            import distributed
        except ImportError as error:
            raise InputError("--scheduler needs Dask; install imeengine with its `cluster` extra") from error
        client_type: Any = distributed.Client
        try:
            client = client_type(self.scheduler, timeout=10)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {self.scheduler}: {error}") from error
        with client:
            yield partial(client.submit, pure=False), max(2, sum(client.nthreads().values()))
