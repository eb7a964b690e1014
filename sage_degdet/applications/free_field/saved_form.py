"""Rational expressions as plain data."""

from __future__ import annotations

from typing import Any

from sage_degdet import storage
from sage_degdet.algorithms.minimal_representation import Realization
from sage_degdet.applications.free_field.expressions import Node, parts_first
from sage_degdet.storage import values as stored_values
from sage_degdet.storage.fields import codec
from sage_degdet.support.types import Field


def flattened(root: Node, field: Field) -> tuple[Any, ...]:
    """List the nodes, each with the places of its parts among the earlier ones."""
    write, found = codec(field).write, []
    place: dict[Node, int] = {}
    for node in parts_first(root):
        value: Any = node.value
        if node.kind == "block":
            sides = (tuple((i, write(x)) for i, x in side.items()) for side in (value.u, value.v))
            value = stored_values.write(value.A), *sides
        elif node.kind == "polynomial":
            value = tuple((word, write(c)) for word, c in value.items())
        elif node.kind == "sum":
            value = tuple(map(write, value))
        found.append((node.kind, tuple(place[part] for part in node.parts), value))
        place[node] = len(place)
    return tuple(found)


def _restore(data: Any) -> Any:
    F, listed = data
    nodes, read = F._nodes, codec(F.base_ring()).read
    made: list[Node] = []
    for kind, places, value in listed:
        parts = [made[r] for r in places]
        if kind == "block":
            u, v = ({i: read(x) for i, x in side} for side in value[1:])
            made.append(nodes.block(Realization(u, stored_values.read(value[0]), v)))
        elif kind == "polynomial":
            made.append(nodes.polynomial({word: read(c) for word, c in value}))
        elif kind == "sum":
            made.append(nodes.sum(zip(map(read, value), parts)))
        else:
            made.append(nodes.product(parts) if kind == "product" else nodes.power(parts[0], value))
    return F._element(made[-1])


storage.register("FreeSkewFieldElement", 1, _restore)
