import ast
import gettext
import re
import runpy
from collections import defaultdict
from string import Formatter

import openpyxl
import pytest
from babel.messages.pofile import read_po
from files.every_kind import EVERYTHING, UNFINISHED

import kragten
from kragten.basics.language import use_language
from kragten.files.load_and_save import open_budget
from kragten.shipped import catalogue
from support import ROOT, example, result, run_command

FOLDER = ROOT / "resources" / "locale" / "es"
with (FOLDER / "kragten.po").open("rb") as stream:
    SPANISH = {message.id: message.string for message in read_po(stream) if message.id}


@pytest.mark.slow
def test_every_text_is_translated_and_compiled():
    wanted = runpy.run_path(str(ROOT / "packaging" / "translations.py"))["messages"]()
    with (FOLDER / "kragten.mo").open("rb") as compiled:
        catalogue = gettext.GNUTranslations(compiled)
    assert [text for text in wanted if not SPANISH.get(text)] == []
    assert {text: catalogue.gettext(text) for text in wanted} == SPANISH


def test_translations_keep_their_blanks_and_their_keys():
    def marks(text):
        return {name for _text, name, _form, _how in Formatter().parse(text) if name}, text.count("&")

    assert [text for text in SPANISH if marks(text) != marks(SPANISH[text])] == []


@pytest.mark.slow
def test_no_sentence_in_the_source_escapes_translation():
    loose = defaultdict(list)
    for path in [*(ROOT / "kragten").rglob("*.py"), *(ROOT / "app").rglob("*.py")]:
        tree = ast.parse(path.read_bytes())
        documentation = {id(node.value) for node in ast.walk(tree) if isinstance(node, ast.Expr)}
        for node in ast.walk(tree):
            text = node.value if isinstance(node, ast.Constant) and id(node) not in documentation else None
            if isinstance(text, str) and re.match(r"&?[A-Z][a-z]+( [a-z]+)+\b", text) and text not in SPANISH:
                loose[path.name].append(text)
    assert loose == {}


@pytest.mark.slow
@pytest.mark.parametrize(("saved", "opened"), [("es", "en"), ("en", "es")])
@pytest.mark.parametrize("record", [EVERYTHING, UNFINISHED], ids=["everything", "unfinished"])
def test_a_workbook_opens_in_the_other_language(tmp_path, record, saved, opened):
    with use_language(saved):
        kragten.save(record, path := tmp_path / "b.xlsx")
    with use_language(opened):
        found = open_budget(path)
    assert (found.budget, found.warnings) == (record, ())
    assert openpyxl.load_workbook(path).sheetnames[0] == {"es": "Presupuesto", "en": "Budget"}[saved]


@pytest.mark.parametrize("name", catalogue.names("examples"))
def test_a_translated_example_has_the_same_figures(name):
    with use_language("es"):
        translated = example(name)
    assert translated.title != example(name).title
    assert result(translated).statement == result(example(name)).statement.replace("year", "año")


@pytest.mark.slow
def test_the_command_follows_the_system(tmp_path):
    kragten.save(example("quam-a1"), path := tmp_path / "b.toml")
    assert "Factor de cobertura k" in run_command("evaluate", path, LANGUAGE="es_CO").stdout
    assert "Coverage factor k" in run_command("evaluate", path, "--language", "en", LANGUAGE="es_CO").stdout
