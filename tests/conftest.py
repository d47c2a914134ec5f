import os

import pytest
from hypothesis import HealthCheck, settings

os.environ["QT_QPA_PLATFORM"] = os.environ.get("KRAGTEN_TEST_PLATFORM", "offscreen")

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=60, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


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
