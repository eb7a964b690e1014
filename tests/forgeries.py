"""Changed certificates. Whatever still verifies must state a claim that brute force confirms."""

import dataclasses
from fractions import Fraction
from numbers import Number

from sage.all import GF, QQ, RR, SR, ZZ, Infinity, Matroid, Mod, matrix, span, vector
from sage.modules.free_module import FreeModule_generic
from sage.structure.element import Matrix

from sage_degdet import BrascampLiebDatum, FractionalMatroidMatching, LimitError, symbolic_matrices
from sage_degdet.certificates.base import Certificate
from sage_degdet.linalg.coefficients import Coefficients, Dense, Factored
from sage_degdet.matrices.constructor import assembled
from tests import reference


def genuine(rng, A, B, weights):
    """Return certificates of every kind. A is linear, and B over K(t)."""
    field, size = A.base_ring(), rng.randint(0, A.nc_rank())
    best = A.max_deg_minor(weights, certificate=True)[1]
    one = A.max_deg_minor(weights, size, certificate=True)[1]
    found = [A.nc_rank(certificate=True)[1], best, one, one.mvmp_form(), one.flag_form()]
    found += [one.basis_form(), best.max_form(), best.max_flag_form()]
    found.append(B.max_deg_minor(certificate=True)[1])
    for scale in (7, 1):
        u = [QQ(rng.randint(0, 2)) / scale for _ in weights]
        found.append(A.nc_polytope_contains(u, rng.choice([None, None, size]), True)[1])
    planes = rng.choices(
        [[[1, 0, 0], [0, 1, 0]], [[1, 1, 0], [0, 0, 1]], [[0, 1, 0], [0, 0, 1]]], k=3
    )
    matchings, c = FractionalMatroidMatching(planes, field), rng.choices(range(4), k=3)
    found += [
        matchings.dual(c),
        matchings.matrix().max_deg_minor(c, certificate=True)[1].symmetric_form(),
    ]
    datum = BrascampLiebDatum(rng.choices([[1, 0], [0, 1], [1, 1], [1, 2]], k=3))
    for p in ([1, 1, 0], [QQ(2) / 3] * 3, [QQ(3) / 2, QQ(1) / 2, 0], [1, 1, 1]):
        found.append(datum.is_finite(p, True, algorithm="blocks")[1])
    return found


def changed(rng, value, others):
    """Return something like ``value``: another value, another type, or a part of ``others``."""
    if isinstance(value, tuple) and value and rng.random() < 0.8:
        r, by = rng.randrange(len(value)), rng.choice([-1, 1])
        choices = [
            value[::-1],
            value[1:],
            (*value[:r], changed(rng, value[r], others), *value[r + 1 :]),
        ]
        if all(isinstance(x, Number) for x in value):
            choices += [
                [x + by for x in value],
                [2 * x for x in value],
                list(map(float, value)),
                dict(enumerate(value)),
            ]
        return rng.choice(choices)
    if isinstance(value, Certificate):
        return rng.choice([forged(rng, value, others), rng.choice(others)])
    if isinstance(value, Coefficients) and len(value):
        one, outside = value.field.one(), rng.choice([-1, value.nrows])
        extra = [
            Factored(),
            Factored([({0: one}, {0: one})]),
            Factored([({outside: one}, {0: one})]),
        ]
        extra += [
            Dense(matrix(value.field, value.nrows + 1, value.ncols + 1)),
            Factored([({0: 0.5}, {0: one})]),
        ]
        return value.with_items([rng.choice(extra), *value.items[1:]])
    if isinstance(value, FreeModule_generic):
        n, p = value.degree(), value.base_ring().characteristic() or 2
        spaces = [ZZ**n, span(p * matrix.identity(n), ZZ), GF(5) ** n, value.ambient_module()]
        return rng.choice([*spaces, value.span(value.basis()[1:]), value.basis_matrix()])
    if isinstance(value, Matrix):
        r, s = value.dimensions()
        units = matrix(ZZ, r, s, lambda i, j: int(i == j))
        return rng.choice(
            [0 * value, value[::-1], units, 6 * units, units.change_ring(RR), value.transpose()]
        )
    if isinstance(value, Number) and value in QQ and rng.random() < 0.8:
        near = QQ(value) + rng.choice([-1, 0, 1, QQ(1) / 2])
        residue = Mod(near.numerator(), rng.choice([2, 3]))
        return rng.choice(
            [near, near, near, float(near), RR(near), SR(near), residue, Fraction(str(near)), True]
        )
    other = rng.choice(others)
    return rng.choice(
        [None, 0, 1, -Infinity, getattr(other, rng.choice(dataclasses.fields(other)).name)]
    )


