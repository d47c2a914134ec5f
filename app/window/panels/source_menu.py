"""The menus that add to an input, grouped by what the chemist has in hand."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QMenu

from kragten.basics.language import N_, _
from kragten.budget.factors import FACTORS, Factor
from kragten.laboratory.entries import Entry, validity
from kragten.shipped.ready_made import ReadyMade, ready_made
from kragten.sources import KINDS
from kragten.sources.kind import MenuGroup

from ..laboratory import LaboratoryWatch
from ..widgets.elements import add_action

_MOST_UNFOLDED = 12


class Group(NamedTuple):
    """A heading of the menu, with the keys of what is listed under it."""

    title: str
    keys: tuple[str, ...]
    folded: bool = False
    """Whether it is a submenu."""
    of_result: bool = False
    """Whether its keys are those of `FACTORS`, and not of `KINDS`."""


def group_of_kinds(heading: MenuGroup) -> Group:
    """Return the menu's group for the kinds that declare this heading."""
    kinds = [kind for kind in KINDS.values() if kind.menu_group is heading]
    kinds.sort(key=lambda kind: kind.menu_order)
    folded = heading not in (MenuGroup.STATED, MenuGroup.DATA)
    return Group(heading.value, tuple(kind.key for kind in kinds), folded)


GROUPS = (
    *map(group_of_kinds, MenuGroup),
    Group(
        N_("For the whole result: adds its own input to the model"),
        ("repeatability", "corrected", "uncorrected"),
        of_result=True,
    ),
    Group(N_("Bias of the result"), ("reference_material", "proficiency", "comparison"), folded=True, of_result=True),
    Group(N_("Precision and sampling of the result"), ("control", "duplicates", "nested"), folded=True, of_result=True),
)


def _heading(menu: QMenu, title: str) -> None:
    """Add a bold heading to a menu. Some styles leave out the text of Qt's `addSection`."""
    menu.addSeparator()
    action = menu.addAction(title)
    font = menu.font()
    font.setBold(True)
    action.setFont(font)
    action.setEnabled(False)


def source_menu(add_kind: Callable[[str], object], add_factor: Callable[[Factor], object]) -> QMenu:
    """Return the menu of the kinds of source, and of the factors for the whole result."""
    menu = QMenu()
    for group in GROUPS:
        parent = menu.addMenu(_(group.title)) if group.folded else menu
        if not group.folded:
            _heading(menu, _(group.title))
        for key in group.keys:
            if group.of_result:
                factor = FACTORS[key]
                add_action(
                    parent,
                    f"{_(factor.menu_label)}\t{_(KINDS[factor.kind].distribution_label)}",
                    partial(add_factor, factor),
                )
            else:
                add_action(
                    parent, f"{_(KINDS[key].menu_label)}\t{_(KINDS[key].distribution_label)}", partial(add_kind, key)
                )
    return menu


def ready_menu(
    add: Callable[[ReadyMade], object],
    watch: LaboratoryWatch,
    take: Callable[[Entry], object],
    keep: Callable[[], object],
) -> QMenu:
    """Return the menu of ready-made inputs. It is filled each time it opens, as the laboratory's file changes."""
    menu = QMenu()

    def fill() -> None:
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        menu.clear()
        groups = {"": menu}
        for ready in ready_made():
            if ready.group not in groups:
                groups[ready.group] = menu.addMenu(ready.group)
            add_action(groups[ready.group], ready.label, partial(add, ready))
        _heading(menu, _("Our laboratory"))
        if watch.problem:
            menu.addAction(_("Its file cannot be read")).setEnabled(False)
        parent = menu.addMenu(_("Its inputs")) if len(watch.entries) > _MOST_UNFOLDED else menu
        for _key, entry in sorted(watch.entries.items()):
            add_action(parent, f"{entry.name}\t{validity(entry)}".replace("&", "&&"), partial(take, entry))
        add_action(menu, _("Keep this input for the laboratory…"), keep)

    menu.aboutToShow.connect(fill)
    return menu
