"""
Random inputs over the free skew field.

An expression is a tree of tuples: ``("scalar", c)``, ``("variable", k)``, ``("inverse", f)``,
``("+", f, g)`` or ``("*", f, g)``. Transposing reverses every product.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

from sage.all import QQ, FreeAlgebra, matrix

from sage_degdet import FreeSkewField
from tests.differential import invertible
from tests.fields import irrational
from tests.invariance.cases import Case, line_scaling, unchanged

NAMES = ("x", "y", "z")


def total(first, *others):
    return ("+", first, total(*others)) if others else first


def product(first, *others):
    return ("*", first, product(*others)) if others else first


def inverse(f):
    return ("inverse", f)


def times(c, f):
    return product(("scalar", c), f)


def value(f, ring):
    """Return the element of a free algebra or a free skew field that an expression stands for."""
    kind, *parts = f
    if kind == "scalar":
        return ring(ring.base_ring()(parts[0]))
    if kind == "variable":
        return ring.gen(parts[0])
    values = [value(part, ring) for part in parts]
    if kind == "inverse":
        return ~values[0]
    return values[0] + values[1] if kind == "+" else values[0] * values[1]


def text(f, names):
    kind, *parts = f
    if kind == "scalar":
        return f"({parts[0]})"
    if kind == "variable":
        return names[parts[0]]
    texts = [text(part, names) for part in parts]
    return f"({texts[0]})^-1" if kind == "inverse" else f"({texts[0]} {kind} {texts[1]})"


def with_leaves(f, change):
    """Apply a function to each scalar and variable."""
    kind, *parts = f
    if kind in ("scalar", "variable"):
        return change(f)
    return (kind, *(with_leaves(part, change) for part in parts))


def reversed_products(f):
    kind, *parts = f
    if kind in ("scalar", "variable"):
        return f
    return (kind, *map(reversed_products, reversed(parts)))


def random_expression(rng, field, steps, inverses=True):
    """Return the result of some sums, products and inverses. It may invert zero."""
    if steps == 0:
        variable = ("variable", rng.randrange(len(NAMES)))
        c = field(rng.choice([1, -1, irrational(field)]))
        return rng.choice([variable, variable, times(c, variable), ("scalar", c)])
    kind = rng.choice(["+", "+", "*", "inverse"] if inverses else ["+", "*"])
    if kind == "inverse":
        return inverse(random_expression(rng, field, steps - 1))
    left = rng.randrange(steps)
    return (kind, *(random_expression(rng, field, n, inverses) for n in (left, steps - 1 - left)))


def random_sides(rng, field, steps):
    """Return the two sides of an identity. In one case of three, a product is reversed."""
    f, g = (random_expression(rng, field, rng.randint(0, steps)) for _ in range(2))
    one = ("scalar", field.one())
    first, second = rng.choice([(f, g), (f, g), (g, f)])
    inner = total(inverse(f), inverse(total(inverse(g), times(-field.one(), f))))
    hua = total(f, times(-field.one(), inverse(inner))), product(first, second, f)
    push_through = (
        product(f, inverse(total(one, product(g, f)))),
        product(inverse(total(one, product(first, second))), f),
    )
    resolvent = (
        total(inverse(f), inverse(g)),
        product(inverse(first), total(f, g), inverse(second if first is f else first)),
    )
    return list(rng.choice([hua, push_through, resolvent]))


@dataclass(frozen=True)
class Expressions(Case):
    """Rows of expressions, and a weight for each variable."""

    rows: list
    weights: list

    @classmethod
    def draw(cls, rng, field, largest):
        while True:
            weights = [QQ(rng.randint(-3, 3)) / rng.choice([1, 1, 2]) for _ in NAMES]
            case = cls(field, NAMES, unchanged, cls.random_rows(rng, field, largest), weights)
            try:
                case.construct()
            except ZeroDivisionError:
                continue
            return case

    def ring(self):
        return FreeSkewField(self.field, self.names)

    def with_entries(self, change):
        return replace(self, rows=[[change(f) for f in row] for row in self.rows])

    def substituted(self, k, image):
        """Put an expression in the place of one variable."""

        def change(leaf):
            return image if leaf[0] == "variable" and leaf[1] == k else leaf

        return self.with_entries(lambda f: with_leaves(f, change))

    def scaled(self, rng, part, factor):
        if part == "all":
            return self.with_entries(lambda f: times(factor, f))
        k = rng.randrange(len(self.names))
        return self.substituted(k, times(factor, ("variable", k)))

    def in_other_bases(self, rng):
        """Add to a variable a multiple of one that is no heavier, which keeps all degrees."""
        light, heavy = sorted(rng.sample(range(len(self.names)), 2), key=self.weights.__getitem__)
        added = times(irrational(self.field), ("variable", light))
        return self.substituted(heavy, total(("variable", heavy), added))

    def transposed(self):
        return self.with_entries(reversed_products)

    def over(self, field, embed):
        def change(leaf):
            return ("scalar", embed(leaf[1])) if leaf[0] == "scalar" else leaf

        return replace(self.with_entries(lambda f: with_leaves(f, change)), field=field)


class Equation(Expressions):
    """Two elements of the free skew field, which are often equal."""

    PARTS = ("all", "a variable")

    @staticmethod
    def random_rows(rng, field, largest):
        return [random_sides(rng, field, largest - 1)]

    def construct(self):
        ring = self.ring()
        return [value(f, ring) for f in self.rows[0]]

    def texts(self):
        return [text(f, self.names) for f in self.rows[0]]


class FreeMatrix(Expressions):
    """A square matrix over the free skew field, whose last row often depends on the first."""

    PARTS = ("all", "a variable", "a row", "a column")
    HAS_INVERSES = True

    @classmethod
    def random_rows(cls, rng, field, largest):
        def entry():
            return random_expression(rng, field, rng.randint(0, 2), cls.HAS_INVERSES)

        n = rng.randint(2, max(2, largest - 1))
        rows = [[entry() for _ in range(n)] for _ in range(n)]
        factor, side = entry(), rng.choice(["left", "right", None])
        if side == "left":
            rows[-1] = [product(factor, f) for f in rows[0]]
        elif side == "right":  # this is a dependence only where the variables commute
            rows[-1] = [product(f, factor) for f in rows[0]]
        return rows

    def construct(self):
        ring = self.ring()
        return matrix(ring, [[value(f, ring) for f in row] for row in self.rows])

    def rows_combined(self, S):
        columns = list(zip(*self.rows))
        rows = [
            [total(*(times(c, f) for c, f in zip(row, column) if c)) for column in columns]
            for row in S.rows()
        ]
        return replace(self, rows=rows)

    def columns_combined(self, T):
        return self.transposed().rows_combined(T).transposed()

    def scaled(self, rng, part, factor):
        if part not in ("a row", "a column"):
            return super().scaled(rng, part, factor)
        D = line_scaling(rng, self.field, len(self.rows), factor)
        return self.rows_combined(D) if part == "a row" else self.columns_combined(D)

    def in_other_bases(self, rng):
        S, T = (invertible(rng, self.field, len(self.rows)) for _ in range(2))
        return self.rows_combined(S).columns_combined(T)

    def transposed(self):
        return replace(
            self, rows=[[reversed_products(f) for f in column] for column in zip(*self.rows)]
        )


class PolynomialMatrix(FreeMatrix):
    """A square matrix over a free algebra."""

    HAS_INVERSES = False

    def ring(self):
        return FreeAlgebra(self.field, len(self.names), self.names)