def forged(rng, certificate, others):
    names = [field.name for field in dataclasses.fields(certificate)]
    twin = rng.choice([c for c in others if type(c) is type(certificate)] or [certificate])
    changes = {
        name: changed(rng, getattr(certificate, name), others)
        if rng.random() < 0.8
        else getattr(twin, name)
        for name in rng.sample(names, rng.choice([1, 1, 2, 3]))
    }
    if "alpha" in names and rng.random() < 0.3:  # a bound that is moved with its value
        by = rng.choice([-1, 1])
        changes["alpha"] = [a + by for a in certificate.alpha]
        changes["value"] = certificate.value - by * certificate.size
    return certificate.replace(**changes)


def _matrix(data, over_t=False):
    return assembled(data.field, data.nrows, data.ncols, data.items, is_rational=over_t)


def _points(A, size):
    sizes = range(min(A.dimensions()) + 1) if size is None else [int(size)]
    return set().union(*(reference.exponents(A, s, 2) for s in sizes))


def _degree(data, weights, size):
    if weights is None:
        degrees = reference.degrees_at_random_point(_matrix(data, True), 2)
        return max(degrees) if size is None else degrees[int(size)]
    values = (sum(c * x for c, x in zip(weights, u) if x) for u in _points(_matrix(data), size))
    return max(values, default=-Infinity)


def _is_exact(*numbers):
    return all(
        QQ.has_coerce_map_from(type(x) if isinstance(x, (int, Fraction)) else x.parent())
        for x in numbers
    )


def _is_finite(maps, p):
    """For maps of rank one, the polytope is that of the bases of their matroid."""
    vectors = matrix(QQ, [B.list() for B in maps]).transpose()
    M = Matroid(matrix=vectors)
    return M.rank() == vectors.nrows() and vector(QQ, p) in M.matroid_polytope()


def is_true(c):
    """Decide the claim of a certificate, without its evidence."""
    kind = type(c).__name__
    if kind == "RankCertificate":
        A = _matrix(c.coefficients)
        return _is_exact(c.value) and c.value == max(
            s for s in range(4) if s <= min(A.dimensions()) and _points(A, s)
        )
    if kind == "DegreeCertificate":
        sizes = [c.size, None] if c.all_sizes else [c.size]
        return _is_exact(c.value, c.size) and all(
            c.value == _degree(c.coefficients, c.weights, s) for s in sizes
        )
    if kind.endswith("Form"):
        return _is_exact(c.value) and c.value >= _degree(c.coefficients, c.weights, c.size)
    if kind in ("ConvexCombination", "ViolatedInequality"):
        Q = reference.hull(_points(_matrix(c.coefficients), c.size), len(c.point))
        u = vector(QQ, [x * s for x, s in zip(c.point, getattr(c, "scale", [1] * len(c.point)))])
        return _is_exact(*c.point) and (u in Q) == (kind == "ConvexCombination")
    if kind == "ChainDual":
        A = symbolic_matrices.MatroidMatching(c.planes)
        return _is_exact(c.value) and 2 * c.value >= _degree(A._data, c.weights, c.size)
    return _is_exact(*c.point) and _is_finite(c.maps, c.point) == (
        kind == "BrascampLiebCombination"
    )


def assert_no_forgery(rng, certificates, rounds, oracle=is_true):
    """Return how many changed certificates were refused."""
    refused = 0
    for certificate in certificates * rounds:
        forgery = forged(rng, certificate, certificates)
        try:
            verdict = forgery.verify()
        except LimitError:
            continue
        assert verdict is False or (verdict is True and oracle(forgery)), forgery._items()
        refused += not verdict
    return refused
