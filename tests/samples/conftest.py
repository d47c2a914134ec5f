import pytest

import kragten


@pytest.fixture
def rows_of(tmp_path):
    """Run a batch on a text, and return its rows by the text in their first cell."""

    def run(budget, text, **choices):
        path = tmp_path / "samples.csv"
        path.write_text(text, encoding="utf-8")
        batch = kragten.batch(budget, path, **choices)
        return {row[0]: dict(zip(batch.heading, row, strict=True)) for row in batch.rows()}

    return run
