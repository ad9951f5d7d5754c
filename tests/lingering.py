"""A model that does all it can to leave processes behind, and the means to look for them on Linux."""

import os
import signal
from contextlib import contextmanager, suppress
from pathlib import Path

MODEL = """
import ctypes, os, pathlib, subprocess

folder = pathlib.Path(__file__).parent
programs = [subprocess.Popen(["sleep", "60"], start_new_session=apart) for apart in (False, True)]
for process in (os.getpid(), *(program.pid for program in programs)):
    (folder / f"{process}.pid").touch()


def hang():
    (folder / "hanging").touch()
    ctypes.PyDLL(None).sleep(60)  # holds the GIL


def model(x):
    if x == 1:
        hang()
    if x == 2:
        os._exit(7)
    if x == 3:
        os.kill(os.getpid(), 9)
    return {"u": x}

"""


def have_ended(processes):
    assert processes
    return not any(map(_is_running, processes))


def _is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False


@contextmanager
def processes_noted_in(folder):
    """Give a function that lists the processes of `MODEL`, and end those that a failing test leaves."""

    def noted():
        return [int(file.stem) for file in folder.glob("*.pid")]

    try:
        yield noted
    finally:
        for process in filter(_is_running, noted()):
            with suppress(OSError):
                os.kill(process, signal.SIGKILL)
