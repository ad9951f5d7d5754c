import csv
import errno
import fcntl
import json
import os
import shutil
import signal
import socket
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy import stats

from benchmarks.processes import start, wait_until
from benchmarks.resuming import killed_and_resumed
from rsdra import InputError, Record, Study, load_example, load_result, load_study, merge
from rsdra.core.lock import sole_writer
from rsdra.runs import checkpoint
from rsdra.runs.workers import granted_by_slurm, worker_count
from rsdra.study.examples import example_names

MONTE_CARLO = {"method": "monte-carlo", "samples": 600}


@pytest.fixture(scope="module")
def study():
    return load_example("two-storey").with_means({"ge": 1.6})


def stopping_after(calls):
    def progress(_):
        nonlocal calls
        if (calls := calls - 1) < 0:
            raise KeyboardInterrupt

    return progress


def test_a_run_is_kept_reused_and_extended(study, tmp_path):
    first = study.run(out=tmp_path, **MONTE_CARLO)
    assert first == study.run(**MONTE_CARLO) == load_result(tmp_path)
    assert json.loads((tmp_path / "result.json").read_text()) == first.to_dict()
    larger = study.run(out=tmp_path, method="monte-carlo", samples=1000)
    assert (larger.evaluations, larger.reused) == (400, 600)
    assert larger.limit_states == study.run(method="monte-carlo", samples=1000).limit_states

    points = load_result(tmp_path).tables["points"]
    assert (points["g sway"] <= 0).mean() == larger.limit_states["sway"].pf
    assert points["g sway"].tolist() == (0.01905 - points["roof"]).tolist()
    with (tmp_path / "points.csv").open() as file:
        assert [float(row["ge"]) for row in csv.DictReader(file)] == pytest.approx(points["ge"].tolist())


@pytest.mark.parametrize("name", example_names())
def test_a_folders_own_study_is_the_same_model(name, tmp_path):
    first = load_example(name).run(out=tmp_path, method="monte-carlo", samples=16)
    again = load_study(tmp_path / "study.toml").run(out=tmp_path)
    assert (again.evaluations, again.limit_states) == (0, first.limit_states)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("two-storey", {"samples": 1500}),
        ("two-storey", {"method": "subset", "samples": 1500}),
        ("plate-bending", {"target_cov": 0.1}),
    ],
)
def test_a_run_stopped_again_and_again_ends_with_the_same_digits(name, options, tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_SECONDS_BETWEEN_SAVES", 0)
    monkeypatch.setattr(checkpoint, "_FILES_TO_MERGE", 3)
    study = load_example(name)
    for calls in (2, 7, 13, 21):
        with pytest.raises(KeyboardInterrupt):
            study.run(out=tmp_path, progress=stopping_after(calls), **options)
    stopped = load_result(tmp_path)
    assert not stopped.trustworthy and len(stopped.tables["points"])
    resumed = study.run(out=tmp_path, **options)
    assert resumed.reused and resumed.limit_states == study.run(**options).limit_states


def test_kill_9_loses_nothing_that_was_saved(tmp_path):
    arguments = [
        "run",
        "--example",
        "two-storey",
        "--method",
        "monte-carlo",
        "--samples",
        14_000,
        "--jobs",
        1,
    ]
    expected = load_example("two-storey").run(method="monte-carlo", samples=14_000).to_dict()
    resumed, kills = killed_and_resumed(arguments, tmp_path, [0.0, 2.6])
    assert kills and resumed["limit_states"] == expected["limit_states"]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGUSR1, signal.SIGINT])
def test_a_signal_saves_and_says_how_to_resume(number, tmp_path):
    arguments = ["run", "--example", "plate-bending", "--method", "monte-carlo", "--samples", 10**8]
    process = start(*arguments, "--out", tmp_path)
    try:
        wait_until(lambda: any(tmp_path.glob("journal/0*")))
        with pytest.raises(InputError, match="another run is writing"):
            load_example("plate-bending").run(out=tmp_path, overwrite=True)
        process.send_signal(number)
        output, errors = process.communicate(timeout=60)
    finally:
        process.kill()
    assert (process.returncode, output) == (128 + number, "")
    assert "run the same command to resume" in errors and "Traceback" not in errors
    assert len(load_result(tmp_path).tables["points"]) > 100


def test_a_full_disk_leaves_a_folder_that_opens_and_resumes(study, tmp_path, monkeypatch):
    study.run(out=tmp_path, **MONTE_CARLO)

    def half_written(path, content):
        with path.open("wb") as file:
            file.write(content[:100])
        raise OSError(errno.ENOSPC, "")

    with monkeypatch.context() as patch, pytest.raises(InputError, match="No space left"):
        fill = lambda _: patch.setattr(Path, "write_bytes", half_written)  # noqa: E731
        study.run(out=tmp_path, method="monte-carlo", samples=900, progress=fill)
    assert len(load_result(tmp_path).tables["points"]) == 600
    assert study.run(out=tmp_path, method="monte-carlo", samples=900).reused == 600


