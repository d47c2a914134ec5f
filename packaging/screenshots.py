"""Regenerate docs/images/ from the real window, by typing into it. Needs a display, such as `xvfb-run`."""

import os
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from kragten.shipped import catalogue
from kragten_app.desktop.launch import Program
from kragten_app.window import preferences

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def shoot(widget: QWidget, name: str) -> None:
    QTest.qWait(1500)
    widget.grab().save(str(IMAGES / f"{name}.png"))


class Film:
    """An animation of the window, a frame for each key."""

    def __init__(self, window: QWidget) -> None:
        self.window = window
        self.frames: list[tuple[Image.Image, int]] = []

    def frame(self, milliseconds: int) -> None:
        QTest.qWait(min(milliseconds, 300))
        self.frames.append((Image.fromqpixmap(self.window.grab()).convert("RGB"), milliseconds))

    def enter(self, *entries: str) -> None:
        for text in entries:
            for key in (*text, Qt.Key.Key_Return):
                focused = QApplication.focusWidget()
                assert focused
                QTest.keyClick(focused, key)
                self.frame(70 if isinstance(key, str) else 600)

    def save(self, name: str) -> None:
        self.frame(3500)
        palette = self.frames[-1][0].quantize(250)
        first, *rest = (image.quantize(palette=palette, dither=Image.Dither.NONE) for image, _time in self.frames)
        times = [time for _image, time in self.frames]
        first.save(IMAGES / f"{name}.gif", save_all=True, append_images=rest, duration=times, loop=0)


def start(language: str, mark: str) -> Program:
    preferences.settings().setValue("decimal_mark", mark)
    program = Program(language)
    program.window.resize(1180, 680)
    program.start(None)
    program.window.activateWindow()
    QTest.qWaitForWindowActive(program.window)
    return program


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    program = start("en", "point")
    window, document = program.window, program.document
    window.new()
    film = Film(window)
    film.enter("c_Cd = 1000 * m * P / V", "100.28 mg", "0.05", "0.9999")
    shoot(window, "typing")
    film.enter("0.000058", "100 mL", "0.07")
    film.save("typing")
    document.open(catalogue.packaged("examples", "quam-a1-sources"))
    window.sheet.go(1, 3)
    shoot(window, "window")
    window.faces.show_table()
    shoot(window, "table")
    window.faces.show_sheet()
    document.open(catalogue.packaged("examples", "quam-a5-data"))
    window.show_tab(window.tabs.indexOf(window.calibration))
    shoot(window, "calibration")
    document.open(catalogue.packaged("examples", "conformity"))
    window.show_tab(window.tabs.indexOf(window.conformity))
    shoot(window, "conformity")
    document.open(catalogue.packaged("examples", "quam-a1"))
    QTest.keyClick(window, Qt.Key.Key_F5)
    present = window.findChildren(QDialog)[-1]
    for _step in range(3):
        QTest.qWait(300)
        QTest.keyClick(present, Qt.Key.Key_PageDown)
    shoot(present, "present")
    present.close()
    window.close()
    program.wait()
    program = start("es", "comma")
    shoot(program.window, "ventana")
    program.wait()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["KRAGTEN_HOME"]:
        application = QApplication([])
        main()
