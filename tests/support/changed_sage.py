"""
The package under a Sage whose private parts have changed: ``python -m tests.support.changed_sage``.

The argument says whether the parts are ``missing``, or there but ``different``. The damage cannot
be undone, so this needs a process of its own. It prints the answers of ``tests.support.answers``.
"""

import ctypes
import gc
import signal
import sys
from collections import UserDict

from cysignals import signals
from sage.all import ZZ, AlarmInterrupt, Parallelism, alarm, cancel_alarm
from sage.matrix.matrix_integer_dense import Matrix_integer_dense
from sage.matrix.matrix_modn_dense_double import Matrix_modn_dense_double
from sage.matrix.matrix_modn_dense_float import Matrix_modn_dense_float
from sage.rings.polynomial.polynomial_quotient_ring import PolynomialQuotientRing_generic


def change(kind, name, replacement):
    """Replace or remove a method. A compiled class allows that only through its dictionary."""
    owner = next(base for base in kind.__mro__ if name in vars(base))
    (methods,) = gc.get_referents(vars(owner))
    original = methods.pop(name)
    if replacement is not None:
        methods[name] = lambda self, *args: replacement(original(self, *args))
    ctypes.pythonapi.PyType_Modified(ctypes.py_object(owner))


def import_under_changes(are_missing):
    capsules = signals.__pyx_capi__
    capsule = capsules.pop("cysigs")
    if not are_missing:
        capsules["cysigs"] = capsules["print_backtrace"]  # a write through this would crash
    Parallelism()._nproc = UserDict(Parallelism()._nproc)
    for kind, name, replacement in [
        (Matrix_modn_dense_float, "_pickle", lambda dump: (dump[0], 11)),
        (Matrix_modn_dense_double, "_pickle", lambda dump: ((*dump[0][:2], dump[0][2][::-1]), 10)),
        (Matrix_integer_dense, "_export_as_string", lambda text: text.replace(" ", ",")),
    ]:
        change(kind, name, None if are_missing else replacement)
    if are_missing:
        del PolynomialQuotientRing_generic._isomorphic_ring
    else:
        PolynomialQuotientRing_generic._isomorphic_ring = lambda ring: (ring, ring)

    # Sage's own compiled modules need the capsule when they load, unlike ours.
    from sage_degdet.support import internals

    capsules["cysigs"] = capsule
    assert internals.signal_state() is None
    assert isinstance(internals.thread_counts(), internals.PublicThreadCounts)
    assert not internals.has_dumps(Matrix_modn_dense_float)
    assert not internals.has_dumps(Matrix_modn_dense_double)
    assert not internals._text_is_known()


def check_interrupts():
    """Short calls still finish, long ones are still cut, and all is put back."""
    from cysignals.pysignals import changesignal

    from sage_degdet.support.computation import computation
    from sage_degdet.support.interrupts import at_once
    from tests import alarms

    Parallelism().set(nproc=2)
    before, ended = alarms.process(), []

    def power():
        alarm(0.01)
        ended.extend(map(ZZ(3).__pow__, [ZZ(2 * 10**7)]))  # no instruction between call and store

    def long_power():
        with at_once():
            power()

    for work in (power, long_power):
        try:
            computation(work)()
        except AlarmInterrupt:
            cancel_alarm()
        else:
            raise AssertionError("the alarm was lost")
        assert len(ended) == 1 and alarms.process() == before

    seen = []
    with changesignal(signal.SIGALRM, lambda *_: seen.append(Parallelism().get("linbox"))):
        computation(lambda: signal.raise_signal(signal.SIGALRM))()
    assert seen == [1] and alarms.process() == before


def main(how):
    import sage_degdet  # noqa: F401  (it loads the compiled modules that it needs)

    for name in [name for name in sys.modules if name.startswith("sage_degdet")]:
        del sys.modules[name]
    import_under_changes(how == "missing")
    check_interrupts()

    from tests.support.answers import answers

    print(answers())


if __name__ == "__main__":
    main(sys.argv[1])
