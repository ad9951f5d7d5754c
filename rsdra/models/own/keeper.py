"""The process between a run and a worker, which ends the worker and every program that it has started.

It runs none of the user's code, so it can act whatever the worker is doing.
"""

import ctypes
import os
import signal
import sys
from contextlib import suppress
from pathlib import Path

SIGNALLED = 128  # as in a shell, the exit code after a signal is this plus the signal's number

_SECONDS_BETWEEN_LOOKS = 0.2
_PR_SET_PDEATHSIG = 1
_PR_SET_CHILD_SUBREAPER = 36


def fork_worker(run: int) -> None:
    """Return in a new process, while this one stays as its keeper. `run` is the parent's process ID.

    The keeper ends the worker on SIGTERM or when the run has gone, and exits with the worker's code.
    """
    awaited = {signal.SIGTERM, signal.SIGALRM}
    signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    _set_on_linux(_PR_SET_CHILD_SUBREAPER, 1)  # orphans come here, also those that left the worker's group
    worker = os.fork()
    if not worker:
        os.setpgid(0, 0)
        _set_on_linux(_PR_SET_PDEATHSIG, signal.SIGKILL)  # in case the keeper, of one thread, is killed
        signal.pthread_sigmask(signal.SIG_UNBLOCK, awaited)
        return

    def look(number: int, _: object) -> None:
        # A pipe's closing would not tell, since a fork of the run may hold it open.
        if number == signal.SIGTERM or os.getppid() != run:
            with suppress(OSError):
                os.kill(worker, signal.SIGKILL)

    os.closerange(0, 2)  # the pipes must break when the worker ends
    for number in awaited:
        signal.signal(number, look)
    signal.setitimer(signal.ITIMER_REAL, _SECONDS_BETWEEN_LOOKS, _SECONDS_BETWEEN_LOOKS)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, awaited)
    ended = 0
    while ended != worker:
        ended, status = os.wait()
    signal.pthread_sigmask(signal.SIG_BLOCK, awaited)
    with suppress(OSError):
        os.killpg(worker, signal.SIGKILL)
    _end_orphans()
    code = os.waitstatus_to_exitcode(status)
    os._exit(code if code >= 0 else SIGNALLED - code)


def _set_on_linux(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, *map(ctypes.c_ulong, (value, 0, 0, 0)))


def _end_orphans() -> None:
    """Kill this process's children until it has none, since each leaves its own children to it."""
    with suppress(ChildProcessError):
        while True:
            if os.waitpid(-1, os.WNOHANG)[0]:
                continue
            if not _kill_children():
                return
            os.wait()


def _kill_children() -> bool:
    """Say whether any could be killed."""
    has_killed = False
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError, IndexError):
            parent = (folder / "stat").read_bytes().rpartition(b")")[2].split()[1]
            if int(parent) == os.getpid():
                os.kill(int(folder.name), signal.SIGKILL)
                has_killed = True
    return has_killed
