"""The lives of the processes that run a user's model."""

import os
import runpy
import shutil
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from benchmarks.processes import wait_until
from lingering import MODEL, have_ended, processes_noted_in
from rsdra import InputError
from rsdra.models.own.from_file import FromFile
from rsdra.models.own.processes import Processes

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they look for processes in /proc")

PARENT = """
import os, sys, time
from rsdra.models.own.from_file import FromFile
from rsdra.models.own.processes import Processes

processes = Processes(FromFile("model.py:model"), None)
processes.call({"x": 0})
if not os.fork():  # as a pool of the user's would, this holds the parent's pipes open
    sys.stdin.read()
    os._exit(0)
processes.call({"x": int(sys.argv[1])})
open("idle", "w").close()
time.sleep(60)
"""


@pytest.fixture
def processes_of():
    made = []

    def make(function, timeout=None):
        made.append(Processes(function, timeout))
        return made[-1]

    yield make
    for each in made:
        each.close()


def model_in(folder, ending=""):
    (folder / "model.py").write_text(MODEL + ending)
    return FromFile(f"{folder / 'model.py'}:model")


def test_a_model_that_leaks_never_fails_and_is_loaded_again_with_one_notice(processes_of, caplog):
    kept = []

    def model(x):
        kept.append(b"x" * 180_000_000)
        time.sleep(1.1 if x == 2 else 0)  # a pool that watches memory looks once a second
        return {"u": x, "held": len(kept)}

    processes = processes_of(model)
    replies = [processes.call({"x": x}) for x in range(6)]
    assert [reply.message for reply in replies] == [""] * 6
    assert [reply.responses["held"] for reply in replies] == [1, 2, 3, 4, 1, 2]
    assert caplog.text.count("has grown by") == 1


def test_a_worker_that_was_killed_while_idle_costs_no_call(processes_of):
    processes = processes_of(lambda: {"process": os.getpid()})
    first = int(processes.call({}).responses["process"])
    os.kill(first, signal.SIGKILL)
    wait_until(lambda: have_ended([first]), 10)
    assert processes.call({}).responses["process"] != first


def test_a_worker_outlasts_the_thread_that_started_it(processes_of):
    processes = processes_of(lambda: time.sleep(0.3) or {"process": os.getpid()})
    with ThreadPoolExecutor(1) as thread:
        first = thread.submit(processes.call, {}).result()
    assert processes.call({}).responses == first.responses is not None


@pytest.mark.parametrize(("state", "x"), [("loading", 0), ("idle", 0), ("computing", 1)])
def test_nothing_outlives_a_parent_that_is_killed(tmp_path, state, x):
    model_in(tmp_path, "hang()" if state == "loading" else "")
    command = [sys.executable, "-c", PARENT, str(x)]
    with (
        subprocess.Popen(command, cwd=tmp_path, stdin=subprocess.PIPE) as parent,
        processes_noted_in(tmp_path) as noted,
    ):
        try:
            wait_until((tmp_path / ("idle" if state == "idle" else "hanging")).exists, 30)
        finally:
            parent.kill()
        wait_until(lambda: have_ended(noted()), 5)


@pytest.mark.parametrize(("x", "message"), [(1, "`timeout` of 1 s"), (2, "EXIT(7)"), (3, "SIGKILL")])
def test_a_timeout_or_a_crash_ends_the_model_s_programs_too(processes_of, tmp_path, x, message):
    processes = processes_of(model_in(tmp_path), timeout=1)
    with processes_noted_in(tmp_path) as noted:
        assert message in processes.call({"x": x}).message
        wait_until(lambda: have_ended(noted()), 5)
        assert processes.call({"x": 0}).responses == {"u": 0}


@pytest.mark.skipif(not shutil.which("ps"), reason="it needs ps")
def test_the_programs_end_also_without_what_only_linux_has(processes_of, tmp_path, monkeypatch):
    (tmp_path / "sitecustomize.py").write_text("import ctypes, subprocess, sys; sys.platform = 'darwin'")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    model_in(tmp_path)
    processes = processes_of(lambda: runpy.run_path(str(tmp_path / "model.py")) and {})
    with processes_noted_in(tmp_path) as noted:
        processes.call({})
        processes.close()
        wait_until(lambda: have_ended(noted()), 5)


def test_ctrl_c_ends_the_call(processes_of, tmp_path, request):
    # A shell starts its background jobs with that signal ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, inherited))

    def interrupt():
        wait_until((tmp_path / "hanging").exists, 30)
        signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)

    processes = processes_of(model_in(tmp_path))
    with processes_noted_in(tmp_path) as noted:
        with pytest.raises(KeyboardInterrupt):
            threading.Thread(target=interrupt).start()
            processes.call({"x": 1})
        wait_until(lambda: have_ended(noted()), 5)


def test_closing_during_a_load_starts_no_other_worker(processes_of, tmp_path):
    class SlowToLoad:
        def __reduce__(self):
            return subprocess.call, (["sh", "-c", "echo >> loads; sleep 5"],)

    processes, loads = processes_of(SlowToLoad()), tmp_path / "loads"
    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(1) as thread:
        patch.chdir(tmp_path)
        call = thread.submit(processes.call, {})
        wait_until(lambda: loads.exists() and loads.read_text(), 30)
        processes.close()
        assert isinstance(call.exception(), InputError)
    assert loads.read_text() == "\n"


def test_a_model_that_prints_and_reads_disturbs_neither_replies_nor_stdout(
    processes_of, capfd, tmp_path, monkeypatch
):
    def model():
        print("from Python")
        os.system("echo from a program; cat")
        return {"read": len(sys.stdin.read())}

    (tmp_path / "sitecustomize.py").write_text("print('a banner', end='', flush=True)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    assert processes_of(model, timeout=10).call({}).responses == {"read": 0}
    printed = capfd.readouterr()
    assert not printed.out
    assert "from Python\nfrom a program\n" in printed.err
