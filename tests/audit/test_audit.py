import re
import zipfile

import pytest
from audit.hand_made import SLIPS, HandMade, Plan, plans
from hypothesis import given, settings
from hypothesis import strategies as st

import kragten
from kragten.audit import audit
from kragten.shipped import catalogue
from kragten.spreadsheet.book import open_book
from kragten.spreadsheet.syntax import reference
from support import edit_workbook, example, libreoffice, printed, result, run_command


def blamed(sheet):
    return [re.match(r"Hoja!(\w+)", finding.message)[1] for finding in audit(sheet.book()).findings]


@given(plans())
def test_a_sound_sheet_gets_no_finding_and_turns_into_its_budget(plan):
    sheet = HandMade(plan)
    found = audit(sheet.book())
    assert not found.findings
    assert result(found.sheets[-1].budget().budget).u == pytest.approx(sheet.right_u())


@pytest.mark.slow
@pytest.mark.parametrize("slip", SLIPS)
@settings(max_examples=15)
@given(plans(), st.data())
def test_a_planted_slip_is_found_in_its_own_cell_and_no_other(slip, plan, data):
    sheet = HandMade(plan)
    i, j, *_rest = data.draw(st.permutations(range(sheet.n)))
    cell = sheet.plant(slip, i, j)
    assert blamed(sheet) == [cell]
    assert result(audit(sheet.book()).sheets[-1].budget().budget).u == pytest.approx(sheet.right_u())


def a1(changes):
    """QUAM A1: names in column A, the unshifted column D, then E to G; the model in row 10, its sum in D12."""
    sheet = HandMade(Plan())
    for key, content in changes.items():
        area = reference(key)
        for row in range(area.top, area.bottom + 1):
            for column in range(area.left, area.right + 1):
                own, left = (chr(ord("A") + column - step) for step in (1, 2))
                sheet.cells[row, column] = (
                    content.format(c=own, left=left, r=row) if isinstance(content, str) else content
                )
    sheet.cells = {at: content for at, content in sheet.cells.items() if content is not None}
    return sheet


