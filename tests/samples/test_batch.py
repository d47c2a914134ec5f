import csv
import io

import numpy as np
import openpyxl
import pytest
from GTC import ureal
from hypothesis import given
from hypothesis import strategies as st

import kragten
from kragten import Budget, BudgetError, Coverage, Decision, Input, Report, Result, Source
from kragten.budget import edits
from kragten.reporting.rounding import round_result
from kragten.reporting.statement import plain_statements, plus_minus
from support import budget, example, result, run_command

CLEAN = "Sample,m,V,u(m)\nA,100.28,100.0,0.05\nB,50.14,250.0,0.03\n"


@pytest.fixture
def run(tmp_path):
    def rows(text, record=None, encoding="utf-8"):
        (tmp_path / "samples.csv").write_bytes(text.encode(encoding))
        done = kragten.batch(record or example("quam-a1"), tmp_path / "samples.csv")
        return [dict(zip(done.heading, row, strict=True)) for row in done.rows()]

    return rows


def test_rows_agree_with_the_guide_and_with_gtc(run):
    first, second = run(CLEAN)
    assert (first["Sample"], first["Statement"]) == ("A", "(1002.7 ± 1.7) mg/L")
    peer = 1000 * ureal(50.14, 0.03) * ureal(0.9999, 0.000058) / ureal(250, 0.07)
    assert (second["c_Cd"], second["u(c_Cd)"]) == (pytest.approx(peer.x), pytest.approx(peer.u, rel=1e-4))


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("Muestra;m;V;u(m)\r\nAñil;100,28;100;0,05\r\nB;50,14;250;0,03\r\n", "cp1252"),
        ("Day 3\n\nSample\tm\tV\tu(m)\n\nA\t100.28\t100\t0.05\n\t\t\t\nB\t50.14\t250\t0.03\n", "utf-16"),
        ("SAMPLE,M,V,U(M)\nA,100.28,100,0.05\nB,50.14,250,0.03", "utf-8-sig"),
        ("Sample,m (mg),V / ml,u(m) [mg]\nA,100.28 mg,100,50 µg\nB,50.14,250,±0.03\n", "utf-8"),
        ("Sample,m,V,u（m）\n,mg,mL,mg\nA,100.28,100,0.05\nSample,m,V,u（m）\nB,5.014e1,250,0.03\n", "utf-8"),
        ('sep=,\nSample,m,V,u(m)\nA,"100,28",100,"0,05"\nB,"50,14",250,"0,03"\n', "utf-8"),
    ],
)
def test_a_table_as_people_save_it_reads_as_a_clean_one(run, text, encoding):
    assert [row["u(c_Cd)"] for row in run(text, encoding=encoding)] == pytest.approx([r["u(c_Cd)"] for r in run(CLEAN)])


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ("X,abc,100,0.05", "m: “abc” is not a number"),
        ("X,,100,0.05", "m: A number is needed"),
        ("X,nan,100,0.05", "not a number"),
        ("X,100,0,0.05", "the divisor V is zero"),
        ("X,100,-0.07,0.05", "at V + u(V)"),
        ("X,100,100,-1", "cannot be negative"),
        ("X,0.1 mL,100,0.05", "mL cannot be converted to mg"),
        ("X,100,28,100,0,05", "more cells than the heading"),
    ],
)
def test_a_bad_row_fails_alone(run, row, words):
    good, bad, last = run(f"Sample,m,V,u(m)\nA,100.28,100.0,0.05\n{row}\nB,100.28,100.0,0.05\n")
    assert words in bad["Message"]
    assert bad["c_Cd"] == bad["Statement"] == ""
    assert good["Statement"] == last["Statement"] == "(1002.7 ± 1.7) mg/L"


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Sample,mass\nA,1\n", "No column is named for an input"),
        ("Sample,m (mL)\nA,0.1\n", "cannot be converted to mg"),
        ("Sample,m\n,mL\nA,0.1\n", "cannot be converted to mg"),
        ("Sample,m,U(m)\nA,1,0.1\n", "may be an expanded uncertainty"),
        ("m,m\n1,2\n", "two columns"),
        ("Sample,m\n", "no samples"),
    ],
)
def test_a_doubtful_table_is_refused(run, text, words):
    with pytest.raises(BudgetError, match=words):
        run(text)


def test_concentrations_are_not_taken_for_responses(run):
    with pytest.raises(BudgetError, match="give the responses"):
        run("Id,c0 (mg/L)\nA,0.26\n", example("quam-a5-data"))


def test_a_column_of_percentages_and_one_headed_by_the_description(run):
    [row] = run("Mass of the metal (mg),u(m) %\n200,1\n")
    assert (row["c_Cd"], row["u(c_Cd)"]) == (pytest.approx(1999.8), pytest.approx(20.05, abs=0.01))


def test_a_number_that_reads_two_ways_follows_the_other_cells_or_fails(run):
    assert "two ways" in run("Sample;m\nA;1.250\n")[0]["Message"]
    assert run("Sample;m\nA;1.250\nB;0,5\n")[0]["m"] == 1250
    assert run("m,n\n" + "1.5,x\n" * 600 + '"1,250",x\n')[-1]["m"] == 1250


