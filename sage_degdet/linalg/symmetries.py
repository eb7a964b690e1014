"""
The symmetries that permute the entries of a matrix, up to scalars.

The *nodes* of A are its variables, then its nonzero rows, and then its nonzero columns. Each
nonzero entry of a coefficient joins three nodes. A *symmetry* is a permutation of the nodes that
takes entries to entries, and multiplies each by the product of one scalar for each of its nodes.

The scalars may lie in an extension of the field, which does not change Q(A). Rows may go to
columns: that transposes some direct summands of A, and Q(A) is the sum of their polytopes. So a
symmetry permutes the coordinates of Q(A), and keeps it and all its slices.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from sage_degdet.linalg.coefficients import Coefficients
from sage_degdet.linalg.power_products import has_scalars
from sage_degdet.support.types import Scalar

Nodes = tuple[int, int, int]  # a variable, a row and a column


class EntryTable:
    """The nonzero ``values`` of a matrix, by their nodes."""

    def __init__(self, A: Coefficients) -> None:
        A = A.simplified()[0]
        parts = [item.entries() for item in A]
        rows, columns = (sorted({cell[s] for part in parts for cell in part}) for s in (0, 1))
        row = {i: node for node, i in enumerate(rows, len(A))}
        column = {j: node for node, j in enumerate(columns, len(A) + len(rows))}
        self.field, self.variable_count = A.field, len(A)
        self.node_count = len(A) + len(rows) + len(columns)
        self.values: dict[Nodes, Scalar] = {
            (k, row[i], column[j]): x for k, part in enumerate(parts) for (i, j), x in part.items()
        }

    def keeps(self, images: Sequence[int], entries: Iterable[Nodes]) -> bool:
        """Tell whether a permutation of the nodes acts on some entries as a symmetry would."""
        pairs = []
        for nodes in entries:
            k, i, j = (images[node] for node in nodes)
            image = self.values.get((k, i, j) if i < j else (k, j, i))
            if image is None:
                return False
            pairs.append((nodes, self.values[nodes], image))
        if all(x == y for _, x, y in pairs):
            return True
        return has_scalars((nodes, y / x) for nodes, x, y in pairs)

    def is_symmetry(self, images: Sequence[int]) -> bool:
        m = self.variable_count
        return sorted(images[:m]) + sorted(images[m:]) == list(
            range(self.node_count)
        ) and self.keeps(images, self.values)
