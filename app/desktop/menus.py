"""The menu bar, and which of its actions the tool bar shows."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from kragten.basics.language import LANGUAGES, _
from kragten.shipped import catalogue

from ..window import preferences
from ..window.main_window import MainWindow
from ..window.widgets.elements import add_action, finish_typing
from . import open_dialogs
from .tool_bar import ToolBar

Keys = QKeySequence.StandardKey


def _packaged_menu(window: MainWindow, title: str, folder: str) -> QMenu:
    menu = QMenu(title, window)

    def fill() -> None:
        for group, names in catalogue.groups(folder).items():
            own = menu.addMenu(group) if group else menu
            for name in names:
                add_action(
                    own, catalogue.packaged(folder, name).title, partial(window.files.open_packaged, folder, name)
                )

    menu.aboutToShow.connect(fill, Qt.ConnectionType.SingleShotConnection)
    return menu


def _recent_menu(window: MainWindow) -> QMenu:
    menu = QMenu(_("Open &recent"), window)

    def fill() -> None:
        menu.clear()
        for path in preferences.recent_files():
            add_action(menu, f"{path.name}   ({path.parent})".replace("&", "&&"), partial(window.files.open, path))
        if menu.isEmpty():
            menu.addAction(_("none")).setEnabled(False)

    menu.aboutToShow.connect(fill)
    return menu


def _preference_menu(window: MainWindow, title: str, key: str, options: dict[str, str]) -> QMenu:
    menu, group = QMenu(title, window), QActionGroup(window)

    def choose(value: str) -> None:
        finish_typing()
        preferences.settings().setValue(key, value)
        window.preferences_changed.emit()

    for value, text in ({"": _("As the system")} | options).items():
        action = group.addAction(add_action(menu, text, partial(choose, value)))
        action.setCheckable(True)
        action.setChecked(value == preferences.chosen(key))
    return menu


def _history_actions(window: MainWindow, menu: QMenu) -> list[QAction]:
    history = window.document.history
    undo, redo = add_action(menu, _("&Undo"), history.undo, Keys.Undo), add_action(menu, _("&Redo"), history.redo)
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
    for action, possible, signal in (
        (undo, history.canUndo(), history.canUndoChanged),
        (redo, history.canRedo(), history.canRedoChanged),
    ):
        action.setEnabled(possible)
        action.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        signal.connect(action.setEnabled)
    return [undo, redo]


def build_menus(window: MainWindow) -> None:
    bar, files = window.menuBar(), window.files
    file, edit, view, extras, help_ = (
        bar.addMenu(t) for t in (_("&File"), _("&Edit"), _("&View"), _("&Tools"), _("&Help"))
    )
    examples = _packaged_menu(window, _("E&xamples"), "examples")
    bar.insertMenu(extras.menuAction(), examples)

    new = _packaged_menu(window, _("&New"), "templates")
    add_action(new, _("&Blank budget"), window.new, Keys.New)
    new.addSeparator()
    file.addMenu(new)
    open_ = add_action(file, _("&Open…"), files.choose_and_open, Keys.Open)
    file.addMenu(_recent_menu(window))
    add_action(file, _("Recover unsaved &work"), window.recovery_wanted.emit)
    add_action(file, _("&Import…"), partial(open_dialogs.choose_and_import, window), "Ctrl+I")
    add_action(file, _("&Compare…"), partial(open_dialogs.compare, window))
    file.addSeparator()
    save = add_action(file, _("&Save"), files.save, Keys.Save)
    add_action(file, _("Save &as…"), files.save_as, "Ctrl+Shift+S")
    report = add_action(file, _("Re&port…"), partial(open_dialogs.report, window), Keys.Print)
    file.addSeparator()
    add_action(file, _("&Quit"), window.close, "Ctrl+Q")

    history = _history_actions(window, edit)
    edit.addSeparator()
    edit.addMenu(window.statement.menu)
    add_action(edit, _("Copy the &budget table"), partial(open_dialogs.copy_budget_table, window))
    window.contributions.chart.fill_menu(edit)
    edit.addSeparator()
    window.sheet.add_input_actions(edit)
    add_action(edit, _("Correlations…"), window.show_correlations)

    add_action(view, _("Model"), window.go_to_model).setShortcuts([QKeySequence("F4"), QKeySequence("Alt+M")])
    add_action(view, _("Budget"), window.views.focus, "F6")
    add_action(view, _("Problems and warnings"), window.go_to_messages, "Shift+F6")
    view.addSeparator()
    window.views.fill_menu(view)
    view.addSeparator()
    window.side_shown.setShortcut(QKeySequence("Shift+F7"))
    view.addAction(window.side_shown)
    for page in range(window.side.count()):
        add_action(view, window.side.tabText(page), partial(window.show_side, page), f"F{7 + page}")
    view.addSeparator()
    for page in range(window.tabs.count()):
        add_action(view, window.tabs.tabText(page), partial(window.show_tab, page), f"Ctrl+{1 + page}")
    view.addSeparator()
    present = add_action(view, _("&Present"), partial(open_dialogs.present, window), "F5")
    view.addMenu(_preference_menu(window, _("&Language"), "language", LANGUAGES))
    view.addMenu(_preference_menu(window, _("&Decimal mark"), "decimal_mark", {"point": "0.5", "comma": "0,5"}))

    add_action(extras, _("&Batch of samples…"), partial(open_dialogs.batch, window), "Ctrl+B")
    add_action(extras, _("Sampling &plan…"), partial(open_dialogs.sampling_plan, window))
    extras.addSeparator()
    add_action(extras, _("Our &laboratory…"), partial(open_dialogs.laboratory, window))
    keep = add_action(extras, _("Keep this input for the laboratory…"), partial(open_dialogs.keep_input, window))
    window.input_panel.keeping_wanted.connect(keep.trigger)
    add_action(extras, _("Keep the result for the laboratory…"), partial(open_dialogs.keep_result, window))
    add_action(extras, _("&Update the inputs from the laboratory"), window.watch.update)
    add_action(extras, _("&Register of a folder…"), partial(open_dialogs.register, window))
    add_action(help_, _("&Keys"), partial(open_dialogs.keys, window), Keys.HelpContents)
    add_action(help_, _("&Validate"), partial(open_dialogs.validate, window))
    add_action(help_, _("&About Kragten"), partial(open_dialogs.about, window))

    groups: tuple[dict[str, QAction | QMenu], ...] = (
        {"new": new, "open": open_, "save": save},
        dict(zip(("undo", "redo"), history, strict=True)),
        {"examples": examples, "report": report, "present": present},
        {"side": window.side_shown},
    )
    window.addToolBar(ToolBar(*groups))
