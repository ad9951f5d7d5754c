import io
import zipfile

import numpy as np
import pytest
from pytest import approx

import record_files as made
from record_files import BINARIES, DT, FILES, GAL, TABLE, UNCORRECTED
from rsdra import InputError, Record, read_record, write_record
from rsdra.motions.readers import workbooks
from support import oscillator

BARE = made.rows(GAL, 1, ".1f")


@pytest.mark.parametrize("name", UNCORRECTED)
def test_an_uncorrected_record_is_marked_until_it_is_corrected(read, name, tmp_path):
    record = read(UNCORRECTED[name], channel=1)
    assert (record.dt, record.acceleration) == (DT, approx(GAL / 100, abs=1e-5))
    assert "uncorrected" in record.scaled(2).warnings()[0]
    assert record.filtered(0.5, 20).warnings() == record.baseline_corrected().warnings() == []
    for changes, count in (({}, 1), ({"bandpass": [0.5, 20]}, 0), ({"baseline": 1}, 0)):
        study = oscillator(1, ground_motion={"record": record, **changes}, damping={"ratio": 0})
        assert len(study.check().warnings) == count
    for file in (tmp_path / "copy.csv", tmp_path / "copy.at2"):
        write_record(record, file)
        assert read_record(file).metadata["corrected"] == "no"


def test_film_that_was_digitised_unevenly_is_resampled(read):
    times = np.cumsum(np.random.default_rng(0).uniform(0.001, 0.008, 100)).round(3)
    record = read(
        made.volume_1(
            "UNCORRECTED ACCELEROGRAM DATA", np.column_stack([times, 2 * times]).ravel(), 10, "7.3f"
        )
    )
    assert (record.dt, record.acceleration) == (0.005, approx(2 * (times[0] + record.times) * 0.980665))


@pytest.mark.parametrize("name", BINARIES)
def test_formats_that_are_not_lines(read, name):
    record = read(BINARIES[name], unit="gal")
    assert (record.dt, record.acceleration) == (DT, approx(GAL / 100, abs=1e-5))


def test_a_workbook_with_notes_a_spectrum_and_an_empty_margin(read):
    spectrum = [["Period (s)", "Sa (g)"], *([i / 10, 0.5] for i in range(50))]
    record = read(
        made.workbook(
            notes=[["Magnitude", 6.9], ["Depth", 10.5]],
            sa=spectrum,
            data=[[], *([None, *row] for row in TABLE)],
        )
    )
    assert record.acceleration == approx(GAL / 100)


@pytest.mark.parametrize(
    "wording",
    [
        "#dt= 0.02",
        "Delta t: 20 ms",
        "Time increment (s) : 0.02",
        "sampling_interval = 0.02",
        "Sample rate: 50 Hz",
        "fs=50",
        "50 samples per second",
        "equally spaced at .02 sec",
        "dt;0,02",
        "time step 0.02 s",
        "Sampling frequency [Hz]\t50",
    ],
)
def test_a_stated_step_is_read_and_cannot_be_contradicted(read, wording):
    assert read([wording, *BARE], unit="gal").dt == DT
    with pytest.raises(InputError, match=r"but the file says 0\.02"):
        read([wording, *BARE], unit="gal", dt=0.01)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (["Number of points: 120", *BARE], "promises 120"),
        (["120 0.02", *BARE], "promises 120"),
        (["Velocity time series in m/s", *BARE], "holds velocity"),
        (["Units: cm", *BARE], "holds displacement"),
        (made.columns(["Frequency (Hz),Amplitude"]), "Fourier spectrum"),
        (
            ["Response spectrum, 5 %", *(f"{i / 10} {1 / (i + 1):.3f}" for i in range(30))],
            "response spectrum",
        ),
        (["time,acc", "about 0.00,0.0", *made.columns([])[1:]], "line 2"),
        (["time,acc", "0,#DIV/0!", *made.columns([])[1:]], "line 2"),
        ([*(f"NS {a}" for a in GAL), *(f"EW {a}" for a in GAL)], "2 series"),
        ([*UNCORRECTED["BHRC"][:-3]], "promises 100"),
        ([*UNCORRECTED["RENADIC"][:-12]], "promises 100"),
        (made.asa()[:-3], "promises 100"),
        (made.sac()[:-8], "promises 100"),
        (made.sac(quantity=7), "holds velocity"),
        (made.event(data=[1, "x"]), "list of numbers"),
        (b'{"name": 1}', "no series of numbers"),
        (b"000001D TST    HNEXX\x07\xe3" + bytes(500), "miniSEED.*ObsPy"),
        (b"\xd0\xcf\x11\xe0" + bytes(500), "save it as .xlsx"),
        (made.workbook(a=[*TABLE[:50], [1.0, "#N/A"], *TABLE[51:]], b=TABLE), "sheet 'a': line 51"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content, unit="gal", dt=DT, channel=1)


