"""`check` on a budget with a row for each source."""

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kragten
from kragten.audit import audit_file
from support import result, run_command

HEADINGS = ["Source", "Value", "Unit", "Distribution", "Divisor", "Sensitivity", "Contribution"]
ROWS = [
    ["Certificate", 0.6, "mg", "normal", 2, 1],
    ["Linearity", 0.15, "mg", "rectangular", "=SQRT(3)", 2],
    ["Flask", 0.3, "mg", "triangular", "=SQRT(6)", 1],
    ["Drift", 0.2, "mg", "rectangular", 1.732, 1],
    ["Repeatability", 0.4, "mg", "normal", 1, 1],
]


def sheet(folder, changes=None):
    """The sources stand in rows 4 to 8, u in G10, k in G11 and U in G12."""
    book = openpyxl.Workbook()
    cells = book.active
    cells.title = "U"
    for row in [["Weighing"], [], HEADINGS]:
        cells.append(row)
    for number, row in enumerate(ROWS, 4):
        cells.append([*row, f"=B{number}/E{number}*F{number}"])
    totals = {"A10": "Combined uncertainty", "G10": "=SQRT(SUMSQ(G4:G8))", "A11": "Coverage factor", "G11": 2}
    for cell, content in {**totals, "A12": "Expanded uncertainty", "G12": "=G10*G11", **(changes or {})}.items():
        cells[cell] = content
    book.save(path := folder / "rows.xlsx")
    return path


def squares(**more):
    column = {f"H{row}": f"=G{row}^2" for row in range(4, 9)}
    return {"H3": "Square", **column, "G10": "=SQRT(SUM(H4:H8))", **more}


SOUND = {
    "as it is": {},
    "respelled": {"G5": "=F5*B5/E5", "G10": "=(G4^2+G5^2+G6^2+G7^2+G8^2)^0.5"},
    "squares": squares(),
    "rounded": {"G10": "=ROUND(SQRT(SUMSQ(G4:G8)),2)", "G12": "=ROUNDUP(2*G10,1)"},
    "a full width": {"E7": "=2*SQRT(3)"},
    "a short root": {"E7": 1.73, "E6": 2.45},
    "a mean of three": {"E8": "=SQRT(3)"},
    "u with no stated width": {"B8": None, "E8": None, "G8": 0.4},
    "a negligible row left out": {"B8": 0, "G10": "=SQRT(SUMSQ(G4:G7))"},
    "a k of 2.01, beside the table": {"A11": None, "G11": None, "J14": 2.01, "G12": "=G10*J14"},
    "a k of 2.01 that is shown as 2": {"J14": 2.01, "G12": "=G10*J14"},
    "a text in place of a figure": {"B8": "see note", "G8": 0.4},
    "Spanish": {"D5": "Uniforme", "A10": "Incertidumbre combinada", "A12": "Incertidumbre expandida"},
}
SLIPS = {
    "rectangular over root 6": ({"E5": "=SQRT(6)"}, "E5", "0.707 times"),
    "rectangular over 2": ({"E7": 2}, "E7", "√3"),
    "triangular over root 3": ({"E6": 1.73}, "E6", "√6"),
    "a certificate over root 3": ({"E4": "=SQRT(3)"}, "E4", "k for an expanded one"),
    "a certificate not divided": ({"D4": "normal, k = 2", "E4": 1}, "E4", "k = 2"),
    "the last row left out": ({"G10": "=SQRT(SUMSQ(G4:G7))"}, "G10", "row 8 (Repeatability)"),
    "a square left out": (squares(G10="=SQRT(H4+H5+H7+H8)"), "G10", "row 6 (Flask)"),
    "a row twice": ({"G10": "=SQRT(SUMSQ(G4:G8)+G6^2)"}, "G10", "twice"),
    "typed over": ({"G6": 0.12}, "G6", "=B6/E6*F6"),
    "typed over, and still right": ({"G8": 0.4}, "G8", "typed over"),
    "another row's divisor": ({"G6": "=B6/E5*F6"}, "G6", "differs"),
    "another row's equal figure": ({"G7": "=B7/E7*F6"}, "G7", "differs"),
    "no sensitivity": ({"G5": "=B5/E5"}, "G5", "0.1732"),
    "not squared": (squares(H5="=G5*2"), "H5", "=G5^2"),
    "a typed total": ({"G10": 0.555}, "G10", "typed number"),
    "k twice in U": ({"G12": "=2*G10*G11"}, "G12", "applied twice"),
    "k in u and in U": ({"G10": "=2*SQRT(SUMSQ(G4:G8))"}, "G10", "applied twice"),
}


