"""The docstrings are a complete reference, with no need for the manual."""

import inspect
import re
from itertools import product

import pytest
from support import ROOT

import orekit_doris as od
from orekit_doris import errors, plots

OF_JAVA = ("equals", "hashCode", "toString")


def public():
    for module in (od, plots, errors):
        for name in module.__all__:
            if callable(value := getattr(module, name)):
                yield name, value
            if inspect.isclass(value) and not issubclass(value, BaseException):
                for member in (m for m in dir(value) if m[0] != "_" and m not in OF_JAVA):
                    if inspect.isfunction(each := getattr(value, member)) or isinstance(
                        each, property
                    ):
                        yield f"{name}.{member}", each


PUBLIC = dict(public())


def section(value, title):
    """The heading line of each entry of a NumPy-style section that has a description."""
    found = re.search(rf"^{title}\n-+\n(.*?)(?=^\w+\n-+$|\Z)", inspect.getdoc(value), re.M | re.S)
    return dict(re.findall(r"^(\S[^:\n]*?)(?: : (.*))?\n    \S", found[1], re.M)) if found else {}


def omissions(value):
    if not inspect.getdoc(value):
        return ["a docstring"]
    if not inspect.isfunction(value) and not getattr(value, "__name__", "").endswith("Attitude"):
        fields = inspect.get_annotations(value) if inspect.isclass(value) else ()
        return [f for f in fields if f[0] != "_" and f not in section(value, "Attributes")]
    signature, described = inspect.signature(value), section(value, "Parameters")
    arguments = {name: a for name, a in signature.parameters.items() if name != "self"}
    lacking = sorted(arguments.keys() ^ described.keys())
    for name in arguments.keys() & described.keys():
        if (arguments[name].default is not signature.empty) != bool(
            re.search("optional|default", described[name])
        ):
            lacking.append(f"the default of {name}")
    if signature.return_annotation not in (None, "None") and not section(value, "Returns"):
        lacking.append("the result")
    return lacking


@pytest.mark.parametrize("name", PUBLIC)
def test_every_argument_and_result_is_described(name):
    assert omissions(PUBLIC[name]) == []
    assert "docs/" not in inspect.getdoc(PUBLIC[name])


def test_an_argument_that_is_not_described_is_noticed():
    def function(first, second=1) -> int:
        """Summary.

        Parameters
        ----------
        second : int
            It has a default, which this does not say.
        """

    assert omissions(function) == ["first", "the default of second", "the result"]


def test_every_released_column_is_described():
    lines = (
        line for path in ROOT.glob("tests/stored/surface-*") for line in path.read_text().split()
    )
    for table, column in (line[:-1].split("[") for line in lines if line.endswith("]")):
        name = (
            "Satellite.evaluate"
            if table == "evaluate"
            else table + ".to_frame" * ("." not in table)
        )
        text = inspect.getdoc(PUBLIC[name]).replace("`q0` to `q3`", "`q{0,1,2,3}`")
        spelled = (re.split("[{}]", word) for word in re.findall(r"`([\w{},]+)`", text))
        known = {
            "".join(each) for parts in spelled for each in product(*(p.split(",") for p in parts))
        }
        assert column in known, table


def test_the_real_signatures_show():
    assert list(inspect.signature(od.LocalOrbitalAttitude).parameters) == [
        "forward",
        "nadir",
        "pitch",
    ]
    assert "mass_file" in inspect.signature(od.locate).parameters
