"""The folders that commit 8f2432c wrote open, report and resume.

scripts/data/make_released_folders.py makes the archive.
"""

import json
import re
import zipfile
from pathlib import Path

import pytest

import rsdra

ARCHIVE = Path(__file__).with_name("8f2432c.zip")
KINDS = {
    "simulate": rsdra.Simulation,
    "pushover": rsdra.Pushover,
    "response-surface": rsdra.Result,
    "failure-paths": rsdra.Result,
    "monte-carlo": rsdra.Result,
    "monte-carlo-suite": rsdra.Result,
    "merge": rsdra.Result,
    "fragility": rsdra.Fragility,
    "collapse": rsdra.Collapse,
    "sobol": rsdra.Sobol,
}
SAMPLES, RECORDS = 16, 3


@pytest.fixture
def released(tmp_path):
    with zipfile.ZipFile(ARCHIVE) as archive:
        archive.extractall(tmp_path / "released")
    return tmp_path / "released"


def printed_then(folder):
    """Read the JSON that the release wrote beside its HDF5 file, which today's code never reads."""
    return json.loads((folder / "result.json").read_text("utf-8"))


def lost_from(then, now, key=""):
    """List the keys of the released JSON that today's lacks, or gives another value."""
    if isinstance(then, dict) and isinstance(now, dict):
        lost = [f"{key}.{name}" for name in then if name not in now]
        for name in then.keys() & now.keys():
            lost += lost_from(then[name], now[name], f"{key}.{name}")
        return lost
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [each for old, new in zip(then, now, strict=True) for each in lost_from(old, new, key)]
    return [] if then == now else [key]


def sampled(study, samples, **options):
    return study.run(method="monte-carlo", samples=samples, jobs=1, **options)


def test_every_command_that_writes_a_folder_has_one():
    listing = ARCHIVE.with_suffix(".txt").read_text("utf-8")
    writers = set(re.findall(r"(?m)^rsdra (\w+) --out$", listing)) - {"report"}  # whose --out is a page
    assert "run" in writers and writers - {"run"} <= KINDS.keys()


@pytest.mark.parametrize("name", KINDS)
def test_a_folder_opens_with_its_figures_and_reports(name, released):
    result = rsdra.load_result(released / name)
    assert isinstance(result, KINDS[name])
    now = json.loads(json.dumps(result.to_dict()))
    assert lost_from(printed_then(released / name), now) == []
    page = rsdra.write_report(released / name).read_text("utf-8")
    assert result.title in page and "data:image/svg+xml" in page


@pytest.mark.parametrize(
    ("name", "file", "records"),
    [("monte-carlo", "single.toml", 1), ("monte-carlo-suite", "suite.toml", RECORDS)],
)
def test_monte_carlo_resumes_to_the_answer_of_a_fresh_run(name, file, records, released):
    study, then = rsdra.load_study(released / file), printed_then(released / name)
    again = sampled(study, SAMPLES, out=released / name)
    assert (again.reused, again.evaluations) == (records * SAMPLES, 0)
    assert again.limit_states["sway"].pf == pytest.approx(then["limit_states"]["sway"]["pf"])

    longer = sampled(study, 2 * SAMPLES, out=released / name)
    assert (longer.reused, longer.evaluations) == (records * SAMPLES, records * SAMPLES)
    assert longer.limit_states["sway"].pf == sampled(study, 2 * SAMPLES).limit_states["sway"].pf > 0


def test_a_stopped_run_resumes_from_its_journal_and_its_own_study(released):
    folder = released / "stopped"
    stopped = rsdra.load_result(folder)
    stored = len(stopped.tables["points"])
    assert not stopped.finished and 0 < stored < RECORDS * SAMPLES
    resumed = sampled(rsdra.load_study(folder / "study.toml"), SAMPLES, out=folder)
    assert (resumed.reused, resumed.evaluations) == (stored, RECORDS * SAMPLES - stored)
    then = printed_then(released / "monte-carlo-suite")
    assert resumed.limit_states["sway"].pf == pytest.approx(then["limit_states"]["sway"]["pf"])


def test_shards_merge(released):
    merged, then = rsdra.merge([released / "shards"], jobs=1), printed_then(released / "merge")
    assert (merged.finished, merged.reused, merged.evaluations) == (True, RECORDS * SAMPLES, 0)
    assert merged.limit_states["sway"].pf == pytest.approx(then["limit_states"]["sway"]["pf"])


def test_fragility_resumes_from_points_that_hold_a_record_and_an_intensity(released):
    folder = released / "fragility"
    then = printed_then(folder)
    result = rsdra.load_study(folder / "study.toml").fragility_curves(out=folder, jobs=1)
    assert (result.reused, result.evaluations) == (then["evaluations"], 0)
    assert list(result.limit_states["sway"].failures) == then["limit_states"]["sway"]["failures"]


def test_collapse_resumes_from_points_that_hold_a_record_and_an_intensity(released):
    folder = released / "collapse"
    then = printed_then(folder)
    result = rsdra.load_study(folder / "study.toml").collapse(out=folder, jobs=1)
    assert (result.reused, result.evaluations) == (then["evaluations"], 0)
    assert result.median == pytest.approx(then["median"])
