"""What was public at a released commit still is, and what it stored still opens."""

import inspect
import re
import shutil
from functools import reduce
from pathlib import Path

import pytest
import typer.main

import rsdra
from rsdra.cli.app import app

HERE = Path(__file__).parent
NAMES = sorted({line for listing in HERE.glob("*.txt") for line in listing.read_text().splitlines()})
SAMPLING = {"method": "monte-carlo", "samples": 64}


def is_kept(name):
    if name.startswith("rsdra "):
        command = typer.main.get_command(app)
        for word in name.split()[1:]:
            if word.startswith("-"):
                flags = [flag for option in command.params for flag in (*option.opts, *option.secondary_opts)]
                return word in [*flags, "--help"]
            command = command.commands[word]
        return True
    path, parameter, position = re.fullmatch(r"([\w.]+)(?:\((\w+)(?: at (\d+))?\))?", name).groups()
    *owners, last = path.split(".")
    owner = reduce(getattr, owners, rsdra)
    if parameter is None:
        return (
            hasattr(owner, last) or last in inspect.signature(owner).parameters or hasattr(owner("x"), last)
        )
    parameters = inspect.signature(getattr(owner, last)).parameters
    if position is None:
        return parameter in parameters
    in_order = [key for key, each in parameters.items() if each.kind is each.POSITIONAL_OR_KEYWORD]
    return in_order[int(position)] == parameter


def test_every_released_name_is_kept():
    assert len(NAMES) > 600
    assert [name for name in NAMES if not is_kept(name)] == []
    assert not is_kept("Study.run(no_such_option)") and not is_kept("rsdra run --no-such-option")


def released_folder(name, tmp_path):
    (tmp_path / name).mkdir()
    shutil.copy(HERE / "5215d9d" / f"{name}.h5", tmp_path / name / "run.h5")
    return tmp_path / name


@pytest.mark.parametrize("name", ["two-storey", "rigid-area", "portal", "fragility"])
def test_a_released_folder_opens(name, tmp_path):
    result = rsdra.load_result(released_folder(name, tmp_path))
    assert result.finished and result.to_dict()["limit_states"]
    assert len(result.tables["points"]) >= 24


def test_released_points_are_reused_where_they_still_hold(tmp_path):
    study = rsdra.load_example("two-storey")
    assert study.run(out=released_folder("two-storey", tmp_path), **SAMPLING).reused == 64
    merged = rsdra.merge([released_folder(f"shard-{i}", tmp_path) for i in (1, 2)], study)
    assert (merged.finished, merged.reused) == (True, 64)


def test_released_points_that_were_wrong_are_not_reused(tmp_path):
    folder = released_folder("rigid-area", tmp_path)
    with pytest.raises(rsdra.InputError, match="other values now"):
        rsdra.load_study(HERE / "rigid_area.toml").run(out=folder, **SAMPLING)
    assert rsdra.load_result(folder).finished
