"""Routines are compiled once, cached on their contents, and still compiled if Numba's internals change."""

import importlib.util
import logging
import os
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from rsdra.dynamics.kernel import cache, routines
from rsdra.dynamics.kernel.fingerprint import fingerprint
from rsdra.dynamics.kernel.lanes import LANES, Lanes
from rsdra.dynamics.kernel.rows import VECTOR, Row, layout_of
from support import ROOT

SOURCE = """
from typing import Generic, TypeVar
from rsdra.dynamics.kernel.compiler import compiled, inlined
from rsdra.dynamics.kernel.lanes import Lanes, sqrt
from rsdra.dynamics.kernel.rows import Row

FACTOR = 3.0
Law = TypeVar("Law")

@compiled
def scaled(x):
    return FACTOR * x

class Linear(Row):
    strain: Lanes
    @inlined
    def stress(self):
        return scaled(self.strain)

class Root(Row):
    strain: Lanes
    @inlined
    def stress(self):
        return sqrt(self.strain)

class Spring(Row, Generic[Law]):
    law: Law

class Output(Row):
    force: Lanes

def serve(spring, output, task):
    output.force = spring.law.stress() + task

def pick(spring, output, task):
    output.force = (spring.law.strain, output.force)[task]
"""


@pytest.fixture
def laws(tmp_path, monkeypatch):
    """Returns what imports an edited copy of the source, each time from a new path, with an empty cache."""
    monkeypatch.setenv("RSDRA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path)
    routines._warn_once.cache_clear()

    def imported(old="", new=""):
        name = f"laws_{len(sys.modules)}"
        (path := tmp_path / f"{name}.py").write_text(SOURCE.replace(old, new))
        specification = importlib.util.spec_from_file_location(name, path)
        sys.modules[name] = module = importlib.util.module_from_spec(specification)
        specification.loader.exec_module(module)
        return module

    return imported


def routine_of(module, law="Linear", function="serve"):
    return getattr(module, function), module.Spring[getattr(module, law)], module.Output


def force_of(routine, task=1):
    strain, force = np.full(LANES, 4.0), np.zeros(LANES)
    routines.callable_from_python(*routine)(strain.ctypes.data, force.ctypes.data, task)
    return force[-1]


@pytest.mark.parametrize(
    ("old", "new", "changed"),
    [
        ("FACTOR = 3.0", "\n\n# a comment\nFACTOR = 3.0", []),
        ("3.0", "3.5", ["Linear"]),
        ("FACTOR * x", "FACTOR + x", ["Linear"]),
        ("@compiled", "@inlined", ["Linear"]),
        ("Lanes, sqrt", "Lanes, exp as sqrt", ["Root"]),
        ("class Root(Row):", "class Root(Row):\n    more: int", ["Root"]),
        ("force: Lanes", "force: float", ["Linear", "Root"]),
    ],
)
def test_an_edit_changes_the_fingerprints_of_just_the_routines_that_reach_it(laws, old, new, changed):
    before, after = laws(), laws(old, new)
    assert changed == [
        law
        for law in ("Linear", "Root")
        if fingerprint(*routine_of(before, law)) != fingerprint(*routine_of(after, law))
    ]


def test_a_second_install_runs_without_numba_and_another_processor_has_another_key(laws, tmp_path):
    module = laws()
    assert force_of(routine_of(module)) == 13
    shutil.copytree(ROOT / "rsdra", tmp_path / "rsdra", ignore=shutil.ignore_patterns("*.h5", "*.pyc"))
    script = f"""
import sys, numpy, rsdra.dynamics.laws.imk, rsdra.dynamics.kernel.driver
from rsdra.dynamics.kernel import routines
from {module.__name__} import *
assert routines.__file__.startswith({str(tmp_path)!r})
if routines._is_at_hand((serve, Spring[Linear], Output)):
    x = numpy.full(8, 4.0)
    routines.callable_from_python(serve, Spring[Linear], Output)(x.ctypes.data, x.ctypes.data, 1)
    print(x[0], "numba" in sys.modules)
"""

    def output(**variables):
        command = [sys.executable, "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, env=os.environ | variables, text=True)

    assert output() == "13.0 False\n"
    assert output(NUMBA_CPU_NAME="generic") == ""


@pytest.mark.parametrize("damage", [lambda data: data[:-40], lambda data: data[:-1] + b"?", lambda _: b""])
def test_a_damaged_file_is_compiled_again_and_replaced(laws, tmp_path, damage):
    force_of(routine_of(laws()))
    (file,) = tmp_path.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert cache.read(file.stem) is None
    assert force_of(routine_of(laws())) == 13
    assert cache.read(file.stem)


def test_a_reader_among_writers_always_finds_a_whole_file(laws):
    folder, versions = cache.writable_folder(), [bytes([n]) * (200_000 + n) for n in range(4)]

    def write_and_read(code):
        cache.write(folder, "key", code)
        return cache.read("key") in versions

    with ThreadPoolExecutor(4) as pool:
        assert all(pool.map(write_and_read, 25 * versions))
    assert [file.name for file in folder.iterdir()] == ["key.nbc"]


def test_a_routine_runs_where_no_folder_can_be_written(laws, tmp_path, monkeypatch, caplog):
    (blocked := tmp_path / "a file").touch()
    monkeypatch.setattr(cache, "_roots", lambda: [blocked])
    with caplog.at_level(logging.WARNING):
        assert force_of(routine_of(laws())) == 13
    assert "no folder can hold a cache" in caplog.text


@pytest.mark.parametrize("change", ["a class is gone", "a method fails"])
def test_numba_s_public_interface_takes_over_when_its_internals_change(laws, monkeypatch, caplog, change):
    from rsdra.dynamics.kernel.llvm import pipeline, whole_routine

    if change == "a class is gone":
        monkeypatch.delattr("numba.core.codegen.JITCodeLibrary")
        monkeypatch.delitem(sys.modules, pipeline.__name__)
        monkeypatch.delitem(sys.modules, whole_routine.__name__)
    else:
        monkeypatch.setattr(pipeline.UnoptimisedLibrary, "_optimize_functions", None)
    with caplog.at_level(logging.WARNING):
        assert force_of(routine_of(laws())) == 13
    assert "compiles slowly" in caplog.text


@pytest.mark.parametrize("helper_works", [True, False])
def test_helpers_share_the_work_and_may_fail(laws, monkeypatch, helper_works):
    module, here, compile_here = laws(), [], routines._compile
    monkeypatch.setattr(routines, "_cores", lambda: 2)
    monkeypatch.setattr(routines, "_ROUTINES_PER_PROCESS", 1)
    monkeypatch.setattr(routines, "_compile", lambda routine: here.append(routine) or compile_here(routine))
    if not helper_works:
        monkeypatch.setattr(routines, "_HELPER", "raise SystemExit(1)")
    both = [routine_of(module, "Linear"), routine_of(module, "Root")]
    routines.compile_together(both)
    assert here == (both[:1] if helper_works else both)
    assert [force_of(routine) for routine in both] == [13, 3]


def test_a_failure_within_a_routine_is_reported(laws, capsys):
    routine = routine_of(laws(), function="pick")
    assert force_of(routine, 0) == 4
    assert "failed" not in capsys.readouterr().err
    force_of(routine, 2)
    assert capsys.readouterr().err == "A kernel routine failed.\n"


def test_a_row_of_4096_bytes_is_padded():
    fields = {f"field_{number}": Lanes for number in range(4096 // VECTOR)}
    assert layout_of(type("Large", (Row,), {"__annotations__": fields})).size == 4096 + 64
