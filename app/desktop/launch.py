"""Start the window, and keep it alive through whatever goes wrong."""

import gc
import sys
from concurrent.futures import Future
from functools import partial
from importlib.resources import files
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QLibraryInfo, QObject, Qt, QTimer, QTranslator, Signal
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from kragten.basics import units
from kragten.basics.language import _, language
from kragten.shipped import catalogue

from ..surroundings import log_failure
from ..window import preferences
from ..window.background import Job
from ..window.document import Document
from ..window.main_window import MainWindow
from ..window.recovery import Recovery
from ..window.widgets.theme import apply_accent
from .menus import build_menus
from .open_dialogs import choose_and_import, open_foreign

_AFTER_FIRST_CHART_MS = 800


class Program(QObject):
    """Owns the document, which outlives its window when the language changes."""

    _failed = Signal(str)

    def __init__(self, asked_language: str | None = None) -> None:
        super().__init__()
        self._translator = QTranslator(self)
        self._apply_preferences(asked_language)
        self.document = Document(catalogue.packaged("examples", catalogue.names("examples")[0]))
        self.document.setParent(self)
        self.recovery = Recovery(self.document)
        self._loading_units: Job[object] | None = None
        self.window = self._new_window()
        self._failed.connect(self._show_error, Qt.ConnectionType.QueuedConnection)

    def _apply_preferences(self, asked_language: str | None = None) -> None:
        preferences.apply(asked_language)
        QApplication.removeTranslator(self._translator)
        if language() != "en" and self._translator.load(
            f"qtbase_{language()}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
        ):
            QApplication.installTranslator(self._translator)

    def _new_window(self) -> MainWindow:
        window = MainWindow(self.document)
        build_menus(window)
        window.foreign_file_chosen.connect(partial(open_foreign, window))
        window.preferences_changed.connect(self._rebuild, Qt.ConnectionType.QueuedConnection)
        window.recovery_wanted.connect(self._recover)
        return window

    def _recover(self) -> None:
        if not self.recovery.offer_orphan(self.window.files.may_leave):
            self.document.say(_("There is no unsaved work from an earlier run."))

    def _rebuild(self) -> None:
        self.window.files.wait()
        old = self.window
        old.simulator.shut_down()
        self._apply_preferences()
        self.window = self._new_window()
        self.window.restoreGeometry(old.saveGeometry())
        self.window.show_page(old.page_key)
        self.window.show()
        old.hide()
        old.deleteLater()
        self.document.adopt(self.document.budget)

    def _load_units(self) -> None:
        """Load pint in the background. It takes half a second, which typing should not wait for."""
        self._loading_units = Job(self, units.registry, self._check_units)

    def _check_units(self, outcome: Future[object]) -> None:
        outcome.result()  # raises what the loading raised
        self.document.recheck_units()

    def wait(self) -> None:
        """Wait for the background work to end."""
        self.window.files.wait()
        self.window.simulator.shut_down()
        if self._loading_units:
            self._loading_units.abandon()
            self._loading_units.join()
        self.document.history.blockSignals(True)  # it announces its own destruction, to windows that are gone

    def start(self, path: Path | None) -> None:
        """Show the window, and then open the file, if one is named."""

        def begin() -> None:
            if path:
                self.window.files.open(path)
            self.recovery.offer_orphan(self.window.files.may_leave)

        if not path:
            self.window.start_strip.offer(partial(choose_and_import, self.window))
        self.window.show()
        QTimer.singleShot(0, self, begin)
        QTimer.singleShot(_AFTER_FIRST_CHART_MS, self, self._load_units)

    def on_failure(self, _kind: type[BaseException], error: BaseException | None, _trace: TracebackType | None) -> None:
        """Log an unexpected error from any thread, and have the window say so."""
        if isinstance(error, KeyboardInterrupt):
            QApplication.exit(130)
        elif error:
            self._failed.emit(str(log_failure(error)))

    def _show_error(self, log: str) -> None:
        self.recovery.keep()
        message = _(
            "Something went wrong inside Kragten. Your budget is still here; save it to be safe. "
            "The details are in {log}."
        )
        message = message.format(log=log)
        if self.window.banner.label.text() != message or self.window.banner.isHidden():
            self.document.say(message)


def run(path: Path | None, asked_language: str | None) -> int:
    """Run the window until it is closed, and return the exit status."""
    application = QApplication(["kragten"])
    application.setApplicationName("Kragten")
    application.setDesktopFileName("kragten")
    application.setWindowIcon(QIcon(str(files("kragten_resources") / "icon.svg")))
    apply_accent()
    application.styleHints().colorSchemeChanged.connect(lambda: QTimer.singleShot(0, apply_accent))
    program = Program(asked_language)
    sys.excepthook = program.on_failure
    program.start(path)
    gc.freeze()  # the modules stay to the end, so no later collection need look at them
    gc.enable()
    status = application.exec()
    program.wait()
    program.recovery.keep()  # which discards the copy, unless the program was stopped with work unsaved
    return status
