import csv
import gzip
import zipfile

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import record_files as made
from record_files import DT, FILES, GAL
from rsdra import InputError, read_record
from rsdra.motions.readers import archives, formats
from support import oscillator

approx = pytest.approx


def is_the_made_record(record, share=1.0):
    return record.dt == DT and record.acceleration == approx(share * GAL / 100, abs=1e-5)


SAVED_AS = {
    "as it is": lambda text: text.encode(),
    "with a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "on Windows, under a title": lambda text: f"Copy for Jürgen\n{text}\n\x1a".replace("\n", "\r\n").encode(
        "cp1252"
    ),
    "on an old Mac": lambda text: text.replace("\n", "\r").encode(),
    "with blank rows": lambda text: text.replace("\n", "\n\n").encode(),
    "in upper case": lambda text: text.upper().encode(),
    "gzipped": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("name", FILES)
def test_each_format_however_it_was_saved(read, name, saved):
    record = read(SAVED_AS[saved]("\n".join(FILES[name])), channel=1)
    assert is_the_made_record(record)
    assert record.warnings(as_horizontal=True) == []


@pytest.mark.parametrize("name", ["NGA-West2", "SMC", "COSMOS", "K-NET", "ESM", "CSMIP", "GeoNet"])
def test_a_file_cut_short_is_refused_with_both_counts(read, name):
    kept = {"COSMOS": len(made.cosmos()) - 3, "CSMIP": 25}.get(name, -2)
    with pytest.raises(InputError, match=r"promises [13]00 values, but it holds \d\d+"):
        read(FILES[name][:kept], channel=1)


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (made.at2(quantity="VELOCITY TIME SERIES IN UNITS OF CM/S"), "holds velocity"),
        (made.smc("4 DISPLACEMENT"), "holds displacement"),
        (made.smc("1 UNCORRECTED ACCELEROGRAM", rate=1.7e38), "time steps are uneven"),
        (made.cosmos("Velocity data", "cm/sec(05)"), "holds velocity"),
        (made.cosmos("Raw acceleration counts", "counts(50)"), "is in 'counts'"),
        (made.esm("DISPLACEMENT"), "holds displacement"),
        (made.esm("ACCELERATION RESPONSE SPECTRUM"), "response spectrum"),
        (["RESPONSE AND FOURIER AMPLITUDE SPECTRA", *made.csmip()], "Volume 3"),
        (made.columns(["time,vel (cm/s)"]), "holds velocity"),
        (["0 0.1", "0.01 0.2", "0.02 0.1", "0.05 0"], "uneven: line 4 comes 0.03 s"),
        (["0 0.1", "0.01 0.2", "0.02 0.1", "0.04 0", "0.05 0"], "uneven: line 4"),
        (["0 0.1", "0.01 0.2", "0.01 0.1", "0.02 0"], "uneven"),
        (["0 0.1", "0.01 0.2", "0.0215 0.1", "0.03 0"], "uneven"),
        (["0.1", "NaN", "0.2"], "line 2 is not a row of numbers"),
        (["0.1 0.2 0.3", "0.1 0.2 O.3"], "line 2 is not a row of numbers"),
        (["0.1", "second part", "0.2"], "line 2 is not a row of numbers"),
        (["0,0.1", "0.01,", "0.02,0.3", "0.03,0.1"], "line 2 has 1 values"),
        (["0.1,,0.3", "0.2,,0.1"], "line 1 has an empty field"),
        (["120", *made.rows(GAL / 1e3, 1, ".4f")], "promises 120 values, but it holds 100"),
        (made.columns(["dt = 0.01 s"]), "time step of 0.01 s, but its times 0.02 s"),
        (made.columns([], "{a} {b}"), "has 2 channels"),
        (["time,acc", "ca. 0,0", "0.01,0.1", "0.02,0.2"], "line 2 is not a row"),
        (["time,acc", "0,0", "0.01,0.1", "0.02,0.2", "#N/A,0"], "line 5 is not a row"),
        (["time", "0", "0.01", "0.02"], "no accelerations"),
        (made.columns(["# time(sec) N-S(cm/s)"], "{t:.2f} {a}"), "holds velocity"),
        (made.columns(["time,ground_velocity"]), "holds velocity"),
        (made.at2(quantity="From x_FN.acc\nVelocity in cm/s"), "holds velocity"),
        ([*made.columns(["NS,EW"], "{a},{b}"), "0.1"], "line 102 has 1 values"),
        (made.columns([], "{t:.2f} {a} {ms} {b}"), "one sample a line"),
        ([f"{i / 10} {row}" for i, row in enumerate(made.rows(GAL, 5, "8.1f"))], "one sample a line"),
        ([*made.rows(GAL, 5, "14.6E"), " 1.773449E-0"], "cut short"),
        (made.csmip()[:35], "cut short"),
        (["only words"], "no rows of numbers"),
        (b"\x89PNG\0\0\0\x0dIHDR", "not a text file"),
        (gzip.compress(b"0.1\n" * 999)[:-9], "damaged"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_file_and_the_cause(read, lines, cause):
    with pytest.raises(InputError, match=rf"record\.any: .*{cause}"):
        read(lines, unit="g", dt=0.01)


@pytest.mark.parametrize(
    ("dt", "layout"), [(1 / 256, ".3f"), (1 / 60, ".4f"), (0.005, ".5g"), (1 / 3, ".1f")]
)
def test_times_that_are_merely_rounded(read, dt, layout):
    assert read([f"{i * dt:{layout}} 0.1" for i in range(3000)], unit="g").dt == dt


@pytest.mark.parametrize("cut", range(1, 30))
def test_a_file_cut_within_a_value_is_refused_with_both_counts(read, cut):
    with pytest.raises(InputError, match=r"promises 100 values, but it holds 9\d"):
        read("\n".join(FILES["NGA"]).encode()[:-cut])


def test_nothing_is_guessed_and_nothing_contradicted(read):
    bare = made.rows(GAL, 1, ".1f")
    with pytest.raises(InputError, match=r"give `unit` .* and `dt`"):
        read(bare)
    with pytest.raises(InputError, match="give `dt`"):
        read(made.columns([], "{i} {a}"), unit="gal")
    with pytest.raises(InputError, match=r"`dt` is 0\.01 s, but the file says 0\.02"):
        read(FILES["NGA"], dt=0.01)
    with pytest.raises(InputError, match="`unit` is 'm/s2', but the file says 'g'"):
        read(FILES["NGA"], unit="m/s2")
    assert is_the_made_record(read(bare, unit="CM/SEC^2", dt=DT))


@pytest.mark.parametrize("name", ["CSMIP", "GeoNet"])
def test_a_study_must_name_its_channel_and_hears_of_a_vertical_one(read, tmp_path, name):
    assert is_the_made_record(read(FILES[name], channel=2), share=0.5)
    motion = {"record": tmp_path / "record.any"}
    with pytest.raises(InputError, match=r"ground_motion\.record: .*has 2 channels .*give `channel`"):
        oscillator(1, ground_motion=motion).check()
    assert "vertical channel" in oscillator(1, ground_motion=motion | {"channel": 2}).check().warnings[0]
    both = motion | {"channel": 1, "vertical": motion | {"channel": 2}}
    (only,) = oscillator(1, ground_motion=both, damping={"ratio": 0}).check().warnings
    assert "no mass in y" in only


@pytest.mark.parametrize(
    ("lines", "options", "doubt"),
    [
        (made.at2(component="UP"), {}, "vertical channel"),
        (made.knet("6"), {}, "vertical channel"),
        (made.esm(stream="HNZ"), {}, "vertical channel"),
        (made.cosmos(azimuth=400), {}, "vertical channel"),
        (made.esm(peak=500), {}, "header gives a peak of 5 m/s²"),
        (made.rows(GAL / 100, 1, ".4f"), {"unit": "g", "dt": DT}, "implausible"),
        (made.rows(GAL / 981, 1, ".4f"), {"unit": "gal", "dt": DT}, "implausible"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_doubts(read, lines, options, doubt):
    [warning] = read(lines, **options).warnings(as_horizontal=True)
    assert doubt in warning


def test_a_zip_is_read_in_the_order_of_its_names(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "set.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name, lines in {"b/../../x": FILES["CSMIP"], "a": FILES["ESM"], "README": ["hello"]}.items():
            archive.writestr(name, "\n".join(lines))
    assert is_the_made_record(read_record(path, channel=3), share=0.5)
    with pytest.raises(InputError, match=r"3 channels \(1 a HNE, 2 x 90 DEG, 3 x UP\)"):
        read_record(path)
    assert list(tmp_path.iterdir()) == [path]


def test_limits(read, monkeypatch, tmp_path):
    monkeypatch.setattr(archives, "MAX_BYTES", 2**20)
    monkeypatch.setattr(archives, "MAX_ZIP_BYTES", 2**21)
    monkeypatch.setattr(formats, "MAX_NUMBERS", 10_000)
    for content in (b"0 " * 2**20, gzip.compress(b"0 " * 2**24)):
        with pytest.raises(InputError, match="larger than the limit of 1 MiB"):
            read(content)
    with pytest.raises(InputError, match="limit of 10,000 numbers"):
        read(b"-1.0E-02" * 12_000)
    assert read(b"-1.0E-02" * 9_000, unit="g", dt=1).npts == 9_000
    with zipfile.ZipFile(tmp_path / "bomb.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a", b"0" * 2**22)
    with pytest.raises(InputError, match="unpacks to more than the limit"):
        read_record(tmp_path / "bomb.zip")


JUNK = [
    b"",
    b"\n",
    b" ",
    b",",
    b";",
    b"-",
    b".",
    b"0",
    b"9" * 30,
    b"e999",
    b"nan",
    b"x",
    b'"',
    b"\0",
    b"\xff",
]


@settings(max_examples=1500, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(sorted(FILES)),
    st.lists(
        st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 3, 40, 9999]), st.sampled_from(JUNK)),
        min_size=1,
        max_size=3,
    ),
    st.sampled_from([bytes, bytes, bytes, gzip.compress]),
)
def test_a_mangled_file_is_read_or_raises_only_input_error(read, name, edits, pack):
    content = pack("\n".join(FILES[name]).encode())
    for place, length, junk in edits:
        start = int(place * len(content))
        content = content[:start] + junk + content[start + length :]
    try:
        record = read(content, channel=1)
    except InputError as error:
        assert error.file
    else:
        assert np.isfinite([record.pga, record.pgv, record.dt]).all()


@pytest.mark.parametrize("folder", ["records", "inputs/records", "inputs/8f2432c/records"])
def test_the_reference_records(shared, folder):
    with (shared / folder / "expected.csv").open(encoding="utf-8") as stream:
        expected = list(csv.DictReader(stream))
    assert len(expected) > 10
    for row in expected:
        path = shared / folder / row["file"]
        options = {"unit": row["give_unit"] or None, "dt": float(row["give_dt"]) if row["give_dt"] else None}
        if not row["pga_m_s2"]:
            with pytest.raises(
                InputError,
                match=r"holds (velocity|displacement|a( response)? spectrum)|uneven|file says|saved",
            ):
                read_record(path, channel=1, **options)
            continue
        if "a refusal or a warning that names line 1" in row["note"]:
            with pytest.raises(InputError, match="on line 1 is far outside"):
                read_record(path, **options)
            options["skip_rows"] = 2
        record = read_record(path, channel=int(row["channel"]), **options)
        figures = (int(row["npts"]), float(row["dt_s"]), approx(float(row["pga_m_s2"]), rel=1e-4))
        warnings = [warning for warning in record.warnings() if "uncorrected" not in warning]
        assert (record.npts, record.dt, record.pga, warnings) == (*figures, []), path
