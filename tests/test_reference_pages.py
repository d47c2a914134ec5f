"""The manual's lists are complete: warning codes, flags, column meanings, and the keys of JSON and of the files."""

import argparse
import ast
import dataclasses
import re
from collections import defaultdict

import pytest

import kragten
from kragten.basics.language import LANGUAGES, use_language
from kragten.basics.severity import WORST_FIRST
from kragten.files.toml import from_toml
from kragten.importing.headings import MEANINGS
from kragten.laboratory.register_row import COLUMNS
from kragten.samples.columns import meanings
from kragten_app.cli.arguments import command_parser
from support import ROOT, budget

WARNING_CLASSES = {"WarningMessage", "RowWarning", "BudgetWarning"}
KEYED_BY_NAME = {"results", "steps", "inputs", "lines", "contributions", "correlations", "sources"}


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def section(name, heading):
    """Return the text from a heading to the next one of its level or above."""
    marks = heading.split()[0]
    return re.split(rf"\n#{{1,{len(marks)}}} ", page(name).split(f"\n{heading}\n")[1])[0]


def quoted(text):
    return re.findall(r"`([^`]+)`", text)


def table_rows(text):
    return [line.strip("| ").split(" | ") for line in text.splitlines() if line.startswith("| `")]


def first_column(text):
    return [word for row in table_rows(text) for word in quoted(row[0])]


def code_arguments(node):
    """Return the expressions that a call gives as a warning's code."""
    if not isinstance(node, ast.Call):
        return []
    name = ast.unparse(node.func).split(".")[-1]
    if name not in {*WARNING_CLASSES, "replace"}:
        return []
    by_keyword = [keyword.value for keyword in node.keywords if keyword.arg == "code"]
    return by_keyword if name == "replace" else by_keyword or node.args[:1]


def texts_of(expression, assigned):
    """Return every text that an expression can be. One that cannot be followed fails the test."""
    match expression:
        case ast.Constant(value=text):
            return {text}
        case ast.IfExp(body=first, orelse=second):
            return texts_of(first, assigned) | texts_of(second, assigned)
        case ast.Attribute(attr="code"):  # another warning's code is passed on
            return set()
        case ast.Name(id=name) if name in assigned:
            return set().union(*(texts_of(value, assigned) for value in assigned[name]))
    pytest.fail(f"The code {ast.unparse(expression)} cannot be followed.")


def assignments(tree):
    assigned = defaultdict(list)
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name):
            assigned[node.targets[0].id].append(node.value)
    return assigned


@pytest.fixture(scope="module")
def codes_in_source():
    paths = [path for folder in ("kragten", "app") for path in (ROOT / folder).rglob("*.py")]
    trees = [ast.parse(path.read_text(encoding="utf-8")) for path in paths]
    by_module = [assignments(tree) for tree in trees]
    constants = defaultdict(list)
    for assigned in by_module:
        for name in filter(str.isupper, assigned):
            constants[name] += assigned[name]
    codes = set()
    for tree, assigned in zip(trees, by_module, strict=True):
        for node in ast.walk(tree):
            for argument in code_arguments(node):
                codes |= texts_of(argument, constants | assigned)
    return sorted(codes)


@pytest.mark.slow
def test_every_warning_code_is_listed_once_with_its_meaning_and_advice(codes_in_source):
    warnings = section("mathematics", "## Warnings")
    assert sorted(first_column(warnings)) == codes_in_source
    assert all(len(row) == 3 and all(row) for row in table_rows(warnings))


@pytest.mark.slow
def test_every_warning_code_has_one_rank(codes_in_source):
    assert sorted(WORST_FIRST) == codes_in_source


def commands():
    return next(each for each in command_parser()._actions if isinstance(each, argparse._SubParsersAction)).choices


def test_the_manual_has_each_command_with_its_own_flags():
    text = page("command-line")
    assert {word.split()[1] for word in first_column(text) if word.startswith("kragten ")} == set(commands())
    documented = set()
    for row in table_rows(text):
        flags = [word.split()[0] for word in quoted(row[0]) if word.startswith("-")]
        names = commands() if row[1] == "All" else quoted(row[1])
        documented |= {(name, flag) for name in names for flag in flags}
    real = {(name, flag) for name, parser in commands().items() for flag in parser._option_string_actions}
    assert documented == {(name, flag) for name, flag in real if flag not in ("-h", "--help")}


@pytest.mark.parametrize("language", LANGUAGES)
def test_help_explains_every_argument(language):
    with use_language(language):
        for parser in commands().values():
            assert parser.description and parser.format_help()
            assert [action.dest for action in parser._actions if not action.help] == []


def column_help(command):
    return set(re.findall(r"[\w()]+", commands()[command]._option_string_actions["--column"].help))


def test_the_meanings_of_an_imported_column_are_in_the_manual_and_the_help():
    assert sorted(first_column(section("command-line", "### Columns of an imported table"))) == sorted(MEANINGS)
    assert set(MEANINGS) <= column_help("import")


def test_the_meanings_of_a_column_of_samples_are_in_the_manual_and_the_help():
    real = meanings(budget("y = m", m=1))
    assert sorted(first_column(section("command-line", "### Columns of a table of samples"))) == sorted(real)
    assert set(real) <= column_help("batch")


def keys_in(data, is_keyed_by_name=False):
    if isinstance(data, list):
        for item in data:
            yield from keys_in(item)
    elif isinstance(data, dict):
        for key, value in data.items():
            if not is_keyed_by_name:
                yield key
            yield from keys_in(value, not is_keyed_by_name and key in KEYED_BY_NAME)


@pytest.mark.slow
def test_every_json_key_is_in_the_manual():
    paths = [*(ROOT / "resources/examples").glob("*.toml"), *(ROOT / "tests/files/saved").glob("*/*.toml")]
    budgets = [kragten.load(path) for path in paths if "laboratory" not in path.name]
    budgets.append(from_toml(re.search(r"(?s)```toml\n(.*?)```", page("file-format"))[1]))
    keys = {key for each in budgets for key in keys_in(kragten.as_dict(kragten.evaluate(each, trials=10_000)))}
    assert {"zeta", "read_back", "s_total", "relative_U"} <= keys
    assert keys - set(quoted(section("command-line", "## JSON"))) == set()


def test_every_key_of_a_budget_file_is_in_the_manual():
    records = [getattr(kragten, name) for name in kragten.__all__ if name not in ("Evaluation", "Source")]
    keys = {field.name for each in filter(dataclasses.is_dataclass, records) for field in dataclasses.fields(each)}
    example = re.search(r"(?s)```toml\n(.*?)```", page("file-format"))[1]
    assert keys - set(re.findall(r"\w+", example)) == set()


def test_every_column_of_the_register_is_in_the_manual():
    assert [key for key in COLUMNS if f"`{key}`" not in page("library")] == []
