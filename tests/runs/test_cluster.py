"""A real scheduler and two worker processes, on loopback."""

import os
import socket

import pytest

from benchmarks.processes import dask_cluster
from rsdra import InputError, load_example
from support import formula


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
