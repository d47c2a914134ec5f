"""How long the window goes unanswered while it opens a large file, beside the time that the library takes to load it.

Name further workbooks on the command line to have them opened too.
"""

import itertools
import os
import sys
import tempfile
import time
from pathlib import Path

from measuring import product_of

import kragten


def run_events(milliseconds):
    from PySide6.QtCore import QEventLoop, QTimer

    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def open_in_window(program, path):
    from PySide6.QtCore import QTimer

    ticks = [time.perf_counter()]
    timer = QTimer(interval=5)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    program.window.files.open(path)
    seconds = time.perf_counter() - ticks[0]
    run_events(1000)  # the sheet and the chart are drawn
    timer.stop()
    pause = max(after - before for before, after in itertools.pairwise(ticks))
    print(f"{path.name} in the window: {seconds:.1f} s, longest pause {1000 * pause:.0f} ms", flush=True)


def main(folder):
    from PySide6.QtWidgets import QApplication

    from kragten_app.desktop.launch import Program

    path = folder / "500 inputs.xlsx"
    kragten.save(product_of(500), path)
    start = time.perf_counter()
    kragten.load(path)
    print(f"{path.name} in the library: {time.perf_counter() - start:.1f} s", flush=True)
    application = QApplication([])
    program = Program()
    program.start(None)
    run_events(3000)
    for file in (path, *map(Path, sys.argv[1:])):
        open_in_window(program, file)
    program.wait()
    application.quit()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        os.environ |= {"QT_QPA_PLATFORM": "offscreen", "KRAGTEN_HOME": name}
        main(Path(name))
