"""The document under any order of edits, with models typed key by key over one another."""

import os
import tempfile
from functools import partial
from itertools import count
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from kragten import Budget, Decision
from kragten.budget import edits, results_of, stated_edits
from kragten.files.load_and_save import open_budget, save_budget
from kragten.model.parser import parse_model
from kragten.model.tree import PI
from kragten.shipped import catalogue
from kragten.shipped.ready_made import apply_ready_made, ready_made
from kragten.sources import KINDS
from kragten.sources.source import pinned
from kragten_app.window.document import Document
from kragten_app.window.sheet.model_typing import ModelTyping
from kragten_app.window.sheet.sheet_model import SheetModel
from kragten_app.window.table.table_model import TableModel

STARTS = ["quam-a1", "quam-a1-sources", "conformity", "gum-h2", "gum-h3", "quam-a5-data", "quam-a2"]
names = st.sampled_from(["y", "c", "c_Cd", "m", "P", "V", "Vb", "R", "x", "m(KHP)", "ΔT", "V'", "pi", "c0", "A1"])
expressions = st.recursive(
    names | st.sampled_from(["1000", "0,5", "2e-3"]),
    lambda inner: (
        st.builds("{} {} {}".format, inner, st.sampled_from("+-*/^"), inner)
        | st.builds("{}({})".format, st.sampled_from(["", "sqrt", "ln"]), inner)
    ),
    max_leaves=4,
)
lines = st.builds("{} = {}".format, names, expressions)
models = st.lists(lines, min_size=1, max_size=3).map("\n".join)
numbers = st.sampled_from(
    [
        "1",
        "0",
        "-2,5",
        "100,28 mg",
        "0.5%",
        "± 0.1",
        "5 ± 0.2 mL",
        "1,250",
        "2×10^-3",
        "",
        "nd",
        "=1+1",
        "V * 0.01",
        "20 µL",
    ]
)
blocks = st.lists(st.lists(numbers, min_size=1, max_size=3).map("\t".join), min_size=1, max_size=3).map("\n".join)
tables = st.builds("Name\tValue\tu\n{}\t2\t0.1\n{}\t{}\t0.2\n".format, names, names, numbers)
places = st.integers(0, 59)
with_inputs = precondition(lambda self: self.budget.inputs)


