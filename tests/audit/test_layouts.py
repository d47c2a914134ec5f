import math
import re

import pytest
from audit.hand_made import Plan
from audit.layouts import BLOCKS, INLINE, SLIPS, Laid, Layout, sheets
from hypothesis import Phase, assume, given, settings
from hypothesis import strategies as st

import kragten
from kragten.audit import audit
from kragten.spreadsheet.book import Book, Sheet
from kragten.spreadsheet.syntax import reference
from support import libreoffice, result, run_command

UNSHRUNK = [Phase.generate]  # shrinking a failure takes minutes


def blamed(book):
    return [re.match(r"Hoja!(\w+)", finding.message)[1] for finding in audit(book).findings]


def assert_recomputed(book, u):
    [sheet] = audit(book).sheets
    assert sheet.judge.u == pytest.approx(u, rel=1e-6)
    # A budget steps by u, and so differs in the second order from a sheet that steps by u/2.
    assert result(sheet.budget().budget).u == pytest.approx(u, rel=5e-3 if sheet.judge.reaches == [2] else 1e-6)


@pytest.mark.slow
@settings(max_examples=40, phases=UNSHRUNK)
@given(sheets())
def test_a_sound_sheet_of_any_layout_gets_no_finding_and_turns_into_its_budget(sheet):
    assert blamed(sheet.book()) == []
    assert_recomputed(sheet.book(), sheet.right_u())


@pytest.mark.slow
@pytest.mark.parametrize("slip", SLIPS)
@settings(max_examples=6, phases=UNSHRUNK)
@given(sheets(least=3), st.data())
def test_a_slip_in_any_layout_is_found_in_its_own_cell_and_no_other(slip, sheet, data):
    i, j, *_rest = data.draw(st.permutations(range(sheet.n)))
    assume(cell := sheet.plant(slip, i, j, data.draw(st.sampled_from("+-"))))
    assert blamed(sheet.book()) == [cell]
    assert_recomputed(sheet.book(), sheet.right_u())


@pytest.mark.parametrize("way", INLINE + BLOCKS)
@pytest.mark.parametrize("central", ["", "below", "alternate"])
def test_quam_a1_in_every_layout(way, central):
    found = audit(Laid(Plan(), Layout(way, central)).book())
    budget = found.sheets[0].budget().budget
    assert not found.findings
    assert budget.method == ("central" if central else "kragten")
    assert result(budget).u == pytest.approx(0.8637 if central else 0.8633, abs=5e-5)


@pytest.mark.parametrize("central", ["after", "alternate"])
def test_a_typed_result_in_the_very_last_column_of_a_wide_central_sheet(central):
    plan = Plan(
        values=(9.35, 3.73, 2.08, 2.69, 2.74, 7.45), us=(0.01, 0.06, 0.041, 0.014, 0.058, 0.027), signs="*/*++*"
    )
    laid = Laid(plan, Layout("typed diagonal", central))
    cell = laid.plant("typed result", 5, 0, "-")
    assert blamed(laid.book()) == [cell]


def sheet(changes):
    """y = a·b/c, with a row for each input. In a range, {r} is the row."""
    cells = {"A2": "a", "A3": "b", "A4": "c", "B2": 12.0, "B3": 3.0, "B4": 50.0, "C2": 0.05, "C3": 0.02, "C4": 0.3}
    cells |= {"D2": "=(B2+C2)*B3/B4", "D3": "=B2*(B3+C3)/B4", "D4": "=B2*B3/(B4+C4)", "E2:E4": "=D{r}-$B$6"}
    cells |= {"A6": "y", "B6": "=B2*B3/B4", "C6": "=SQRT(SUMSQ(E2:E4))"}
    made = Sheet("Hoja")
    for key, content in (*cells.items(), *changes.items()):
        area = reference(key)
        for at in (
            (row, column) for row in range(area.top, area.bottom + 1) for column in range(area.left, area.right + 1)
        ):
            made.values.pop(at, None)
            made.formulas.pop(at, None)
            if str(content).startswith("="):
                made.formulas[at] = content.format(r=at[0], c=chr(64 + at[1]))
            elif content is not None:
                made.values[at] = content
    return Book({"Hoja": made})


