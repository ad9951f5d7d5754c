"""The run sends requests to a worker process's stdin, and reads the replies from its stdout."""

import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from multiprocessing import process as this_process
from queue import Empty, SimpleQueue
from typing import IO

import cloudpickle

from rsdra.models.own.keeper import SIGNALLED
from rsdra.models.own.worker import GREETING, Reply

_PROGRAM = (
    "import sys; sys.path[:] = sys.argv[2:]; "
    "from rsdra.models.own.worker import serve; serve(int(sys.argv[1]))"
)
_SECONDS_TO_END = 5.0


class Process:
    """This is one worker process. One thread at a time sends and receives, and any thread may end it."""

    def __init__(self) -> None:
        # The empty entry stood for the folder that Python started in, when the imports were made.
        path = [str(entry or this_process.ORIGINAL_DIR) for entry in sys.path]  # type: ignore[attr-defined]
        self._child = subprocess.Popen(
            [sys.executable, "-c", _PROGRAM, str(os.getpid()), *path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            start_new_session=True,  # a signal to the run's whole group must spare the keeper
        )
        self._replies = SimpleQueue[Reply]()
        self.has_ended = False
        self.first_bytes = 0  # its peak memory after the first call
        # A thread reads, because Windows cannot wait for a pipe with a time limit.
        threading.Thread(target=self._read, args=(self._child.stdout,), daemon=True).start()

    def send(self, request: object) -> bool:
        """Send the request, and say whether the worker was still there to take it."""
        assert self._child.stdin
        try:
            self._child.stdin.write(cloudpickle.dumps(request))
            self._child.stdin.flush()
        except (OSError, ValueError):  # the pipe is broken, or closed
            return False
        return True

    def receive(self, seconds: float | None = None) -> Reply | None:
        """Give the reply, which may tell of a crash, or None if the seconds pass without one."""
        try:
            return self._replies.get(timeout=seconds)
        except Empty:
            return None

    def end(self) -> None:
        """End the worker and the programs that it has started, and wait for that."""
        self.has_ended = True
        if sys.platform == "win32" and self._child.poll() is None:
            with suppress(OSError):
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(self._child.pid)], capture_output=True)
        self._child.terminate()
        with suppress(subprocess.TimeoutExpired):
            self._child.wait(_SECONDS_TO_END)
        assert self._child.stdin
        with suppress(OSError):
            self._child.stdin.close()

    def _read(self, pipe: IO[bytes]) -> None:
        with pipe, suppress(Exception):  # the end of the pipe, perhaps within a reply
            for line in pipe:  # Python's start-up files may print
                if line.endswith(GREETING):
                    break
            while True:
                self._replies.put(cloudpickle.load(pipe))
        self.has_ended = True
        self._replies.put(Reply(None, f"the model's process crashed with {_cause(self._child.wait())}"))


def _cause(code: int) -> str:
    number = -code if code < 0 else code - SIGNALLED
    try:
        return f"{signal.Signals(number).name}({-number})"
    except ValueError:
        return f"EXIT({code})"
