"""Work on many drives or hosts at once, in no more threads than the computer can spare."""

import os
import queue
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
T = TypeVar("T")

# A wait without an end would not see Ctrl+C on Windows.
_POLL = 0.2
# The C library reserves a heap for a thread, besides its stack.
_HEAP_BYTES = 64 << 20
_USUAL_STACK_BYTES = 8 << 20
_MANY_THREADS = 16
_CORE_FIELD = 36  # in /proc/PID/stat, counted from the end of the name


def threads_within_memory(wanted: int) -> int:
    """Under a limit on memory, such as `ulimit -v`, one group of threads gets a quarter of it."""
    if sys.platform == "win32":
        return wanted
    import resource

    stack = max(resource.getrlimit(resource.RLIMIT_STACK)[0], _USUAL_STACK_BYTES)
    for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
        if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
            wanted = min(wanted, limit // 4 // (stack + _HEAP_BYTES))
    return wanted


def _present_core() -> int | None:
    """None where the system does not tell."""
    with suppress(OSError, ValueError, IndexError):
        _, _, fields = Path("/proc/thread-self/stat").read_bytes().rpartition(b")")
        return int(fields.split()[_CORE_FIELD])
    return None


def _take_turns(core: int | None) -> None:
    """Let this thread keep the interpreter until it must wait.

    Otherwise each system call wakes another thread, which takes the processor or starts on a
    second core, and then has to wait for the first. Python runs on one core at a time anyway.
    """
    if sys.platform == "linux":
        with suppress(OSError):
            if core is not None:
                os.sched_setaffinity(0, {core})
            if os.sched_getscheduler(0) == os.SCHED_OTHER:
                os.sched_setscheduler(0, os.SCHED_BATCH, os.sched_param(0))


def in_parallel(
    items: Sequence[Item],
    work: Callable[[Item], Iterable[T]],
    most: int,
    abandoned: threading.Event,
) -> Iterator[T]:
    """All that `work` gives for each item, as it comes. An error in `work` is raised here.

    `abandoned` is set once nobody waits for more, and `work` should then end soon.
    Where no thread can be started, the items are worked on in turn, in this one.
    """
    waiting: queue.SimpleQueue[Item] = queue.SimpleQueue()
    for item in items:
        waiting.put(item)
    # A thread's last message is its error, or None.
    messages: queue.SimpleQueue[tuple[T] | Exception | None] = queue.SimpleQueue()

    def results() -> Iterator[T]:
        with suppress(queue.Empty):
            while not abandoned.is_set():
                yield from work(waiting.get_nowait())

    count = threads_within_memory(min(most, len(items)))
    core = _present_core() if count >= _MANY_THREADS else None

    def serve() -> None:
        failure = None
        _take_turns(core)
        try:
            for result in results():
                messages.put((result,))
        except Exception as error:
            failure = error
        finally:
            messages.put(failure)

    threads: list[threading.Thread] = []
    try:
        with suppress(RuntimeError):  # the system gives no more threads
            for _ in range(count):
                thread = threading.Thread(target=serve)
                thread.start()
                threads.append(thread)
        yield from _gathered(messages, len(threads)) if threads else results()
    finally:
        abandoned.set()
        for thread in threads:
            thread.join()


def _gathered(messages: queue.SimpleQueue[tuple[T] | Exception | None], busy: int) -> Iterator[T]:
    while busy:
        try:
            message = messages.get(timeout=_POLL)
        except queue.Empty:
            continue
        if message is None:
            busy -= 1
        elif isinstance(message, Exception):
            raise message
        else:
            yield message[0]
