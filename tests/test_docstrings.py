"""Every public function explains itself in help() and in an editor, and its examples run."""

import doctest
import inspect
import re

import pytest
from interface import public_objects

# NumPy's and ctypes's own types are public too, under NAG's names for them.
PUBLIC = {
    name: value
    for name, value in public_objects()
    if callable(value) and value.__module__.startswith("g03")
}
FUNCTIONS = [name for name, value in PUBLIC.items() if inspect.isfunction(value)]


def sections(function):
    _, *parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(function))
    return dict(zip(parts[::2], parts[1::2], strict=True))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_has_every_parameter_the_results_and_an_example(name):
    found, signature = sections(PUBLIC[name]), inspect.signature(PUBLIC[name])
    entries = re.findall(r"(?m)^([*\w][*\w, ]*?)(?: :|$)", found.get("Parameters", ""))
    assert sorted(re.findall(r"\w+", " ".join(entries))) == sorted(signature.parameters)
    assert "Returns" in found or signature.return_annotation == "None"
    assert ">>>" in found["Examples"]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_an_editor_sees_the_docstring_and_help_a_short_signature(name):
    function = PUBLIC[name]
    assert inspect.getsource(function).startswith(f"def {function.__name__}(")
    assert function.__doc__.splitlines()[0] in inspect.getsource(function)
    assert not re.search(r"numpy\.|typing\.|g03\._", str(inspect.signature(function)))


@pytest.mark.parametrize("name", PUBLIC)
def test_the_examples_run(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runner = doctest.DocTestRunner(verbose=False)
    for example in doctest.DocTestFinder().find(PUBLIC[name], name, module=False, globs={}):
        runner.run(example)
    assert runner.failures == 0
    assert runner.tries or name not in FUNCTIONS
