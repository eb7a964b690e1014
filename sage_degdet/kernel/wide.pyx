"""The kernel on elements of 64 bits."""

cdef extern from *:
    "#define ELEMENT_BITS 64"

include "hungarian.pxi"
include "elimination.pxi"
