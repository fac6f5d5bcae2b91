"""The one rule for how many threads a call may start, and the way that Python starts them."""

import contextlib
import functools
import math
import os
import re
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextvars import ContextVar
from pathlib import Path
from typing import Any, TypeVar

from g03._kernel.host import lib, pending
from g03._kernel.quota import cpu_quota

Part = TypeVar("Part")
Result = TypeVar("Result")

_workers: ContextVar[int | None] = ContextVar("workers", default=None)


@contextlib.contextmanager
def limited_to(workers: int | None) -> Iterator[None]:
    """Puts a caller's `workers` in force for all that the block does."""
    token = _workers.set(workers or _workers.get())
    try:
        yield
    finally:
        _workers.reset(token)


def workers_in_force() -> int | None:
    return _workers.get()


@functools.cache
def _quota() -> float:
    return cpu_quota(Path("/"))


def _cores() -> int:
    """A quota of one core and a half needs two threads to use it."""
    return math.ceil(min(int(lib.g03_allowed_cores()), _quota()))


def _openmp_limit() -> float:
    """A list has a number for each level of nesting. What is no such number is ignored."""
    outermost = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    return float(outermost) if re.fullmatch(r"\+?0*[1-9][0-9]*", outermost) else math.inf


@functools.lru_cache(maxsize=1)
def _pools(find: Callable[[], Any], modules: int) -> Any:
    """Finding them takes milliseconds, so it is done again only after an import."""
    return find()


def _pool_limit() -> float:
    """threadpoolctl keeps no record of a limit: it shows in the pools of BLAS and OpenMP."""
    find = getattr(sys.modules.get("threadpoolctl"), "ThreadpoolController", None)
    pools = _pools(find, len(sys.modules)).info() if find else []
    sizes = [pool["num_threads"] for pool in pools if pool.get("threading_layer") != "disabled"]
    return min((size for size in sizes if size and size > 0), default=math.inf)


def usable_threads() -> int:
    """`workers`, or else what the host program asks for, and never more than there are cores."""
    return int(min(_workers.get() or min(_openmp_limit(), _pool_limit()), _cores()))


def in_threads(work: Callable[[Part], Result], parts: Sequence[Part]) -> list[Result]:
    """The kernel runs without Python's lock. On Ctrl-C, calls in progress are told to stop."""
    usable = usable_threads()
    count = min(usable, len(parts))
    if count < 2:
        return [work(part) for part in parts]
    at_work: set[int] = set()
    lock, stopped = threading.Lock(), threading.Event()

    def attend(part: Part) -> Result:
        thread = threading.get_ident()
        with lock:
            if stopped.is_set():
                raise CancelledError
            at_work.add(thread)
        try:
            with limited_to(usable // count):
                return work(part)
        finally:
            with lock:
                at_work.remove(thread)
                pending.pop(thread, None)

    with ThreadPoolExecutor(count) as pool:
        try:
            return list(pool.map(attend, parts))
        except BaseException:
            with lock:
                stopped.set()
                pending.update(dict.fromkeys(at_work, CancelledError()))
            raise
