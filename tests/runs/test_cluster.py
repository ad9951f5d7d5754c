"""A real scheduler and two worker processes, on loopback."""

import os
import socket
import subprocess
import sys

import pytest

from benchmarks.processes import dask_cluster, wait_until
from lingering import MODEL, have_ended, processes_noted_in
from rsdra import InputError, load_example, load_result
from support import formula

CLIENT = """
import rsdra
from rsdra.models.own.from_file import FromFile

variables = {"x": {"distribution": "normal", "mean": 0, "std": 1}}
study = rsdra.Study(variables=variables, model=FromFile("model.py:model"), limit_states={"g": "3 - u"})
study.evaluate({"x": [1]}, scheduler="scheduler.json")
"""


def plugins_of_rsdra(client):
    """List those of the scheduler, those that it hands to new workers, and those of the workers."""
    names = client.run_on_scheduler(
        lambda dask_scheduler: [*dask_scheduler.plugins, *dask_scheduler.worker_plugins]
    )
    for more in client.run(lambda dask_worker: list(dask_worker.plugins)).values():
        names += more
    return [name for name in names if name.startswith("rsdra")]


def test_a_cluster_gives_the_same_digits_also_when_a_worker_is_killed(distributed, tmp_path):
    study, options = load_example("two-storey"), {"method": "monte-carlo", "samples": 6000}
    expected, plate = study.run(**options), load_example("plate-bending")
    with dask_cluster(tmp_path, 2) as (file, workers):
        assert study.run(scheduler=file, samples=1000) == study.run(samples=1000)

        def kill_midway(progress):
            if progress.done > 2000:
                workers[0].kill()

        with distributed.Client(scheduler_file=str(file), set_as_default=False) as client:
            assert study.run(scheduler=client.scheduler.address, progress=kill_midway, **options) == expected
            assert workers[0].wait(10) and len(client.nthreads()) == 1

            def tasks_done():
                return sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values())

            before = tasks_done()
            assert plate.run(scheduler=client, **options) == plate.run(**options)
            assert tasks_done() > before  # the one thread that is left still does the work

            own = formula("3 - x", x=(0, 1)).replace(model=lambda x: {"u": x if x < 2 else os._exit(1)})
            table = own.evaluate({"x": [1, 2, -1]}, scheduler=client)
            assert table["status"].tolist() == ["completed", "unconverged", "completed"]
            assert not plugins_of_rsdra(client)


@pytest.mark.parametrize("scheduler", ["", "missing.json", 3])
def test_what_is_no_scheduler_starts_none(distributed, scheduler):
    with pytest.raises(InputError, match="scheduler"):
        load_example("two-storey").run(scheduler=scheduler)


def test_a_scheduler_that_does_not_answer(distributed, monkeypatch):
    monkeypatch.setattr("rsdra.runs.cluster._SECONDS_TO_CONNECT", 0.3)
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="cannot connect"):
            load_example("two-storey").run(scheduler=f"tcp://127.0.0.1:{reserved.getsockname()[1]}")


SAMPLING = {"method": "monte-carlo", "samples": 6000}


def another_rsdra(folder, code):
    (folder / "other" / "rsdra").mkdir(parents=True)
    (folder / "other" / "rsdra" / "__init__.py").write_text(code)
    return folder / "other"


def test_a_scheduler_needs_no_rsdra_and_a_suite_s_records_run_together(distributed, tmp_path):
    study, stages = load_example("suite"), []
    with dask_cluster(tmp_path, 1, scheduler_path=another_rsdra(tmp_path, "raise ImportError")) as (file, _):
        found = study.run(scheduler=file, target_cov=0.3, progress=lambda each: stages.append(each.stage[:8]))
    assert found == study.run(target_cov=0.3, jobs=1)
    assert stages != sorted(stages)


def test_a_worker_with_another_rsdra_is_refused_by_name(distributed, tmp_path):
    with (
        dask_cluster(tmp_path, 1, another_rsdra(tmp_path, "__version__ = '0.0.7'")) as (file, _),
        pytest.raises(InputError, match=r"worker tcp://127.0.0.1:\d+ has rsdra 0\.0\.7"),
    ):
        load_example("two-storey").run(scheduler=file, **SAMPLING)


def test_a_batch_that_kills_workers_ends_the_run(distributed, tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "1")
    with (
        dask_cluster(tmp_path, 2, another_rsdra(tmp_path, "import os; os._exit(1)")) as (file, _),
        pytest.raises(InputError, match="one batch killed 2 workers"),
    ):
        load_example("two-storey").run(scheduler=file, method="monte-carlo", samples=8)


def test_losing_every_worker_is_said_saved_and_not_waited_for_for_ever(
    distributed, tmp_path, monkeypatch, caplog
):
    monkeypatch.setenv("RSDRA_WORKER_WAIT", "1")
    study, options = (
        load_example("two-storey"),
        {"method": "monte-carlo", "samples": 30_000, "out": tmp_path / "run"},
    )
    with dask_cluster(tmp_path, 1) as (file, processes), pytest.raises(InputError, match="no worker for 1 s"):
        study.run(scheduler=file, progress=lambda each: each.done and processes[0].kill(), **options)
    assert "lost all of its workers" in caplog.text
    assert 0 < len(load_result(tmp_path / "run").tables["points"]) < 30_000


def test_losing_the_scheduler_ends_the_run(distributed, tmp_path, monkeypatch):
    monkeypatch.setattr("rsdra.runs.cluster._SECONDS_TO_CONNECT", 2)
    with dask_cluster(tmp_path, 1) as (file, processes), pytest.raises(InputError, match="cluster stopped"):
        load_example("two-storey").run(
            scheduler=file,
            progress=lambda each: each.done and processes[-1].kill(),
            method="monte-carlo",
            samples=10**5,
        )


def test_an_adaptive_cluster_starts_from_no_worker(distributed, monkeypatch):
    monkeypatch.setenv("RSDRA_WORKER_WAIT", "50")
    study, loopback = load_example("two-storey"), {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(
        n_workers=0, threads_per_worker=1, worker_dashboard_address="127.0.0.1:0", **loopback
    ) as cluster:
        cluster.adapt(minimum=0, maximum=1, interval="100ms", wait_count=100)
        with distributed.Client(cluster, set_as_default=False) as client:
            assert study.run(scheduler=client, **SAMPLING) == study.run(**SAMPLING)


@pytest.mark.skipif(sys.platform != "linux", reason="it looks for processes in /proc")
def test_a_client_that_is_killed_in_a_hanging_call_leaves_nothing_behind(distributed, tmp_path):
    (tmp_path / "model.py").write_text(MODEL)
    with (
        dask_cluster(tmp_path, 1) as (file, _),
        processes_noted_in(tmp_path) as noted,
        subprocess.Popen([sys.executable, "-c", CLIENT], cwd=tmp_path) as run,
        distributed.Client(scheduler_file=str(file), set_as_default=False) as client,
    ):
        try:
            wait_until((tmp_path / "hanging").exists, 60)
            held = plugins_of_rsdra(client)
            distributed.Client(scheduler_file=str(file), set_as_default=False).close()
            assert plugins_of_rsdra(client) == held != []  # another client's leaving changes nothing
        finally:
            run.kill()
        wait_until(lambda: have_ended(noted()) and not plugins_of_rsdra(client), 10)
        assert client.submit(abs, -1).result(10) == 1  # the worker's one thread is free again
