import csv
import os
import subprocess
import sys

import numpy as np
import pytest

from rsdra.study.examples import example_names, example_path
from support import EL_CENTRO, strict_json

approx = pytest.approx
TWO_STOREY = example_path("two-storey").read_text("utf-8")


def test_run_prints_the_documented_keys(rsdra):
    code, out, err = rsdra("run", "--example", "two-storey", "--json", "--target-cov", 0.1)
    result = strict_json(out)
    sway = result["limit_states"]["sway"]
    surface, sampled = sway["estimates"]["response-surface"], sway["estimates"]["importance-sampling"]
    assert (code, "Warning" in err) == (0, False)
    assert sway["interval"][0] < sway["pf"] == sampled["pf"] < sway["interval"][1]
    assert result["evaluations"] == surface["evaluations"] + sampled["evaluations"]
    assert [result[key] for key in ("format_version", "reused", "collapsed", "unconverged")] == [1, 0, 0, 0]
    assert {"converged", "sampling_points", "design_point", "alpha"} <= set(surface)
    assert set(surface["anova"]) == {"r2", "sst", "ssr", "sse"}


@pytest.mark.parametrize("method", ["form", "sorm", "mean-value", "quadratic", "response-surface", "subset"])
def test_the_table_shows_the_probability_of_the_json(rsdra, method):
    arguments = ("run", "--example", "formula", "--method", method, "--no-verify")
    pf = strict_json(rsdra(*arguments, "--json")[1])["limit_states"]["bending"]["pf"]
    code, out, err = rsdra(*arguments)
    assert (code, f" {pf:.3g} " in out) == (0, True)
    assert ("not verified" in err) == (method != "subset")


@pytest.mark.parametrize("name", example_names())
def test_each_example_can_be_saved_checked_and_simulated(rsdra, tmp_path, name):
    assert name in rsdra("example")[1]
    (tmp_path / "mine.toml").write_text(rsdra("example", name)[1], "utf-8")
    for command, word in (("check", "valid"), ("simulate", "completed")):
        code, out, err = rsdra(command, "mine.toml")
        expected = "first record" if name == "suite" else "4 %" * ((name, command) == ("gable", "simulate"))
        said = err.count("Warning") + err.count("Note")
        assert (code, word in out, said, expected in err) == (0, True, bool(expected), True)


def test_the_examples_roof_peak_is_opensees(rsdra):
    result = strict_json(rsdra("simulate", "--example", "two-storey", "--json")[1])
    assert result["responses"]["roof"] == approx(0.009775, rel=2e-4)
    assert result["periods"] == approx([0.217566, 0.0521598, 0.0257755], rel=1e-5)


def test_a_collapse_is_an_answer_in_strict_json(rsdra):
    code, out, err = rsdra("simulate", "--example", "gable", "--set", "ge=60", "--json")
    assert (code, strict_json(out)["status"]) == (0, "collapsed")
    assert "The frame collapsed at" in err


def test_no_trustworthy_answer_exits_3(rsdra):
    code, out, err = rsdra(
        "run", "--example", "formula", "--method", "monte-carlo", "--samples", 10, "--json"
    )
    assert (code, strict_json(out)["limit_states"]["bending"]["pf"]) == (3, None)
    assert "No failure was seen" in err


def test_another_record_replaces_the_studys(rsdra, tmp_path):
    np.savetxt(tmp_path / "half.txt", 50 * EL_CENTRO.acceleration)

    def roof(*arguments):
        return strict_json(rsdra("simulate", "--example", "two-storey", "--json", *arguments)[1])[
            "responses"
        ]["roof"]

    assert roof("--record", "half.txt", "--unit", "cm/s2", "--dt", 0.01) == approx(roof("--set", "ge=0.5"))
    assert roof("--record", "corralitos-1989-000") > 1.5 * roof()


