"""One field of every kind that the package supports."""

from sage.all import AA, GF, QQ, CyclotomicField, FunctionField, NumberField, QQbar, QuadraticField

_x = QQ["x"].gen()

FIELDS = {
    "QQ": QQ,
    "GF(2)": GF(2),
    "GF(3)": GF(3),
    "GF(257)": GF(257),
    "GF(1048573)": GF(1048573),
    "GF(2^31-1)": GF(2**31 - 1),
    "GF(2^61-1)": GF(2**61 - 1),
    "GF(2^127-1)": GF(2**127 - 1),
    "GF(4)": GF(4),
    "GF(9)": GF(9, "a"),
    "GF(2^8)": GF(2**8, "a"),
    "GF(2^40)": GF(2**40, "a"),
    "GF(5^11)": GF(5**11, "a"),
    "QQ(i)": QuadraticField(-1, "i"),
    "cubic": NumberField(3 * _x**3 - _x / 2 - 2, "a"),
    "relative": QuadraticField(2, "r").extension(_x**2 - 3, "a"),
    "cyclotomic": CyclotomicField(5),
    "AA": AA,
    "QQbar": QQbar,
    "QQ(s)": QQ["s"].fraction_field(),
    "GF(2)(s)": GF(2)["s"].fraction_field(),
    "function field": FunctionField(GF(3), "s"),
    "QQ(r,s)": QQ["r", "s"].fraction_field(),
}

# Too few primes split here for Chinese remainders, and exact arithmetic is slow.
SELDOM_SPLIT = NumberField(_x**7 - _x - 1, "a")

_line = FunctionField(GF(3), "s")
OVER_A_CURVE = _line.extension(_line["y"]([-(_line.gen() ** 3) - _line.gen(), 0, 1]), "y")[
    "u"
].fraction_field()


def irrational(field):
    """Return a nonzero element that is outside the prime field, where there is one."""
    if field is AA:
        return AA(2).sqrt()
    return field(-1).sqrt() if field is QQbar else field.gen()
