import importlib
import os
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from rsdra.cli.app import main
from support import ROOT

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=150)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared() -> Path:
    folder = ROOT.parent / "shared"
    if not (folder / "studies").is_dir():
        pytest.skip("the reference folder ../shared is not beside this checkout")
    return folder


def _peer(module):
    try:
        return importlib.import_module(module)
    except (ImportError, RuntimeError) as error:
        if os.environ.get("RSDRA_REQUIRE_PEERS"):
            raise
        pytest.skip(f"{module} cannot be imported (OpenSeesPy needs libblas3 and liblapack3): {error}")


@pytest.fixture(scope="session")
def opensees():
    return _peer("peers.opensees_model")


@pytest.fixture(scope="session")
def openturns():
    return _peer("peers.openturns_model")


@pytest.fixture(scope="session")
def fema():
    return _peer("fema_p695")


@pytest.fixture(autouse=True)
def _scratch_personal_library(monkeypatch, tmp_path):
    monkeypatch.setenv("RSDRA_LIBRARY", str(tmp_path / "personal" / "records.h5"))


@pytest.fixture(scope="session")
def distributed():
    return _peer("distributed")


@pytest.fixture
def rsdra(monkeypatch, capsys, tmp_path):
    """Runs the command in a scratch folder, and returns its exit code, its stdout and its stderr."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["rsdra", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return stop.value.code or 0, *capsys.readouterr()

    return run