ONE_SIDED = math.hypot(0.05 * 3 / 50, 12 * 0.02 / 50, 36 / 50.3 - 0.72)
CENTRAL = math.hypot(0.05 * 3 / 50, 12 * 0.02 / 50, (36 / 50.3 - 36 / 49.7) / 2)
HALF_STEP = math.hypot(0.05 * 3 / 50, 12 * 0.02 / 50, 36 / 50.15 - 36 / 49.85)
DOWN = {"F2": "=(B2-C2)*B3/B4", "F3": "=B2*(B3-C3)/B4", "F4": "=B2*B3/(B4-C4)", "E2:E4": "=(D{r}-F{r})/2"}
HALVES = {"G2:G4": "=C{r}/2", "D2": "=(B2+G2)*B3/B4", "D3": "=B2*(B3+G3)/B4", "D4": "=B2*B3/(B4+G4)"}
HALVES |= {"F2": "=(B2-G2)*B3/B4", "F3": "=B2*(B3-G3)/B4", "F4": "=B2*B3/(B4-G4)", "E2:E4": "=D{r}-F{r}"}
AT_ONCE = {"D2:D4": None, "E2": "=(B2+C2)*B3/B4-B6", "E3": "=B2*(B3+C3)/B4-B6", "E4": "=B2*B3/(B4+C4)-B6"}
SWITCHED = {
    "G2:I4": 0.0,
    "G2": 1.0,
    "H3": 1.0,
    "I4": 1.0,
    "D2:D4": "=($B$2+$C$2*G{r})*($B$3+$C$3*H{r})/($B$4+$C$4*I{r})",
}
BOTH = {"D2:D4": None, "E2": "=((B2+C2)*B3/B4-(B2-C2)*B3/B4)/2", "E3": "=(B2*(B3+C3)/B4-B2*(B3-C3)/B4)/2"}
BOTH |= {"E4": "=(B2*B3/(B4+C4)-B2*B3/(B4-C4))/2"}
SOUND = {
    "respelled": ({"D3": "=(C3+$B$3)/B4*B2", "E4": "=ABS($B$6-D4)"}, ONE_SIDED),
    "the difference in the same formula": (AT_ONCE, ONE_SIDED),
    "a step of the model": ({"B5": "=B2*B3", "B6": "=B5/B4", "D4": "=B5/(B4+C4)"}, ONE_SIDED),
    "y above the shifted results": ({"B6": None, "D1": "=B2*B3/B4", "E2:E4": "=D{r}-D$1"}, ONE_SIDED),
    "y repeated in each row": ({"F2:F4": "=$B$6", "E2:E4": "=D{r}-F{r}"}, ONE_SIDED),
    "y worked out in each row": ({"F2:F4": "=$B$2*$B$3/$B$4", "E2:E4": "=D{r}-F{r}"}, ONE_SIDED),
    "one total formula": ({"E2:E4": None, "C6": "=SQRT(SUMPRODUCT((D2:D4-B6)^2))"}, ONE_SIDED),
    "shares and U": ({"F2:F4": "=E{r}^2/$C$6^2", "C7": "=2*C6", "D6": "=C6/B6"}, ONE_SIDED),
    "u worked out from x": ({"C3": "=B3/150", "C4": "=B4*0.006"}, ONE_SIDED),
    "a tolerance": ({"C4": 0.3 * 3**0.5, "D4": "=B2*B3/(B4+C4/SQRT(3))"}, ONE_SIDED),
    "relative shifts": (
        {"C2": 0.05 / 12, "C3": 0.02 / 3, "C4": 0.006}
        | {"D2": "=B2*(1+C2)*B3/B4", "D3": "=B2*B3*(1+C3)/B4", "D4": "=B2*B3/(B4*(1+C4))"},
        ONE_SIDED,
    ),
    "another order": ({"D2": "=B2*B3/(B4+C4)", "D3": "=(B2+C2)*B3/B4", "D4": "=B2*(B3+C3)/B4"}, ONE_SIDED),
    "a reversed order": ({"D2": "=B2*B3/(B4+C4)", "D4": "=(B2+C2)*B3/B4"}, ONE_SIDED),
    "a constant": (
        {
            "B5": 1.0,
            "B6": "=B5*B2*B3/B4",
            "D2": "=B5*(B2+C2)*B3/B4",
            "D3": "=B5*B2*(B3+C3)/B4",
            "D4": "=B5*B2*B3/(B4+C4)",
        },
        ONE_SIDED,
    ),
    "an exact input": ({"C2": 0.0}, math.hypot(0.0048, 36 / 50.3 - 0.72)),
    "a sum without brackets": (
        {"B6": "=B2-B3+B4", "D2": "=B2+C2-B3+B4", "D3": "=B2-B3-C3+B4", "D4": "=B2-B3+B4+C4"},
        math.hypot(0.05, 0.02, 0.3),
    ),
    "typed shifts and no u": (
        {"C2:C4": None, "D2": "=12.05*B3/B4", "D3": "=B2*3.02/B4", "D4": "=B2*B3/50.3"},
        ONE_SIDED,
    ),
    "a unit matrix inside the formula": (SWITCHED, ONE_SIDED),
    "the square in the same formula": (
        {key: text and f"=({text[1:]})^2" for key, text in AT_ONCE.items()} | {"C6": "=SQRT(SUM(E2:E4))"},
        ONE_SIDED,
    ),
    "central in one formula": (BOTH, CENTRAL),
    "central": (DOWN, CENTRAL),
    "central with no y": (DOWN | {"B6": None}, CENTRAL),
    "central, halved in the total": (DOWN | {"E2:E4": "=D{r}-F{r}", "C6": "=SQRT(SUMSQ(E2:E4))/2"}, CENTRAL),
    "central, halved after the root": (
        DOWN | {"E2:E4": "=D{r}-F{r}", "C6": "=SUMSQ(E2:E4)", "C7": "=SQRT(C6)/2"},
        CENTRAL,
    ),
    "central, halved in a column": (DOWN | {"G2:G4": "=D{r}-F{r}", "E2:E4": "=G{r}/2"}, CENTRAL),
    "central, by sensitivities": (DOWN | {"G2:G4": "=(D{r}-F{r})/(2*C{r})", "E2:E4": "=G{r}*C{r}"}, CENTRAL),
    "central, from two one-sided": (
        DOWN | {"G2:G4": "=D{r}-$B$6", "H2:H4": "=F{r}-$B$6", "E2:E4": "=(ABS(G{r})+ABS(H{r}))/2"},
        CENTRAL,
    ),
    "central, by a column of u/2": (HALVES, HALF_STEP),
}


