import re
from dataclasses import replace

import docx
import pytest
from files.every_kind import EVERYTHING, METHODS, STUDIES
from openxml_audit import OpenXmlValidator
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QApplication

import kragten
from kragten import Budget, Input, MonteCarlo, Source
from kragten.basics.numerals import set_decimal_mark
from kragten.budget.approval import approve
from kragten.budget.fingerprint import fingerprint
from kragten.evaluation.examine import examine
from kragten.shipped import self_check
from kragten_app.report.paper import Paper, Table
from kragten_app.report.source_data import add_sources
from support import example, pdf_text, run_command


def report(record, folder, *options):
    kragten.save(record, folder / "b.toml")
    done = run_command("convert", folder / "b.toml", folder / "r.pdf", *options)
    assert done.returncode == 0
    assert [line for line in done.stderr.splitlines() if not line.startswith(("Warning (", "Aviso ("))] == []
    return re.sub(r"[ \n]+", " ", pdf_text(folder / "r.pdf"))


@pytest.mark.slow
def test_the_report_gives_what_gum_7_2_7_asks(tmp_path):
    text = report(replace(example("gum-h2"), analyst="<b>Ana</b> & co", monte_carlo=MonteCarlo(2000)), tmp_path)
    inputs, correlations, dof, model = "1 5.007 2 4.994", "r(V, I) −0.35", "Effective degrees of freedom 4", "cos"
    for words in (
        inputs,
        correlations,
        dof,
        model,
        "Sensitivity",
        "<b>Ana</b> & co",
        "Monte Carlo",
        "Reviewed by",
        kragten.__version__,
    ):
        assert words in text


@pytest.mark.slow
def test_a_decision_comes_with_its_rule_and_limits(tmp_path):
    text = report(example("conformity"), tmp_path)
    assert all(words in text for words in ("Does not conform", "Guarded acceptance, r = 1", "at most 0.5 mg/kg"))


@pytest.mark.slow
def test_a_wide_sheet_is_split_and_loses_no_column(tmp_path):
    inputs = [Input(f"x{n}", 1000 + n, 0.125) for n in range(40)]
    text = report(Budget("y = " + " + ".join(x.name for x in inputs), inputs), tmp_path)
    assert "part 2 of" in text and all(f"{1000 + n}.125" in text for n in range(40))


def laboratory_budget():
    return replace(example("quam-a1-sources"), laboratory="Aguas <i>&</i> Co", document="PNT-014", revision="3")


def logo_in(folder):
    image = QImage(120, 60, QImage.Format.Format_RGB32)
    image.fill(QColor("teal"))
    image.save(str(folder / "mark.jpg"))
    return folder / "mark.jpg"


@pytest.mark.slow
def test_every_page_is_the_laboratorys_and_each_source_has_its_row(tmp_path):
    text = report(laboratory_budget(), tmp_path, "--logo", logo_in(tmp_path))
    pages = text.split("\f")[:-1]
    assert len(pages) > 1
    for number, page in enumerate(pages, 1):
        assert "Aguas <i>&</i> Co" in page and "PNT-014, Revision 3" in page
        assert "QUAM A1, from its sources" in page and f"Fingerprint {fingerprint(laboratory_budget())}" in page
        assert f"page {number} of {len(pages)}" in page
    assert "Calibration ± 0.1 triangular √6 0.0408" in text  # 0.1 / √6
    assert "U relative to the value 0.17 %" in text and "c_Cd" not in text


@pytest.mark.slow
def test_a_source_can_be_recomputed_from_its_table(tmp_path):
    source = Source("Runs", "pooled", sds=[0.3, 0.4], counts=[5, 5], basis="Validation V-12")
    inputs = [Input("a", 10, unit="g", sources=[source]), Input("b", 2, 0.1, basis="Handbook")]
    text = report(Budget("y = a / b", inputs, procedure="ISO 8288", matrix="Water"), tmp_path)
    for words in (
        "Procedure ISO 8288 Matrix Water",
        "Uncertainty propagated by Kragten",
        "b 0.1 B Handbook",
        "Table 2. a: Runs (Pooled series) No. s of each series (g) Results in each series 1 0.3 5 2 0.4 5",
        "Type A or B A Replicates in a routine result 1 Basis Validation V-12",
        "Clause GUM 4.2.4, H.3.6",
        "u = 0.3536 g; ν = 8",  # √((0.09 + 0.16)/2)
        "is Kragten's difference",
    ):
        assert words in text


@pytest.mark.slow
def test_an_approval_is_reported_only_for_the_entries_that_were_approved(tmp_path):
    approved = approve(example("quam-a1"), "Quality manager", "2026-03-02")
    assert "Approved by Quality manager (2026-03-02)" in report(approved, tmp_path)
    text = report(replace(approved, revision="4"), tmp_path)
    assert "Not approved" in text and "Approved by Quality manager" not in text


@pytest.mark.slow
@pytest.mark.parametrize(("language", "tag"), [("en", "en-GB"), ("es", "es-ES")])
def test_the_word_file_has_its_language_and_words_for_its_pictures(tmp_path, language, tag):
    kragten.save(example("quam-a5-data"), tmp_path / "b.toml")
    assert run_command("convert", tmp_path / "b.toml", tmp_path / "r.docx", "--language", language).returncode == 0
    assert OpenXmlValidator().validate(tmp_path / "r.docx").errors == []
    document = docx.Document(tmp_path / "r.docx")
    assert set(document.styles.element.xpath(".//w:lang/@w:val")) == {tag}
    assert document.settings.element.xpath("w:compat/*[@w:name='compatibilityMode']/@w:val") == ["15"]
    descriptions = document.element.xpath("//wp:docPr/@descr")
    assert len(descriptions) == len(document.inline_shapes) > 3 and all(descriptions)
    assert fingerprint(example("quam-a5-data")) in document.sections[0].footer.paragraphs[1].text


