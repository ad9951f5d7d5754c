"""What a folder and a Dask cluster add to a one-minute job, and the rate of a fragility run."""

import os
import tempfile
import time
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

import rsdra
from benchmarks.processes import dask_cluster
from rsdra.models.records import by_record, pinned

WORKERS, SECONDS = 2, 60


def timed(action, **options):
    started = time.perf_counter()
    result = action(**options)
    return time.perf_counter() - started, result


def threads_fed(example, samples, scheduler):
    """The workers' time over the client's, for further samples: what starting a run costs drops out."""
    study = rsdra.load_example(example)
    if study.ground_motion.records:
        study = next(iter(by_record(pinned(study)).values()))

    def clocks(samples):
        started = time.process_time()
        seconds = timed(study.run, method="monte-carlo", samples=samples, scheduler=scheduler)[0]
        return np.array([WORKERS * seconds, time.process_time() - started])

    clocks(100)
    workers, client = clocks(samples) - clocks(100)
    return workers / client


def overheads(study, folder):
    job = {"method": "monte-carlo", "jobs": WORKERS}
    study.run(samples=1000, **job)
    job["samples"] = int(round(10_000 * SECONDS / timed(study.run, samples=10_000, **job)[0], -3))
    local, expected = timed(study.run, **job)
    print(f"{job['samples']:,} samples on {WORKERS} threads: {local:.1f} s")
    kept, result = timed(study.run, out=folder / "run", **job)
    assert result == expected
    report = timed(rsdra.write_report, folder=folder / "run")[0]
    print(f"  with a folder: {kept / local - 1:+.1%}; the report takes {report:.1f} s more")
    with dask_cluster(folder, WORKERS) as (file, _):
        clustered, result = timed(study.run, scheduler=file, **job)
        assert result == expected
        print(f"  on {WORKERS} Dask workers: {clustered / local - 1:+.1%}")
        for name, samples in (("two-storey", 400_000), ("nine-storey", 16_000), ("moment-frame", 8000)):
            print(f"  {name}: one client can feed {threads_fed(name, samples, file):.0f} threads")
    return job["samples"] * study.check().steps / local


def fragility(study, plain_rate):
    suite = pinned(study.replace(ground_motion={"records": "fema-far-field"}))
    levels = [round(0.3 * k, 1) for k in range(1, 11)]
    seconds, result = timed(suite.fragility_curves, levels=levels, jobs=WORKERS)
    steps = sum(single.check().steps for single in by_record(suite).values()) * len(levels) * result.samples
    print(f"{len(result.records)} records × {len(levels)} levels × {result.samples} samples: {seconds:.1f} s")
    print(f"  {steps / seconds / plain_rate:.0%} of Monte Carlo's rate a step; {result.collapsed} collapsed")


def main():
    study = rsdra.load_example("two-storey")
    with tempfile.TemporaryDirectory() as folder:
        fragility(study, overheads(study, Path(folder)))


if __name__ == "__main__":
    main()
