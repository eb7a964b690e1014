"""The changes of an input under which answers must stay. Each yields described variants of it."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sage.all import (
    AA,
    GF,
    QQ,
    FunctionField,
    NumberField,
    PolynomialRing,
    QQbar,
    QuadraticField,
    load,
    sage_eval,
    sage_input,
    save,
)
from sage.categories.function_fields import FunctionFields
from sage.categories.number_fields import NumberFields
from sage.rings.fraction_field import FractionField_generic

from tests.invariance.cases import Datum, LabelledMatrix, Matrix, RationalMatrix, unchanged
from tests.invariance.primes import own_primes

AWKWARD_NAMES = ("x0", "s", "t")


# Fields


def has_parameter(field):
    return isinstance(field, FractionField_generic) or field in FunctionFields()


def has_characteristic_zero(field):
    return field.characteristic() == 0


def is_real(field):
    if field in NumberFields():
        return field.signature()[0] > 0
    return field is AA


def generator_names(field):
    if field in (QQ, AA, QQbar) or (field.is_finite() and field.degree() == 1):
        return set()
    below = field.base_ring()
    return set(field.variable_names()) | (set() if below is field else generator_names(below))


def substitution(field, larger, images):
    """Return the embedding of a field of rational functions that gives each parameter an image."""
    return lambda f: larger(f.numerator()(*images)) / larger(f.denominator()(*images))


@cache
def larger_fields(field):
    """Return extensions with their embeddings. The first generator of each is a new element."""
    if field in FunctionFields():
        larger = FunctionField(GF(field.characteristic() ** 2, "b"), field.variable_name())
        return [(larger, substitution(field, larger, larger.gens()))]
    if has_parameter(field):
        names = ("u", *field.variable_names())
        larger = PolynomialRing(field.base_ring(), names).fraction_field()
        return [(larger, substitution(field, larger, larger.gens()[1:]))]
    if field is AA:
        return [(QQbar, QQbar)]
    functions = field["u"].fraction_field()
    found = [(functions, functions)]
    if field is QQ:
        found += [(larger, larger) for larger in (QuadraticField(5, "b"), AA, QQbar)]
    elif field in NumberFields():
        larger = field.extension(field["x"].gen() ** 2 - 7, "b")
        found.append((larger, larger))
    elif field.is_finite():
        larger = GF(field.cardinality() ** 2, "b")
        if field.degree() == 1:
            found.append((larger, lambda x: larger(int(x))))
        else:
            root = min(field.modulus().change_ring(larger).roots(multiplicities=False))
            found.append((larger, field.hom([root], larger)))
    return found


def with_generator_named(field, name):
    """Return an isomorphic field and the map to it, or None unless there is just one generator."""
    if len(generator_names(field)) != 1:
        return None
    if field in FunctionFields():
        renamed = FunctionField(field.constant_base_field(), name)
    elif has_parameter(field):
        renamed = field.base_ring()[name].fraction_field()
    elif field.is_finite():
        renamed = GF(field.cardinality(), name, modulus=field.modulus())
    else:
        renamed = NumberField(field.defining_polynomial(), name, embedding=field.gen_embedding())
    if has_parameter(field):
        return renamed, substitution(field, renamed, renamed.gens())
    return renamed, lambda x: renamed(x.polynomial()(renamed.gen()))


# The changes


def scaled(rng, case, factors):
    """Scale each part of a case by one of the factors, which are given by their descriptions."""
    for part in case.PARTS:
        description = rng.choice(list(factors))
        factor = case.field(factors[description])
        yield f"{part} times {description}", case.scaled(rng, part, factor)


def by_a_long_number(rng, case):
    return scaled(rng, case, {"10^40": 10**40, "10^-40": 1 / QQ(10**40)})


def by_own_primes(rng, case):
    """The product spoils the first attempts of every route at once."""
    primes = own_primes(case.field)
    p, product = rng.choice(primes), math.prod(primes)
    factors = {f"{p}": p, f"1/{p}": 1 / p, "the primes": product, "1 over the primes": 1 / product}
    return scaled(rng, case, factors)


def by_inverse_parameter(rng, case):
    return scaled(rng, case, {f"1/{s}": 1 / s for s in case.field.gens()})


def in_other_bases(rng, case):
    yield "other bases", case.in_other_bases(rng)


def transposed(rng, case):
    yield "the transpose", case.transposed()


def renamed(rng, case):
    """Rename the variables, the generator of the field, and the t of K(t), to names not in use."""
    taken = generator_names(case.field)
    if isinstance(case, RationalMatrix):
        name = rng.choice([name for name in ("x0", "s") if name not in taken])
        yield f"degrees in {name}", case.over(case.field, unchanged, name)
        taken = taken | {"t"}
    free = [name for name in AWKWARD_NAMES if name not in taken]
    for name in free if case.names else []:
        names = list(case.names)
        names[rng.randrange(len(names))] = name
        yield f"the names {names}", replace(case, names=tuple(names))
    name = rng.choice(free)
    if isomorphic := with_generator_named(case.field, name):
        yield f"the generator {name}", case.over(*isomorphic)


def over_a_larger_field(rng, case):
    """The package finds the subfield that the entries lie in, unless other bases hide it."""
    choices = [pair for pair in larger_fields(case.field) if suits(type(case), pair[0])]
    if choices:
        field, embed = rng.choice(choices)
        larger = case.over(field, embed)
        yield f"over {field}", larger
        yield f"other bases over {field}", larger.in_other_bases(rng)


def through_a_file(value):
    with TemporaryDirectory() as folder:
        path = str(Path(folder) / "value.sobj")
        save(value, path)
        return load(path)


def through_code(value):
    commands, _, expression = repr(sage_input(value, preparse=False)).rpartition("\n")
    return sage_eval(expression, cmds=commands, preparse=False)


def after_round_trip(round_trip, rng, case):
    yield round_trip.__name__.replace("_", " "), replace(case, round_trip=round_trip)


def suits(kind, field):
    """Tell whether a kind of case can be stated over a field."""
    return kind is not Datum or is_real(field)


class Change(NamedTuple):
    """``variants(rng, case)`` yields pairs of a description and a changed case."""

    variants: Callable
    is_for_field: Callable = lambda field: True
    is_for_kind: Callable = lambda kind: True


CHANGES = {
    "10^40": Change(by_a_long_number, has_characteristic_zero),
    "own primes": Change(by_own_primes, has_characteristic_zero),
    "inverse parameter": Change(by_inverse_parameter, has_parameter),
    "bases": Change(in_other_bases),
    "transpose": Change(transposed, is_for_kind=lambda kind: hasattr(kind, "transposed")),
    "names": Change(renamed),
    "larger field": Change(over_a_larger_field),
    "save": Change(partial(after_round_trip, through_a_file)),
    # Only symbolic matrices can be written as code.
    "sage_input": Change(
        partial(after_round_trip, through_code),
        is_for_kind=lambda kind: issubclass(kind, (Matrix, LabelledMatrix)),
    ),
}
