"""
What the variables of a matrix stand for, and how those of several matrices are joined.

A space knows only names. Each matrix also knows its labels, and its *unit*: the variable that was
made for constant terms, and so stands for 1. Variables of one name are the same, but for the
units. All of those are the same, whatever their names, and none is ever a variable of the user's.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from sage.categories.commutative_rings import CommutativeRings
from sage.categories.division_rings import DivisionRings
from sage.rings.integer_ring import ZZ
from sage.structure.element import Element

from sage_degdet.linalg.coefficient_ops import added
from sage_degdet.linalg.coefficients import Coefficients, Entries, Factored
from sage_degdet.linalg.fields import polynomial_ring, polynomials_of
from sage_degdet.linalg.generators import generators
from sage_degdet.reading import scalars
from sage_degdet.reading.labels import Labels
from sage_degdet.reading.linear_forms import free_name, natural_order
from sage_degdet.support.ambiguity import warn
from sage_degdet.support.types import Field, Ring, SageMatrix, Scalar

if TYPE_CHECKING:
    from sage_degdet.matrices.element import SymbolicMatrix

UNKNOWN_UNIT = "?"  # of a matrix of format 1, which did not say whether its x0 stands for 1
_ZERO = Factored()
_UNIT_LABEL = re.compile("1(_[0-9]+_[0-9]+)+")


def checked_unit(unit: str | None, names: Sequence[str]) -> str | None:
    """Forget a unit that is no longer among the variables."""
    return unit if unit is None or ("x0" if unit == UNKNOWN_UNIT else unit) in names else None


def unit_of(A: SymbolicMatrix) -> str | None:
    return None if A._unit == UNKNOWN_UNIT else A._unit


def _occurs(A: SymbolicMatrix, name: str) -> bool:
    names = A.variable_names()
    return name in names and bool(A._data.items[names.index(name)].entries())


class Variables(NamedTuple):
    """The variables of a matrix that is being put together."""

    names: tuple[str, ...]
    unit: str | None
    labels: Labels | None

    def coefficients_of(self, A: SymbolicMatrix) -> Coefficients:
        """Write a matrix in these variables, with its constant terms at this unit."""
        by_name = dict(zip(A.variable_names(), A._data))
        if (old := unit_of(A)) is not None and self.unit is not None:
            constants = by_name.pop(old)
            by_name[self.unit] = added(by_name.get(self.unit, _ZERO), constants)
        return A._data.with_items(by_name.get(name, _ZERO) for name in self.names)

    def reordered(self, names: Sequence[str]) -> Variables:
        labels = self.labels
        if labels is not None:
            known = dict(zip(self.names, labels.items))
            labels = labels._replace(items=tuple(known.get(name, name) for name in names))
        return Variables(tuple(names), self.unit, labels)

    def matrix(self, space: Any, data: Coefficients) -> SageMatrix:
        """Return the matrix with these variables, in a space of the same kind."""
        space = space._with(data.field, data.nrows, data.ncols, self.names)
        return space._element(data, self.labels, self.unit)


def _unit_labels(A: SymbolicMatrix) -> dict[str, str]:
    """Return the labels of those variables that a blow-up has made from a unit."""
    pairs = zip(A.variable_names(), A._labels.items) if A._labels else ()
    return {name: x for name, x in pairs if isinstance(x, str) and _UNIT_LABEL.fullmatch(x)}


def _has_only_unit_labels(A: SymbolicMatrix) -> bool:
    known, items = _unit_labels(A), A._labels.items if A._labels else ()
    pairs = zip(A.variable_names(), items)
    return bool(known) and all(isinstance(x, str) and x == known.get(n, n) for n, x in pairs)


def blown_up(A: SymbolicMatrix, d: int) -> Variables:
    """Return the variables of a blow-up. Those made from the unit get the labels 1_a_b."""
    origins = _unit_labels(A)
    if (unit := unit_of(A)) is not None:
        origins[unit] = "1"
    cells = [f"_{a}_{b}" for a in range(d) for b in range(d)]
    names = tuple(x + cell for x in A.variable_names() for cell in cells)
    items = (origins.get(x, x) + cell for x in A.variable_names() for cell in cells)
    return Variables(names, None, Labels(tuple(items)) if origins else None)


def _check_blown_up_units(matrices: Sequence[SymbolicMatrix]) -> None:
    """The blow-up of a unit has plain variables, which are the same as any of their names."""
    origins = [_unit_labels(A) for A in matrices]
    for name in sorted(set().union(*origins)):
        if len({name in own for A, own in zip(matrices, origins) if _occurs(A, name)}) > 1:
            warn(
                f"{name} comes from the constant terms of one matrix, by a blow-up, and is read as "
                f"the same variable as the {name} of another. To keep them apart, join the "
                "matrices before the blow-up, or rename one variable with subs()."
            )
            return


def labels_for(
    matrices: Sequence[SymbolicMatrix], names: Sequence[str], unit: str | None
) -> Labels | None:
    """Give each name the label that it has in the matrices. If two disagree, there are none."""
    labelled = [(A, A._labels) for A in matrices if A._labels is not None]
    kinds = [labels for A, labels in labelled if not _has_only_unit_labels(A)]
    if not labelled or len({labels.edges for labels in kinds}) > 1:
        return None
    known: dict[str | None, object] = {}
    for A, labels in labelled:
        for name, label in zip(A.variable_names(), labels.items):
            if isinstance(label, str) and label == name:
                continue  # this variable stands for nothing
            other = known.setdefault(unit if name == A._unit else name, label)
            if other is not label and other != label:
                return None
    first = next((labels for labels in kinds if labels.own_edges), (kinds or labelled[0][1:])[0])
    return first._replace(items=tuple(known.get(name, name) for name in names))


def joined(
    matrices: Sequence[SymbolicMatrix], field: Field, keys: Sequence[str | None] = ()
) -> Variables:
    """
    Return variables for some matrices and for other terms, whose variables are the ``keys``.

    The key None is that of a constant term. All names keep their places; a new unit is put first.
    """
    if len(matrices) > 1:
        _check_blown_up_units(matrices)
    listed = (name for A in matrices for name in A.variable_names())
    names = list(dict.fromkeys([*listed, *filter(None, keys)]))
    units = {unit for A in matrices if (unit := unit_of(A)) is not None}

    def is_taken(name: str) -> bool:
        others = (A for A in matrices if name != ("x0" if A._unit == UNKNOWN_UNIT else A._unit))
        return name in keys or name in generators(field) or any(_occurs(A, name) for A in others)

    # A unit is named x2 because x0 is in use, so the later name is the safer.
    unit = max((x for x in units if not is_taken(x)), key=natural_order, default=None)
    has_constants = None in keys or any(_occurs(A, unit_of(A) or "") for A in matrices)
    if unit is None and has_constants:
        unit = free_name({*names, *generators(field)})
        names.insert(0, unit)
    if any(A._unit == UNKNOWN_UNIT for A in matrices):
        if has_constants:
            reading = "standing for 1" if unit == "x0" else "a variable like the others"
            warn(
                "a matrix was saved without saying whether x0 stands for 1, and x0 is read as "
                f"{reading}. If it stands for 1, say so with A.parent()(A, unit='x0'), or replace "
                "by multiples of x0."
            )
        unit = unit or UNKNOWN_UNIT
    return Variables(tuple(names), unit, labels_for(matrices, names, unit))


def aligned(A: SymbolicMatrix, B: SymbolicMatrix) -> tuple[SymbolicMatrix, SymbolicMatrix]:
    """Give two matrices, which have the same field and names, the same unit and labels too."""
    if A._unit == B._unit and A._labels is B._labels:
        return A, B
    variables = joined([A, B], A.base_ring())
    first, second = (variables.matrix(M.parent(), variables.coefficients_of(M)) for M in (A, B))
    return first, second


def means_unit(A: SymbolicMatrix, entries: Iterable[Any]) -> bool:
    """
    Decide whether new entries, which have the name of the unit of A, mean that unit.

    They do if they lie in the ring of A's own entries. The user is told either way.
    """
    rings = (polynomials_of(x.parent()) for x in entries if isinstance(x, Element))
    is_own = any(R is not None and R.variable_names() == A.variable_names() for R in rings)
    if is_own:
        warn(
            f"{A._unit} stands for 1 in the matrix, and is read so in the new entries, which lie "
            "in its polynomial ring. To keep that, write 1, or take parts as in A[[i], :]. For a "
            "variable of your own, use another name."
        )
    else:
        warn(
            f"{A._unit} stands for 1 in the matrix, but is read as a variable of your own in the "
            "new entries. For the constant, write 1. To keep the variable, best use another name."
        )
    return is_own


def _check_free_variables(ring: Ring, A: SymbolicMatrix, used: Sequence[str]) -> None:
    """A free skew field knows only names: it has no unit, and its scalars may have any name."""
    for name in used:
        if name in generators(ring.base_ring()):
            raise TypeError(
                f"the variable {name!r} of the symbolic matrix is the name of a scalar in the "
                f"other ring, {ring}; rename it with subs()"
            )
    if (unit := unit_of(A)) in used:
        warn(
            f"{unit} stands for 1 in the matrix, but is read as a variable in the free skew field, "
            f"the same as any other {unit}. For the constant, give the entries as rows of strings. "
            "To keep the variable, pass A.parent()(A.matrix())."
        )


def images_in(ring: Ring, A: SymbolicMatrix) -> list[Scalar]:
    """
    Return the element of a ring for each variable that occurs.

    Variables go by name. Failing that, Sage converts them, by place where there are equally many.
    It sees none of the scalars, of which it would send a parameter to any generator.
    """
    names, known = A.variable_names(), generators(ring)
    used = [name for name, item in zip(names, A._data) if item.entries()]
    if ring in DivisionRings() and ring not in CommutativeRings():
        _check_free_variables(ring, A, used)
    if not known.keys() >= set(used):
        variables = dict(zip(names, polynomial_ring(ZZ, names).gens()))
        try:
            images = {name: ring(variables[name]) for name in used}
        except (TypeError, ValueError) as error:
            missing = next(name for name in used if name not in known)
            raise TypeError(f"{ring} has no generator for the variable {missing!r}") from error
        if name := next((x for x in used if x in known and images[x] != known[x]), None):
            warn(
                f"the variables go by place, so that {name} is read as {images[name]} in {ring}. "
                "To keep the names, pass a ring that has them all."
            )
        known = images
    return [known.get(name, ring.zero()) for name in names]


def _terms(A: SymbolicMatrix) -> dict[str | None, Entries]:
    unit = "x0" if A._unit == UNKNOWN_UNIT else A._unit
    pairs = zip(A.variable_names(), (item.entries() for item in A._data))
    return {None if name == unit else name: entries for name, entries in pairs if entries}


def are_equal(A: SymbolicMatrix, B: SymbolicMatrix) -> bool:
    """Compare two matrices of one space."""
    look_alike = A._data == B._data
    if A._unit == B._unit or (look_alike and UNKNOWN_UNIT in (A._unit, B._unit)):
        return look_alike
    if _terms(A) == _terms(B):
        return True
    # This is how a matrix comes back from its own ``matrix()``, and so the names decide.
    is_round_trip = look_alike and {A._unit, B._unit} == {"x0", None}
    if look_alike:
        unit = A._unit or B._unit
        reading = "are compared by their names alone" if is_round_trip else "differ"
        warn(
            f"the matrices look alike, and {reading}: {unit} stands for 1 in only one of them. To "
            f"compare by names, use A.matrix(). To make it stand for 1 in B, use "
            f"B.parent()(B, unit={unit!r})."
        )
    return is_round_trip


def hashed_name(A: SymbolicMatrix, name: str) -> str | None:
    """Hash all units alike, and x0 with them, since in a matrix of format 1 it may be either."""
    return None if name in (A._unit, "x0") else name


def read_labels(labels: Any, edges: Any, count: int) -> Labels | None:
    """Read the keywords of a call of a space, which has so many variables."""
    if labels is None and edges is None:
        return None
    if labels is not None and edges is not None:
        raise ValueError("give either labels or edges, and not both")
    what = "labels" if edges is None else "edges"
    items = tuple(scalars.sequence(labels if edges is None else edges, what))
    if len(items) != count:
        raise ValueError(f"expected {count} {what}, one for each variable, but got {len(items)}")
    for edge in items if edges is not None else ():
        if not isinstance(edge, str) and not (isinstance(edge, tuple) and len(edge) == 3):
            raise ValueError(f"an edge must be a triple (u, v, label), not {edge!r}")
    return Labels(items, edges is not None)
