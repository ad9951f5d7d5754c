"""Which records are components of one recording."""

import numpy as np
import pytest

from rsdra import Record, RecordLibrary, load_example, read_record
from rsdra.models.records import recordings_in
from rsdra.motions.fema import fema_records
from rsdra.motions.recordings import recordings_of


def groups(metadata):
    """Give each record's recording as a number, counted in the order in which they first appear."""
    found = recordings_of({name: Record(np.ones(2), 0.01, each) for name, each in metadata.items()})
    labels = list(dict.fromkeys(found.values()))
    return [labels.index(label) for label in found.values()]


@pytest.mark.parametrize(
    "names",
    [
        "kobe_x kobe_y chile_x chile_y",
        "gm1-H1 gm1-H2 gm2-H1 gm2-H2",
        "x/one.txt y/one.txt x/two.txt y/two.txt",
        "tabasFN tabasFP landersFN landersFP",
        "set-04a set-04b set-05a set-05b",
        "GM7_1 GM7_2 GM8_1 GM8_2",
        "GIL067 GIL337 H-E11140 H-E11230",
        "RSN6_IMPVALL_ELC180 RSN6_IMPVALL_ELC-UP RSN68_SFERN_PEL090 RSN68_SFERN_PEL180",
        "AOM0051801241951.EW AOM0051801241951.NS AOM0051801242010.EW AOM0051801242010.NS",
        "HL.DLFA..HNE.D.2019 HL.DLFA..HNN.D.2019 HL.AIG..HNE.D.2019 HL.AIG..HNN.D.2019",
        "CHY101-E CHY101-N TCU045-E TCU045-N",
    ],
)
def test_names_that_differ_only_in_a_direction_are_a_pair(names):
    assert groups({name: {} for name in names.split()}) == [0, 0, 1, 1]


@pytest.mark.parametrize(
    "names",
    [
        [f"gm{number:03}" for number in range(1, 120)],
        [f"run7_{number}" for number in range(1, 12)],
        [f"set1{letter}" for letter in "abcd"],
        ["record-1", "record-2", "kobe", "kobx", "northridge", "eastridge"],
        ["RSN6_A", "RSN68_A", "GIL067", "GIL068"],
    ],
)
def test_a_numbered_series_is_not(names):
    assert groups({name: {} for name in names}) == list(range(len(names)))


def test_the_description_pairs_files_whatever_they_are_called():
    def described(place, component):
        return {"description": f"{place}, {component} (CDMG STATION 1)", "component": component}

    places = ["Loma Prieta, Gilroy", "Loma Prieta, Capitola"]
    suite = {f"file{n}": described(places[n % 2], "000" if n < 2 else "090") for n in range(4)}
    assert groups(suite) == [0, 1, 0, 1]
    # Where only the station is named, one component twice shows that the earthquakes differ.
    assert groups({f"file{n}": described("EAS", "NE"[n % 2]) for n in range(4)}) == [0, 1, 2, 3]


def test_a_stated_recording_overrules_the_names():
    stated = {"a_x": {"recording": "1"}, "a_y": {"recording": "2"}, "b": {"recording": "1"}}
    assert groups(stated) == [0, 1, 0]


@pytest.mark.parametrize(("columns", "recordings"), [(2, 1), (3, 1), (7, 7)])
def test_a_files_few_channels_are_one_recording_but_a_table_of_many_is_not(tmp_path, columns, recordings):
    values = np.random.default_rng(0).standard_normal((50, columns))
    np.savetxt(tmp_path / "table.txt", np.column_stack([0.01 * np.arange(50), values]))
    records = {
        f"column {n}": read_record(tmp_path / "table.txt", unit="g", channel=n) for n in range(1, columns + 1)
    }
    assert len(set(recordings_of(records).values())) == recordings


def test_the_bundled_records_are_three_recordings():
    found = recordings_in(load_example("suite"))
    assert sorted(found) == RecordLibrary.bundled().names()
    assert all(name[:-3] == label[:-3] for name, label in found.items()) and len(set(found.values())) == 3


def test_femas_sets_are_fifty_pairs_even_without_their_names(fema):
    records = fema_records()
    assert recordings_of(records) == {name: f"{name[:-1]}a" for name in records}
    assert len(set(recordings_of({f"r{n}": each for n, each in enumerate(records.values())}).values())) == 50
