"""The menus that add to an input, grouped by what the chemist has in hand. A new entry is a word in `GROUPS`."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QMenu

from kragten.basics.language import N_, _
from kragten.budget.factors import FACTORS, Factor
from kragten.laboratory.entries import Entry, validity
from kragten.shipped.ready_made import ReadyMade, ready_made
from kragten.sources import KINDS

from ..laboratory import LaboratoryWatch
from ..widgets.elements import add_action

_MOST_UNFOLDED = 12


class Group(NamedTuple):
    title: str
    keys: tuple[str, ...]
    folded: bool = False
    """Whether it is a submenu."""
    of_result: bool = False
    """Whether its keys are those of `FACTORS`, and not of `KINDS`."""


GROUPS = (
    Group(N_("A stated figure, for this input"), ("rectangular", "triangular", "expanded", "standard", "temperature")),
    Group(N_("Other stated figures"), ("interval", "resolution", "bounds", "u_shaped", "trapezoidal"), folded=True),
    Group(N_("Your own data, for this input"), ("readings", "line", "molar_mass")),
    Group(N_("Precision studies"), ("precision", "groups", "duplicates", "level", "horwitz"), folded=True),
    Group(N_("Sampling studies"), ("nested", "subsampling"), folded=True),
    Group(N_("Bias studies"), ("reference_material", "proficiency", "recovery", "comparison"), folded=True),
    Group(
        N_("For the whole result: adds its own input to the model"),
        ("repeatability", "corrected", "uncorrected"),
        of_result=True,
    ),
    Group(N_("Bias of the result"), ("reference_material", "proficiency", "comparison"), folded=True, of_result=True),
    Group(N_("Precision and sampling of the result"), ("control", "duplicates", "nested"), folded=True, of_result=True),
)


def _heading(menu: QMenu, title: str) -> None:
    """Not `addSection`, whose text some styles leave out."""
    menu.addSeparator()
    action, font = menu.addAction(title), menu.font()
    font.setBold(True)
    action.setFont(font)
    action.setEnabled(False)


def source_menu(add_kind: Callable[[str], object], add_factor: Callable[[Factor], object]) -> QMenu:
    menu = QMenu()
    for group in GROUPS:
        own = menu.addMenu(_(group.title)) if group.folded else menu
        if not group.folded:
            _heading(menu, _(group.title))
        for key in group.keys:
            if group.of_result:
                factor = FACTORS[key]
                add_action(own, f"{_(factor.have)}\t{_(KINDS[factor.kind].taught)}", partial(add_factor, factor))
            else:
                add_action(own, f"{_(KINDS[key].have)}\t{_(KINDS[key].taught)}", partial(add_kind, key))
    return menu


def ready_menu(
    add: Callable[[ReadyMade], object],
    watch: LaboratoryWatch,
    take: Callable[[Entry], object],
    keep: Callable[[], object],
) -> QMenu:
    """Filled each time that it opens, because the laboratory's file changes."""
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
        own = menu.addMenu(_("Its inputs")) if len(watch.entries) > _MOST_UNFOLDED else menu
        for _key, entry in sorted(watch.entries.items()):
            add_action(own, f"{entry.name}\t{validity(entry)}".replace("&", "&&"), partial(take, entry))
        add_action(menu, _("Keep this input for the laboratory…"), keep)

    menu.aboutToShow.connect(fill)
    return menu