def test_another_model_or_record_is_refused_until_asked(study, tmp_path):
    kept = study.run(out=tmp_path, **MONTE_CARLO)
    record = study.ground_motion.load(Path())
    nudged = Record(record.acceleration * (1 + 1e-12), record.dt)
    others = {
        "damping": study.replace(damping={"ratio": 0.02}),
        "record": study.replace(ground_motion=study.ground_motion.replace(record=nudged)),
    }
    for key, other in others.items():
        with pytest.raises(InputError, match=f"another model.*{key}.*--overwrite"):
            other.run(out=tmp_path, **MONTE_CARLO)
    with pytest.raises(InputError, match="mode"):
        study.replace(damping={"ratio": 0.02, "modes": [1, 99]}).run(out=tmp_path, overwrite=True)
    assert load_result(tmp_path) == kept
    assert others["damping"].run(out=tmp_path, overwrite=True, **MONTE_CARLO).reused == 0
    assert len(load_result(tmp_path).tables["points"]) == 600


def test_a_users_files_are_never_replaced(study, tmp_path):
    (tmp_path / "study.toml").write_text("mine")
    with pytest.raises(InputError, match="not from a run"):
        study.run(out=tmp_path, overwrite=True)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_a_function_is_not_called_again_unless_it_has_changed(tmp_path):
    calls, limit = [], 1.0

    def margin(x):
        calls.append(x)
        return limit - x

    study = Study(variables={"x": {"distribution": stats.rayleigh()}}, limit_states={"g": margin})
    first = study.run(out=tmp_path, **MONTE_CARLO)
    assert study.run(out=tmp_path, **MONTE_CARLO).limit_states == first.limit_states
    assert len(calls) < 620
    limit = 1.01
    with pytest.raises(InputError, match="other values now"):
        study.run(out=tmp_path, **MONTE_CARLO)


def test_without_locks_a_live_writer_is_respected_and_a_dead_one_is_not(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    study, lock = load_example("formula"), tmp_path / "writer.lock"
    with sole_writer(lock, tmp_path), pytest.raises(InputError, match="is writing here"):
        study.run(out=tmp_path)
    lock.write_text("another-node 1 x")
    with pytest.raises(InputError, match="another-node"):
        study.run(out=tmp_path)
    os.utime(lock, (0, 0))
    assert study.run(out=tmp_path).trustworthy
    lock.write_text(f"{socket.gethostname()} {2**22 + 1} x")
    assert study.run(out=tmp_path).reused


def test_format_1_opens_and_resumes_and_a_later_one_is_refused(tmp_path):
    shutil.copy(Path(__file__).with_name("run-format-1.h5"), tmp_path / "run.h5")
    result = load_result(tmp_path)
    assert result.limit_states["g"].pf == np.mean(result.tables["points"]["x"] >= 1) > 0
    study = Study(
        variables={"x": {"distribution": "normal", "mean": 0, "std": 1}}, limit_states={"g": "1 - x"}
    )
    assert study.run(out=tmp_path, method="monte-carlo", samples=50).reused == 50
    with h5py.File(tmp_path / "run.h5", "a") as file:
        file.attrs["format_version"] = 2
    with pytest.raises(InputError, match="upgrade"):
        load_result(tmp_path)
    (tmp_path / "run.h5").write_bytes(b"cut short")
    with pytest.raises(InputError, match="damaged"):
        load_result(tmp_path)


@pytest.mark.parametrize("sampling", ["random", "sobol"])
def test_merged_shards_give_the_digits_of_one_run(study, sampling, tmp_path):
    options = MONTE_CARLO | {"sampling": sampling}
    shards = [study.run(out=tmp_path / str(i), shard=f"{i}/3", **options) for i in (1, 2, 3)]
    assert [(shard.evaluations, shard.finished) for shard in shards] == [(200, False)] * 3
    merged = merge([tmp_path / name for name in "312"])
    assert (merged.evaluations, merged.limit_states) == (0, study.run(**options).limit_states)


def test_shards_that_make_no_whole_are_named(study, tmp_path):
    for name, shard, seed in (("a", "1/3", 0), ("b", "3/3", 0), ("c", "3/3", 0), ("d", "2/3", 1)):
        study.run(out=tmp_path / name, shard=shard, seed=seed, method="monte-carlo", samples=30)
    with pytest.raises(KeyboardInterrupt):
        study.run(
            out=tmp_path / "e",
            shard="2/3",
            seed=0,
            method="monte-carlo",
            samples=30,
            progress=stopping_after(0),
        )
    messages = {
        "ab": "missing shard 2/3",
        "abc": "3/3 is repeated",
        "abd": "differs: analysis",
        "abe": "2/3 has not finished",
    }
    for names, message in messages.items():
        with pytest.raises(InputError, match=message):
            merge([tmp_path / name for name in names])
    for options, message in (({"shard": "0/3", **MONTE_CARLO}, "I/N"), ({"shard": "1/3"}, "monte-carlo")):
        with pytest.raises(InputError, match=message):
            study.run(out=tmp_path / "f", **options)


@pytest.mark.parametrize(
    ("environment", "count"),
    [
        ({"SLURM_CPUS_PER_TASK": "4", "SLURM_CPUS_ON_NODE": "24"}, 4),
        ({"SLURM_JOB_CPUS_PER_NODE": "24(x2)"}, 24),
        ({"SLURM_JOB_CPUS_PER_NODE": "24(x2),16", "SLURM_NODEID": "1"}, 24),
        ({"SLURM_JOB_CPUS_PER_NODE": "24(x2),16"}, 16),
        ({"SLURM_CPUS_PER_TASK": "many"}, None),
    ],
)
def test_slurms_variables(environment, count):
    assert granted_by_slurm(environment) == count


def test_the_worker_count_is_the_tightest_limit(monkeypatch):
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "1")
    assert (worker_count(None), worker_count(3)) == (1, 3)
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "999")
    assert worker_count(None) <= os.cpu_count()
