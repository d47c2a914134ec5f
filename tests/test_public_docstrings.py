"""Every public name has an example in its docstring, and the examples run."""

import doctest
import inspect

import pytest

import kragten

PUBLIC = {name: getattr(kragten, name) for name in kragten.__all__ if name != "__version__"}


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    definition = inspect.unwrap(PUBLIC[name])
    names = vars(inspect.getmodule(definition)) | PUBLIC | {"kragten": kragten}
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    for test in doctest.DocTestFinder().find(definition, name, globs=names):
        runner.run(test)
    assert runner.tries > 0
    assert runner.failures == 0