@pytest.mark.parametrize("way", SOUND)
def test_sound_ways_to_shift_inside_the_formula(way):
    changes, u = SOUND[way]
    assert [finding.message for finding in audit(sheet(changes)).findings] == []
    assert_recomputed(sheet(changes), u)


@pytest.mark.parametrize(
    ("changes", "cell", "words"),
    [
        (
            {"D4": "=B2*B3/(B4+C3)"},
            "D4",
            "something other than its u. It holds =B2*B3/(B4+C3), and should hold =B2*B3/(B4+C4)",
        ),
        ({"D2": "=B2*B3/B4"}, "D2", "does not shift a"),
        ({"D4": "=B2*(B3+C3)/B4"}, "D4", "does not shift c"),
        ({"D3": "=B2*(B3+2*C3)/B4"}, "D3", "other than its u"),
        ({"D3": "=(B2+C2)*(B3+C3)/B4"}, "D3", "should hold =B2*(B3+C3)/B4"),
        ({"D3": "=B2*B3+C3/B4"}, "D3", "should hold =B2*(B3+C3)/B4"),
        ({"D3": "=B2*(B3+0.02)/B4"}, "D3", "u is still"),
        ({"D3": 0.7248}, "D3", "typed over"),
        ({"D3": None}, "D3", "empty"),
        ({"B6": "=B2*B3/B4*10"}, "B6", "should hold =B2*B3/B4"),
        ({"B6": 0.72}, "B6", "typed over"),
        ({"E3": "=D3-D2"}, "E3", "should hold =D3-$B$6"),
        ({"C6": "=SQRT(SUMSQ(E2:E3))"}, "C6", "leaves out row 4 (c)"),
        (AT_ONCE | {"E4": "=B2*B3/(B4+C3)-B6"}, "E4", "should hold =B2*B3/(B4+C4)-B6"),
        (BOTH | {"E4": "=(B2*B3/(B4+C4)-B2*B3/(B4-C3))/2"}, "E4", "should hold =(B2*B3/(B4+C4)-(B2*B3/(B4-C4)))/2"),
        (SWITCHED | {"H3": 0.0}, "H3", "should hold 1"),
        (SWITCHED | {"G3": 1.0}, "G3", "should hold 0"),
        (DOWN | {"F3": "=B2*(B3+C3)/B4"}, "F3", "should hold =B2*(B3-C3)/B4"),
        (DOWN | {"E3": "=D3-F3"}, "E3", "should hold =(D3-F3)/2"),
        (DOWN | {"E2:E4": "=D{r}-F{r}"}, "E2", "must be halved, in E2, E3, E4"),
    ],
)
def test_slips_inside_the_formula(changes, cell, words):
    [finding] = audit(sheet(changes)).findings
    assert finding.message.startswith(f"Hoja!{cell}:") and words in finding.message


