import re
import subprocess
from dataclasses import replace

import pytest

import kragten
from kragten import Budget, Input, MonteCarlo
from kragten.shipped import self_check
from support import example, run_command


def report(record, folder, *options):
    kragten.save(record, folder / "b.toml")
    done = run_command("convert", folder / "b.toml", folder / "r.pdf", *options)
    assert (done.returncode, done.stderr) == (0, "")
    text = subprocess.run(["pdftotext", "-layout", folder / "r.pdf", "-"], capture_output=True, encoding="utf-8").stdout
    return re.sub(r"[ \n]+", " ", text)


def test_the_report_gives_what_gum_7_2_7_asks(tmp_path):
    text = report(replace(example("gum-h2"), analyst="<b>Ana</b> & co", monte_carlo=MonteCarlo(2000)), tmp_path)
    inputs, correlations, dof, model = "5.007; 4.994", "r(V, I) −0.35", "Effective degrees of freedom 4", "cos(φ)"
    for words in (
        inputs,
        correlations,
        dof,
        model,
        "Sensitivity",
        "<b>Ana</b> & co",
        "Monte Carlo",
        "Reviewed by",
        kragten.__version__,
    ):
        assert words in text


def test_a_decision_comes_with_its_rule_and_limits(tmp_path):
    text = report(example("conformity"), tmp_path)
    assert all(words in text for words in ("Does not conform", "Guard band of r × U, r = 1", "at most 0.5 mg/kg"))


def test_a_wide_sheet_is_split_and_loses_no_column(tmp_path):
    inputs = [Input(f"x{n}", 1000 + n, 0.125) for n in range(40)]
    text = report(Budget("y = " + " + ".join(x.name for x in inputs), inputs), tmp_path)
    assert "part 2 of" in text and all(f"{1000 + n}.125" in text for n in range(40))


def test_validate_passes_and_explains_each_misprint():
    done = run_command("validate")
    assert done.returncode == 0 and re.search(r"\d{4}-\d\d-\d\d", done.stdout)
    assert re.search(r"QUAM A1 +U\(c_Cd\) +1.8 +1.727 +see note 1", done.stdout)


@pytest.mark.parametrize("fault", [1.001, float("nan")])
def test_validate_fails_when_the_engine_is_wrong(monkeypatch, fault):
    from kragten.propagation import propagator

    right = propagator.differences
    monkeypatch.setattr(propagator, "differences", lambda row: right(row) * fault)
    assert not self_check.validate().passed
