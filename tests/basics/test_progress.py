"""Long loops report their progress, and can be stopped."""

import openpyxl
import pytest

from kragten.basics.progress import Progress, Stopped, listening, with_progress
from kragten.tables.files import read_tables


def stop(_progress):
    raise Stopped


def test_a_loop_is_left_as_it_is_while_nobody_listens():
    items = [1, 2]
    with listening(stop):
        pass
    assert with_progress(items, "step") is items


def test_each_item_is_reported_before_it_is_worked():
    heard = []
    with listening(heard.append):
        assert list(with_progress("ab", "step")) == ["a", "b"]
    assert heard == [Progress("step", 0, 2), Progress("step", 1, 2)]


@pytest.mark.parametrize("name", ["table.xlsx", "table.csv"])
def test_a_stopped_file_is_not_called_damaged(tmp_path, name):
    book = openpyxl.Workbook()
    book.active.append([1, 2])
    book.save(tmp_path / "table.xlsx")
    (tmp_path / "table.csv").write_text("a;b\n1;2\n")
    with listening(stop), pytest.raises(Stopped):
        read_tables(tmp_path / name)
