# Echelon forms and determinants of small matrices modulo a prime, for arrays/prime_field.py.
# They are too short to need a pause.


cdef Span zero_span(Field *F, element p, index most, index width):
    if not 2 <= p < <uint64_t>1 << 62:
        raise ValueError("the characteristic does not fit this kernel")
    F[0] = Field(p, p, NULL, NULL, NULL)
    return Span.zero(F, Pace(), most, width, width)


cdef bint add_row(Span span, const element *row) except -1:
    vector = span.blank()
    for j in range(span.width):
        vector[j] = row[j]
    return span.add()


def echelon(matrix, element p, bint with_form):
    """Return the pivots in rising order and, if asked, the bytes of the reduced form's rows."""
    cdef Borrowed given = Borrowed(matrix, 2, sizeof(element))
    cdef index nrows = given.view.shape[0], ncols = given.view.shape[1], place
    cdef Field F
    span = zero_span(&F, p, min(nrows, ncols), ncols)
    for i in range(nrows):
        if span.count < ncols:
            add_row(span, <element *>given.view.buf + i * ncols)
    order = sorted([(span.pivots[r], r) for r in range(span.count)])
    form = bytearray()
    if with_form:
        span.reduce()
        for _, place in order:
            form += (<char *>span.row(place))[: ncols * sizeof(element)]
    return [pivot for pivot, _ in order], form


cdef object determinant(Span span, const element *matrix):
    """The pivots' product changes its sign once for each pair of them that is out of order."""
    cdef element product = 1
    span.restart(span.width)
    for i in range(span.width):
        if not add_row(span, matrix + i * span.width):
            return 0
        product = times(span.F, factor(span.F, span.divisor), product)
        for earlier in range(i):
            if span.pivots[earlier] > span.pivots[i]:
                product = negative(span.F, product)
    return product


def determinants(stack, element p):
    """List the determinants of a stack of square matrices."""
    cdef Borrowed given = Borrowed(stack, 3, sizeof(element))
    cdef index count = given.view.shape[0], n = given.view.shape[1]
    if given.view.shape[2] != n:
        raise ValueError("the matrices are not square")
    cdef Field F
    span = zero_span(&F, p, n, n)
    return [determinant(span, <element *>given.view.buf + s * n * n) for s in range(count)]
