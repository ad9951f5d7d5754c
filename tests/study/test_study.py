import copy
import math
import tomllib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rsdra
from rsdra import InputError, Study, load_example, load_study
from rsdra.study.examples import example_path
from support import EL_CENTRO, answer, approximation, formula, oscillator


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_study_saved_on_windows_is_the_same_study(tmp_path, encoding):
    text = (
        example_path("formula")
        .read_text("utf-8")
        .replace("A beam", "Träger")
        .replace("lognormal", "LogNormal")
    )
    (tmp_path / "s.toml").write_bytes(text.replace("\n", "\r\n").encode(encoding))
    study = load_study(tmp_path / "s.toml")
    assert study.title.startswith("Träger")
    assert study.variables == load_example("formula").variables


def test_paths_start_at_the_study_file_also_after_a_change(tmp_path, monkeypatch):
    (tmp_path / "job").mkdir()
    text = (
        example_path("gable")
        .read_text("utf-8")
        .replace('"el-centro-1940-180"', '"r.txt"\nunit = "g"\ndt = 10')
    )
    (tmp_path / "job" / "s.toml").write_text(text, "utf-8")
    (tmp_path / "job" / "r.txt").write_text("0\n0.5\n0\n")
    monkeypatch.chdir(tmp_path)
    study = load_study("job/s.toml").with_means({"ge": 1})
    monkeypatch.chdir("/")
    assert study.check().records[0].pga == pytest.approx(0.5 * 9.80665)


def test_a_python_function_is_called_point_by_point():
    def margin(R, S, factor=2.0):
        return R - factor * S if S > 0 else max(R, 0.0)

    variables = {"R": (10, 1), "S": (3, 0.5)}
    assert approximation(formula(margin, **variables), "form").beta == pytest.approx(4 / math.sqrt(2))
    assert approximation(formula(lambda **x: x["R"] - 7, **variables), "form").beta == pytest.approx(3)
    with pytest.raises(InputError, match=r"limit_states\.g: unknown variable or response 'T'"):
        formula(lambda R, T: R - T, **variables)
    with pytest.raises(InputError, match="returns a margin"):
        answer(formula(lambda R, S: R < S, **variables))


def test_a_record_shorter_than_the_duration_is_followed_by_stillness_and_a_warning():
    result = oscillator(1, ground_motion={"record": EL_CENTRO, "duration": 60}).simulate()
    assert result.end_time == pytest.approx(60)
    assert "The record ends at 53.71 s" in result.warnings[0]


def test_every_public_name_loads():
    assert all(getattr(rsdra, name).__name__ == name for name in rsdra.__all__)


def places_in(value, path=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield (*path, key)
            yield from places_in(value[key], (*path, key))


TABLES = [
    tomllib.loads(example_path(name).read_text("utf-8"))
    for name in ("gable", "blast", "formula", "column", "plate-bending", "portal-collapse")
]
PLACES = [(index, path) for index, tables in enumerate(TABLES) for path in places_in(tables)]
JUNK = [
    None,
    0,
    -1,
    1e-300,
    1e300,
    10**400,
    math.nan,
    math.inf,
    True,
    "",
    "x",
    "1/0",
    "fy",
    [],
    [[]],
    ["x", 1],
    {},
    {"x": 1},
]


@settings(max_examples=1500)
@given(st.sampled_from(PLACES), st.sampled_from(JUNK))
def test_a_mangled_study_is_valid_or_raises_only_input_error(place, junk):
    index, (*parents, last) = place
    table = tables = copy.deepcopy(TABLES[index])
    for key in parents:
        table = table[key]
    if junk is None:
        del table[last]
    else:
        table[last] = junk
    try:
        summary = Study(**tables).check()
    except InputError as error:
        assert error.key
        assert "\n" not in str(error)
    else:
        assert all(0 < period < math.inf for period in summary.periods)
