# The changes of basis in a run, in the form in which algorithms/degrees/replay.py repeats them.


@cython.final
@cython.internal
cdef class Transcript:
    """
    Lists (side, targets, sources, equations) for each change that is linear.

    Any other is listed as (rows, columns, cells, rows inside, columns inside), with the part
    of the leading matrix whose dominant pair it is. Lines are numbered within their own side.
    """

    cdef State state
    cdef Memory memory
    cdef index *sources
    cdef index *is_known
    cdef Span span
    cdef list changes

    def __cinit__(self, State state):
        cdef index n = max(state.nrows, state.ncols)
        self.state, self.memory, self.changes = state, Memory(), []
        self.sources = self.memory.indices(n)
        self.is_known = self.memory.indices(state.nrows + state.ncols)
        self.span = Span.zero(state.F, state.pace, n, n, n)

    cdef list blocks(self, Shear shear):
        """Split a shear into its targets and sources at each potential."""
        cdef dict levels = {}
        for q in range(shear.count):
            step = shear.additions[q]
            level = as_integer(self.state.potentials[step.target])
            targets, sources = levels.setdefault(level, (set(), set()))
            targets.add(step.target)
            sources.add(step.source)
        return [(sorted(targets), sorted(sources)) for targets, sources in levels.values()]

    cdef list equations(self, list sources):
        """Choose equations with known lines on which the sources are independent, or else none."""
        cdef list found = []
        cdef Side across = self.state.side_across(sources[0])
        for r in range(len(sources)):
            self.sources[r] = sources[r]
        self.span.restart(len(sources))
        for b in range(across.start, across.stop):
            if self.is_known[b]:
                self.state.add_equations(self.span, self.sources, b, found)
                if len(found) == len(sources):
                    return found
        return []

    cdef bint record_linear(self, list pending) except -1:
        """Find an order in which each block is determined by known lines, if there is one."""
        cdef list changes = []
        cdef index line, start
        for line in range(self.state.nrows + self.state.ncols):
            self.is_known[line] = self.state.inside[line]
        for targets, _ in pending:
            for line in targets:
                self.is_known[line] = False
        while pending:
            for targets, sources in pending:
                equations = self.equations(sources)
                if equations:
                    break
            else:
                return False
            pending.remove((targets, sources))
            for line in targets:
                self.is_known[line] = True
            start = self.state.side_of(targets[0]).start
            targets, sources = [i - start for i in targets], [i - start for i in sources]
            changes.append((int(start > 0), targets, sources, equations))
        self.changes += changes
        return True

    cdef int record_part(self, Lines part, bytearray leading) except -1:
        cdef State state = self.state
        cdef Cell *cells = <Cell *><char *>leading
        cdef index count = len(leading) // sizeof(Cell)
        self.changes.append(
            (
                [part.rows[i] for i in range(part.nrows)],
                [part.columns[j] - state.nrows for j in range(part.ncols)],
                [(cells[e].i, cells[e].j, state.variables[cells[e].k]) for e in range(count)],
                [bool(state.inside[part.rows[i]]) for i in range(part.nrows)],
                [bool(state.inside[part.columns[j]]) for j in range(part.ncols)],
            )
        )
        return 0