@pytest.mark.parametrize("changes", SOUND.values(), ids=SOUND)
def test_a_sound_budget_gets_no_finding(tmp_path, changes):
    assert kragten.check(sheet(tmp_path, changes)) == []


@pytest.mark.parametrize(("changes", "cell", "words"), SLIPS.values(), ids=SLIPS)
def test_a_slip_is_named_once_by_its_cell(tmp_path, changes, cell, words):
    (finding,) = kragten.check(sheet(tmp_path, changes))
    assert finding.startswith(f"U!{cell}: ") and words in finding


def test_a_total_that_is_no_root_sum_of_squares(tmp_path):
    (finding,) = kragten.check(sheet(tmp_path, {"G10": "=SUM(G4:G8)"}))
    assert "1.11" in finding  # 0.3 + 0.173 + 0.122 + 0.115 + 0.4


@settings(max_examples=15)
@given(st.lists(st.integers(1, 999), min_size=5, max_size=5), st.integers(4, 8))
def test_whichever_row_is_left_out_is_named(tmp_path_factory, widths, row):
    changes = {f"B{number}": width / 100 for number, width in enumerate(widths, 4)}
    changes["G10"] = f"=SQRT({'+'.join(f'G{own}^2' for own in range(4, 9) if own != row)})"
    (finding,) = kragten.check(sheet(tmp_path_factory.mktemp("rows"), changes))
    assert f"leaves out row {row} " in finding


def test_it_becomes_a_budget_with_every_row(tmp_path):
    (found,) = audit_file(sheet(tmp_path, {"G10": "=SQRT(SUMSQ(G4:G7))"})).sheets
    assert result(found.budget().budget).u == pytest.approx((0.09 + 0.03 + 0.015 + 0.04 / 3 + 0.16) ** 0.5, rel=1e-4)


@pytest.mark.parametrize(("width", "u", "findings"), [("0.2/2/1.73", "0.057803468208", 0), ("0.1", "0.1", 1)])
def test_a_width_that_is_already_divided_is_not_blamed(tmp_path, width, u, findings):
    total = (0.3**2 + 0.4**2 + float(u) ** 2) ** 0.5
    rows = ["Source;Half-width;Distribution;Standard uncertainty", "Block;0.6;normal, k = 2;0.3"]
    rows += ["Drift;0.6928;rectangular;0.4", f"Display;{width};rectangular;{u}", f"Combined uncertainty;;;{total:.5f}"]
    (path := tmp_path / "rows.csv").write_text("\n".join(rows), encoding="utf-8")
    assert len(kragten.check(path)) == findings


def test_the_figures_of_a_csv_file_are_checked(tmp_path):
    rows = ["Fuente;Valor;Distribución;Divisor;Incertidumbre estándar", "Matraz;0,3;triangular;√6;0,122"]
    (path := tmp_path / "filas.csv").write_text("\n".join([*rows, "Deriva;0,2;rectangular;2;0,1"]), encoding="utf-8")
    done = run_command("check", path)
    assert done.returncode == 1 and "D3: Deriva is divided by 2" in done.stdout


@pytest.mark.parametrize(
    "text",
    [
        "Source,u,Sensitivity,Variance\nFit,0.4125,1,0.170140\nSensor,0.1500,1,0.0225\nCombined,0.4389,,0.19264\n",
        "Point,4,U95,0.6\nSource,U,Divisor,ui\na,0.6,2,0.3\nb,0.4,1,0.4\nCombined,,,0.5\n\n"
        "Point,7,U95,10\nSource,U,Divisor,ui\na,10,2,5\nb,12,1,12\nCombined,,,13\n",
    ],
    ids=["rounded squares", "the next table's U"],
)
def test_sound_figures_get_no_finding(tmp_path, text):
    (path := tmp_path / "rows.csv").write_text(text)
    assert kragten.check(path) == []


def test_a_wrong_figure_in_a_row_is_named(tmp_path):
    (path := tmp_path / "rows.csv").write_text("Source,U,Divisor,ui\na,0.6,2,0.3\nb,0.4,2,0.4\nCombined,,,0.5\n")
    (finding,) = kragten.check(path)
    assert "D3 shows 0.4" in finding