@pytest.mark.slow
def test_long_figures_shrink_the_table_and_keep_its_words_whole(tmp_path):
    source = Source("Certificado", "rectangular", half_width=1.234e-7, times=2)
    inputs = [Input("a", 1.234567891e-6, unit="mg KOH/(100 g·min)", sources=[source]), Input("b", 123456.789, 0.1)]
    text = report(Budget("y = a * b", inputs), tmp_path, "--language", "es")
    assert "Certificado ± 0.0000001234 rectangular √3/√2 0.000000101" in text  # 1.234e-7 × √(2/3)


@pytest.mark.slow
def test_the_word_file_is_valid_and_has_real_tables(tmp_path):
    kragten.save(laboratory_budget(), tmp_path / "b.toml")
    done = run_command("convert", tmp_path / "b.toml", tmp_path / "r.docx", "--logo", logo_in(tmp_path))
    assert (done.returncode, done.stderr) == (0, "")
    assert OpenXmlValidator().validate(tmp_path / "r.docx").errors == []
    document = docx.Document(tmp_path / "r.docx")
    table = next(table for table in document.tables if table.cell(0, 0).text == "Quantity / source")
    assert table.rows[0]._tr.xpath("w:trPr/w:tblHeader")
    rows = [[cell.text for cell in row.cells][:7] for row in table.rows]
    assert ["Temperature", "", "", "± 0.084", "rectangular", "√3", "0.0485"] in rows
    assert "c_Cd = 1000 * m * P / V" in document.element.xpath("//wp:docPr/@descr")
    head, foot = document.sections[0].header, document.sections[0].footer
    assert "Aguas <i>&</i> Co" in head.paragraphs[0].text and head._element.xpath(".//w:drawing")
    assert foot._element.xpath(".//w:fldSimple/@w:instr") == ["PAGE", "NUMPAGES"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("out", "logo", "cause"),
    [
        ("r.pdf", "b.toml", "as a picture"),
        ("r.docx", "none.png", "no such file"),
        ("r.toml", "b.toml", "Only a report"),
    ],
)
def test_a_logo_that_cannot_be_used_is_refused(tmp_path, out, logo, cause):
    kragten.save(example("quam-a1"), tmp_path / "b.toml")
    done = run_command("convert", tmp_path / "b.toml", tmp_path / out, "--logo", tmp_path / logo)
    assert (done.returncode, cause in done.stderr, (tmp_path / out).exists()) == (2, True, False)


def test_the_window_remembers_the_logo_and_saves_for_word(app, tmp_path):
    app.press("Ctrl+P")
    app.next_file = logo_in(tmp_path)
    app.click_button("Logo…")
    app.next_file.unlink()
    app.activate(app.window)
    app.press("Ctrl+P")
    app.next_file = tmp_path / "r.docx"
    for logos in (1, 0):
        app.click_button("Save for Word…")
        assert len(docx.Document(app.next_file).sections[0].header._element.xpath(".//w:drawing")) == logos
        app.click_button("Remove logo")


@pytest.mark.slow
def test_the_budget_table_is_copied_for_word_and_for_a_spreadsheet(app):
    app.document.open(Budget("y = -2 * V_a", [Input("V_a", 1.5, 0.25, description="=1+1 <b>")]))
    set_decimal_mark(",")
    app.menu("Edit", "Copy the budget table")
    copied = QApplication.clipboard().mimeData()
    text, html = copied.text(), copied.html()
    QApplication.clipboard().clear()
    row = ["V_a", "'=1+1 <b>", "1,5", "", "0,25", "normal", "1", "0,250", "∞", "-2", "-0,500", "100,0 %"]
    assert text.split("\n")[1].split("\t") == row
    assert "V<sub>a</sub>" in html and "&lt;b&gt;" in html and "(33 %)" in html


@pytest.mark.slow
def test_validate_passes_and_explains_each_misprint():
    done = run_command("validate")
    assert done.returncode == 0 and re.search(r"\d{4}-\d\d-\d\d", done.stdout)
    assert re.search(r"QUAM A1 +U\(c_Cd\) +1.8 +1.727 +see note 1", done.stdout)


@pytest.mark.parametrize("fault", [1.001, float("nan")])
def test_validate_fails_when_the_engine_is_wrong(monkeypatch, fault):
    from kragten.propagation import propagator

    right = propagator.differences
    monkeypatch.setattr(propagator, "differences", lambda row: right(row) * fault)
    assert not self_check.validate().passed


@pytest.mark.parametrize("budget", [EVERYTHING, METHODS, STUDIES])
def test_every_kind_of_source_has_its_numbered_table(budget):
    paper = Paper("")
    add_sources(paper, examine(budget))
    labels = [row[0] for block in paper.blocks if isinstance(block, Table) and not block.headed for row in block.rows]
    count = sum(len(item.sources) for item in budget.inputs)
    assert labels.count("Clause") == labels.count("Type A or B") == count <= paper.numbered_tables