def test_a_null_value_is_not_data(read, monkeypatch):
    def with_null_at(place):
        monkeypatch.setattr(made, "GAL", np.where(np.arange(100) == place, -999.0, GAL))
        return read(made.cosmos())

    assert with_null_at(99).acceleration == approx(GAL[:99] / 100)
    with pytest.raises(InputError, match="value 6 is -999"):
        with_null_at(5)


def test_a_workbook_s_limits(read, monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_CELLS", 150)
    with pytest.raises(InputError, match="limit of 150 cells"):
        read(BINARIES["Excel"])
    with zipfile.ZipFile(image := io.BytesIO(BINARIES["Excel"]), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(workbooks.MAX_BYTES))
    with pytest.raises(InputError, match="unpacks to more than the limit of 128 MiB"):
        read(image.getvalue())


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("family", [FILES, UNCORRECTED, BINARIES], ids=["text", "uncorrected", "binary"])
def test_cut_shuffled_and_corrupted_files_give_a_record_or_an_input_error(read, family, seed):
    rng = np.random.default_rng(seed)
    for whole in family.values():
        whole = whole if isinstance(whole, bytes) else "\n".join(whole).encode()
        lines = whole.split(b"\n")
        for _ in range(5):
            corrupted = np.frombuffer(whole, np.uint8).copy()
            corrupted[rng.integers(min(len(whole), 700), size=4)] = rng.integers(256, size=4)
            head = [lines[i] for i in rng.permutation(min(len(lines), rng.integers(2, 30)))]
            for content in (
                whole[: rng.integers(len(whole))],
                b"\n".join(head + lines[len(head) :]),
                corrupted.tobytes(),
            ):
                try:
                    assert np.isfinite(read(content, unit="gal", channel=1).pga)
                except InputError as error:
                    assert error.file


@pytest.mark.parametrize(("hertz", "gain"), [(0.1, 0), (0.5, 0.5), (2, 1), (10, 0.5), (30, 0)])
def test_the_filter_has_butterworth_s_gain_and_no_phase(hertz, gain):
    wave = np.sin(2 * np.pi * hertz * 0.005 * np.arange(20_000))
    assert Record(wave + 3, 0.005).filtered(0.5, 10).acceleration[8000:12000] == approx(
        gain * wave[8000:12000], abs=2e-3
    )


def test_a_filter_past_nyquist_is_refused():
    with pytest.raises(InputError, match="Nyquist frequency of 25 Hz"):
        Record(GAL, DT).filtered(0.5, 30)


def test_a_header_with_two_rates(read):
    assert read(["Original sampling rate: 200 Hz", "Resampled to 50 Hz", *BARE], unit="gal").dt == DT
    with pytest.raises(InputError, match="give `dt`"):
        read(["Sampling rate: 200 Hz", "dt = 0.02", *BARE], unit="gal")


def test_a_scale_factor_is_not_passed_over(read):
    assert "scale factor of 0.1" in read(["scale factor = 0.1", *BARE], unit="gal", dt=DT).warnings()[0]


def test_units_in_a_row_of_their_own_and_notes_beside_the_data(read):
    noted = [[*TABLE[0], None, "PGA", 1.17], [*TABLE[1], None, "dt =", DT], *TABLE[2:]]
    for content in (made.columns(["Time,Acc", "s,gal"]), made.workbook(a=noted)):
        assert read(content).acceleration == approx(GAL / 100)
