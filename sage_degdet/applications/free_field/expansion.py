"""The terms of a minimal representation, if it is a polynomial."""

from __future__ import annotations

import random

from sage_degdet.algorithms.minimal_representation import Realization
from sage_degdet.applications.free_field.words import Polynomial, Word
from sage_degdet.linalg import matrix_ops, ranks
from sage_degdet.linalg.coefficients import Vector, sparse_columns
from sage_degdet.linalg.sparse_pivots import add_multiple
from sage_degdet.linalg.sparse_products import sparse_images
from sage_degdet.support.types import Scalar

_WALKS = 7  # from which the number of terms is estimated


class NoPolynomial(ValueError):
    def __init__(self) -> None:
        super().__init__("the element is no polynomial")


class Expansion:
    """
    The power series at the origin, as a tree of words, each with a nonzero vector.

    The coefficient of a word is u times its vector. As the representation is minimal, each vector
    leads to a term, and a polynomial has no word as long as the size.
    """

    def __init__(self, f: Realization) -> None:
        A = f.A
        self._u, self._size = f.u, A.nrows
        if ranks.rank_of_entries(A.field, A.items[0].entries()) < A.nrows:
            raise NoPolynomial
        inverse = matrix_ops.inverse(A.matrix(0, sparse=A.nrows > 1))
        self._start = sparse_images(inverse, [f.v])[0] if A.nrows else {}
        self._steps = {
            k - 1: sparse_images(-inverse, sparse_columns(A.matrix(k, sparse=True)))
            for k in range(1, len(A))
            if A.items[k].entries()
        }

    def _coefficient(self, vector: Vector) -> Scalar:
        return sum(x * self._u[j] for j, x in vector.items() if j in self._u)

    def _children(self, vector: Vector, length: int) -> dict[int, Vector]:
        """Return the vector for each letter that can be put before a word of this length."""
        children = {}
        for k, columns in self._steps.items():
            image: Vector = {}
            for j, x in vector.items():
                add_multiple(image, x, columns[j])
            if image:
                children[k] = image
        if children and length + 1 >= self._size:
            raise NoPolynomial
        return children

    def estimated_terms(self) -> int:
        """Take the median of Knuth's estimate, which multiplies the choices on a random walk."""
        rng, estimates = random.Random(0), []
        for _ in range(_WALKS):
            vector, length, words, terms = self._start, 0, 1, 0
            while children := self._children(vector, length):
                terms += words if self._coefficient(vector) else 0
                words *= len(children)
                vector, length = rng.choice(list(children.values())), length + 1
            estimates.append(terms + words)
        return sorted(estimates)[_WALKS // 2]

    def terms(self, most: int) -> Polynomial | None:
        """Return the terms, or None if there are more than so many."""
        terms: Polynomial = {}
        stack: list[tuple[Word, Vector]] = [((), self._start)]
        while stack and len(terms) <= most:
            word, vector = stack.pop()
            if c := self._coefficient(vector):
                terms[word] = c
            stack += [((k, *word), image) for k, image in self._children(vector, len(word)).items()]
        return terms if len(terms) <= most else None
