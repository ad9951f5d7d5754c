"""The keeper stands between a run and a worker, and ends the worker and every program that it has started.

It runs none of the user's code, so it can act whatever the worker is doing.
"""

import ctypes
import os
import signal
import subprocess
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
            signal.setitimer(signal.ITIMER_REAL, 0)
            _kill_descendants()
            with suppress(OSError):  # in case the system lists no processes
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
    """Kill until this process has no child, since a program may start another while it is being killed."""
    with suppress(ChildProcessError):
        while True:
            if os.waitpid(-1, os.WNOHANG)[0]:
                continue
            if not _kill_descendants():
                return
            os.wait()


def _kill_descendants() -> bool:
    """Kill every descendant of this process, and say whether any of its own children was among them."""
    parent_of = _parents_from_proc() if sys.platform == "linux" else _parents_from_ps()
    family = [os.getpid()]
    has_killed = False
    for member in family:
        children = [process for process, parent in parent_of.items() if parent == member]
        family.extend(children)
        for child in children:
            with suppress(OSError):
                os.kill(child, signal.SIGKILL)
                has_killed |= member == os.getpid()
    return has_killed


def _parents_from_proc() -> dict[int, int]:
    parent_of = {}
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError, IndexError):
            after_name = (folder / "stat").read_bytes().rpartition(b")")[2]
            parent_of[int(folder.name)] = int(after_name.split()[1])
    return parent_of


def _parents_from_ps() -> dict[int, int]:
    try:
        listed = subprocess.run(["ps", "-A", "-o", "pid=", "-o", "ppid="], capture_output=True).stdout
    except OSError:
        return {}
    return {int(process): int(parent) for process, parent in map(bytes.split, listed.splitlines())}
