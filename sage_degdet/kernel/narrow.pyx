"""The kernel on elements of 32 bits."""

cdef extern from *:
    "#define ELEMENT_BITS 32"

include "hungarian.pxi"
include "edges.pxi"
