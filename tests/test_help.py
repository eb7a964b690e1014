"""What ``?`` shows for each public name."""

import inspect
import re

import pytest
from sage.all import GF, QQ, graphs
from sage.misc.sageinspect import sage_getargspec, sage_getdef

import sage_degdet as package
from tests.results import results


def public_callables():
    A = package.symbolic_matrices.Tutte(graphs.CycleGraph(3))
    field = package.FreeSkewField(QQ, "x")
    owners = [
        A,
        A.weighted([0, 1, 2]),
        A.parent(),
        field,
        field.gen(0),
        package.symbolic_matrices,
        package.BrascampLiebDatum([[1]]),
        package.FractionalMatroidMatching(graphs.CycleGraph(3)),
        package.QuiverRepresentation([1], []),
        package.all_instances(1, 1, 1, GF(2)),
        *results(),
    ]
    found = {}
    for name in package.__all__:
        value = getattr(package, name)
        if inspect.isfunction(value) or (
            inspect.isclass(value) and not issubclass(value, Exception)
        ):
            found[name] = value
    for owner in owners:
        for cls in type(owner).__mro__:
            if cls.__module__.startswith("sage_degdet"):
                for name, value in vars(cls).items():
                    if name[0] != "_" and isinstance(value, (staticmethod, type(results))):
                        found[f"{cls.__name__}.{name}"] = getattr(owner, name)
    return {name: f for name, f in found.items() if "Does not apply" not in (f.__doc__ or "")}


@pytest.fixture(scope="module")
def public():
    found = public_callables()
    assert len(found) > 120
    return found


def parameters(f):
    found = inspect.signature(f.__init__ if inspect.isclass(f) else f).parameters
    return {name: p for name, p in found.items() if name != "self"}


def test_each_name_explains_its_input_and_output(public):
    lacking = []
    for name, f in public.items():
        before, output, _ = (f.__doc__ or "").partition("OUTPUT:")
        terms = " ".join(re.findall(r"^ *- (.*?) --", before.partition("INPUT:")[2], re.MULTILINE))
        lacking += [(name, x) for x in parameters(f) if f"``{x}``" not in terms]
        lacking += [] if output else [(name, "OUTPUT")]
    assert not lacking


def test_sage_shows_each_signature_as_it_is(public):
    for name, f in public.items():
        if inspect.isclass(f):
            continue
        shown = sage_getdef(f, name)
        assert sage_getargspec(f)[0] is not None
        for x, p in parameters(f).items():
            value = repr(p.default) if isinstance(p.default, str) else str(p.default)
            default = "" if p.default is p.empty else rf"(: [^=]*)? ?= ?{re.escape(value)}"
            assert re.search(rf"\b{x}{default}", shown), shown
