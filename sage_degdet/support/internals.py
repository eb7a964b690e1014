"""
Every use of a private part of Sage or cysignals.

Each use rests on an assumption, which a probe checks once. Where it fails, the function here takes
the public way, or returns ``None`` so that its caller does. A change in Sage then costs speed, and
never the import, an answer or memory safety. Only the probes for ``@computation`` run on import.
"""

from __future__ import annotations

import ctypes
import inspect
import re
import signal
import struct
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial, wraps
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import ppl
from cysignals import signals
from sage.geometry.polyhedron.parent import Polyhedra
from sage.matrix import matrix0
from sage.matrix.constructor import matrix
from sage.matrix.matrix_modn_dense_double import Matrix_modn_dense_double
from sage.matrix.matrix_modn_dense_float import Matrix_modn_dense_float
from sage.matrix.matrix_space import MatrixSpace
from sage.modules import free_module, free_module_element
from sage.parallel.parallelism import Parallelism
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer import Integer
from sage.rings.rational_field import QQ

from sage_degdet.support.types import (
    Field,
    Picture,
    Polytope,
    Ring,
    SageMatrix,
    Scalar,
    VectorSubspace,
)

Found = TypeVar("Found")
Map = Callable[[Scalar], Scalar]

# What Python raises where a name is gone, or takes or returns something else than it did.
_CHANGED = AttributeError, LookupError, NotImplementedError, TypeError, ValueError


def _probe(check: Callable[..., Found]) -> Callable[..., Found | None]:
    """Run a check once for given arguments. If it meets a changed interface, give ``None``."""

    @cache
    @wraps(check)
    def run(*args: object) -> Found | None:
        try:
            return check(*args)
        except _CHANGED:
            return None

    return run


# The state of cysignals


class SignalState(ctypes.Structure):
    """The head of ``cysigs_t``. While ``blocked`` is set, an interrupt waits in ``pending``."""

    _fields_ = tuple((name, ctypes.c_int) for name in ("depth", "pending", "handling", "blocked"))


_FIELDS_IN_C = "sig_on_count", "interrupt_received", "inside_signal_handler", "block_sigint"
_INT_IN_C = r"(volatile )?(_Atomic int|std::atomic<int>|sig_atomic_t|int)"


def _declares_signal_state(header: str) -> bool:
    """Tell whether a C header begins ``cysigs_t`` with the fields of ``SignalState``."""
    code = " ".join(re.sub(r"/\*.*?\*/|//[^\n]*", " ", header, flags=re.DOTALL).split())
    integers = re.findall(r"typedef ([^;{]*) cy_atomic_int;", code)
    are_ints = bool(integers) and all(re.fullmatch(_INT_IN_C, name) for name in integers)
    head = " ".join(f"cy_atomic_int {name};" for name in _FIELDS_IN_C)
    return are_ints and bool(re.search(rf"typedef struct {{ {head}[^{{}}]*}} cysigs_t;", code))


@_probe
def signal_state() -> SignalState | None:
    """
    Return a view of cysignals' own state, if it is laid out as we expect.

    The layout is read from the header that cysignals installs, and that Sage is compiled with.
    Nothing is read through the pointer before that, and nothing is written through it here.
    """
    try:
        header = Path(signals.__file__).with_name("struct_signals.h").read_text(encoding="utf-8")
    except OSError:
        return None
    if not _declares_signal_state(header):
        return None
    signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    pointer = signature(("PyCapsule_GetPointer", ctypes.pythonapi))
    # Cython names a capsule after its type. Any other name raises a ValueError.
    state = SignalState.from_address(pointer(signals.__pyx_capi__["cysigs"], b"cysigs_t"))
    raise_held_interrupt()
    is_at_rest = not (state.depth or state.handling or state.blocked)
    return state if is_at_rest else None


def raise_held_interrupt() -> None:
    """Raise the interrupt that waits in the ``signal_state()``, if there is one."""
    signals.python_check_interrupt(signal.SIGINT, None)


def raiser(thread: int, kind: type[BaseException]) -> Callable[[], object]:
    """Return a function, all in C, after which the thread's next Python code raises this error."""
    schedule = ctypes.pythonapi.PyThreadState_SetAsyncExc  # part of Python's stable C interface
    return partial(schedule, ctypes.c_ulong(thread), ctypes.py_object(kind))


def release(interrupt: BaseException) -> None:
    """
    Tell cysignals that an interrupt has left C, as the prompt does, through ``sys.last_value``.

    Until it knows, version 1.11 collects all garbage for each Sage integer that is freed. Those in
    the traceback alone can take minutes. If cysignals does not look there, this has no effect.
    """
    names = vars(sys)
    before = {name: names[name] for name in ("last_value",) if name in names}
    try:
        names["last_value"] = interrupt
        Integer(2**70)  # freeing it makes cysignals look
    finally:
        names.pop("last_value", None)
        names.update(before)


# LinBox's threads


