# Hungarian Deg-Det, compiled. It is the method of algorithms/degrees/hungarian.py and deg_det.py,
# where the reasons are given.
#
# After a step, the leading matrix has new entries in (X, Y). Mostly, adding tied lines from outside
# cancels them. Otherwise MVSP is solved on the connected part of the leading matrix that has them.

from sage_degdet.kernel import fits

include "basics.pxi"
include "span.pxi"
include "wong.pxi"
include "state.pxi"
include "transcript.pxi"

cdef enum Membership:  # of a line, in the part that is being collected
    LEFT_OUT
    NOT_REACHED
    REACHED


@cython.final
cdef class Hungarian:
    """
    One run, on the ``variables`` of a tensor with their ``weights``, none of them above ``slope``.

    It calls ``pause(rank)`` every few milliseconds, and ``claim(words)`` before it makes room for a
    blow-up. With ``stages``, it lists the first and the last dual solution and those where the
    rank rose. Each is the rank, the slope, the potentials, the leading matrix, the ``bases``, and
    the number of ``changes`` so far. The leading matrix is an array of ``Cell``, whose k counts in
    the order of ``self.variables``.
    """

    cdef Tensor tensor
    cdef State state
    cdef Transcript transcript
    cdef Memory memory
    cdef Pace pace
    cdef bint has_started
    cdef uint64_t seed
    cdef potential slope
    cdef index rank, stamp
    cdef index *stamps  # a line has new entries if its stamp is the current one
    cdef index *lines  # room to list some lines
    cdef index *membership
    cdef index *names  # by level and variable; all zero, except within ``renamed``
    cdef Span equations
    cdef Shear cancelling
    cdef Lines part  # the last one that was solved, with its cells and its pair
    cdef bytearray leading
    cdef Pencil pencil
    cdef readonly list stages

    def __cinit__(
        self,
        Tensor tensor not None,
        variables,
        list weights not None,
        slope,
        uint64_t seed,
        pause,
        bint stages=False,
        bint bases=False,
        bint transcript=False,
        claim=None,
    ):
        cdef index nrows = tensor.nrows, ncols = tensor.ncols
        if not weights or len(variables) != len(weights) or max(weights) > slope:
            raise ValueError("each variable needs a weight, of at most the slope")
        if not fits(min(nrows, ncols), max(abs(slope), abs(min(weights)))):
            raise OverflowError("the weights are too large for the kernel")
        self.tensor, self.seed, self.slope = tensor, seed, as_potential(slope)
        self.memory, self.pace = Memory(), Pace()
        self.pace.pause, self.pace.claim = pause, claim
        self.state = State(tensor, variables, weights, slope, bases, self.pace)
        self.stamps = self.memory.indices(nrows + ncols)
        self.lines = self.memory.indices(nrows + ncols)
        self.membership = self.memory.indices(nrows + ncols)
        self.names = self.memory.indices(nrows * len(weights))
        cdef index n = min(nrows, ncols) + 1  # fewer lines than these are outside the zero block
        self.equations, self.cancelling = Span.zero(&tensor.field, self.pace, n, n, n), Shear(n)
        self.stages = [] if stages else None
        self.transcript = Transcript(self.state) if transcript else None

    def run(self, size, bint largest):
        """Return the degrees from size zero on: up to a size, up to the largest degree, or all."""
        cdef index full = min(self.state.nrows, self.state.ncols)
        cdef index enough = full if size is None else min(size, full)
        cdef list degrees = [0]
        cdef potential kappa
        if self.has_started:  # also by a call that was interrupted, in any state
            raise RuntimeError("a run of the kernel cannot be started again")
        self.has_started = True
        while True:
            self.solve_mvsp()
            if self.stages is not None and (not self.stages or self.rank >= len(degrees)):
                self.keep_stage()
            while len(degrees) <= self.rank:
                degrees.append(degrees[-1] + as_integer(self.slope))
            if self.rank >= enough or (largest and self.slope <= 0):
                break
            self.change_bases()
            kappa = self.longest_step(largest)
            if not kappa:
                break
            self.move(kappa)
        if self.stages and self.stages[-1][1] != as_integer(self.slope):
            self.keep_stage()
        return degrees

    @property
    def variables(self):
        """The places of the weights, from the heaviest on."""
        return self.state.variables

    @property
    def changes(self):
        """See ``Transcript``."""
        return [] if self.transcript is None else self.transcript.changes

    @property
    def inside(self):
        """For each row and then each column, whether it is in X or in Y."""
        return [bool(self.state.inside[line]) for line in range(self.state.columns.stop)]

    def bases(self):
        """Return P and the transpose of Q as the bytes of their elements, if they are kept."""
        cdef State state = self.state
        cdef index count = state.nrows * state.nrows + state.ncols * state.ncols
        return None if state.bases == NULL else (<char *>state.bases)[: count * sizeof(element)]

    cdef int keep_stage(self) except -1:
        cdef State state = self.state
        potentials = [as_integer(state.potentials[line]) for line in range(state.columns.stop)]
        leading, count = state.leading(state.whole), len(self.changes)
        self.stages.append(
            (self.rank, as_integer(self.slope), potentials, leading, self.bases(), count)
        )
        return 0

    # The step

    cdef potential longest_step(self, bint to_slope_zero) except -1:
        """Return the longest feasible step, or 0 if nothing bounds it. Stamp the blocking lines."""
        cdef State state = self.state
        cdef potential kappa = self.slope if to_slope_zero else 0
        cdef index count = 0
        for b in range(state.columns.start, state.columns.stop):
            if state.inside[b]:
                self.lines[count] = b
                count += 1
        self.stamp += 1
        for a in range(state.nrows):
            for r in range(count if state.inside[a] else 0):
                b = self.lines[r]
                k = state.first[state.cell(a, b)]
                if k == state.m:
                    continue
                slack = -state.degree(a, b, k)
                if slack < kappa or not kappa:
                    kappa = slack
                    self.stamp += 1
                if slack == kappa:
                    self.stamps[a] = self.stamps[b] = self.stamp
        self.pace.spend(state.nrows * count)
        return kappa

    cdef void move(self, potential kappa) noexcept:
        """Raise alpha on X, and lower beta outside Y."""
        cdef State state = self.state
        for line in range(state.columns.stop):
            if line < state.nrows and state.inside[line]:
                state.potentials[line] += kappa
            elif line >= state.nrows and not state.inside[line]:
                state.potentials[line] -= kappa
        self.slope -= kappa

    # The dominant pair

    cdef int solve_mvsp(self) except -1:
        """Find the dominant pair of the leading matrix, and update the rank."""
        self.pencil = None
        if self.cancel_side(self.state.columns) or self.cancel_side(self.state.rows):
            return 0  # a pair of the old dimensions vanishes, so it is the dominant one
        if not self.solve_part(False):
            self.solve_part(True)
        self.pace.rank = self.rank
        return 0

    cdef inline bint is_new(self, index line) noexcept:
        return self.state.inside[line] and self.stamps[line] == self.stamp

    cdef bint cancel_side(self, Side side) except -1:
        """Cancel what new entries can be cancelled from one side, and tell whether that was all."""
        cdef bint is_done = True
        for line in range(side.start, side.stop):
            if self.is_new(line) and not self.cancel(line):
                is_done = False
        return is_done

    cdef bint cancel(self, index line) except -1:
        """Clear the new entries of a line with the lines outside that tie with it, if possible."""
        cdef State state = self.state
        cdef Span span = self.equations
        cdef Side own = state.side_of(line), across = state.side_across(line)
        cdef index tied = 0
        for other in range(own.start, own.stop):
            if not state.inside[other] and state.potentials[other] == state.potentials[line]:
                self.lines[below(tied, span.most - 1)] = other
                tied += 1
        self.lines[tied] = line
        span.restart(tied + 1)
        for b in range(across.start, across.stop):
            if state.inside[b] and state.add_equations(span, self.lines, b):
                if span.has_pivot(tied):
                    return False  # the equations force the line's own share to be zero
        self.pace.spend((tied + 1) * (across.stop - across.start))
        span.reduce()
        self.replace_by_solution(line, tied)
        return True

    cdef int replace_by_solution(self, index line, index tied) except -1:
        """
        Put the combination that solves the ``equations`` inside, for the line.

        Columns gain only later columns, and rows only earlier rows. That keeps the bases
        triangular, and their exact entries small. So the combination may take a tied line's place.
        """
        cdef State state = self.state
        cdef Span span = self.equations
        cdef Shear shear = self.cancelling
        cdef index home = line
        cdef element own_share = 1
        for r in range(span.count):
            other = self.lines[span.pivots[r]]
            if span.row(r)[tied] and (other > home if line < state.nrows else other < home):
                home, own_share = other, negative(state.F, span.row(r)[tied])
        cdef Factor scale = factor(state.F, inverse(state.F, own_share))
        shear.count = 0
        if home != line:
            shear.add(home, line, scale)
        for r in range(span.count):
            other, share = self.lines[span.pivots[r]], negative(state.F, span.row(r)[tied])
            if share and other != home:
                shear.add(home, other, factor(state.F, times(state.F, scale, share)))
        state.apply(shear)
        state.inside[line] = False
        state.inside[home] = True
        self.stamps[line] = self.stamps[home] = -1
        if self.transcript is not None:
            if not self.transcript.record_linear(self.transcript.blocks(shear)):
                raise AssertionError("a change on one side alone is linear")
        return 0

    cdef bint leave_out_settled_rows(self) noexcept:
        """Being graded, the annihilator of U keeps each row whose alpha no row of X shares."""
        cdef State state = self.state
        cdef bint has_any = False
        for a in range(state.nrows):
            if state.inside[a]:
                continue
            for other in range(state.nrows):
                if state.inside[other] and state.potentials[other] == state.potentials[a]:
                    break
            else:
                self.membership[a], has_any = LEFT_OUT, True
        return has_any

    cdef Lines reach_from_new_rows(self) noexcept:
        """Collect the connected components of the leading matrix that have the new entries."""
        cdef State state = self.state
        cdef index count = 0, done = 0, nrows = 0
        for a in range(state.nrows):
            if self.is_new(a):
                self.lines[count], self.membership[a] = a, REACHED
                count += 1
        while done < count:
            a, across = self.lines[done], state.side_across(self.lines[done])
            done += 1
            for b in range(across.start, across.stop):
                if self.membership[b] == NOT_REACHED and state.is_tight(a, b):
                    self.lines[count], self.membership[b] = b, REACHED
                    count += 1
        count = 0
        for line in range(state.columns.stop):
            if self.membership[line] == REACHED:
                self.lines[count] = line
                count += 1
                nrows += line < state.nrows
        return Lines(self.lines, self.lines + nrows, nrows, count - nrows)

    cdef Pencil renamed(self, Lines part, bytearray leading):
        """
        Return a part with new variables for each value of alpha.

        A graded pair cannot tell the difference, and smaller blow-ups will do.
        """
        cdef State state = self.state
        cdef Memory memory = Memory()
        cdef index total = len(leading) // sizeof(Cell), count = 0
        cdef Cell *given = <Cell *><char *>leading
        cdef Cell *cells = <Cell *>memory.take(total, sizeof(Cell))
        cdef index *levels = memory.indices(part.nrows)  # the first row with the same alpha
        for i in range(part.nrows):
            while state.potentials[part.rows[levels[i]]] != state.potentials[part.rows[i]]:
                levels[i] += 1
        for e in range(total):
            name = &self.names[levels[given[e].i] * state.m + given[e].k]
            if not name[0]:
                count += 1
                name[0] = count
            cells[e] = Cell(given[e].i, given[e].j, name[0] - 1, given[e].value)
        for e in range(total):
            self.names[levels[given[e].i] * state.m + given[e].k] = 0
        return Pencil.of_cells(
            &self.tensor.extension, self.pace, part.nrows, part.ncols, count, cells, total
        )

    cdef bint solve_part(self, bint with_all_rows) except -1:
        """Solve MVSP around the new entries. Without the settled rows, fail if the rank rises."""
        cdef State state = self.state
        for line in range(state.columns.stop):
            self.membership[line] = NOT_REACHED
        cdef bint is_partial = not with_all_rows and self.leave_out_settled_rows()
        cdef Lines part = self.reach_from_new_rows()
        leading = state.leading(part)
        pencil = self.renamed(part, leading)
        pencil.solve(&self.seed)
        cdef index gain = part.ncols - pencil.V.count + pencil.W.count
        for r in range(part.nrows + part.ncols):
            gain -= not state.inside[self.lines[r]]
        if gain and is_partial:
            return False
        self.rank += gain
        self.part, self.leading, self.pencil = part, leading, pencil
        return True

    cdef int change_bases(self) except -1:
        """In the solved part, make the rows inside annihilate W, and the columns span V."""
        if self.pencil is None:
            return 0
        cdef State state = self.state
        cdef Lines part = self.part
        cdef Span W = self.pencil.W, V = self.pencil.V
        cdef Shear of_rows = Shear(W.count * (part.nrows - W.count))
        cdef Shear of_columns = Shear(V.count * (part.ncols - V.count))
        for r in range(part.nrows + part.ncols):
            state.inside[self.lines[r]] = r < part.nrows
        # The pair is unique, so its reduced echelon forms have entries in the field of the tensor.
        for r in range(W.count):
            pivot = part.rows[W.pivots[r]]
            state.inside[pivot] = False
            for i in range(W.pivots[r] + 1, part.nrows):
                if W.row(r)[i]:
                    share = negative(state.F, W.row(r)[i])
                    of_rows.add(part.rows[i], pivot, factor(state.F, share))
        for r in range(V.count):
            pivot = part.columns[V.pivots[r]]
            state.inside[pivot] = True
            for j in range(V.pivots[r] + 1, part.ncols):
                if V.row(r)[j]:
                    of_columns.add(pivot, part.columns[j], factor(state.F, V.row(r)[j]))
        state.apply(of_rows)
        state.apply(of_columns)
        if self.transcript is not None:
            blocks = self.transcript.blocks(of_rows) + self.transcript.blocks(of_columns)
            if not self.transcript.record_linear(blocks):
                self.transcript.record_part(part, self.leading)
        return 0
