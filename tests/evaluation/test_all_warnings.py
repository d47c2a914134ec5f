"""Every output gives the same warnings, and none claims a level that the simulation belies."""

import json

import docx
import openpyxl
import pytest

import kragten
from kragten import Budget, Input, Source
from kragten.evaluation.outcomes import statement_of
from support import example, run_command

EXPIRED = "a: “Balance” was valid until 2020-02-29."


@pytest.fixture
def path(tmp_path):
    """QUAM's skewed example of E.3, with a certificate that has lapsed."""
    balance = Source("Balance", "standard", u=0.05, valid_until="2020-02-29")
    inputs = [Input("a", 1, sources=[balance]), Input("b", 3, 0.15), Input("c", 2, 0.1)]
    kragten.save(Budget("y = a / (b - c)", inputs), tmp_path / "skewed.toml")
    return tmp_path / "skewed.toml"


def test_the_library_json_terminal_and_register_agree(path):
    messages = [warning.message for warning in kragten.evaluate(kragten.load(path)).warnings]
    assert messages[0] == EXPIRED
    printed = json.loads(run_command("evaluate", path, "--json").stdout)
    assert [warning["message"] for warning in printed["warnings"]] == messages
    assert EXPIRED in run_command("evaluate", path).stdout
    assert kragten.register(path.parent).rows[0]["warnings"].split("\n") == messages


def test_convert_gives_the_simulation_s_finding_to_workbook_and_report(path):
    warnings = kragten.evaluate(kragten.load(path), trials=10**6).warnings
    assert [warning.code for warning in warnings][:2] == ["expired", "untrusted"]
    messages = [warning.message for warning in warnings]
    workbook = path.with_suffix(".xlsx")
    report = path.with_suffix(".docx")
    assert "(untrusted)" in run_command("convert", path, workbook).stderr
    run_command("convert", path, report)
    cells = [cell for row in openpyxl.load_workbook(workbook, data_only=True)["Budget"].values for cell in row]
    assert [cell for cell in cells if cell in messages] == messages
    text = "\n".join(paragraph.text for paragraph in docx.Document(report).paragraphs)
    assert all(message in text for message in messages)
    assert "about 95" not in text + str(cells)
    assert "the interval held 92." in str(cells)
    assert kragten.check(workbook) == []


def test_the_sentence_claims_95_percent_only_where_the_simulation_agrees():
    sound = kragten.evaluate(example("quam-a1"), trials=10**5)
    assert "about 95 %" in statement_of(sound, next(iter(sound.results))).sentence()
    skewed = statement_of(kragten.evaluate(example("quam-e3"), trials=10**5), "y").sentence()
    assert "about 95" not in skewed
    assert "of the simulated results" in skewed
