"""
Finite fields as plain data: part of the storage format.

Sage makes another parent for each choice of ``proof``, ``impl``, ``repr`` and the like. So these
are saved too, and a matrix opens as one that is equal to the original.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing

from sage_degdet.support.types import Field

Options = Sequence[tuple[str, Any]]  # keywords of ``GF``

_IMPLEMENTATIONS = {
    "sage.rings.finite_rings.finite_field_givaro": ("givaro",),
    "sage.rings.finite_rings.finite_field_ntl_gf2e": ("ntl",),
    "sage.rings.finite_rings.finite_field_pari_ffelt": ("pari_ffelt", "pari"),
    "sage.rings.finite_rings.finite_field_prime_modn": ("modn",),
}


def finite_field(
    p: int,
    modulus: Sequence[int],
    name: str | None,
    implementation: str | None = None,
    options: Options = (),
) -> Field:
    """Sage's own modulus for an unnamed field depends on its version, and so is not trusted."""
    keywords, degree = dict(options), len(modulus) - 1
    prime_field = GF(p, proof=keywords.get("proof"))
    polynomial = PolynomialRing(prime_field, "x")(list(modulus))

    def made(name: str | None, modulus: Any) -> Field:
        # The fifth argument is called ``impl`` or ``implementation``, depending on the version.
        return GF(p**degree, name, modulus, None, implementation, **keywords)

    if name is None and made(None, None).modulus().list() == polynomial.list():
        return made(None, None)
    return made(name or f"{keywords.get('prefix', 'z')}{degree}", polynomial)


def _option_sets(implementation: str, prefix: str) -> Iterator[Options]:
    """Yield each choice of the options that Sage tells fields apart by, the usual ones first."""
    choices: dict[str, tuple[Any, ...]] = {"check_irreducible": (True, False)}
    if implementation == "givaro":
        choices |= {"elem_cache": (None, True, False), "repr": ("poly", "int", "log")}
    choices["proof"] = True, False
    for last in ((), (("prefix", prefix),)):
        for values in product(*choices.values()):
            yield *zip(choices, values), *last


def descriptions(field: Field) -> Iterator[tuple[Any, ...]]:
    """Yield descriptions that may rebuild a finite field, the simplest first."""
    p, modulus = int(field.characteristic()), tuple(map(int, field.modulus().list()))
    names = field.variable_name(), None
    # A field that was made without proof is not put to the proof here.
    is_quick = p.bit_length() <= 512 or GF(p, proof=False) is not field.prime_subfield()
    if is_quick and field.degree() == 1:
        yield "prime", p
    elif is_quick:
        yield from (("finite", p, modulus, name) for name in names)
    prefix = field.variable_name().removesuffix(str(field.degree()))
    for implementation in _IMPLEMENTATIONS.get(type(field).__module__, ()):
        for options, name in product(_option_sets(implementation, prefix), names):
            if is_quick or not dict(options)["proof"]:
                yield "finite", p, modulus, name, implementation, options
