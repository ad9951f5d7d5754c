"""Worker processes that each do one call at a time, so that a crash or a hang costs that call alone."""

import logging
import multiprocessing
import os
import re
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import TimeoutError as CallTimedOut
from concurrent.futures import wait
from contextlib import contextmanager, suppress
from typing import Any

import cloudpickle
from joblib.externals.loky import BrokenProcessPool, ProcessPoolExecutor

from rsdra.core.errors import InputError
from rsdra.models.own import worker
from rsdra.models.own.worker import Reply

_SECONDS_TO_HINT = 60.0

_log = logging.getLogger(__name__)
_starting = threading.Lock()


class Processes:
    """Any number of threads may `call`; each gets a process that is free, or a new one."""

    def __init__(self, function: Callable[..., Any], timeout: float | None) -> None:
        self._function, self._timeout, self._pickled = function, timeout, _pickled(function, by_value=False)
        self._has_hinted = False
        self._idle: list[Any] = []
        self._process_of: dict[Any, int] = {}

    def call(self, variables: Mapping[str, float]) -> Reply:
        """The time limit leaves out the start of a process."""
        try:
            executor = self._idle.pop()
        except IndexError:
            executor = self._started()
        try:
            call = executor.submit(worker.call, variables)
            if not (self._timeout or self._has_hinted or wait([call], _SECONDS_TO_HINT).done):
                self._has_hinted = True
                _log.warning("A call of the model has run for a minute. If it can hang, give a `timeout`.")
            reply: Reply = call.result(self._timeout)
        except CallTimedOut:
            reply = Reply(None, f"the model took longer than its `timeout` of {self._timeout:g} s")
        except BrokenProcessPool as error:
            reply = _crashed(error)
        else:
            self._idle.append(executor)
            return reply
        self._end(executor)
        return reply

    def close(self) -> None:
        """Ends every process, also one that is in a call."""
        self._idle.clear()
        for executor in list(self._process_of):
            self._end(executor)

    def _started(self) -> Any:
        for is_retry in (False, True):
            with _starting, _allowed_children():
                executor = ProcessPoolExecutor(1)
                self._process_of[executor], starting = (
                    0,
                    executor.submit(worker.start, self._pickled, os.getpid()),
                )
            try:
                reply = starting.result()
            except BrokenProcessPool as error:
                reply = _crashed(error)
            if reply.responses:
                self._process_of[executor] = reply.responses["process"]
                return executor
            self._end(executor)
            if is_retry or hasattr(self._function, "imported"):
                break
            self._pickled = _pickled(self._function, by_value=True)  # its module may not be importable there
        raise InputError(f"cannot be loaded in a worker process:\n{reply.details or reply.message}", "model")

    def _end(self, executor: Any) -> None:
        if (process := self._process_of.pop(executor, 0)) and hasattr(os, "killpg"):
            with suppress(OSError):
                os.killpg(process, signal.SIGKILL)
        executor.shutdown(wait=False, kill_workers=True)


def _crashed(error: Exception) -> Reply:
    code = re.search(r"exit codes of the workers are \{(.*?)\}", str(error))
    return Reply(None, "the model's process crashed" + (f" with {code[1]}" if code else ""))


def _pickled(function: Callable[..., Any], by_value: bool) -> bytes:
    module = sys.modules.get(getattr(function, "__module__", "")) if by_value else None
    try:
        if module:
            cloudpickle.register_pickle_by_value(module)
        return bytes(cloudpickle.dumps(function))
    except Exception as error:
        raise InputError(f"cannot be sent to a worker process: {error}", "model") from None
    finally:
        if module:
            cloudpickle.unregister_pickle_by_value(module)


@contextmanager
def _allowed_children() -> Iterator[None]:
    """A Dask worker is a daemon, which Python forbids to have any. These end with their parent anyway."""
    settings = multiprocessing.current_process()._config  # type: ignore[attr-defined]
    was_daemon, settings["daemon"] = settings.get("daemon", False), False
    try:
        yield
    finally:
        settings["daemon"] = was_daemon
