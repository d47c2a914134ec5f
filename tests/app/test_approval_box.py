"""Approving a budget in the window, and what an edit then does."""

from kragten import load
from kragten.budget.approval import standing_approval


def approve(app):
    details = app.page("report")
    assert not details.approval.approve_button.isEnabled()
    app.fill(details.approval.name, "QA")
    return details


def test_an_edit_ends_the_approval_and_undo_brings_it_back(app):
    details = approve(app)
    assert details.approval.state.text().startswith("Approved by QA")
    app.fill(details.form.fields["matrix"], "Soil")
    assert "ends the approval by QA" in app.banner
    assert any("Not approved" in message for message in app.messages)
    app.click_button("Undo", app.window.banner)
    assert details.approval.state.text().startswith("Approved by QA")
    assert not any("Not approved" in message for message in app.messages)


def test_saving_an_edit_keeps_the_approved_file(app, tmp_path):
    app.next_file = tmp_path / "a.xlsx"
    details = approve(app)
    app.press("Ctrl+S")
    app.fill(details.form.fields["procedure"], "SOP 12")
    app.press("Ctrl+S")
    (copy,) = tmp_path.glob("a (approved *).xlsx")
    assert copy.name in app.banner
    assert standing_approval(load(copy)).by == "QA"
    assert (load(tmp_path / "a.xlsx").procedure, load(tmp_path / "a.xlsx").approval) == ("SOP 12", None)


def test_a_plain_u_takes_a_basis(app):
    app.press("Ctrl+N")
    app.type("y = a\n2\n0.1\n")
    app.fill(app.window.input_panel.form.fields["basis"], "Certificate 17")
    assert app.window.document.budget.inputs[0].basis == "Certificate 17"