class Editing(RuleBasedStateMachine):
    @initialize(start=st.sampled_from([*STARTS, ""]))
    def start(self, start):
        self.first = catalogue.packaged("examples", start) if start else Budget()
        self.document = Document(self.first)
        self.typing, self.sheet, self.runs = ModelTyping(self.document), SheetModel(self.document), count()
        self.offers, self.table = [], TableModel(self.document, self.sheet)
        self.document.changed.connect(self.offers.clear)
        self.document.said.connect(lambda _message, offers: self.offers.extend(offers))

    @property
    def budget(self):
        return self.document.budget

    def type(self, texts):
        run = next(self.runs)
        for text in texts:
            self.typing.type(text, run)
            assert self.budget.model == Budget(text).model
        self.typing.finish()
        model = parse_model(self.budget.model)
        if model.names and not model.problems:
            assert set(model.free_names) <= {*PI, *(item.name for item in self.budget.inputs)}
            assert {result.name for result in results_of(self.budget)} <= set(model.names)

    def on_input(self, place, change):
        self.document.edit("", lambda budget: change(budget, place % len(budget.inputs)))

    @rule(text=models, unfinished=st.integers(0, 3))
    def type_over(self, text, unfinished):
        own = [item for item in self.budget.inputs if item.value is not None and item not in self.first.inputs]
        self.type(text[:n] for n in range(1, len(text) + 1 - unfinished))
        assert all(item in self.budget.inputs for item in own)

    @rule(text=lines.map("\n{}".format) | names | st.sampled_from([" * f", "(", "=", "#"]), at=places | st.just(9999))
    def type_into(self, text, at):
        model = self.budget.model
        self.type(model[:at] + text[:n] + model[at:] for n in range(1, len(text) + 1))

    @rule(at=places, keys=st.integers(1, 12))
    def rub_out(self, at, keys):
        model = self.budget.model
        self.type(model[: max(at - n, 0)] + model[at:] for n in range(1, keys + 1))

    @precondition(lambda self: self.offers)
    @rule(which=places)
    def take_an_offer(self, which):
        self.offers[which % len(self.offers)][1]()

    @with_inputs
    @rule(place=places, name=names | st.sampled_from(["", "2x", "sqrt"]))
    def rename(self, place, name):
        self.on_input(place, partial(edits.rename_input, new=name))

    @with_inputs
    @rule(place=places)
    def delete(self, place):
        self.on_input(place, edits.delete_input)

    @with_inputs
    @rule(place=places, row=st.integers(0, 1), text=numbers)
    def enter(self, place, row, text):
        self.sheet.setData(self.sheet.index(row, 1 + place % len(self.budget.inputs)), text)

    @with_inputs
    @rule(place=places, column=st.integers(0, 5), text=numbers, kind=st.sampled_from(list(stated_edits.DISTRIBUTIONS)))
    def enter_in_the_table(self, place, column, text, kind):
        for row in self.table.rows[place % max(len(self.table.rows), 1) :][:1]:
            if self.table.has_list(row, column):
                self.document.edit(
                    "", partial(stated_edits.with_distribution, index=row.input, position=row.source, kind=kind)
                )
            else:
                self.table.enter(row, column, text)

    @rule(text=blocks | tables, row=st.integers(0, 2), column=st.integers(0, 3))
    def paste(self, text, row, column):
        self.sheet.paste(text, row, column)

    @with_inputs
    @rule(place=places, kind=st.sampled_from(list(KINDS)), typed=st.lists(numbers, max_size=3))
    def add_source(self, place, kind, typed):
        def fill(budget, index):
            *_others, source = sources = budget.inputs[index].sources
            fields = [field for field in KINDS[kind].fields if field.form in ("number", "width", "series", "table")]
            for field, text in zip(fields, typed, strict=False):
                value = {"series": typed, "table": [typed[:2], typed[1:]]}.get(field.form, text)
                source = pinned(source.with_changes({field.key: value}))
            return edits.with_source(budget, index, len(sources) - 1, source)

        self.on_input(place, partial(edits.add_source_of_kind, kind=kind))
        self.on_input(place, fill)

    @with_inputs
    @rule(place=places, ready=st.sampled_from(ready_made()))
    def add_ready_made(self, place, ready):
        self.on_input(place, partial(apply_ready_made, ready=ready))

    @with_inputs
    @rule(place=places)
    def remove_source(self, place):
        self.on_input(place, partial(edits.with_source, position=0, source=None))

    @precondition(lambda self: self.budget.lines)
    @rule()
    def delete_line(self):
        self.document.edit("", partial(edits.delete_line, index=0))

    @rule(unit=st.sampled_from(["", "mg/L"]), decision=st.sampled_from([None, Decision(upper=125)]))
    def describe_the_result(self, unit, decision):
        self.document.edit("", partial(edits.with_result, name=self.document.result, unit=unit, decision=decision))

    @rule(steps=st.integers(1, 3))
    def undo(self, steps):
        for _step in range(steps):
            self.document.history.undo()

    @rule()
    def redo(self):
        self.document.history.redo()

    @rule(suffix=st.sampled_from([".toml", ".xlsx"]))
    def save_and_reopen(self, suffix):
        with tempfile.TemporaryDirectory() as folder:
            save_budget(self.budget, path := Path(folder) / f"budget{suffix}")
            assert open_budget(path).budget == self.budget

    @invariant()
    def the_sheet_can_be_shown(self):
        self.sheet.refresh()
        for row in range(self.sheet.rowCount()):
            for column in range(self.sheet.columnCount()):
                assert isinstance(self.sheet.grid.text(row, column), str)

    @invariant()
    def the_table_can_be_shown(self):
        self.table.refresh()
        for row in self.table.rows:
            assert all(isinstance(self.table.text(row, column), str) for column in range(self.table.columnCount()))

    def teardown(self):
        if not hasattr(self, "document"):
            return
        self.save_and_reopen(".toml")
        self.save_and_reopen(".xlsx")
        history, last, index = self.document.history, self.budget, self.document.history.index()
        history.setIndex(0)
        assert self.budget == self.first
        history.setIndex(index)
        assert self.budget == last


@pytest.mark.slow
def test_any_editing_is_kept_undone_and_saved(qapp):
    """For a longer search, set KRAGTEN_EDITING_RUNS."""
    runs = int(os.environ.get("KRAGTEN_EDITING_RUNS", "25"))
    run_state_machine_as_test(Editing, settings=settings(max_examples=runs, stateful_step_count=20))
