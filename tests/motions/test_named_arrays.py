"""Records among a MATLAB file's variables, or a JSON document's keys."""

import json
import struct
import zlib

import numpy as np
import pytest
from scipy import sparse

import record_files as made
from record_files import DT, GAL
from rsdra import InputError

approx = pytest.approx
TIMES = DT * np.arange(100)
SPECTRUM = 1 / (1 + TIMES)


def as_json(variables):
    return json.dumps(variables, default=lambda array: array.tolist()).encode()


@pytest.mark.parametrize("written", [made.matlab, as_json])
@pytest.mark.parametrize(
    ("variables", "options"),
    [
        ({"m": np.column_stack([TIMES, GAL])}, {"unit": "gal"}),
        ({"m": np.array([TIMES, GAL / 2, GAL]), "units": "cm/s^2"}, {"channel": 2}),
        ({"m": np.column_stack([np.arange(100), TIMES, GAL])}, {"unit": "gal"}),
        ({"t": TIMES, "acc_gal": GAL, "vel": GAL / 3, "disp": GAL / 9}, {}),
        ({"time_ms": 1e3 * TIMES, "ag": GAL, "pga": 1150, "site": [35.5, 139.25]}, {"unit": "gal"}),
        (
            {"fs": 50, "acc": GAL, "Sa": SPECTRUM, "periods": TIMES, "ordinates": SPECTRUM[:50]},
            {"unit": "gal", "channel": 1},
        ),
        (
            {"dt": 1.0, "a": {"dt": 0.01, "x": GAL / 2}, "b": {"dt": DT, "x": GAL, "unit": "gal"}},
            {"channel": 2},
        ),
        ({"acc": np.array([GAL[:50], GAL], object), "dt": [0.01, DT]}, {"unit": "gal", "channel": 2}),
        ({"acc": GAL}, {"unit": "gal", "dt": DT}),
        ({"e": np.array([[*TIMES, 600], [*GAL, 0]])}, {"unit": "gal"}),
        ({"q": {"ArisIntensity": np.cumsum(GAL**2), "x": GAL, "dt": DT}}, {"unit": "gal"}),
    ],
    ids=range(11),
)
def test_the_record_is_found_with_its_step(written, variables, options, read):
    record = read(written(variables), **options)
    assert (record.dt, record.acceleration) == (DT, approx(GAL / 100))


@pytest.mark.parametrize(
    "document",
    [made.TABLE[1:], [{"t": t, "acc": a, "flag": "ok"} for t, a in made.TABLE[1:]]],
    ids=["pairs", "tables"],
)
def test_a_list_of_samples(document, read):
    record = read(as_json(document), unit="gal")
    assert (record.dt, record.acceleration) == (DT, approx(GAL / 100))


@pytest.mark.parametrize("written", [made.matlab, as_json])
@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"velocity": GAL, "dt": DT}, "holds velocity"),
        ({"m": np.column_stack([TIMES, SPECTRUM])}, "holds a spectrum"),
        ({"m": np.column_stack([np.delete(TIMES, 50), GAL[1:]])}, "uneven"),
        ({"t": TIMES, "a": GAL, "dt": 0.01}, "step of 0.01 s, but times that are 0.02 s apart"),
        ({"a": GAL, "b": GAL, "dt": DT}, r"2 channels \(1 a, 2 b\)"),
        ({"a": np.where(TIMES[30] == TIMES, np.nan, GAL), "dt": DT}, "not a (finite )?number"),
        ({"a": np.ones((1001, 1002), np.int8)}, "limit of 1,000 channels"),
    ],
    ids=range(7),
)
def test_what_is_no_one_record_is_refused(written, variables, cause, read):
    with pytest.raises(InputError, match=cause):
        read(written(variables), unit="gal")


def test_arrays_of_other_kinds_are_passed_over(read):
    others = {"k": sparse.eye(30).tocsc(), "fft": np.fft.fft(GAL)}
    record = read(made.matlab({**others, "s": {**others, "acc": GAL, "dt": DT}}), unit="gal")
    assert record.acceleration == approx(GAL / 100)


def test_a_packed_matlab_file_cannot_get_round_the_limits(read):
    top = made.matlab({})
    packer = zlib.compressobj(1)
    zeros = b"".join(packer.compress(bytes(2**20)) for _ in range(129)) + packer.flush()
    with pytest.raises(InputError, match="unpacks to more than the limit of 128 MiB"):
        read(top + struct.pack("<II", 15, len(zeros)) + zeros)
    with pytest.raises(InputError, match="limit of 10,000,000 numbers"):
        read(made.matlab({"a": np.zeros(10_000_001, np.int8)}, do_compression=True))
    empty = struct.pack("<II", 14, 0)
    with pytest.raises(InputError, match="limit of 100,000 arrays"):
        read(top + empty * 100_001)
    # A cell array that claims two thousand million cells would take 16 GB before the first is read.
    cells = made.matlab({"c": np.array([1.0, "a"], object)})
    with pytest.raises(InputError, match="size or type is wrong"):
        read(cells.replace(struct.pack("<ii", 1, 2), struct.pack("<ii", 1, 2_000_000_000), 1))


def test_no_byte_of_a_matlab_file_s_structure_can_crash_the_reader(read):
    whole, refused = made.matlab({"s": {"a": GAL[40:44], "dt": DT, "c": np.array(["x", 1], object)}}), 0
    for place in range(128, len(whole), 2):
        for byte in (14, 255):
            try:
                read(whole[:place] + bytes([byte]) + whole[place + 1 :], unit="gal", channel=1)
            except InputError:
                refused += 1
    assert refused > 100
