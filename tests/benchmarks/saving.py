"""Saving a workbook, beside plain XlsxWriter writing the same cells; and how long the window goes unanswered."""

import io
import itertools
import os
import tempfile
import time
from pathlib import Path

import xlsxwriter
from measuring import medians, product_of

import kragten
from kragten.spreadsheet import syntax
from kragten.spreadsheet.book import open_book


def cells_of(path):
    return {
        name: [(row - 1, column - 1, sheet.formulas.get((row, column)), x) for (row, column), x in sheet.values.items()]
        for name, sheet in open_book(path).sheets.items()
    }


def plain_xlsxwriter(sheets):
    """It is handed every formula and value, and writes to memory with one format and no chart."""
    with xlsxwriter.Workbook(io.BytesIO(), {"in_memory": True}) as workbook:
        look = workbook.add_format({"align": "right"})
        for name, cells in sheets.items():
            sheet = workbook.add_worksheet(name)
            for row, column, formula, value in cells:
                if formula:
                    sheet.write_formula(row, column, formula, look, value)
                else:
                    sheet.write(row, column, value, look)


def save_afresh(budget, path):
    """As the first save after the program starts, with no formula parsed yet."""
    for cached in (syntax.parse, syntax.reference, syntax._operand):
        cached.cache_clear()
    kragten.save(budget, path)


def compare(count, rounds, folder):
    budget, path = product_of(count), folder / f"{count}.xlsx"
    kragten.save(budget, path)
    cells, fresh = cells_of(path), itertools.count()
    contestants = {
        "XlsxWriter": lambda: plain_xlsxwriter(cells),
        "new file": lambda: save_afresh(budget, folder / f"{count}-{next(fresh)}.xlsx"),
        "over our own": lambda: save_afresh(budget, path),
    }
    times = medians(contestants, rounds)
    figures = (f"{name} {time:.2f} s ({time / times['XlsxWriter']:.2f})" for name, time in times.items())
    print(f"{count} inputs, {sum(map(len, cells.values()))} cells:", ", ".join(figures), flush=True)


def longest_pause(count, folder):
    from PySide6.QtCore import QEventLoop, QTimer

    from kragten_app.desktop.launch import Program

    program, ticks = Program(), []
    program.document.open(product_of(count))
    program.window.show()
    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: (program.window.sheet.update(), ticks.append(time.perf_counter())))
    timer.start()
    settling = QEventLoop()
    QTimer.singleShot(8000, settling.quit)  # the chart is drawn and the simulation ends
    settling.exec()
    ticks[:] = [time.perf_counter()]
    program.window.files.write(folder / f"window-{count}.xlsx")
    timer.stop()
    pause = max(after - before for before, after in itertools.pairwise(ticks))
    print(f"{count} inputs in the window: {ticks[-1] - ticks[0]:.1f} s, longest pause {1000 * pause:.0f} ms")
    program.wait()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        for count, rounds in ((100, 5), (500, 1)):
            compare(count, rounds, Path(name))
        os.environ |= {"QT_QPA_PLATFORM": "offscreen", "KRAGTEN_HOME": name}
        from PySide6.QtWidgets import QApplication

        application = QApplication([])
        longest_pause(100, Path(name))