SOUND = {
    "respelled": {"F10": "=F5/F7*F6*10^3", "G11": "=$D$10-G10", "E12": "=E11*E11"},
    "shares and U": {"E13:G13": "={c}12/$D12", "D15": "=2*D14", "D16": "=MAX(E11:G11)", "D17": "=SUM(E13:G13)"},
    "absolute differences": {"E11:G11": "=ABS({c}10-$D10)"},
    "squares at once": {"E11:G11": None, "E12:G12": "=({c}10-$D10)^2"},
    "one total formula": {"E11:G12": None, "D12": "=SUMPRODUCT((E10:G10-D10)^2)"},
    "a subtotal with its root": {"D15": "=SQRT(F12+G12)"},
    "the diagonal by ROW and COLUMN": {"E5:G7": "=$D{r}+{c}$3*(ROW()=COLUMN())"},
    "a second source in a column of its own": {"G3": 0.07 * 0.6, "H3": 0.07 * 0.8, "H5:H6": "=$D{r}", "H7": "=D7+H3"}
    | {"H10": "=1000*H5*H6/H7", "H11": "=H10-D10", "H12": "=H11^2", "D12": "=SUM(E12:H12)"},
    "a subtotal": {"I12": "=F12+G12"},
    "a constant in the model's column": {"F1": 1000.0, "D10:G10": "=$F$1*{c}5*{c}6/{c}7"},
    "one formula for the block": {"E1": "x0", "F1": "x1", "G1": "x2", "E5:G7": "=$D{r}+IF($A{r}={c}$1,{c}$3,0)"},
    "no unshifted column": {"D5:D10": None, "E5:G5": "=$E$2", "E6:G6": "=$F$2", "E7:G7": "=$G$2"}
    | {"E5": "=E2+E3", "F6": "=F2+F3", "G7": "=G2+G3", "J2": "=1000*E2*F2/G2", "E11:G11": "={c}10-$J$2"},
    "a typed block": {"D5:G5": 0.9999, "D6:G6": 100.28, "D7:G7": 100.0, "E5": 0.999958, "F6": 100.33, "G7": 100.07},
    "a relative u": {
        "G3": 0.0007,
        "G7": "=D7*(1+G3)",
        "F3": 0.05 / 100.28,
        "F6": "=D6*(1+F3)",
        "E3": 0.000058 / 0.9999,
        "E5": "=D5*(1+E3)",
    },
    "inputs in another order": {"E5": "=$D5", "E7": "=$D7+G3", "G7": "=$D7", "G5": "=$D5+E3"},
    "a u from elsewhere": {"K1": 0.07, "G3": "=K1", "G7": "=D7+K1"},
    "a unit matrix with a row of u": {"E20:G22": 0.0, "E20": 1.0, "F21": 1.0, "G22": 1.0}
    | {f"E{row}:G{row}": f"=$D{row}+{{c}}$3*{{c}}{row + 15}" for row in (5, 6, 7)},
    "a diagonal of u among blanks": {"E20": 0.000058, "F21": 0.05, "G22": 0.07, "E3:G3": None}
    | {f"E{row}:G{row}": f"=$D{row}+{{c}}{row + 15}" for row in (5, 6, 7)},
    "a diagonal of linked u": {"E20": "=E3", "F21": "=F3", "G22": "=G3"}
    | {f"E{row}:G{row}": f"=$D{row}+{{c}}{row + 15}" for row in (5, 6, 7)},
    "typed shifts and no u": {"E3:G3": None, "E5": "=D5+0.000058", "F6": "=D6+0.05", "G7": "=D7+0.07"},
    "a typed shift that is rounded": {"E3": 0.0001 / 3**0.5, "E5": "=D5+0.000058", "F6": "=D6+0.05", "G7": "=D7+0.07"},
    "a correction of 0 in a step": {
        "D4": 0.0,
        "E4:G4": "=$D4",
        "H3": 0.042,
        "G3": 0.056,
        "H4": "=D4+H3",
        "H5:H7": "=$D{r}",
    }
    | {"D9:H9": "={c}7+{c}4", "D10:H10": "=1000*{c}5*{c}6/{c}9", "H11": "=H10-D10", "H12": "=H11^2"}
    | {"D12": "=SUM(E12:H12)"},
    "an exact input": {"A8": "k", "D8": 1000.0, "E8:G8": "=$D8", "D10:G10": "={c}8*{c}5*{c}6/{c}7"},
}


@pytest.mark.parametrize("way", SOUND)
def test_other_sound_ways_to_build_the_sheet(way):
    found = audit(a1(SOUND[way]).book())
    assert [finding.message for finding in found.findings] == []
    assert result(found.sheets[0].budget().budget).u == printed("0.863")


@pytest.mark.parametrize(
    ("changes", "cells"),
    [
        ({"E11:G11": "={c}10-{left}10"}, ["F11", "G11"]),
        ({"E10:G10": "=1000*{c}5*{c}6/$D$7"}, ["G10"]),
        ({"G7": "=$D7", "F10": 1003.2, "D12": "=SUM(F12:G12)"}, ["G7", "F10", "D12"]),
        ({"G7": "=$D7", "G6": "=$D6+G3"}, ["G6", "G7"]),
        ({"D6": 100.28}, ["D6"]),
        ({"D14": 0.9}, ["D14"]),
        ({"D14": "=D12"}, ["D14"]),
        ({"D12": 0.7, "E13:G13": "={c}12/$D12"}, ["D12"]),
        ({"E5": "=D5+E3/2", "F6": "=D6+E3/2", "G7": "=D7+G3/2"}, ["F6"]),
        ({"F12": "=F11*2"}, ["F12"]),
        ({"F6": None}, ["F6"]),
        ({"E5:G7": "=$D{r}+{c}$3*(ROW()=COLUMN())", "F6": "=$D6+E$3*(ROW()=COLUMN())"}, ["F6"]),
        (SOUND["a diagonal of u among blanks"] | {"F21": None}, ["F21"]),
        (SOUND["a diagonal of linked u"] | {"F21": "=G3"}, ["F21"]),
        (SOUND["a unit matrix with a row of u"] | {"F21": 2.0}, ["F21"]),
        (SOUND["a typed block"] | {"G3": 0.09}, ["G7"]),
        (SOUND["a typed block"] | {"F6": 100.28}, ["F6"]),
        ({"D12": "=SUM(E11:G11)"}, ["D12"]),
        ({"D12": "=E12+F12+F12+G12"}, ["D12"]),
    ],
)
def test_other_slips(changes, cells):
    assert blamed(a1(changes)) == cells


