"""How time and memory grow with the record's length, the frame's height and the sample count.

Each case runs in a process of its own, so that its peak memory is its own.
"""

import os
import resource
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

import rsdra


def with_record_repeated(times):
    study = rsdra.load_example("two-storey")
    record = rsdra.RecordLibrary.bundled().read("el-centro-1940-180")
    repeated = rsdra.Record(np.tile(record.acceleration[:1500], times), record.dt)
    return study.replace(ground_motion={"record": repeated, "scale": "ge"})


def with_storeys(storeys):
    """The nine-storey example, taller. Its floors are lighter, so that it still stands."""
    study = rsdra.load_example("nine-storey")
    grid = study.frame.grid.replace(
        storeys=[3.96] * storeys, columns="low_column", beams="low_beam", floor_weight=f"w * 9 / {storeys}"
    )
    return study.replace(frame=study.frame.replace(grid=grid))


def measure(build, size, samples, jobs):
    study = build(size)
    study.simulate()
    started = time.perf_counter()
    result = study.run(method="monte-carlo", samples=samples, jobs=jobs)
    seconds = (time.perf_counter() - started) / samples
    if result.collapsed or result.unconverged:
        raise RuntimeError("samples that stop early would flatter the timing")
    return seconds, peak_megabytes()


def measure_reading(points):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "record.csv")
        rsdra.write_record(rsdra.Record(np.random.default_rng(0).standard_normal(points), 0.01), path)
        started = time.perf_counter()
        rsdra.read_record(path)
        return time.perf_counter() - started, peak_megabytes()


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main():
    series = {
        "A sample, {} × 15 s of record": {
            n: (measure, with_record_repeated, n, 512, 1) for n in (1, 10, 100)
        },
        "A sample, {} storeys": {n: (measure, with_storeys, n, 128, 1) for n in (9, 90)},
        "A sample of {:,}, on all cores": {10**6: (measure, with_record_repeated, 1, 10**6, None)},
        "Reading {:,} rows of CSV": {n: (measure_reading, n) for n in (10**5, 10**6)},
    }
    print("| Case | ms | Times the first | Peak memory, MB |\n|---|--:|--:|--:|")
    for label, cases in series.items():
        first = None
        for size, case in cases.items():
            with ProcessPoolExecutor(1, get_context("spawn")) as pool:
                seconds, megabytes = pool.submit(*case).result()
            first = first or seconds
            print(
                f"| {label.format(size)} | {1e3 * seconds:.4g} | {seconds / first:.1f} | {megabytes:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
