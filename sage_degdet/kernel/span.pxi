# Gaussian elimination, one vector at a time.


@cython.final
@cython.internal
cdef class Span:
    """
    Vectors in echelon form. Each begins with a one, at which all later ones are zero.

    To add a vector, write it into ``blank()`` and call ``add``. Only the first ``limit``
    coordinates can be pivots, and any others are carried along.
    """

    cdef Memory memory
    cdef Pace pace
    cdef const Field *F
    cdef element *entries
    cdef index *pivots
    cdef index count, most, width, limit
    cdef element divisor  # by which the last new vector was made to begin with a one

    @staticmethod
    cdef Span zero(const Field *F, Pace pace, index most, index width, index limit):
        """Return the zero subspace, with room for ``most`` vectors and a blank one."""
        cdef Span span = Span.__new__(Span)
        span.memory, span.pace, span.F = Memory(), pace, F
        span.entries = span.memory.elements((most + 1) * width)
        span.pivots = span.memory.indices(most)
        span.most, span.width, span.limit = most, width, limit
        return span

    cdef void restart(self, index width) noexcept:
        """Become the zero subspace again, for vectors that are no longer than at first."""
        self.count, self.width, self.limit = 0, width, width

    cdef inline element *row(self, index r) noexcept:
        return self.entries + below(r, self.most + 1) * self.width

    cdef inline element *blank(self) noexcept:
        return <element *>memset(self.row(self.count), 0, self.width * sizeof(element))

    cdef inline int clear_pivot(self, element *vector, index r) except -1:
        cdef index j = self.pivots[r]
        cdef Factor multiple
        if vector[j]:
            multiple = factor(self.F, negative(self.F, vector[j]))
            add_multiple(self.F, vector + j, multiple, self.row(r) + j, self.width - j)
            self.pace.spend(self.width - j)
        return 0

    cdef bint add(self) except -1:
        """Reduce the vector in the blank row, and keep it if it is new. If not, it stays there."""
        cdef element *vector = self.row(self.count)
        cdef index j = 0
        cdef Factor scale
        self.pace.spend(self.width + self.count)
        for r in range(self.count):
            self.clear_pivot(vector, r)
        while j < self.limit and not vector[j]:
            j += 1
        if j == self.limit:
            return False
        self.pivots[below(self.count, self.most)] = j
        self.count, self.divisor = self.count + 1, vector[j]
        if vector[j] != 1:
            scale = factor(self.F, inverse(self.F, vector[j]))
            for later in range(j, self.width):
                vector[later] = times(self.F, scale, vector[later])
        return True

    cdef bint has_pivot(self, index j) noexcept:
        for r in range(self.count):
            if self.pivots[r] == j:
                return True
        return False

    cdef int reduce(self) except -1:
        """Reach the reduced echelon form, which depends on the subspace alone."""
        for r in reversed(range(self.count)):
            for earlier in range(r):
                self.clear_pivot(self.row(earlier), r)
        return 0
