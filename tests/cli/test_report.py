import base64
import csv
import json
import re
from html.parser import HTMLParser
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from scipy import stats

import rsdra as api

HOSTILE = "<script>alert(1)</script> $x^$ & [bold]"


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(Path(path).read_text("utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for key, value in attributes if key in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.mark.parametrize(
    ("example", "plots", "heading"),
    [("two-storey", 8, "Histories"), ("portal-collapse", 4, "Failure path"), ("formula", 2, "Importance")],
)
def test_the_page_is_whole_and_starts_with_the_answer(rsdra, example, plots, heading):
    code, output, _ = rsdra("run", "--example", example, "--target-cov", 0.2, "--out", "out", "--json")
    pf = next(iter(json.loads(output)["limit_states"].values()))["pf"]
    page = Page("out/report.html")
    assert code == 0 and heading in page.text
    assert page.text.index(f"{pf:.3g}") < page.text.index("Variables and limit states")
    assert len(page.links) > plots and all(link.startswith("data:") for link in page.links)
    for link in page.links[1:]:
        assert not re.search(rb'href="[^#]', base64.b64decode(link.partition(",")[2]))


def test_users_text_stays_text(rsdra):
    study, record = api.load_example("suite"), api.RecordLibrary.bundled().read("el-centro-1940-180")
    motion = study.ground_motion.replace(records={"=1+1": record, HOSTILE: record.trimmed(1)})
    study = study.replace(title=HOSTILE, ground_motion=motion, limit_states={HOSTILE: "0.015 - roof"})
    result = study.run(out="out", method="monte-carlo", samples=50)
    assert rsdra("report", "out")[:2] == (0, "out/report.html\n")
    page = Page("out/report.html")
    assert "script" not in page.tags and page.text.count(HOSTILE) > 4
    assert "<script" not in result._repr_html_() and "=1+1" in result._repr_html_()
    for name in ("records", "points"):
        with Path(f"out/{name}.csv").open(encoding="utf-8") as file:
            assert {row["record"] for row in csv.DictReader(file)} == {"'=1+1", HOSTILE}
    labels = api.plot_suite(result, ax=Figure().add_subplot()).get_yticklabels()
    assert sorted(label.get_text().count(r"\$") for label in labels) == [0, 2]


def test_a_study_with_python_objects_has_a_page(tmp_path):
    study = api.Study(
        variables={"x": {"distribution": stats.rayleigh()}}, limit_states={"g": lambda x: 3 - x}
    )
    study.run(out=tmp_path, target_cov=0.2)
    assert "scipy.stats rayleigh" in Page(api.write_report(tmp_path)).text


def test_fragility_in_shards_from_the_command_line(rsdra):
    Path("site.csv").write_text("0.05,0.1\n5,1e-6\n")
    job = [
        "fragility",
        "--example",
        "suite",
        "--samples",
        8,
        "--levels",
        "1,1.2,1.4,1.7",
        "--hazard",
        "site.csv",
    ]
    assert rsdra(*job, "--shard", "1/2", "--out", "out")[:2] == (0, "")
    assert "missing shard 2/2" in rsdra("merge", "out")[2]
    assert "rsdra merge" in rsdra("report", "out")[2]
    rsdra(*job, "--shard", "2/2", "--out", "out")
    merged, whole = (json.loads(rsdra(*command, "--json")[1]) for command in (["merge", "out"], job))
    assert merged["limit_states"] == whole["limit_states"]
    assert f"{whole['limit_states']['sway']['annual_rate']:.3g}" in Page("out/report.html").text