def test_histories_are_written_and_never_over_another_file_unasked(rsdra, tmp_path):
    arguments = ("simulate", "--example", "blast", "--history", "h.csv", "--json")
    peak = strict_json(rsdra(*arguments)[1])["responses"]["hinge"]
    with (tmp_path / "h.csv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))
    assert max(abs(float(row["hinge A0-A1 end 1"])) for row in rows) == approx(peak)
    assert float(rows[-1]["energy plastic"]) > 0
    assert (rsdra(*arguments)[0], rsdra(*arguments, "--overwrite")[0]) == (2, 0)


def test_users_text_stays_text(rsdra, tmp_path):
    text = TWO_STOREY.replace("Two-storey", r"[/bold] \u001b[31m").replace("sway =", '"[red]x" =')
    (tmp_path / "s.toml").write_text(text, "utf-8")
    out = rsdra("simulate", "s.toml")[1]
    assert r"[/bold] \x1b[31m" in out
    assert "[red]x" in out


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "floor_weight",
            "floor_wieght",
            "frame.grid.floor_wieght: unknown key 'floor_wieght'; did you mean 'floor_weight'?",
        ),
        ("[damping]", "[dampin]", "did you mean 'damping'?"),
        ('"A2"', '"A3"', "responses.roof.displacement: unknown node 'A3'"),
        ("21.2 }", '21.2, base = "roller" }', "frame: the frame is a mechanism"),
        (
            "density = 7.85|floor_weight = 21.2",
            "density = 0|floor_weight = 0",
            "frame: the frame has no mass",
        ),
        ("cov = 0.06", "cov = -0.06", "variables.E.cov: must be at least 0, not -0.06"),
        ("el-centro-1940-180", "gone.AT2", "gone.AT2: no such file"),
        ("el-centro-1940-180", "elcentro-1940-180", "did you mean 'el-centro-1940-180'?"),
        ('"0.01905 - roof"', '"0.01905 - rof"', "limit_states.sway: unknown variable or response 'rof'"),
        ('A = "Ab"', 'A = "Ab - 1"', "sections.beam.A: must be above zero, but 'Ab - 1' is -0.984"),
        ('beams = "beam"', 'beams = "girder"', "frame.grid.beams: unknown section 'girder'"),
        ('beams = "beam"', 'beams = ["beam"]', "one for each of 2 storeys"),
        ('ratio = "xi"', "ratio = 5", "damping.ratio: must be a fraction"),
        ('ratio = "xi"', 'ratio = "xi"\nmodes = [1, 9]', "damping.modes: there is no mode 9"),
        ("kN-m", "SI", "units: 'SI' is not force-length"),
        ("duration = 15.0", "duration = 1e12", "passes the limit of 20,000,000 steps"),
        ("duration = 15.0", "duration = 15,0", "is not valid TOML"),
    ],
)
@pytest.mark.parametrize("command", ["check", "run", "simulate"])
def test_bad_input_exits_2_with_one_message(rsdra, tmp_path, command, old, new, message):
    text = TWO_STOREY
    for before, after in zip(old.split("|"), new.split("|"), strict=True):
        text = text.replace(before, after)
    (tmp_path / "bad.toml").write_text(text, "utf-8")
    code, out, err = rsdra(command, "bad.toml")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert "bad.toml: " in err
    assert message in err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("run", "give either a study file or --example"),
        ("run gone.toml", "gone.toml: no such file"),
        ("run --example two-story", "did you mean 'two-storey'"),
        ("run --example formula --method montecarlo", "did you mean 'monte-carlo'"),
        ("run --example formula --set fy", "not NAME=NUMBER"),
        ("run --example formula --set Fy=1", "did you mean 'fy'"),
        ("run --example formula --set fy=-1", "variables.fy.mean: must be above zero"),
        ("run --example formula --samples 0", "samples: must be at least 1"),
        ("simulate --example two-storey --set E=-1", "sections.beam.E: must be above zero"),
        ("simulate --example two-storey --record gone.txt", "gone.txt: no such file"),
    ],
)
def test_bad_options_exit_2(rsdra, arguments, message):
    code, out, err = rsdra(*arguments.split())
    assert (code, out) == (2, "")
    assert message in err


def test_help_loads_neither_numba_nor_scipy():
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "rsdra", "--help"], capture_output=True, text=True
    )
    loaded = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "simulate" in done.stdout
    assert "typer" in loaded
    assert not loaded & {"numba", "scipy", "numpy"}


def test_compiling_is_announced_once_and_falls_back_to_a_folder_that_it_can_write(tmp_path):
    (blocked := tmp_path / "a file").touch()
    environment = os.environ | {
        "RSDRA_CACHE_DIR": str(blocked),
        "XDG_CACHE_HOME": str(tmp_path),
        "NUMBA_CACHE_DIR": "",
    }
    command = [sys.executable, "-m", "rsdra", "check", "--example", "gable", "--json"]
    first, second = (
        subprocess.run(command, env=environment, capture_output=True, text=True) for _ in range(2)
    )
    assert ("Compiling" in first.stderr, second.stderr) == (True, "")
    assert strict_json(first.stdout) == strict_json(second.stdout)
    assert any((tmp_path / "rsdra").rglob("*.nbc"))


@pytest.mark.parametrize(
    ("arguments", "code", "text"),
    [
        ("moments --example column", 0, "434.33"),
        ("redesign --example formula --set Z=0.0018 --cov live=0.2", 0, "Reanalysed"),
        ("solve --example portal --for R7 --beta 3 --limit-state knee", 0, "for R7 gives knee β = "),
        ("solve --example portal --for R4 --beta 3 --limit-state knee --no-verify", 3, "did not reach"),
        ("run --example portal-collapse", 0, "right:1+ beam1:2+ right:2+ left:2- (as asked)"),
    ],
)
def test_the_static_commands_print_tables_and_strict_json(rsdra, arguments, code, text):
    exit_code, out, _ = rsdra(*arguments.split())
    assert (exit_code, text in out) == (code, True)
    assert strict_json(rsdra(*arguments.split(), "--json")[1])["format_version"] == 1


