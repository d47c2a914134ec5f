"""Regenerate docs/images/ from the real window, by typing into it. Needs a display, such as `xvfb-run`."""

import os
import tempfile
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDialog, QWidget

from kragten import Budget, Laboratory, Source, save
from kragten.budget.edits import with_input
from kragten.shipped import catalogue
from kragten_app.desktop.launch import Program
from kragten_app.dialogs.laboratory import FileChoice
from kragten_app.dialogs.register import RegisterWindow
from kragten_app.window import preferences
from kragten_app.window.laboratory import LaboratoryWatch
from kragten_app.window.widgets.theme import apply_accent

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def shoot(widget: QWidget, name: str) -> None:
    loop = QEventLoop()  # `qWait` would hold up the work in other threads
    QTimer.singleShot(3000, loop.quit)
    loop.exec()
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
    apply_accent()
    program = Program(language)
    program.window.resize(1366, 738)
    program.start(None)
    program.window.activateWindow()
    QTest.qWaitForWindowActive(program.window)
    return program


def recalibration(window: QWidget, watch: LaboratoryWatch) -> None:
    """Three of five budgets use one balance, which has just been recalibrated in the first."""
    laboratory = Laboratory(Path(os.environ["KRAGTEN_HOME"], "laboratory.toml"), create=True)
    (folder := laboratory.path.with_name("Budgets")).mkdir()

    def calibrated(budget: Budget, name: str, U: str) -> Budget:
        index = [item.name for item in budget.inputs].index(name)
        budget = with_input(budget, index, u=None, sources=[Source("Calibration", "expanded", U=U, k=2)])
        return laboratory.keep_input(budget, name, "Balance B1", with_value=False)

    weighed = ("Hydrochloric acid", "quam-a3", "m"), ("Sodium hydroxide", "quam-a2", "m(KHP)")
    for file, example, name in (*weighed, ("Cadmium standard", "quam-a1", "m")):
        U = "0.3 mg" if example == "quam-a1" else "0.1 mg"
        save(calibrated(catalogue.packaged("examples", example), name, U), folder / f"{file}.xlsx")
    for file, example in (("Leached cadmium", "quam-a5"), ("Pesticides in bread", "quam-a4")):
        save(catalogue.packaged("examples", example), folder / f"{file}.xlsx")
    watch.take(laboratory)
    register = RegisterWindow(window, folder, watch, print)
    register.resize(1180, 340)
    register.show()
    # Where the files are on this machine is no part of the picture.
    register.where.setText("Folder: Budgets")
    register.findChildren(FileChoice)[0].label.setText("Laboratory's file: laboratory.toml")
    shoot(register, "register")
    register.close()


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    program = start("en", "point")
    window, document = program.window, program.document
    window.files.new()
    film = Film(window)
    film.enter("c_Cd = 1000 * m * P / V", "100.28 mg", "0.05", "0.9999")
    shoot(window, "typing")
    film.enter("0.000058", "100 mL", "0.07")
    film.save("typing")
    document.open(catalogue.packaged("examples", "quam-a1-sources"))
    window.sheet.go(1, 3)
    shoot(window, "window")
    window.views.show_table()
    shoot(window, "table")
    window.views.show_sheet()
    document.open(catalogue.packaged("examples", "quam-a5-data"))
    window.show_page("calibration")
    shoot(window, "calibration")
    document.open(catalogue.packaged("examples", "conformity"))
    window.show_page("conformity")
    shoot(window, "conformity")
    document.open(catalogue.packaged("examples", "quam-a1"))
    QTest.keyClick(window, Qt.Key.Key_F5)
    present = window.findChildren(QDialog)[-1]
    present.resize(present.screen().size())  # with no window manager, nothing makes it fill the screen
    for _step in range(3):
        QTest.qWait(300)
        QTest.keyClick(present, Qt.Key.Key_PageDown)
    shoot(present, "present")
    present.close()
    recalibration(window, window.watch)
    window.close()
    program.wait()
    program = start("es", "comma")
    shoot(program.window, "ventana")
    program.wait()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as os.environ["KRAGTEN_HOME"]:
        application = QApplication([])
        main()
