"""Polynomials in noncommuting variables, as dicts from words to nonzero scalars."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

from sage_degdet.support.types import Scalar

Word = tuple[int, ...]
Polynomial = dict[Word, Scalar]

MOST_TERMS = 256  # that a product of polynomials is multiplied out to,
HIGHEST_DEGREE = 200  # and its degree,
LONGEST_WORD = 5000  # unless one factor is a monomial


def hash_of(data: Hashable) -> int:
    """Hash data with scalars. Modulo a large prime, Sage cannot for fractions in two parameters."""
    try:
        return hash(data)
    except ArithmeticError:
        return 0


class Key:
    """A dict of scalars as the key of another. Equal ones may be told apart, at a cost in size."""

    __slots__ = ("_hash", "_terms")

    def __init__(self, terms: Mapping[Any, Scalar]) -> None:
        self._terms = dict(terms)
        self._hash = hash((frozenset(terms), sum(map(hash_of, terms.items()))))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Key) and self._terms == other._terms


def degree(terms: Polynomial) -> int:
    return max(map(len, terms), default=0)


def add_terms(total: Polynomial, c: Scalar, terms: Polynomial) -> None:
    """Add ``c * terms`` to ``total`` in place."""
    if not total and c == 1:
        total.update(terms)  # this hashes no word again, so a long sum grows at little cost
        return
    for word, x in terms.items():
        if y := total[word] + c * x if word in total else c * x:
            total[word] = y
        else:
            total.pop(word, None)


def short_product(p: Polynomial, q: Polynomial) -> Polynomial | None:
    """Multiply, unless the result would be long."""
    has_monomial = min(len(p), len(q)) == 1
    if degree(p) + degree(q) > (LONGEST_WORD if has_monomial else HIGHEST_DEGREE):
        return None
    if not has_monomial and len(p) * len(q) > MOST_TERMS:
        return None
    total: Polynomial = {}
    for a, x in p.items():
        add_terms(total, x, {a + b: y for b, y in q.items()})
    return total


class Tail(NamedTuple):
    """A constant, plus for each (k, c, r) the variable k, times c, times the earlier tail r."""

    constant: Scalar | None
    steps: tuple[tuple[int, Scalar, int], ...]

    def __hash__(self) -> int:
        return hash_of((self.constant, self.steps))


def horner_scheme(terms: Polynomial, one: Scalar) -> list[Tail]:
    """
    Write a polynomial by its first letters, with equal tails shared. The last tail is the whole.

    The words are read in sorted order, so a prefix that is left behind never comes again. A tail
    of one term hands its coefficient up, and so serves all multiples of its word.
    """
    places: dict[Tail, int] = {Tail(one, ()): 0}
    chains: dict[tuple[int, int], int] = {}  # the places of the tails with one step and no scalar
    constants: dict[int, Scalar] = {}  # these two are for the prefixes of ``current``, by length
    steps: dict[int, list[tuple[int, Scalar, int]]] = {}
    current: Word = ()

    def finish_prefixes(kept: int) -> None:
        for length in range(len(current), kept, -1):
            constant, own = constants.pop(length, None), steps.pop(length, ())
            if not own:
                c, place = constant, 0
            elif constant is None and len(own) == 1:
                letter, c, rest = own[0]
                if (letter, rest) not in chains:
                    chains[letter, rest] = places[Tail(None, ((letter, one, rest),))] = len(places)
                place = chains[letter, rest]
            else:
                c, place = one, places.setdefault(Tail(constant, tuple(own)), len(places))
            steps.setdefault(length - 1, []).append((current[length - 1], c, place))

    for word in sorted(terms):
        differences = (r for r, (a, b) in enumerate(zip(current, word)) if a != b)
        finish_prefixes(next(differences, len(current)))
        current, constants[len(word)] = word, terms[word]
    finish_prefixes(0)
    return [*places, Tail(constants.get(0), tuple(steps.get(0, ())))]
