"""What could change a used number is applied, or is a question that withholds the verdict.

The budget is y = c f with c in mg/L, f = 1 and an upper limit of 1, so each y is its c in mg/L.
"""

from dataclasses import replace

import pytest

import kragten
from kragten import Budget, BudgetError, Decision, Input, Line, Result, Source
from support import run_command

LIMIT = [Result("y", "mg/L", decision=Decision("simple", upper=1))]
LEAD = Budget(
    "y = c * f", [Input("c", 0.5, u=0.01, unit="mg/L"), Input("f", 1.0, u=0.01, description="Dilution factor")], LIMIT
)
FLASK = Budget("y = m / V_flask", [Input("m", 50, u=0.1, unit="mg"), Input("V_flask", 100, u=0.1, unit="mL")], LIMIT)
OFF_A_LINE = Budget(
    "y = c",
    [Input("c", unit="mg/L", sources=[Source("line", "line", line="Pb", responses=[0.05])])],
    LIMIT,
    lines=[Line("Pb", [0, 1, 2, 3], [0.001, 0.099, 0.199, 0.301])],  # slope 0.1, intercept 0
)


def verdict(row):
    return list(row.values())[-2]


def is_questioned(row):
    return bool(row["Message"]) and not verdict(row)


@pytest.mark.parametrize(
    "text",
    [
        "Sample,c,Unit\nA,140,µg/L\nB,2,mg/L\n",
        "Sample,Unidad,c\nA,UG/L,140\nB,MG/L,2\n",
        "Sample,c,\nA,140,ug/l\nB,2,mg/l\n",
        ",µg/L\nSample,c\nA,140\nB,2000\n",
        "Sample,c\n,µg/L\nA,140\nB,2000\n",
        "Sample,c,Ед. изм.\nA,140,мкг/л\nB,2,мг/дм³\n",
        "Sample,c,Unidad\nA,140,microgramos por litro\nB,2,milligrams per litre\n",
        "Sample,c (UG/L)\nA,140\nB,2000\n",
        "Sample,c [pg/mL]\nA,140000\nB,2000000\n",
    ],
)
def test_a_unit_that_can_only_be_the_columns_is_applied(rows_of, text):
    rows = rows_of(LEAD, text)
    assert (rows["A"]["y"], rows["B"]["y"]) == (pytest.approx(0.14), pytest.approx(2))
    assert (verdict(rows["A"]), verdict(rows["B"])) == ("Conforms", "Does not conform")


def test_a_converted_value_on_the_limit_conforms(rows_of):
    budget = replace(LEAD, results=[Result("y", "mg/L", decision=Decision("simple", upper=513.29))])
    assert verdict(rows_of(budget, "Sample,c (g/L)\nA,0.51329\n")["A"]) == "Conforms"


@pytest.mark.parametrize(
    "text",
    [
        "All results in µg/L\nSample,c\nA,0.14\n",
        "Sample,c\nA,0.14\n\n* Alle Werte in µg/L angegeben\n",
        "Sample,c,Remark\nA,0.14,result in µg/L\nB,0.2,\n",
        "Sample,Sign,c\nA,>,0.45\nB,,0.2\n",
        "Sample,c,Q\nA,0.45,<\nB,0.2,\n",
        "Sample,c,Status\nA,0.45,OVER\nB,0.2,OK\n",
        "Sample,c,Errors\nA,0.45,19\nB,0.2,\n",
        "Sample,c\nB,0.2\nA,-999\nC,0.3\n",
        "Sample,c\nB,0.2\nA,#DIV/0!\n",
        "Sample,c\nB,0.2\n\nProbe,Cd\nA,0.3\n",
        "Sample,c\nB,0.2\nSample,c (µg/L)\nA,0.3\n",
        "Sample,c,c corrected\nA,0.2,2.0\n",
        "Sample,Analyte,c\nA,Pb,0.2\nB,Cd,0.3\n",
        "Sample,Nombre del analito,c\nA,Pb,0.2\nB,Cd,0.3\n",
        "Sample,c,Limit\nA,0.2,0.1\n",
        "Results in micrograms per litre\nSample,c\nA,0.4\n",
        "Lead\nSample,c\nB,0.4\nCadmium\nSample,c\nA,0.2\n",
        "Sample,c,DF\nA,0.4,10\n",
        "Sample,c,Factor de dilución\nA,0.4,10\n",
        "f = 10\nSample,c\nA,0.2\n",
        "Sample,Cl,F,Br,c\nA,60,850,12,0.2\n",
    ],
)
def test_what_could_change_a_number_leaves_its_row_without_a_verdict(rows_of, text):
    assert is_questioned(rows_of(LEAD, text)["A"])


def test_a_page_header_or_an_odd_number_starts_no_other_table(rows_of):
    rows = rows_of(LEAD, "Page 1\nSample,c\nA,0.4\nC,(0.3)\nD,0.1\nPage 2\nSample,c\nB,0.2\n")
    assert [verdict(rows[name]) for name in "ACDB"] == ["Conforms", "", "Conforms", "Conforms"]


