"""Makes the archive of a release's folders, which tests/released opens, reports and resumes.

    git worktree add ../release 8f2432c
    python scripts/data/make_released_folders.py ../release tests/released/8f2432c.zip

The archive holds the studies, their made-up records, and a folder for each command that writes one. It leaves
out the reports and the CSV tables, which rsdra writes and never reads.
"""

import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import numpy as np

FRAME = """\
title = "One storey"
units = "kN-m"

[variables]
fy = { distribution = "lognormal", mean = 250e3, cov = 0.1 }
weight = { distribution = "lognormal", mean = 60, cov = 0.1 }

[sections]
steel = { E = 2e8, A = 8e-3, I = 1e-4, Z = 8e-4, fy = "fy" }

[frame]
interaction = "none"
grid = { bays = [6], storeys = [4], columns = "steel", beams = "steel", floor_weight = "weight" }

[damping]
ratio = 0.05

[integration]
collapse_storey_drift = 0.05

[responses]
roof = { displacement = "A1", direction = "x" }

[limit_states]
sway = "0.033 - roof"

[ground_motion]
library = "records.h5"
normalise = { sa = 0.5 }
"""
HAZARD = "[fragility]\nhazard = [[0.05, 0.1], [0.3, 5e-3], [1.0, 3e-4], [10.0, 1e-7]]\n"
STUDIES = {
    "single.toml": FRAME + 'record = "pulse-1"\n',
    "suite.toml": FRAME + 'records = ["pulse-1", "pulse-2", "pulse-3"]\n\n' + HAZARD,
}

MONTE_CARLO = "--method monte-carlo --samples 16 --jobs 1"
COMMANDS = {
    "simulate": "simulate single.toml --set fy=240e3",
    "pushover": "pushover single.toml --to 0.03",
    "response-surface": "run single.toml --target-cov 0.3 --max-evaluations 300 --jobs 1",
    "failure-paths": "run --example portal-collapse --no-verify --jobs 1",
    "monte-carlo": f"run single.toml {MONTE_CARLO}",
    "monte-carlo-suite": f"run suite.toml {MONTE_CARLO}",
    "fragility": "fragility suite.toml --samples 2 --levels 0.3,0.5,0.8 --jobs 1",
    "collapse": "collapse suite.toml --p695 Dmax --jobs 1",
    "sobol": "sobol single.toml --samples 32 --jobs 1",
}

# The release itself runs these two programs.
WRITE_RECORDS = """
import numpy as np
import rsdra

records = {name: rsdra.Record(values, 0.02) for name, values in np.load("pulses.npz").items()}
rsdra.RecordLibrary("records.h5").add(records)
"""
STOP_A_RUN = """
import contextlib
import rsdra

def stop(progress):
    if progress.done:
        raise KeyboardInterrupt

with contextlib.suppress(KeyboardInterrupt):
    study = rsdra.load_study("suite.toml")
    study.run(method="monte-carlo", samples=16, jobs=1, out="stopped", progress=stop)
"""


def pulses() -> dict[str, np.ndarray]:
    """Make three records of three seconds, in m/s², each of two sine waves that swell and fade."""
    time = np.linspace(0.0, 3.0, 151)
    envelope = np.sin(np.pi * time / 3.0) ** 2
    phase = 2 * np.pi * (time - 1.5)
    return {
        f"pulse-{number}": envelope * (np.sin(phase / period) + np.sin(phase / (0.4 * period)))
        for number, period in enumerate((0.6, 0.75, 1.0), 1)
    }


def write_folders(release: Path, work: Path) -> None:
    """Run the source in `release`, so that it leaves its folders in `work`."""

    def python(*arguments: str) -> None:
        environment = os.environ | {"PYTHONPATH": str(release)}
        done = subprocess.run([sys.executable, *arguments], cwd=work, env=environment, check=False)
        if done.returncode not in (0, 3):  # so few samples need not give a trustworthy answer
            sys.exit(f"{' '.join(arguments)} failed")

    def rsdra(command: str) -> None:
        python("-m", "rsdra", *command.split())

    for name, text in STUDIES.items():
        (work / name).write_text(text)
    np.savez(work / "pulses.npz", **pulses())
    python("-c", WRITE_RECORDS)
    for folder, command in COMMANDS.items():
        rsdra(f"{command} --out {folder}")
    for number in (1, 2):
        rsdra(f"{COMMANDS['monte-carlo-suite']} --shard {number}/2 --out shards")
    rsdra("merge shards --jobs 1 --out merge")
    python("-c", STOP_A_RUN)


def pack(work: Path, target: Path) -> None:
    """Put the files that a later release reads into a zip, and refuse any that names a local folder."""
    with zipfile.ZipFile(target, "w") as archive:
        for path in sorted(work.rglob("*")):
            if path.suffix not in (".h5", ".toml", ".json"):
                continue
            name, contents = path.relative_to(work).as_posix(), path.read_bytes()
            for local in (work, Path(sys.argv[1]).resolve(), Path(sys.prefix), Path.home()):
                if os.fsencode(local) in contents:
                    sys.exit(f"{name} holds the path {local}")
            archive.writestr(zipfile.ZipInfo(name), contents, zipfile.ZIP_DEFLATED, compresslevel=9)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        write_folders(Path(sys.argv[1]).resolve(), Path(folder))
        pack(Path(folder), Path(sys.argv[2]))
