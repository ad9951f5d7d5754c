"""Real processes, for the tests and the benchmarks: the command, and a Dask cluster on loopback."""

import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager


def start(*arguments, **options):
    command = [sys.executable, "-m", "rsdra", *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **options)


def result_of(*arguments):
    process = start(*arguments, "--json")
    output, errors = process.communicate()
    assert process.returncode == 0, errors
    return json.loads(output)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


@contextmanager
def dask_cluster(folder, workers, worker_path=None, scheduler_path=None):
    """Gives the scheduler file, and the processes: workers of one thread each, then the scheduler.

    A path goes first among the places that they import from.
    """
    file = folder / "scheduler.json"
    common = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        str(file),
    ]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}

    def dask(role, path, *options):
        command = [sys.executable, "-m", "dask", role, *common, *options]
        return subprocess.Popen(
            command,
            cwd=folder,
            env=environment | ({"PYTHONPATH": str(path)} if path else {}),
            stderr=subprocess.DEVNULL,
        )

    processes = [dask("scheduler", scheduler_path, "--port", "0")]
    try:
        processes += [dask("worker", worker_path, "--no-nanny", "--nthreads", "1") for _ in range(workers)]
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        from distributed import Client

        with Client(scheduler_file=str(file), set_as_default=False) as client:
            if workers:
                client.wait_for_workers(workers, timeout=60)
        yield file, [*processes[1:], processes[0]]
    finally:
        for process in processes:
            process.kill()
            process.wait()
