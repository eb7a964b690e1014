"""Rational expressions as text that the parser reads back, and as LaTeX."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

from sage.misc.latex import latex, latex_variable_name
from sage.rings.qqbar import AA, QQbar
from sage.rings.rational_field import QQ

from sage_degdet.applications.free_field.expressions import Node, parts_first
from sage_degdet.applications.free_field.words import Word
from sage_degdet.support.types import Scalar


class Style(NamedTuple):
    times: str
    power: str
    parentheses: str


TEXT, LATEX = Style("*", "{}^{}", "({})"), Style(" ", "{}^{{{}}}", r"\left({}\right)")


def _exact_text(c: Scalar) -> str:
    """Sage prints algebraic numbers as decimals. The parser reads quadratic ones exactly."""
    if c.parent() not in (AA, QQbar):
        return str(c)
    if c in QQ:
        return str(QQ(c))
    if (f := c.minpoly()).degree() > 2:
        return str(c)
    middle, square = -f[1] / 2, f[1] ** 2 / 4 - f[0]
    sign = "+" if QQbar(c) == middle + QQbar(square).sqrt() else "-"
    return f"{middle} {sign} sqrt({square})" if middle else f"{sign}sqrt({square})".lstrip("+")


def _sum(terms: Iterable[tuple[Scalar, str]], style: Style) -> str:
    """Join scalars times products, of which an empty one is 1."""
    pieces = []
    for c, product in terms:
        scalar = _exact_text(c) if style is TEXT else str(latex(c))
        if re.search(r".[-+]", scalar):
            scalar = style.parentheses.format(scalar)
        if product and scalar in ("1", "-1"):
            pieces.append(scalar[:-1] + product)
        else:
            pieces.append(style.times.join([scalar, product]) if product else scalar)
    signed = (f" - {piece[1:]}" if piece[0] == "-" else f" + {piece}" for piece in pieces[1:])
    return "".join([*pieces[:1], *signed]) or "0"


def written(root: Node, names: Sequence[str], style: Style = TEXT) -> str:
    """Write an expression that has no blocks."""
    letters = names if style is TEXT else list(map(latex_variable_name, names))
    texts: dict[Node, str] = {}

    def monomial(word: Word) -> str:
        runs = ((letters[k], len(list(run))) for k, run in groupby(word))
        return style.times.join(x if e == 1 else style.power.format(x, e) for x, e in runs)

    def terms(node: Node) -> list[tuple[Scalar, str]]:
        words = sorted(node.value, key=lambda word: (len(word), word))
        return [(node.value[word], monomial(word)) for word in words]

    def factor(node: Node, is_base: bool = False) -> str:
        is_bare = node.kind in ("product", "power") and not is_base
        if node.kind == "polynomial" and list(node.value.values()) == [1]:
            is_bare = not is_base or len(next(iter(node.value))) == 1
        return texts[node] if is_bare else style.parentheses.format(texts[node])

    for node in parts_first(root):
        if node.kind == "polynomial":
            texts[node] = _sum(terms(node), style)
        elif node.kind == "sum":
            pairs = zip(node.value, node.parts)
            groups = (terms(f) if f.kind == "polynomial" else [(c, factor(f))] for c, f in pairs)
            texts[node] = _sum((term for group in groups for term in group), style)
        elif node.kind == "product":
            texts[node] = style.times.join(map(factor, node.parts))
        else:
            texts[node] = style.power.format(factor(node.parts[0], is_base=True), node.value)
    return texts[root]