class PublicThreadCounts:
    """Sage's numbers of threads, through the methods of ``Parallelism``."""

    def __getitem__(self, library: str) -> int:
        return Parallelism().get(library)

    def __setitem__(self, library: str, count: int) -> None:
        Parallelism().set(library, count)


@_probe
def _own_thread_counts() -> dict[str, int] | None:
    """Return Sage's own table, if it is a plain one and a store to it takes effect."""
    counts = Parallelism()._nproc
    if type(counts) is not dict:
        return None
    before = counts["linbox"]
    try:
        counts["linbox"] = before + 1
        return counts if Parallelism().get("linbox") == before + 1 else None
    finally:
        counts["linbox"] = before


def thread_counts() -> dict[str, int] | PublicThreadCounts:
    """Return the numbers of threads by library. No interrupt can cut a store to a dict short."""
    return _own_thread_counts() or PublicThreadCounts()


# Help


def hide_self_in_help(wrapper: Callable[..., object], method: Callable[..., object]) -> None:
    """
    Drop ``self`` from the signature that ``?`` shows for a wrapped method.

    This only offers Sage a hook. Without it, Sage takes the signature from ``inspect``.
    """
    spec = inspect.getfullargspec(method)
    vars(wrapper)["_sage_argspec_"] = lambda: spec._replace(args=spec.args[1:], annotations={})


# Matrices modulo a small prime

_DUMP_VERSION = 10
_SAMPLE_PRIMES = {Matrix_modn_dense_float: 251, Matrix_modn_dense_double: 8388593}


class Dump(NamedTuple):
    """The entries of a matrix in row-major order, as unsigned integers of ``width`` bytes."""

    width: int
    is_little_endian: bool
    raw: bytes


