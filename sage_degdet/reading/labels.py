"""What the variables stand for, and values given by variable or by label."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from sage.rings.integer import Integer

from sage_degdet.reading import scalars
from sage_degdet.reading.parser import normal_name


class Labels(NamedTuple):
    """
    One object for each variable. With ``edges``, each is a triple (u, v, label).

    A variable that came later, and stands for nothing, has its own name.
    """

    items: tuple[Any, ...]
    edges: bool = False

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


def _from_mapping(
    given: Mapping[Any, Any], names: Sequence[str], labels: Labels | None, what: str
) -> list[Any]:
    by_name = {name: [k] for k, name in enumerate(names)}
    by_label = labels.places(list(given)) if labels else [[] for _ in given]
    values: dict[int, Any] = {}
    for (key, value), places in zip(given.items(), by_label):
        if not (places := places or by_name.get(normal_name(str(key)), [])):
            known = ", ".join(names[:12]) + ", ..." * (len(names) > 12)
            raise ValueError(
                f"a {what} is given for the unknown variable or label {key!r}; "
                f"the variables are {known}"
            )
        for k in places:
            if values.setdefault(k, value) != value:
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


def by_variable(
    given: Any, names: Sequence[str], labels: Labels | None, what: str = "weight"
) -> list[Any]:
    """Read one rational for each variable, from a sequence, a dict or a graph's ``'labels'``."""
    number = scalars.weight if what == "weight" else scalars.rational
    if isinstance(given, str) and given == "labels":
        if labels is None or not labels.edges:
            raise ValueError("weights='labels' needs a matrix that was made from a graph")
        edges = labels.items
        for name in (edge for edge in edges if isinstance(edge, str)):
            raise ValueError(
                f"weights='labels' gives no weight to {name}, which stands for no edge; give a "
                "dict by edge and by name"
            )
        return _integers([edge[2] for edge in edges]) or [
            number(edge[2], f"the label of the edge {edge[:2]}") for edge in edges
        ]
    if isinstance(given, Mapping):
        values = _from_mapping(given, names, labels, what)
    else:
        values = scalars.sequence(given, f"the {what}s")
        if len(values) != len(names):
            raise ValueError(
                f"expected {len(names)} {what}s, one for each variable, but got {len(values)}"
            )
    return _integers(values) or [
        number(x, f"the {what} of {name}") for x, name in zip(values, names)
    ]