@pytest.mark.parametrize(
    "changes",
    [
        {"C6": None},
        {"D2:D4": "=B{r}*C{r}*$B$6"},
        {"D2": "=B3/B4", "D3": "=B2/B4", "D4": "=-B2*B3/B4^2", "E2:E4": "=D{r}*C{r}"},
    ],
    ids=["what if", "a table", "derivatives"],
)
def test_other_tables_are_not_taken_for_kragten_sheets(changes):
    with pytest.raises(kragten.BudgetError, match="nothing was checked"):
        audit(sheet(changes))


def test_a_table_of_samples_that_is_a_kragten_sheet_in_each_row():
    table = {"A1:H9": None, "A1": 0.05, "B1": 0.02, "A2:A7": 12.0, "B2:B7": 3.0, "C2:C7": "=A{r}/B{r}"}
    table |= {"D2:D7": "=(A{r}+$A$1)/B{r}", "E2:E7": "=A{r}/(B{r}+$B$1)"}
    found = audit(sheet(table | {"F2:F7": "=SQRT((D{r}-C{r})^2+(E{r}-C{r})^2)"}))
    assert not found.findings
    assert [own.judge.u for own in found.sheets] == pytest.approx([math.hypot(0.05 / 3, 12 / 3.02 - 4)] * 6)


@pytest.mark.slow
def test_the_command_on_sheets_saved_by_libreoffice(tmp_path):
    """Unhalved, the central differences of QUAM A1 give 2 × 0.8637."""
    sound, slip = (Laid(Plan(turned=True), Layout("inline", "below")) for _copy in range(2))
    cell = slip.plant("halving", 0, 1)
    paths = libreoffice([sound.save(tmp_path / "sound.xlsx"), slip.save(tmp_path / "slip.xlsx")], tmp_path / "lo")
    done = run_command("check", *paths)
    [line] = done.stdout.splitlines()
    assert done.returncode == 1 and f"slip.xlsx: Hoja!{cell}" in line and "1.727 instead of 0.8637" in line
