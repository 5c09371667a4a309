"""Running work on threads in a way that cannot change its result."""

import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager
from functools import lru_cache
from typing import TypeVar

from threadpoolctl import ThreadpoolController

Task = TypeVar("Task")
Result = TypeVar("Result")


def single_blas_thread() -> AbstractContextManager:
    """Hold BLAS to one thread, because it rounds differently on different thread counts."""
    return _loaded_libraries(len(sys.modules)).limit(limits=1, user_api="blas")


@lru_cache(maxsize=1)
def _loaded_libraries(modules: int) -> ThreadpoolController:
    """Finding them takes milliseconds, so it is done again only once more `modules` are loaded."""
    return ThreadpoolController()


def ordered_map(
    work: Callable[[Task], Result], tasks: Iterable[Task], threads: int = 1
) -> Iterator[Result]:
    """Like `map`, on threads. It runs only a little ahead, so memory stays bounded."""
    with single_blas_thread():
        if threads == 1:
            yield from map(work, tasks)
            return
        with ThreadPoolExecutor(threads) as pool:
            running: deque[Future[Result]] = deque()
            for task in tasks:
                running.append(pool.submit(work, task))
                if len(running) > threads:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()


def slices(stop: int, step: int, start: int = 0) -> list[slice]:
    return [slice(first, min(first + step, stop)) for first in range(start, stop, step)]
