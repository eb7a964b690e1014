"""The inverse by sparse pivots, against the product."""

import pytest
from sage.all import GF, QQ, matrix

from sage_degdet.linalg import sparse_inverse
from tests.differential import seeded


@pytest.mark.parametrize("field", [QQ, GF(2), GF(9)], ids=str)
@pytest.mark.parametrize("short", [0, 1, 2, 12])
def test_with_any_share_of_sparse_pivots(field, short, monkeypatch):
    monkeypatch.setattr(sparse_inverse, "_SHORT", short)
    rng, n = seeded(short), 14
    while (M := matrix(field, n, n, lambda i, j: rng.choice([0] * 7 + [1, -1, 5]))).is_singular():
        pass
    rows = sparse_inverse.inverse_rows(field, [row.dict() for row in M])
    assert matrix(field, n, n, lambda i, j: rows[i].get(j, 0)) * M == 1
