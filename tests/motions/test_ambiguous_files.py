"""Files whose numbers could mean two things are asked about, and two options settle any table."""

import json

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid

import record_files as made
from record_files import BINARIES, DT, GAL, TABLE
from rsdra import InputError, Record, RecordLibrary
from support import oscillator

approx = pytest.approx
IN_G = made.rows(GAL / 9806.65, 1, ".8f")
PERIODS = np.linspace(0, 4, 201)


def is_the_made_record(record, share=1.0):
    return record.dt == DT and record.acceleration == approx(share * GAL / 100, abs=1e-5)


@pytest.mark.parametrize("name", BINARIES)
def test_each_binary_format(name, read):
    record = read(BINARIES[name], unit="gal")
    assert (is_the_made_record(record), record.warnings(as_horizontal=True)) == (True, [])


@pytest.mark.parametrize("top", [["1", "0.005"], ["9.81"], ["0.02", "0.5"], ["7", "1", "2"]])
def test_first_values_far_outside_the_rest_are_asked_about(top, read):
    with pytest.raises(InputError, match=r"on line \d is far outside.*--skip-rows"):
        read([*top, *IN_G], unit="g", dt=DT)
    assert is_the_made_record(read([*top, *IN_G], unit="g", dt=DT, skip_rows=len(top)), 0.1)
    assert read([*top, *IN_G], unit="g", dt=DT, skip_rows=0).npts == 100 + len(top)


@pytest.mark.parametrize(
    "lines",
    [["0.02", *["0.0001"] * 20, *IN_G], ["1", *["0"] * 50], ["0 1", *made.columns([], "{t:.2f} -0.01")[1:]]],
    ids=["a step before a quiet start", "an impulse", "beside a time"],
)
def test_a_first_value_that_may_be_data_is_warned_of(lines, read):
    assert "on line 1 is far outside" in read(lines, unit="g", dt=DT).warnings()[-1]


@pytest.mark.parametrize("periods", [PERIODS, np.geomspace(0.01, 10, 100)], ids=["even", "uneven"])
@pytest.mark.parametrize("layout", ["{T:.4f} {sa:.5f}", "{sa:.5f}", "{T:.4f},{sa:.5f},{sa:.5f}"])
def test_a_spectrum_without_headings_is_refused(periods, layout, read):
    spectrum = RecordLibrary.bundled().read("el-centro-1940-180").trimmed(0, 6).spectrum(periods)
    lines = [layout.format(T=T, sa=sa) for T, sa in zip(periods, spectrum, strict=True)]
    with pytest.raises(InputError, match="holds a spectrum"):
        read(lines, unit="m/s2", dt=DT, channel=1)


@pytest.mark.parametrize("values", [GAL + 2000, np.sin(np.linspace(0, np.pi, 100)), np.ones(100)])
def test_an_offset_a_pulse_and_a_step_are_no_spectra(values, read):
    assert read(made.rows(values, 1, ".4f"), unit="gal", dt=DT).npts == 100


@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (["7 8 9", "velocity in cm/s", "dt = 1", "0.5", *made.columns([])], {"skip_rows": 4}),
        (made.columns(["12.5 x 3.5"], "{i} {t:.2f} {b} ? {a}"), {"column": 5}),
        (made.columns(["time;x;acc (gal)"], "{t:.2f};;{a}"), {"column": 3, "unit": None}),
        ([line.replace(".", ",") for line in made.columns([], "{t:.2f} {a:.1f}")], {"column": 2}),
        (
            [*made.columns(["1,2"], '"A, B",{a},{t:.2f}'), "END,of data"],
            {"skip_rows": 1, "column": 2, "dt": DT},
        ),
        (["NPTS= 5, DT= 1", *made.rows(GAL, 3, "9.1f")], {"skip_rows": 1, "column": "all", "dt": DT}),
    ],
    ids=range(6),
)
def test_the_rows_to_skip_and_the_column_settle_a_table(lines, options, read):
    assert is_the_made_record(read(lines, **{"unit": "gal", **options}))


