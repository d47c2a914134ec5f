"""The menu bar, and which of its actions the tool bar shows."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from kragten.basics.language import LANGUAGES, _
from kragten.basics.problems import Place
from kragten.shipped import catalogue

from ..window import preferences
from ..window.main_window import MainWindow
from ..window.pages import PAGES
from ..window.widgets.elements import add_action, finish_typing
from . import open_dialogs
from .tool_bar import Group, ToolBar

Keys = QKeySequence.StandardKey


def _packaged_menu(window: MainWindow, title: str, folder: str) -> QMenu:
    menu = QMenu(title, window)

    def fill() -> None:
        for group, names in catalogue.groups(folder).items():
            submenu = menu.addMenu(group) if group else menu
            for name in names:
                add_action(
                    submenu, catalogue.packaged(folder, name).title, partial(window.files.open_packaged, folder, name)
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
    menu = QMenu(title, window)
    group = QActionGroup(window)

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
    undo = add_action(menu, _("&Undo"), history.undo, Keys.Undo)
    redo = add_action(menu, _("&Redo"), history.redo)
    redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
    for action, possible, signal in (
        (undo, history.canUndo(), history.canUndoChanged),
        (redo, history.canRedo(), history.canRedoChanged),
    ):
        action.setEnabled(possible)
        action.setShortcutContext(Qt.ShortcutContext.ApplicationShortcut)
        signal.connect(action.setEnabled)
    return [undo, redo]


def _fill_file_menu(window: MainWindow, file: QMenu) -> tuple[Group, QAction]:
    """Fill the File menu. Return the tool bar's first group, and the action that makes the report."""
    files = window.files
    new = _packaged_menu(window, _("&New"), "templates")
    add_action(new, _("&Blank budget"), files.new, Keys.New)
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
    report = add_action(file, _("Re&port"), partial(window.show_page, "report"), Keys.Print)
    file.addSeparator()
    add_action(file, _("&Quit"), window.close, "Ctrl+Q")
    return {"new": new, "open": open_, "save": save}, report


def _fill_edit_menu(window: MainWindow, edit: QMenu) -> Group:
    """Fill the Edit menu, and return Undo and Redo for the tool bar."""
    undo, redo = _history_actions(window, edit)
    edit.addSeparator()
    edit.addMenu(window.statement.menu)
    add_action(edit, _("Copy the &budget table"), partial(open_dialogs.copy_budget_table, window))
    window.contributions.chart.fill_menu(edit)
    edit.addSeparator()
    window.sheet.add_input_actions(edit)
    add_action(edit, _("Correlations…"), window.budget_page.show_correlations)
    return {"undo": undo, "redo": redo}


def _fill_view_menu(window: MainWindow, view: QMenu) -> QAction:
    """Fill the View menu, and return Present for the tool bar."""
    for number, (key, kind) in enumerate(PAGES.items(), 1):
        add_action(view, _(kind.title), partial(window.show_page, key), f"Ctrl+{number}")
    view.addSeparator()
    model = add_action(view, _("Model"), lambda: window.show_page("budget").go_to_model())
    model.setShortcuts([QKeySequence("F4"), QKeySequence("Alt+M")])
    add_action(view, _("Sheet"), lambda: window.show_page("budget").views.focus(), "F6")
    add_action(view, _("Input"), lambda: window.show_page("budget").show_side(0), "F7")
    add_action(view, _("Result"), lambda: window.show_page("budget").show_side(1), "F8")
    view.addAction(window.budget_page.side_shown)
    add_action(view, _("Problems and warnings"), partial(window.point_at, Place()), "Shift+F6")
    view.addSeparator()
    window.views.fill_menu(view)
    view.addSeparator()
    present = add_action(view, _("&Present"), partial(open_dialogs.present, window), "F5")
    view.addMenu(_preference_menu(window, _("&Language"), "language", LANGUAGES))
    view.addMenu(_preference_menu(window, _("&Decimal mark"), "decimal_mark", {"point": "0.5", "comma": "0,5"}))
    return present


def _fill_tools_menu(window: MainWindow, tools: QMenu) -> None:
    add_action(tools, _("Sampling &plan…"), partial(open_dialogs.sampling_plan, window))
    tools.addSeparator()
    add_action(tools, _("Our &laboratory…"), partial(open_dialogs.laboratory, window))
    keep = add_action(tools, _("Keep this input for the laboratory…"), partial(open_dialogs.keep_input, window))
    window.input_panel.keeping_wanted.connect(keep.trigger)
    add_action(tools, _("Keep the result for the laboratory…"), partial(open_dialogs.keep_result, window))
    add_action(tools, _("&Update the inputs from the laboratory"), window.watch.update)
    add_action(tools, _("&Register of a folder…"), partial(open_dialogs.register, window))


def _fill_help_menu(window: MainWindow, help_: QMenu) -> None:
    add_action(help_, _("&Manual"), partial(open_dialogs.manual, window), "F1")
    add_action(help_, _("&Keys"), partial(open_dialogs.keys, window))
    add_action(help_, _("&Validate"), partial(open_dialogs.validate, window))
    add_action(help_, _("&About Kragten"), partial(open_dialogs.about, window))


def build_menus(window: MainWindow) -> None:
    """Give a window its menu bar and its tool bar."""
    bar = window.menuBar()
    file = bar.addMenu(_("&File"))
    edit = bar.addMenu(_("&Edit"))
    view = bar.addMenu(_("&View"))
    examples = _packaged_menu(window, _("E&xamples"), "examples")
    bar.addMenu(examples)
    file_group, report = _fill_file_menu(window, file)
    history_group = _fill_edit_menu(window, edit)
    present = _fill_view_menu(window, view)
    _fill_tools_menu(window, bar.addMenu(_("&Tools")))
    _fill_help_menu(window, bar.addMenu(_("&Help")))
    showing_group: Group = {"report": report, "present": present}
    side_group: Group = {"side": window.budget_page.side_shown}
    window.addToolBar(ToolBar(file_group, history_group, showing_group, side_group))
