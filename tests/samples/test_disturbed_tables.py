"""A clean table is disturbed in some of many ways. Each sample keeps its result, or has a message and no verdict."""

from dataclasses import dataclass, field

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kragten import Budget, BudgetError, Decision, Input, Result
from kragten.samples.reading import read_samples
from kragten.samples.results import batch_of
from kragten.tables.files import read_tables
from kragten.tables.reading import Fate, Reading

BUDGET = Budget(
    "y = conc * V_flask / m",
    [Input("conc", 0.5, u=0.01, unit="mg/L"), Input("V_flask", 0.1, u=1e-4, unit="L"), Input("m", 2, u=0.01, unit="g")],
    [Result("y", "mg/g", decision=Decision("simple", upper=0.03))],
)


@dataclass
class Export:
    """A table on its way to a file. Each row is a dictionary by column, and `truth` is y by hand, by sample."""

    rows: list[dict]
    truth: dict
    headings: dict = field(default_factory=lambda: {key: key for key in ("Sample", "conc", "V_flask", "m")})
    above: list[list] = field(default_factory=list)
    under: list[dict] = field(default_factory=list)
    below: list[list] = field(default_factory=list)
    separator: str = ","

    def add_column(self, key, heading, after):
        order = list(self.headings)
        order.insert(order.index(after) + 1, key)
        self.headings = {name: self.headings.get(name, heading) for name in order}

    def in_micrograms(self, rows):
        for row in rows:
            row["conc"] = round(row["conc"] * 1000, 6)

    def text(self):
        body = [[row.get(key, "") for key in self.headings] for row in [*self.under, *self.rows]]
        lines = [*self.above, list(self.headings.values()), *body, *self.below]
        mark = "," if self.separator == ";" else "."
        cells = [[str(cell).replace(".", mark) if isinstance(cell, float) else cell for cell in line] for line in lines]
        return "".join(self.separator.join(line) + "\n" for line in cells)


# These change what the numbers of a column mean. One of them is used at a time.
def unit_in_heading(table, row):
    table.in_micrograms(table.rows)
    table.headings["conc"] += " (ug/L)"


def unit_under_heading(table, row):
    table.in_micrograms(table.rows)
    table.under.append({"conc": "µg/L", "m": "g"})


def unit_in_title(table, row):
    table.in_micrograms(table.rows)
    table.above.insert(0, ["Resultados en µg/L"])


def unit_in_footnote(table, row):
    table.in_micrograms(table.rows)
    table.below += [[], ["Les concentrations sont en µg/L"]]


def unit_column(table, row):
    table.add_column("unit", "Einheit", "conc")
    for other in table.rows:
        other["unit"] = "mg/L"
    table.in_micrograms([row])
    row["unit"] = "µg/L"


def unit_in_cell(table, row):
    row["conc"] = f"{round(row['conc'] * 1000)} µg/L"


def sign_column(table, row):
    table.add_column("sign", "", "Sample")
    row["sign"] = "<"
    table.truth[row["Sample"]] = None


def flag_column(table, row):
    table.add_column("flag", "Statut", "conc")
    row["flag"] = "OVER"
    table.truth[row["Sample"]] = None


def cell_of(text):
    def put(table, row):
        row["conc"] = text
        table.truth[row["Sample"]] = None

    return put


def misspelt_heading(table, row):
    table.headings["V_flask"] = "V_flaks"


def second_table(table, row):
    table.below += [[], ["Muestra", "Cd", "Zn", "Cu"], ["Other", 0.31, 0.25, 1.5]]
    table.truth["Other"] = None


def mean_row(table, row):
    means = {key: round(sum(row[key] for row in table.rows) / len(table.rows), 4) for key in ("conc", "V_flask", "m")}
    table.rows.append({"Sample": "Mean", **means})
    table.truth["Mean"] = None


def nothing(table, row):
    return


# These change no meaning. Any number of them come with the above.
def title(table):
    table.above[:0] = [["Lead in soil"], []]


def semicolons(table):
    table.separator = ";"


def capitals(table):
    table.headings = {
        key: text.upper() if key in ("Sample", "V_flask") else text for key, text in table.headings.items()
    }


def spaced_name(table):
    table.headings["V_flask"] = table.headings["V_flask"].replace("_", " ")


def analyst_column(table):
    table.add_column("analyst", "Operator", "m")
    for row in table.rows:
        row["analyst"] = "Night shift"


def empty_row(table):
    table.rows.insert(1, {})


def repeated_heading(table):
    table.rows.insert(2, table.headings)


CHANGES = [unit_in_heading, unit_under_heading, unit_in_title, unit_in_footnote, unit_column, unit_in_cell]
CHANGES += [sign_column, flag_column, misspelt_heading, second_table, mean_row, nothing]
CHANGES += [cell_of(text) for text in ("-999", "#N/A", "#¡VALOR!", "n.d.", "<LOQ", ">2", "")]
HARMLESS = [title, semicolons, capitals, spaced_name, analyst_column, empty_row, repeated_heading]
SAMPLES = st.tuples(st.integers(11, 98), st.sampled_from([0.05, 0.25]), st.sampled_from([1.52, 2.48, 3.01]))


@st.composite
def exports(draw, changes=CHANGES):
    samples = draw(st.lists(SAMPLES, min_size=3, max_size=6))
    rows = [{"Sample": f"Soil {n}", "conc": c / 100, "V_flask": V, "m": m} for n, (c, V, m) in enumerate(samples)]
    table = Export(rows, {row["Sample"]: row["conc"] * row["V_flask"] / row["m"] for row in rows})
    draw(st.sampled_from(changes))(table, rows[draw(st.integers(0, len(rows) - 1))])
    chosen = draw(st.sets(st.sampled_from(HARMLESS)))
    for disturb in HARMLESS:
        if disturb in chosen:
            disturb(table)
    return table


def read(table, folder):
    path = folder.mktemp("export") / "samples.csv"
    path.write_text(table.text(), encoding="utf-8")
    return read_tables(path)


def rows_by_sample(tables):
    batch = batch_of(BUDGET, read_samples(tables, BUDGET))
    return {
        row[0]: dict(zip(("y", "verdict", "message"), (row[batch.given], *row[-2:]), strict=True))
        for row in batch.rows()
    }


@settings(max_examples=300)
@given(exports())
def test_a_row_keeps_its_result_or_says_why_not(tmp_path_factory, table):
    try:
        rows = rows_by_sample(read(table, tmp_path_factory))
    except BudgetError as refusal:
        assert "--" in str(refusal)  # it names the flag that answers it
        return
    for sample, y in table.truth.items():
        row = rows[sample]
        if row["verdict"]:
            assert y is not None and row["y"] == pytest.approx(y)
        else:
            assert row["message"]


@given(exports([nothing]))
def test_what_changes_no_meaning_raises_no_question(tmp_path_factory, table):
    rows = rows_by_sample(read(table, tmp_path_factory))
    assert {sample: (row["y"], row["message"]) for sample, row in rows.items()} == {
        sample: (pytest.approx(y), "") for sample, y in table.truth.items()
    }


@settings(max_examples=200)
@given(exports())
def test_every_cell_is_in_the_account(tmp_path_factory, table):
    (grid,) = read(table, tmp_path_factory)
    reading = Reading()
    read_samples([grid], BUDGET, reading=reading)
    for row, cells in enumerate(grid.rows):
        for column, cell in enumerate(cells):
            fate = reading.fate_of(row, column)
            assert cell == "" or fate is not None
            if cell in ("µg/L", "<", "OVER", "-999") or "µg/L" in str(cell):
                assert fate is not Fate.PASSED_THROUGH
