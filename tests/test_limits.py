"""Past a limit, and for any bytes at all, the answer is a budget or our own error."""

import io
import re
import subprocess
import sys
import zipfile
from contextlib import suppress

import pytest
from files.every_kind import EVERYTHING
from hypothesis import given, settings
from hypothesis import strategies as st

import kragten
from kragten import Budget, BudgetError, Input, Source
from kragten.basics.numerals import read_quantity
from kragten.budget import edits
from kragten.files.toml import from_toml, to_toml
from kragten.importing import import_file
from support import budget, example, refusal, result, run_command


def test_the_largest_budgets_are_computed():
    inputs = [Input(f"x{n}", 1, 0.1) for n in range(500)]
    assert result(Budget("y = " + " + ".join(x.name for x in inputs), inputs)).u == pytest.approx(0.1 * 500**0.5)
    assert result(budget("y = " + "abs(" * 199 + "x" + ")" * 199, x=(1, 0.1))).u == pytest.approx(0.1)
    readings = Source("s", "readings", values=[0, 2] * 50_000)
    assert result(Budget("y = x", [Input("x", sources=[readings])])).u == pytest.approx(99_999**-0.5)


def test_larger_ones_are_refused():
    assert "limit is 500" in refusal(Budget("y = x0", [Input(f"x{n}", 1) for n in range(501)]))
    assert "200" in refusal(budget("y = " + "(" * 5000 + "x" + ")" * 5000, x=1))
    assert "too large" in refusal(budget("y = x * 9^9^9^9", x=1))
    with pytest.raises(BudgetError, match="limit is 100000"):
        Source("s", "readings", values=[1] * 100_001)


def repacked(data, change):
    out = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for part in old.namelist():
            new.writestr(part, change(part, old.read(part)))
    return out.getvalue()


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    kragten.save(example("quam-a5-data"), path := tmp_path_factory.mktemp("limits") / "b.xlsx")
    return path.read_bytes()


