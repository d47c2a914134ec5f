"""A budget saved by any release opens whole. Never regenerate the files in saved/; add a folder for a new format."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from files.every_kind import EVERYTHING, METHODS, SINCE_FORMAT_2, SINCE_FORMAT_3, STUDIES
from hypothesis import strategies as st

import kragten
from kragten import Budget, BudgetError, Correlation, Coverage, Decision, Input, Report, Result, Source
from kragten.files.load_and_save import open_budget
from kragten.files.toml import from_toml, to_toml
from support import drawn, edit_workbook, example, libreoffice, printed, result, row_of

SAVED = Path(__file__).parent / "saved" / "format-1"
SAVED_2 = SAVED.with_name("format-2")
SAVED_3 = SAVED.with_name("format-3")


@pytest.mark.parametrize("name", ["every-kind.toml", "every-kind.xlsx", "every-kind-es.xlsx"])
def test_format_1_opens_whole(name):
    opened = open_budget(SAVED / name)
    assert (opened.budget, opened.warnings) == (EVERYTHING, ())


@pytest.mark.parametrize("name", ["quam-a1.toml", "quam-a1.xlsx"])
def test_format_1_gives_the_published_figures(name):
    found = result(kragten.load(SAVED / name))
    assert (found.value, found.contributions["V"].u_y) == (printed("1002.69972"), printed("-0.70140"))


@pytest.mark.parametrize("ending", [".toml", ".xlsx", "-es.xlsx"])
@pytest.mark.parametrize(
    ("name", "record"), [("every-kind", EVERYTHING), ("whole-result", SINCE_FORMAT_2), ("methods", METHODS)]
)
def test_format_2_opens_whole(name, record, ending):
    opened = open_budget(SAVED_2 / f"{name}{ending}")
    assert (opened.budget, opened.warnings) == (record, ())


def test_format_2_gives_the_published_figures_and_its_laboratory_file_still_serves():
    a1, laboratory = kragten.load(SAVED_2 / "quam-a1.xlsx"), kragten.Laboratory(SAVED_2 / "laboratory.toml")
    assert (result(a1).value, result(a1).contributions["V"].u_y) == (printed("1002.69972"), printed("-0.70140"))
    assert (laboratory.names, laboratory.update(a1)) == (["Balanza B1", "Cd"], a1)
    assert result(laboratory.use(Budget("y = c", [Input("c")]), "c", "Cd")).u == printed("0.863")


@pytest.mark.parametrize("ending", [".toml", ".xlsx", "-es.xlsx"])
@pytest.mark.parametrize(
    ("name", "record"), [("every-kind", EVERYTHING), ("studies", STUDIES), ("approved", SINCE_FORMAT_3)]
)
def test_format_3_opens_whole(name, record, ending):
    """The approval holds the fingerprint that was saved, so this also keeps fingerprints from changing."""
    opened = open_budget(SAVED_3 / f"{name}{ending}")
    assert (opened.budget, opened.warnings) == (record, ())


def test_format_3_gives_the_published_figures_and_its_laboratory_file_still_serves():
    assert kragten.check(SAVED_3 / "quam-a1.xlsx") == []
    a1 = result(kragten.load(SAVED_3 / "quam-a1.xlsx"))
    assert (a1.value, a1.contributions["V"].u_y) == (printed("1002.69972"), printed("-0.70140"))
    stock = kragten.Laboratory(SAVED_3 / "laboratory.toml").use(Budget("y = c", [Input("c")]), "c", "Stock S1")
    assert (result(stock).value, result(stock).u) == (4, pytest.approx(0.01))
    assert stock.inputs[0].sources[0].fields["basis"] == "C-17, page 2"


def test_a_newer_workbook_is_refused_by_name(tmp_path):
    kragten.save(example("quam-a1"), path := tmp_path / "next.xlsx")
    edit_workbook(path, lambda book: book["Budget"].cell(row_of(book["Budget"], "File format"), 2, 4))
    with pytest.raises(BudgetError, match=r"next.xlsx.*format 4"):
        kragten.load(path)


# Spreadsheets keep 15 digits.
NUMBERS = st.builds(lambda digits, power: float(f"{digits}e{power}"), st.integers(1, 10**15 - 1), st.integers(-24, -6))
TRICKY = [
    "=1+1",
    "-x",
    "'a",
    "007",
    "1,5",
    "TRUE",
    "2020-01-02",
    "#N/A",
    "a\nb",
    "_x0041_",
    "Value",
    "Input",
    "<&>",
    "5%",
    "a  b",
    "Notes",
]
TEXTS = st.one_of(
    st.just(""), st.sampled_from(TRICKY), st.text(st.characters(categories=["L", "N", "P", "S", "Zs"]), max_size=12)
)
WIDTHS = st.one_of(NUMBERS, st.sampled_from(["0.5%", "2%", 0.0]))
SOURCES = st.one_of(
    st.builds(lambda kind, width: (kind, {"half_width": width}), st.sampled_from(["rectangular", "u_shaped"]), WIDTHS),
    st.builds(lambda width, dof: ("expanded", {"U": width, "k": 2, "dof": dof}), WIDTHS, st.sampled_from([None, 4.5])),
    st.builds(lambda values: ("readings", {"values": values}), st.lists(st.one_of(NUMBERS, st.just("")), max_size=4)),
)


@st.composite
def budgets(draw):
    names = draw(
        st.lists(
            st.sampled_from(["m", "M", "A1", "m(KHP)", "θ'", "TRUE", "Value", "E", "pi"]),
            min_size=1,
            max_size=4,
            unique=True,
        )
    )
    inputs = []
    for name in names:
        item = Input(
            name, draw(st.one_of(NUMBERS, NUMBERS, NUMBERS, NUMBERS, TEXTS)), unit=draw(TEXTS), description=draw(TEXTS)
        )
        sources = [
            Source(f"{draw(TEXTS)}{n}", kind, **fields)
            for n, (kind, fields) in enumerate(draw(st.lists(SOURCES, max_size=2)))
        ]
        inputs.append(replace(item, sources=sources, u=None if sources else draw(st.one_of(st.none(), WIDTHS))))
    return Budget(
        "y = " + draw(st.sampled_from([" + ", " * ", " / "])).join(names),
        inputs,
        [Result("y", draw(TEXTS), draw(TEXTS), draw(st.sampled_from([None, Decision("guard_band", upper=3, r=0.82)])))],
        *(draw(TEXTS) for _detail in range(5)),
        method=draw(st.sampled_from(["kragten", "central", "first_order"])),
        correlations=[Correlation(names[:2], 0.5)] if len(names) > 1 and draw(st.booleans()) else [],
        coverage=draw(st.sampled_from([Coverage(), Coverage(k=3), Coverage(p=0.99)])),
        report=draw(st.sampled_from([Report(), Report(1, "up")])),
    )


@pytest.mark.slow
def test_any_budget_survives_toml_workbook_libreoffice_toml(tmp_path):
    texts = [to_toml(record) for record in drawn(budgets(), 60)]
    paths = [tmp_path / f"b{number}.xlsx" for number in range(len(texts))]
    for text, path in zip(texts, paths, strict=True):
        kragten.save(from_toml(text), path)
    for text, path in zip(texts, libreoffice(paths, tmp_path / "lo", strip=False), strict=True):
        opened = open_budget(path)
        assert (to_toml(opened.budget), opened.warnings) == (text, ())


@pytest.mark.parametrize("name", ["every-kind.xlsx", "every-kind-es.xlsx", "quam-a1.xlsx"])
def test_format_1_passes_its_check(name):
    assert kragten.check(SAVED / name) == []


@pytest.mark.parametrize(
    ("name", "sheet", "cell", "content", "reported"),
    [
        ("quam-a1.xlsx", "Kragten", "E7", "=$B7", "Kragten!E7"),
        ("every-kind.xlsx", "Kragten", "F3", 0.5, "Kragten!F3"),
    ],
)
def test_a_changed_formula_in_format_1_is_reported(tmp_path, name, sheet, cell, content, reported):
    edit_workbook(
        path := Path(shutil.copy(SAVED / name, tmp_path)), lambda book: book[sheet].__setitem__(cell, content)
    )
    assert open_budget(path).warnings[0].message.startswith(f"{reported} holds")
