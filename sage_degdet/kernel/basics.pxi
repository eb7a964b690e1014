# What all parts of the kernel use: the field, memory, pauses, and the coefficients as given.

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from cpython.number cimport PyNumber_Index
from libc.stdint cimport int32_t, int64_t, uint64_t
from libc.string cimport memset

ctypedef Py_ssize_t index

cdef extern from "field.h":
    ctypedef unsigned int element "element_t"  # the header knows the true widths
    ctypedef long long potential "potential_t"

    ctypedef struct Field:
        element p, size
        const int32_t *log
        const int32_t *exp
        const int32_t *zech

    ctypedef struct Factor:
        element value

    index below(index, index end)
    Factor factor(const Field *, element)
    element times(const Field *, Factor, element)
    element plus(const Field *, element, element)
    element negative(const Field *, element)
    element inverse(const Field *, element)
    void add_multiple(const Field *, element *target, Factor, const element *source, index count)
    element draw(const Field *, uint64_t *state)

cdef index WORK_PER_PAUSE = 2**22  # operations, which take a few milliseconds


cdef struct Cell:  # a nonzero entry of the coefficient k
    int64_t i, j, k, value


cdef potential as_potential(number) except? -1:
    """Convert an integer below 2^127. The quick way serves nearly all."""
    number = PyNumber_Index(number)
    if -2**62 < number < 2**62:
        return <int64_t>number
    return <potential><int64_t>(number >> 64) * 2**32 * 2**32 + <uint64_t>(number & (2**64 - 1))


cdef object as_integer(potential x):
    if x == <int64_t>x:
        return <int64_t>x
    return (<object><int64_t>(x >> 64) << 64) + <object><uint64_t>x


@cython.final
@cython.internal
cdef class Memory:
    """Hands out zeroed buffers, which live as long as it does, whatever ends a computation."""

    cdef void *buffers[16]
    cdef index count

    cdef void *take(self, index count, size_t size) except NULL:
        cdef void *buffer = PyMem_Calloc(count, size)
        if buffer == NULL:
            raise MemoryError(f"no room for {count} items of {size} bytes")
        self.buffers[below(self.count, 16)] = buffer
        self.count += 1
        return buffer

    cdef element *elements(self, index count) except NULL:
        return <element *>self.take(count, sizeof(element))

    cdef index *indices(self, index count) except NULL:
        return <index *>self.take(count, sizeof(index))

    def __dealloc__(self):
        for b in range(self.count):
            PyMem_Free(self.buffers[b])


@cython.final
@cython.internal
cdef class Pace:
    """Counts the work, and now and then lets Python handle signals and call ``pause``."""

    cdef object pause, claim
    cdef index work, rank

    cdef inline int spend(self, index work) except -1:
        self.work += work
        if self.work > WORK_PER_PAUSE:
            self.work = 0
            PyErr_CheckSignals()
            if self.pause is not None:
                self.pause(self.rank)
        return 0

    cdef int ask_for(self, index elements) except -1:
        """Let ``claim`` refuse some memory, which it is told in words of 64 bits."""
        if self.claim is not None:
            self.claim(elements * sizeof(element) // 8)
        return 0


@cython.final
@cython.internal
cdef class Borrowed:
    """Holds on to the memory of an array. Cython's own views would double the time of a build."""

    cdef Py_buffer view

    def __cinit__(self, array, int dimension, index item_size):
        PyObject_GetBuffer(array, &self.view, PyBUF_C_CONTIGUOUS)
        if self.view.ndim != dimension or self.view.itemsize != item_size or not self.view.len:
            raise ValueError(f"the kernel needs {dimension} nonempty axes of {item_size} bytes")

    def __dealloc__(self):
        PyBuffer_Release(&self.view)


@cython.final
cdef class Tensor:
    """
    The coefficients as ``entries[k, i, j]``, which must not change while this lives.

    They lie in the field of order ``p``, or in the one with the ``tables`` of logarithms, powers
    and Zech's logarithms. Random points come from that field, and all else stays in the prime field
    if the entries do.
    """

    cdef Borrowed given, log, exp, zech
    cdef const element *entries
    cdef index m, nrows, ncols
    cdef Field field, extension

    def __cinit__(self, entries, element p, tables=None):
        if not 2 <= p < (<uint64_t>1 << 31 if sizeof(element) == 4 else <uint64_t>1 << 62):
            raise ValueError("the characteristic does not fit this kernel")
        self.given = Borrowed(entries, 3, sizeof(element))
        self.entries, shape = <element *>self.given.view.buf, self.given.view.shape
        self.m, self.nrows, self.ncols = shape[0], shape[1], shape[2]
        self.field = self.extension = Field(p, p, NULL, NULL, NULL)
        if tables is not None:
            self.log, self.exp, self.zech = [Borrowed(t, 1, sizeof(int32_t)) for t in tables]
            size = self.log.view.shape[0]
            have_room = self.exp.view.shape[0] == self.zech.view.shape[0] == 6 * size - 5
            if size < <index>p or not have_room:
                raise ValueError("the lengths of the tables do not fit one field")
            self.extension.size = size
            self.extension.log = <int32_t *>self.log.view.buf
            self.extension.exp = <int32_t *>self.exp.view.buf
            self.extension.zech = <int32_t *>self.zech.view.buf
        cdef element largest = 0
        for e in range(self.m * self.nrows * self.ncols):
            largest = max(largest, self.entries[e])
        if largest >= self.extension.size:
            raise ValueError("an entry is not the code of an element")
        if largest >= p:
            self.field = self.extension
