"""Each limit in the manual's table is refused at one past it, by a message that names it.

All cases run in one child process, whose memory and CPU time are capped so that a hang fails its case.
"""

import gzip
import json
import os
import re
import signal
import subprocess
import sys
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from rsdra import InputError, Record, RecordLibrary, Study, load_study, read_record
from rsdra.models.own.from_file import FromFile
from rsdra.runs.shards import Shard
from rsdra.runs.workers import worker_count
from support import ROOT, cantilever, formula, oscillator

resource = pytest.importorskip("resource")

MIB = 2**20
MEMORY = 8 * 2**30  # of address space, most of which the libraries only reserve
CPU_SECONDS = 300  # for each case; one of them may have to compile the kernel
TESTED_ELSEWHERE = {"Hazard file", "Arrays in a MATLAB file"}
NORMAL = {"distribution": "normal", "mean": 1, "std": 0.1}
SECTION = {"E": 2e8, "A": 0.01, "I": 1e-4}
PULSE = Record([0.0, 1.0, 0.0], 0.01)


class Case(NamedTuple):
    """`attempt` makes input of a given size. The table words the limit as `listed`, and errors as `named`."""

    row: str
    listed: str
    attempt: Callable
    limit: float
    named: str
    is_cheap_at_limit: bool = True
    past: float | None = None

    @property
    def name(self):
        return f"{self.attempt.__name__}-{self.limit:g}"


def sparse_file(name, size):
    with Path(name).open("wb") as stream:
        stream.truncate(size)
    return name


def study_file(size):
    Path("study.toml").write_bytes(b'title = "t"\n#'.ljust(size, b"-"))
    load_study("study.toml")


def expression_length(size):
    formula("x".ljust(size), x=(1, 0.1))


def expression_depth(size):
    formula("x" + "+1" * size, x=(1, 0.1)).check()


def brackets(size):
    formula("(" * size + "x" + ")" * size, x=(1, 0.1))


def number(size):
    Study(constants={"c": size}, variables={"x": NORMAL | {"std": size}})


def variables(size):
    Study(variables={f"x{n}": NORMAL for n in range(size)})


def constants(size):
    Study(constants={f"c{n}": 1 for n in range(size)})


def response_surface(size, scheme):
    names = [f"x{n}" for n in range(size)]
    study = formula(f"{size + 1} - " + " - ".join(names), **dict.fromkeys(names, (1, 0.1)))
    study.run(method="response-surface", scheme=scheme, verify=False, jobs=1)


def scheme_1(size):
    response_surface(size, 1)


def scheme_2(size):
    response_surface(size, 2)


def chain(divisions, section=SECTION, **tables):
    """A column whose members have these numbers of elements."""
    frame = {
        "nodes": {n: [0, n] for n in range(len(divisions) + 1)},
        "supports": {0: "fixed"},
        "members": {
            n: {"nodes": [n, n + 1], "section": "s", "divisions": count} for n, count in enumerate(divisions)
        },
        "loads": {len(divisions): ["x", 0, 0]},
        "geometry": "linear",
        "interaction": "none",
    }
    return Study(units="kN-m", variables={"x": NORMAL}, sections={"s": section}, frame=frame, **tables)


def frame_elements(size):
    chain([100] * 200 + [1] * (size - 20_000))


def frame_nodes(size):
    Study(units="kN-m", frame={"nodes": {n: [0, n] for n in range(size)}})


