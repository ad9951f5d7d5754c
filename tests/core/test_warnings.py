"""A warning keeps its code and its severity wherever it goes, and trust follows from those."""

import ast
import copy
import re
from dataclasses import replace

import rsdra
from rsdra import CodedWarning
from rsdra.core.serialising import from_plain
from support import ROOT, formula, strict_json


def test_a_warning_is_still_a_string():
    warning = CodedWarning("Mind the gap.", "gap", "caution")
    assert isinstance(warning, str) and warning == "Mind the gap."
    assert (copy.deepcopy(warning).code, copy.deepcopy(warning).severity) == ("gap", "caution")


def test_the_json_gives_each_warning_its_code_and_severity(rsdra, tmp_path):
    (tmp_path / "safe.toml").write_text(
        'variables.x = { distribution = "normal", mean = 0, std = 1 }\nlimit_states.g = "6 - x"'
    )
    code, printed, _ = rsdra("run", "safe.toml", "--method", "monte-carlo", "--samples", 100, "--json")
    answer = strict_json(printed)["limit_states"]["g"]
    [details] = answer["warning_details"]
    assert (code, details["code"], details["severity"]) == (3, "no-failure-seen", "critical")
    assert answer["warnings"] == [details["message"]]


def test_a_folder_keeps_the_codes(tmp_path):
    formula("3 - x", x=(0, 1), idle=(0, 1)).run(verify=False, out=tmp_path / "kept")
    found = [(each.code, each.severity) for each in rsdra.load_result(tmp_path / "kept").all_warnings()]
    assert found == [("unused-variable", "caution"), ("unverified", "caution")]


def test_trust_follows_the_severity_and_not_the_words():
    simulation = formula("3 - x", x=(0, 1)).simulate()
    alarming = CodedWarning("No real member could carry that, so the result is wrong.", "any", "caution")
    assert replace(simulation, warnings=(alarming,)).trustworthy
    assert not replace(simulation, warnings=(CodedWarning("All is well.", "any", "critical"),)).trustworthy


def test_a_spoilt_analysis_that_was_stored_without_codes_is_still_not_trusted():
    stored = formula("3 - x", x=(0, 1)).simulate().to_dict()
    del stored["warning_details"]
    spoilt = "Member 'a' is squashed. No real member could carry that, so the result is wrong."
    assert from_plain(rsdra.Simulation, stored | {"warnings": ["The frame is undamped."]}).trustworthy
    assert not from_plain(rsdra.Simulation, stored | {"warnings": [spoilt]}).trustworthy


def test_the_manual_lists_every_code_with_its_severities():
    severities, made = {"note", "caution", "critical"}, set()
    for source in (ROOT / "rsdra").rglob("*.py"):
        for call in ast.walk(ast.parse(source.read_text("utf-8"))):
            if isinstance(call, ast.Call) and call.args and isinstance(call.args[0], ast.Constant):
                makers = set(re.findall(r"\w+", ast.unparse(call.func).replace("Limitation", "caution")))
                made |= {(call.args[0].value, severity) for severity in makers & severities}
    rows = re.findall(
        r"(?m)^\| `([\w-]+)` \| ([a-z, ]+) \|", (ROOT / "docs" / "warnings.md").read_text("utf-8")
    )
    listed = {(code, severity) for code, text in rows for severity in severities if severity in text}
    assert made - listed == set()
    assert {code for code, _ in listed} == {code for code, _ in made}
