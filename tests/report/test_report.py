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
from rsdra.report.plots.structure import layout_of
from rsdra.statics.kinematics import mechanism_of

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
    [
        ("two-storey", 8, "Modes of vibration"),
        ("portal-collapse", 4, "Failure path"),
        ("formula", 1, "Importance"),
    ],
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


def test_the_page_says_what_was_analysed_and_what_the_answer_rests_on(rsdra):
    rsdra("run", "--example", "isolated", "--target-cov", 0.2, "--out", "out")
    text = " ".join(Page("out/report.html").text.split("To reproduce")[0].split())
    opening = "Under the record el-centro-1940-180, multiplied by the factor scale (median 1.5"
    assert text.index(opening) < text.index("link middle exceeds 0.3 m") < text.index("The structure")
    for fact in (
        "HEB340",
        "Roller, free in x",
        "k = 10 * rubber = 7500",
        "θpc",
        "0.004 s on the members' elastic",
        "Newmark",
        "Masses at nodes",
        "Design point of moat",
        "drift profile",
        "dissipates most",
    ):
        assert fact in text


def test_a_suite_s_page_leads_with_the_wide_interval_and_merges_like_warnings(tmp_path):
    result = api.load_example("suite").run(out=tmp_path, method="response-surface", target_cov=0.3)
    opening = Page(api.write_report(tmp_path)).text.split("The structure")[0]
    assert opening.index(f"{100 * result.spread['sway'].interval[0]:.3g} %") < opening.index("these records")
    assert len(result.all_warnings()) > 3
    assert (opening.count("poor guide"), opening.count("response-surface")) == (1, 0)


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (
            "simulate --example gable --set ge=5",
            ["in this one analysis", "most deformed hinge", "Pinned", "--set ge=5.0"],
        ),
        ("pushover --example pr-frame", ["highest base shear is", "richard: k ="]),
        ("sobol --example portal --samples 64", ["comes most from", "First order"]),
        (
            "collapse --example moment-frame --record corralitos-1989 el-centro-1940 --hazard site.csv",
            [
                "even chance that the frame collapses",
                "in 50 years",
                "Where the risk",
                "IDA curve",
                "Pushover towards +x",
            ],
        ),
    ],
)
def test_the_other_commands_have_a_page_too(rsdra, command, words):
    Path("site.csv").write_text("0.01,0.5\n5,1e-7\n")
    output = rsdra(*command.split(), "--out", "out", "--json")[1]
    assert api.load_result("out").to_dict() == json.loads(output)
    assert [word for word in words if word not in Page("out/report.html").text] == []


def test_a_negative_load_is_called_harmful():
    result = api.load_example("plate-bending").run(verify=False)
    ax = api.plot_sensitivities(result, "deflection5", Figure().add_subplot())
    names = [label.get_text() for label in ax.get_yticklabels()]
    by_kind = {
        bars.get_label(): {names[round(bar.get_center()[1])] for bar in bars} for bars in ax.containers
    }
    assert "P2" in by_kind["Harmful as it grows"] and "t1" in by_kind["Helpful"]


def test_a_history_has_its_limit_lines():
    study = api.load_example("two-storey")
    ax = api.plot_history(study, "roof", {"Means": study.simulate(histories=True)}, Figure().add_subplot())
    assert [line.get_ydata()[0] for line in ax.lines[1:]] == pytest.approx([-0.01905, 0.01905])


def test_a_mechanism_moves_as_its_hinges_allow():
    study = api.load_example("portal-collapse")
    frame, nodes = study.frame, layout_of(study).nodes
    beam = mechanism_of(frame, study.sections, nodes, {"left:2": -1, "beam1:2": 1, "right:1": 1})
    sway = mechanism_of(frame, study.sections, nodes, {"left:1": 1, "left:2": 1, "right:1": 1, "right:2": 1})
    assert beam["beam1"].ravel() == pytest.approx([0, 0, 0, -1], abs=1e-9)
    assert sway["beam1"].ravel() == pytest.approx([1, 0, 1, 0], abs=1e-9)
