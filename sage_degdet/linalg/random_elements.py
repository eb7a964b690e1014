"""Drawing from a set of known size in any field; Sage's own random elements are too few."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import count
from typing import Any

from sage.rings.algebraic_closure_finite_field import AlgebraicClosureFiniteField_generic
from sage.rings.finite_rings.finite_field_ntl_gf2e import FiniteField_ntl_gf2e
from sage.rings.finite_rings.finite_field_pari_ffelt import FiniteField_pari_ffelt
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.function_field import FunctionField
from sage.rings.integer_ring import ZZ

from sage_degdet.linalg.fields import is_finite
from sage_degdet.support.randomness import source


def _free_element(field: Any, degree: int) -> Any:
    """Return an element whose first ``degree`` powers are independent over the prime field."""
    if isinstance(field, AlgebraicClosureFiniteField_generic):
        return field.gen(degree)
    if isinstance(field, FunctionField):
        return field(field.rational_function_field().gen())
    if isinstance(field, FractionField_generic):
        return field.gen(0)
    if field.base_ring() is not field:
        return field(_free_element(field.base_ring(), degree))
    raise NotImplementedError(f"no way is known to draw many distinct elements of {field}")


def sampler(field: Any, size: int) -> Callable[[], Any]:
    """Return a uniform draw from at least ``size`` elements, or from all of a finite field."""
    draw, p = source().randrange, int(field.characteristic())
    if isinstance(field, (FiniteField_ntl_gf2e, FiniteField_pari_ffelt)):
        # Sage's own draw from these fields differs between its versions.
        q, ring = int(field.cardinality()), field.polynomial_ring()
        return lambda: field(ring(ZZ(draw(q)).digits(p)))
    if is_finite(field):
        return field.random_element
    if p == 0 or p >= size:
        return lambda: field(draw(size))
    degree = int(ZZ(size).exact_log(p)) + 1
    powers = [_free_element(field, degree) ** i for i in range(degree)]
    return lambda: sum(draw(p) * power for power in powers)


def distinct_elements(field: Any) -> Iterator[Any]:
    """Iterate over all of a finite field, or over infinitely many elements of any other."""
    if is_finite(field):
        return iter(field)
    if not field.characteristic():
        return map(field, count())
    return (_free_element(field, 64) ** i for i in count())
