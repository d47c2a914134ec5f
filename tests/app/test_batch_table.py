"""QUAM A1 is open: c = 1000 m P / V, with P = 0.9999 and V = 100 mL."""

from PySide6.QtCore import Qt


def texts(model, column):
    return [model.text(row, column) for row in range(model.rowCount())]


def marks(model):
    return [model.headerData(row, Qt.Orientation.Vertical) for row in range(model.rowCount())]


def opened(app):
    return app.page("samples")


def test_samples_are_typed_into_the_empty_table(app):
    tool = opened(app)
    assert [tool.model.text(-1, column) for column in range(4)] == ["Sample", "P", "m", "V"]
    app.type("007\t\t50,00\n008\t\t25\n")
    assert texts(tool.model, 0) == ["007", "008", ""] and texts(tool.model, 2) == ["50,00", "25", ""]
    assert texts(tool.model, 4) == ["499.95", "249.975", ""]
    assert "Columns used: m." in tool.notes.text() and not tool.problem.text()


def test_a_failing_row_is_marked_and_corrected_and_the_correction_undone(app):
    tool = opened(app)
    budget = app.document.budget
    app.paste("Muestra\tm\nA\t100,28\nB\t5O\nC\tnd\n")
    assert marks(tool.model) == ["2", "✖ 3", "4", "5"]
    app.click_cell(1, 1, tool.table)
    app.type("50\n")
    assert marks(tool.model) == ["2", "3", "4", "5"] and texts(tool.model, 2)[1] == "499.95"
    app.press("Ctrl+Z")
    assert texts(tool.model, 1)[1] == "5O" and app.document.budget is budget


def test_a_column_of_figures_is_pasted_in_place_and_a_cell_cleared(app):
    tool = opened(app)
    app.paste("Sample\tm\nA\t1\nB\t2\n")
    app.click_cell(1, 1, tool.table)
    app.paste("20\n30\n")
    assert texts(tool.model, 2) == ["9.999", "199.98", "299.97", ""]
    app.press("Delete")
    assert marks(tool.model)[1] == "✖ 3"
    app.paste("1\t2\t3\n")
    assert "does not fit" in tool.problem.text()


def test_a_file_that_is_refused_can_be_corrected_and_is_itself_untouched(app, tmp_path):
    app.next_file = tmp_path / "day.csv"
    app.next_file.write_text(text := "Sample;m\nA;1,234\n")
    tool = opened(app)
    app.click_button("Open…", tool)
    assert "two ways" in tool.problem.text() + tool.model.text(0, tool.model.columnCount() - 1)
    app.click_cell(0, 1, tool.table)
    app.type("1.234\n")
    assert texts(tool.model, 2)[0] == "12.33877" and app.next_file.read_text() == text
