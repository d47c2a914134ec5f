"""The manual's commands, code and links."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

import kragten
from kragten.files.toml import from_toml
from kragten.sources import KINDS
from support import ROOT, budget, result, run_command

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


def blocks(language):
    found = [x for path in PAGES for x in re.findall(rf"(?s)```{language}\n(.*?)```", path.read_text(encoding="utf-8"))]
    assert found
    return found


@pytest.fixture
def checkout(tmp_path):
    for folder in ("resources/examples", "docs/samples"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    return tmp_path


@pytest.mark.slow
def test_the_commands_run(checkout):
    for line in "".join(blocks("sh")).splitlines():
        program, *words = shlex.split(line)
        done = run_command(*words, cwd=checkout)
        assert (program, done.returncode) == ("kragten", 0), done.stderr


def test_the_code_runs(checkout):
    for code in blocks("python"):
        assert subprocess.run([sys.executable, "-c", code], cwd=checkout).returncode == 0


def test_the_record_evaluates_and_the_laboratorys_file_is_read(tmp_path):
    record, entries = blocks("toml")
    assert kragten.evaluate(from_toml(record)).results["c"].value == pytest.approx(42, abs=0.3)
    (tmp_path / "laboratory.toml").write_text(entries, "utf-8")
    weighed = kragten.Laboratory(tmp_path / "laboratory.toml").use(budget("y = m", m=50_000), "m", "Balance B1")
    assert result(weighed).u == pytest.approx((0.1 + 0.1) / 2)


def test_links_lead_somewhere():
    for path in PAGES:
        for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", path.read_text(encoding="utf-8")):
            linked = path.parent / target if target else path
            assert linked.is_file(), (path.name, target)
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8")) if anchor else [""]
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]


def test_every_public_name_kind_and_field_is_described():
    assert [name for name in kragten.__all__ if f"`{name}" not in page("library")] == []
    keys = {key for kind in KINDS.values() for field in kind.fields for key in (kind.key, *field.key.split("."))}
    assert [key for key in keys if f"`{key}`" not in page("file-format")] == []