LAUGHS = b'<!DOCTYPE x [<!ENTITY a "aaaaaaaa"><!ENTITY b "&a;&a;&a;&a;&a;&a;">]>'
SPOILED = {
    "damaged": lambda data: data[: len(data) // 2],
    "encrypted": lambda data: b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + data,
    "200 MB": lambda data: repacked(data, lambda part, xml: xml + b" " * 201_000_000 * part.endswith("sheet1.xml")),
    "not a readable": lambda data: repacked(data, lambda part, xml: LAUGHS + re.sub(rb"<\?.*?\?>", b"", xml)),
}


@pytest.mark.slow
@pytest.mark.parametrize("words", SPOILED)
def test_a_spoiled_workbook_is_refused_by_every_command(workbook, tmp_path, words):
    (tmp_path / "b.xlsx").write_bytes(SPOILED[words](workbook))
    for command in (["evaluate", "b.xlsx"], ["check", "b.xlsx"], ["import", "b.xlsx", "o.toml", "--cell", "A1"]):
        done = run_command(*command, cwd=tmp_path)
        assert done.returncode == 2 and words in done.stderr and "b.xlsx" in done.stderr


def has_a_sound_result_or_our_error(load):
    with suppress(BudgetError):
        for found in kragten.evaluate(load(), trials=200).results.values():
            assert found.u >= 0 and "nan" not in found.statement.partition(")")[0]


PIECES = [*"xy()+-*/^=,;.'²#\n ", "1", "0", "1e308", "0,5", "sqrt(", "max(", "ln(", "pi", "**", "×", "m(KHP)", "\0"]


@settings(max_examples=400)
@given(
    st.one_of(
        st.text(max_size=30), st.lists(st.sampled_from(PIECES), max_size=14).map(lambda parts: "z=" + "".join(parts))
    )
)
def test_fuzzed_models(text):
    has_a_sound_result_or_our_error(lambda: edits.with_model(budget("", x=(1, 0.5), y=(0, 1)), text))


@settings(max_examples=600)
@given(
    st.one_of(st.text(max_size=12), st.text("0123456789.,eE+-−%x×^ '²⁻", max_size=12)),
    st.sampled_from([".", ",", None]),
)
def test_fuzzed_numbers(text, mark):
    with suppress(BudgetError):
        number, unit = read_quantity(text, mark)
        assert abs(number) < float("inf") and isinstance(unit, str)


ODD = [
    "0",
    "-1",
    "1e308",
    "1e-320",
    "nan",
    "inf",
    "true",
    '""',
    '"abc"',
    '"5%"',
    "[]",
    "[[]]",
    "[1]",
    '["a", 1]',
    "{}",
    "{a = 1}",
    "2020-01-01",
    "9" * 400,
]
TOML = to_toml(EVERYTHING)
VALUES = [match.span(1) for match in re.finditer(r'(?:= |\[|, )("[^"\n]*"|[-0-9.e]+|true|false|\[[^\[\]]*\])', TOML)]


@pytest.mark.slow
@settings(max_examples=300)
@given(st.sampled_from(VALUES), st.sampled_from(ODD))
def test_fuzzed_toml_values(span, odd):
    has_a_sound_result_or_our_error(lambda: from_toml(TOML[: span[0]] + odd + TOML[span[1] :]))


@settings(max_examples=150)
@given(st.integers(0, len(TOML)), st.integers(0, 200), st.binary(max_size=4))
def test_fuzzed_toml_bytes(tmp_path, start, length, noise):
    data = TOML.encode()
    (tmp_path / "b.toml").write_bytes(data[:start] + noise + data[start + length :])
    has_a_sound_result_or_our_error(lambda: kragten.load(tmp_path / "b.toml"))


CELLS = [
    b"",
    b"><v>0</v></c>",
    b"><v>1e308</v></c>",
    b' t="e"><v>#REF!</v></c>',
    b' t="b"><v>1</v></c>',
    b"><v>nan</v></c>",
    b"><v>x</v>",
]
CELLS += [b"><f>%s</f></c>" % formula for formula in (b"A1:Z99", b"B2+C2+D2", b"SUM(", b"9^9^9^9", b"[1]x!A1")]
CELLS += [b' t="inlineStr"><is><t>%s</t></is></c>' % text for text in (b"abc", b"Value", b"Input", b"1,5")]


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::kragten.BudgetWarning")
@settings(max_examples=120)
@given(st.integers(1, 4), st.integers(0, 10_000), st.sampled_from(CELLS))
def test_fuzzed_workbook_cells(workbook, tmp_path, sheet, which, content):
    def change(part, xml):
        cells = (
            list(re.finditer(rb'(<c r="\w+")[^>]*(?<!/)>.*?</c>', xml)) if part.endswith(f"sheet{sheet}.xml") else []
        )
        cell = cells and cells[which % len(cells)]
        return xml[: cell.start()] + (content and cell[1] + content) + xml[cell.end() :] if cell else xml

    (tmp_path / "b.xlsx").write_bytes(repacked(workbook, change))
    has_a_sound_result_or_our_error(lambda: kragten.load(tmp_path / "b.xlsx"))
    with suppress(BudgetError):
        assert all(kragten.check(tmp_path / "b.xlsx"))


@settings(max_examples=200)
@given(
    st.lists(
        st.sampled_from(
            [*'\n\n,,;;\t"', "m", "V", "u(m)", "Name", "Value", "u", "1", "0", "1,5", "1.250", "%", "-", "1e999", "g"]
        ),
        max_size=24,
    )
)
def test_fuzzed_tables(tmp_path, parts):
    for heading in ("", "m,V,u(m)\n", "Name;Value;u\nm;"):
        (tmp_path / "t.csv").write_text(heading + "".join(parts), "utf-8")
        with suppress(BudgetError):
            assert all(row[-1] or row[-2] for row in kragten.batch(example("quam-a1"), tmp_path / "t.csv").rows())
        with suppress(BudgetError):
            assert import_file(tmp_path / "t.csv", None, "y = m").budget.inputs


DEEPEST = """
import sys
sys.setrecursionlimit(400)
import kragten
assert sys.getrecursionlimit() == 400
model = "y = " + "1 + 0.5 * abs(" * 199 + "x" + ")" * 199
kragten.save(kragten.Budget(model, [kragten.Input("x", 2, 0.1, "g")]), "deep.toml")
print(kragten.evaluate(kragten.load("deep.toml"), trials=1000).results["y"].value, sys.getrecursionlimit())
"""


def test_the_deepest_model_works_and_leaves_the_interpreter_as_it_was(tmp_path):
    done = subprocess.run([sys.executable, "-c", DEEPEST], cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["2.0", "400"], done.stderr[-300:]
    assert run_command("evaluate", tmp_path / "deep.toml").returncode == 0