@pytest.mark.slow
def test_the_command_names_the_cell_its_mend_and_the_effect(tmp_path):
    """Without V, Table A1.3 gives √(0.05816² + 0.49995²) = 0.5033."""
    paths = [a1({}).save(tmp_path / "sound.xlsx"), a1({"G7": "=$D7"}).save(tmp_path / "slip.xlsx")]
    sound, slip = libreoffice(paths, tmp_path / "lo")
    assert (run_command("check", sound).returncode, run_command("check", sound).stdout) == (0, "")
    done = run_command("check", sound, slip)
    [line] = done.stdout.splitlines()
    assert done.returncode == 1
    assert all(words in line for words in ("slip.xlsx", "Hoja!G7", "should hold =G2+G3", "0.5033 instead of 0.8633"))


@pytest.mark.slow
def test_our_own_workbooks_in_a_folder(tmp_path):
    for name in ("sound", "edited", "stale"):
        kragten.save(example("quam-a1"), tmp_path / f"{name}.xlsx")
    edit_workbook(tmp_path / "edited.xlsx", lambda book: book["Kragten"].cell(7, 5, 100.07))
    with zipfile.ZipFile(tmp_path / "sound.xlsx") as old, zipfile.ZipFile(tmp_path / "stale.xlsx", "w") as new:
        for part in old.namelist():
            new.writestr(part, re.sub(rb'(<c r="D2"[^>]*><v>)100.28<', rb"\g<1>101.28<", old.read(part)))
    (tmp_path / "~$sound.xlsx").write_text("Excel's lock file")
    done = run_command("check", tmp_path)
    assert done.returncode == 1 and "sound.xlsx" not in done.stdout
    assert re.search(r"edited.xlsx: Kragten!E7 holds 100.07", done.stdout)
    assert re.search(r"stale.xlsx: Kragten!\w+ stores 100.28, but its formula gives 101.28", done.stdout)


@pytest.mark.slow
def test_every_example_is_sound_as_saved_and_after_libreoffice(tmp_path):
    paths = [tmp_path / f"{name}.xlsx" for name in catalogue.names("examples")]
    for path in paths:
        kragten.save(example(path.stem), path)
    for path in (*paths, *libreoffice(paths, tmp_path / "lo")):
        assert audit(open_book(path)).findings == (), path.name


def test_a_workbook_with_nothing_to_check_is_not_called_sound(tmp_path):
    sheet = HandMade(Plan())
    sheet.cells = {(row, column): float(row * column) for row in (1, 2) for column in (1, 2, 3)}
    sheet.cells |= {(3, column): f"={letter}1*{letter}2" for column, letter in enumerate("ABC", 1)}
    done = run_command("check", sheet.save(tmp_path / "other.xlsx"))
    assert done.returncode == 2 and "nothing was checked" in done.stderr


def test_a_what_if_table_is_not_taken_for_a_kragten_sheet():
    with pytest.raises(kragten.BudgetError, match="nothing was checked"):
        audit(a1({"D12:G14": None, "G6": "=D6+F3"}).book())