def test_a_stated_layout_still_hides_no_gap(read):
    lines = made.columns([])
    with pytest.raises(InputError, match="line 51 has no number in column 2"):
        read([*lines[:50], "1.00,lost", *lines[51:]], unit="gal", column=2)
    for options, cause in [
        ({"column": 3}, "in column 3"),
        ({"column": 0}, "from 1"),
        ({"skip_rows": -1}, "from 0"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(lines, unit="gal", **options)
    with pytest.raises(InputError, match="describe a table"):
        read(made.sac(), unit="gal", column=1)


def test_a_study_and_the_commands_take_both_options(rsdra, tmp_path):
    (path := tmp_path / "r.txt").write_text("\n".join(["1 2", *made.columns([], "{b} {t:.2f} {a}")]))
    motion = {"record": path, "unit": "gal", "skip_rows": 1, "column": 3}
    assert is_the_made_record(oscillator(1, ground_motion=motion).ground_motion.load(tmp_path))
    _, shown, _ = rsdra("records", "show", path, "--unit", "gal", "--skip-rows", 1, "--column", 3, "--json")
    assert json.loads(shown)["pga"] == approx(made.PEAK / 100)


@pytest.mark.parametrize("written", [lambda table: made.workbook(a=table), made.old_workbook])
def test_a_formula_without_a_saved_value_is_not_a_blank(written, read):
    column = [[value] for value in GAL.tolist()]
    with pytest.raises(
        InputError, match="sheet 'a': 2 of its formulas have no saved value, the first in row 41"
    ):
        read(written([*column[:40], ["=A40"], *column[41:99], ["=A99"]]), unit="gal", dt=DT)
    assert is_the_made_record(read(written([[*TABLE[0], "=MAX(B2:B101)"], *TABLE[1:]])))


@pytest.mark.parametrize(
    ("changes", "size"),
    [
        ({"factor": 3, "units": "gal"}, 3),
        ({"units": {"length": "inch", "time": "sec"}}, 2.54),
        ({"units": {"acceleration": "ftps2"}}, 30.48),
    ],
)
def test_a_simcenter_event_s_own_factor_and_units_hold(changes, size, read):
    event = json.loads(made.event())["Events"][0] | changes
    content = json.dumps({"Events": [event]}).encode()
    assert is_the_made_record(read(content), size)
    with pytest.raises(InputError, match="but the file says"):
        read(content, unit="g")


def test_what_a_sac_header_says(read):
    assert is_the_made_record(read(made.sac(values=1e7 * GAL, quantity=8)))
    with pytest.raises(InputError, match="give `unit`"):
        read(made.sac(quantity=8))
    for stated, words in [({"scale": 4e5}, "SCALE is 400000"), ({"inclination": 45}, "CMPINC is 45°")]:
        assert words in read(made.sac(**stated), unit="gal").warnings()[0]
    named = made.sac(inclination=0).replace(
        b"-12345  " * 24, b"-12345  " * 20 + b"CH3     " + b"-12345  " * 3
    )
    assert read(named, unit="gal").metadata["orientation"] == "vertical"


@pytest.mark.parametrize(
    ("channel", "quantity", "is_doubted"),
    [("HHE", 5, True), ("BH1", 5, True), ("HNE", 5, False), ("HHE", 8, False)],
)
def test_a_seismometer_s_sac_channel_is_not_taken_for_acceleration_in_silence(
    read, channel, quantity, is_doubted
):
    named = b"-12345  " * 20 + channel.ljust(8).encode() + b"-12345  " * 3
    record = read(made.sac(quantity=quantity).replace(b"-12345  " * 24, named), unit="gal")
    assert any("seismometer" in warning for warning in record.warnings()) == is_doubted


def test_a_csmnc_file_says_what_it_holds(read):
    assert read(made.csmnc(component="UD")).metadata["orientation"] == "vertical"
    assert "uncorrected" in read(made.csmnc("UNCORRECTED ACCELERATION UNIT: CM/SEC/SEC")).warnings()[0]
    with pytest.raises(InputError, match="holds velocity"):
        read(made.csmnc("VELOCITY  UNIT: CM/SEC"))
    with pytest.raises(InputError, match="promises 100 values, but it holds 96"):
        read(made.csmnc()[:-1])


@pytest.mark.parametrize("corners", [(0.25, 25), (0.1, None), (1.0, 10)])
@pytest.mark.parametrize("name", ["pacoima-dam-1971-164", "el-centro-1940-180"])
def test_a_filtered_record_ends_where_it_began_and_moves_as_a_padded_one_does(name, corners):
    record = RecordLibrary.bundled().read(name)
    count, pad = round(1 / corners[0] / record.dt), round(200 / record.dt)

    def motion(acceleration):
        velocity = cumulative_trapezoid(acceleration, dx=record.dt, initial=0)
        return velocity, cumulative_trapezoid(velocity, dx=record.dt, initial=0)

    # The same filter in the frequency domain, where running it both ways squares Butterworth's gain.
    padded = np.pad(record.acceleration - record.acceleration.mean(), pad)
    tan = np.tan(np.pi * record.dt * np.fft.rfftfreq(len(padded), record.dt)[1:-1])
    low, high = (np.tan(np.pi * record.dt * each) if each else None for each in corners)
    ratio = (tan**2 - low * high) / (tan * (high - low)) if high else low / tan
    exact = np.fft.irfft(np.fft.rfft(padded) * np.pad(1 / (1 + ratio**8), 1), len(padded))

    velocity, displacement = motion(record.filtered(*corners).acceleration)
    assert (velocity[-1], displacement[-1]) == approx((0, 0), abs=1e-9)
    expected = motion(exact)[1][pad:-pad][count:-count]
    assert displacement[count:-count] == approx(expected, abs=0.02 * np.abs(expected).max())


def test_a_record_too_short_for_its_filter_stays_finite():
    assert np.isfinite(Record([0.0, 1.0, -1.0], DT).filtered(5).acceleration).all()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (made.columns(["t,a"], "{t:.2f} s,{a} gal"), "s' has its unit in the cell"),
        (made.columns(["a"], "{a}g"), "g' has its unit in the cell"),
        (made.columns(["t,a"], "“{t:.2f}”,“{a}”"), "the quotation mark makes text of"),
        (json.dumps({"a": [[str(t), str(a)] for t, a in TABLE[1:]]}).encode(), "number in quotes"),
    ],
    ids=range(4),
)
def test_a_slip_in_the_cells_is_named(content, cause, read):
    with pytest.raises(InputError, match=cause):
        read(content, unit="gal", dt=DT)


def test_a_pasted_en_dash_is_a_minus(read):
    assert is_the_made_record(read([line.replace("-", "–") for line in made.columns([])], unit="gal"))


def test_bare_numbers_in_a_file_named_as_another_motion_are_warned_of(read):
    assert "suggests velocity" in read(IN_G, "velocityHistory.out", unit="g", dt=DT).warnings()[0]
    assert read(IN_G, "acc_from_vel.txt", unit="g", dt=DT).warnings() == []