def test_a_pushover_as_a_table_json_csv_and_a_plot(rsdra, tmp_path):
    command = ("pushover", "--example", "moment-frame", "--to", "0.05")
    curve = strict_json(rsdra(*command, "--json")[1])
    assert (curve["roof_drift"][-1], curve["peak_base_shear"]) == (0.05, max(curve["base_shear"]))
    code, out, _ = rsdra(*command, "--csv", "curve.csv", "--plot", "curve.svg")
    assert (code, "Overstrength" in out, curve["hinges"][0]["place"] in out) == (0, True, True)
    assert len((tmp_path / "curve.csv").read_text().splitlines()) == len(curve["base_shear"]) + 1
    assert "<svg" in (tmp_path / "curve.svg").read_text()
    assert rsdra(*command, "--csv", "curve.csv")[0] == 2


def test_collapse_and_demands_over_several_records(rsdra, tmp_path):
    (tmp_path / "site.csv").write_text("Sa (g),PoE in 50 years\n0.01,0.99\n0.3,0.1\n5,1e-5")
    records = (
        "--example",
        "pr-frame",
        "--record",
        "el-centro-1940-180",
        "pacoima-dam-1971",
        "--record",
        "corralitos-*",
    )
    result = strict_json(rsdra("collapse", *records, "--json")[1])
    assert (len(result["records"]), result["median_interval"][0] < result["median"]) == (5, True)
    code, out, _ = rsdra("collapse", *records, "--p695", "Dmax", "--hazard", "site.csv", "--out", "kept")
    assert (code, "ACMR" in out, "probabilities of exceedance in 50 years" in out) == (0, True, True)
    assert "ACMR" in (tmp_path / "kept" / "report.html").read_text()
    assert rsdra("demands", *records, "--level", "0.3", "--csv", "d.csv")[0] == 0
    assert len((tmp_path / "d.csv").read_text().splitlines()) == 7


def test_a_model_of_one_s_own_and_its_sobol_indices(rsdra, tmp_path):
    (tmp_path / "beam.py").write_text("def sag(P, E):\n    print('solving')\n    return {'u': P / E}\n")
    variable = '{ distribution = "lognormal", median = 1, dispersion = %s }'
    (tmp_path / "s.toml").write_text(
        f'[variables]\nP = {variable % 0.4}\nE = {variable % 0.3}\n[limit_states]\ng = "4 - u"'
    )
    study = ("s.toml", "--model", "beam.py:sag")
    code, out, _ = rsdra("run", *study, "--json", "--out", "run")
    assert (code, strict_json(out)["limit_states"]["g"]["beta"]) == (0, approx(2.7726, abs=0.02))
    assert (tmp_path / "run" / "report.html").exists()
    assert strict_json(rsdra("sobol", *study, "--samples", 256, "--json")[1])["first_order"]["u"][
        "P"
    ] == approx(0.61, abs=0.06)
    for shard in ("1/2", "2/2"):
        assert not rsdra(
            "run", *study, "--method", "monte-carlo", "--samples", 2000, "--shard", shard, "--out", "array"
        )[0]
    assert "--model" in rsdra("merge", "array")[2]
    assert strict_json(rsdra("merge", "array", *study[1:], "--json")[1])["reused"] == 2000
    code, _, error = rsdra("run", "s.toml", "--model", "beam.py:sage")
    assert (code, "has no function 'sage'" in error) == (2, True)


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_narrow_console_has_greek_spelt_out(encoding):
    command = [sys.executable, "-m", "rsdra", "run", "--example", "formula"]
    done = subprocess.run(
        command, env=os.environ | {"PYTHONIOENCODING": encoding}, capture_output=True, check=True
    )
    assert (b" beta " in done.stdout, b"alpha" in done.stdout, b"?" in done.stdout) == (True, True, False)


def test_a_likely_mistake_is_warned_of_once_and_before_the_run(rsdra, tmp_path):
    (tmp_path / "s.toml").write_text(
        'variables.x = { distribution = "normal", mean = 9, cov = 7 }\nlimit_states.g = "x"'
    )
    _, out, error = rsdra("run", "s.toml", "--json", "--out", "kept")
    assert error.startswith("Warning: variables.x.cov") and error.count("x.cov") == 1
    assert strict_json(out)["warnings"][0].startswith("variables.x.cov")
