import json
import sys

import pytest

from kragten import load, save
from support import budget, example, printed, run_command


@pytest.fixture
def a1(tmp_path):
    save(example("quam-a1"), tmp_path / "a1.toml")
    return tmp_path / "a1.toml"


@pytest.mark.slow
def test_evaluate_and_convert_do_not_import_qt(a1):
    for words in (["evaluate", a1], ["convert", a1, a1.with_suffix(".xlsx")], ["convert", a1, a1.with_suffix(".png")]):
        done = run_command(*words, PYTHONPROFILEIMPORTTIME="1")
        assert (done.returncode, "numpy" in done.stderr, "PySide6" in done.stderr) == (0, True, False)
    assert load(a1.with_suffix(".xlsx")) == load(a1)
    assert a1.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


def test_the_json_keys_are_the_same_in_any_language(a1):
    found = json.loads(
        run_command("evaluate", a1, "--json", "--trials", "1e4", "--seed", "5", LC_ALL="es_ES.UTF-8").stdout
    )
    c = found["results"]["c_Cd"]
    assert (c["statement"], c["dof"], c["contributions"]["V"]["u_y"]) == (
        "(1002.7 ± 1.7) mg/L",
        None,
        printed("-0.70140"),
    )
    assert {"value", "unit", "u", "k", "U", "correlations", "u_by_method"} <= c.keys()
    assert {"trials": 10_000, "seed": 5}.items() <= c["monte_carlo"].items()
    assert found["inputs"]["m"] == {"value": 100.28, "unit": "mg", "u": 0.05, "dof": None, "sources": {}}


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("name", ["quam-a1-sources", "quam-a7"])
def test_the_budget_table_fits_a_terminal(name, language, tmp_path):
    save(example(name), tmp_path / "b.toml")
    text = run_command("evaluate", tmp_path / "b.toml", "--language", language).stdout
    assert max(map(len, text.split("\n"))) <= 110 and "Divisor" in text


@pytest.mark.slow
def test_refusals_exit_with_2_and_no_traceback(a1, tmp_path):
    save(budget("y = 1 / x", x=0), tmp_path / "zero.toml")
    for words, cause in (
        (["evaluate", tmp_path / "zero.toml"], "zero.toml: y cannot be computed: the divisor x is zero."),
        (["evaluate", tmp_path / "none.xlsx"], "no such file"),
        (["evaluate", a1, "--trials", "1e9"], "100 million"),
        (["convert", a1, tmp_path / "b.doc"], ".xlsx, .toml"),
        (["evalute"], "did you mean “evaluate”"),
    ):
        done = run_command(*words)
        assert (done.returncode, done.stdout, cause in done.stderr, "Traceback" in done.stderr) == (2, "", True, False)


@pytest.mark.slow
@pytest.mark.skipif(sys.platform in ("win32", "darwin"), reason="this system always has a display")
def test_with_no_display_the_command_that_prints_the_budget_is_offered(a1):
    done = run_command(a1)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"kragten evaluate {a1}" in done.stderr
    assert "Traceback" not in done.stderr
