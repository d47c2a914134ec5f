"""Check laboratory workbooks of two sizes, beside openpyxl loading their formulas and their values.

Workbooks that are named on the command line are timed instead. Times are CPU times.
"""

import statistics
import sys
import tempfile
import time
import warnings
from contextlib import suppress
from pathlib import Path

import openpyxl
import xlsxwriter

import kragten


def write_kragten_sheet(sheet):
    """y = a·b/c, shifted inside each formula. D4 takes the wrong u."""
    sheet.write_row("A2", ["a", 12, 0.05, "=(B2+C2)*B3/B4", "=D2-B6"])
    sheet.write_row("A3", ["b", 3, 0.02, "=B2*(B3+C3)/B4", "=D3-B6"])
    sheet.write_row("A4", ["c", 50, 0.3, "=B2*B3/(B4+C3)", "=D4-B6"])
    sheet.write_row("A6", ["y", "=B2*B3/B4", "=SQRT(SUMSQ(E2:E4))"])


def write_day(sheet, rows):
    """Differences and squares that are no Kragten sheet: duplicates, a lookup, and an s worked out by hand."""
    sheet.write_row("A1", ["m", "V1", "V2", "c1", "c2", "Difference", "Square", "Deviation", "Factor"])
    for row in range(2, rows + 2):
        readings = [0.4 + row / 1e4, 18 + row % 7 / 50, 18 + row % 5 / 50]
        results = [f"=1000*A{row}/$K$1/B{row}", f"=1000*A{row}/$K$1/C{row}", f"=D{row}-E{row}", f"=F{row}^2"]
        others = [f"=(D{row}-$K$2)^2", f"=VLOOKUP(A{row},$A$2:$C${rows + 1},2)"]
        sheet.write_row(row - 1, 0, [*readings, *results, *others])
    sheet.write_column("K1", [204.22, f"=AVERAGE(D2:D{rows + 1})", f"=SQRT(SUM(H2:H{rows + 1})/{rows - 1})"])


class WithStoredValues(xlsxwriter.worksheet.Worksheet):
    """Stores a value with the formulas of the daily sheets, as a spreadsheet would, and none with the budget's."""

    def _write_formula(self, row, col, formula, cell_format=None, value=0):
        return super()._write_formula(row, col, formula, cell_format, "" if self.name == "Budget" else 0.1 + row / 1e4)


def laboratory_workbook(path, days, rows):
    with xlsxwriter.Workbook(path) as book:
        write_kragten_sheet(book.add_worksheet("Budget", WithStoredValues))
        for day in range(days):
            write_day(book.add_worksheet(f"Day{day}", WithStoredValues), rows)
    return path


def cpu_seconds(work):
    start = time.process_time()
    with suppress(kragten.BudgetError):  # a workbook with nothing to check has been searched all the same
        work()
    return time.process_time() - start


def compare(name, path, rounds=2):
    loads = []
    checks = []
    for _round in range(rounds):
        loads.append(cpu_seconds(lambda: [openpyxl.load_workbook(path, data_only=mode) for mode in (False, True)]))
        checks.append(cpu_seconds(lambda: kragten.check(path)))
    load = statistics.median(loads)
    check = statistics.median(checks)
    print(f"{name}: openpyxl {load:.2f} s, check {check:.2f} s, {check / load:.1f} times", flush=True)


def compare_sizes(folder):
    for days, rows in ((4, 250), (40, 250), (4, 2500)):
        path = laboratory_workbook(folder / f"{days}-{rows}.xlsx", days, rows)
        [finding] = kragten.check(path)
        assert finding.startswith("Budget!D4")
        compare(f"{days} sheets of {rows} rows, {days * rows * 9} cells", path)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for file in sys.argv[1:]:
        compare(file, file)
    if not sys.argv[1:]:
        with tempfile.TemporaryDirectory() as name:
            compare_sizes(Path(name))
