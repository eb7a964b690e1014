"""What the variables stand for, and values given by variable or by label."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from sage_degdet.reading import floats, scalars
from sage_degdet.reading.affine import numeric_weight
from sage_degdet.reading.sympy_input import name_of
from sage_degdet.support.ambiguity import warn
from sage_degdet.support.types import Rational


class Labels(NamedTuple):
    """
    One object for each variable. With ``edges``, each is a triple (u, v, label).

    A variable that came later, and stands for nothing, has its own name. For a graph of networkx,
    ``own_edges`` are the triples in its order, each with its key as a fourth item in a multigraph.
    """

    items: tuple[Any, ...]
    edges: bool = False
    own_edges: tuple[tuple[Any, ...], ...] | None = None

    def own_places(self) -> list[tuple[int, tuple[Any, ...]]]:
        """Pair each of ``own_edges`` with its variable. Equal parallel edges keep their order."""
        own = self.own_edges or ()
        taken: set[int] = set()
        pairs = []
        for edge, places in zip(own, self.places([edge[:3] for edge in own])):
            if (k := next((k for k in places if k not in taken), None)) is not None:
                taken.add(k)
                pairs.append((k, edge))
        return pairs

    def places(self, keys: Sequence[Any]) -> list[list[int]]:
        """Find the variables that each key names; two vertices name all edges between them."""
        index: dict[Any, list[int]] = {}
        for k, item in enumerate(self.items):
            is_edge = self.edges and not isinstance(item, str)
            index.setdefault(frozenset(item[:2]) if is_edge else item, []).append(k)
        if not self.edges:
            return [index.get(key, []) for key in keys]
        edges = [tuple(key) if isinstance(key, (tuple, frozenset)) else () for key in keys]
        return [
            [k for k in index.get(frozenset(e[:2]), []) if e[2:] in ((), self.items[k][2:])]
            for e in edges
        ]


def _places_of_keys(given: Mapping[Any, Any], labels: Labels, what: str) -> list[list[int]]:
    """In a multigraph of networkx, the third item of an edge may be its key, or else its label."""
    keys = list(given)
    by_label = labels.places(keys)
    if not labels.own_edges or len(labels.own_edges[0]) < 4:
        return by_label
    index = {(frozenset(edge[:2]), edge[3]): [k] for k, edge in labels.own_places()}
    triples = {r: e for r, e in enumerate(keys) if isinstance(e, tuple) and len(e) == 3}
    found = {r: index.get((frozenset(e[:2]), e[2]), []) for r, e in triples.items()}
    by_key = [found.get(r, places) for r, places in enumerate(by_label)]
    if not all(found.values()):
        is_closer = sum(map(bool, by_key)) > sum(map(bool, by_label))
        return by_key if is_closer else by_label  # in which the error names a wrong edge
    if not all(by_label[r] for r in triples):
        return by_key
    first, second = (
        {k: value for places, value in zip(reading, given.values()) for k in places}
        for reading in (by_label, by_key)
    )
    if first != second:
        warn(
            "the third items of the edges are read as their labels, but could also be the keys of "
            f"the multigraph. To settle it, give the {what}s in a dict by the variables' names."
        )
    return by_label


def _check_order(weights: list[Any], labels: Labels) -> None:
    """Warn if a list of weights would mean something else in the order of networkx."""
    places = [k for k, _ in labels.own_places()]
    if all(weights[k] == weights[r] for k, r in zip(places, sorted(places))):
        return
    if all(isinstance(c := labels.items[k][2], Real) and weights[k] == c for k in places):
        return  # these are the graph's own weights, in the right order
    warn(
        "a list of weights follows the sorted edges, as in variable_labels(), and networkx lists "
        "this graph's edges in another order. For its order, pass dict(zip(G.edges, weights)), or "
        "'labels' for the attribute weight. To keep the sorted order, pass "
        "dict(zip(A.variable_names(), weights))."
    )


def _from_mapping(
    given: Mapping[Any, Any], names: Sequence[str], labels: Labels | None, what: str
) -> list[Any]:
    by_name = {name: [k] for k, name in enumerate(names)}
    by_label = _places_of_keys(given, labels, what) if labels else [[] for _ in given]
    values: dict[int, Any] = {}
    for (key, value), places in zip(given.items(), by_label):
        if not (places := places or by_name.get(name_of(key), [])):
            known = ", ".join(names[:12]) + ", ..." * (len(names) > 12)
            raise ValueError(
                f"a {what} is given for the unknown variable or label {key!r}; "
                f"the variables are {known}"
            )
        for k in places:
            if values.setdefault(k, value) is not value and values[k] != value:
                raise ValueError(f"two different {what}s are given for {names[k]}")
    for k, name in enumerate(names):
        if k not in values:
            raise ValueError(
                f"no {what} is given for {name}" + (f" = {labels.items[k]!r}" if labels else "")
            )
    return [values[k] for k in range(len(names))]


def _integers(values: list[Any]) -> list[Any]:
    """Read plain integers at once; return nothing for other values."""
    return list(map(Integer, values)) if set(map(type, values)) <= {int, Integer} else []


def _label(edge: tuple[Any, ...], number: Callable[[Any, str], Rational]) -> Rational:
    x, what = edge[2], f"the label of the edge {edge[:2]}"
    if floats.is_inexact(x) and x != -math.inf:
        code = "{edge: QQ(edge[2]) for edge in A.variable_labels()}"
        raise floats.refusal(x, what, f"To convert all labels to nearby fractions, pass {code}")
    return number(x, what)


def by_variable(
    given: Any,
    names: Sequence[str],
    labels: Labels | None,
    what: str = "weight",
    number: Callable[[Any, str], Rational] | None = None,
) -> list[Any]:
    """Read one rational for each variable, from a sequence, a dict or a graph's ``'labels'``."""
    number = number or (numeric_weight if what == "weight" else scalars.rational)
    if isinstance(given, str) and given == "labels":
        if labels is None or not labels.edges:
            raise ValueError("weights='labels' needs a matrix that was made from a graph")
        edges = labels.items
        for name in (edge for edge in edges if isinstance(edge, str)):
            raise ValueError(
                f"weights='labels' gives no weight to {name}, which stands for no edge; give a "
                "dict by edge and by name"
            )
        return _integers([edge[2] for edge in edges]) or [_label(edge, number) for edge in edges]
    if isinstance(given, str) and labels is not None and labels.edges:
        raise TypeError(
            f"the {what}s must be a list, a dict by edge, or 'labels' for the graph's own (in "
            f"networkx, the attribute weight), not {given!r}"
        )
    if isinstance(given, Mapping):
        values = _from_mapping(given, names, labels, what)
    else:
        values = scalars.sequence(given, f"the {what}s")
        if len(values) != len(names):
            raise ValueError(
                f"expected {len(names)} {what}s, one for each variable, but got {len(values)}"
            )
    result = _integers(values) or [
        number(x, f"the {what} of {name}") for x, name in zip(values, names)
    ]
    if what == "weight" and labels and labels.own_edges and not isinstance(given, Mapping):
        _check_order(result, labels)
    return result