@_probe
def _dumps_are_known(kind: type) -> bool:
    """Read a sample through its dump. Only if that is right, write one."""
    p = _SAMPLE_PRIMES[kind]
    space, entries = MatrixSpace(GF(p), 2, 3, implementation=kind), [0, 1, 2, p // 2, p - 2, p - 1]
    sample = space(entries)
    (width, is_little_endian, raw), version = sample._pickle()
    if version != _DUMP_VERSION or width not in (1, 2, 4, 8):
        return False
    if raw != b"".join(x.to_bytes(width, "little" if is_little_endian else "big") for x in entries):
        return False
    written = matrix_from_words(space, struct.pack("=6q", *entries))
    return written.list() == entries and written.is_mutable() and written.rank() == sample.rank()


def has_dumps(kind: type) -> bool:
    """Tell whether the matrices of a class can be read and written as raw bytes."""
    return kind in _SAMPLE_PRIMES and bool(_dumps_are_known(kind))


def dump(M: SageMatrix) -> Dump | None:
    """Return the entries of a nonempty FFLAS matrix, a thousand times faster than ``numpy()``."""
    if not has_dumps(type(M)) or not M.nrows() * M.ncols():
        return None
    return Dump(*M._pickle()[0])


def matrix_from_words(space: Ring, words: bytes) -> SageMatrix:
    """
    Make a matrix from residues in native words of 64 bits, if its class ``has_dumps``.

    Saved matrices call the same function, so Sage has to keep it safe for this version of the dump.
    """
    data = 8, sys.byteorder == "little", words
    return matrix0.unpickle(space.element_class, space, False, None, data, _DUMP_VERSION)


# Matrices over QQ


def _numerators_as_text(M: SageMatrix) -> tuple[str, int] | None:
    if M.height() >= 2**62:  # clearing long denominators would be one long call
        return None
    numerators, denominator = M._clear_denom()
    if numerators.height() >= 2**62:
        return None
    return numerators._export_as_string(10), int(denominator)


@_probe
def _text_is_known() -> bool:
    sample = matrix(QQ, [[QQ((1, 2)), -7, 0], [2**40, QQ((-5, 3)), 1]])
    return _numerators_as_text(sample) == (f"3 -42 0 {6 * 2**40} -10 6", 6)


def small_numerators(M: SageMatrix) -> tuple[str, int] | None:
    """
    Return the entries of a matrix over QQ as decimal numerators, and their common denominator.

    Text is the quickest way out of FLINT. It is given for dense numerators of at most 62 bits.
    """
    is_dense = M.is_dense() and M.nrows() * M.ncols() > 0
    return _numerators_as_text(M) if is_dense and _text_is_known() else None


# Parents


def forget_zero_matrix(space: Ring) -> None:
    """Free the zero matrix that a space keeps, if that is still a cached method."""
    if clear := getattr(space.zero_matrix, "clear_cache", None):
        clear()


def isomorphic_field(quotient: Field) -> tuple[Field, Map, Map] | None:
    """Return a field of a faster kind for K[x] / (f), with the maps into it and back."""
    try:
        back, into, field = quotient._isomorphic_ring()
        x = quotient.gen()
        are_inverse = into(x).parent() is field and back(into(x)) == x
    except _CHANGED:  # Sage also raises NotImplementedError where it knows no such field
        return None
    return (field, into, back) if are_inverse and field is not quotient else None


# Subspaces of a long vector space

SparseRows = Iterable[dict[int, Scalar]]


@_probe
def _subspace_maker() -> Callable[[VectorSubspace, SparseRows], VectorSubspace] | None:
    """Return a function that makes subspaces without their zeros, if a sample comes out right."""
    subspace = free_module.FreeModule_submodule_with_basis_field

    class Row(free_module_element.FreeModuleElement_generic_sparse):
        def list(self, copy: bool = True) -> dict[int, Scalar]:
            """Sage copies each basis vector through this, which would write out all its zeros."""
            return self.dict()

    # Sage 9.5 writes out a matrix unless told that the basis is reduced; later ones if told so.
    line = subspace(free_module.VectorSpace(QQ, 1), [[1]], check=False)
    echelonizes_at_once = any(name.endswith("__echelonized_basis") for name in vars(line))

    def make(ambient: VectorSubspace, rows: SparseRows) -> VectorSubspace:
        basis = [Row(ambient, row) for row in rows]
        return subspace(ambient, basis, check=False, already_echelonized=echelonizes_at_once)

    sample = make(free_module.VectorSpace(QQ, 4, sparse=True), [{0: 1, 3: 5}, {2: 1}])
    bases = sample.basis(), sample.echelonized_basis()
    is_right = all([v.list() for v in basis] == [[1, 0, 0, 5], [0, 0, 1, 0]] for basis in bases)
    return make if is_right else None


def subspace_without_zeros(ambient: VectorSubspace, rows: SparseRows) -> VectorSubspace | None:
    """Span rows in reduced echelon form, in time linear in their nonzero entries."""
    make = _subspace_maker()
    return None if make is None else make(ambient, rows)


# Polytopes

Rows = Sequence[Sequence[int]]


@_probe
def _polytope_maker() -> Callable[[Ring, Rows, Rows, Rows], Polytope] | None:
    """Return a function that hands Sage both descriptions, if a sample comes out right."""

    class Converted(ppl.C_Polyhedron):
        """Sage asks PPL for each description through these methods, which here compute nothing."""

        rows: ppl.Constraint_System
        vertices: Rows

        def minimized_constraints(self) -> ppl.Constraint_System:
            return self.rows

        def minimized_generators(self) -> Iterator[ppl.Generator]:
            return (ppl.point(ppl.Linear_Expression(u, 0), d) for d, *u in self.vertices)

        def __reduce__(self) -> tuple[type, tuple[ppl.Constraint_System]]:
            return ppl.C_Polyhedron, (self.rows,)

    def make(parent: Ring, vertices: Rows, inequalities: Rows, equations: Rows) -> Polytope:
        rows = ppl.Constraint_System()
        for b, *normal in equations:
            rows.insert(ppl.Linear_Expression(normal, b) == 0)
        for b, *normal in inequalities:
            rows.insert(ppl.Linear_Expression(normal, b) >= 0)
        polytope = Converted(rows)
        polytope.rows, polytope.vertices = rows, vertices
        return parent.element_class(parent, None, None, ppl_polyhedron=polytope)

    plane = Polyhedra(QQ, 2, backend="ppl")
    segment = make(plane, [(1, 0, 1), (2, 1, 2)], [(0, 1, 0), (1, -2, 0)], [(-1, 0, 1)])
    is_right = (
        sorted(segment.vertices_list()) == [[0, 1], [QQ((1, 2)), 1]]
        and sorted(segment.inequalities_list()) == [[0, 1, 0], [1, -2, 0]]
        and segment.equations_list() in ([[-1, 0, 1]], [[1, 0, -1]])
    )
    return make if is_right else None


def polytope_without_conversion(
    parent: Ring, vertices: Rows, inequalities: Rows, equations: Rows
) -> Polytope | None:
    """Make a PPL polytope from minimal descriptions. The row (d, u) is the vertex u / d."""
    make = _polytope_maker()
    return None if make is None else make(parent, vertices, inequalities, equations)


# Pictures


@_probe
def _options_are_known() -> bool:
    from sage.plot.point import point  # it is slow to import

    return point((0, 0), figsize=3)._extra_kwds["figsize"] == 3


def with_show_options(picture: Picture, options: Mapping[str, Any]) -> Picture:
    """Return the picture with these defaults for ``show`` and ``save``. It may be changed."""
    if _options_are_known() and isinstance(getattr(picture, "_extra_kwds", None), dict):
        picture._extra_kwds.update(options)
        return picture

    from sage.plot.graphics import Graphics
    from sage.plot.plot3d.shapes2 import text3d
    from sage.plot.text import text

    # A sum takes the options of its last term, so an empty label can carry them.
    if not isinstance(picture, Graphics):
        return picture + text3d("", picture.bounding_box()[0], **options)
    result = picture + text("", (picture.xmin(), picture.ymin()), **options)
    result.axes_labels(picture.axes_labels())
    result.set_aspect_ratio(options.get("aspect_ratio", picture.aspect_ratio()))
    return result
