"""The residue fields of polynomial rings at prime ideals, with the images of the generators."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import combinations, count
from typing import NamedTuple

from sage.categories.commutative_algebras import CommutativeAlgebras
from sage.categories.fields import Fields
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.function_field.constructor import FunctionField
from sage.rings.function_field.function_field import FunctionField as AnyFunctionField
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_field
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_degdet.linalg.coefficients import Coefficients, Factored
from sage_degdet.linalg.fields import Map
from sage_degdet.linalg.finite_images import embedding, field_of_order
from sage_degdet.linalg.generators import generators
from sage_degdet.linalg.minimal_primes import groebner_basis
from sage_degdet.linalg.polynomials import terms_of
from sage_degdet.support.interrupts import at_once
from sage_degdet.support.types import Field, Ideal, SagePolynomial, Scalar


class Residues(NamedTuple):
    """A field, with the images of the constants and of the parameters."""

    field: Field
    constant: Map
    point: Sequence[Scalar]

    def value(self, f: SagePolynomial) -> Scalar:
        total = self.field.zero()
        for exponents, c in terms_of(f).items():
            term = self.constant(c)
            for x, e in zip(self.point, exponents):
                if e:
                    term *= x**e
            total += term
        return total


def _unused(name: str, taken: Collection[str]) -> str:
    return next(own for r in count(1) if (own := f"{name}_{r}") not in taken)


def with_root(f: SagePolynomial, name: str, taken: Collection[str] = ()) -> Residues:
    """Adjoin a root of a monic irreducible polynomial over a finite field or a number field."""
    K = f.base_ring()
    if f.degree() == 1:
        return Residues(K, K, [-f[0]])
    if isinstance(K, FiniteField) and K.degree() > 1:  # Sage would make a slow quotient ring
        L = field_of_order(K.cardinality() ** f.degree(), _unused(name, taken))
        embed = embedding(K, L)
        return Residues(L, embed, [min(L["x"](list(map(embed, f))).roots(multiplicities=False))])
    if not K.is_prime_field() and name in generators(K):  # Sage refuses the same name twice
        name = _unused(name, {*taken, *generators(K)})
    with at_once():
        L = GF(K.cardinality() ** f.degree(), name, f) if K.is_finite() else K.extension(f, name)
    return Residues(L, L, [L.gen()])


def _simple_extension(f: SagePolynomial, name: str, taken: Collection[str]) -> Residues:
    """Return the function field of an irreducible f(z, u), with the point (z, u)."""
    ring, K = f.parent(), f.base_ring()
    z, *free = ring.gens()
    if not free:
        return with_root(
            PolynomialRing(K, "x")({e: c for (e,), c in terms_of(f).items()}).monic(), name, taken
        )
    if len(free) == 1 and f.degree(z) > 1:
        base = FunctionField(K, str(free[0]))
    else:
        base = PolynomialRing(K, list(map(str, free))).fraction_field()
    below = Residues(base, lambda c: base(K(c)), [base.zero(), *base.gens()])
    parts = [below.value(f.coefficient({z: e})) for e in range(f.degree(z) + 1)]
    if len(parts) == 2:
        return below._replace(point=[-parts[0] / parts[1], *base.gens()])
    monic = PolynomialRing(base, name)([part / parts[-1] for part in parts])
    if len(free) == 1:
        L = base.extension(monic, name)
    else:  # Sage's usual way would factor over the parameters, which it cannot do safely
        category = Fields() & CommutativeAlgebras(base.category()).Quotients()
        L = PolynomialQuotientRing_field(monic.parent(), monic, name, category=category)
    return Residues(L, lambda c: L(below.constant(c)), [L.gen(), *map(L, base.gens())])


def _primitive_candidates(prime: Ideal) -> Iterator[tuple[list[int], SagePolynomial]]:
    """
    Yield independent parameters, by their places, and an element that may generate all else.

    The constants are perfect, so some choice is separable, and then nearly every element will do.
    """
    ring, dimension = prime.ring(), prime.dimension()
    gens, K = ring.gens(), ring.base_ring()
    choices = []
    for free in combinations(reversed(range(len(gens))), dimension):
        others = [x for r, x in enumerate(gens) if r not in free]
        if not free or prime.elimination_ideal(others).is_zero():
            choices.append((sorted(free), others))
    # Parameters that a generator of the ideal has to the first power give the simplest fields.
    choices.sort(key=lambda choice: sum(max(f.degree(x) for f in prime.gens()) for x in choice[1]))
    for free, others in choices:
        yield from ((free, x) for x in reversed(others))
    for degree in count(1):
        for free, others in choices:
            if K.is_finite():
                yield free, ring.random_element(degree // 4 + 1, terms=2 * len(gens) + degree)
            else:
                yield free, sum(degree**r * x for r, x in enumerate(others))


def _by_primitive_element(
    prime: Ideal, free: list[int], element: SagePolynomial, taken: Collection[str]
) -> Residues | None:
    """Eliminate all but the free parameters and the element. Then solve for the others in turn."""
    ring = prime.ring()
    names, K = ring.variable_names(), ring.base_ring()
    bound = [r for r in range(len(names)) if r not in free]
    z = _unused("z", {*names, *taken, *generators(K)})
    order = [*(names[r] for r in bound), z, *(names[r] for r in free)]
    lex = PolynomialRing(K, len(order), order, order="lex")
    moved = Residues(lex, lex, [lex.gen(order.index(name)) for name in names]).value
    basis = groebner_basis([*map(moved, prime.gens()), lex.gen(len(bound)) - moved(element)])
    relation = next((f for f in basis if not any(f.degrees()[: len(bound)])), None)
    if relation is None:
        return None
    small = PolynomialRing(K, len(free) + 1, order[len(bound) :])
    name = str(element) if element in ring.gens() and str(element) not in order[len(bound) :] else z
    found = _simple_extension(
        small({e[len(bound) :]: c for e, c in terms_of(relation).items()}), name, taken
    )
    point = [*[found.field.zero()] * len(bound), *found.point]
    for r, x in reversed(list(enumerate(lex.gens()[: len(bound)]))):
        value = found._replace(point=point).value
        linear = (f for f in basis if f.degree(x) == 1 and not any(f.degrees()[:r]))
        if (f := next((f for f in linear if value(f.coefficient({x: 1}))), None)) is None:
            return None
        point[r] = -value(f.coefficient({x: 0})) / value(f.coefficient({x: 1}))
    return found._replace(point=[point[order.index(name)] for name in names])


def at_prime(prime: Ideal, taken: Collection[str] = ()) -> Residues:
    """Return the field of fractions of a polynomial ring modulo a nonzero prime ideal."""
    with at_once():
        tried = (_by_primitive_element(prime, *c, taken) for c in _primitive_candidates(prime))
        return next(filter(None, tried))


def over_free_parameters(A: Coefficients) -> tuple[Coefficients, int]:
    """
    Write each element of a function field as its matrix over the rational functions below.

    Return also the degree of the extension, by which this multiplies the nc-rank: the dominant pair
    is unique, and so is a pair of spaces over the extension. Other fields are left as they are.
    """
    is_algebraic = isinstance(A.field, (AnyFunctionField, PolynomialQuotientRing_field))
    if not is_algebraic or A.field.degree() == 1:
        return A, 1
    e, z = int(A.field.degree()), A.field.gen()
    items = (
        {
            (i * e + r, j * e + s): c
            for (i, j), x in item.entries().items()
            for s in range(e)
            for r, c in enumerate((x * z**s).list())
            if c
        }
        for item in A
    )
    field = A.field.base_field()
    return Coefficients(field, A.nrows * e, A.ncols * e, map(Factored.from_entries, items)), e
