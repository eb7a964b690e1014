"""The coefficient matrices A_1, ..., A_m over the user's field, stored dense or factored."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Union

from sage.matrix.constructor import matrix
from sage.structure.element import Matrix

from sage_degdet import storage
from sage_degdet.linalg import matrix_ops
from sage_degdet.linalg.fields import Map
from sage_degdet.linalg.subfields import simplest_field
from sage_degdet.storage import values as stored_values
from sage_degdet.support import internals
from sage_degdet.support.computation import computation
from sage_degdet.support.limits import check_limit

Vector = dict[int, Any]  # the nonzero entries of a sparse vector
Entries = dict[tuple[int, int], Any]
Term = tuple[Vector, Vector]
_WORDS_PER_VARIABLE = 150  # with its name and the smallest coefficient


def check_variables(count: int, instead: str) -> None:
    """Refuse to build so many coefficients from a short description."""
    what = f"the size of a matrix in {count} variables"
    check_limit("working_entries", _WORDS_PER_VARIABLE * count, what, instead)


def _mapped(vector: Vector, f: Map) -> Vector:
    return {i: y for i, x in vector.items() if (y := f(x))}


class Dense:
    """A coefficient held as an immutable, dense, nonempty Sage matrix."""

    __slots__ = ("matrix",)

    def __init__(self, M: Any) -> None:
        self.matrix = matrix_ops.frozen(M)
        if M.nrows() * M.ncols() > 10**4:
            # Sage keeps recent spaces alive, each with any zero matrix that it was once asked for.
            internals.forget_zero_matrix(M.parent())

    def entries(self) -> Entries:
        return matrix_ops.entries(self.matrix)

    def entry(self, i: int, j: int) -> Any:
        return self.matrix[i, j]

    def is_plainly_general(self) -> bool:
        """Rule out the special kinds from one corner, which spares reading all entries."""
        if min(self.matrix.dimensions()) < 3:
            return False
        (a, b), (c, d) = ([self.matrix[i, j] for j in (1, 2)] for i in (0, 1))
        return bool(a * d != b * c)

    def is_alternating(self) -> bool:
        M = self.matrix
        return not any(M[i, i] for i in range(M.nrows())) and not M + M.transpose()

    def values(self) -> list[Any]:
        return matrix_ops.values(self.matrix)

    @computation
    def mapped(self, field: Any, f: Map) -> Dense:
        return Dense(matrix(field, *self.matrix.dimensions(), [f(x) for x in self.values()]))

    def scaled(self, c: Any) -> Dense:
        return self.mapped(self.matrix.base_ring(), lambda x: c * x)

    def transposed(self) -> Dense:
        return Dense(self.matrix.transpose())


class Factored:
    """A coefficient held as a sum of outer products of nonzero sparse vectors."""

    __slots__ = ("terms",)

    def __init__(self, terms: Iterable[Term] = ()) -> None:
        self.terms = tuple((a, b) for a, b in terms if a and b)

    @staticmethod
    def from_entries(entries: Entries) -> Factored:
        """Store a sparse matrix by its rows or by its columns, whichever are fewer."""
        rows: dict[int, Vector] = {}
        columns: dict[int, Vector] = {}
        for (i, j), x in entries.items():
            if x:
                rows.setdefault(int(i), {})[int(j)] = columns.setdefault(int(j), {})[int(i)] = x
                one = x.parent().one()
        if len(rows) <= len(columns):
            return Factored(({i: one}, row) for i, row in rows.items())
        return Factored((column, {j: one}) for j, column in columns.items())

    def entries(self) -> Entries:
        result: Entries = {}
        for a, b in self.terms:
            for i, x in a.items():
                for j, y in b.items():
                    result[i, j] = result[i, j] + x * y if (i, j) in result else x * y
        return {position: x for position, x in result.items() if x}

    def entry(self, i: int, j: int) -> Any:
        return sum(a[i] * b[j] for a, b in self.terms if i in a and j in b)

    def is_alternating(self) -> bool:
        entries = self.entries()
        return all(i != j and entries.get((j, i)) == -x for (i, j), x in entries.items())

    def values(self) -> list[Any]:
        return [x for term in self.terms for vector in term for x in vector.values()]

    def mapped(self, field: Any, f: Map) -> Factored:
        return Factored((_mapped(a, f), _mapped(b, f)) for a, b in self.terms)

    def scaled(self, c: Any) -> Factored:
        return Factored((_mapped(a, lambda x: c * x), b) for a, b in self.terms)

    def transposed(self) -> Factored:
        return Factored((b, a) for a, b in self.terms)


Coefficient = Union[Dense, Factored]


def stored(M: Any) -> Coefficient:
    """Take a copy of a Sage matrix, keeping it dense or sparse."""
    if not M.nrows() or not M.ncols():
        return Factored()
    return Factored.from_entries(M.dict()) if M.is_sparse() else Dense(M)


def sparse_columns(M: Any) -> list[Vector]:
    columns: list[Vector] = [{} for _ in range(M.ncols())]
    for (i, j), x in matrix_ops.entries(M).items():
        columns[j][int(i)] = x
    return columns


def wedge(a: Vector, b: Vector) -> Factored:
    """Return a b^T - b a^T."""
    return Factored([(a, b), (b, {i: -x for i, x in a.items()})])


def _rank_one_term(item: Coefficient) -> Term | None:
    """Factor a coefficient of rank at most one, and return None for any other."""
    if isinstance(item, Factored) and len(item.terms) == 1:
        return item.terms[0]
    if isinstance(item, Dense) and item.is_plainly_general():
        return None
    entries = item.entries()
    if not entries:
        return {}, {}
    (row, column), pivot = next(iter(entries.items()))
    a = {int(i): x for (i, j), x in entries.items() if j == column}
    b = {int(j): x / pivot for (i, j), x in entries.items() if i == row}
    if len(a) * len(b) != len(entries):
        return None
    agrees = all(entries.get((i, j)) == x * y for i, x in a.items() for j, y in b.items())
    return (a, b) if agrees else None


class Coefficients:
    """An immutable sequence of matrices of one shape over one field."""

    def __init__(self, field: Any, nrows: int, ncols: int, items: Iterable[Coefficient]) -> None:
        self.field, self.nrows, self.ncols = field, int(nrows), int(ncols)
        self.items = tuple(items)
        self._count = len(self.items)
        self.cells: Sequence[tuple[int, int]] | None = None  # see ``from_cells``
        self.cache: dict[str, Any] = {}  # derived forms, which other modules own

    @staticmethod
    def from_cells(
        field: Any, nrows: int, ncols: int, cells: Sequence[tuple[int, int]]
    ) -> Coefficients:
        """Give each variable a one in its own cell. Items and arcs are made when asked for."""
        A = Coefficients(field, nrows, ncols, ())
        del A.items
        A._count, A.cells = len(cells), cells
        return A

    @cached_property
    def items(self) -> tuple[Coefficient, ...]:
        one = self.field.one()
        return tuple(Factored([({i: one}, {j: one})]) for i, j in self.cells or ())

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Coefficient]:
        return iter(self.items)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Coefficients)
            and (self.field, self.nrows, self.ncols) == (other.field, other.nrows, other.ncols)
            and len(self) == len(other)
            and all(a is b or a.entries() == b.entries() for a, b in zip(self, other))
        )

    def stored_parts(self) -> tuple[Any, int, int, list[Any]]:
        items = [item.matrix if isinstance(item, Dense) else item.terms for item in self]
        return self.field, self.nrows, self.ncols, items

    def __reduce__(self) -> tuple[Any, ...]:
        return storage.restore, ("value", 1, stored_values.write(self))

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Open a pickle of the attributes, without the derived forms among them."""
        Coefficients.__init__(self, *(state[key] for key in ("field", "nrows", "ncols", "items")))

    def __repr__(self) -> str:
        return f"{len(self)} coefficients of shape {self.nrows} x {self.ncols} over {self.field}"

    def __hash__(self) -> int:
        return hash((self.nrows, self.ncols, len(self)))

    @property
    def shape(self) -> tuple[int, int]:
        return self.nrows, self.ncols

    @property
    def max_size(self) -> int:
        """The size of the largest minors."""
        return min(self.nrows, self.ncols)

    @computation
    def matrix(self, k: int, sparse: bool | None = None) -> Any:
        """Return the ``k``-th coefficient, immutable; by default sparse only if it is large."""
        item = self.items[k]
        if isinstance(item, Dense):
            return item.matrix
        if sparse is None:
            sparse = self.nrows * self.ncols * len(self) > 10**6
        result = matrix(self.field, self.nrows, self.ncols, item.entries(), sparse=sparse)
        result.set_immutable()
        return result

    def with_items(self, items: Iterable[Coefficient]) -> Coefficients:
        return Coefficients(self.field, self.nrows, self.ncols, items)

    def select(self, indices: Sequence[int]) -> Coefficients:
        """Keep some of the variables."""
        result = self.with_items(self.items[k] for k in indices)
        result.cache["whole"] = self, list(indices)
        if vars(self).get("_simpler", False) is None:  # to look again costs more than it can gain
            result._simpler = None
        return result

    def mapped(self, field: Any, f: Map) -> Coefficients:
        """Apply a ring homomorphism into ``field``."""
        return Coefficients(field, self.nrows, self.ncols, (a.mapped(field, f) for a in self))

    @computation
    def transposed(self) -> Coefficients:
        return Coefficients(self.field, self.ncols, self.nrows, (a.transposed() for a in self))

    def values(self) -> Iterator[Any]:
        """Iterate over the field elements that are stored."""
        return (x for item in self for x in item.values())

    @cached_property
    def _simpler(self) -> tuple[Coefficients, Map] | None:
        field, into, back = simplest_field(self.field, self.values)
        return None if field is self.field else (self.mapped(field, into), back)

    def simplified(self) -> tuple[Coefficients, Map]:
        """Return the same matrices over the fastest field that holds them, and the way back."""
        return self._simpler or (self, self.field)

    @cached_property
    def arcs(self) -> list[tuple[int, int, int]] | None:
        """
        All nonzero positions (i, j, k), if each coefficient has them at most at (i, j), (j, i).

        Otherwise None. Edmonds and Tutte matrices are of this kind.
        """
        if self.cells is not None:
            return [(i, j, k) for k, (i, j) in enumerate(self.cells)]
        arcs: list[tuple[int, int, int]] = []
        for k, item in enumerate(self):
            if isinstance(item, Dense) and item.is_plainly_general():
                return None
            if isinstance(item, Factored) and any(len(a) * len(b) > 4 for a, b in item.terms):
                return None  # without multiplying out what may be long vectors
            cells = list(item.entries())
            if len(cells) > 2 or (len(cells) == 2 and cells[0] != cells[1][::-1]):
                return None
            arcs.extend((int(i), int(j), k) for i, j in cells)
        return arcs

    @property
    def has_arcs(self) -> bool:
        return self.cells is not None or self.arcs is not None

    @cached_property
    def rank_one_terms(self) -> list[Term] | None:
        """Vectors with A_k = a_k b_k^T, or None if some coefficient has a larger rank."""
        terms = []
        for item in self:
            term = _rank_one_term(item)
            if term is None:
                return None
            terms.append(term)
        return terms

    @cached_property
    def is_alternating(self) -> bool:
        """Whether each coefficient is skew-symmetric, with zeros on the diagonal."""
        return self.nrows == self.ncols and all(item.is_alternating() for item in self)

    @cached_property
    def is_reflexive(self) -> bool:
        """Whether each coefficient is symmetric or skew-symmetric."""
        return self.nrows == self.ncols and all(
            any(
                all(entries.get((j, i)) == sign * x for (i, j), x in entries.items())
                for sign in (1, -1)
            )
            for entries in (item.entries() for item in self)
        )


def _restore(parts: Any) -> Coefficients:
    field, nrows, ncols, items = parts
    held = (Dense(item) if isinstance(item, Matrix) else Factored(item) for item in items)
    return Coefficients(field, nrows, ncols, held)


storage.register("Coefficients", 1, _restore)
