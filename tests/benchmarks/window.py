"""Start-up beside `import suncal`; the time from a key to the sheet and to the chart; memory. Needs a display."""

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
from kragten_app.window import sheet_view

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
    from PySide6.QtWidgets import QApplication

    from kragten_app.desktop.launch import Program
    from kragten_app.window.sheet import sheet_view

    application, moments = QApplication([]), {}
    paint = sheet_view._Pane.paintEvent

    def painted(pane, event):
        paint(pane, event)
        moments["sheet"] = time.perf_counter()

    sheet_view._Pane.paintEvent = painted
    program = Program()
    program.start(None)
    window = program.window
    window.contributions.chart.drawn.connect(lambda: moments.setdefault("chart", time.perf_counter()))
    for count in (10, 100, 500):
        program.document.open(product_of(count))
        QTest.qWait(2500)
        times = []
        for edit in range(25):
            window.sheet.go(1, 2)
            QTest.keyClicks(application.focusWidget(), "0")
            QTest.keyClicks(application.focusWidget(), f".0{edit + 1}")
            QTest.qWait(30)
            moments.clear()
            start = time.perf_counter()
            QTest.keyClick(application.focusWidget(), Qt.Key.Key_Return)
            while len(moments) < 2:
                application.processEvents()
            times.append([1000 * (moments[part] - start) for part in ("sheet", "chart")])
        sheet, chart = map(statistics.median, zip(*times, strict=True))
        print(f"{count} inputs: sheet {sheet:.0f} ms, chart {chart:.0f} ms, peak memory {peak_megabytes():.0f} MB")
    program.wait()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["KRAGTEN_HOME"]:
        start_up()
        typing()