def grid_members(size):
    grid = {"bays": [6] * (size // 2), "storeys": [3], "columns": "s", "beams": "s"}
    Study(units="kN-m", sections={"s": SECTION}, frame={"grid": grid})


def divisions(size):
    chain([size])


def plate(cells, elements=None):
    material = {"E": 2e8, "nu": 0.3, "t": 0.01}
    grid = material | {"size": [1, 1], "divisions": [cells, 1]}
    listed = {n: material | {"nodes": ["n0_0", "n1_0", "n0_1"]} for n in range(elements or 0)}
    Study(units="kN-m", plate={"action": "plane-stress", "grid": grid, "elements": listed})


def plate_elements(size):
    plate(50_000, size - 100_000)


def plate_cells(size):
    plate(size)


def hinges(size):
    """Each element has two, so one past the limit takes a pinned end."""
    study = chain([1] * ((size + 1) // 2), SECTION | {"Mp": 500}, failure_paths={})
    members = dict(study.frame.members)
    tip = str(len(members) - 1)
    members[tip] = members[tip].replace(connections=["rigid", 0 if size % 2 else "rigid"])
    supports = {"0": "fixed", str(len(members)): "fixed"}
    study.replace(frame=study.frame.replace(members=members, supports=supports)).check()


def max_branches(size):
    chain([1], SECTION | {"Mp": 500}, failure_paths={"max_branches": size})


def samples(size):
    Study(analysis={"samples": size})


def max_evaluations(size):
    Study(analysis={"max_evaluations": size})


def push_steps(size):
    cantilever(SECTION, push={"steps": size})


def shaken(steps):
    return oscillator(1, ground_motion={"record": PULSE}, integration={"duration": steps * PULSE.dt})


def time_steps(size):
    shaken(size).check()


def history_values(size):
    """The shortest history that has at least so many values."""
    columns = len(shaken(2).simulate(histories=True).histories) - 1  # the times are not counted
    shaken(-(-size // columns) - 1).simulate(histories=True)


def record_file(size):
    read_record(sparse_file("large.txt", size))


def gzipped_record(size):
    Path("packed.gz").write_bytes(gzip.compress(bytes(size), 1))
    read_record("packed.gz")


def write_zip(name, sizes):
    """Its members claim these unpacked sizes, which is all that a reader may look at before it refuses."""
    with zipfile.ZipFile(name, "w") as archive:
        for member, size in sizes.items():
            archive.writestr(member, "")
            archive.getinfo(member).file_size = size
    return name


def unpacked_workbook(size):
    read_record(write_zip("large.xlsx", {"xl/workbook.xml": size}))


def record_values(size):
    Record(np.zeros(size), 0.01)


def workbook_cells(size):
    from openpyxl import Workbook

    book = Workbook()
    for row, start in enumerate(range(0, size, 10_000), 1):
        book.active.cell(row, min(size - start, 10_000), 1)
    book.save("wide.xlsx")
    read_record("wide.xlsx", unit="g", dt=0.01)


def record_numbers(size):
    Path("numbers.txt").write_text(" 1" * size)
    read_record("numbers.txt", unit="g", dt=0.01)


def record_lines(size):
    Path("lines.txt").write_text("\n" * size)
    read_record("lines.txt", unit="g", dt=0.01)


def channels(size):
    Path("channels.v2c").write_text("Corrected acceleration (Format v01.20 with 13 text lines)\n" * size)
    read_record("channels.v2c")


def record_name(size):
    RecordLibrary("library.h5").add({"r" * size: PULSE})


def zip_files(size):
    read_record(write_zip("many.zip", {f"{n}.txt": 0 for n in range(size)}))


def folder_files(size):
    Path("many").mkdir()
    for n in range(size):
        Path("many", f"{n}.txt").touch()
    read_record("many")


def unpacked_zip(size):
    read_record(write_zip("large.zip", {"a.txt": size // 2, "b.txt": size - size // 2}))


def suite_of_files(size):
    Path("suite").mkdir()
    for n in range(size):
        Path("suite", f"{n}.txt").write_text(f"0\n{n + 1}\n0\n")
    oscillator(1, ground_motion={"records": "suite/*.txt", "unit": "cm/s2", "dt": 0.01}).check()


def suite_of_records(size):
    return oscillator(
        1,
        variables={"m": NORMAL},
        damping={"ratio": "0.05 * m"},
        ground_motion={"records": {f"r{n}": Record([0.0, n + 1.0, 0.0], 0.01) for n in range(size)}},
        limit_states={"g": "0.1 - x"},
    )


def levels(size):
    cantilever(SECTION, fragility={"levels": list(range(1, size + 1))})


def fragility_samples(size):
    cantilever(SECTION, fragility={"samples": size})


def collapse_samples(size):
    suite_of_records(1).collapse(samples=size)


def demands_samples(size):
    suite_of_records(1).demands(1.0, samples=size)


def fragility_analyses(size):
    """The fewest samples that take at least so many, with 11 records at 100 levels."""
    suite_of_records(11).fragility_curves(levels=list(range(1, 101)), samples=-(-size // 1100), jobs=1)


def collapse_analyses(size):
    """The same with 67 records, whose searches are reckoned at 15 analyses each."""
    suite_of_records(67).collapse(samples=-(-size // (67 * 15)), jobs=1)


def demands_analyses(size):
    """The same with 1,001 records, which only Python can give."""
    study = suite_of_records(1001)
    floors = [{"nodes": ["base"]}, {"nodes": ["tip"]}]
    study.replace(frame=study.frame.replace(floors=floors)).demands(1.0, samples=-(-size // 1001), jobs=1)


def model_file(size):
    Path("model.py").write_bytes(b"#" * size)
    FromFile("model.py:f")


def jobs(size):
    worker_count(size)


def shards(size):
    Shard.parse(f"1/{size}")


VARIABLES = "Variables, constants"
FRAME = "A frame's elements, nodes"
SAMPLES = "`samples` and `max_evaluations` of a reliability analysis"
FILE = "A record file or a workbook, and its unpacked content"
VALUES = "Values in a record, or cells in a workbook"
NUMBERS = "Numbers or lines in a record file, below its header"
RUN = "A fragility, collapse or demands run"
CASES = [
    Case("Study file", "4 MiB", study_file, 4 * MIB, "4 MiB"),
    Case("Expression", "20,000", expression_length, 20_000, "20,000 characters"),
    Case("Expression", "1,000", expression_depth, 1000, "1,000 operations"),
    Case("Expression", "200", brackets, 200, "200 brackets"),
    Case("Size of a number", "1e50", number, 1e50, "1e50", past=np.nextafter(1e50, np.inf)),
    Case("Size of a number", "1e-50", number, 1e-50, "1e-50", past=0.999e-50),
    Case(VARIABLES, "1,000", variables, 1000, "limit of 1,000"),
    Case(VARIABLES, "1,000", constants, 1000, "limit of 1,000"),
    Case(VARIABLES, "100", scheme_1, 100, "up to 100", False),
    Case(VARIABLES, "15", scheme_2, 15, "up to 15", False),
    Case(FRAME, "20,000", frame_elements, 20_000, "limit is 20,000"),
    Case(FRAME, "20,000", frame_nodes, 20_000, "limit is 20,000"),
    Case(FRAME, "20,000", grid_members, 20_000, "limit is 20,000", False),
    Case(FRAME, "100", divisions, 100, "at most 100"),
    Case("A plate's elements", "100,000", plate_elements, 100_000, "limit is 100,000", False),
    Case("A plate's elements", "50,000", plate_cells, 50_000, "50,000 cells", False),
    Case("Failure paths", "300", hinges, 300, "300 element ends", False),
    Case("Failure paths", "1 million", max_branches, 10**6, "at most 1,000,000"),
    Case(SAMPLES, "1,000 million", samples, 10**9, "at most 1,000,000,000"),
    Case(SAMPLES, "1,000 million", max_evaluations, 10**9, "at most 1,000,000,000"),
    Case("A pushover's `steps`", "10,000", push_steps, 10_000, "at most 10,000"),
    Case("Time steps", "20 million", time_steps, 2 * 10**7, "20,000,000 steps", False),
    Case(
        "Values in the histories of `simulate`", "20 million", history_values, 2 * 10**7, "20,000,000", False
    ),
    Case(FILE, "128 MiB", record_file, 128 * MIB, "128 MiB", False),
    Case(FILE, "128 MiB", gzipped_record, 128 * MIB, "128 MiB", False),
    Case(FILE, "128 MiB", unpacked_workbook, 128 * MIB, "128 MiB", False),
    Case(VALUES, "10 million", record_values, 10**7, "10,000,000 values"),
    Case(VALUES, "10 million", workbook_cells, 10**7, "10,000,000 cells", False),
    Case(NUMBERS, "10 million", record_numbers, 10_000_000, "10,000,000 numbers", False),
    Case(NUMBERS, "10 million", record_lines, 10_000_000, "10,000,000 numbers or lines", False),
    Case(
        "Channels in a COSMOS, CSMIP, GeoNet, MATLAB or JSON file",
        "1,000",
        channels,
        1000,
        "1,000 channels",
        False,
    ),
    Case("A record's name in a library", "500", record_name, 500, "500 characters"),
    Case("A zip or a folder", "10,000", zip_files, 10_000, "10,000 files", False),
    Case("A zip or a folder", "10,000", folder_files, 10_000, "10,000 files", False),
    Case("A zip or a folder", "1 GiB", unpacked_zip, 2**30, "1 GiB", False),
    Case(
        "Records that a suite reads from files or libraries",
        "1,000",
        suite_of_files,
        1000,
        "1,000 records",
        False,
    ),
    Case(RUN, "100", levels, 100, "limit of 100"),
    Case(RUN, "10,000", fragility_samples, 10_000, "at most 10,000"),
    Case(RUN, "10,000", collapse_samples, 10_000, "at most 10,000", False),
    Case(RUN, "10,000", demands_samples, 10_000, "at most 10,000", False),
    Case(RUN, "10 million", fragility_analyses, 10**7, "limit is 10,000,000", False),
    Case(RUN, "10 million", collapse_analyses, 10**7, "limit is 10,000,000", False),
    Case(RUN, "10 million", demands_analyses, 10**7, "limit is 10,000,000", False),
    Case("The file of `--model`", "16 MiB", model_file, 16 * MIB, "16 MiB"),
    Case("Workers (`--jobs`)", "1,024", jobs, 1024, "1 to 1024"),
    Case("Shards", "10,000", shards, 10_000, "10,000"),
]


def outcome(attempt, size):
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
    try:
        attempt(size)
    except InputError as error:
        return f"refused: {error}"
    except Exception as error:
        return f"raised {error!r}"
    return "accepted"


def try_every_case():
    """The child's work. The alarm's default action ends it, even within compiled code."""
    if sys.platform == "linux":  # macOS does not enforce it
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY, MEMORY))
    for case in CASES:
        found = {"past": outcome(case.attempt, case.past or case.limit + 1)}
        if case.is_cheap_at_limit:
            found["at"] = outcome(case.attempt, case.limit)
        print(json.dumps([case.name, found]), flush=True)


@pytest.fixture(scope="module")
def child(tmp_path_factory):
    """Each case's outcomes, and what the child wrote to stderr."""
    folder = tmp_path_factory.mktemp("limits")
    environment = os.environ | {
        "PYTHONPATH": str(ROOT),
        "RSDRA_LIBRARY": str(folder / "personal.h5"),
        "OPENBLAS_NUM_THREADS": "1",  # each thread would reserve address space
    }
    done = subprocess.run(
        [sys.executable, __file__], cwd=folder, env=environment, capture_output=True, text=True, check=False
    )
    return dict(map(json.loads, done.stdout.splitlines())), f"exit code {done.returncode}\n{done.stderr}"


def test_each_limit_is_accepted_and_one_past_it_is_refused_by_name(child):
    """It is one test, so that parallel test workers do not each start the child."""
    outcomes, ending = child
    faults = {}
    for case in CASES:
        assert case.name in outcomes, f"the child ended in {case.name}, with {ending}"
        found = outcomes[case.name]
        is_refused = found["past"].startswith("refused") and case.named in found["past"]
        if not is_refused or found.get("at", "accepted") != "accepted":
            faults[case.name] = found
    assert not faults, json.dumps(faults, indent=1)


def test_every_figure_of_the_table_has_a_case():
    table = (ROOT / "docs" / "limits.md").read_text("utf-8").partition("## Size of the input")[2]
    rows = dict(re.findall(r"(?m)^\| (.+?) \| (.+) \|$", table)[1:])
    figure = r"(?<!scheme )(?<![\w,-])[1-9](?:e-?\d+|[\d,]*\d)?(?: million| [MG]iB)?"
    listed = {
        (row, found)
        for row, limits in rows.items()
        if row not in TESTED_ELSEWHERE
        for found in re.findall(figure, limits) or [limits]
    }
    assert listed == {(case.row, case.listed) for case in CASES}


@pytest.mark.parametrize("table", ["constants", "variables"])
def test_the_command_exits_2_for_a_table_that_is_too_long(rsdra, tmp_path, table):
    entry = "1" if table == "constants" else '{ distribution = "normal", mean = 1, std = 1 }'
    (tmp_path / "s.toml").write_text("\n".join([f"[{table}]", *(f"x{n} = {entry}" for n in range(1001))]))
    code, _, err = rsdra("check", "s.toml")
    assert (code, err) == (2, f"Error: s.toml: {table}: has more than the limit of 1,000 entries\n")


if __name__ == "__main__":
    try_every_case()
