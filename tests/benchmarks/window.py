"""Start-up beside `import suncal`; the time from a key to sheet, table and chart; memory. Needs a display."""

import compileall
import os
import statistics
import subprocess
import sys
import tempfile
import time

from measuring import peak_megabytes, product_of

import kragten
import kragten_app

UNTIL_PAINTED = """
import os
from kragten_app import cli
from kragten_app.window.sheet import sheet_view

paint = sheet_view._Pane.paintEvent
def painted(pane, event):
    paint(pane, event)
    print(flush=True)
    os._exit(0)
sheet_view._Pane.paintEvent = painted
cli.main([])
"""


def until_it_prints(code):
    start = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline()
        return time.perf_counter() - start


def start_up():
    for package in (kragten, kragten_app):  # pip has compiled suncal, as it would an installed Kragten
        compileall.compile_dir(package.__path__[0], quiet=1)
    rounds = [[until_it_prints(code) for code in (UNTIL_PAINTED, "import suncal; print(flush=True)")] for _ in range(8)]
    ours, theirs = map(statistics.median, zip(*rounds[1:], strict=True))
    print(f"sheet painted {ours:.2f} s; import suncal {theirs:.2f} s; {theirs / ours:.1f} times sooner")


def typing():
    from PySide6.QtCore import Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication, QTableView

    from kragten.shipped import catalogue
    from kragten_app.desktop.launch import Program
    from kragten_app.window.sheet.sheet_view import _Pane
    from kragten_app.window.table.table_view import BudgetTable

    application, moments = QApplication([]), {}

    def now():
        return time.perf_counter(), time.thread_time()

    paint_pane = _Pane.paintEvent

    def painted(view, event):
        (paint_pane if isinstance(view, _Pane) else QTableView.paintEvent)(view, event)
        moments["face"] = now()

    _Pane.paintEvent = BudgetTable.paintEvent = painted
    program = Program()
    program.start(None)
    window = program.window
    window.activateWindow()
    page = window.budget_page
    page.contributions.chart.drawn.connect(lambda: moments.setdefault("chart", now()))
    budgets = {f"{count} inputs": product_of(count) for count in (10, 30, 100, 500)}
    for title, budget in {"QUAM A7": catalogue.packaged("examples", "quam-a7"), **budgets}.items():
        program.document.open(budget)
        QTest.qWait(2500)
        for face, show in (("sheet", page.views.show_sheet), ("table", page.views.show_table)):
            show()
            times = []
            for edit in range(25):
                page.views.go_to_input(1, "u")
                QTest.keyClicks(application.focusWidget(), "0")
                QTest.keyClicks(application.focusWidget(), f".00{edit + 11}")
                QTest.qWait(30)
                moments.clear()
                start = now()
                QTest.keyClick(application.focusWidget(), Qt.Key.Key_Return)
                while "face" not in moments or ("chart" not in moments and face == "sheet"):
                    application.processEvents()
                ends = [moments["face"], moments.get("chart", moments["face"])]
                times.append([1000 * (end[clock] - start[clock]) for clock in (0, 1) for end in ends])
            shown, chart, *processor = map(statistics.median, zip(*times, strict=True))
            print(
                f"{title}: {face} {shown:.0f} ms, chart {chart:.0f} ms "
                f"(processor time {processor[0]:.0f} and {processor[1]:.0f}), peak memory {peak_megabytes():.0f} MB"
            )
    program.wait()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["KRAGTEN_HOME"]:
        start_up()
        typing()