def test_m_and_capital_m_are_two_columns(run):
    assert run("M,m\n2,10\n", budget("y = m / M", m=(1, 0.1), M=(1, 0.1)))[0]["y"] == 5


@pytest.mark.parametrize("method", ["kragten", "central", "first_order"])
def test_each_row_is_what_the_budget_gives_alone(run, method):
    sources = [
        Source("a", "rectangular", half_width="1%"),
        Source("b", "level", s0=0.02, s1=0.01),
        Source("c", "standard", u="z / 500", dof=3),
    ]
    record = Budget(
        "s = x * z\ny = s / w",
        [Input("x", 1, sources=sources), Input("z", 3, "2%"), Input("w", None, 0.1)],
        [Result("y", "g", decision=Decision("probability", 2, 30, risk=0.05))],
        method=method,
        coverage=Coverage(p=0.95),
    )
    rows = run("x,z,w,u(w)\n1,4,1.9,0.1\n20,30,21,3%\n10,3,2,0.004\n", record)
    for row, u in zip(rows, (0.1, "3%", 0.004), strict=True):
        alone = edits.with_input(edits.with_input(record, 0, value=row["x"]), 1, value=row["z"])
        one = result(edits.with_input(alone, 2, value=row["w"], u=u))
        assert [row[key] for key in ("y", "u(y)", "U(y)")] == pytest.approx([one.value, one.u, one.U], rel=1e-12)
        assert (row["Statement"], row["Verdict"] == "Conforms") == (one.statement, one.decision.conforms)
    assert [row["Verdict"] for row in rows] == ["Does not conform", "Does not conform", "Conforms"]


def test_a_line_takes_responses_in_columns_or_in_one_cell(run):
    record = edits.with_model(example("quam-a5-data"), "r = c0")
    two, one, beyond = run("Id,c0 1,c0 2\nA,0.0712,0.0716\nB,0.0714,\nC,0.4,0.4\n", record)
    assert (round(two["r"], 2), round(two["u(r)"], 3)) == (0.26, 0.018)  # QUAM A5
    assert one["u(r)"] ** 2 - two["u(r)"] ** 2 == pytest.approx((0.005486 / 0.241) ** 2 / 2, rel=1e-3)
    assert "outside the range" in beyond["Message"] and "outside" not in two["Message"]
    assert run("Id;c0\nA;0,0712 0,0716\n", record)[0]["u(r)"] == pytest.approx(two["u(r)"])


@given(
    st.one_of(st.floats(-1e9, 1e9), st.integers(-99999, 99999).map(lambda n: n / 2000)),
    st.one_of(st.floats(0, 1e7), st.floats(1e-7, 1), st.integers(1, 2000).map(lambda n: n / 2000)),
    st.sampled_from([1, 2]),
    st.sampled_from(["nearest", "up"]),
)
def test_the_quick_statement_is_the_decimal_one(value, U, digits, rounding):
    values, widths = np.array([value]) * np.linspace(1, 2, 101), np.array([U]) * np.linspace(1, 3, 101)
    slow = [
        plus_minus(round_result(x, w, digits, rounding == "up"), "g")
        for x, w in zip(values.tolist(), widths.tolist(), strict=True)
    ]
    assert plain_statements(values, widths, "g", Report(digits, rounding)) == slow


@pytest.mark.slow
def test_the_command_keeps_names_as_text_and_says_what_it_used(tmp_path):
    kragten.save(example("quam-a1"), tmp_path / "b.toml")
    (tmp_path / "s.csv").write_text("Sample;m;vv\n=1+1;100,28;x\n007;oops;x\n")
    done = run_command("batch", "b.toml", "s.csv", cwd=tmp_path)
    assert done.returncode == 1
    assert all(words in done.stderr for words in ("Columns used: m.", "Passed through: Sample, vv", "Row 3: m:"))
    assert [row[0] for row in csv.reader(io.StringIO(done.stdout))] == ["Sample", "'=1+1", "007"]
    for out in ("r.xlsx", "r.csv"):
        run_command("batch", "b.toml", "s.csv", "-o", out, cwd=tmp_path)
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx").active
    assert [(c.value, c.data_type) for c in sheet["A"][1:]] == [("=1+1", "s"), ("007", "s")]
    assert sheet["D2"].value == pytest.approx(1002.69972)
    assert ";1002,69972;" in (text := (tmp_path / "r.csv").read_text("utf-8-sig")) and "(1002,7 ± 1,7) mg/L" in text
    refused = run_command("batch", "b.toml", "s.csv", "-o", "s.csv", cwd=tmp_path)
    assert refused.returncode == 2 and (tmp_path / "s.csv").read_text().startswith("Sample;m;vv")


def test_samples_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.active["A1"] = "Cover"
    sheet = book.create_sheet("Lunes")
    for row in (["Results"], [], ["Id", "m", "P"], [17, "=100+0.28", 0.9999], ["Total", 100.28, 0.9999]):
        sheet.append(row)
    sheet["C4"].number_format = "0.00%"
    book.save(tmp_path / "s.xlsx")
    done = kragten.batch(example("quam-a1"), tmp_path / "s.xlsx")
    assert next(done.rows())[3] == pytest.approx(1002.69972)
    assert list(done.failures) == [5] and "Lunes" in done.notes[0]