def test_a_flag_touches_its_own_row_only(rows_of):
    rows = rows_of(LEAD, "Sample,Sign,c\nA,>,0.45\nB,,0.2\n")
    assert (rows["A"]["y"], rows["B"]["y"], verdict(rows["B"]), rows["B"]["Message"]) == ("", 0.2, "Conforms", "")


def test_unused_responses_give_no_result_until_their_columns_are_chosen(rows_of):
    text = "Sample,Abs 1,Abs 2,f\nA,0.199,0.201,1\n"
    budget = replace(OFF_A_LINE, model="y = c * f", inputs=[*OFF_A_LINE.inputs, LEAD.inputs[1]])
    asked = rows_of(budget, text)["A"]
    assert asked["y"] == "" and '--column "Abs 1=c" --column "Abs 2=c"' in asked["Message"]
    answered = rows_of(budget, text, columns={"Abs 1": "c", "Abs 2": "c"})["A"]
    assert (answered["y"], verdict(answered)) == (pytest.approx(2), "Does not conform")


@pytest.mark.parametrize("heading", ["V flask", "v flask (ML)", "V-flask", "Vflask"])
def test_a_name_is_found_whatever_parts_its_words(rows_of, heading):
    assert rows_of(FLASK, f"Sample,m,{heading}\nA,50,25\n")["A"]["y"] == pytest.approx(2)


def test_a_misspelt_name_is_a_question(rows_of):
    row = rows_of(FLASK, "Sample,m,V_flsk\nA,50,25\n")["A"]
    assert row["y"] == "" and '--column "V_flsk=V_flask"' in row["Message"]


def test_the_flags_in_a_message_answer_its_question(rows_of):
    text = "Sample,c\nB,0.2\nA,-999\nC,0.3\n"
    assert "--accept codes-2" in rows_of(LEAD, text)["A"]["Message"]
    assert rows_of(LEAD, text, accept=["codes-2"])["A"]["y"] == -999


def test_the_rows_of_one_analyte_are_kept(rows_of, tmp_path):
    text = "Sample,Analyte,c\nA,Pb,0.2\nB,Cd,0.3\nC,pb,1.4\n"
    assert is_questioned(rows_of(LEAD, text, where={"Analyte": "Pb"})["C"])
    assert list(rows_of(LEAD, text, where={"Analyte": "Pb"}, accept=["not-case-2"])) == ["A"]
    rows = rows_of(LEAD, text, where={"Analyte": "Pb"}, accept=["case-2"])
    assert {name: verdict(row) for name, row in rows.items()} == {"A": "Conforms", "C": "Does not conform"}
    with pytest.raises(BudgetError, match="Zn"):
        rows_of(LEAD, text, where={"Analyte": "Zn"})
    kragten.save(LEAD, tmp_path / "lead.toml")
    done = run_command("batch", tmp_path / "lead.toml", tmp_path / "samples.csv", "--where", "Analyte=Cd")
    assert [line[0] for line in done.stdout.splitlines()[1:]] == ["B"]


def test_a_file_with_no_heading_keeps_its_first_row(rows_of):
    rows = rows_of(LEAD, "A\t7:55 AM\t0.11\nB\t7:56 AM\t1.3\n", columns={"#3": "c"})
    assert [row["y"] for row in rows.values()] == [0.11, 1.3]


def test_limits_come_from_a_column(rows_of):
    rows = rows_of(LEAD, "Sample,c,Limit (µg/L)\nA,0.2,100\nB,2,3000\n", columns={"Limit (µg/L)": "upper(y)"})
    assert (verdict(rows["A"]), verdict(rows["B"])) == ("Does not conform", "Conforms")


def test_rows_under_a_later_heading_are_read_by_it(rows_of):
    rows = rows_of(LEAD, "Sample,Ash,c\nA,9,0.2\nSample,c,Sg\nB,0.3,7\n")
    assert [(row["y"], row["Message"]) for row in rows.values()] == [(0.2, ""), (0.3, "")]


def test_a_labelled_line_is_no_sample_even_before_the_first_number(rows_of):
    rows = rows_of(LEAD, "Line,Intensity,Note,c\nA,100,,\nSample:,QC,Method:,150309\nB,200,,0.2\n")
    assert (rows["Sample:"]["y"], rows["B"]["y"]) == ("", 0.2)


def test_an_rsd_of_unrounded_numbers_under_a_mean_is_no_sample(rows_of):
    rows = rows_of(LEAD, "Sample,c\nA,0.21\nB,0.23\nAverage,0.22\nRSD(%),5.12\n")
    assert [row["y"] for row in rows.values()] == [0.21, 0.23, "", ""]


def test_a_word_that_is_no_unit_is_refused_with_the_way_on(rows_of):
    text = "Sample,Conc (Calib),Units\nA,140,µg/L\n"
    with pytest.raises(BudgetError, match=r'--unit "Conc \(Calib\)="'):
        rows_of(LEAD, text, columns={"#2": "c"})
    assert rows_of(LEAD, text, columns={"#2": "c"}, units={"#2": ""})["A"]["y"] == pytest.approx(0.14)
