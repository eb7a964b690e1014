# The dominant pair by the second Wong sequence of a random blow-up, as in algorithms/rank/wong.py.

cdef index LONG_COLUMN = 16  # entries, from which on whole columns are added quicker than terms


cdef struct Term:  # a nonzero entry of one coefficient
    index i, j
    Factor value


@cython.final
@cython.internal
cdef class Pencil:
    """
    Matrices by their nonzero entries. The k-th has ``terms[starts[k]:starts[k + 1]]``.

    After ``solve``, ``V`` is the least subspace that they shrink the most, and ``W`` its image.
    """

    cdef Memory memory
    cdef Pace pace
    cdef const Field *F
    cdef index nrows, ncols, count
    cdef index *starts
    cdef Term *terms
    cdef element **columns  # of each dense matrix, once an image is asked for; else NULL
    cdef Span V, W

    @staticmethod
    cdef Pencil of_cells(
        const Field *F, Pace pace, index nrows, index ncols, index count, Cell *cells, index total
    ):
        """Sort ``total`` cells by their variables, of which there are ``count``."""
        cdef Pencil pencil = Pencil.__new__(Pencil)
        pencil.memory, pencil.pace, pencil.F = Memory(), pace, F
        pencil.nrows, pencil.ncols, pencil.count = nrows, ncols, count
        pencil.terms = <Term *>pencil.memory.take(total, sizeof(Term))
        starts = pencil.starts = pencil.memory.indices(count + 1)
        for e in range(total):
            starts[below(cells[e].k, count)] += 1
        for k in range(count):
            starts[k + 1] += starts[k]
        for e in range(total):  # each run is filled from its end, and so ``starts`` comes true
            cell = cells[e]
            starts[cell.k] -= 1
            pencil.terms[starts[cell.k]] = Term(cell.i, cell.j, factor(F, cell.value))
        return pencil

    cdef int solve(self, uint64_t *seed) except -1:
        """Try blow-ups of size 1, 2, ..., until one proves the pair."""
        cdef index d = 1
        while not self.follow_sequence(d, seed):
            d += 1
        self.V.reduce()
        self.W.reduce()
        return 0

    cdef Span blow_up(self, index d, uint64_t *seed):
        """
        Return the pairs (L x, x) for a random blow-up L, and begin ``V`` with the kernel of L.

        Each vector is d vectors, one after another.
        """
        cdef index height = self.nrows * d, length = self.ncols * d
        if d > 1:  # the first is no larger than what every run needs
            self.pace.ask_for(length * height + min(height, length) * (height + length))
        cdef Memory memory = Memory()
        cdef element *columns = memory.elements(length * height)
        cdef element *entry
        for k in range(self.count):
            for a in range(d):
                for b in range(d):
                    x = draw(self.F, seed)
                    for t in range(self.starts[k], self.starts[k + 1]):
                        term = self.terms[t]
                        entry = columns + (b * self.ncols + term.j) * height
                        entry += below(a * self.nrows + term.i, height)
                        entry[0] = plus(self.F, entry[0], times(self.F, term.value, x))
            self.pace.spend(d * d * (self.starts[k + 1] - self.starts[k]))
        pairs = Span.zero(self.F, self.pace, min(height, length + 1), height + length, height)
        # From the last column on, each vector of the kernel brings its own pivot to V. The other
        # way round, each would be reduced by all before it.
        for j in reversed(range(self.ncols)):
            for b in range(d):
                pair, place = pairs.blank(), b * self.ncols + j
                for i in range(height):
                    pair[i] = columns[place * height + i]
                pair[height + place] = 1
                if not pairs.add():
                    self.add_components(pair + height, d)
        return pairs

    cdef int add_components(self, const element *x, index d) except -1:
        for b in range(d):
            vector = self.V.blank()
            for j in range(self.ncols):
                vector[j] = x[b * self.ncols + j]
            self.V.add()
        return 0

    cdef inline bint is_dense(self, index k) noexcept:
        terms = self.starts[k + 1] - self.starts[k]
        return self.nrows >= LONG_COLUMN and 6 * terms >= self.nrows * self.ncols

    cdef int write_out_dense(self) except -1:
        """Fill in ``columns``. They take no more room than a few copies of the terms."""
        cdef index size = self.nrows * self.ncols, dense = 0
        for k in range(self.count):
            dense += self.is_dense(k)
        cdef element *room = self.memory.elements(dense * size)
        self.columns = <element **>self.memory.take(self.count, sizeof(element *))
        for k in range(self.count):
            if self.is_dense(k):
                self.columns[k] = room
                for t in range(self.starts[k], self.starts[k + 1]):
                    term = self.terms[t]
                    room[below(term.j * self.nrows + term.i, size)] = term.value.value
                room += size
                self.pace.spend(size)
        return 0

    cdef bint add_image(self, index k, const element *v) except -1:
        """Add A_k v to ``W``, and tell whether it is new."""
        cdef element *image = NULL
        if self.columns == NULL:
            self.write_out_dense()
        if self.columns[k] != NULL:
            image = self.W.blank()
            for j in range(self.ncols):
                if v[j]:
                    column = self.columns[k] + j * self.nrows
                    add_multiple(self.F, image, factor(self.F, v[j]), column, self.nrows)
        else:
            for t in range(self.starts[k], self.starts[k + 1]):
                term = self.terms[t]
                if v[below(term.j, self.ncols)]:
                    if image == NULL:
                        image = self.W.blank()
                    share = times(self.F, term.value, v[term.j])
                    image[term.i] = plus(self.F, image[term.i], share)
        self.pace.spend(self.starts[k + 1] - self.starts[k])
        return image != NULL and self.W.add()

    cdef bint add_preimages(self, Span pairs, index d, const element *w) except -1:
        """Add to ``V`` what the blow-up sends to d copies of w, or tell that nothing is."""
        for a in range(d):
            pair = pairs.blank()
            for i in range(self.nrows):
                pair[a * self.nrows + i] = w[i]
            if pairs.add():
                return False
            self.add_components(pair + pairs.limit, d)
        return True

    cdef bint follow_sequence(self, index d, uint64_t *seed) except -1:
        """Find ``V`` and ``W``, unless the sequence leaves the image of the blow-up."""
        self.V = Span.zero(self.F, self.pace, self.ncols, self.ncols, self.ncols)
        self.W = Span.zero(self.F, self.pace, self.nrows, self.nrows, self.nrows)
        pairs = self.blow_up(d, seed)
        cdef index done = 0
        while done < self.V.count and self.W.count < self.nrows:
            for k in range(self.count):
                if self.add_image(k, self.V.row(done)):
                    if not self.add_preimages(pairs, d, self.W.row(self.W.count - 1)):
                        return False
            done += 1
        return True
