import errno
import os

import pytest
from files.every_kind import EVERYTHING, UNFINISHED

from kragten import BudgetError, load, save
from support import example, with_source

TEXT = 'format = 1\ntitle = "Solución µ"\nmodel = "y = x"\n[inputs.x]\nvalue = 2\nu = 0.1\n'


@pytest.mark.parametrize("record", [EVERYTHING, UNFINISHED])
def test_nothing_is_lost(record, tmp_path):
    save(record, tmp_path / "b.toml")
    assert load(tmp_path / "b.toml") == record


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_encodings_and_windows_line_ends(encoding, tmp_path):
    (tmp_path / "B.TOML").write_bytes(TEXT.replace("\n", "\r\n").encode(encoding))
    assert load(tmp_path / "B.TOML").title == "Solución µ"


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("u = 0.1", "uncertanty = 0.1", "inputs.x: “uncertanty”"),
        ("format = 1", "format = 4", "format 4"),
        ("value = 2", "value = 2,5", "line 5"),
        ("u = 0.1", 'sources = [{ name = "s", kind = "rectangle" }]', "did you mean “rectangular”"),
        ("u = 0.1", "sources = 3", "inputs.x.sources"),
        ("title", "titel", "did you mean “title”"),
    ],
)
def test_refusals_name_the_file_and_the_place(old, new, words, tmp_path):
    (tmp_path / "b.toml").write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(BudgetError, match=r"b\.toml") as caught:
        load(tmp_path / "b.toml")
    assert words in str(caught.value)


@pytest.mark.parametrize("name", ["b.toml", "b.xlsx"])
def test_the_atomic_weights_used_are_saved(name, tmp_path):
    save(with_source("molar_mass", formula="K"), tmp_path / name)
    assert load(tmp_path / name).inputs[0].sources[0].fields["atomic_weights"] == (("K", 39.0983, 0.0001),)


@pytest.mark.parametrize("name", ["b.toml", "b.xlsx"])
@pytest.mark.parametrize(
    ("call", "code", "words"), [("fsync", errno.ENOSPC, "disk is full"), ("replace", errno.EACCES, "Excel")]
)
def test_a_failed_save_leaves_the_old_file_whole(name, call, code, words, tmp_path, monkeypatch):
    def fail(*_arguments):
        raise OSError(code, os.strerror(code))

    save(example("quam-a1"), tmp_path / name)
    before = (tmp_path / name).read_bytes()
    monkeypatch.setattr(os, call, fail)
    with pytest.raises(BudgetError, match=words):
        save(example("quam-a2"), tmp_path / name)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]
