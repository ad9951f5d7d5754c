from pathlib import Path

import h5py
import pytest

from rsdra import InputError, Record, RecordLibrary
from support import oscillator

RECORD = Record([0.0, 1.5, -2.25], 0.02, {"station": "Süd"})


@pytest.fixture
def library(tmp_path):
    library = RecordLibrary(tmp_path / "records.h5")
    library.add({"first": RECORD})
    return library


def contents(record):
    return list(record.acceleration), record.dt, record.metadata


def test_format_1_still_opens():
    library = RecordLibrary(Path(__file__).with_name("library-format-1.h5"))
    assert contents(library.read("site/1. Süd")) == contents(RECORD)


def test_any_name_stays_a_name(library):
    names = ["a/b", "/", ".", "..", "%2E", "=1+1", "地震", "a\0b"]
    library.add(dict.fromkeys(names, RECORD))
    assert library.names() == sorted([*names, "first"])
    assert all(contents(library.read(name)) == contents(RECORD) for name in names)


def test_nothing_is_overwritten_unasked(library):
    other = Record([1.0, 2.0], 0.01)
    with pytest.raises(InputError, match="already holds 'first'"):
        library.add({"second": other, "first": other})
    assert library.names() == ["first"]
    library.add({"first": other}, overwrite=True)
    assert library.read("first").dt == 0.01


def test_a_write_that_fails_leaves_the_library_as_it_was(library):
    before = library.path.read_bytes()
    with pytest.raises(TypeError):
        library.add({"good": RECORD, "bad": Record([0, 1], 1, {"key": object()})})
    assert library.path.read_bytes() == before
    assert not list(library.path.parent.glob("*draft"))


def test_a_newer_format_and_changed_values_are_refused(library):
    with h5py.File(library.path, "a") as file:
        file["records/first"][1] = 9.0
    with pytest.raises(InputError, match="do not match their checksum"):
        library.read("first")
    with h5py.File(library.path, "a") as file:
        file.attrs["format_version"] = 99
    with pytest.raises(InputError, match=r"format version 99.*upgrade"):
        library.names()


def test_another_file_is_not_taken_for_a_library(tmp_path):
    (path := tmp_path / "notes.h5").write_text("my notes")
    with pytest.raises(InputError, match="not a record library"):
        RecordLibrary(path).add({"first": RECORD})
    assert path.read_text() == "my notes"


def test_a_study_reads_a_record_by_name(library):
    by_name = oscillator(1, ground_motion={"record": "first", "library": library.path})
    assert (
        by_name.simulate().responses == oscillator(1, ground_motion={"record": RECORD}).simulate().responses
    )


def test_the_bundled_records_have_their_published_peaks_and_their_credit():
    library = RecordLibrary.bundled()
    records = {name: library.read(name) for name in library.names()}
    assert {name: round(record.pga / 9.80665, 2) for name, record in records.items()} == {
        "el-centro-1940-180": 0.28,
        "el-centro-1940-270": 0.21,
        "pacoima-dam-1971-164": 1.22,
        "pacoima-dam-1971-254": 1.24,
        "corralitos-1989-000": 0.64,
        "corralitos-1989-090": 0.48,
    }
    assert all(record.metadata[key] for record in records.values() for key in ("station", "owner", "source"))
