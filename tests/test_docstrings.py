"""The public API documents itself."""

import dataclasses
import doctest
import inspect
import re
from functools import cached_property

import pytest
from pydantic import BaseModel

import rsdra
import rsdra.api


def undocumented(thing):
    """Its parameters or fields that head no entry of its docstring, and "Returns" if it lacks that."""
    text, signature = inspect.getdoc(thing) or "", inspect.signature(thing)
    headings = {
        name for line in re.findall(r"(?m)^([\w*, ]+)\n    \S", text) for name in re.findall(r"\w+", line)
    }
    missing = [name for name in signature.parameters if name not in {"self", *headings}]
    returns = not inspect.isclass(thing) and signature.return_annotation is not None
    return missing + ["Returns"] * (returns and "Returns\n---" not in text) + ["summary"] * (not text)


@pytest.mark.parametrize("name", rsdra.__all__)
def test_every_public_name_has_its_parameters_and_result(name):
    thing = getattr(rsdra, name)
    assert undocumented(thing) == []
    inherited = {name for base in (BaseModel, tuple, str, Exception) for name in dir(base)}
    inherited.update(inspect.signature(thing).parameters)
    for member in set(dir(thing)) - inherited if inspect.isclass(thing) else ():
        if isinstance(found := inspect.getattr_static(thing, member), property | cached_property):
            assert found.__doc__, member
        elif callable(getattr(thing, member)) and not member.startswith("_"):
            assert undocumented(getattr(thing, member)) == [], member


@pytest.mark.parametrize("name", rsdra.__all__)
def test_signatures_show_the_real_fields(name):
    thing = getattr(rsdra, name)
    parameters = inspect.signature(thing).parameters
    assert all(each.kind is not each.VAR_KEYWORD for each in parameters.values())
    if hasattr(thing, "model_fields"):
        assert list(parameters) == list(thing.model_fields)
    elif dataclasses.is_dataclass(thing):
        assert set(parameters) == {field.name for field in dataclasses.fields(thing)}


def test_the_examples_in_docstrings_run():
    failed, attempted = doctest.testmod(rsdra.api)
    assert (failed, attempted > 0) == (0, True)
