"""What several test files share."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest
from hypothesis import strategies as st

from kragten import Budget, BudgetError, Input, Source, evaluate
from kragten.shipped import catalogue
from kragten.spreadsheet.calculator import Calculator
from kragten.spreadsheet.syntax import Address, parse

ROOT = Path(__file__).parent.parent


def example(name):
    return catalogue.packaged("examples", name)


def budget(model, **inputs):
    """budget("y = a * b", a=(2, 0.1), b=3)"""
    return Budget(model, [Input(name, *(x if isinstance(x, tuple) else (x,))) for name, x in inputs.items()])


def with_source(kind, value=None, unit="", lines=(), **fields):
    return Budget("y = x", [Input("x", value, unit=unit, sources=[Source("s", kind, **fields)])], lines=lines)


def result(record, **options):
    return next(iter(evaluate(record, **options).results.values()))


def codes(record, **options):
    return {warning.code for warning in evaluate(record, **options).warnings}


def refusal(record, **options):
    with pytest.raises(BudgetError) as caught:
        evaluate(record, **options)
    return str(caught.value)


def printed(text):
    """A published figure, to half a unit of its last digit."""
    mantissa, _e, power = text.partition("e")
    return pytest.approx(float(text), abs=0.5001 * 10.0 ** (int(power or 0) - len(mantissa.partition(".")[2])))


def program(name):
    """On Linux, packaging/run.py installs what the tests need, so a missing one is a failure."""
    if sys.platform != "linux" and not shutil.which(name):
        pytest.skip(f"needs {name}")
    return name


def pdf_text(path):
    command = [program("pdftotext"), "-layout", "-enc", "UTF-8", path, "-"]
    return subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout


def libreoffice(paths, folder, to="xlsx", strip=True):
    """Have LibreOffice compute and save workbooks. It trusts stored values, so openpyxl strips them first."""
    folder = Path(folder)
    (folder / "in").mkdir(parents=True)
    for path in paths:
        if strip:
            openpyxl.load_workbook(path).save(folder / "in" / path.name)
        else:
            shutil.copy(path, folder / "in")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        program("soffice"),
        profile,
        "--headless",
        "--convert-to",
        to,
        "--outdir",
        folder,
        *(folder / "in").iterdir(),
    ]
    subprocess.run(command, check=True, capture_output=True, timeout=600, env=os.environ | {"LC_ALL": "C.UTF-8"})
    return [folder / f"{path.stem}.{to}" for path in paths]


def named(path, name):
    book = openpyxl.load_workbook(path, data_only=True)
    sheet, cell = next(book.defined_names[name].destinations)
    return book[sheet][cell].value


def recalculated(book, name):
    """A named cell of an open book, by our own calculator."""
    area = parse("=" + book.names["", name])
    return Calculator(book).value(Address(area.sheet, area.top, area.left))


def edit_workbook(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def row_of(sheet, label, column=1):
    return next(cell.row for (cell,) in sheet.iter_rows(min_col=column, max_col=column) if cell.value == label)


def run_command(*words, cwd=None, **environment):
    """The real command, with no display."""
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    variables = {key: value for key, value in os.environ.items() if key not in hidden} | environment
    command = [sys.executable, "-m", "kragten_app", *map(str, words)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=variables, cwd=cwd, timeout=300)


def expressions(names=("a", "b", "c"), smooth=False):
    """Model text that is defined for all real inputs."""
    forms = [
        "({} + {})",
        "({} - {})",
        "{} * {}",
        "{} / (2 + {}^2)",
        "(-{}^2)",
        "(-{})",
        "sin({})",
        "cos({})",
        "atan({})",
    ]
    forms += ["sqrt(1 + {}^2)", "ln(2 + {}^2)", "log(3 + {}^2)", "exp(sin({}))", "(2 + {}^2)^cos({})", "tan(sin({}))"]
    forms += [
        "asin(sin({}) / 2)",
        "acos(cos({}) / 3)",
        "average({}; {})",
        "sum({}; pi)",
        "2^-cos({})",
        "({} - ({} - 1))",
    ]
    forms += [] if smooth else ["abs({})", "min({}; {} + 0.37)", "max({}; {} - 0.21)"]

    def grow(parts):
        return st.builds(lambda form, x, y: f"({form.format(x, y)})", st.sampled_from(forms), parts, parts)

    return st.recursive(st.sampled_from([*names, *names, "0,5", "3"]), grow, max_leaves=8)


def drawn(strategy, count):
    """Seeded examples as a list, for tests that need one LibreOffice run for all of them."""
    from hypothesis import Phase, given, settings

    found = []

    @settings(max_examples=count, phases=[Phase.generate])
    @given(strategy)
    def collect(item):
        found.append(item)

    collect()
    return found
