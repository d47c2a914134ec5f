import os
import shutil
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = os.environ.get("KRAGTEN_TEST_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_configure(config):
    """Give Qt fonts on Windows, where its offscreen platform finds none: DejaVu, as on Linux, from matplotlib."""
    if sys.platform != "win32" or "QT_QPA_FONTDIR" in os.environ:
        return
    import matplotlib

    folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
    config.add_cleanup(folder.cleanup)
    for font in Path(matplotlib.get_data_path(), "fonts", "ttf").glob("DejaVuSans*.ttf"):
        if "Display" not in font.name:  # it holds only the large signs of formulas
            shutil.copy(font, folder.name)
    os.environ["QT_QPA_FONTDIR"] = folder.name


@pytest.fixture(autouse=True)
def english_and_a_home_of_its_own(tmp_path_factory, monkeypatch):
    from kragten.basics.language import set_language
    from kragten.basics.numerals import set_decimal_mark

    monkeypatch.setenv("KRAGTEN_HOME", str(tmp_path_factory.mktemp("home")))
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    monkeypatch.delenv("LANGUAGE", raising=False)
    yield
    set_language("en")
    set_decimal_mark(".")
