"""The manual's snippets run, and its links lead somewhere."""

import re
import runpy
import shlex
import subprocess
import sys

import pytest

from rsdra import load_study
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "records" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def snippets(language):
    fence = re.compile(rf"^```{language}\n(.*?)^```", re.DOTALL | re.MULTILINE)
    return [
        pytest.param(code, id=f"{page.name}-{number}")
        for page in PAGES
        for number, code in enumerate(fence.findall(page.read_text("utf-8")), 1)
        if language != "sh" or code.startswith("rsdra")
    ]


@pytest.mark.parametrize("code", snippets("python"))
def test_python_snippets_run_and_print_figures(code, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "snippet.py").write_text(code, "utf-8")
    runpy.run_path("snippet.py")
    assert re.search(r"\d\.\d*[1-9]", capsys.readouterr().out)


@pytest.mark.parametrize("code", snippets("sh"))
def test_commands_succeed(code, tmp_path):
    tutorial = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    (tmp_path / "office.toml").write_text(tutorial.split("```toml\n")[1].split("```")[0], "utf-8")
    for line in code.splitlines():
        done = subprocess.run([sys.executable, "-m", *shlex.split(line)], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("text", snippets("toml"))
def test_studies_give_a_trustworthy_answer(text, tmp_path):
    (tmp_path / "study.toml").write_text(text, "utf-8")
    assert load_study(tmp_path / "study.toml").run(target_cov=0.1).trustworthy


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


@pytest.mark.skipif(not (ROOT / ".venv" / "installed-core").exists(), reason="scripts/test was not used")
def test_the_checkouts_command_works_through_a_link_from_any_folder(tmp_path):
    (tmp_path / "link").symlink_to(ROOT / "scripts" / "rsdra")
    done = subprocess.run(["./link", "example", "gable"], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout == (ROOT / "rsdra" / "study" / "examples" / "gable.toml").read_text("utf-8")
