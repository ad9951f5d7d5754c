"""The manual's snippets run, print what it says they print, and its links lead somewhere."""

import re
import runpy
import shlex
import subprocess
import sys

import pytest

from rsdra import load_study
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "records" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)
NUMBER = re.compile(r"(?<![\w.])-?\d[\d,]*\.?\d*(?:e-?\d+)?")
LAST_DIGIT = 0.006


def output_of(command):
    done = subprocess.run(
        [sys.executable, "-m", *shlex.split(command)], capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


def assert_printed(shown, output):
    """Each line that the page shows is among the output's, with the same words and about the same figures."""

    def parts(line):
        figures = [float(number.replace(",", "")) for number in NUMBER.findall(line)]
        return NUMBER.sub("#", line).replace("─", "").split(), figures

    printed = [parts(line) for line in output.splitlines()]
    for words, figures in map(parts, shown.splitlines()):
        assert not words or (words, pytest.approx(figures, rel=LAST_DIGIT)) in printed, (
            words,
            figures,
            output,
        )


@pytest.mark.parametrize(
    "page", [page for page in PAGES if FENCE.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_a_reader_can_follow_the_page(page, tmp_path, monkeypatch, capsys, request):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    text, output = page.read_text("utf-8"), None
    for peer, sign in {"opensees": "import openseespy", "fema": "fema-far-field"}.items():
        if any(sign in code for _, _, code in FENCE.findall(text)):
            request.getfixturevalue(peer)
    for language, title, code in FENCE.findall(text):
        before, output = output, None
        if title and title.startswith("Add to "):
            with (tmp_path / title.removeprefix("Add to ")).open("a", encoding="utf-8") as file:
                file.write(f"\n{code}")
        elif title:
            (tmp_path / title).write_text(code, "utf-8")
        elif language == "python":
            (tmp_path / "snippet.py").write_text(code, "utf-8")
            runpy.run_path("snippet.py")
            output = capsys.readouterr().out
            assert re.search(r"\d\.\d*[1-9]", output)
        elif language == "toml" and "[limit_states]" in code:
            (tmp_path / "study.toml").write_text(code, "utf-8")
            assert load_study("study.toml").run(target_cov=0.1).trustworthy
        elif language == "sh" and (commands := re.findall(r"^(?:scripts/)?(rsdra .*)", code, re.MULTILINE)):
            output = "".join(map(output_of, commands))
        elif language == "text" and before is not None:
            assert_printed(code, before)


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
