"""Each worker process does one call at a time, so that a crash or a hang costs that call alone."""

import logging
import sys
from collections.abc import Callable, Mapping
from typing import Any

import cloudpickle

from rsdra.core.errors import InputError
from rsdra.models.own.process import Process
from rsdra.models.own.worker import Reply

_SECONDS_TO_HINT = 60.0
_MOST_GROWTH = 500_000_000  # bytes; a core seldom has less than twice this

_log = logging.getLogger(__name__)


class Processes:
    """This is a pool of worker processes, from which each calling thread gets a free one or a new one."""

    def __init__(self, function: Callable[..., Any], timeout: float | None) -> None:
        self._function, self._timeout, self._pickled = function, timeout, _pickled(function, by_value=False)
        self._said: set[str] = set()
        self._idle: list[Process] = []
        self._open: set[Process] = set()

    def call(self, variables: Mapping[str, float]) -> Reply:
        """Call the function with these variables. The time limit leaves out the start of a process."""
        process = self._given(variables)
        is_reusable = False
        try:
            reply = process.receive(self._timeout or _SECONDS_TO_HINT)
            if reply is None and not self._timeout:
                self._say_once("A call of the model has run for a minute. If it can hang, give a `timeout`.")
                reply = process.receive()
            if reply is None:
                return Reply(None, f"the model took longer than its `timeout` of {self._timeout:g} s")
            is_reusable = not process.has_ended and not self._has_leaked(process, reply)
            return reply
        finally:
            if is_reusable:
                self._idle.append(process)
            else:
                self._end(process)

    def close(self) -> None:
        """End every process, even one that is in a call."""
        self._idle.clear()
        for process in list(self._open):
            self._end(process)

    def _given(self, variables: Mapping[str, float]) -> Process:
        """Give the call to a process. One that has died while idle is passed over."""
        while True:
            try:
                process = self._idle.pop()
            except IndexError:
                process = self._started()
                process.send(variables)  # if it has died already, its reply says so
                return process
            if not process.has_ended and process.send(variables):
                return process
            self._end(process)

    def _started(self) -> Process:
        for is_retry in (False, True):
            process = Process()
            self._open.add(process)
            try:
                process.send((self._pickled, sys.argv))
                reply = process.receive()
            except BaseException:
                self._end(process)
                raise
            assert reply
            if reply.responses is not None:
                return process
            was_closed = process not in self._open
            self._end(process)
            if is_retry or was_closed or hasattr(self._function, "imported"):
                break
            self._pickled = _pickled(self._function, by_value=True)  # its module may not be importable there
        assert reply
        raise InputError(f"cannot be loaded in a worker process:\n{reply.details or reply.message}", "model")

    def _has_leaked(self, process: Process, reply: Reply) -> bool:
        process.first_bytes = process.first_bytes or reply.peak_bytes
        if reply.peak_bytes - process.first_bytes <= _MOST_GROWTH:
            return False
        self._say_once(
            f"A process of the model has grown by {_MOST_GROWTH / 1e6:g} MB since its first call, so the "
            "model may leak memory. Each such process is replaced between calls, and loads the model again."
        )
        return True

    def _say_once(self, notice: str) -> None:
        if notice not in self._said:
            self._said.add(notice)
            _log.warning(notice)

    def _end(self, process: Process) -> None:
        self._open.discard(process)
        process.end()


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
