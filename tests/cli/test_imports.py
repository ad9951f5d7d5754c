"""A command imports only what it uses, since imports are most of a short command's time."""

import subprocess
import sys

import pytest

PROGRAM = """
import sys
from pathlib import Path
from rsdra.cli.app import main

try:
    main()
finally:
    Path("modules.txt").write_text("\\n".join(sys.modules))
"""
NEVER = [
    "scipy.stats",
    "scipy.signal",
    "scipy.optimize",
    "scipy.cluster",
    "matplotlib",
    "pandas",
    "jinja2",
    "joblib",
    "openpyxl",
    "distributed",
    "rsdra.analyses.collapse",
    "rsdra.analyses.demands",
    "rsdra.analyses.fragility.result",
    "rsdra.analyses.pushover",
    "rsdra.analyses.sobol",
    "rsdra.analyses.stored",
    "rsdra.motions.hazard",
    "rsdra.report.document",
]


@pytest.mark.parametrize(
    ("command", "used", "unused"),
    [
        ("--help", "typer", ["numpy", "scipy", "h5py", "numba", "rsdra.api"]),
        ("records list", "h5py", ["scipy.linalg", "numba", "rsdra.api"]),
        ("records show el-centro-1940-180", "rsdra.motions.intensity", ["numba", "rsdra.api"]),
        ("check --example portal", "rsdra.analyses.summary", ["h5py", "numba"]),
        (
            "run --example formula --jobs 1",
            "rsdra.reliability.form",
            ["h5py", "numba", "rsdra.analyses.summary"],
        ),
        ("simulate --example moment-frame", "rsdra.analyses.simulation", ["rsdra.reliability.methods"]),
    ],
)
def test_a_command_leaves_out_the_modules_that_it_does_not_use(command, used, unused, tmp_path):
    subprocess.run([sys.executable, "-c", PROGRAM, *command.split()], cwd=tmp_path, check=True)
    loaded = set((tmp_path / "modules.txt").read_text().splitlines())
    assert used in loaded
    assert sorted(loaded.intersection([*NEVER, *unused])) == []
