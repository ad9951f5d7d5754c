"""This module runs several adaptive methods at once, each of which waits for its own small batches."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from queue import SimpleQueue
from typing import TypeVar

from rsdra.runs.evaluator import Progress

_Item = TypeVar("_Item")
Report = Callable[[Progress], None]


def side_by_side(
    work: Callable[[int, Report], _Item],
    numbers: Sequence[int],
    at_once: int,
    report: Report,
    on_stop: Callable[[], None],
) -> list[_Item]:
    """Does the work for each number, `at_once` at a time. Only the calling thread reports progress.

    An exception in it or in any work stops the rest at their next batch.
    """
    if at_once <= 1:
        return [work(number, report) for number in numbers]
    news = SimpleQueue[Progress | Future[_Item]]()
    is_stopping = threading.Event()

    def pass_on(progress: Progress) -> None:
        if is_stopping.is_set():
            raise CancelledError
        news.put(progress)

    with ThreadPoolExecutor(at_once) as pool:
        futures = [pool.submit(work, number, pass_on) for number in numbers]
        try:
            for future in futures:
                future.add_done_callback(news.put)
            for _ in futures:
                item = news.get()
                while isinstance(item, Progress):
                    report(item)
                    item = news.get()
                item.result()
        except BaseException:
            is_stopping.set()
            on_stop()
            pool.shutdown(cancel_futures=True)
            raise
    return [future.result() for future in futures]
