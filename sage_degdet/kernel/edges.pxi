# The inner loop of the double description method in polytopes/cone.py.

cdef extern from *:
    int count_bits "__builtin_popcountll"(uint64_t)


@cython.final
cdef class Incidences:
    """For each ray of a cone, the cuts at which it is tight, as the bits of a row of words."""

    cdef Borrowed given
    cdef Memory memory
    cdef const uint64_t *words
    cdef index count, length
    cdef index *near  # rays that share enough cuts with the one at hand,
    cdef index *shared  # and for each ray, how many it shares
    cdef index *largest  # those of them whose shared cuts are maximal,
    cdef index *has_equal  # and whether another ray shares the same

    def __cinit__(self, words):
        self.given, self.memory = Borrowed(words, 2, sizeof(uint64_t)), Memory()
        self.words = <uint64_t *>self.given.view.buf
        self.count, self.length = self.given.view.shape[0], self.given.view.shape[1]
        self.near, self.shared = self.memory.indices(self.count), self.memory.indices(self.count)
        self.largest = self.memory.indices(self.count)
        self.has_equal = self.memory.indices(self.count)

    cdef inline uint64_t word(self, index ray, index w) noexcept:
        return self.words[below(ray, self.count) * self.length + w]

    cdef inline bint shares_all(self, index ray, index other, index third) noexcept:
        """Tell whether a third ray is tight wherever two are."""
        for w in range(self.length):
            if self.word(ray, w) & self.word(other, w) & ~self.word(third, w):
                return False
        return True

    cdef index find_near(self, index ray, index needed) noexcept:
        cdef index found = 0, shared
        for other in range(self.count):
            shared = 0
            for w in range(self.length):
                shared += count_bits(self.word(ray, w) & self.word(other, w))
            if shared >= needed and other != ray:
                self.near[found], self.shared[other] = other, shared
                found += 1
        return found

    def neighbours(self, index ray, index needed):
        """List the rays that share ``needed`` cuts with one, at all of which no third is tight."""
        if not 0 <= ray < self.count:
            raise IndexError("there is no such ray")
        cdef index near = self.find_near(ray, needed), size = -1, found = 0, next_size
        for r in range(near):
            size = max(size, self.shared[self.near[r]])
        while size >= 0:  # from the most shared cuts down, so that supersets come first
            next_size = -1
            for r in range(near):
                other = self.near[r]
                if self.shared[other] < size:
                    next_size = max(next_size, self.shared[other])
                elif self.shared[other] == size:
                    for s in range(found):
                        if self.shares_all(ray, other, self.largest[s]):
                            self.has_equal[s] |= self.shared[self.largest[s]] == size
                            break
                    else:
                        self.largest[found], self.has_equal[found] = other, False
                        found += 1
            size = next_size
        return [self.largest[s] for s in range(found) if not self.has_equal[s]]
