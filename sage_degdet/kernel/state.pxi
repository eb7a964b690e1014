# The matrix (t^alpha) P A[c] Q (t^beta), with the changes that Hungarian Deg-Det makes to it.
#
# Rows and columns are both *lines*: the rows are numbered first, and then the columns. So one piece
# of code serves both sides. The variables are in the order of falling weight.

cdef index BLOCK = 64  # cells that are laid out together, so that reading stays in the cache


cdef struct Side:  # the lines from ``start`` to before ``stop``
    index start, stop


cdef struct Lines:  # some rows and some columns, in rising order
    index *rows
    index *columns
    index nrows, ncols


cdef struct Addition:  # add a multiple of one line to another
    index target, source
    Factor multiple


@cython.final
@cython.internal
cdef class Shear:
    """Additions on one side, in which no line is both a target and a source."""

    cdef Memory memory
    cdef Addition *additions
    cdef index count, most

    def __cinit__(self, index most):
        self.memory, self.most = Memory(), most
        self.additions = <Addition *>self.memory.take(most, sizeof(Addition))

    cdef inline void add(self, index target, index source, Factor multiple) noexcept:
        self.additions[below(self.count, self.most)] = Addition(target, source, multiple)
        self.count += 1


@cython.final
@cython.internal
cdef class State:
    """
    All P A_k Q, the potentials, and the lines that are ``inside`` the zero block: X and Y.

    ``first`` has the heaviest variable of each cell, or m for a cell that is zero. Its ties are the
    variables before ``ties_end``. P and the transpose of Q are kept only if ``bases`` are wanted.
    """

    cdef Memory memory
    cdef Pace pace
    cdef const Field *F
    cdef index nrows, ncols, m
    cdef Side rows, columns
    cdef Lines whole
    cdef list variables
    cdef element *T
    cdef element *bases
    cdef potential *weights
    cdef potential *potentials
    cdef index *first
    cdef index *ties_end
    cdef index *inside

    def __cinit__(self, Tensor tensor, variables, list weights, slope, bint bases, Pace pace):
        """Start from alpha = 0 and beta = -slope, where no weight is above ``slope``."""
        self.memory, self.pace, self.F = Memory(), pace, &tensor.field
        self.nrows, self.ncols = tensor.nrows, tensor.ncols
        cdef index lines = self.nrows + self.ncols
        self.m, self.rows, self.columns = len(weights), Side(0, self.nrows), Side(self.nrows, lines)
        self.variables = sorted(range(self.m), key=weights.__getitem__, reverse=True)
        self.sort_weights(weights)
        self.lay_out(tensor, variables)
        self.potentials = <potential *>self.memory.take(lines, sizeof(potential))
        self.inside = self.memory.indices(lines)
        cdef potential beta = -as_potential(slope)
        cdef index *numbers = self.memory.indices(lines)
        self.whole = Lines(numbers, numbers + self.nrows, self.nrows, self.ncols)
        for line in range(lines):
            numbers[line], self.inside[line] = line, True
            self.potentials[line] = 0 if line < self.nrows else beta
        if bases:
            self.bases = self.memory.elements(self.nrows * self.nrows + self.ncols * self.ncols)
            for line in range(lines):
                self.basis_vector(line)[line - self.side_of(line).start] = 1

    cdef int sort_weights(self, list weights) except -1:
        self.weights = <potential *>self.memory.take(self.m, sizeof(potential))
        self.ties_end = self.memory.indices(self.m)
        for k in reversed(range(self.m)):
            self.weights[k] = as_potential(weights[self.variables[k]])
            is_tied = k + 1 < self.m and self.weights[k] == self.weights[k + 1]
            self.ties_end[k] = self.ties_end[k + 1] if is_tied else k + 1
        return 0

    cdef int lay_out(self, Tensor tensor, variables) except -1:
        """Copy the chosen coefficients, so that the entries of each cell lie together."""
        cdef index cells = self.nrows * self.ncols, m = self.m, start = 0
        cdef index *places = self.memory.indices(m)
        for k in range(m):
            places[k] = variables[self.variables[k]]
            if not 0 <= places[k] < tensor.m:
                raise IndexError("the tensor has no such variable")
        self.T, self.first = self.memory.elements(cells * m), self.memory.indices(cells)
        while start < cells:
            stop = min(start + BLOCK, cells)
            for k in range(m):
                for e in range(start, stop):
                    self.T[e * m + k] = tensor.entries[places[k] * cells + e]
            for e in range(start, stop):
                self.find_first(e, 0)
            self.pace.spend(BLOCK * m)
            start = stop
        return 0

    cdef inline Side side_of(self, index line) noexcept:
        return self.rows if line < self.nrows else self.columns

    cdef inline Side side_across(self, index line) noexcept:
        return self.columns if line < self.nrows else self.rows

    cdef inline index cell(self, index a, index b) noexcept:
        """Number the cell in which a row and a column meet, given in either order."""
        row, column = min(a, b), max(a, b) - self.nrows
        return below(row, self.nrows) * self.ncols + below(column, self.ncols)

    cdef inline element entry(self, index e, index k) noexcept:
        return self.T[e * self.m + below(k, self.m)]

    cdef inline element *basis_vector(self, index line) noexcept:
        if line < self.nrows:
            return self.bases + line * self.nrows
        return self.bases + self.nrows * self.nrows + (line - self.nrows) * self.ncols

    cdef inline void find_first(self, index e, index k) noexcept:
        """Update a cell that is zero before the variable k."""
        while k < self.m and not self.entry(e, k):
            k += 1
        self.first[e] = k

    cdef inline potential degree(self, index a, index b, index k) noexcept:
        return self.potentials[a] + self.potentials[b] + self.weights[below(k, self.m)]

    cdef inline bint is_tight(self, index a, index b) noexcept:
        """Tell whether the leading matrix is nonzero where two lines meet."""
        k = self.first[self.cell(a, b)]
        return k < self.m and self.degree(a, b, k) == 0

    cdef int apply(self, Shear shear) except -1:
        if not shear.count:
            return 0
        cdef index m = self.m
        cdef Side across = self.side_across(shear.additions[0].target)
        for b in range(across.start, across.stop):
            for q in range(shear.count):
                step = shear.additions[q]
                target, source = self.cell(step.target, b), self.cell(step.source, b)
                k = self.first[source]
                if k < m:
                    changed, added = self.T + target * m + k, self.T + source * m + k
                    add_multiple(self.F, changed, step.multiple, added, m - k)
                    if k <= self.first[target]:
                        self.find_first(target, k)
            self.pace.spend(shear.count * m)
        cdef index length = self.nrows + self.ncols - (across.stop - across.start)
        for q in range(shear.count if self.bases != NULL else 0):
            step = shear.additions[q]
            add_multiple(
                self.F,
                self.basis_vector(step.target),
                step.multiple,
                self.basis_vector(step.source),
                length,
            )
        return 0

    cdef bint add_equations(
        self, Span span, const index *lines, index b, list found=None
    ) except -1:
        """
        Add the leading entries of some tied lines at the line b, as one vector for each variable.

        Tell whether any was new, and append those to ``found`` as a line and a variable.
        """
        cdef index heaviest = self.m, before = span.count
        for r in range(span.width):
            heaviest = min(heaviest, self.first[self.cell(lines[r], b)])
        if heaviest == self.m or self.degree(lines[0], b, heaviest) != 0:
            return False
        for k in range(heaviest, self.ties_end[heaviest]):
            vector = span.blank()
            for r in range(span.width):
                vector[r] = self.entry(self.cell(lines[r], b), k)
            if span.add() and found is not None:
                found.append((b - self.side_of(b).start, self.variables[k]))
        return span.count > before

    cdef index leading_cells(self, Lines part, Cell *cells) noexcept:
        """Count the nonzero entries of a part of the leading matrix. List them, given room."""
        cdef index count = 0
        for i in range(part.nrows):
            for j in range(part.ncols):
                if self.is_tight(part.rows[i], part.columns[j]):
                    e = self.cell(part.rows[i], part.columns[j])
                    for k in range(self.first[e], self.ties_end[self.first[e]]):
                        if self.entry(e, k):
                            if cells != NULL:
                                cells[count] = Cell(i, j, k, self.entry(e, k))
                            count += 1
        return count

    cdef bytearray leading(self, Lines part):
        """Return a part of the leading matrix, as an array of ``Cell``."""
        cdef bytearray cells = bytearray(self.leading_cells(part, NULL) * sizeof(Cell))
        self.leading_cells(part, <Cell *><char *>cells)
        self.pace.spend(part.nrows * part.ncols + len(cells) // sizeof(Cell))
        return cells
