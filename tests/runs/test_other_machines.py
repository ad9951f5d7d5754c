"""Other code, other CPUs, full disks and odd file systems."""

import errno
import fcntl
import json
import os
import resource
import shutil
import subprocess
import sys
import time
from pathlib import Path

import h5py
import pytest

from benchmarks.processes import result_of, start
from rsdra import InputError, RecordLibrary, load_example, load_result
from rsdra.runs import checkpoint
from rsdra.runs.workers import granted_by_cgroups
from support import EL_CENTRO, ROOT, formula


def ended(*arguments, most_bytes=None, **environment):
    limit = most_bytes and (lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes)))
    process = start(
        *arguments, preexec_fn=limit, env=os.environ | {key: str(value) for key, value in environment.items()}
    )
    output, errors = process.communicate(timeout=200)
    assert "Traceback" not in errors
    return process.returncode, output, errors


def test_points_are_rechecked_whenever_the_code_differs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    run = [
        "run",
        "--example",
        "portal",
        "--method",
        "monte-carlo",
        "--samples",
        300,
        "--out",
        "kept",
        "--json",
    ]
    assert not ended(*run)[0]
    shutil.copytree(ROOT / "rsdra", tmp_path / "edited" / "rsdra")
    source = tmp_path / "edited" / "rsdra" / "structures" / "sections.py"
    source.write_text(source.read_text("utf-8") + "# a comment\n", "utf-8")
    assert json.loads(ended(*run, PYTHONPATH=tmp_path / "edited")[1])["reused"] == 300
    statics = source.parents[1] / "models" / "formula.py"
    statics.write_text(
        statics.read_text("utf-8").replace(
            "dict(analysed.rows(completed).responses)",
            "{k: 1.02 * v for k, v in analysed.rows(completed).responses.items()}",
        ),
        "utf-8",
    )
    code, _, errors = ended(*run, PYTHONPATH=tmp_path / "edited")
    assert (code, "give other values now" in errors) == (2, True)
    assert load_result("kept").finished


@pytest.mark.parametrize("options", [[], ["--no-surrogate"]], ids=str)
def test_another_cpu_reuses_nearly_all(options, tmp_path):
    run = ["run", "--example", "two-storey", *options, "--out", tmp_path]
    first = result_of(*run)
    _, output, _ = ended(
        *run, "--json", OPENBLAS_CORETYPE="Nehalem", NPY_DISABLE_CPU_FEATURES="X86_V4 X86_V3"
    )
    assert json.loads(output)["reused"] >= 0.98 * first["evaluations"]


def test_points_are_saved_while_the_next_batch_is_awaited(tmp_path, monkeypatch):
    monkeypatch.setattr(checkpoint, "_SECONDS_BETWEEN_SAVES", 0.05)
    saved = []

    def g(x):
        saved.append(0)
        for _ in range(500 * (len(saved) == 2)):
            if saved[-1]:
                break
            time.sleep(0.02)
            saved[-1] = len(list(tmp_path.glob("journal/0*")))
        return 1 - x

    formula(g, x=(0, 1)).run(method="monte-carlo", samples=8, out=tmp_path)
    assert saved[1] == 1


def test_an_import_on_a_full_disk_loses_nothing(tmp_path):
    (library := RecordLibrary(tmp_path / "own.h5")).add({"first": EL_CENTRO.trimmed(0, 1)})
    (tmp_path / "long.txt").write_text("\n".join(map(str, EL_CENTRO.acceleration)))
    arguments = [
        "records",
        "import",
        tmp_path / "long.txt",
        "--unit",
        "m/s2",
        "--dt",
        0.01,
        "--library",
        library.path,
    ]
    code, _, errors = ended(*arguments, most_bytes=20_000)
    assert (code, "cannot be written: File too large" in errors, library.names()) == (2, True, ["first"])
    assert not ended(*arguments)[0] and library.names() == ["first", "long"]


def test_a_run_on_a_full_disk_says_so_and_resumes(tmp_path):
    run = ["run", "--example", "formula", "--method", "monte-carlo", "--samples", 50_000, "--out", tmp_path]
    code, _, errors = ended(*run, most_bytes=100_000)
    assert (code, "cannot be written" in errors) == (2, True)
    assert not ended(*run)[0]


def test_a_library_needs_no_file_locks(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "")

    monkeypatch.setattr(fcntl, "flock", unsupported)
    for name in "ab":
        RecordLibrary(tmp_path / "own.h5").add({name: EL_CENTRO})
    assert RecordLibrary(tmp_path / "own.h5").names() == ["a", "b"]


def test_a_healthy_file_is_never_called_damaged(tmp_path, monkeypatch):
    (library := RecordLibrary(tmp_path / "own.h5")).add({"a": EL_CENTRO})
    result = load_example("formula").run(out=tmp_path / "run", verify=False)
    with h5py.File(library.path), h5py.File(tmp_path / "run" / "run.h5"):
        assert (library.names(), load_result(tmp_path / "run")) == (["a"], result)

    def denied(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(Path, "open", denied)
    for read in (library.names, lambda: load_result(tmp_path / "run")):
        with pytest.raises(InputError, match=r"\.h5: cannot be read: Permission denied"):
            read()


def test_a_cache_that_is_empty_or_cannot_be_written_costs_a_compilation_and_no_more(tmp_path):
    script = (
        "from rsdra.dynamics.kernel.routines import address_of; from rsdra.dynamics.kernel.jobs import Job\n"
        "def routine(first, second, number): pass\nprint(address_of(routine, Job, Job) > 0)"
    )
    (tmp_path / "small.py").write_text(script)

    def errors(most_bytes=resource.RLIM_INFINITY):
        done = subprocess.run(
            [sys.executable, "-B", tmp_path / "small.py"],
            capture_output=True,
            text=True,
            env=os.environ | {"RSDRA_CACHE_DIR": str(tmp_path)},
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes)),
        )
        assert done.stdout == "True\n", done.stderr
        return done.stderr

    assert "could not be cached" in errors(10)
    assert "Compiling" in errors()
    for file in tmp_path.rglob("*.nb?"):
        file.write_bytes(b"")
    assert ("Compiling" in errors(), errors()) == (True, "")


def test_without_the_compiler_there_is_a_plain_message():
    code, _, errors = ended("simulate", "--example", "gable", NUMBA_DISABLE_JIT=1)
    assert (code, "unset NUMBA_DISABLE_JIT" in errors) == (2, True)


@pytest.mark.parametrize(
    ("membership", "files", "count"),
    [
        (
            "0::/slurm/job/step",
            {"slurm/job/cpu.max": "250000 100000", "slurm/job/step/cpu.max": "max 100000"},
            3,
        ),
        (
            "4:cpu,cpuacct:/a/b\n3:memory:/a",
            {"cpu,cpuacct/a/cpu.cfs_quota_us": "200000", "cpu,cpuacct/a/cpu.cfs_period_us": "100000"},
            2,
        ),
        ("4:cpu:/", {"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, None),
    ],
)
def test_a_nested_cgroup_s_quota(membership, files, count, tmp_path):
    for name, text in {"../../../proc/self/cgroup": membership, **files}.items():
        (path := (tmp_path / "sys/fs/cgroup" / name).resolve()).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    assert granted_by_cgroups(tmp_path) == count
