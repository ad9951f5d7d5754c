"""The manual's snippets run, print what it says they print, and its links lead somewhere."""

import functools
import re
import runpy
import shlex
import subprocess
import sys

import pytest

from printed import sampled_figures, unprinted
from rsdra import Study, load_study
from support import ROOT

PAGES = [ROOT / "README.md", ROOT / "records" / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
FENCE = re.compile(r'^```(\w+)(?: title="(.*?)")?\n(.*?)^```', re.DOTALL | re.MULTILINE)
# The intervals of other commands, such as `collapse` at the means, come from records and not from samples.
SAMPLES = re.compile(r"rsdra (fragility|sobol) |rsdra .*--samples")


def output_of(command):
    done = subprocess.run(
        [sys.executable, "-m", *shlex.split(command)], capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    return done.stdout + done.stderr


@pytest.fixture
def sampled(monkeypatch):
    """Collects the sampled figures of each run that a Python snippet makes."""
    figures, run = [], Study.run

    @functools.wraps(run)
    def recorded(*arguments, **options):
        result = run(*arguments, **options)
        figures.extend(sampled_figures(result))
        return result

    monkeypatch.setattr(Study, "run", recorded)
    return figures


@pytest.mark.parametrize(
    "page", [page for page in PAGES if FENCE.search(page.read_text("utf-8"))], ids=lambda page: page.name
)
def test_a_reader_can_follow_the_page(page, tmp_path, monkeypatch, capsys, request, sampled):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    text, output, source = page.read_text("utf-8"), None, ""
    for peer, sign in {"opensees": "import openseespy", "fema": "fema-far-field"}.items():
        if any(sign in code for _, _, code in FENCE.findall(text)):
            request.getfixturevalue(peer)
    for language, title, code in FENCE.findall(text):
        if language == "text" and not title and output is not None:
            assert not unprinted(code, output, sampled, bool(SAMPLES.search(source))), output
            continue
        output, source = None, code
        sampled.clear()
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


OUTPUT = """
Periods       0.7054 s, 0.2096 s
sway         0.00381  0.00369 to 0.00393  2.668  importance-sampling
collapse          0.838  0.745 to 0.938
form                 0.00135  3.000     -          104        yes
importance-sampling  0.00175  2.921  1.9%        5,721        yes
xi             0.02482  -0.214 ± 0.007        4.6%         22.6 ± 0.8
5,821 evaluations: 0 collapsed, 0 unconverged, 0 invalid. Seed 0.
"""


@pytest.mark.parametrize(
    ("shown", "is_right"),
    [
        ("sway 0.00395 0.0038 to 0.0041 2.656 importance-sampling", True),
        ("sway 0.0042 0.00405 to 0.00435 2.636 importance-sampling", False),
        ("sway 0.00395 0.00369 to 0.00393 2.656 importance-sampling", False),
        ("sway 0.00381 0.00369 to 0.00393 2.655 importance-sampling", False),
        ("sway 0.00381 0.003 to 0.0046 2.668 importance-sampling", False),
        ("sway 0.00381 0.00369 to 0.00393 2.668 monte-carlo", False),
        ("importance-sampling 0.00182 2.908 2.0% 6,400 yes", True),
        ("importance-sampling 0.00195 2.886 1.9% 5,721 yes", False),
        ("importance-sampling 0.00175 2.921 1.9% 572 yes", False),
        ("importance-sampling 0.00175 2.921 4.9% 5,721 yes", False),
        ("importance-sampling 0.00175 2.921 1.9% 5,721 no", False),
        ("xi 0.0251 -0.2 ± 0.008 4.0% 21.1 ± 1", True),
        ("xi 0.02482 +0.214 ± 0.007 4.6% 22.6 ± 0.8", False),
        ("xi 0.02482 -0.214 ± 0.007 8.6% 22.6 ± 0.8", False),
        ("xi 0.02482 -0.214 ± 0.007 4.6% 27.6 ± 0.8", False),
        ("xi 0.02482 -0.214 ± 0.007 4.6% 22.6 ± 8", False),
        ("xi 0.0301 -0.214 ± 0.007 4.6% 22.6 ± 0.8", False),
        ("6,500 evaluations: 0 collapsed, 0 unconverged, 0 invalid. Seed 0.", True),
        ("5,821 evaluations: 0 collapsed, 1 unconverged, 0 invalid. Seed 0.", False),
        ("5,821 evaluations: 0 collapsed, 0 unconverged, 0 invalid. Seed 1.", False),
        ("Periods 0.705 s, 0.2096 s", True),
        ("Periods 0.7154 s, 0.2096 s", False),
        ("collapse 0.85 0.745 to 0.938", False),
        ("form 0.00138 3.000 - 104 yes", False),
        ("form 0.00135 3.000 - 110 yes", False),
    ],
)
def test_a_sampled_figure_is_held_to_its_interval_and_any_other_to_its_digits(shown, is_right):
    assert unprinted(shown, OUTPUT) == ([] if is_right else [shown])


def test_a_program_s_sampled_figures_are_known_by_their_values():
    output, sampled = "0.9: Pf 0.00806 at 1.17% drift", [(0.008061, 0.0003)]
    assert not unprinted("0.9: Pf 0.00833 at 1.17% drift", output, sampled)
    assert unprinted("0.9: Pf 0.0089 at 1.17% drift", output, sampled)
    assert unprinted("0.9: Pf 0.00806 at 1.19% drift", output, sampled)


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
